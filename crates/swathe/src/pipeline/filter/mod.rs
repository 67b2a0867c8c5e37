//! The filter stage: what the sequences' lengths and letters rule out, before any table is filled.
//!
//! Every tile loses the [`targets`] that lengths rule out. Where the cuts limit the edits between
//! whole sequences, a [`NearFilter`] leaves only the pairs within that limit. A DNA search with cuts
//! on identity and cover or on distance, or with a word size, aligns only where it is led [`by_words`].

mod cost;
mod diagonals;
mod lemma;
mod limit;
mod near;
mod positions;
mod regions;
mod seeds;
mod ungapped;
mod unmasked;
mod words;
mod x_drop;

use swathe_core::{Costs, FreeEnds, Mode, Scheme};

use super::context::{Tile, Window};
use super::select::share;
use super::state::{Pipeline, Stage};
use crate::request::{Command, Identity, Plan};
pub(crate) use near::{NearFilter, NearPair, WordSurvivors};

/// Whether a search may index words, which is then to be done for many queries at once.
pub(crate) fn indexes_words(plan: &Plan) -> bool {
    plan.seeding.is_some() || (0..2).any(|side| lemma::Cuts::of(plan, side).is_some())
}

/// Takes out of a search's whole contexts, of the queries and of the targets, those that need not be
/// scanned. Gives what is to be scored in their place, as groups of queries and their own targets.
pub(crate) fn by_words<'a>(
    pipeline: &Pipeline,
    contexts: [&mut Vec<Window<'a>>; 2],
    min_score: impl Fn(&Window) -> i64 + Sync,
) -> Vec<[Vec<Window<'a>>; 2]> {
    match pipeline.plan.seeding {
        Some(seeding) => seeds::seeded(pipeline, seeding, contexts, min_score),
        None => regions::regions(pipeline, contexts, min_score),
    }
}

/// The tile's targets that could pass the cuts with one of its queries.
pub(crate) fn targets<'a>(
    pipeline: &Pipeline,
    tile: &Tile<'a>,
    min_scores: &[i64],
) -> Vec<Window<'a>> {
    let job = &pipeline.plan.job;
    let (free, gaps) = (job.mode.free_ends(), job.scoring.scheme().gaps());
    let lengths = tile.queries.iter().map(|query| query.length);
    let (shortest, longest) = (lengths.clone().min().unwrap_or(0), lengths.max().unwrap_or(0));
    let upper_bound = tile.queries.iter().map(|query| query.upper_bound).max().unwrap_or(0);
    let min_score = min_scores.iter().copied().min().unwrap_or(0);
    let min_identity = match job.settings.identity.unwrap_or_default() {
        Identity::Columns
            if free == FreeEnds::NONE || job.counts_end_gaps && job.command != Command::Search =>
        {
            pipeline.plan.min_identity
        }
        Identity::Longer => pipeline.plan.min_identity,
        _ => 0.0,
    };
    let may_pass = |target: &&Window| {
        // Each letter is paired at most once. What one sequence has over the other faces gaps, which
        // cost least as a single run, unless it can overhang for free.
        let excess = |of: usize, over, is_free| if is_free { 0 } else { of.saturating_sub(over) };
        let unpaired = excess(shortest, target.length, free.query_start || free.query_end)
            + excess(target.length, longest, free.target_start || free.target_end);
        // There are no more matches than letters in the shorter sequence.
        let identity = || share(longest.min(target.length), shortest.max(target.length));
        upper_bound.min(target.upper_bound) - gaps.cost(unpaired) >= min_score
            && (min_identity == 0.0 || identity() >= min_identity)
    };
    let targets: Vec<Window> = tile.targets.iter().filter(may_pass).copied().collect();
    pipeline.count(Stage::Filtered, tile.queries.len() * (tile.targets.len() - targets.len()));
    targets
}

/// The most letters of its partner that a sequence with this length and upper bound can cover in an
/// HSP of at least `score`, if there is a limit.
///
/// Beyond one for each of its own letters, they face gaps, and each costs `extend` of the most
/// that the pairs can give. Where the target's ends are free, the best alignment in any stretch
/// of it scores at least what inserting the whole query would.
pub(crate) fn longest_span(
    scheme: &Scheme,
    mode: Mode,
    length: usize,
    upper_bound: i64,
    score: i64,
) -> Option<usize> {
    let (gaps, free) = (scheme.gaps(), mode.free_ends());
    if gaps.extend == 0 || !(free.target_start && free.target_end) {
        return None;
    }
    let spare = upper_bound - score.max(-gaps.cost(length)) - gaps.open;
    Some(length + (spare.max(0) / gaps.extend) as usize)
}
