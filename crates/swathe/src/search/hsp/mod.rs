//! The HSP stage of a search: from a query's candidate windows to its hits.

mod pair;
mod queue;
mod sites;
mod table;

use std::cmp::Reverse;

use rayon::prelude::*;
use swathe_core::alignment::Parts;
use swathe_core::calibration::Rating;
use swathe_core::{Alignment, Trace};

use super::candidates::{Candidate, Candidates};
use super::database::Targets;
use super::hit::{Hit, Location};
use super::plan::Plan;
use super::pruning::Pruning;
use super::ranking::{Threshold, merit};
use super::select::{HitList, Limits};
use super::warnings::CopyFinder;
use crate::request::{Detail, MayOverlap, Settings};
use crate::stage::Run;
use crate::stage::context::{Context, Frame, Reading};
use crate::stage::cuts::{Cuts, keep_best, kth};
use crate::stage::tile::LONG_SEQUENCE;
pub(crate) use pair::Rectangle;
pub(super) use pair::{ContextPair, strand};
use queue::{HspQueue, Rules};
pub(super) use sites::prepare_sites;

struct Hsp {
    path: Parts,
    frames: [Frame; 2],
    rating: Option<Rating>,
}

impl Hsp {
    fn merit(&self) -> Reverse<i64> {
        Reverse(merit(self.path.score, self.rating))
    }
}

/// Finds the hits of one query.
pub(super) struct HspFinder<'a> {
    run: &'a Run<'a>,
    query: &'a [Context<'a>],
    threshold: Threshold<'a>,
    cuts: &'a Cuts,
    settings: &'a Settings,
    limits: Limits,
    pruning: Pruning,
    rules: Rules,
    copies: Option<CopyFinder<'a>>,
    /// Whether a hit says where its target has seeds, for BLAST's rules to look there.
    lists_regions: bool,
}

impl<'a> HspFinder<'a> {
    /// For the query with this number in its block.
    pub fn new(
        run: &'a Run,
        plan: &'a Plan,
        number: usize,
        query: &'a [Context],
        threshold: Threshold<'a>,
    ) -> Self {
        let &Plan { ref job, ref cuts, limits, pruning, method, copy_check, .. } = plan;
        let may_overlap = job.settings.may_overlap.unwrap_or_default();
        let rules = Rules { may_overlap, stays_within: method.has_seeds(), spells: true };
        let copies = copy_check.map(|check| check.of_query(number, threshold));
        let lists_regions =
            job.blast.is_some() && job.detail == Detail::Score && method.is_spaced_for(query);
        Self {
            run,
            query,
            threshold,
            cuts,
            settings: &job.settings,
            limits,
            pruning,
            rules,
            copies,
            lists_regions,
        }
    }

    /// Adds to the list the hits of every target that can still enter it. The most promising go first,
    /// and ever more at a time.
    pub fn add_hits(&self, targets: &Targets, candidates: &mut Candidates, list: &mut HitList) {
        candidates.prune();
        let best_merit = |best: &Candidate| {
            self.threshold.query.best_merit(best.score, targets.length(best.target))
        };
        let mut all = Vec::from_iter(candidates.by_target().map(|all| (best_merit(&all[0]), all)));
        all.sort_by_key(|&(merit, all)| self.limits.ties.key(Reverse(merit), all[0].target));
        let (mut done, mut size) = (0, rayon::current_num_threads());
        while self.run.check().is_ok() {
            let to_enter = |all: &[Candidate]| list.to_enter(targets.ordinal(all[0].target));
            let may_enter =
                |&&(merit, all): &&(i64, &[Candidate])| self.threshold.allows(merit, to_enter(all));
            let some = done..done + all[done..].iter().take(size).take_while(may_enter).count();
            if some.is_empty() {
                return;
            }
            (done, size) = (some.end, 2 * size);
            let hits = some.into_par_iter().flat_map_iter(|at| {
                let (all, copies) = (all[at].1, self.copies.filter(|_| at == 0));
                self.hits(targets, candidates, all.to_vec(), to_enter(all), copies)
            });
            list.extend(hits.collect());
        }
    }

