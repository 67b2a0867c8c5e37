//! What BLAST's two reports, formats 0 and 5, share with each other and with its tables.

use swathe_core::statistics::DatabaseSize;
use swathe_core::{Alphabet, Operation, Score, Scoring};

use super::Context;
use super::alignment_columns::AlignmentColumn;
use super::row::Aligned;

/// How far the output of a search has come.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Searched {
    /// The queries so far, with the one in hand.
    pub queries: usize,
    pub database: DatabaseSize,
}

/// A row with all that a report needs.
#[derive(Clone, Copy)]
pub(super) struct Hsp<'a> {
    pub aligned: Aligned<'a>,
    pub evalue: f64,
    pub bit_score: f64,
}

impl<'a> Hsp<'a> {
    /// None if the row has no statistics.
    pub fn new(aligned: Aligned<'a>) -> Option<Self> {
        Some(Self { aligned, evalue: aligned.row.evalue?, bit_score: aligned.row.bit_score? })
    }
}

/// The BLAST program whose coordinates and frames the output has.
pub(super) fn program(context: &Context) -> &'static str {
    match context.translated() {
        [true, true] => "TBLASTX",
        [true, false] => "BLASTX",
        [false, true] => "TBLASTN",
        [false, false] if context.scoring.alphabet() == Alphabet::Dna => "BLASTN",
        [false, false] => "BLASTP",
    }
}

/// What stands between the two letters of a column.
pub(super) fn midline(column: AlignmentColumn, scoring: &Scoring) -> char {
    match (column.operation, column.query, scoring.alphabet()) {
        (Operation::Match, _, Alphabet::Dna) => '|',
        (Operation::Match, Some(letter), _) => letter,
        (_, _, Alphabet::Protein) if column.is_positive(scoring) => '+',
        _ => ' ',
    }
}

/// BLAST's parsers take only integers. It too drops the half point that megablast's gaps can leave.
pub(super) fn whole(score: Score) -> i64 {
    score.thousandths().div_euclid(1000)
}
