//! What is known of a pair, and the values that can be taken from it.

use swathe_core::scheme::Metric;
use swathe_core::{Alignment, Score, Strand};

use crate::request::Detail;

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

    /// The value of a pair, where that needs only its score.
    #[inline]
    pub(super) fn of_score(self, score: Score) -> f64 {
        if self == Self::Distance { -score } else { score }.to_f64()
    }

    /// The value of a pair, or NaN if it has too little detail.
    #[doc(hidden)]
    pub fn of(self, pair: &Pair, metric: Metric) -> f64 {
        match (self, metric) {
            (Self::Score, _) | (Self::Distance, Metric::Cost) => self.of_score(pair.score),
            (Self::Identity, _) => pair.identity.unwrap_or(f64::NAN),
            (Self::Distance, _) => 1.0 - pair.identity.unwrap_or(f64::NAN),
        }
    }
}
