//! One pass of blastn: each target's words are looked up in an index of the queries.

use std::cmp::Reverse;
use std::sync::{Arc, Mutex};

use rayon::prelude::*;
use swathe_core::alignment::Parts;
use swathe_core::statistics::Statistics;
use swathe_core::{Alignment, Operation, Result, Score, Trace};

use super::Blast;
use super::gapped::{Aligner, Scores, THOUSANDTHS};
use super::preliminary::Seed;
use super::rules::Extension;
use super::seeds::Seeder;
use crate::lock;
use crate::request::Limit;
use crate::search::database::{Database, Targets};
use crate::search::driver::{Driver, Queries};
use crate::search::hit::{Hit, Ordinal};
use crate::search::results::DatabaseSummary;
use crate::search::select::HitList;
use crate::stage::context::{Context, to_given};
use crate::stage::cuts::keep_best;
use crate::stage::{Count, Run};

/// A target on a query's shortlist.
struct Entry {
    /// By the whole points of its best preliminary HSP. Of equals, the later target is the better.
    rank: Reverse<(i64, Ordinal)>,
    /// While its block is searched: its number there, and the preliminary HSPs of each strand.
    target: usize,
    preliminary: Vec<(usize, Vec<Seed>)>,
    /// From then on.
    hits: Vec<Hit>,
}

pub(super) fn find(
    blast: &Blast,
    extension: &Extension,
    statistics: Statistics,
    Driver { run, plan, .. }: Driver,
    database: &mut Database,
    queries: Queries,
) -> Result<(Vec<HitList>, Arc<DatabaseSummary>)> {
    let (scoring, size) = (&plan.job.scoring, database.size()?);
    let scores = &Scores::new(scoring, extension, statistics.parameters()[0], &blast.rules);
    let least = queries.all.par_iter().map(|query| {
        let codes = &query.contexts[0].codes;
        let own = statistics.for_letters(scoring, codes);
        let of_evalue =
            own.lowest_passing_score_in(blast.max_evalue, codes.len(), blast.searched(size));
        plan.job.settings.min_score.unwrap_or_default().max(of_evalue).thousandths() / THOUSANDTHS
    });
    let (least, strands): (Vec<i64>, _) = (least.collect(), plan.sides[0].frames.len());
    let contexts = Vec::from_iter(queries.all.iter().zip(&least).flat_map(|(query, &least)| {
        query.contexts.iter().map(move |context| (context, least.min(scores.trigger)))
    }));
    run.count(Count::Indexed, contexts.iter().map(|(context, _)| context.codes.len()).sum());
    let seeder =
        Seeder::new(&extension.word, &contexts, size.letters, &scores.table, scores.x_drops[0]);
    let (aligner, most) =
        (|| Aligner::new(scores, run.runtime.isa), plan.limits.targets.unwrap_or(Limit::All));
    let mut shortlists =
        Vec::from_iter(queries.all.iter().map(|_| Mutex::new(Vec::<Entry>::new())));

    let summary = database.for_each_block(|block, _| {
        let targets = &Targets::new(plan, block, || None);
        (0..targets.len()).into_par_iter().try_for_each(|target| {
            let (context, ordinal) = (&targets.contexts(target)[0], targets.ordinal(target));
            let words = seeder.words(context);
            let by_context = words.par_chunk_by(|a, b| a.context == b.context);
            let found = by_context.map_init(aligner, |aligner, words| {
                let (at, seeds) = (words[0].context as usize, seeder.seeds(words, &context.codes));
                (
                    at,
                    aligner.preliminary(
                        [&contexts[at].0.codes, &context.codes],
                        seeds,
                        least[at / strands],
                    ),
                )
            });
            let mut found: Vec<_> = found.filter(|(_, hsps)| !hsps.is_empty()).collect();
            for all in found.chunk_by_mut(|a, b| a.0 / strands == b.0 / strands) {
                let best = all.iter().map(|(_, hsps)| hsps[0].score / 2).fold(0, i64::max);
                let mut list = lock(&shortlists[all[0].0 / strands]);
                let preliminary = all.iter_mut().map(std::mem::take).collect();
                list.push(Entry {
                    rank: Reverse((best, ordinal)),
                    target,
                    preliminary,
                    hits: Vec::new(),
                });
                if most.is_reached(list.len() / 2) {
                    keep_best(&mut list, most, |entry| entry.rank);
                }
            }
            run.check()
        })?;

        let entries = shortlists.par_iter_mut().flat_map(|list| {
            let list = list.get_mut().unwrap_or_else(std::sync::PoisonError::into_inner);
            keep_best(list, most, |entry| entry.rank);
            list.par_iter_mut().filter(|entry| !entry.preliminary.is_empty())
        });
        entries.for_each_init(aligner, |aligner, entry| {
            let (target, kept) =
                (&targets.contexts(entry.target)[0], targets.keep(entry.target, false));
            for (at, preliminary) in std::mem::take(&mut entry.preliminary) {
                let pair = [contexts[at].0, target];
                let paths = aligner.finals(pair.map(|context| &*context.codes), &preliminary);
                run.count(Count::Traced, paths.len());
                entry.hits.extend(
                    paths.into_iter().filter(|path| path.score >= least[at / strands]).map(
                        |path| {
                            let path = describe(run, pair, path);
                            let hit = Hit::new(
                                kept.clone(),
                                path.score,
                                pair.map(|context| context.frame),
                            );
                            Hit { alignment: Some(Box::new(Alignment::from_parts(path))), ..hit }
                        },
                    ),
                );
            }
        });
        run.check()
    })?;

    let list = |entries: Mutex<Vec<Entry>>| {
        let mut list = HitList::new(plan.limits, Vec::new());
        list.hits.extend(lock(&entries).drain(..).flat_map(|entry| entry.hits));
        list
    };
    Ok((shortlists.into_iter().map(list).collect(), summary))
}

/// A path as it is reported. As in BLAST, an ambiguity code is identical to itself.
fn describe(run: &Run, contexts: [&Context; 2], mut path: Trace) -> Parts {
    let pair @ [query, target] = contexts.map(|context| &*context.codes);
    let score = Score::from_thousandths(path.score * THOUSANDTHS);
    if query[path.query.clone()].iter().max().is_some_and(|&code| code >= 4) {
        path = path.respelled(|a, b| a == b, pair);
    }
    let path = to_given(run.scheme, contexts, run.scheme.describe(path, query, target));
    Parts { score, positives: path.cigar.count(Operation::Match), ..path }
}
