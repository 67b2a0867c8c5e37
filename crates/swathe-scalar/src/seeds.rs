//! Where two proteins share a spaced seed.

use swathe_core::seeds::{BEFORE, BLANK, CLASS, SURROUNDINGS, Shape, WORDS};

/// The places in the tags of a query and of a target that have the same key, and surroundings with at
/// least this likeness. That counts one for each pair of the same class, and two for the same letter.
pub fn hits(shape: Shape, pair: [&[u8]; 2], likeness: u32) -> Vec<[usize; 2]> {
    let tag = |side: usize, at: usize| pair[side].get(at).copied().unwrap_or(BLANK[side]);
    let key = |side: usize, start: usize| {
        let words = shape.offsets().map(|at| WORDS[usize::from(tag(side, start + at) & CLASS)]);
        let bits = words.flat_map(|word| (0..word % 32).map(move |at| word << at >> 31));
        bits.take(shape.bits as usize).fold(0, |key, bit| 2 * key + bit)
    };
    let is_alike = |starts: &[usize; 2]| {
        let around = (0..SURROUNDINGS)
            .map(|at| [0, 1].map(|side| tag(side, (starts[side] + at).wrapping_sub(BEFORE))));
        let points = around.map(|[a, b]| u32::from(a == b) + u32::from(a & CLASS == b & CLASS));
        points.sum::<u32>() >= likeness
    };
    let keys = [0, 1].map(|side| Vec::from_iter((0..pair[side].len()).map(|at| key(side, at))));
    let cells = (0..pair[0].len()).flat_map(|i| (0..pair[1].len()).map(move |j| [i, j]));
    cells.filter(|&[i, j]| keys[0][i] == keys[1][j]).filter(is_alike).collect()
}
