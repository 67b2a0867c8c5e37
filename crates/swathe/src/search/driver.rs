//! The driver of a search. Each block of queries takes one [pass](Driver::pass) over the database.
//!
//! Candidates are held for one [batch](Batch) of pairs at a time, whatever the settings. Between
//! batches only each query's list of hits is kept.

use std::sync::{Arc, Mutex};

use rayon::prelude::*;
use swathe_core::{Mode, Result};

use super::audit::{Audit, letters};
use super::blast::Blast;
use super::blocks::QueryBlocks;
use super::candidates::Candidates;
use super::database::{Database, Scope, Targets};
use super::frameshift::ShiftCheck;
use super::hsp::{self, HspFinder};
use super::plan::Plan;
use super::profile::{PROFILE_BLOCKS, Profiles};
use super::ranking::{QueryRanking, Seen};
use super::reciprocal::Reciprocal;
use super::results::{DatabaseSummary, QueryHits};
use super::select::{self, HitList};
use super::source::{Batch, Mirror, PairSource, Relatives, longest_hsp};
use super::warnings::slow::Forecast;
use super::warnings::{BiasCheck, CodeCheck, Warnings};
use crate::input::Records;
use crate::request::Detail;
use crate::stage::context::Context;
use crate::stage::progress::Span;
use crate::stage::tile::{Window, runs};
use crate::stage::{Count, Run};
use crate::{Input, lock};

/// About what a pair of windows takes on its way to the HSP stage.
const PAIR_BYTES: usize = 256;
/// The hits that are traced at one time, while as many are reported.
const HITS_AT_ONCE: usize = 1 << 13;

pub(crate) type Report<'a> = dyn FnMut(QueryHits) -> Result<()> + Send + 'a;

/// Hands each query's hits within the scope to `report`, in input order.
pub(crate) fn run(
    plan: &Plan,
    input: &Input,
    inputs: &[Input],
    scope: &dyn Scope,
    report: &mut Report,
) -> Result<()> {
    let runtime = &plan.job.runtime;
    plan.check_inputs(input, inputs)?;
    let inputs = &super::taxa::chosen(plan, inputs, scope)?;
    if let Some(selection) = &plan.models {
        return super::hmm::run(plan, selection, input, inputs, scope, report);
    } else if plan.job.mode == Mode::Local && plan.job.scoring.scheme().max_score() <= 0 {
        runtime.warn(
            "nothing scores above zero, so a local search finds nothing; try --mode semiglobal",
        );
    }
    let (mut audit, mut reciprocal) =
        (Audit::new(plan, plan.method.has_seeds(), inputs, scope)?, Reciprocal::new(plan, scope)?);
    plan.method.warning().filter(|_| audit.is_none()).inspect(|warning| runtime.warn(warning));
    let mut warnings = Warnings::default();
    passes(plan, input, inputs, scope, &mut |results| {
        let results = if plan.blast.is_some() { results } else { warnings.add(plan, results) };
        audit.iter_mut().for_each(|audit| audit.add(&results, || letters(plan, &results)));
        match &mut reciprocal {
            Some(reciprocal) => reciprocal.add(results),
            None => report(results)?,
        }
        Ok(())
    })?;
    reciprocal.map_or(Ok(()), |reciprocal| reciprocal.finish(report))?;
    warnings.give(plan);
    let exactly = |chosen: Vec<&String>, report: &mut Report| {
        let records = chosen.into_iter().enumerate().map(|(at, letters)| (at.to_string(), letters));
        passes(&plan.exact(), &Input::from_records("audit", records), inputs, scope, report)
    };
    audit.map_or(Ok(()), |audit| audit.finish("seeds", exactly))
}

/// Takes each block of queries over the database.
pub(super) fn passes(
    plan: &Plan,
    input: &Input,
    inputs: &[Input],
    scope: &dyn Scope,
    report: &mut Report,
) -> Result<()> {
    let mut profiles = Profiles::new(plan, input, inputs)?;
    let of_pass = &profiles.as_ref().map_or_else(|| plan.clone(), Profiles::plan_of_rounds);
    let (mirror, forecast) = (Mirror::new(plan, input, inputs, scope), &Forecast::new(plan));
    let (shifts, codes) = (ShiftCheck::new(plan), CodeCheck::new(plan));
    Run::start(&of_pass.job, |run| {
        let mut database = Database::open(of_pass, inputs, scope)?;
        let (mirror, shifts, codes) = (mirror.as_ref(), shifts.as_ref(), codes.as_ref());
        let driver = Driver { run, plan: of_pass, scope, mirror, forecast, shifts, codes };
        let size = profiles.as_ref().map_or(plan.method.block_size(), |_| PROFILE_BLOCKS);
        let size = plan.blast.as_ref().and_then(Blast::block_size).unwrap_or(size);
        // A database that can be read only once must meet all the queries at once.
        let mut blocks = QueryBlocks::new(plan, input, database.is_rereadable().then_some(size))?;
        while let Some((ref records, first, span)) = blocks.next()? {
            if let Some(profiles) = &mut profiles {
                profiles.search(driver, &mut database, records, span, report)?;
                continue;
            }
            let query = |at| {
                let contexts = plan.sides[0].contexts(records.codes(at));
                Query { ranking: plan.ranking.for_query(&contexts, None), contexts }
            };
            let all: &Vec<_> = &(0..records.len()).into_par_iter().map(query).collect();
            blocks.held(driver.pass(
                &mut database,
                Queries { records, all, first, span },
                report,
            )?);
        }
        Ok(())
    })
}