    /// The hits in one target's candidates, given the merit that its best needs to enter the list.
    fn hits(
        &self,
        targets: &Targets,
        of_query: &Candidates,
        mut all: Vec<Candidate>,
        to_enter: Option<i64>,
        copies: Option<CopyFinder>,
    ) -> Vec<Hit> {
        let (run, target) = (self.run, all[0].target);
        let contexts = [self.query, targets.contexts(target)];
        // If the list counts targets, a target needs its weaker hits too.
        let needed = to_enter.filter(|_| !self.limits.counts_targets());
        let mut min_score = self.threshold.min_score(needed, targets.length(target));
        if !self.limits.counts_targets() {
            min_score = min_score.max(of_query.min_score);
        } else if of_query.is_pruned && !self.pruning.defers_paths {
            add_other_frames(run, contexts, &mut all, min_score);
        }
        if self.defers_path(contexts, &all) {
            let Candidate { frames, within, score, location, .. } = all.swap_remove(0);
            let location =
                location.filter(|_| within == ContextPair::new(run, contexts, frames).whole());
            let kept = targets.keep(target, copies.is_some() || run.detail > Detail::Score);
            return vec![Hit { location, ..Hit::new(kept, run.scheme.to_score(score), frames) }];
        }
        let is_short = targets.length(target) <= LONG_SEQUENCE;
        let outlines = self.pruning.defers_letters && is_short && copies.is_none();
        let spells = self.cuts.need_path || !(outlines || self.lists_regions);
        let rules = Rules { spells, ..self.rules };
        let hsps = self.hsps(contexts, &mut all, rules, min_score, needed).into_iter();
        let mut hits = Vec::from_iter(hsps.map(|Hsp { path, frames, rating }| {
            let mut hit =
                Hit { rating, ..Hit::new(targets.keep(target, outlines), path.score, frames) };
            if self.lists_regions {
                let regions = all.iter().map(|one| (one.frames, one.within.clone(), one.score));
                hit.location = Some(Location::Regions(regions.collect()).into());
            } else if outlines {
                let [query, target] = ContextPair::new(run, contexts, frames).aligned(&path);
                let score = run.scheme.units_reaching(path.score);
                let path = Trace { score, query, target, cigar: path.cigar.outline() };
                hit.location = Some(Location::Path { path, beside: score }.into());
            } else {
                hit.alignment = Some(Alignment::from_parts(path).into());
            }
            hit
        }));
        if let Some((copies, best)) = copies.zip(hits.first_mut()) {
            copies.look_at(run, contexts, &all, best);
        }
        hits
    }

    /// Whether the best candidate is the target's one hit, and is to be traced later.
    fn defers_path(&self, contexts: [&[Context]; 2], all: &[Candidate]) -> bool {
        let mut equals = all.iter().take_while(|one| one.score == all[0].score);
        self.pruning.defers_paths
            && contexts.iter().all(|own| own[0].given_length <= LONG_SEQUENCE)
            && equals.all(|one| one.frames == all[0].frames)
    }

    /// The HSPs in one target's candidates that pass the cuts, best first. Those that score less than
    /// `min_score`, or lack the merit that is `needed`, are left out.
    fn hsps(
        &self,
        contexts: [&[Context]; 2],
        candidates: &mut [Candidate],
        rules: Rules,
        min_score: i64,
        needed: Option<i64>,
    ) -> Vec<Hsp> {
        candidates.sort_by_key(|candidate| candidate.frames);
        let by_frames = candidates.chunk_by(|a, b| a.frames == b.frames);
        let pairs = by_frames.map(|all| (ContextPair::new(self.run, contexts, all[0].frames), all));
        let lengths = contexts.map(|all| all[0].given_length);
        let passes = |path: &Parts| {
            !self.cuts.need_path || self.cuts.identity_if_passing(path, lengths, None).is_some()
        };
        let mut found: Vec<Hsp> = if self.pruning.finds_sites {
            let (mut sites, enough) = (Vec::new(), self.pruning.enough_hsps);
            for min_score in sites::minimums(pairs.clone(), min_score, self.limits.on_one_target())
            {
                sites.clear();
                for (pair, all) in pairs.clone() {
                    let paths =
                        sites::find(pair, self.settings, all, min_score, enough).into_iter();
                    sites.extend(paths.filter(passes).map(|path| Hsp {
                        path,
                        frames: pair.frames(),
                        rating: None,
                    }));
                }
                if self.limits.on_one_target().is_reached(sites.len()) {
                    break;
                }
            }
            sites
        } else {
            let queues = pairs.map(|(pair, all)| HspQueue::new(pair, rules, all, min_score));
            self.in_turn(queues.collect(), passes, needed)
        };
        keep_best(&mut found, self.limits.per_target, |hsp @ Hsp { path, frames, .. }| {
            (hsp.merit(), path.target.start, *frames, path.target.end, path.query.start)
        });
        found
    }

