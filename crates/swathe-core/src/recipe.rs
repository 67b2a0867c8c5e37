//! The parts of a scoring, before they are checked.

use crate::{Alphabet, GapCosts, Matrix, Score};

/// Where the score of a pair of letters comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Substitution {
    /// A table.
    Matrix(Matrix),
    /// One score for equal letters and one for the rest.
    Uniform {
        /// The score of a match.
        reward: Score,
        /// What a mismatch costs; a minus sign is ignored.
        penalty: Score,
        /// Whether letters are compared as they are. If not, an ambiguity code never matches.
        literal: bool,
    },
}

/// Everything that defines a [`Scoring`](crate::Scoring), before it is checked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recipe {
    /// What the letters mean.
    pub alphabet: Alphabet,
    /// The scores of pairs.
    pub substitution: Substitution,
    /// The costs of gaps.
    pub gaps: GapCosts,
    /// Whether an ambiguity code in the query matches the bases that it stands for.
    pub iupac: bool,
}
