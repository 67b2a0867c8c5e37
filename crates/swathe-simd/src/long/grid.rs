//! One long pair, laid out for tiling.

use std::cmp::Reverse;

use swathe_core::{End, Mode};

use super::block::Block;
use super::goal::Goal;
use super::tile::Tile;
use super::uniform::Uniform;
use crate::{Engine, Pool};

/// The sizes that trade time for memory. No result depends on them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    /// The rows and columns of a tile: a multiple of the most lanes that a vector has.
    pub side: usize,
    /// The memory for the checkpoints of one sweep.
    pub checkpoint_bytes: usize,
    /// The fewest columns that repay the search for a feasible score.
    pub chained_from: usize,
    /// The fewest columns that repay the anti-diagonal kernel's part-empty first and last steps.
    pub diagonal_from: usize,
}

impl Plan {
    /// Large tiles spend less on their edges, and small ones follow a narrow band more closely.
    pub fn new([query, target]: [&[u8]; 2]) -> Self {
        let side = if query.len().min(target.len()) < 1 << 18 { 1024 } else { 2048 };
        Self { side, checkpoint_bytes: 32 << 20, chained_from: 4 * side, diagonal_from: 96 }
    }
}

/// A table with no more columns than rows. Within it, an [`End`]'s `query` counts rows.
pub(super) struct Grid<'a> {
    /// The problem with `rows` as its query and `columns` as its target.
    pub engine: Engine<'a>,
    pub rows: &'a [u8],
    pub columns: &'a [u8],
    /// The problem as it was asked.
    pub caller: Engine<'a>,
    /// Whether the rows are the caller's target.
    pub is_transposed: bool,
    /// The scoring for the anti-diagonal kernel, if that can take it.
    pub uniform: Option<Uniform>,
    pub plan: Plan,
    pub pool: &'a dyn Pool,
}

impl Grid<'_> {
    pub fn is_local(&self) -> bool {
        self.engine.mode == Mode::Local
    }

    /// The rows of the tiles whose corner is in row `i`.
    pub fn height(&self, i: usize) -> usize {
        self.plan.side.min(self.rows.len() - i)
    }

    /// The columns of the tiles whose corner is in column `j`.
    pub fn width(&self, j: usize) -> usize {
        self.plan.side.min(self.columns.len() - j)
    }

    /// A row and a column as the caller's query and target, or the other way round.
    pub fn oriented<T>(&self, row: T, column: T) -> (T, T) {
        if self.is_transposed { (column, row) } else { (row, column) }
    }

    /// A cell as the caller sees it.
    pub fn for_caller(&self, end: End) -> End {
        let (query, target) = self.oriented(end.query, end.target);
        End { score: end.score, query, target }
    }

    /// The end that the tie rule prefers.
    pub fn better(&self, first: Option<End>, second: Option<End>) -> Option<End> {
        let rank = |end: End| (end.score, Reverse((end.target, end.query)));
        first.into_iter().chain(second).max_by_key(|&end| rank(self.for_caller(end)))
    }

    /// Replaces the tile's edges with the opposite ones, by the faster kernel that can. If the goal
    /// is to end the alignment, returns the tile's best end that meets it.
    pub fn compute(&self, tile: &mut Tile, goal: &Goal) -> Option<End> {
        let along = [tile.top.along, tile.left.along];
        let mut block = Block { grid: self, has_floor: false, wanted: i64::MAX };
        if self.is_local() {
            let (lowest, highest) = tile.edge_range();
            let (fall, rise) = tile.swing(&self.engine);
            block.has_floor = goal.may_start_in(tile.corner) && lowest < fall;
            if goal.is_end && (block.has_floor || highest + rise >= goal.score) {
                block.wanted = goal.score;
            }
        }
        // Differences know neither where zero is nor which cell is the highest.
        let is_relative = !block.has_floor && block.wanted == i64::MAX;
        let best = if is_relative && self.try_diagonal(tile) { None } else { block.compute(tile) };
        tile.join_corners(along);
        if goal.is_end && !self.is_local() { self.end_on_edge(tile, goal) } else { best }
    }

    /// The best end on the edges that a computed tile shares with the table.
    fn end_on_edge(&self, tile: &Tile, goal: &Goal) -> Option<End> {
        let ((i, j), free) = (tile.corner, self.engine.mode.free_ends());
        let (m, n, (height, width)) = (self.rows.len(), self.columns.len(), tile.size());
        let (mut in_row, mut in_column) = (None, None);
        if i + height == m && free.target_end {
            let best = tile.top.first_highest(goal.score);
            in_row = best.map(|(at, score)| End { score, query: m, target: j + at });
        }
        if j + width == n && free.query_end {
            let best = tile.left.first_highest(goal.score);
            in_column = best.map(|(at, score)| End { score, query: i + at, target: n });
        }
        let corner = End { score: tile.left.scores[height], query: i + height, target: j + width };
        let is_end = (corner.query, corner.target) == (m, n) && corner.score >= goal.score;
        self.better(self.better(in_row, in_column), is_end.then_some(corner))
    }
}
