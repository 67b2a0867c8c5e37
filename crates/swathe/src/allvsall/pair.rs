//! What is known of a pair, and the ways to measure it.

use swathe_core::scheme::Metric;
use swathe_core::{Alignment, Cigar, Operation, Score, Strand};

/// A query with a target.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Pair {
    /// The query's place in its input, from 0.
    pub query: usize,
    /// The target's place in its input, from 0.
    pub target: usize,
    /// The optimal score.
    pub score: Score,
    /// The target's strand.
    pub strand: Strand,
    /// The identity, from 0 to 1, given [`Detail::Identity`] or more.
    pub identity: Option<f64>,
    /// The path, given [`Detail::Alignment`]. On the minus strand the query reads forwards, and the
    /// ranges still ascend on the sequences as given.
    pub alignment: Option<Alignment>,
}

/// How much is worked out for each pair. Each level includes those before it, and takes longer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Detail {
    /// The score.
    #[default]
    Score,
    /// The identity.
    Identity,
    /// The whole alignment.
    Alignment,
}

/// What the matches of an alignment are divided by. Where that is zero, so is the identity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Identity {
    /// All its columns.
    #[default]
    Columns,
    /// Its columns from the first pair of letters to the last.
    Inner,
    /// The length of the shorter sequence.
    Shorter,
    /// The length of the longer sequence.
    Longer,
}

swathe_core::named!(Identity, "identity", {
    "columns" => Columns, "inner" => Inner, "shorter" => Shorter, "longer" => Longer,
});

impl Identity {
    /// The identity of a path between sequences of these lengths. `overhangs` count as columns.
    pub(super) fn of(self, cigar: &Cigar, [m, n]: [usize; 2], overhangs: usize) -> f64 {
        let whole = match self {
            Self::Columns => cigar.len() + overhangs,
            Self::Inner => {
                let end_gaps = leading_gaps(cigar.runs()) + leading_gaps(cigar.runs().rev());
                cigar.len().saturating_sub(end_gaps)
            }
            Self::Shorter => m.min(n),
            Self::Longer => m.max(n),
        };
        share(cigar.count(Operation::Match), whole)
    }
}

pub(super) fn share(part: usize, whole: usize) -> f64 {
    part as f64 / whole.max(1) as f64
}

fn leading_gaps(runs: impl Iterator<Item = (Operation, usize)>) -> usize {
    let gaps = runs.take_while(|run| matches!(run.0, Operation::Insertion | Operation::Deletion));
    gaps.map(|(_, length)| length).sum()
}

/// One number for a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// The score.
    Score,
    /// The identity, from 0 to 1.
    Identity,
    /// Where nothing scores above zero, as with edit distance, the score without its sign.
    /// Otherwise 1 - identity.
    Distance,
}

swathe_core::named!(Value, "value", {
    "score" => Score, "identity" => Identity, "distance" => Distance,
});

impl Value {
    /// The detail that the value needs.
    #[doc(hidden)]
    pub fn detail(self, metric: Metric) -> Detail {
        match (self, metric) {
            (Self::Score, _) | (Self::Distance, Metric::Cost) => Detail::Score,
            _ => Detail::Identity,
        }
    }

    /// The value of a pair, or NaN if it has too little detail.
    #[doc(hidden)]
    pub fn of(self, pair: &Pair, metric: Metric) -> f64 {
        match (self, metric) {
            (Self::Score, _) => pair.score.to_f64(),
            (Self::Distance, Metric::Cost) => (-pair.score).to_f64(),
            (Self::Identity, _) => pair.identity.unwrap_or(f64::NAN),
            (Self::Distance, _) => 1.0 - pair.identity.unwrap_or(f64::NAN),
        }
    }
}
