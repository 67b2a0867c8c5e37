//! The HSP stage of a search: from a target's candidate windows to its hits.

pub(crate) mod copies;
mod pair;
mod queue;
mod sites;

use std::cmp::Reverse;
use std::sync::Arc;

use swathe_core::Alignment;
use swathe_core::alignment::Parts;
use swathe_core::calibration::Rating;

use super::candidates::Candidate;
use super::context::{Context, LONG_SEQUENCE};
use super::hit::{Hit, Target};
use super::rescore::Rescorer;
use super::select;
use super::state::Pipeline;
use crate::request::{Frame, MayOverlap};
use pair::{ContextPair, strand};
use queue::HspQueue;

struct Hsp {
    path: Parts,
    frames: [Frame; 2],
    rating: Option<Rating>,
}

/// The hits on one target that score at least `min_score` and pass the cuts, best first. They come
/// from its candidates, which are best first too. `keep` gives what a hit holds of the target; one
/// whose traceback is put off passes `true`.
pub(crate) fn find(
    pipeline: &Pipeline,
    contexts @ [query, target]: [&[Context]; 2],
    (candidates, min_score): (&[Candidate], i64),
    rescorer: Option<Rescorer>,
    keep: impl Fn(bool) -> Arc<Target>,
) -> Vec<Hit> {
    let (plan, best) = (pipeline.plan, &candidates[0]);
    let lengths = [query[0].given_length, target[0].given_length];
    let mut equals = candidates.iter().take_while(|candidate| candidate.score == best.score);
    let is_tied = equals.any(|candidate| candidate.frames != best.frames);
    if plan.puts_paths_off() && !is_tied && lengths.iter().all(|&length| length <= LONG_SEQUENCE) {
        let columns = target
            .iter()
            .find(|context| context.frame == best.frames[1])
            .map(|context| context.codes.len());
        let end = best.end.clone().filter(|_| columns == Some(best.within.columns.len()));
        return vec![Hit {
            end,
            ..Hit::new(keep(true), plan.scheme().to_score(best.score), best.frames)
        }];
    }

    let mut candidates = candidates.to_vec();
    candidates.sort_by_key(|candidate| candidate.frames);
    let by_frames = candidates.chunk_by(|a, b| a.frames == b.frames);
    let pairs = by_frames.map(|all| (ContextPair::new(pipeline, contexts, all[0].frames), all));
    let passes = |path: &Parts| {
        !plan.cuts_by_path() || select::cut_by_path(plan, path, lengths, None).is_some()
    };
    let mut found: Vec<Hsp> = if plan.may_overlap == MayOverlap::Both {
        let most = if plan.cuts_by_path() || plan.keeps_ties {
            usize::MAX
        } else {
            plan.max_per_target.min(plan.listed_hits)
        };
        let sites = pairs.flat_map(|(pair, all)| {
            sites::find(pair, all, min_score, most).into_iter().map(move |path| Hsp {
                path,
                frames: pair.frames(),
                rating: None,
            })
        });
        sites.filter(|hsp| passes(&hsp.path)).collect()
    } else {
        in_turn(
            pipeline,
            pairs.map(|(pair, all)| HspQueue::new(pair, all, min_score)).collect(),
            passes,
            rescorer,
        )
    };
    select::keep_best(&mut found, plan.max_per_target, |Hsp { path, frames, rating }| {
        (
            Reverse(rating.map_or(path.score.thousandths(), |rating| rating.significance)),
            path.target.start,
            *frames,
            path.target.end,
            path.query.start,
        )
    });
    let hit = |Hsp { path, frames, rating }| {
        let hit = Hit::new(keep(false), path.score, frames);
        Hit { alignment: Some(Box::new(Alignment::from_parts(path))), rating, ..hit }
    };
    found.into_iter().map(hit).collect()
}

