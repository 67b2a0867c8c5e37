//! Myers' recurrence, for a word of cells in each lane.
//!
//! A word runs along one sequence, and a step takes it one letter on in the other. With `along` the
//! difference from the previous cell of the word, and `across` that from the previous step:
//!
//! ```text
//! level  = match | along is -1 | previous bit's across is -1     H equals its diagonal neighbour
//! across = 1 - level - along
//! along' = 1 - level - previous bit's across
//! ```
//!
//! The chain from bit to bit is the carry of an addition. Nothing can overflow, as no score is kept.

use crate::backend::Vector;

/// The differences along a word: the bits where `H` rises by one, and those where it falls.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Deltas<W> {
    pub rises: W,
    pub falls: W,
}

/// The difference across a step, at the edge of a word. Each field is 0 or 1.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Carry<W> {
    /// 1 unless `H` rises. Kept this way up, the recurrence needs no negation.
    pub no_rise: W,
    pub fall: W,
}

/// Advances a word in each lane, replaces the carry into it by the carry out, and returns `level`.
#[inline(always)]
pub(super) fn step<V: Vector>(along: &mut Deltas<V>, carry: &mut Carry<V>, matches: V) -> V {
    let top_bit = 8 * size_of::<V::Lane>() as u32 - 1;
    let Deltas { rises, falls } = *along;
    let fell = matches.and(rises).add(rises).add(carry.fall).xor(rises.and_not(matches));
    let level = fell.or(matches).or(falls);
    let no_rise = level.or(rises).and_not(falls);
    let did_not_rise = no_rise.add(no_rise).or(carry.no_rise);
    *along =
        Deltas { rises: fell.or(did_not_rise.and_not(level)), falls: level.and_not(did_not_rise) };
    *carry = Carry {
        no_rise: no_rise.shift_right(top_bit),
        fall: level.and(rises).shift_right(top_bit),
    };
    level
}

/// [`step`] for one word in an ordinary register.
#[inline(always)]
pub(super) fn step_word(along: &mut Deltas<u64>, carry: &mut Carry<u64>, matches: u64) -> u64 {
    let Deltas { rises, falls } = *along;
    let sum = (matches & rises).wrapping_add(rises).wrapping_add(carry.fall);
    let fell = sum ^ (rises & !matches);
    let level = fell | (matches | falls);
    let no_rise = (sum | (matches | rises)) & !falls;
    let did_not_rise = (no_rise << 1) + carry.no_rise;
    *along = Deltas { rises: fell | did_not_rise & !level, falls: level & !did_not_rise };
    *carry = Carry { no_rise: no_rise >> 63, fall: (level & rises) >> 63 };
    level
}
