//! `a3m`: a query, and its hits stacked on its letters.
//!
//! A hit's row has an upper-case letter or `-` for each letter of the query. The letters that it has
//! between those are in lower case.

use std::io::{self, Write};

use swathe_core::sequences::id_of;
use swathe_core::{Alignment, Alphabet, Operation, alphabet};

use super::row::Aligned;
use super::value::Text;
use super::{Printable, Record};

pub(super) fn query(out: &mut impl Write, query: &Record, hits: &[Aligned]) -> io::Result<()> {
    let letters = alphabet::decode(Alphabet::Protein, query.codes);
    record(out, Text::Title(query.header), letters.into_bytes())?;
    hits.iter().try_for_each(|hit| {
        let (header, [first, last]) = (hit.row.target.header, hit.target_span().ends());
        let (id, rest) = header.split_at(id_of(header).len());
        record(
            out,
            format_args!("{id}/{first}-{last}{}", Text::Title(rest)),
            row(hit.alignment, query.length),
        )
    })
}

/// The row of an alignment with a protein query of this length.
pub fn row(alignment: &Alignment, length: usize) -> Vec<u8> {
    let (path, mut row) = (alignment.parts(), vec![b'-'; alignment.query_range().start]);
    let mut letters = path.target_letters.bytes().map(known);
    row.extend(path.cigar.operations().filter_map(|operation| match operation {
        Operation::Insertion => Some(b'-'),
        Operation::Deletion => letters.next().map(|letter| letter.to_ascii_lowercase()),
        _ => letters.next(),
    }));
    row.extend(std::iter::repeat_n(b'-', length.saturating_sub(path.query.end)));
    row
}

/// A stop has no lower case, and readers of A2M drop an O.
fn known(letter: u8) -> u8 {
    if b"*O".contains(&letter) { b'X' } else { letter }
}

fn record(out: &mut impl Write, title: impl std::fmt::Display, mut row: Vec<u8>) -> io::Result<()> {
    row.iter_mut().for_each(|letter| *letter = known(*letter));
    writeln!(out, ">{}", Printable(title))?;
    out.write_all(&row)?;
    writeln!(out)
}
