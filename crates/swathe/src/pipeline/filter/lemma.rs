//! The words that a search's cuts make a passing HSP share, by the q-gram lemma, and what it would
//! cost to count them. `docs/internals/filter.md` has the arithmetic.

use swathe_core::{Alphabet, Mode};

use super::diagonals::Shared;
use super::positions::INDEXED;
use crate::pipeline::context::LONG_SEQUENCE;
use crate::request::Plan;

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

/// What a passing HSP must have, of the sequences on one side.
#[derive(Clone, Copy)]
pub(super) enum Cuts {
    /// These shares of matching columns, and of the sequence.
    Identity { identity: f64, cover: f64 },
    /// All of the sequence, with at most so many edits.
    Distance(usize),
}

impl Cuts {
    /// Of the queries, or with `side` 1 of the targets. The scalar back end has none, and so checks
    /// the filter.
    pub fn of(plan: &Plan, side: usize) -> Option<Self> {
        let (job, identity, cover) = (&plan.job, plan.min_identity, plan.min_cover[side]);
        if job.scoring.alphabet() != Alphabet::Dna || job.runtime.isa.is_none() || plan.is_circular
        {
            None
        } else if job.mode == Mode::Local {
            (identity > 0.0 && cover > 0.0).then_some(Self::Identity { identity, cover })
        } else {
            let is_whole = side == 0 && job.mode.free_ends() == Mode::Semiglobal.free_ends();
            let edits = u16::try_from(plan.min_score.checked_neg()?).ok()?;
            (is_whole && plan.scheme().is_unit_cost()).then_some(Self::Distance(edits.into()))
        }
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
