//! Where a sequence shares many words with some DNA, within a narrow band of diagonals.

use std::ops::Range;

/// Narrower bins would cost more to read than they save.
const NARROWEST_BIN: usize = 64;

/// What a sequence shares with its partner in any alignment that is wanted.
#[derive(Clone, Copy)]
pub(super) struct Shared {
    /// At least so many pairs of equal words,
    pub words: usize,
    /// on at most so many adjacent diagonals.
    pub diagonals: usize,
}

impl Shared {
    /// The diagonals that are counted together. A band lies within two such bins.
    pub fn bin(self) -> usize {
        self.diagonals.max(NARROWEST_BIN).next_power_of_two()
    }

    /// Stretches of an index of so many letters, in order and apart, that hold every alignment which
    /// shares this much with a sequence of this length. `lists` has the places of its words.
    pub fn stretches(
        self,
        lists: &[(usize, &[u32])],
        length: usize,
        letters: usize,
    ) -> Vec<Range<usize>> {
        let shift = self.bin().ilog2();
        let mut counts = vec![0_u16; ((letters + length) >> shift) + 2];
        for &(at, places) in lists {
            for &place in places {
                let count = &mut counts[(place as usize + length - at) >> shift];
                *count = count.saturating_add(1);
            }
        }
        let needed = u16::try_from(self.words).unwrap_or(u16::MAX);
        let mut stretches: Vec<Range<usize>> = Vec::new();
        let runs = counts.chunks(64).enumerate();
        // One of two bins has half of their count, so most runs of bins are settled at a glance.
        let has_half = |run: &[u16]| run.iter().fold(0, |a, &b| b.max(a)) >= needed.div_ceil(2);
        for (run, _) in runs.filter(|(_, run)| has_half(run)) {
            let bins = (64 * run).saturating_sub(1)..(64 * run + 64).min(counts.len() - 1);
            for bin in bins.filter(|&bin| counts[bin].saturating_add(counts[bin + 1]) >= needed) {
                let start = (bin << shift).saturating_sub(length);
                let end = ((bin + 2) << shift).min(letters);
                match stretches.last_mut().filter(|last| last.end >= start) {
                    Some(last) => last.end = end,
                    None => stretches.push(start..end),
                }
            }
        }
        stretches
    }
}
