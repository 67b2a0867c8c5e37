//! Which kernel computes a tile, and where alignments end in it.

use swathe_core::End;

use super::goal::Goal;
use super::grid::Grid;
use super::striped_tile::StripedTile;
use super::tile::Tile;

impl Grid<'_> {
    /// Replaces the tile's edges with the opposite ones, by the faster kernel that can. If the goal
    /// is to end the alignment, returns the tile's best end that meets it.
    pub fn compute(&self, tile: &mut Tile, goal: &Goal) -> Option<End> {
        let along = [tile.top.along, tile.left.along];
        let mut striped = StripedTile { grid: self, has_zero_floor: false, wanted: i64::MAX };
        if self.is_local() {
            let (lowest, highest) = tile.edge_range();
            let (fall, rise) = tile.swing(&self.engine);
            striped.has_zero_floor = goal.may_start_in(tile.corner) && lowest < fall;
            if goal.is_end && (striped.has_zero_floor || highest + rise >= goal.score) {
                striped.wanted = goal.score;
            }
        }
        // Differences know neither where zero is nor which cell is the highest.
        let is_relative = !striped.has_zero_floor && striped.wanted == i64::MAX;
        let best =
            if is_relative && self.try_diagonal(tile) { None } else { striped.compute(tile) };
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
