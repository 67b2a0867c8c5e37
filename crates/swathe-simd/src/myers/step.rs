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

use crate::backend::{Lane, Vector};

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

/// A byte, repeated through every lane.
#[inline(always)]
fn repeated<V: Vector>(cpu: V::Cpu, byte: u8) -> V {
    V::splat(cpu, Lane::wrap(i64::from_ne_bytes([byte; 8])))
}

/// The number of ones in each pair of bits.
#[inline(always)]
fn count_pairs<V: Vector>(cpu: V::Cpu, bits: V) -> V {
    bits.sub(bits.shift_right(1).and(repeated(cpu, 0x55)))
}

#[inline(always)]
pub(super) fn count_ones<V: Vector>(cpu: V::Cpu, bits: V) -> V {
    let (pairs, mask) = (count_pairs(cpu, bits), repeated(cpu, 0x33));
    let nibbles = pairs.and(mask).add(pairs.shift_right(2).and(mask));
    let mut bytes = nibbles.add(nibbles.shift_right(4)).and(repeated(cpu, 0x0F));
    for halving in 0..size_of::<V::Lane>().ilog2() {
        bytes = bytes.add(bytes.shift_right(8 << halving));
    }
    bytes.and(V::of(cpu, 0x7F))
}

/// How much `H` changes over the word.
#[inline(always)]
pub(super) fn total<V: Vector>(cpu: V::Cpu, deltas: Deltas<V>) -> V {
    count_ones(cpu, deltas.rises).sub(count_ones(cpu, deltas.falls))
}

/// The lowest that `H` gets within the word, and where it ends, both relative to where it starts.
#[inline(always)]
pub(super) fn lowest_and_total<V: Vector>(cpu: V::Cpu, deltas: Deltas<V>) -> (V, V) {
    // Without the rises that fall at once, each pair of bits falls first and rises after.
    let peaks = deltas.rises.and(deltas.falls.shift_right(1)).and(repeated(cpu, 0x55));
    let mut rises = count_pairs(cpu, deltas.rises).sub(peaks);
    let mut falls = count_pairs(cpu, deltas.falls).sub(peaks);
    let (mut lowest, mut cell, pair) = (V::of(cpu, 0), V::of(cpu, 0), V::of(cpu, 3));
    for _ in 0..4 * size_of::<V::Lane>() {
        cell = cell.sub(falls.and(pair));
        lowest = lowest.min(cell);
        cell = cell.add(rises.and(pair));
        (rises, falls) = (rises.shift_right(2), falls.shift_right(2));
    }
    (lowest, cell)
}
