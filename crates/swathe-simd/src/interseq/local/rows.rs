//! The two ways in which a row of the query gets its scores against a strip of the targets.

use swathe_core::profile::Position;
use swathe_core::scheme::PADDING;

use crate::backend::{MAX_LANES, Vector};

/// For each code, its scores against a strip, in as many variants as the kernel has use for.
pub(super) type Profile<V, const W: usize, const VARIANTS: usize> = [[[V; W]; VARIANTS]; 256];

/// The scores of any row of a query against the columns of one strip.
pub(super) trait StripScores<V: Vector> {
    /// What the query has for each row.
    type Letter: Copy;
    /// Where the scores of one row are.
    type Row;

    /// A row beyond the query's end, which has this score against everything.
    fn padding(score: i8) -> Self::Letter;

    fn row<'a>(&'a self, letter: &'a Self::Letter) -> &'a Self::Row;

    fn score(&self, cpu: V::Cpu, row: &Self::Row, column: usize) -> V;

    /// A variant of the score, if those were worked out ahead.
    fn variant(row: &Self::Row, variant: usize, column: usize) -> Option<V>;
}

/// A plain query has few kinds of row, so the scores of each code are worked out once for the strip.
impl<V: Vector, const W: usize, const VARIANTS: usize> StripScores<V> for Profile<V, W, VARIANTS> {
    type Letter = u8;
    type Row = [[V; W]; VARIANTS];

    /// The kernel has put the score into the profile.
    #[inline(always)]
    fn padding(_: i8) -> u8 {
        PADDING
    }

    #[inline(always)]
    fn row(&self, &code: &u8) -> &Self::Row {
        &self[usize::from(code)]
    }

    #[inline(always)]
    fn score(&self, _: V::Cpu, row: &Self::Row, column: usize) -> V {
        row[0][column]
    }

    #[inline(always)]
    fn variant(row: &Self::Row, variant: usize, column: usize) -> Option<V> {
        Some(row[variant][column])
    }
}

/// The rows of a profile all differ, so each looks the strip's codes up in its own scores.
impl<V: Vector, const W: usize> StripScores<V> for [[u8; MAX_LANES]; W] {
    type Letter = Position;
    type Row = Position;

    #[inline(always)]
    fn padding(score: i8) -> Position {
        [score; 32]
    }

    #[inline(always)]
    fn row<'a>(&self, position: &'a Position) -> &'a Position {
        position
    }

    #[inline(always)]
    fn score(&self, cpu: V::Cpu, position: &Position, column: usize) -> V {
        V::lookup(cpu, position, &self[column])
    }

    #[inline(always)]
    fn variant(_: &Position, _: usize, _: usize) -> Option<V> {
        None
    }
}
