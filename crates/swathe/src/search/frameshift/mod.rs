//! The translated search in which an alignment may change frame. It takes the place of the score and HSP stages.
//!
//! | Stage | In | Decides |
//! |---|---|---|
//! | Stretches | `pair.rs` | Which parts of each strand meet a protein: all of it in windows, or what lies around seeds |
//! | Candidates | here | Which of those reach the minimum score, and which targets can still rank |
//! | HSPs | `hsps.rs` | The best alignment, then the best that is clear of it, and so on |
//!
//! `hint.rs` serves the search without `--frameshift`.

mod hint;
mod hsps;
mod pair;

use std::cmp::Reverse;
use std::sync::{Arc, Mutex};

use rayon::prelude::*;
use swathe_core::{Error, Mode, Result, Scheme, Score};
use swathe_simd::Frameshifts;

use super::database::{Database, Targets};
use super::driver::{Driver, Queries, Query};
use super::ranking::Threshold;
use super::select::HitList;
use super::source::{Batch, PairSource, Seed};
use super::{DatabaseSummary, MayOverlap, Plan, Translate};
use crate::request::{Job, Settings};
use crate::stage::progress::Advance;
use crate::stage::{Count, Run};
use crate::{Runtime, lock};
pub(super) use hint::ShiftCheck;
use pair::{Pair, Stretch};

/// A traceback that needs more computes its rows twice.
const TABLE_BYTES: usize = 4 << 20;
/// About what a seed takes while it is held.
const SEED_BYTES: usize = 256;

/// The costs of a search with frameshifts.
#[derive(Clone, Debug)]
pub(crate) struct Shifting {
    /// Its query is the protein.
    scheme: Scheme,
    cost: i64,
    /// 0 if the queries are the DNA, and 1 if the targets are.
    dna: usize,
}

impl Shifting {
    /// If the job asks for frameshifts, turns calibration on.
    pub(super) fn check(job: &mut Job) -> Result<()> {
        let Settings { frameshift, translate, circular, may_overlap, mask, .. } = job.settings;
        let (Some(cost), scheme) = (frameshift.map(Score::abs), job.scoring.scheme()) else {
            return Ok(());
        };
        let (cause, hint) = if translate.is_none_or(|side| side == Translate::Both) {
            (
                "needs DNA on one side and proteins on the other",
                "give --translate query or --translate target",
            )
        } else if job.mode != Mode::Local {
            ("works only in local mode", "use --mode local")
        } else if job.settings.profile == Some(true) || job.settings.iterations.is_some() {
            ("does not work with profiles", "search with one of the proteins")
        } else if circular == Some(true) {
            ("cannot follow a circle across its origin", "leave out --circular")
        } else if may_overlap == Some(MayOverlap::Both) {
            ("cannot find hits that overlap on both sequences", "use --may-overlap either")
        } else if mask.is_some_and(|mask| mask.seg) {
            ("cannot take --mask seg", "use --mask repeats")
        } else if scheme.to_score(scheme.units_reaching(cost)) != cost
            || !(1.into()..=1_000_000.into()).contains(&cost)
        {
            (
                "needs a cost from 1 to 1,000,000, in the steps that the other scores have",
                "give one such as 15",
            )
        } else {
            job.settings.calibrate = Some(true);
            return Ok(());
        };
        Err(Error::usage(format!("--frameshift {cause}")).with_hint(hint))
    }

    /// If the job asks for frameshifts.
    pub(super) fn of(job: &Job) -> Option<Self> {
        Some(Self::new(job, job.scoring.scheme().units_reaching(job.settings.frameshift?.abs())))
    }

    fn new(job: &Job, cost: i64) -> Self {
        let (scheme, dna) = (job.scoring.scheme(), usize::from(job.translated()[1]));
        Self { scheme: if dna == 0 { scheme.transposed() } else { scheme.clone() }, cost, dna }
    }

    fn kernel<'a>(&'a self, runtime: &'a Runtime) -> Frameshifts<'a> {
        let (isa, Self { scheme, cost, .. }) = (runtime.vector_isa(), self);
        Frameshifts { isa, scheme, cost: *cost, table_bytes: TABLE_BYTES, pool: runtime }
    }

    /// The score of each decoy query against each target, row by row. On the side of the DNA, three decoys of one
    /// length are the frames of a strand.
    pub(super) fn decoy_scores(
        &self,
        runtime: &Runtime,
        decoys: [&[&[u8]]; 2],
    ) -> Result<Vec<i64>> {
        let unmasked =
            Self { scheme: self.scheme.unmasked().unwrap_or(self.scheme.clone()), ..*self };
        let of_length = decoys[self.dna].chunk_by(|a, b| a.len() == b.len());
        let strands = Vec::from_iter(of_length.flat_map(|all| {
            let codon = move |first: usize, at: usize| all[(first + at % 3) % all.len()][at / 3];
            (0..all.len())
                .map(move |first| Vec::from_iter((0..3 * all[0].len()).map(|at| codon(first, at))))
        }));
        let score = |at: usize| {
            let (kernel, numbers) =
                (unmasked.kernel(runtime), [at / decoys[1].len(), at % decoys[1].len()]);
            let pair = [decoys[1 - self.dna][numbers[1 - self.dna]], &strands[numbers[self.dna]]];
            kernel.low_score(pair).or_else(|| Some(kernel.align(pair, 1)?.trace.score)).unwrap_or(0)
        };
        runtime.install(|| {
            Ok((0..decoys[0].len() * decoys[1].len()).into_par_iter().map(score).collect())
        })
    }

