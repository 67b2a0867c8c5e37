//! The edges that a sweep keeps, so that its tiles can be computed again.

use super::grid::Grid;
use super::tile::{Edge, Tile};

/// An edge in little memory.
enum Packed {
    /// Each cell's score less the one before it, and its gap score less its score.
    Narrow {
        start: i64,
        steps: Vec<[i8; 2]>,
        along: i64,
    },
    Wide(Edge),
}

impl Packed {
    fn new(edge: &Edge) -> Self {
        let (start, mut all_bits) = (edge.scores[0], 0);
        let mut previous = start;
        let step = |(&score, &gap): (&i64, &i64)| {
            let differences = [score - std::mem::replace(&mut previous, score), gap - score];
            all_bits |= (differences[0] + 128) | (differences[1] + 128);
            differences.map(|difference| difference as i8)
        };
        let steps = edge.scores.iter().zip(&edge.gaps).map(step).collect();
        match all_bits {
            0..256 => Self::Narrow { start, steps, along: edge.along },
            _ => Self::Wide(edge.clone()),
        }
    }

    fn bytes(&self) -> usize {
        match self {
            Self::Narrow { steps, .. } => size_of_val(&steps[..]),
            Self::Wide(edge) => 2 * size_of_val(&edge.scores[..]),
        }
    }

    fn unpack(self) -> Edge {
        match self {
            Self::Wide(edge) => edge,
            Self::Narrow { start: mut score, steps, along } => {
                let cell = |[step, gap]: [i8; 2]| {
                    score += i64::from(step);
                    (score, score + i64::from(gap))
                };
                let (scores, gaps) = steps.into_iter().map(cell).unzip();
                Edge { scores, gaps, along }
            }
        }
    }
}

/// A tile as it was before it was computed.
pub(super) struct Saved {
    pub corner: (usize, usize),
    edges: [Packed; 2],
}

impl Saved {
    pub fn unpack(self) -> Tile {
        let [top, left] = self.edges.map(Packed::unpack);
        Tile { corner: self.corner, top, left }
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() + self.edges.iter().map(Packed::bytes).sum::<usize>()
    }
}

/// Evenly spaced strips of tiles, each from left to right. Whenever they outgrow their memory,
/// every other one is dropped, but two always stay.
pub(super) struct Checkpoints {
    pub strips: Vec<Vec<Saved>>,
    /// The rows from one strip to the next.
    pub spacing: usize,
    side: usize,
    first_row: usize,
    bytes: usize,
    budget: usize,
}

impl Checkpoints {
    pub fn new(grid: &Grid, first_row: usize) -> Self {
        let (side, budget) = (grid.side, grid.plan.checkpoint_bytes);
        Self { strips: Vec::new(), spacing: side, side, first_row, bytes: 0, budget }
    }

    /// Keeps a copy of the tile, if it lies in one of the strips.
    pub fn offer(&mut self, tile: &Tile) {
        let rows = tile.corner.0 - self.first_row;
        if !rows.is_multiple_of(self.spacing) {
            return;
        }
        let saved = Saved { corner: tile.corner, edges: [&tile.top, &tile.left].map(Packed::new) };
        self.bytes += saved.bytes();
        match self.strips.get_mut(rows / self.spacing) {
            Some(strip) => {
                debug_assert_eq!(tile.corner.1, strip[0].corner.1 + strip.len() * self.side);
                strip.push(saved);
            }
            None => self.strips.push(vec![saved]),
        }
        if self.bytes > self.budget && self.strips.len() > 2 {
            self.strips = std::mem::take(&mut self.strips).into_iter().step_by(2).collect();
            self.spacing *= 2;
            self.bytes = self.strips.iter().flatten().map(Saved::bytes).sum();
        }
    }
}
