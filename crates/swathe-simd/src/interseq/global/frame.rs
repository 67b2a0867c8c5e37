//! How scores of any size fit in narrow lanes.
//!
//! The kernels work on `H'(i,j) = H(i,j) + extend * (i + j)`, in which a gap of any length costs
//! `open` and a pair scores `2 * extend` more than it did. They go through the table in small
//! *panes*, and a lane holds only the difference from the pane's top left corner, `C`.
//!
//! Let `gain` be the most that a pair scores in `H'`, and at least `2 * extend`, which covers
//! padding and free edges. In a pane of at most `side` rows and columns:
//!
//! - `H' >= C - 2 * open`, since two gaps lead from the corner to any cell. Opening a gap or adding
//!   a pair takes one step below that.
//! - `H' <= C + open + side * gain`. The best path to a cell leaves the rectangle above and left of
//!   the corner from its last row or column, or starts beyond it on a free edge. One gap leads from
//!   there to the corner, so the path has at most `C + open` so far, and at most `side` more rows
//!   or columns in which to gain.
//!
//! Lanes that hold this range never overflow, so nothing needs to saturate or to be checked.

use swathe_core::{Costs, FreeEnds, Gaps};

use crate::{Engine, Width};

/// The columns of a pane where 32 registers and the frame allow, and otherwise.
pub(super) const WIDE: usize = 12;
pub(super) const NARROW: usize = 6;

/// Taller panes would save next to nothing.
const MAX_HEIGHT: i64 = 32;

/// A lane width, and panes that it can hold.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub width: Width,
    /// What a lane holds for the corner of a pane.
    pub origin: i64,
    /// The rows of a pane, and the most columns that it may have.
    pub height: usize,
    pub gaps: Gaps,
    pub free: FreeEnds,
}

impl Frame {
    /// The narrowest frame for tables of up to `m` x `n`, if there is one.
    pub fn narrowest(engine: &Engine, m: usize, n: usize) -> Option<Self> {
        [Width::I8, Width::I16].into_iter().find_map(|width| Self::new(engine, width, m, n))
    }

    pub fn new(engine: &Engine, width: Width, m: usize, n: usize) -> Option<Self> {
        let (scheme, gaps) = (engine.scheme, engine.scheme.gaps());
        let highest = i64::MAX >> (64 - width as u32);
        let gain = scheme.max_score().max(0) + 2 * gaps.extend;
        let below = 2 * gaps.open + gaps.open.max(-scheme.min_score() - 2 * gaps.extend);
        let origin = below - highest - 1;
        let side = (highest - origin - gaps.open).div_euclid(gain.max(1));
        // Whole scores and positions are kept in 32 bits.
        let reach = (m + n + WIDE) as i128 * i128::from(gain.max(1));
        let fits = side >= NARROW as i64 && scheme.min_score() >= -highest && reach < 1 << 30;
        let (height, free) = (side.min(MAX_HEIGHT) as usize, engine.mode.free_ends());
        fits.then_some(Self { width, origin, height, gaps, free })
    }

    /// `H'(0, j)`.
    #[inline(always)]
    pub fn top_edge(&self, j: usize) -> i64 {
        self.edge(j) + if self.free.target_start { self.gaps.cost(j) } else { 0 }
    }

    /// `H'(i, 0)`.
    #[inline(always)]
    pub fn left_edge(&self, i: usize) -> i64 {
        self.edge(i) + if self.free.query_start { self.gaps.cost(i) } else { 0 }
    }

    /// `H'` after a gap of `length` letters from the start of the table.
    #[inline(always)]
    fn edge(&self, length: usize) -> i64 {
        if length == 0 { 0 } else { -self.gaps.open }
    }
}
