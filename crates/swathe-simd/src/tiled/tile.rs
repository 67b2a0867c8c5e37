//! Tiles, and the edges that pass between them.

use swathe_core::{Costs, Gaps};

use crate::Engine;

/// The cells along one side of a tile, both corners included.
///
/// A gap score here is `max(I, H - open)` or `max(D, H - open)`: what a gap has in a cell if it is
/// to go on from there.
#[derive(Clone)]
pub(super) struct Edge {
    /// `H`.
    pub scores: Vec<i64>,
    /// The scores of the gaps that cross the edge.
    pub gaps: Vec<i64>,
    /// The score, in the last cell, of the gap that runs along the edge.
    pub along: i64,
}

impl Edge {
    /// An edge where paths start for free, and gaps from the score `opened`.
    pub fn free(length: usize, opened: i64) -> Self {
        Self { scores: vec![0; length + 1], gaps: vec![opened; length + 1], along: opened }
    }

    /// The edge that a gap makes as it leaves this edge's first cell at a right angle. It is exact
    /// on the table's border, and stands in for a skipped tile's edge elsewhere.
    pub fn branch(&self, length: usize, costs: Gaps) -> Self {
        let gap = |letters: usize| self.gaps[0] - costs.extend * letters as i64;
        let mut scores: Vec<i64> = (0..length + 1).map(gap).collect();
        scores[0] = self.scores[0];
        let gaps = scores.iter().map(|score| score - costs.open).collect();
        Self { scores, gaps, along: gap(length) }
    }

    /// The place and the score of the first highest cell, if it scores at least `min_score`.
    pub fn first_highest(&self, min_score: i64) -> Option<(usize, i64)> {
        let highest = self.scores.iter().copied().filter(|&score| score >= min_score).max()?;
        Some((self.scores.iter().position(|&score| score == highest)?, highest))
    }
}

/// A rectangle of the table. Once it is computed, `top` is its bottom edge and `left` its right.
#[derive(Clone)]
pub(super) struct Tile {
    /// The row and the column where the top and left edges meet.
    pub corner: (usize, usize),
    pub top: Edge,
    pub left: Edge,
}

impl Tile {
    /// The height and the width.
    pub fn size(&self) -> (usize, usize) {
        (self.left.scores.len() - 1, self.top.scores.len() - 1)
    }

    /// Drops the rows and the columns beyond a cell.
    pub fn cut_at(&mut self, (i, j): (usize, usize)) {
        for (edge, length) in
            [(&mut self.left, i - self.corner.0), (&mut self.top, j - self.corner.1)]
        {
            edge.scores.truncate(length + 1);
            edge.gaps.truncate(length + 1);
        }
    }

    /// The lowest and the highest `H` on the two edges.
    #[inline(always)]
    pub fn edge_range(&self) -> (i64, i64) {
        let (mut lowest, mut highest) = (i64::MAX, i64::MIN);
        for edge in [&self.top, &self.left] {
            for &score in &edge.scores {
                (lowest, highest) = (lowest.min(score), highest.max(score));
            }
        }
        (lowest, highest)
    }

    /// How far a score or a gap score within can fall below the edges, and rise above them. Every
    /// cell is reached from the nearer edge by one gap, and no path from an edge has more pairs.
    pub fn swing(&self, engine: &Engine) -> (i64, i64) {
        let ((height, width), gaps) = (self.size(), engine.scheme.gaps());
        (gaps.cost(height.min(width)) + gaps.open, engine.highest_cell(height, width))
    }

    /// Sets the gap scores that the new edges take from each other's ends, and from the gaps
    /// `along` the old top and left edges.
    pub fn join_corners(&mut self, along: [i64; 2]) {
        let (height, width) = self.size();
        [self.left.gaps[0], self.top.gaps[0]] = along;
        (self.top.along, self.left.along) = (self.left.gaps[height], self.top.gaps[width]);
    }
}
