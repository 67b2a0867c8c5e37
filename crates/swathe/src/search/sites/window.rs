//! Alignment of a query within a stretch of a target.

use std::ops::Range;

use swathe_core::alignment::Parts;
use swathe_core::{End, FreeEnds, Mode};
use swathe_simd::Area;

use crate::pair::Solver;
use crate::search::job::Job;
use crate::search::queries::QueryView;
use crate::search::view::{Reading, View};

/// One reading of a query against one reading of a target.
#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub job: &'a Job<'a>,
    pub query: &'a QueryView<'a>,
    pub target: &'a View<'a>,
}

impl Pair<'_> {
    pub fn readings(&self) -> [Reading; 2] {
        [self.query.view.reading, self.target.reading]
    }

    /// Hits may overlap only if this differs: the strand of the target if it is translated, and
    /// otherwise that of the query.
    pub fn strand(&self) -> bool {
        let [query, target] = self.readings();
        if target == Reading::Given { query.is_reversed() } else { target.is_reversed() }
    }

    /// Whether an alignment can lie within a part of the target.
    pub fn has_windows(&self) -> bool {
        let free = self.job.search.mode.free_ends();
        free.target_start && free.target_end
    }

    /// The best alignment within a window: its score, and where on the whole target it ends.
    pub fn end(&self, window: Range<usize>) -> End {
        let end =
            self.solver(&window).end(&self.query.view.codes, &self.target.codes[window.clone()]);
        End { target: window.start + end.target, ..end }
    }

    /// The first best alignment from `earliest` on, which has this end.
    ///
    /// The window holds every optimal path to that end, so the tie rule picks the same one as on
    /// the whole target.
    pub fn align_ending(&self, earliest: usize, end: End) -> Option<Parts> {
        let start = start_for(end.target, self.query.span(self.job, end.score));
        let stop = if self.has_windows() { end.target } else { self.target.codes.len() };
        self.align(start.max(earliest)..stop, end.score)
    }

    /// The best local alignment, which has this score and ends in this area.
    ///
    /// As above, the letters that it is sought among hold every optimal path to that end.
    pub fn align_ending_in(&self, end: &Area, score: i64) -> Option<Parts> {
        let window = start_for(end.target.start, self.query.span(self.job, score))..end.target.end;
        let best_possible = self.job.scheme.max_score() * window.len() as i64;
        let span = self.job.span(window.len(), best_possible, score);
        self.align_within(start_for(end.query.start, span)..end.query.end, window, score)
    }

    /// The best alignment within a window, which has this score.
    pub fn align(&self, window: Range<usize>, score: i64) -> Option<Parts> {
        self.align_within(0..self.query.view.codes.len(), window, score)
    }

    fn align_within(&self, rows: Range<usize>, window: Range<usize>, score: i64) -> Option<Parts> {
        let (solver, query) = (self.solver(&window), &self.query.view);
        let letters = &self.target.codes[window.clone()];
        let mut trace = solver
            .trace(&query.codes[rows.clone()], letters, score)
            .filter(|_| solver.runtime.check().is_ok())?;
        trace.query = rows.start + trace.query.start..rows.start + trace.query.end;

        let mut parts = solver.scheme.describe(trace, &query.codes, letters);
        parts.query = query.to_given(parts.query);
        parts.target = self
            .target
            .to_given(window.start + parts.target.start..window.start + parts.target.end);
        if query.reading == Reading::ReverseComplement {
            parts.reverse_complement();
        }
        Some(parts)
    }

    /// The query may overhang for free only where the window's edge is the target's.
    fn solver(&self, window: &Range<usize>) -> Solver<'_> {
        let mut solver = self.job.solver(self.query.view.reading);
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
