//! Where the strips of a pair's table lie.

use super::profile::Letters;
use crate::{Engine, Pool, Width};

/// A pair, cut into strips. The first strip is the short one.
pub(super) struct StripTable<'a> {
    pub engine: &'a Engine<'a>,
    pub query: &'a [u8],
    pub target: &'a [u8],
    pub pool: &'a dyn Pool,
    pub in_target: Letters,
    /// The height of a strip, in words.
    pub words: usize,
    lanes: usize,
    padding: usize,
}

impl<'a> StripTable<'a> {
    pub fn new(engine: &'a Engine, query: &'a [u8], target: &'a [u8], pool: &'a dyn Pool) -> Self {
        let lanes = engine.isa.lanes(Width::I64);
        let words = if query.len() <= 64 * lanes { lanes } else { 2 * lanes };
        let padding = query.len().next_multiple_of(64 * words) - query.len();
        let in_target = Letters::of(&[target], engine.scheme.letters());
        Self { engine, query, target, pool, in_target, words, lanes, padding }
    }

    pub fn strips(&self) -> usize {
        self.query.len().div_ceil(64 * self.words)
    }

    /// Where a word of a strip is stored. With two vectors, neighbouring words share a lane.
    #[inline]
    pub fn slot(&self, word: usize) -> usize {
        if self.words > self.lanes { word % 2 * self.lanes + word / 2 } else { word }
    }

    /// The row above a strip.
    pub fn row(&self, strip: usize) -> usize {
        (strip * 64 * self.words).saturating_sub(self.padding)
    }

    /// The strip that holds row `i`, which is not row 0, and the row's bit in it.
    pub fn strip_of(&self, i: usize) -> (usize, usize) {
        let bit = self.padding + i - 1;
        (bit >> (64 * self.words).ilog2(), bit & (64 * self.words - 1))
    }
}
