//! Any cost for each length of gap (Waterman, Smith and Beyer 1976).
//!
//! Every earlier position is tried as a gap's start, so a table takes O(mn(m + n)) time.

use super::gap_runs::Line;

/// A [`Line`] that tries every start.
#[derive(Clone, Debug)]
pub struct EveryStart<'a> {
    costs: &'a [f64],
    scores: Vec<f64>,
}

impl<'a> EveryStart<'a> {
    /// `costs[k]` is the cost of a gap of `k` letters, up to the length of the line.
    pub fn new(costs: &'a [f64]) -> Self {
        Self { costs, scores: Vec::new() }
    }
}

impl Line for EveryStart<'_> {
    fn best(&mut self, _: usize) -> Option<(f64, usize)> {
        let mut best = (f64::NEG_INFINITY, 0);
        for (at, (before, cost)) in self.scores.iter().rev().zip(&self.costs[1..]).enumerate() {
            if before - cost > best.0 {
                best = (before - cost, at + 1);
            }
        }
        (best.1 > 0).then_some(best)
    }

    fn offer(&mut self, _: usize, score: f64) {
        self.scores.push(score);
    }
}
