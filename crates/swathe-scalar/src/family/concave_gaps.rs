//! Concave gap costs by candidate lists (Miller and Myers 1988; Galil and Giancarlo 1989).
//!
//! Under a concave cost each further letter adds no more to a long gap than to a short one. So once
//! an earlier start beats a later one, it does for good, and each start is the best over at most
//! one stretch of ends. The starts that still have a stretch form a stack, the latest on top. A new
//! one replaces those that it beats to the end of their stretch, and bisection finds where the next
//! takes over from it. A table takes O(mn log(m + n)) time.

use super::gap_runs::Line;

/// A [`Line`] that keeps only the starts that may yet be the best.
#[derive(Clone, Debug)]
pub struct Candidates<'a> {
    costs: &'a [f64],
    stack: Vec<Candidate>,
}

#[derive(Clone, Copy, Debug)]
struct Candidate {
    start: usize,
    score: f64,
    /// The last end for which it is the best.
    until: usize,
}

impl<'a> Candidates<'a> {
    /// `costs[k]` is the cost of a gap of `k` letters, up to exactly the length of the line. It must
    /// be concave from `k = 1` on.
    pub fn new(costs: &'a [f64]) -> Self {
        Self { costs, stack: Vec::new() }
    }

    #[inline]
    fn score(&self, candidate: Candidate, end: usize) -> f64 {
        candidate.score - self.costs[end - candidate.start]
    }

    /// Whether the later start is at least as good as the earlier one.
    #[inline]
    fn leads(&self, later: Candidate, earlier: Candidate, end: usize) -> bool {
        self.score(later, end) >= self.score(earlier, end)
    }
}

impl Line for Candidates<'_> {
    #[inline]
    fn best(&mut self, end: usize) -> Option<(f64, usize)> {
        self.stack.last().map(|&top| (self.score(top, end), end - top.start))
    }

    #[inline]
    fn offer(&mut self, start: usize, score: f64) {
        let mut new = Candidate { start, score, until: self.costs.len() - 1 };
        self.stack.pop_if(|top| top.until == start);
        if start == new.until || score == f64::NEG_INFINITY {
            return;
        }
        if self.stack.last().is_some_and(|&top| !self.leads(new, top, start + 1)) {
            return;
        }
        while self.stack.last().is_some_and(|&top| self.leads(new, top, top.until)) {
            self.stack.pop();
        }
        if let Some(&top) = self.stack.last() {
            let (mut ahead, mut behind) = (start + 1, top.until);
            while ahead + 1 < behind {
                let middle = ahead.midpoint(behind);
                *(if self.leads(new, top, middle) { &mut ahead } else { &mut behind }) = middle;
            }
            new.until = ahead;
        }
        self.stack.push(new);
    }
}