    /// Each query's list of hits.
    pub(super) fn find(
        &self,
        driver @ Driver { run, plan, .. }: Driver,
        database: &mut Database,
        queries @ Queries { all, span, .. }: Queries,
    ) -> Result<(Vec<HitList>, Arc<DatabaseSummary>)> {
        let (query_windows, lists) = driver.start(queries);
        let lists = Vec::from_iter(lists.into_iter().map(Mutex::new));
        let mut source = PairSource::new(plan.method, all.iter().flat_map(|query| &query.contexts));
        let summary = database.for_each_block(|block, seen| {
            let targets = Targets::new(plan, block, || None);
            let target_windows = targets.windows();
            let mut batches = vec![Batch::new(
                [&query_windows, &target_windows],
                plan.job.block_bytes / SEED_BYTES,
            )];
            while let Some(batch) = batches.pop() {
                let Some(mut seeds) = source.seeds(run, &batch) else {
                    run.check()?;
                    batches.extend(batch.halves().into_iter().rev());
                    continue;
                };
                let records =
                    |seed: &Seed| [0, 1].map(|side| batch.contexts[side][seed.pair[side]].record);
                seeds.par_sort_unstable_by_key(records);
                let search = |&at: &usize| {
                    let Query { contexts, ranking } = &all[at];
                    let pair = |target| Pair::new(self, run, [contexts, targets.contexts(target)]);
                    let stretches: Vec<_> = if plan.method.is_spaced_for(contexts) {
                        let own = &seeds[seeds.partition_point(|seed| records(seed)[0] < at)..];
                        let own = &own[..own.partition_point(|seed| records(seed)[0] == at)];
                        let by_target = own
                            .chunk_by(|a, b| records(a) == records(b))
                            .map(|some| (records(&some[0])[1], some));
                        by_target
                            .map(|(target, some)| {
                                (target, pair(target).around_seeds(batch.contexts, some))
                            })
                            .collect()
                    } else {
                        let each = batch.targets().step_by(plan.sides[1].frames.len());
                        each.map(|target| (target, pair(target).windows())).collect()
                    };
                    let threshold = ranking.threshold(plan.cuts.lowest_score(), seen);
                    add_hits(
                        Finder { run, plan, threshold, targets: &targets, pair: &pair },
                        stretches,
                        &mut lock(&lists[at]),
                    );
                    Ok(())
                };
                let (own, fraction) =
                    (Vec::from_iter(batch.queries()), span.part(block.span).at(batch.done_after()));
                let length = |&at: &usize| all[at].contexts[0].given_length as u64;
                let letters = batch.contexts[1].iter().map(|own| own.length as u64).sum::<u64>();
                let cells = own.iter().map(length).sum::<u64>().saturating_mul(letters);
                run.for_each(&own, length, Advance { cells, fraction }, search)?;
            }
            Ok(())
        })?;
        let taken = |list: Mutex<HitList>| {
            list.into_inner().unwrap_or_else(std::sync::PoisonError::into_inner)
        };
        Ok((lists.into_iter().map(taken).collect(), summary))
    }
}

/// One query against a block of targets.
#[derive(Clone, Copy)]
struct Finder<'a> {
    run: &'a Run<'a>,
    plan: &'a Plan,
    threshold: Threshold<'a>,
    targets: &'a Targets<'a>,
    pair: &'a (dyn Fn(usize) -> Pair<'a> + Sync),
}

/// Adds the hits in each target's stretches. The most promising targets go first, and ever more at a time.
fn add_hits(finder: Finder, stretches: Vec<(usize, Vec<Stretch>)>, list: &mut HitList) {
    let Finder { run, threshold, targets, pair, .. } = finder;
    let scored = |(target, all): (usize, Vec<Stretch>)| {
        let (pair, length) = (pair(target), targets.length(target));
        let min_score = threshold.min_score(None, length);
        run.count(Count::Scored, all.len());
        let bounded = all.into_par_iter().map(|stretch| (pair.upper_bound(&stretch), stretch));
        let all: Vec<_> = bounded.filter(|own| own.0 >= min_score).collect();
        Some((threshold.query.best_merit(all.iter().map(|own| own.0).max()?, length), target, all))
    };
    let mut candidates: Vec<_> = stretches.into_par_iter().filter_map(scored).collect();
    candidates.sort_unstable_by_key(|&(merit, target, _)| (Reverse(merit), target));
    let mut size = rayon::current_num_threads();
    while !candidates.is_empty() && run.check().is_ok() {
        let hits = candidates.par_drain(..size.min(candidates.len())).flat_map_iter(
            |(merit, target, all)| {
                let to_enter = list.to_enter(targets.ordinal(target));
                let all = if threshold.allows(merit, to_enter) { all } else { Vec::new() };
                hsps::find(finder, target, all, to_enter.filter(|_| !list.limits.counts_targets()))
            },
        );
        list.extend(hits.collect());
        size *= 2;
    }
}
