//! Alignment of a query within a window of a target.

use std::ops::Range;

use swathe_core::alignment::Parts;
use swathe_core::{End, FreeEnds, Mode};
use swathe_simd::Area;

use crate::pipeline::context::Context;
use crate::pipeline::filter::longest_span;
use crate::pipeline::solver::Solver;
use crate::pipeline::state::Pipeline;
use crate::pipeline::traceback;
use crate::request::Frame;

/// One context of a query against one context of a target.
#[derive(Clone, Copy)]
pub(crate) struct ContextPair<'a> {
    pipeline: &'a Pipeline<'a>,
    query: &'a Context<'a>,
    pub target: &'a Context<'a>,
    upper_bound: i64,
}

impl<'a> ContextPair<'a> {
    pub fn new(pipeline: &'a Pipeline<'a>, query: &'a Context, target: &'a Context) -> Self {
        Self { pipeline, query, target, upper_bound: pipeline.bounds.of(&query.codes) }
    }

    pub fn frames(&self) -> [Frame; 2] {
        [self.query.frame, self.target.frame]
    }

    /// Hits may overlap only if this differs: the strand of the target if it is translated, and
    /// otherwise that of the query.
    pub fn strand(&self) -> bool {
        let [query, target] = self.frames();
        if target == Frame::Plus { query.is_minus() } else { target.is_minus() }
    }

    /// The most target letters that an HSP of at least `score` can cover, if there is a limit.
    pub fn span(&self, score: i64) -> Option<usize> {
        longest_span(self.pipeline.plan, self.query.codes.len(), self.upper_bound, score)
    }

    /// Whether an alignment can lie within a part of the target.
    pub fn has_windows(&self) -> bool {
        let free = self.pipeline.plan.job.mode.free_ends();
        free.target_start && free.target_end
    }

    /// The best alignment within a window: its score, and where on the whole target it ends.
    pub fn end(&self, window: Range<usize>, min_score: i64) -> Option<End> {
        let end = self.solver(&window).end(
            &self.query.codes,
            &self.target.codes[window.clone()],
            min_score,
        )?;
        Some(End { target: window.start + end.target, ..end })
    }

    /// The first best alignment from `earliest` on, which has this end.
    ///
    /// The window holds every optimal path to that end, so the tie rule picks the same one as on
    /// the whole target.
    pub fn align_ending(&self, earliest: usize, end: End) -> Option<Parts> {
        let start = start_for(end.target, self.span(end.score));
        let stop = if self.has_windows() { end.target } else { self.target.codes.len() };
        self.align(start.max(earliest)..stop, end.score)
    }

    /// The best local alignment, which has this score and ends in this area.
    ///
    /// As above, the letters that it is sought among hold every optimal path to that end.
    pub fn align_ending_in(&self, end: &Area, score: i64) -> Option<Parts> {
        let window = start_for(end.target.start, self.span(score))..end.target.end;
        let upper_bound = self.pipeline.plan.scheme().max_score() * window.len() as i64;
        let span = longest_span(self.pipeline.plan, window.len(), upper_bound, score);
        self.align_within(start_for(end.query.start, span)..end.query.end, window, score)
    }

    /// The best alignment within a window, which has this score.
    pub fn align(&self, window: Range<usize>, score: i64) -> Option<Parts> {
        self.align_within(0..self.query.codes.len(), window, score)
    }

    fn align_within(&self, rows: Range<usize>, window: Range<usize>, score: i64) -> Option<Parts> {
        let letters = (&self.query.codes[rows.clone()], &[&self.target.codes[window.clone()]][..]);
        let mut parts =
            traceback::batch(self.pipeline, self.solver(&window), letters, score).ok()?.pop()??;
        parts.query =
            self.query.to_given(rows.start + parts.query.start..rows.start + parts.query.end);
        parts.target = self
            .target
            .to_given(window.start + parts.target.start..window.start + parts.target.end);
        if self.query.frame == Frame::Minus {
            parts.reverse_complement();
        }
        Some(parts)
    }

    /// The query may overhang for free only where the window's edge is the target's.
    fn solver(&self, window: &Range<usize>) -> Solver<'_> {
        let mut solver = self.pipeline.solver(self.query.frame);
        let free = solver.mode.free_ends();
        if solver.mode != Mode::Local && (free.query_start || free.query_end) {
            let query_start = free.query_start && window.start == 0;
            let query_end = free.query_end && window.end == self.target.codes.len();
            solver.mode = Mode::FreeEnds(FreeEnds { query_start, query_end, ..free });
        }
        solver
    }
}

/// The earliest start of an alignment that ends at `end` or later, and covers at most `span` letters.
fn start_for(end: usize, span: Option<usize>) -> usize {
    span.map_or(0, |span| end.saturating_sub(span))
}