    /// Takes the best HSP of all the queues, and then the best that is clear of it, and so on, until
    /// enough pass or no later one could rank. One that fails is not counted, but later ones must keep
    /// clear of it too.
    fn in_turn(
        &self,
        mut queues: Vec<HspQueue>,
        passes: impl Fn(&Parts) -> bool,
        needed: Option<i64>,
    ) -> Vec<Hsp> {
        let (mut found, mut passed, mut is_first) = (Vec::<Hsp>::new(), 0, true);
        let is_translated =
            queues.iter().any(|queue| queue.pair.frames().map(Frame::number) != [0; 2]);
        while !self.pruning.enough_hsps.is_reached(passed) && self.run.check().is_ok() {
            let bounds: Vec<_> = queues.iter().map(HspQueue::upper_bound).collect();
            let Some(&Some(score)) = bounds.iter().max() else { break };
            let tied = queues.iter_mut().enumerate();
            let tied = tied.filter_map(|(at, queue)| Some((at, queue.next_hsp(score)?)));
            // One that fails goes first, so that whether it was filtered cannot reorder the strands.
            let waits = |path: &Parts| !is_translated && passes(path);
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
                (false, _) if self.rules.may_overlap == MayOverlap::Both => {
                    queues[at].exclude_pairs()
                }
                (false, _) => {
                    let is_on_strand =
                        |queue: &&mut HspQueue| strand(queue.pair.frames()) == strand(frames);
                    queues.iter_mut().filter(is_on_strand).for_each(|queue| queue.exclude(&path));
                }
            }
            if !passes(&path) {
                continue;
            }
            passed += 1;
            let rating =
                self.threshold.query.rate(score, [pair.query, pair.target], || pair.aligned(&path));
            found.push(Hsp { path, frames, rating });
            found.pop_if(|hsp| !self.threshold.allows(hsp.merit().0, needed));
            let last = kth(found.iter().map(Hsp::merit), self.limits.on_one_target());
            let to_rank = last.map(|last| self.threshold.min_score(Some(last.0), length));
            // Most targets have one hit, and are spared the work of finding this bound.
            let is_due = passed == 2 && self.pruning.skips_failing_hsps;
            let to_pass = is_due.then(|| self.threshold.min_passing_score(length)).flatten();
            if let Some(min_score) = to_rank.max(to_pass) {
                queues.iter_mut().for_each(|queue| queue.raise(min_score));
            }
        }
        found
    }
}

/// Scores each pair of a target's contexts that has no candidate, and adds those that reach the minimum.
pub(super) fn add_other_frames(
    run: &Run,
    contexts: [&[Context]; 2],
    all: &mut Vec<Candidate>,
    min_score: i64,
) {
    for query in contexts[0] {
        for frames in contexts[1].iter().map(|target| [query.frame, target.frame]) {
            if all.iter().all(|one| one.frames != frames) {
                let (pair, target) = (ContextPair::new(run, contexts, frames), all[0].target);
                let end = pair.end(&pair.whole(), min_score);
                all.extend(end.map(|end| pair.as_candidate(target, end.score)));
            }
        }
    }
}

/// Gives a hit the alignment that was put off.
pub(super) fn complete(run: &Run, targets: &Reading, query: &[Context], hit: &mut Hit) {
    if hit.alignment.is_none() {
        let target = [targets.context(&hit.target.codes, hit.frames[1])];
        let pair = ContextPair::new(run, [query, &target], hit.frames);
        let score = run.scheme.units_reaching(hit.score);
        let align = |within| Some(pair.to_given(pair.align(&within, score)?));
        let path = match hit.location.take().map(|location| *location) {
            Some(Location::Path { path, .. }) => Some(pair.to_given(pair.spelled(path))),
            Some(Location::End(end)) => align(pair.before(&end, score)),
            _ => align(pair.whole()),
        };
        hit.alignment = path.map(|path| Box::new(Alignment::from_parts(path)));
    }
}
