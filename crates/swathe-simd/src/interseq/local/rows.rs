//! The two ways in which a row of the query gets its scores against a strip of the targets.

use swathe_core::profile::Position;

use crate::backend::{MAX_LANES, Vector};

/// The scores of any row of a query against the columns of one strip.
pub(super) trait StripScores<V: Vector> {
    /// What the query has for each row.
    type Row;

    fn score(&self, cpu: V::Cpu, row: &Self::Row, column: usize) -> V;
}

/// A plain query has few kinds of row, so the scores of each code are worked out once for the strip.
impl<V: Vector, const W: usize> StripScores<V> for [[V; W]; 256] {
    type Row = u8;

    #[inline(always)]
    fn score(&self, _: V::Cpu, &code: &u8, column: usize) -> V {
        self[usize::from(code)][column]
    }
}

/// The rows of a profile all differ, so each looks the strip's codes up in its own scores.
impl<V: Vector, const W: usize> StripScores<V> for [[u8; MAX_LANES]; W] {
    type Row = Position;

    #[inline(always)]
    fn score(&self, cpu: V::Cpu, position: &Position, column: usize) -> V {
        V::lookup(cpu, position, &self[column])
    }
}
