//! A short sequence anywhere in a far longer one. Its waves hold too few tiles to share out, so the
//! longer sequence is cut into windows, one for each thread.
//!
//! Neighbours overlap by the most letters that an optimal path can span. Every path in a window is
//! a path of the whole table, and all the optimal paths to one end lie together in some window, so
//! the best of the windows' ends is the table's, and the tie rule walks the same way from it.

use std::ops::Range;

use swathe_core::mode::transposed;
use swathe_core::{Costs, End, Mode, Trace};

use super::grid::{TilePlan, rank};
use crate::{Engine, Pool};

/// A window is at least this many overlaps long.
const OVERLAPS: usize = 8;

pub(super) struct Windows<'a> {
    engine: Engine<'a>,
    pair: [&'a [u8]; 2],
    /// Which of the pair is the longer.
    long: usize,
    /// More letters of it than any optimal path covers.
    span: usize,
    plan: TilePlan,
    pool: &'a dyn Pool,
}

impl<'a> Windows<'a> {
    /// `None` unless the pair has room for two windows, and a mode that lets them be cut.
    pub fn new(
        engine: Engine<'a>,
        pair: [&'a [u8]; 2],
        plan: TilePlan,
        pool: &'a dyn Pool,
    ) -> Option<Self> {
        let long = usize::from(pair[0].len() < pair[1].len());
        let (short, gaps) = (pair[1 - long].len(), engine.scheme.gaps());
        let mode = if long == 1 { engine.mode } else { transposed(engine.mode) };
        let cuts_profile = long == 0 && engine.positions.is_some();
        if cuts_profile || mode != Mode::Local && mode.free_ends() != Mode::Semiglobal.free_ends() {
            return None;
        }
        // One gap for the whole short sequence is feasible, so no optimal path loses more than this.
        let loss = engine.highest_cell(short, short) + gaps.cost(short);
        let span = short + usize::try_from(loss.checked_div(gaps.extend)?).ok()? + 1;
        (pair[long].len() / (2 * OVERLAPS) >= span).then_some(Self {
            engine,
            pair,
            long,
            span,
            plan,
            pool,
        })
    }

    /// The best end, if it scores at least `min_score`.
    pub fn end(&self, min_score: i64) -> Option<End> {
        self.end_among(0..self.pair[self.long].len(), self.pool.threads(), min_score)
    }

    /// The tie rule's path, if it scores at least `min_score`.
    pub fn trace(&self, min_score: i64) -> Option<Trace> {
        let end = self.end(min_score)?;
        let last = [end.query, end.target][self.long].max(1);
        let (pair, [i, j]) = self.window(last..last);
        let trace =
            self.engine.on_grid(pair, self.plan, self.pool, |grid| grid.trace(end.score))?;
        let (query, target) =
            (i + trace.query.start..end.query, j + trace.target.start..end.target);
        Some(Trace { query, target, ..trace })
    }

    /// An end at least as good as any among these places of the longer sequence.
    fn end_among(&self, places: Range<usize>, threads: usize, min_score: i64) -> Option<End> {
        if threads < 2 || places.len() < 2 * OVERLAPS * self.span {
            let (pair, [i, j]) = self.window(places);
            let end =
                self.engine.on_grid(pair, self.plan, self.pool, |grid| grid.end(min_score))?;
            return Some(End { score: end.score, query: i + end.query, target: j + end.target });
        }
        let middle = places.start + places.len() / threads * (threads / 2);
        let (mut first, mut second) = (None, None);
        self.pool.join(
            &mut || first = self.end_among(places.start..middle, threads / 2, min_score),
            &mut || second = self.end_among(middle..places.end, threads.div_ceil(2), min_score),
        );
        first.into_iter().chain(second).max_by_key(rank)
    }

    /// The letters that the paths which end at these places can cover, and where they start.
    fn window(&self, places: Range<usize>) -> ([&'a [u8]; 2], [usize; 2]) {
        let (mut pair, mut offsets) = (self.pair, [0; 2]);
        offsets[self.long] = places.start.saturating_sub(self.span);
        pair[self.long] = &pair[self.long][offsets[self.long]..places.end];
        (pair, offsets)
    }
}
