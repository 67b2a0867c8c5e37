//! What the protein and the DNA model both take from a search and its scoring.

use crate::{Score, Scoring};

/// How much was searched.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DatabaseSize {
    /// The letters of all records.
    pub letters: u64,
    /// The number of records.
    pub records: u64,
}

/// The score of a pair of codes.
pub(super) fn pair_score(scoring: &Scoring, query: usize, target: usize) -> Score {
    let scheme = scoring.scheme();
    scheme.to_score(scheme.row(query as u8)[target].into())
}

pub(super) fn listed(choices: impl Iterator<Item = String>) -> String {
    choices.collect::<Vec<_>>().join(", ")
}
