//! The words that a search's cuts make a passing HSP share, by the q-gram lemma, where they are
//! shared, and what it costs to count them.
//! `docs/internals/filter.md` has the arithmetic.

use std::ops::Range;

use swathe_core::Mode;

use super::index::INDEXED;
use crate::request::{Identity, Job};
use crate::stage::cuts::Cuts;
use crate::stage::tile::LONG_SEQUENCE;

/// Costs, in cells of a local scan: to index a letter, to look a word up, to count a pair of equal
/// words, and to fill a cell of a region.
pub(super) const INDEX_COST: f64 = 400.0;
const LOOKUP_COST: f64 = 400.0;
pub(super) const HIT_COST: f64 = 40.0;
pub(super) const CELL_COST: f64 = 4.0;
/// The same for a cell of a scan for edit distance.
const EDIT_CELL_COST: f64 = 0.25;
/// A region costs about so many tables of the covered sequence against itself.
const REGION_TABLES: f64 = 20.0;
/// Narrower bins of diagonals would cost more to read than they save.
const NARROWEST_BIN: usize = 64;

/// What a passing HSP must have, of the sequences on one side.
#[derive(Clone, Copy, Debug)]
pub(super) enum Passing {
    /// These shares of matching columns, and of the sequence.
    Identity { identity: f64, cover: f64 },
    /// All of the sequence, with at most so many edits.
    Distance(usize),
}

impl Passing {
    /// Of the queries, or with `side` 1 of the targets.
    pub fn of(job: &Job, cuts: &Cuts, side: usize) -> Option<Self> {
        let (identity, cover) = (cuts.min_identity, cuts.min_cover[side]);
        if job.mode == Mode::Local {
            let is_by_columns = matches!(cuts.identity, Identity::Columns | Identity::Inner);
            return (is_by_columns && identity > 0.0 && cover > 0.0)
                .then_some(Self::Identity { identity, cover });
        }
        let is_whole = side == 0 && job.mode.free_ends() == Mode::Semiglobal.free_ends();
        let edits = u16::try_from(-cuts.min_score?).ok()?;
        (is_whole && job.scoring.scheme().is_unit_cost()).then_some(Self::Distance(edits.into()))
    }

    /// The most edits of a passing HSP, which has no more matches than the sequence has letters.
    pub fn edits(self, length: usize) -> usize {
        match self {
            Self::Identity { identity, .. } => {
                (length as f64 * (1.0 - identity) / identity + 1e-6) as usize
            }
            Self::Distance(edits) => edits,
        }
    }

    /// For a sequence of which so many words are not all bases.
    pub fn shared(self, length: usize, word: usize, unreadable: usize) -> Option<Shared> {
        let unbroken = match self {
            Self::Identity { identity, cover } => {
                let per_column = 1.0 - (1.0 - identity) * word as f64;
                (cover * length as f64 * per_column - 1e-6).ceil() as usize
            }
            Self::Distance(edits) => length.saturating_sub(edits * word),
        };
        let words = unbroken.saturating_sub(word - 1 + unreadable);
        (words > 0 && length <= LONG_SEQUENCE)
            .then(|| Shared { words, diagonals: self.edits(length) + 1 })
    }

    /// The cost of the plain scan of a sequence against each letter of the other side.
    pub fn scan_cost(self, length: usize) -> f64 {
        length as f64 * if matches!(self, Self::Distance(_)) { EDIT_CELL_COST } else { 1.0 }
    }

    /// The estimated cost of the filter for the same, if that is less.
    pub fn cost(self, length: usize, word: usize, letters: f64) -> Option<f64> {
        let (shared, scan, length) =
            (self.shared(length, word, 0)?, self.scan_cost(length), length as f64);
        let hits = length / 4_f64.powi(word as i32);
        // A chance match goes on for a further word once in three times or so, given biased DNA.
        let spare = shared.words as f64 - 1.0 - 6.0 * hits * shared.bin() as f64;
        let region = REGION_TABLES * length.max(shared.bin() as f64) * scan * CELL_COST;
        let lookups = length * LOOKUP_COST / letters.min(INDEXED as f64);
        let bins = 1.0 / shared.bin() as f64 * HIT_COST / 8.0;
        let cost = hits * (HIT_COST + 3_f64.powf(-spare) * region) + lookups + bins;
        (spare >= 0.0 && cost < scan).then_some(cost)
    }
}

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
