//! One long pair, laid out for tiling.

use std::cmp::Reverse;

use swathe_core::{Costs, End, Mode};

use crate::uniform::Uniform;
use crate::{Engine, Pool};

/// The sizes that trade time for memory. No result depends on them.
#[derive(Clone, Copy, Debug)]
pub(super) struct TilePlan {
    /// The least and the greatest side of a tile: multiples of the most lanes that a vector has.
    pub sides: [usize; 2],
    /// The memory for the checkpoints of one sweep.
    pub checkpoint_bytes: usize,
    /// The fewest columns that repay the search for a feasible score.
    pub chained_from: usize,
    /// The fewest columns that repay the anti-diagonal kernel's part-empty first and last steps.
    pub diagonal_from: usize,
}

impl TilePlan {
    pub const USUAL: Self = Self {
        sides: [256, 2048],
        checkpoint_bytes: 32 << 20,
        chained_from: 4096,
        diagonal_from: 96,
    };

    /// The side for a sweep about `band` cells wide. Large tiles spend less on their edges, and
    /// small ones follow the band more closely and are quicker to trace.
    pub fn side_for(self, band: usize) -> usize {
        band.saturating_mul(100).isqrt().next_power_of_two().clamp(self.sides[0], self.sides[1])
    }
}

/// Of two ends, the tie rule prefers the one of higher rank.
pub(super) fn rank(end: &End) -> impl Ord + use<> {
    (end.score, Reverse((end.target, end.query)))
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
    /// A score that is at most the optimum.
    pub feasible: i64,
    /// The rows and the columns of a whole tile.
    pub side: usize,
    pub plan: TilePlan,
    pub pool: &'a dyn Pool,
}

impl Grid<'_> {
    pub fn is_local(&self) -> bool {
        self.engine.mode == Mode::Local
    }

    /// Roughly how many columns of each row the feasible score leaves to compute.
    pub fn band(&self) -> usize {
        let (scheme, n) = (self.engine.scheme, self.columns.len());
        let slack = self.engine.upper_bound(self.rows.len(), n).saturating_sub(self.feasible);
        let per_column = (scheme.max_score() + 2 * scheme.gaps().extend).max(1);
        (slack / per_column).min(n as i64) as usize
    }

    /// The rows of the tiles whose corner is in row `i`.
    pub fn height(&self, i: usize) -> usize {
        self.side.min(self.rows.len() - i)
    }

    /// The columns of the tiles whose corner is in column `j`.
    pub fn width(&self, j: usize) -> usize {
        self.side.min(self.columns.len() - j)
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
        first.into_iter().chain(second).max_by_key(|&end| rank(&self.for_caller(end)))
    }
}
