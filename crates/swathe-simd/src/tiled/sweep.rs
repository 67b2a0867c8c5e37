//! Runs the tiles in waves. A wave is an unbroken anti-diagonal of tiles, which need only the wave
//! before and so can run at once.
//!
//! A strip of tiles begins at the first that the goal needs. It ends only when it is the wave's top
//! strip, so it has no holes, and a later sweep can start from it.

use std::collections::VecDeque;

use swathe_core::{Costs, End};

use super::checkpoints::Checkpoints;
use super::goal::Goal;
use super::grid::Grid;
use super::tile::{Edge, Tile};

/// Fewer cells than this take less time than waking a thread.
const SHARED_FROM: usize = if cfg!(test) { 1 } else { 1 << 18 };

impl Grid<'_> {
    /// The caller's best end, if it scores at least `min_score`.
    pub fn end(&self, min_score: i64) -> Option<End> {
        self.sweep_table(min_score, None).map(|end| self.for_caller(end))
    }

    /// The grid's best end, if it scores at least `min_score`.
    pub fn sweep_table(
        &self,
        min_score: i64,
        checkpoints: Option<&mut Checkpoints>,
    ) -> Option<End> {
        let score = min_score.max(self.feasible).max(if self.is_local() { 1 } else { i64::MIN });
        let (free, gaps) = (self.engine.mode.free_ends(), self.engine.scheme.gaps());
        let border = |is_free, length| {
            if is_free { self.free_edge(length) } else { self.free_edge(0).branch(length, gaps) }
        };
        let top = border(free.target_start, self.width(0));
        let first = Tile { corner: (0, 0), top, left: border(free.query_start, self.height(0)) };
        let best = self.sweep(first, VecDeque::new(), Goal::end(self, score), checkpoints);
        best.or((self.is_local() && min_score <= 0).then(End::default))
    }

    /// Computes the tiles that the goal needs, from `first` onwards. The tiles to its right take
    /// their top edges from `tops`, while those last.
    pub fn sweep(
        &self,
        first: Tile,
        mut tops: VecDeque<Edge>,
        mut goal: Goal,
        mut checkpoints: Option<&mut Checkpoints>,
    ) -> Option<End> {
        let (mut wave, mut best) = (vec![first], None);
        while let Some(&Tile { corner: (i, j), .. }) = wave.first() {
            self.pool.advance((i + j) as f64 / (self.rows.len() + self.columns.len()) as f64);
            if let Some(checkpoints) = &mut checkpoints {
                wave.iter().for_each(|tile| checkpoints.offer(tile));
            }
            best = self.better(best, self.compute_all(&mut wave, &goal));
            if self.pool.is_cancelled() {
                return None;
            }
            goal.score = best.map_or(goal.score, |end| end.score);

            let top = tops.pop_front();
            let may_end_strips = top.is_none();
            wave = self.next_wave(wave, top, &goal);
            if may_end_strips {
                wave.drain(..wave.iter().take_while(|tile| !goal.needs(tile)).count());
            }
        }
        best
    }

    fn compute_all(&self, tiles: &mut [Tile], goal: &Goal) -> Option<End> {
        if tiles.len() < 2 || tiles.len() * self.side * self.side < SHARED_FROM {
            let ends = tiles.iter_mut().map(|tile| self.compute(tile, goal));
            return ends.fold(None, |best, end| self.better(best, end));
        }
        if self.pool.is_cancelled() {
            return None;
        }
        let (upper, lower) = tiles.split_at_mut(tiles.len() / 2);
        let (mut first, mut second) = (None, None);
        self.pool.join(&mut || first = self.compute_all(upper, goal), &mut || {
            second = self.compute_all(lower, goal);
        });
        self.better(first, second)
    }

    /// The tiles to the right of and below a computed wave, from the top down.
    fn next_wave(&self, wave: Vec<Tile>, mut top: Option<Edge>, goal: &Goal) -> Vec<Tile> {
        let (side, gaps) = (self.side, self.engine.scheme.gaps());
        let (mut next, mut below) = (Vec::with_capacity(wave.len() + 1), (0, 0));
        for Tile { corner: (i, j), top: bottom, left } in wave {
            let corner = (i, j + side);
            if goal.covers(corner) {
                let width = self.width(corner.1);
                let top = match top {
                    Some(top) => top,
                    None if goal.may_start_on_top(corner) => self.free_edge(width),
                    None => left.branch(width, gaps),
                };
                next.push(Tile { corner, top, left });
            }
            (top, below) = (Some(bottom), (i + side, j));
        }
        if let Some(top) = top.filter(|_| goal.covers(below)) {
            let height = self.height(below.0);
            let is_free = goal.may_start_on_left(below);
            let left = if is_free { self.free_edge(height) } else { top.branch(height, gaps) };
            next.extend(Some(Tile { corner: below, top, left }).filter(|tile| goal.needs(tile)));
        }
        next
    }

    /// In local mode the zero floor holds up the gap scores too.
    fn free_edge(&self, length: usize) -> Edge {
        Edge::free(length, if self.is_local() { 0 } else { -self.engine.scheme.gaps().open })
    }
}
