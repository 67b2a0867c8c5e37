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
    fn best(&mut self, end: usize) -> Option<(f64, usize)> {
        // Separate maxima do not wait for each other, which makes the scan several times faster.
        const WAYS: usize = 8;
        let (rest, chunks) = self.scores.as_rchunks::<WAYS>();
        let mut best = [f64::NEG_INFINITY; WAYS];
        for (scores, costs) in chunks.iter().rev().zip(self.costs[1..].as_chunks::<WAYS>().0) {
            for way in 0..WAYS {
                let score = scores[way] - costs[WAYS - 1 - way];
                best[way] = if score > best[way] { score } else { best[way] };
            }
        }
        let of_length = |length: usize| self.scores[end - length] - self.costs[length];
        let longest = (end - rest.len() + 1..=end).map(of_length);
        let best = longest.chain(best).fold(f64::NEG_INFINITY, f64::max);
        (1..=end).find(|&length| of_length(length) == best).map(|length| (best, length))
    }

    fn offer(&mut self, _: usize, score: f64) {
        self.scores.push(score);
    }
}
