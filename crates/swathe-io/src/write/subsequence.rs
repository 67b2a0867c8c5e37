//! `lcs` and `supersequence`: an alignment spelled as one line.
//!
//! They are the longest and the shortest of their kind when the alignment has the most matches.

use std::io::{self, Write};

use swathe_core::{Alignment, Operation};

use super::Printable;
use super::alignment_columns::{AlignmentColumn, Overhangs, columns};
use super::row::Aligned;

fn is_match(column: &AlignmentColumn) -> bool {
    column.operation == Operation::Match
}

pub(super) fn common(out: &mut impl Write, alignment: &Alignment) -> io::Result<()> {
    let letters: String =
        columns(alignment).filter(is_match).filter_map(|column| column.query).collect();
    writeln!(out, "{}", Printable(letters))
}

pub(super) fn supersequence(out: &mut impl Write, aligned: Aligned) -> io::Result<()> {
    let overhangs = Overhangs::of(aligned).unwrap_or_default();
    let distinct =
        |column: AlignmentColumn| [column.query, column.target.filter(|_| !is_match(&column))];
    let letters: String =
        overhangs.around(aligned.alignment).flat_map(distinct).flatten().collect();
    writeln!(out, "{}", Printable(letters))
}
