//! Follows the tie rule back through the tiles, computing each one on the path again.
//!
//! Where the checkpoints are more than a strip apart, the rows between two of them are swept once
//! more for finer ones. That sweep's goal is the walk's cell and exact score, so it is narrow.

use std::collections::VecDeque;

use swathe_core::{Cigar, Costs, End, Operation, Trace};

use super::checkpoints::{Checkpoints, Saved};
use super::goal::Goal;
use super::grid::Grid;
use super::striped_tile::{StripedTile, TileScores};
use super::tile::Tile;

/// The way that a gap runs in the grid.
#[derive(Clone, Copy, PartialEq)]
enum Gap {
    Vertical,
    Horizontal,
}

/// A walk back, which can stop at a tile's edge even in the middle of a gap.
struct Walk {
    /// The cell, with its `H`, or with its gap score if the walk is in a gap.
    at: End,
    gap: Option<Gap>,
    /// The caller's operations so far, backwards.
    cigar: Cigar,
}

impl Grid<'_> {
    /// The tie rule's path for the caller, if it scores at least `min_score`.
    pub fn trace(&self, min_score: i64) -> Option<Trace> {
        let mut checkpoints = Checkpoints::new(self, 0);
        let end = self.sweep_table(min_score, Some(&mut checkpoints))?;
        let mut walk = Walk { at: end, gap: None, cigar: Cigar::default() };
        self.retrace(checkpoints, &mut walk);
        let start = self.oriented(walk.at.query, walk.at.target);
        Some(self.caller.close_walk(self.for_caller(end), start, walk.cigar))
    }

    /// Takes the walk up through the rows that the checkpoints span.
    fn retrace(&self, checkpoints: Checkpoints, walk: &mut Walk) {
        let is_ahead = |saved: &Saved, walk: &Walk| {
            Goal::cell(&self.engine, walk.at).covers(saved.corner)
                && !self.has_started(walk)
                && !self.pool.is_cancelled()
        };
        for strip in checkpoints.strips.into_iter().rev() {
            if checkpoints.spacing == self.side {
                for saved in strip.into_iter().rev() {
                    if is_ahead(&saved, walk) {
                        self.cross(saved.unpack(), walk);
                    }
                }
            } else if is_ahead(&strip[0], walk) {
                self.retrace(self.refine(strip, Goal::cell(&self.engine, walk.at)), walk);
            }
        }
    }

    fn has_started(&self, walk: &Walk) -> bool {
        self.is_local() && walk.at.score == 0
    }

    /// The checkpoints of a sweep from the strip to the goal.
    fn refine(&self, strip: Vec<Saved>, goal: Goal) -> Checkpoints {
        let mut checkpoints = Checkpoints::new(self, strip[0].corner.0);
        let covered = strip.into_iter().take_while(|saved| goal.covers(saved.corner));
        let mut tiles = covered.map(Saved::unpack);
        if let Some(first) = tiles.find(|tile| goal.needs(tile)) {
            let (mut tops, mut needed) = (VecDeque::new(), 0);
            for tile in tiles {
                if goal.needs(&tile) {
                    needed = tops.len() + 1;
                }
                tops.push_back(tile.top);
            }
            tops.truncate(needed);
            self.sweep(first, tops, goal, Some(&mut checkpoints));
        }
        checkpoints
    }

    /// Takes the walk to the tile's top or left edge, unless the path starts sooner.
    fn cross(&self, mut tile: Tile, walk: &mut Walk) {
        tile.cut_at((walk.at.query, walk.at.target));
        let striped = StripedTile { grid: self, has_zero_floor: self.is_local(), wanted: i64::MAX };
        striped.tabulate(&mut tile, &mut |tile, table| {
            let (top, left) = tile.corner;
            while walk.at.query > top && walk.at.target > left && !self.has_started(walk) {
                self.step(tile, table, walk);
            }
        });
    }

    /// Moves the walk back by one column of the alignment.
    fn step(&self, tile: &Tile, table: TileScores, Walk { at, gap, cigar }: &mut Walk) {
        let (scheme, gaps) = (self.caller.scheme, self.caller.scheme.gaps());
        let (i, j) = (at.query - tile.corner.0, at.target - tile.corner.1);
        if gap.is_some() && table(i, j) >= at.score + gaps.open {
            (*gap, at.score) = (None, at.score + gaps.open);
        }
        let (insertion, deletion) = self.oriented(Gap::Vertical, Gap::Horizontal);
        if gap.is_none() {
            let (a, b) = self.oriented(self.rows[at.query - 1], self.columns[at.target - 1]);
            let score =
                at.score - self.caller.pair_score(self.oriented(at.query, at.target).0 - 1, a, b);
            if table(i - 1, j - 1) >= score {
                *at = End { score, query: at.query - 1, target: at.target - 1 };
                return cigar.push(Operation::pair(scheme.same(a, b)), 1);
            }
            let is_insertion = match insertion {
                Gap::Vertical => self.ends_gap(at.score, i, tile.top.gaps[j], |k| table(i - k, j)),
                Gap::Horizontal => {
                    self.ends_gap(at.score, j, tile.left.gaps[i], |k| table(i, j - k))
                }
            };
            *gap = Some(if is_insertion { insertion } else { deletion });
        }
        cigar.push(
            if *gap == Some(insertion) { Operation::Insertion } else { Operation::Deletion },
            1,
        );
        at.score += gaps.extend;
        at.query -= usize::from(*gap == Some(Gap::Vertical));
        at.target -= usize::from(*gap == Some(Gap::Horizontal));
    }

    /// Whether a gap gives a cell its `score`. The edge is `distance` cells back and has the gap
    /// score `at_edge`, and `back(k)` is the `H` of the cell `k` back.
    fn ends_gap(
        &self,
        score: i64,
        distance: usize,
        at_edge: i64,
        back: impl Fn(usize) -> i64,
    ) -> bool {
        let gaps = self.caller.scheme.gaps();
        let extended = |k: usize| score + gaps.extend * k as i64;
        let mut passed = (1..distance).take_while(|&k| back(k) >= extended(k));
        at_edge >= extended(distance) || passed.any(|k| back(k) >= extended(k) + gaps.open)
    }
}
