//! A query with position-specific scores.

use swathe_core::profile::{self, Position};
use swathe_core::{Costs, Gaps, Scheme};

/// The costs of a profile. A letter of the query is the number of a position, and a letter of the
/// target is its code.
///
/// ```
/// use swathe_core::{Mode, Scoring, profile};
/// use swathe_scalar::{Profiled, align};
///
/// // Two alanines, of which the second likes every amino acid.
/// let (scoring, codes) = (Scoring::blosum62(), [0, 0]);
/// let scheme = scoring.scheme();
/// let positions = [profile::of_letter(scheme, 0), profile::position(scheme, 0, &[7; 20])];
/// let costs = Profiled { scheme, codes: &codes, positions: &positions };
/// let [query, target] = costs.letters(&[0, 17]);
/// let trace = align(&costs, Mode::Local, &query, &target);
/// assert_eq!((trace.score, trace.cigar.to_string().as_str()), (11, "1=1X"));
/// ```
pub struct Profiled<'a> {
    /// It gives the costs of gaps, and says which letters match.
    pub scheme: &'a Scheme,
    /// The letter of each position.
    pub codes: &'a [u8],
    /// The scores of each position.
    pub positions: &'a [Position],
}

impl Profiled<'_> {
    /// The whole query and a target, as the algorithms take them.
    pub fn letters(&self, target: &[u8]) -> [Vec<usize>; 2] {
        [(0..self.codes.len()).collect(), target.iter().map(|&code| code.into()).collect()]
    }
}

impl Costs for Profiled<'_> {
    type Letter = usize;

    fn score(&self, at: usize, target: usize) -> i64 {
        profile::score(&self.positions[at], self.codes[at], target as u8)
    }

    fn same(&self, at: usize, target: usize) -> bool {
        self.scheme.same(self.codes[at], target as u8)
    }

    fn gaps(&self) -> Gaps {
        self.scheme.gaps()
    }
}
