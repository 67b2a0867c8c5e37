//! Alignment within a rectangle of the table of two contexts.

use std::ops::Range;

use swathe_core::alignment::Parts;
use swathe_core::{End, FreeEnds, Mode};
use swathe_simd::Area;

use crate::pipeline::context::{Context, LONG_SEQUENCE};
use crate::pipeline::filter::longest_span;
use crate::pipeline::rectangle::Rectangle;
use crate::pipeline::solver::Solver;
use crate::pipeline::state::Pipeline;
use crate::pipeline::traceback;
use crate::request::Frame;

/// One context of a query against one context of a target. Positions are those of the contexts.
#[derive(Clone, Copy)]
pub(crate) struct ContextPair<'a> {
    pub pipeline: &'a Pipeline<'a>,
    pub query: &'a Context<'a>,
    pub target: &'a Context<'a>,
    upper_bound: i64,
}

impl<'a> ContextPair<'a> {
    /// The pair in these frames, from all the contexts of a query and of a target.
    pub fn new(
        pipeline: &'a Pipeline<'a>,
        contexts: [&'a [Context]; 2],
        frames: [Frame; 2],
    ) -> Self {
        let [query, target] = [0, 1].map(|side| {
            let mut all = contexts[side].iter();
            all.find(|context| context.frame == frames[side]).expect("the frame was searched")
        });
        let upper_bound = match query.profile {
            Some(_) => pipeline.bounds.of_query(query),
            None => upper_bound(pipeline, &query.codes),
        };
        Self { pipeline, query, target, upper_bound }
    }

    pub fn frames(&self) -> [Frame; 2] {
        [self.query.frame, self.target.frame]
    }

    pub fn whole(&self) -> Rectangle {
        Rectangle { rows: 0..self.query.codes.len(), columns: 0..self.target.codes.len() }
    }

    /// The most target letters that an HSP of at least `score` can cover, if there is a limit.
    pub fn column_span(&self, score: i64) -> Option<usize> {
        let job = &self.pipeline.plan.job;
        longest_span(
            job.scoring.scheme(),
            job.mode,
            self.query.codes.len(),
            self.upper_bound,
            score,
        )
    }

    /// The same for the query, given the columns. Only a local HSP can leave out rows at will.
    /// Against a profile, the target's letters do not say what they can score.
    pub fn row_span(&self, columns: &Range<usize>, score: i64) -> Option<usize> {
        let (job, codes) = (&self.pipeline.plan.job, &self.target.codes[columns.clone()]);
        let span = || {
            longest_span(
                job.scoring.scheme(),
                job.mode,
                codes.len(),
                upper_bound(self.pipeline, codes),
                score,
            )
        };
        (job.mode == Mode::Local && self.query.profile.is_none()).then(span)?
    }

    /// Whether an alignment can lie within a part of the target.
    pub fn has_windows(&self) -> bool {
        let free = self.pipeline.plan.job.mode.free_ends();
        free.target_start && free.target_end
    }

    /// The best alignment within a rectangle, if it reaches `min_score`: its score and its end.
    pub fn end(&self, within: &Rectangle, min_score: i64) -> Option<End> {
        let [query, target] = self.letters(within);
        let End { score, query, target } = self.solver(within).end(query, target, min_score)?;
        Some(End { score, query: within.rows.start + query, target: within.columns.start + target })
    }

    /// A rectangle that holds every path with this score that ends in this area. If that is where
    /// the tie rule ends, it picks the same path there as in the whole table.
    pub fn before(&self, end: &Area, score: i64) -> Rectangle {
        let whole = self.whole();
        if !self.has_windows() {
            return whole;
        }
        let start =
            |end: usize, span: Option<usize>| span.map_or(0, |span| end.saturating_sub(span));
        let columns = start(end.target.start, self.column_span(score))..end.target.end;
        let rows = match self.pipeline.plan.job.mode {
            Mode::Local => start(end.query.start, self.row_span(&columns, score))..end.query.end,
            _ => whole.rows,
        };
        Rectangle { rows, columns }
    }

    /// The best alignment within a rectangle, if it reaches `min_score`.
    pub fn align(&self, within: &Rectangle, min_score: i64) -> Option<Parts> {
        let [query, target] = self.letters(within);
        let paths =
            traceback::batch(self.pipeline, self.solver(within), (query, &[target]), min_score);
        let path = paths.ok()?.pop()??;
        let moved = |range: &Range<usize>, by| range.start + by..range.end + by;
        let (query, target) =
            (moved(&path.query, within.rows.start), moved(&path.target, within.columns.start));
        Some(Parts { query, target, ..path })
    }

    /// An alignment as it is reported: on the records as given, with a DNA query read forwards.
    pub fn to_given(self, mut path: Parts) -> Parts {
        (path.query, path.target) =
            (self.query.to_given(path.query), self.target.to_given(path.target));
        if self.query.frame == Frame::Minus {
            path.reverse_complement();
        }
        path
    }

    /// The rectangles that a reported alignment takes up in this pair's table.
    pub fn touching(&self, given: &Parts) -> impl Iterator<Item = Rectangle> + use<> {
        let rows = self.query.touching(given.query.clone()).pop().unwrap_or_default();
        let columns = self.target.touching(given.target.clone());
        columns.into_iter().map(move |columns| Rectangle { rows: rows.clone(), columns })
    }

    /// The stretches that a reported alignment runs through. A circle holds one whole in one turn.
    pub fn aligned(&self, given: &Parts) -> [Range<usize>; 2] {
        [(self.query, &given.query), (self.target, &given.target)].map(|(context, range)| {
            let turns = context.touching(range.clone()).into_iter();
            let stretches = turns.filter(|range| range.end <= context.codes.len());
            stretches.max_by_key(Range::len).unwrap_or_default()
        })
    }

    fn letters(&self, within: &Rectangle) -> [&[u8]; 2] {
        [&self.query.codes[within.rows.clone()], &self.target.codes[within.columns.clone()]]
    }

    /// The query may overhang for free only where the rectangle's edge is the target's.
    fn solver(&self, Rectangle { rows, columns }: &Rectangle) -> Solver<'_> {
        let mut solver = self.pipeline.solver(self.query.frame);
        solver.positions = self.query.profile.and_then(|own| Some(&own.positions()?[rows.clone()]));
        let free = solver.mode.free_ends();
        if solver.mode != Mode::Local && (free.query_start || free.query_end) {
            let query_start = free.query_start && columns.start == 0;
            let query_end = free.query_end && columns.end == self.target.codes.len();
            solver.mode = Mode::FreeEnds(FreeEnds { query_start, query_end, ..free });
        }
        solver
    }
}

/// Hits in these frames may overlap only if this differs: the strand of the target if it is
/// translated, and otherwise that of the query.
pub(super) fn strand([query, target]: [Frame; 2]) -> bool {
    if target == Frame::Plus { query.is_minus() } else { target.is_minus() }
}

/// The letters of a long sequence are not worth reading for this.
fn upper_bound(pipeline: &Pipeline, codes: &[u8]) -> i64 {
    match codes.len() {
        ..=LONG_SEQUENCE => pipeline.bounds.of(codes),
        length => pipeline.plan.scheme().max_score().max(0) * length as i64,
    }
}
