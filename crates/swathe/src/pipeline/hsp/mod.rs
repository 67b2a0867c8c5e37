//! The HSP stage of a search: from a target's candidate windows to its hits.

mod pair;
mod queue;

use std::sync::Arc;

use swathe_core::Alignment;

use super::candidates::Candidate;
use super::context::Context;
use super::hit::{Hit, Target};
use super::state::Pipeline;
use crate::request::{Detail, Frame};
use pair::ContextPair;
use queue::HspQueue;

/// A longer target is traced at once, rather than kept until the best hits are known.
const LONGEST_KEPT: usize = 1 << 16;

/// The hits on one target that score at least `min_score`, from its windows, best first. `keep`
/// gives what a hit holds of the target: with its codes, or without.
pub(crate) fn find(
    pipeline: &Pipeline,
    [query, target]: [&[Context]; 2],
    (mut windows, min_score): (Vec<Candidate>, i64),
    keep: impl Fn(bool) -> Arc<Target>,
) -> Vec<Hit> {
    let (plan, best) = (pipeline.plan, windows[0].clone());
    let limit = plan.max_per_target.min(plan.max_hits);
    let mut equals = windows.iter().take_while(|window| window.score == best.score);
    let is_tied = equals.any(|window| window.frames != best.frames);
    if limit == 1 && !is_tied && target[0].given_length <= LONGEST_KEPT {
        let is_whole = best.window.len() == in_frame(target, best.frames[1]).codes.len();
        let hit = Hit::new(
            keep(plan.job.detail > Detail::Score),
            plan.scheme().to_score(best.score),
            best.frames,
        );
        return vec![Hit { end: best.end.filter(|_| is_whole), ..hit }];
    }

    windows.sort_by_key(|window| window.frames);
    let queue = |windows: &[Candidate]| {
        let [in_query, in_target] = windows[0].frames;
        let pair =
            ContextPair::new(pipeline, in_frame(query, in_query), in_frame(target, in_target));
        HspQueue::new(pair, windows, min_score)
    };
    let mut queues: Vec<HspQueue> =
        windows.chunk_by(|a, b| a.frames == b.frames).map(queue).collect();
    let mut hits = Vec::new();
    while hits.len() < limit && pipeline.check().is_ok() {
        let Some(score) = queues.iter_mut().filter_map(HspQueue::next_score).max() else { break };
        let tied = queues
            .iter_mut()
            .enumerate()
            .filter_map(|(at, queue)| Some((at, queue.next_hsp(score)?)));
        let Some((at, hsp)) = tied.min_by_key(|(at, hsp)| (hsp.target.start, *at)) else { break };
        let (hsp, winner) = (hsp.clone(), queues[at].pair);
        let range = hsp.target.clone();
        // An alignment that covers no target letter overlaps nothing, and would come for ever.
        if range.is_empty() && !hits.is_empty() {
            queues.remove(at);
            continue;
        }
        let hit = Hit::new(keep(false), hsp.score, winner.frames());
        hits.push(Hit { alignment: Some(Box::new(Alignment::from_parts(hsp))), ..hit });
        if range.is_empty() {
            break;
        }
        let on_strand = queues.iter_mut().filter(|queue| queue.pair.strand() == winner.strand());
        on_strand.for_each(|queue| queue.exclude(range.clone()));
    }
    let start = |hit: &Hit| hit.alignment().map(|alignment| alignment.target_range().start);
    hits.sort_by_key(|hit| (hit.rank(), start(hit), hit.frames));
    hits
}

/// Gives a hit the alignment that was put off.
pub(crate) fn complete(pipeline: &Pipeline, query: &[Context], hit: &mut Hit) {
    if hit.alignment.is_none() {
        let target = &Context::new(pipeline.plan, &hit.target.codes, hit.frames[1]);
        let pair = ContextPair::new(pipeline, in_frame(query, hit.frames[0]), target);
        let score = pipeline.plan.scheme().units_reaching(hit.score);
        let parts = match hit.end.take() {
            Some(end) => pair.align_ending_in(&end, score),
            None => pair.align(0..target.codes.len(), score),
        };
        hit.alignment = parts.map(|parts| Box::new(Alignment::from_parts(parts)));
    }
}

fn in_frame<'a>(contexts: &'a [Context<'a>], frame: Frame) -> &'a Context<'a> {
    contexts
        .iter()
        .find(|context| context.frame == frame)
        .expect("a hit is in a frame that was searched")
}
