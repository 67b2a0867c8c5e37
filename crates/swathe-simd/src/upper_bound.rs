//! The highest score that lengths alone allow.
//!
//! Over `a` rows and `b` columns, a path gains at most the highest score for each of `min(a, b)`
//! pairs, and must extend a gap over the other `|a - b|` letters unless they may overhang.

use swathe_core::{Costs, FreeEnds, Scheme};

use crate::Engine;

/// The most that a pair of letters gains, and the least that a letter in a gap costs.
#[derive(Clone, Copy)]
pub(crate) struct Gains {
    reward: i64,
    extend: i64,
}

impl Gains {
    #[inline]
    pub fn of(scheme: &Scheme) -> Self {
        Self { reward: scheme.max_score().max(0), extend: scheme.gaps().extend }
    }

    /// The most that a path gains over so many rows and columns, if `free` says which of the two
    /// sequences' ends may overhang.
    #[inline]
    pub fn most(self, rows: usize, columns: usize, free: FreeEnds) -> i64 {
        let overhangs = if rows > columns { free.query_end } else { free.target_end };
        let gap = if overhangs { 0 } else { rows.abs_diff(columns) };
        self.reward * rows.min(columns) as i64 - self.extend * gap as i64
    }
}

impl Engine<'_> {
    /// No alignment of sequences with these lengths scores more.
    #[inline]
    pub(crate) fn upper_bound(&self, m: usize, n: usize) -> i64 {
        let free = self.mode.free_ends();
        let (query_end, target_end) =
            (free.query_start || free.query_end, free.target_start || free.target_end);
        Gains::of(self.scheme).most(m, n, FreeEnds { query_end, target_end, ..free })
    }

    /// No `H` of an `m` x `n` table is above this.
    pub(crate) fn highest_cell(&self, m: usize, n: usize) -> i64 {
        Gains::of(self.scheme).most(m, n, FreeEnds::ALL)
    }
}
