//! What the sequences' lengths and letters rule out, before any table is filled.

use swathe_core::alphabet::{self, COMPLEMENT};
use swathe_core::{Alphabet, Costs, FreeEnds, Scheme};

use super::pair::share;
use super::{AllVsAll, Identity};

/// What is known of a sequence, or of any of several.
#[derive(Clone, Copy)]
pub(super) struct Outline {
    pub shortest: usize,
    pub longest: usize,
    /// The most that its letters could score, on either strand and as query or target.
    ceiling: i64,
}

impl Outline {
    pub fn union(self, other: Self) -> Self {
        Self {
            shortest: self.shortest.min(other.shortest),
            longest: self.longest.max(other.longest),
            ceiling: self.ceiling.max(other.ceiling),
        }
    }
}

/// Outlines each sequence.
pub(super) fn outlines<'a>(
    scheme: &Scheme,
    sequences: impl Iterator<Item = &'a [u8]>,
) -> Vec<Outline> {
    let alphabet = scheme.encoding().alphabet();
    let best = |code: u8| {
        let others = (0..scheme.letters()).map(|other| other as u8);
        others
            .map(|other| scheme.score(code, other).max(scheme.score(other, code)))
            .fold(0, i64::max)
    };
    let ceiling = |code: usize| match alphabet {
        Alphabet::Protein => best(code as u8),
        Alphabet::Dna => best(code as u8).max(best(COMPLEMENT[code])),
        _ => scheme.max_score().max(0),
    };
    let mut ceilings: Vec<i64> = (0..scheme.letters()).map(ceiling).collect();
    ceilings.resize(256, scheme.max_score().max(0));
    let outline = |codes: &[u8]| {
        let length = alphabet::length(alphabet, codes);
        let ceiling = codes.iter().map(|&code| ceilings[usize::from(code)]).sum();
        Outline { shortest: length, longest: length, ceiling }
    };
    sequences.map(outline).collect()
}

/// False only if no such pair can reach `floor` and the job's least identity.
pub(super) fn may_pass(job: &AllVsAll, floor: i64, query: Outline, target: Outline) -> bool {
    // Each letter is paired at most once. What one sequence has over the other faces gaps, which
    // cost least as a single run, unless it can overhang for free.
    let free = job.mode.free_ends();
    let excess = |of: Outline, over: Outline, is_free: bool| {
        if is_free { 0 } else { of.shortest.saturating_sub(over.longest) }
    };
    let unpaired = excess(query, target, free.query_start || free.query_end)
        + excess(target, query, free.target_start || free.target_end);
    let highest = query.ceiling.min(target.ceiling) - job.scoring.scheme().gaps().cost(unpaired);

    // There are no more matches than letters in the shorter sequence.
    let spans_longer = match job.identity {
        Identity::Columns => free == FreeEnds::NONE || job.counts_overhangs,
        identity => identity == Identity::Longer,
    };
    let identity = || share(query.longest.min(target.longest), query.shortest.max(target.shortest));
    highest >= floor && (!spans_longer || job.min_identity == 0.0 || identity() >= job.min_identity)
}
