//! What the algorithms ask of a scoring, whatever its letters are.

/// Gap costs in a scheme's units. Neither is negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gaps {
    /// What each gap costs once.
    pub open: i64,
    /// What each letter of a gap costs.
    pub extend: i64,
}

impl Gaps {
    /// The cost of a gap of one letter.
    #[inline]
    pub fn first(self) -> i64 {
        self.open + self.extend
    }

    /// The cost of a gap of `length` letters; nothing, if there are none.
    #[inline]
    pub fn cost(self, length: usize) -> i64 {
        if length == 0 { 0 } else { self.open + self.extend * length as i64 }
    }
}

/// What an algorithm needs to know of a scoring.
pub trait Costs {
    /// One position of a sequence.
    type Letter: Copy + PartialEq;

    /// The score of a query letter against a target letter.
    fn score(&self, query: Self::Letter, target: Self::Letter) -> i64;
    /// Whether the pair is `=` in a CIGAR, whatever it scores.
    fn same(&self, query: Self::Letter, target: Self::Letter) -> bool;
    /// The costs of gaps.
    fn gaps(&self) -> Gaps;
}
