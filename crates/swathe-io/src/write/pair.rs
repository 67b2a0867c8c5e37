//! `pair`: an alignment drawn for people.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use swathe_core::{Alignment, Mode, Operation, Scoring, scheme::Metric};
use unicode_width::UnicodeWidthChar;

use super::alignment_columns::{AlignmentColumn, Ruler, SIDES, Side, blocks, marked_columns};
use super::escape::printable;
use super::number::Number;
use super::row::{Aligned, percent};
use super::value::Text;
use super::{Command, Printable, Record, Row, RunInfo};

const BLOCK_COLUMNS: usize = 60;

/// The alignment in blocks of three lines with 1-based positions, and no final newline.
///
/// The middle line has `|` for a match, `:` for another pair that scores above zero, and `.` for
/// any other pair.
pub fn view(alignment: &Alignment, scoring: &Scoring) -> String {
    let info = RunInfo::new(Command::Align, scoring.clone(), Mode::Local);
    let (query, row) = (Record::default(), Row::new(Record::default(), alignment.score()));
    let aligned = Aligned { info: &info, query: &query, row: &row, alignment };
    drawn_blocks(aligned).collect::<Vec<_>>().join("\n\n")
}

pub(super) fn row(out: &mut impl Write, aligned: Aligned) -> io::Result<()> {
    let bold = if aligned.info.colour { Style::new().bold() } else { Style::new() };
    for (label, record) in [("Query: ", aligned.query), ("Target:", &aligned.row.target)] {
        let title = Printable(Text::Title(record.header));
        writeln!(out, "{bold}{label} {title}{bold:#} (length {})", record.length)?;
    }
    scores(out, aligned)?;
    counts(out, aligned)?;
    drawn_blocks(aligned).try_for_each(|block| writeln!(out, "\n{block}"))?;
    writeln!(out)
}

fn scores(out: &mut impl Write, aligned: Aligned) -> io::Result<()> {
    let row = aligned.row;
    write!(out, "Score {}", row.score)?;
    if aligned.info.scoring.scheme().metric() != Metric::Columns {
        write!(out, ", distance {}", row.distance.unwrap_or(aligned.alignment.distance()))?;
    }
    let finite = |value: Option<f64>| value.filter(|value| value.is_finite());
    let bits = ("bit score", finite(row.bit_score).map(Number::Bits));
    for (name, number) in [bits, ("E-value", finite(row.evalue).map(Number::Evalue))] {
        if let Some(number) = number {
            write!(out, ", {name} ")?;
            number.write(out)?;
        }
    }
    if row.is_minus() {
        write!(out, ", minus strand")?;
    }
    for (side, frame) in [("query", row.query_frame), ("target", row.target_frame)] {
        if frame != 0 {
            write!(out, ", {side} frame {frame:+}")?;
        }
    }
    writeln!(out)
}

fn counts(out: &mut impl Write, aligned: Aligned) -> io::Result<()> {
    let length = aligned.length();
    let (matches, identity) = (aligned.count(Operation::Match), aligned.percent_identity());
    write!(out, "Identity {matches}/{length} ({identity:.1}%)")?;
    let positives = aligned.alignment.positives();
    if positives > matches {
        write!(out, ", positives {positives}/{length} ({:.1}%)", percent(positives, length))?;
    }
    write!(out, ", gaps {}/{length} ({:.1}%)", aligned.gaps(), percent(aligned.gaps(), length))?;
    match aligned.alignment.frameshifts() {
        0 => writeln!(out),
        count => writeln!(out, ", frameshifts {count}"),
    }
}

fn drawn_blocks(aligned: Aligned) -> impl Iterator<Item = String> {
    let (query, target) = (aligned.query_span(), aligned.target_span());
    let digits = (query.range.end.max(target.range.end) + 1).to_string().len();
    let mut rulers = [Ruler::new(Side::Query, query), Ruler::new(Side::Target, target)];
    blocks(marked_columns(aligned), BLOCK_COLUMNS).map(move |block| {
        let [query, target] = SIDES.map(|side| {
            let label = if side == Side::Query { "Query " } else { "Target" };
            let [first, last] = rulers[side as usize].advance(&block);
            let letters = line(&block, aligned.info, |column| printable(column.shown(side)));
            format!("{label} {first:>digits$} {letters} {last}")
        });
        let marks = line(&block, aligned.info, |column| mark(column, &aligned.info.scoring));
        let middle = format!("       {:digits$} {marks}", "");
        [&query, middle.trim_end(), &target].join("\n")
    })
}

/// One character for each column, padded to the wider of the column's two letters.
fn line(
    block: &[AlignmentColumn],
    info: &RunInfo,
    character: impl Fn(AlignmentColumn) -> char,
) -> String {
    let style = |column: &AlignmentColumn| match mark(*column, &info.scoring) {
        _ if !info.colour => Style::new(),
        ':' => AnsiColor::Yellow.on_default(),
        '.' => AnsiColor::Red.on_default(),
        ' ' => AnsiColor::Cyan.on_default(),
        _ => Style::new(),
    };
    let mut line = String::with_capacity(block.len());
    let is_ascii =
        |column: &AlignmentColumn| SIDES.iter().all(|&side| column.shown(side).is_ascii());
    if !info.colour && block.iter().all(is_ascii) {
        line.extend(block.iter().copied().map(character));
        return line;
    }
    for run in block.chunk_by(|a, b| !info.colour || style(a) == style(b)) {
        let mut letters = String::new();
        for &column in run {
            let character = character(column);
            let is_wide_column = SIDES.iter().any(|&side| is_wide(column.shown(side)));
            letters.extend(is_combining(character).then_some('◌'));
            letters.push(character);
            letters.extend((is_wide_column && !is_wide(character)).then_some(' '));
        }
        let style = style(&run[0]);
        line += &format!("{style}{letters}{style:#}");
    }
    line
}

/// The middle line's character.
#[inline]
pub(super) fn mark(column: AlignmentColumn, scoring: &Scoring) -> char {
    match column.operation {
        Operation::Match => '|',
        Operation::Mismatch if column.is_positive(scoring) => ':',
        Operation::Mismatch => '.',
        _ => ' ',
    }
}

/// Whether a terminal gives the character two columns.
fn is_wide(letter: char) -> bool {
    letter.width() == Some(2)
}

/// Whether the character has no width, like an accent that needs something to sit on.
fn is_combining(letter: char) -> bool {
    letter.width() == Some(0)
}