/// A query in all its frames.
pub(super) struct Query<'a> {
    pub contexts: Vec<Context<'a>>,
    pub ranking: QueryRanking<'a>,
}

/// The queries of one pass, and the share of the job that it is.
#[derive(Clone, Copy)]
pub(super) struct Queries<'a> {
    pub records: &'a Records,
    pub all: &'a [Query<'a>],
    /// The number of queries before them.
    pub first: usize,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) struct Driver<'a> {
    pub run: &'a Run<'a>,
    pub plan: &'a Plan,
    scope: &'a dyn Scope,
    mirror: Option<&'a Mirror>,
    forecast: &'a Forecast<'a>,
    shifts: Option<&'a ShiftCheck>,
    codes: Option<&'a CodeCheck>,
}

impl Driver<'_> {
    /// Takes a block of queries through every stage, from the database's letters to reported hits.
    /// It gives the number of hits that it held.
    pub fn pass(
        self,
        database: &mut Database,
        queries: Queries,
        out: &mut Report,
    ) -> Result<usize> {
        let (Self { run, plan, .. }, Queries { records, all, .. }) = (self, queries);
        let (lists, summary) = match (&plan.blast, &plan.shifting) {
            (Some(blast), _) => blast.find(self, database, queries)?,
            (_, Some(shifting)) => shifting.find(self, database, queries)?,
            _ => self.find(database, queries, &|targets, lists| {
                self.shifts.inspect(|check| check.look(run, queries, targets, lists));
                self.codes.inspect(|check| check.look(run, queries, targets, lists));
            })?,
        };

        // E-values, the last limits and the traceback, for so few queries that few paths are held.
        let sizes = Vec::from_iter(lists.iter().map(|list| list.hits.len()));
        let (mut lists, bias) = (lists.into_iter().enumerate(), BiasCheck::new(plan));
        let mut counts = runs(&sizes, sizes.len(), HITS_AT_ONCE, |&size| size).map(<[_]>::len);
        let finish = |(at, list): (usize, HitList)| {
            let mut results = QueryHits::new(records, at, &summary, list);
            self.finish(at, &all[at], &mut results);
            bias.iter().for_each(|bias| results.biased = bias.count(all[at].ranking, &results));
            results
        };
        let next = || {
            let some = counts.next().map(|count| Vec::from_iter(lists.by_ref().take(count)));
            let finished =
                some.map(|some| some.into_par_iter().with_max_len(1).map(finish).collect());
            run.check().map(|()| finished)
        };
        run.overlapped(next, |finished: Vec<_>| finished.into_iter().try_for_each(&mut *out))?;
        Ok(sizes.iter().sum())
    }

    /// The queries' contexts as windows, and their lists before any target.
    pub fn start<'q>(
        self,
        Queries { records, all, .. }: Queries<'q>,
    ) -> (Vec<Window<'q>>, Vec<HitList>) {
        let Self { run, plan, scope, .. } = self;
        let windows = all.iter().enumerate().flat_map(|(at, query)| {
            query.contexts.iter().map(move |context| run.bounds.window(at, context))
        });
        let new_list = |at| HitList::new(plan.limits, scope.prior_hits(records.codes(at).len()));
        (windows.collect(), (0..all.len()).map(new_list).collect())
    }

    /// Each query's list of hits. `after_block` sees the lists while a block's targets are at hand.
    pub fn find(
        self,
        database: &mut Database,
        queries @ Queries { all, first, span, .. }: Queries,
        after_block: &(dyn Fn(&Targets, &[HitList]) + Sync),
    ) -> Result<(Vec<HitList>, Arc<DatabaseSummary>)> {
        let Self { run, plan, mirror, forecast, .. } = self;
        let (query_windows, mut lists) = self.start(queries);
        let mut source = PairSource::new(plan.method, all.iter().flat_map(|query| &query.contexts));

        let summary = database.for_each_block(|block, seen| {
            // Ranking: what the cuts ask of each query's hits, given the letters seen so far.
            let lowest = plan.cuts.lowest_score();
            let thresholds: Vec<_> =
                all.par_iter().map(|query| query.ranking.threshold(lowest, seen)).collect();
            let (shortest, first_target) = (block.shortest_record(), block.records_before());
            let of_cuts = |query: &Window| thresholds[query.record].min_score(None, shortest);
            let targets = Targets::new(plan, block, || longest_hsp(run, &query_windows, &of_cuts));
            let target_windows = targets.windows();
            let most_pairs = plan.job.block_bytes / PAIR_BYTES;
            let mut batches = vec![Batch::new([&query_windows, &target_windows], most_pairs)];
            let mut relatives = None;
            // What it takes to pass the E-value cut on one of some targets, if nothing else counts.
            let to_pass = |query: &Window, some: &[Window]| {
                let lengths = some.iter().map(|target| targets.length(target.record));
                let shortest = plan.pruning.skips_failing_targets.then(|| lengths.min())??;
                thresholds[query.record].min_passing_score(shortest)
            };
            let counts =
                |[query, target]: [&Window; 2], score| Some(score) >= to_pass(query, &[*target]);

            while let Some(batch) = batches.pop() {
                // Pruning: a hit must also beat the last that its query already has.
                let (own, ends) = (batch.queries(), targets.ordinals(batch.targets()));
                let none_yet = own.clone().into_par_iter().map(|at| {
                    let to_enter = ends.iter().map(|&target| lists[at].to_enter(target)).min();
                    let min_score = |needed| thresholds[at].min_score(needed, shortest);
                    Candidates::new(plan, [None, to_enter.flatten()].map(min_score))
                });
                let none_yet: Vec<_> = none_yet.collect();

                // Source: the pairs of windows that could hold a hit.
                let of_hits = |query: &Window| none_yet[query.record - own.start].of_hits;
                let Some(mut pairs) = source.pairs(run, &batch, &of_hits) else {
                    run.check()?;
                    batches.extend(batch.halves().into_iter().rev());
                    continue;
                };

                // Score: those that reach the minimum, which may rise meanwhile, are candidates.
                let found = none_yet.into_iter().map(|one| one.of_pairs(pairs.are_whole()));
                let found = Vec::from_iter(found.map(Mutex::new));
                let of = |query: &Window| lock(&found[query.record - own.start]);
                let min_score = |query: &Window, some: &[Window]| {
                    to_pass(query, some).unwrap_or(i64::MIN).max(of(query).min_score)
                };
                let take = |pair: [&Window; 2], score, place| {
                    counts(pair, score).then(|| of(pair[0]).push(pair, score, place));
                };
                if let Some(relatives) = Relatives::of(run, plan, batch.contexts, &mut relatives) {
                    batch.contexts[0].par_chunk_by(|a, b| a.record == b.record).for_each(|own| {
                        of(&own[0]).raise(|wanted| relatives.reached(own, wanted, counts))
                    });
                    pairs.grid.narrow(|query| relatives.possible(query, min_score(query, &[])));
                }
                let numbers = |[query, target]: [&Window; 2]| {
                    [(first + query.record) as u64, first_target + target.record as u64]
                };
                let mirror = mirror.map(|mirror| (mirror, &numbers as _));
                let done = span.part(block.span).at(batch.done_after());
                pairs.score(run, &plan.cuts, done, &min_score, mirror, take)?;
                run.count_held(Count::Candidates, found.iter().map(|one| lock(one).len()).sum());

                // HSPs and selection: the best targets go first, and their hits rule others out.
                let by_query = lists[own.clone()].par_iter_mut().zip(found).zip(own);
                by_query.for_each(|((list, found), at)| {
                    let finder = HspFinder::new(run, plan, at, &all[at].contexts, thresholds[at]);
                    finder.add_hits(&targets, &mut lock(&found), list);
                });
                run.count_held(Count::Hits, lists.iter().map(|list| list.hits.len()).sum());
                done.inspect(|&done| forecast.advance(done));
                run.check()?;
            }
            after_block(&targets, &lists);
            run.check()
        })?;
        Ok((lists, summary))
    }

    /// Ends the selection of a query's hits, and traces what is left. A shard leaves the first to
    /// the merge, which needs the paths if it culls.
    fn finish(self, at: usize, query: &Query, results: &mut QueryHits) {
        let (Self { run, plan, scope, .. }, Query { contexts, ranking }) = (self, query);
        if let Some(blast) = &plan.blast {
            return blast.select(plan, contexts, results);
        }
        results.is_mostly_masked = plan.sides[0].has_masks() && {
            let masked = contexts.iter().map(|one| one.masked_letters(plan.job.scoring.alphabet()));
            2 * masked.sum::<usize>() > contexts.iter().map(|one| one.codes.len()).sum()
        };
        if scope.is_whole() {
            select::finish(plan.limits, &plan.ranking, results);
        }
        let seen = Seen::AtLeast(results.database.size);
        let threshold = ranking.threshold(plan.cuts.lowest_score(), seen);
        let merge_culls = !scope.is_whole() && plan.limits.culling.is_some();
        results.hits.par_iter_mut().enumerate().for_each(|(rank, hit)| {
            if let Some(check) = plan.copy_check.filter(|_| rank == 0) {
                check.of_query(at, threshold).look_at_deferred(run, &plan.sides[1], contexts, hit);
            }
            match plan.job.detail > Detail::Score || merge_culls {
                true => hsp::complete(run, &plan.sides[1], contexts, hit),
                false => hit.alignment = None,
            }
        });
        results.set_identities(&plan.cuts);
    }
}
