//! From a word of differences in each lane back to distances.

use super::step::Deltas;
use crate::backend::{Lane, Vector};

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
fn count_ones<V: Vector>(cpu: V::Cpu, bits: V) -> V {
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
