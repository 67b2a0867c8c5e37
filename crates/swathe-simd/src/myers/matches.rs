//! Which letters of a vector's worth of targets each query letter matches, as bits.

use swathe_core::Costs;

use super::profile::Letters;
use crate::Engine;
use crate::backend::{Lane, MAX_LANES, Vector};

/// What the kernels for many pairs work on.
#[derive(Clone, Copy)]
pub(crate) struct EditBatch<'a> {
    pub engine: &'a Engine<'a>,
    pub in_queries: &'a Letters,
    /// One for each lane, or fewer.
    pub targets: &'a [&'a [u8]],
    pub longest_target: usize,
}

/// A row of words for each query letter.
pub(super) struct Matches<'a, V> {
    /// For each query code, the number of its row.
    ranks: [u8; 256],
    words: usize,
    rows: &'a [V],
}

impl<'a, V: Vector> Matches<'a, V> {
    /// `position(length, word, bit)` says which letter of a target a bit stands for. A bit that
    /// stands for none matches as `outside` says, and is clear in `inside`, which has a vector for
    /// each word.
    #[inline(always)]
    pub fn new(
        cpu: V::Cpu,
        batch: EditBatch,
        rows: &'a mut [V],
        inside: &mut [V],
        outside: V,
        position: impl Fn(usize, usize, usize) -> usize,
    ) -> Self {
        let (scheme, words, zero) = (batch.engine.scheme, inside.len(), V::of(cpu, 0));
        let in_targets = Letters::of(batch.targets, scheme.letters());
        let (mut ranks, mut pairs) = ([0; 256], Vec::new());
        for (rank, &letter) in batch.in_queries.codes().iter().enumerate() {
            ranks[usize::from(letter)] = rank as u8;
            let matched = in_targets.codes().iter().filter(|&&b| scheme.score(letter, b) == 0);
            pairs.extend(matched.map(|&code| (rank * words, usize::from(code))));
        }
        let mut places = [[V::Lane::default(); MAX_LANES / 2]; 256];
        for (word, inside) in inside.iter_mut().enumerate() {
            // In this order, no store waits for the one before.
            for bit in 0..8 * size_of::<V::Lane>() {
                for (target, lane) in batch.targets.iter().zip(0..V::LANES) {
                    if let Some(&code) = target.get(position(target.len(), word, bit)) {
                        let place = &mut places[usize::from(code)][lane];
                        *place = Lane::wrap((*place).into() | 1 << bit);
                    }
                }
            }
            *inside = zero;
            for &code in in_targets.codes() {
                *inside = inside.or(V::load(cpu, &places[usize::from(code)]));
            }
            for rank in 0..batch.in_queries.codes().len() {
                rows[rank * words + word] = outside.and_not(*inside);
            }
            for &(start, code) in &pairs {
                rows[start + word] = rows[start + word].or(V::load(cpu, &places[code]));
            }
            for &code in in_targets.codes() {
                zero.store(&mut places[usize::from(code)]);
            }
        }
        Self { ranks, words, rows }
    }

    /// Some words of a query letter's row.
    #[inline(always)]
    pub fn of(&self, code: u8, first: usize, count: usize) -> &'a [V] {
        &self.rows[usize::from(self.ranks[usize::from(code)]) * self.words + first..][..count]
    }
}
