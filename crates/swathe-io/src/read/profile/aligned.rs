//! An alignment as a profile. One row is the query, and the columns where that row has a letter are
//! the positions. It is the first, unless another or the consensus is chosen.

use swathe_core::profile::Evidence;
use swathe_core::sequences::id_of;
use swathe_core::{Error, Result};

use super::{Parsed, Profile, check_letter};
use crate::read::lines::{Fault, GAPS, Line, Sink, lines, to_text};
use crate::read::messages::{printable, quoted};
use crate::read::{Guess, alignment, fasta};

/// HH-suite keeps predicted and known structure in rows with these names.
const ANNOTATIONS: [&str; 5] = ["ss_pred", "ss_conf", "ss_dssp", "sa_dssp", "aa_dssp"];

#[derive(Default)]
struct Row {
    header: String,
    /// The offset of its first line of letters, if it has one.
    at: Option<usize>,
    columns: Vec<u8>,
}

impl Row {
    /// Its columns, without the letters that lie between them.
    fn placed(&self) -> impl Iterator<Item = u8> {
        self.columns.iter().copied().filter(|byte| !byte.is_ascii_lowercase())
    }

    fn is_annotation(&self) -> bool {
        ANNOTATIONS.contains(&id_of(&self.header))
    }
}

#[derive(Default)]
struct Rows(Vec<Row>);

impl Sink for Rows {
    fn header(&mut self, header: &[u8]) -> Result<()> {
        let header = to_text(header).trim().into();
        self.0.push(Row { header, at: None, columns: Vec::new() });
        Ok(())
    }

    fn letters(&mut self, line: Line<'_>) -> Result<()> {
        let Some(row) = self.0.last_mut().filter(|row| !row.is_annotation()) else { return Ok(()) };
        row.at.get_or_insert(line.at);
        for &byte in line.trimmed().iter().filter(|byte| !byte.is_ascii_whitespace()) {
            row.columns.push(if is_gap(byte) { byte } else { check_letter(byte)? });
        }
        Ok(())
    }

    fn aligned(&mut self, line: Line<'_>) -> Result<()> {
        self.letters(line)
    }
}

fn is_gap(byte: u8) -> bool {
    GAPS.contains(&byte)
}

/// Rows of one length are aligned FASTA, whatever their case. Otherwise they may be A3M, in which
/// lower-case letters and dots lie between the columns.
pub fn fasta(text: &[u8], chosen: Option<&str>) -> Parsed {
    let mut rows = Rows::default();
    fasta::parse(text, &mut rows)?;
    let Rows(mut rows) = rows;
    rows.retain(|row| !row.is_annotation());
    let is_ragged = rows.iter().any(|row| row.columns.len() != rows[0].columns.len());
    let is_a3m = is_ragged && rows[0].columns.iter().any(u8::is_ascii_uppercase);
    stack(text, rows, is_a3m, chosen)
}

pub fn clustal(text: &[u8], chosen: Option<&str>) -> Parsed {
    if let Some(second) = lines(text).filter(|&line| alignment::opens_clustal(line)).nth(1) {
        let error = Error::input("a second alignment starts here, but a file is one profile");
        return Err(
            second.blame(error.with_hint("put each in a file of its own, and give their folder"))
        );
    }
    let mut rows = Rows::default();
    alignment::parse_clustal(text, &mut rows)?;
    stack(text, rows.0, false, chosen)
}

/// Where there are several families, or the query is no row, each goes by its own name.
pub fn stockholm(text: &[u8], chosen: Option<&str>) -> Parsed<Vec<Profile>> {
    let starts = lines(text).filter(|line| line.trimmed().starts_with(alignment::STOCKHOLM));
    let bounds = Vec::from_iter(starts.map(|line| line.at).chain([text.len()]));
    let family = |text: &[u8]| {
        let mut rows = Rows::default();
        alignment::parse_stockholm(text, &mut rows)?;
        let mut profile = stack(text, rows.0, false, chosen)?;
        if let Some(id) =
            feature(text, "ID").filter(|_| bounds.len() > 2 || profile.header.is_empty())
        {
            profile.header = [id, feature(text, "DE").unwrap_or_default()].join(" ").trim().into();
        }
        Ok(profile)
    };
    let placed = |start| move |Fault { at, error }| Fault { at: start + at, error };
    bounds.windows(2).map(|own| family(&text[own[0]..own[1]]).map_err(placed(own[0]))).collect()
}

