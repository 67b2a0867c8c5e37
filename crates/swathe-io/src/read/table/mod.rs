//! Tables of names and sequences, as spreadsheets save them and as people type them.

mod detect;
mod headings;
mod rows;

use swathe_core::Error;
use swathe_core::sequences::id_of;

pub use detect::find;
pub use headings::{Direction, starts_with_heading};
pub use rows::{Layout, Table, is_name_with_hash};

use self::headings::{Heading, is_heading_row};
use self::rows::{Row, rows};
use super::likeness::{Likeness, has_long_run, likeness};
use super::lines::{Line, LineCount, Parsed, Sink, is_in_other_code_page};
use super::marks::is_blank;
use super::messages::{Oddity, quoted};

/// What people write for a sequence that they do not have yet. None is a likely peptide.
const PLACEHOLDERS: &str = "TBD,TBA,TBC,T.B.D.,TODO,N.D.,N.A.,none,unknown,?,??,???";
/// No sequence is wrapped at fewer letters.
const WRAPPED: usize = 50;

pub fn parse(text: &[u8], layout: Layout, sink: &mut impl Sink) -> Parsed {
    if is_in_other_code_page(text) {
        sink.note(Oddity::OtherCodePage);
    }
    let (mut count, mut counted) = (LineCount::default(), 0);
    // The lines and names of those with a placeholder, and of those with several lines in a cell.
    let mut odd_rows = [Vec::new(), Vec::new()];
    for row in rows(text, layout.separator).filter(|row| Some(row.at) >= layout.start) {
        let cell = row.cell(layout.sequence);
        if row.is_comment {
            if likeness(cell) >= Likeness::Likely {
                sink.note(Oddity::CommentedRow);
            }
            continue;
        }
        // Tables that were joined have their headings more than once.
        if (matches!(Heading::of(cell), Heading::Sequence | Heading::MaybeSequence)
            || layout.reverse.and(Direction::of_heading(cell)).is_some())
            && is_heading_row(&row)
        {
            continue;
        }
        (count, counted) = (count.after(&text[counted..row.at]), row.at);
        let name = layout.name.map(|column| row.cell(column)).filter(|name| !name.is_empty());
        let name = name.map_or_else(|| count.line().to_string(), header);
        let columns = match layout.reverse {
            None => &[(layout.sequence, "")][..],
            Some(reverse) => &[(layout.sequence, "_F"), (reverse, "_R")],
        };
        for &(column, ending) in columns {
            let (cell, checked) = (row.cell(column), check(&row, layout));
            let line = Line { at: row.at, bytes: cell.as_bytes() };
            let is_placeholder = PLACEHOLDERS.split(',').any(|own| own.eq_ignore_ascii_case(cell));
            for (rows, applies) in
                odd_rows.iter_mut().zip([is_placeholder, has_several_lines(cell)])
            {
                rows.extend(applies.then(|| (count.line(), name.clone())));
            }
            if (cell.is_empty() || is_placeholder) && checked.is_ok() {
                cell.is_empty().then(|| sink.note(Oddity::EmptyRow));
                continue;
            }
            let (id, title) = name.split_at(id_of(&name).len());
            sink.header(format!("{id}{ending}{title}").as_bytes())
                .and(checked)
                .and_then(|()| sink.letters(line))
                .map_err(|error| line.blame(error))?;
        }
    }
    let what = [
        "a placeholder such as TBD is no sequence, so it is skipped",
        "the cell has two lines or more, which are joined into one sequence; give each primer a cell of its own",
    ];
    for (rows, what) in odd_rows.iter().zip(what).filter(|(rows, _)| !rows.is_empty()) {
        let more =
            if rows.len() > 1 { format!(" and {} more", rows.len() - 1) } else { String::new() };
        sink.remark(format!("line {}, row {}{more}: {what}", rows[0].0, quoted(&rows[0].1)));
    }
    Ok(())
}

/// Unless they are those of one long sequence that is wrapped.
fn has_several_lines(cell: &str) -> bool {
    let lines = || cell.split(['\n', '\r']).filter(|line| !line.trim().is_empty());
    lines().nth(1).is_some() && lines().rev().skip(1).any(|line| line.len() < WRAPPED)
}

/// A name is an ID as a whole, unless it is a FASTA header.
fn header(name: &str) -> String {
    let words = |text: &str, joint| {
        text.split(is_blank).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(joint)
    };
    name.strip_prefix('>').map_or_else(|| words(name, "_"), |header| words(header, " "))
}

/// Refuses a row whose sequence would be lost.
fn check(row: &Row, layout: Layout) -> Result<(), Error> {
    let others = || row.cells.iter().zip(0..).filter(|&(_, column)| column != layout.sequence);
    let separator = char::from(layout.separator);
    let holds_rows = |cell: &str| {
        cell.split(['\n', '\r']).skip(1).any(|line| line.contains(separator))
            && (has_long_run(cell) || cell.split(['\n', '\r', separator]).any(is_likely))
    };
    if row.cells.iter().any(|cell| holds_rows(cell)) {
        return Err(Error::input("a quote opens in this row, and takes in the rows below it")
            .with_hint("close the quote, or remove it"));
    }
    let cell = row.cell(layout.sequence);
    let is_stray =
        |text: &str| likeness(text) == Likeness::Sure || cell.is_empty() && has_long_run(text);
    match others().find(|(text, _)| layout.is_only_sequence && is_stray(text)) {
        Some((_, column)) if !is_likely(cell) || !layout.is_delimited() && column > 1 => {
            Err(Error::input(match layout.is_delimited() {
                true => format!(
                    "the sequences are in column {}, but this row has one in column {}",
                    layout.sequence + 1,
                    column + 1
                ),
                false => "this line is not a name and then a sequence".into(),
            })
            .with_hint(
                "give every row the same columns, and quote a name that has a separator in it",
            ))
        }
        _ => Ok(()),
    }
}

fn is_likely(cell: &str) -> bool {
    likeness(cell) >= Likeness::Likely
}