/// Takes the best HSP of all the queues, and then the best that is clear of it, and so on, until
/// enough pass. One that fails is not counted, but later ones must keep clear of it too.
///
/// With a rescorer a later HSP may outrank an earlier one, so it goes on until none could. A search
/// with profiles does not, so that a target's first hit always has the optimal score.
fn in_turn(
    pipeline: &Pipeline,
    mut queues: Vec<HspQueue>,
    passes: impl Fn(&Parts) -> bool,
    rescorer: Option<Rescorer>,
) -> Vec<Hsp> {
    let (plan, mut found, mut is_first) = (pipeline.plan, Vec::<Hsp>::new(), true);
    let goes_on = rescorer.is_some() && plan.rounds.is_none();
    let mut left = if goes_on { usize::MAX } else { plan.max_per_target };
    while left > 0 && pipeline.check().is_ok() {
        let bounds: Vec<_> = queues.iter().map(HspQueue::upper_bound).collect();
        let Some(&Some(score)) = bounds.iter().max() else { break };
        let last = found
            .get(plan.listed_hits - 1)
            .filter(|_| rescorer.is_none())
            .map(|hsp| hsp.path.score);
        if last.is_some_and(|last| !plan.keeps_ties || plan.scheme().to_score(score) < last) {
            break;
        }
        let tied = queues
            .iter_mut()
            .enumerate()
            .filter_map(|(at, queue)| Some((at, queue.next_hsp(score)?)));
        // One that fails goes first, so that whether it was filtered cannot reorder the strands.
        let waits = |path: &Parts| plan.job.settings.translate.is_none() && passes(path);
        let first = tied.min_by_key(|(at, path)| (waits(path), path.target.start, *at));
        let Some((at, path)) = first else {
            // The bound was too high, and has come down.
            if queues.iter().map(HspQueue::upper_bound).eq(bounds) {
                break;
            }
            continue;
        };
        let (path, pair) = (path.clone(), queues[at].pair);
        let (frames, length) = (pair.frames(), pair.target.given_length);
        // An alignment that covers no target letter overlaps nothing, and would come for ever.
        match (path.target.is_empty(), std::mem::take(&mut is_first)) {
            (true, true) => queues.clear(),
            (true, false) => {
                queues.remove(at);
                continue;
            }
            (false, _) => {
                let on_strand =
                    queues.iter_mut().filter(|queue| strand(queue.pair.frames()) == strand(frames));
                on_strand.for_each(|queue| queue.exclude(&path));
            }
        }
        if !passes(&path) {
            continue;
        }
        left -= 1;
        let rating =
            rescorer.map(|own| own.rate(score, [pair.query, pair.target], pair.aligned(&path)));
        found.push(Hsp { path, frames, rating });
        // Most targets have one hit, and are spared the work of finding this bound.
        if found.len() == 2
            && let Some(min_score) = plan.min_further_score([pair.query.given_length, length])
        {
            queues.iter_mut().for_each(|queue| queue.raise(min_score));
        }
        if let Some(rescorer) = rescorer {
            found.pop_if(|_| rating.is_some_and(|own| own.significance < rescorer.needed()));
            let ranks = found.iter().filter_map(|hsp| Some(Reverse(hsp.rating?.significance)));
            if let Some(Reverse(last)) =
                select::kth(ranks, plan.max_per_target.min(plan.listed_hits))
            {
                let min_score = rescorer.min_score(last, length);
                queues.iter_mut().for_each(|queue| queue.raise(min_score));
            }
        }
    }
    found
}

/// Gives a hit the alignment that was put off.
pub(crate) fn complete(pipeline: &Pipeline, query: &[Context], hit: &mut Hit) {
    if hit.alignment.is_none() {
        let target = [Context::new(pipeline.plan, &hit.target.codes, hit.frames[1])];
        let pair = ContextPair::new(pipeline, [query, &target], hit.frames);
        let score = pipeline.plan.scheme().units_reaching(hit.score);
        let within = hit.end.take().map_or_else(|| pair.whole(), |end| pair.before(&end, score));
        let path = pair.align(&within, score).map(|path| pair.to_given(path));
        hit.alignment = path.map(|path| Box::new(Alignment::from_parts(path)));
    }
}