/// The first value of one of Stockholm's `#=GF` tags.
fn feature(text: &[u8], tag: &str) -> Option<String> {
    lines(text).find_map(|line| {
        let line = to_text(line.trimmed().strip_prefix(b"#=GF")?.trim_ascii());
        Some(line.strip_prefix(tag)?.strip_prefix([' ', '\t'])?.trim().into())
    })
}

/// The commonest letter of each column that at least half of the rows fill.
fn consensus(rows: &[Row], width: usize) -> Vec<u8> {
    let mut counts = vec![[0; 26]; width];
    for (column, byte) in rows.iter().flat_map(|row| row.placed().enumerate()) {
        if byte.is_ascii_uppercase() {
            counts[column][usize::from(byte - b'A')] += 1;
        }
    }
    let commonest = |counts: &[usize; 26]| {
        let most = counts.iter().zip(b'A'..=b'Z').rev().max_by_key(|&(count, _)| count);
        most.filter(|_| 2 * counts.iter().sum::<usize>() >= rows.len()).map_or(b'-', |most| most.1)
    };
    counts.iter().map(commonest).collect()
}

fn stack(text: &[u8], mut rows: Vec<Row>, is_a3m: bool, chosen: Option<&str>) -> Parsed {
    for Row { columns, .. } in &mut rows {
        match is_a3m {
            true => columns.retain(|&byte| byte != b'.'),
            false => columns.make_ascii_uppercase(),
        }
        columns.iter_mut().filter(|byte| is_gap(**byte)).for_each(|byte| *byte = b'-');
    }
    let fault = |row: &Row, cause: String, hint: &str| {
        let header = || memchr::memmem::find(text, row.header.as_bytes());
        let cause = format!("row {} {cause}", quoted(&printable(id_of(&row.header))));
        Fault {
            at: row.at.or_else(header).unwrap_or(0),
            error: Error::input(cause).with_hint(hint),
        }
    };
    let Some(first) = rows.first() else {
        let error =
            Error::input("the alignment has no rows").with_hint("check the step that made it");
        return Err(Fault { at: 0, error });
    };
    let width = first.placed().count();
    if let Some(row) = rows.iter().find(|row| row.placed().count() != width) {
        return Err(fault(
            row,
            format!("has {} columns, but the first has {width}", row.placed().count()),
            "align the sequences first, one alignment a file; to search with each of them, leave \
             out --profile",
        ));
    }
    let mut lacking = None;
    let query = &match chosen {
        Some("consensus") => {
            Row { at: first.at, columns: consensus(&rows, width), ..Row::default() }
        }
        Some(name) => {
            let unknown =
                Error::usage(format!("the alignment has no row {}", quoted(&printable(name))))
                    .with_hint("give --profile-row the first word of a row's name, or consensus");
            let place = rows.iter().position(|row| id_of(&row.header) == name);
            rows.remove(place.ok_or(Fault { at: 0, error: unknown })?)
        }
        None => {
            let filled =
                first.placed().zip(consensus(&rows, width)).filter(|&(_, usual)| usual != b'-');
            let [lacked, all] = filled.fold([0, 0], |[lacked, all], (own, _)| {
                [lacked + usize::from(own == b'-'), all + 1]
            });
            lacking = (4 * lacked > all).then_some([lacked, all]);
            rows.remove(0)
        }
    };
    let on_positions = |row: &Row| -> Vec<u8> {
        let mut own = query.placed();
        let moved = |&byte: &u8| match byte.is_ascii_lowercase() || own.next() != Some(b'-') {
            true => Some(byte),
            false => byte.is_ascii_alphabetic().then_some(byte.to_ascii_lowercase()),
        };
        row.columns.iter().filter_map(moved).collect()
    };
    let letters: Vec<u8> = query.placed().filter(|&byte| byte != b'-').collect();
    let others: Vec<_> = rows.iter().map(on_positions).collect();
    if letters.is_empty() {
        return Err(fault(query, "has no letters".into(), "choose another with --profile-row"));
    }
    let stretches = others.iter().chain([&letters]).flat_map(|row| row.split(|&byte| byte == b'-'));
    if Guess::of_letters(stretches) == Guess::Dna {
        let hint = "translate the sequences, or search with one of them without --profile";
        return Err(fault(
            query,
            "starts an alignment of DNA, but profiles are protein".into(),
            hint,
        ));
    }
    Ok(Profile {
        header: query.header.clone(),
        letters,
        made_for: Default::default(),
        lacking,
        evidence: Evidence::Rows(others),
    })
}
