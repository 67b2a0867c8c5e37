//! The part of a row that an optimal path can cross.
//!
//! A cell is *live* if its distance, plus a lower bound for the rest of the way, is within the limit.
//! That is the gaps that the lengths force, or the edits that the [remaining](super::remaining) rows need.
//! If the optimum is within the limit, every cell of every optimal path is live.
//! Cells that are left out are taken to cost one more than their computed neighbour, which a path
//! can achieve. So no computed value is too low, and by induction along an optimal path, those on it
//! are exact. That is all that the end and the walk back depend on: a neighbour explains a cell of an
//! optimal path only if it is on one too.

use swathe_core::{End, FreeEnds};

use super::remaining::SEGMENT;
use super::step::Deltas;
use super::walk::better;

/// The columns in one [`Span`].
pub(super) const SPAN: usize = 64;

/// Where paths must get to, and the most that they may cost.
pub(super) struct Goal {
    pub query: usize,
    pub target: usize,
    pub free: FreeEnds,
    pub limit: i64,
    /// The fewest edits in so many of the query's last segments, as far as that is known.
    pub remaining: Vec<i64>,
}

impl Goal {
    /// One cell whose score is known.
    pub fn at(end: End, free: FreeEnds) -> Self {
        let free = FreeEnds { query_end: false, target_end: false, ..free };
        Self {
            query: end.query,
            target: end.target,
            free,
            limit: -end.score,
            remaining: Vec::new(),
        }
    }

    /// How many more query letters than target letters are left after a cell.
    pub fn surplus(&self, i: usize, j: usize) -> i64 {
        (self.query as i64 - i as i64) - (self.target as i64 - j as i64)
    }

    /// The fewest edits that the rows after row `i` need.
    pub fn edits_below(&self, i: usize) -> i64 {
        self.remaining.get(self.query.saturating_sub(i) / SEGMENT).copied().unwrap_or(0)
    }

    /// The fewest edits that lead to the goal from row `i`, between two columns inclusive.
    fn edits_from(&self, i: usize, left: usize, right: usize) -> i64 {
        let insertions = if self.free.query_end { 0 } else { self.surplus(i, left) };
        let deletions = if self.free.target_end { 0 } else { -self.surplus(i, right) };
        insertions.max(deletions).max(self.edits_below(i))
    }

    /// Whether a span of row `i` may hold a live cell. The first span also stands for the paths that
    /// start for free further down column 0.
    pub fn may_cross(&self, i: usize, index: usize, span: &Span) -> bool {
        let left = index * SPAN;
        let lowest = span.distance - i64::from(span.deltas.falls.count_ones());
        let starts_below = index == 0
            && self.free.query_start
            && (self.free.target_end || -self.surplus(i, 0) <= self.limit);
        starts_below
            || left <= self.target && lowest + self.edits_from(i, left, left + SPAN) <= self.limit
    }
}

/// `H` at one column of a row, and the next 64 differences, from the top bit down.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    pub distance: i64,
    pub deltas: Deltas<u64>,
}

impl Span {
    /// A span that deletions alone reach.
    pub fn rising(distance: i64) -> Self {
        Self { distance, deltas: Deltas { rises: u64::MAX, falls: 0 } }
    }

    /// `H` after up to 64 columns.
    pub fn distance_at(&self, columns: usize) -> i64 {
        let count = |bits: u64| bits.unbounded_shr((SPAN - columns) as u32).count_ones();
        self.distance + i64::from(count(self.deltas.rises)) - i64::from(count(self.deltas.falls))
    }
}

/// Consecutive spans of the row above a strip.
#[derive(Clone, Default)]
pub(super) struct Band {
    /// The number of the strip below.
    pub strip: usize,
    /// The number of the first span, counting from column 0.
    pub first: usize,
    pub spans: Vec<Span>,
}

impl Band {
    /// The cells of row 0 where a live path may start, in the memory of `spans`.
    pub fn top_edge(goal: &Goal, mut spans: Vec<Span>) -> Self {
        spans.clear();
        if !goal.free.target_start {
            spans.push(Span::rising(0));
            return Self { strip: 0, first: 0, spans };
        }
        let is_live = |&index: &usize| goal.may_cross(0, index, &Span::default());
        let indices = 0..=goal.target / SPAN;
        let first = indices.clone().find(is_live).unwrap_or(0);
        let last = indices.rev().find(is_live).unwrap_or(0);
        spans.resize(last + 1 - first, Span::default());
        Self { strip: 0, first, spans }
    }

    /// The number of the span after the last.
    pub fn end(&self) -> usize {
        self.first + self.spans.len()
    }

    /// Adds the spans that follow these.
    pub fn append(&mut self, mut piece: Self) {
        if self.spans.is_empty() {
            (self.first, self.spans) = (piece.first, piece.spans);
        } else {
            self.spans.append(&mut piece.spans);
        }
    }

    /// The differences in a span. Past the band they rise.
    pub fn deltas(&self, index: usize) -> Deltas<u64> {
        self.spans.get(index - self.first).unwrap_or(&Span::rising(0)).deltas
    }

    /// Drops the dead spans at the start of this, row `i`.
    pub fn trim_start(&mut self, goal: &Goal, i: usize) {
        let spans = self.spans.iter().zip(self.first..);
        let dead = spans.take_while(|&(span, index)| !goal.may_cross(i, index, span)).count();
        self.spans.drain(..dead);
        self.first += dead;
    }

    /// Drops the dead spans at the end of this, row `i`.
    pub fn trim_end(&mut self, goal: &Goal, i: usize) {
        while self.spans.last().is_some_and(|span| !goal.may_cross(i, self.end() - 1, span)) {
            self.spans.pop();
        }
    }

    /// The best end within the limit: in this, the last row, or the one in the last column.
    pub fn best_end(&self, goal: &Goal, in_last_column: Option<End>) -> Option<End> {
        let mut best: Option<End> = None;
        let leftmost = if goal.free.target_end { 0 } else { goal.target };
        for (span, left) in self.spans.iter().zip((self.first * SPAN..).step_by(SPAN)) {
            let highest = i64::from(span.deltas.falls.count_ones()) - span.distance;
            if best.is_some_and(|best| best.score >= highest) {
                continue;
            }
            for j in left.max(leftmost)..(left + SPAN).min(goal.target + 1) {
                let score = -span.distance_at(j - left);
                if best.is_none_or(|best| score > best.score) {
                    best = Some(End { score, query: goal.query, target: j });
                }
            }
        }
        best.into_iter().chain(in_last_column).reduce(better).filter(|end| -end.score <= goal.limit)
    }
}
