//! Alignment within a rectangle of the table of two contexts.

use std::ops::Range;

use swathe_core::alignment::Parts;
use swathe_core::{Costs, End, FreeEnds, Mode, Trace, profile};
use swathe_simd::Area;

use crate::search::candidates::Candidate;
use crate::stage::context::{Context, Frame, to_given};
use crate::stage::solver::Solver;
use crate::stage::tile::{LONG_SEQUENCE, longest_span};
use crate::stage::{Run, traceback};

/// A part of a table: some letters of a query's context, against some of a target's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rectangle {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

impl Rectangle {
    pub fn cells(&self) -> u64 {
        self.rows.len() as u64 * self.columns.len() as u64
    }

    pub fn meets(&self, other: &Self) -> bool {
        let overlap = |a: &Range<usize>, b: &Range<usize>| a.start < b.end && b.start < a.end;
        overlap(&self.rows, &other.rows) && overlap(&self.columns, &other.columns)
    }

    pub fn holds(&self, other: &Self) -> bool {
        let holds = |a: &Range<usize>, b: &Range<usize>| a.start <= b.start && b.end <= a.end;
        holds(&self.rows, &other.rows) && holds(&self.columns, &other.columns)
    }

    /// What it shares with another, if that holds its last cell.
    pub fn end_within(&self, other: &Self) -> Option<Self> {
        let shared = |own: &Range<usize>, other: &Range<usize>| {
            (other.start < own.end && own.end <= other.end)
                .then(|| own.start.max(other.start)..own.end)
        };
        let rows = shared(&self.rows, &other.rows)?;
        Some(Self { rows, columns: shared(&self.columns, &other.columns)? })
    }

    /// Its parts to the left and to the right of another's columns.
    pub fn beside(&self, other: &Self) -> impl Iterator<Item = Self> {
        outside(&self.columns, &other.columns)
            .map(|columns| Self { columns, rows: self.rows.clone() })
    }

    /// Its parts above and below another's rows.
    pub fn above_and_below(&self, other: &Self) -> impl Iterator<Item = Self> {
        outside(&self.rows, &other.rows).map(|rows| Self { rows, columns: self.columns.clone() })
    }
}

fn outside(range: &Range<usize>, of: &Range<usize>) -> impl Iterator<Item = Range<usize>> + use<> {
    let parts = [range.start..range.end.min(of.start), range.start.max(of.end)..range.end];
    parts.into_iter().filter(|part| !part.is_empty())
}

/// One context of a query against one context of a target. Positions are those of the contexts.
#[derive(Clone, Copy)]
pub(in crate::search) struct ContextPair<'a> {
    pub run: &'a Run<'a>,
    pub query: &'a Context<'a>,
    pub target: &'a Context<'a>,
}

impl<'a> ContextPair<'a> {
    /// The pair in these frames, from all the contexts of a query and of a target.
    pub fn new(run: &'a Run<'a>, contexts: [&'a [Context]; 2], frames: [Frame; 2]) -> Self {
        let [query, target] = [0, 1].map(|side| {
            let mut all = contexts[side].iter();
            all.find(|context| context.frame == frames[side]).expect("the frame was searched")
        });
        Self { run, query, target }
    }

    pub fn frames(&self) -> [Frame; 2] {
        [self.query.frame, self.target.frame]
    }

    pub fn whole(&self) -> Rectangle {
        Rectangle { rows: 0..self.query.codes.len(), columns: 0..self.target.codes.len() }
    }

    /// The whole table as a candidate, for the target with this number.
    pub fn as_candidate(&self, target: usize, score: i64) -> Candidate {
        Candidate { target, frames: self.frames(), within: self.whole(), score, location: None }
    }

    /// The most target letters that an HSP of at least `score` can cover, if there is a limit.
    pub fn column_span(&self, score: i64) -> Option<usize> {
        let (run, Context { codes, positions, .. }) = (self.run, self.query);
        let upper_bound = positions.map_or_else(|| upper_bound(run, codes), profile::upper_bound);
        longest_span(run.scheme, run.mode, codes.len(), upper_bound, score)
    }

    /// The same for the query, given the columns. Only a local HSP can leave out rows at will.
    /// Against a profile, the target's letters do not say what they can score.
    pub fn row_span(&self, columns: &Range<usize>, score: i64) -> Option<usize> {
        let (run, codes) = (self.run, &self.target.codes[columns.clone()]);
        let span =
            || longest_span(run.scheme, run.mode, codes.len(), upper_bound(run, codes), score);
        (run.mode == Mode::Local && self.query.positions.is_none()).then(span)?
    }

    /// Whether an alignment can lie within a part of the target.
    pub fn has_windows(&self) -> bool {
        let free = self.run.mode.free_ends();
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
        let rows = match self.run.mode {
            Mode::Local => start(end.query.start, self.row_span(&columns, score))..end.query.end,
            _ => whole.rows,
        };
        Rectangle { rows, columns }
    }

    /// The best alignment within a rectangle, if it reaches `min_score`.
    pub fn align(&self, within: &Rectangle, min_score: i64) -> Option<Parts> {
        let [query, target] = self.letters(within);
        let paths = traceback::batch(self.run, self.solver(within), query, &[target], min_score);
        let path = paths.ok()?.pop()??;
        let moved = |range: &Range<usize>, by| range.start + by..range.end + by;
        let (query, target) =
            (moved(&path.query, within.rows.start), moved(&path.target, within.columns.start));
        Some(Parts { query, target, ..path })
    }

    /// The outline of a path through the table of two proteins, with its letters and its mismatches.
    pub fn spelled(&self, path: Trace) -> Parts {
        let (scheme, [query, target]) = (self.run.scheme, [&*self.query.codes, &self.target.codes]);
        scheme.describe(path.respelled(|a, b| scheme.same(a, b), [query, target]), query, target)
    }

    /// An alignment as it is reported.
    pub fn to_given(self, path: Parts) -> Parts {
        to_given(self.run.scheme, [self.query, self.target], path)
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
        let mut solver = self.run.solver(self.query.frame);
        solver.positions = self.query.positions.map(|all| &all[rows.clone()]);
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
pub(in crate::search) fn strand([query, target]: [Frame; 2]) -> bool {
    if target == Frame::Plus { query.is_minus() } else { target.is_minus() }
}

/// The letters of a long sequence are not worth reading for this.
fn upper_bound(run: &Run, codes: &[u8]) -> i64 {
    match codes.len() {
        ..=LONG_SEQUENCE => run.bounds.of(codes),
        length => run.scheme.max_score().max(0) * length as i64,
    }
}
