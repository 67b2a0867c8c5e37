//! Gap costs per letter, from the `-` row and column of a matrix.

use swathe_core::{Alphabet, Costs, GapCosts, Matrix, Result, Score, Scoring};

use super::problem::Problem;

const GAP: char = '-';

/// For the query and for the target, a matrix whose diagonal holds each letter's cost in a gap.
/// As matrices, they give the costs the same rules for case and missing letters that scores have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct LetterGaps([Matrix; 2]);

impl LetterGaps {
    /// The gap costs of a matrix that has them, and the matrix without them.
    pub fn split(matrix: &Matrix) -> Result<Option<(Self, Matrix)>> {
        if !matrix.letters().contains(&GAP) {
            return Ok(None);
        }
        let letters: String = matrix.letters().iter().filter(|&&letter| letter != GAP).collect();
        let part = |entry: fn(char, char) -> (char, char)| {
            let cells = letters.chars().flat_map(|a| letters.chars().map(move |b| entry(a, b)));
            let scores = cells.filter_map(|(row, column)| matrix.score(row, column));
            Matrix::new(matrix.name(), &letters, scores.collect())
        };
        let costs = Self([part(|query, _| (query, GAP))?, part(|_, target| (GAP, target))?]);
        Ok(Some((costs, part(|query, target| (query, target))?)))
    }

    /// The cost of each letter of the query and of the target, in thousandths.
    pub fn costs(&self, alphabet: Alphabet, problem: &Problem) -> Result<[Vec<f64>; 2]> {
        let side = |side: usize| {
            let free = GapCosts::new(Score::ZERO, Score::ZERO)?;
            let scoring = Scoring::matrix(alphabet, self.0[side].clone(), free)?;
            let letters = String::from_iter(&problem.spelled[side]);
            let aligner = crate::Aligner::new(scoring, crate::Mode::Global);
            let own = Problem::new(&aligner, [letters.as_bytes(), b""])?;
            let cost = |&letter| own.score(letter, letter).abs() as f64;
            Result::Ok(own.letters()[0].iter().map(cost).collect())
        };
        Ok([side(0)?, side(1)?])
    }
}
