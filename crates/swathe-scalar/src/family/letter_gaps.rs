//! Gaps in which each letter has its own cost.
//!
//! A gap costs `open` and the sum of its letters' costs. A further letter adds the same to every
//! gap that it extends, so only the best gap so far is kept, as in Gotoh's method, and a table takes
//! O(mn) time.

use super::gap_runs::Line;

/// A [`Line`] that keeps the one gap worth extending.
#[derive(Clone, Debug)]
pub struct PerLetter<'a> {
    open: f64,
    costs: &'a [f64],
    /// The score and length of the best gap that ends at the next position.
    next: Option<(f64, usize)>,
}

impl<'a> PerLetter<'a> {
    /// `costs[k]` is what letter `k` of the line's sequence costs in a gap.
    pub fn new(open: f64, costs: &'a [f64]) -> Self {
        Self { open, costs, next: None }
    }
}

impl Line for PerLetter<'_> {
    fn best(&mut self, _: usize) -> Option<(f64, usize)> {
        self.next
    }

    fn offer(&mut self, start: usize, score: f64) {
        let opened = (score - self.open, 0);
        let (score, length) = self.next.filter(|longer| longer.0 > opened.0).unwrap_or(opened);
        self.next = self.costs.get(start).map(|cost| (score - cost, length + 1));
    }
}
