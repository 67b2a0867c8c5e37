//! A block of queries against a chunk of the database, on its way through the stages.

use std::sync::{Arc, Mutex};

use rayon::prelude::*;
use swathe_core::{Mode, Result};

use super::database::{Chunk, Scope};
use super::results::{DatabaseSummary, QueryHits};
use super::targets::Targets;
use super::tiles;
use crate::lock;
use crate::pipeline::candidates::{Candidate, Candidates};
use crate::pipeline::context::{Context, Tile, Window};
use crate::pipeline::hit::Hit;
use crate::pipeline::score::Scored;
use crate::pipeline::select::{self, HitList};
use crate::pipeline::{self, Advance, Block, Pipeline, Stage, filter, hsp};
use crate::records::Records;
use crate::request::{Detail, Frame};

/// The targets of each query whose HSPs are found first. Each further round takes twice as many.
const FIRST_ROUND: usize = 16;
/// The hits that are traced, and so held with their paths, at one time.
const HITS_AT_ONCE: usize = 1 << 14;

pub(super) type Report<'a> = dyn FnMut(QueryHits) -> Result<()> + Send + 'a;

/// Some queries during their pass over the database.
pub(super) struct Queries<'a> {
    pipeline: &'a Pipeline<'a>,
    records: &'a Records,
    contexts: Vec<Vec<Context<'a>>>,
    lists: Mutex<Vec<HitList>>,
    is_whole_database: bool,
    report: Mutex<&'a mut Report<'a>>,
}

impl<'a> Queries<'a> {
    pub fn new(
        pipeline: &'a Pipeline,
        records: &'a Records,
        scope: &dyn Scope,
        report: &'a mut Report<'a>,
    ) -> Self {
        let (plan, all) = (pipeline.plan, 0..records.len());
        let contexts = |at| {
            plan.frames[0]
                .iter()
                .map(|&frame| Context::new(plan, records.codes(at), frame))
                .collect()
        };
        let lists =
            all.clone().map(|at| HitList::new(plan, scope.prior_hits(records.codes(at).len())));
        let (lists, report) = (Mutex::new(lists.collect()), Mutex::new(report));
        let contexts = all.into_par_iter().map(contexts).collect();
        Self { pipeline, records, contexts, lists, is_whole_database: scope.is_whole(), report }
    }

    /// Adds a chunk's hits to the lists, and after the last chunk reports them.
    pub fn search(&self, chunk: &Chunk, fraction: Option<f64>) -> Result<()> {
        let (pipeline, plan, lists) = (self.pipeline, self.pipeline.plan, &mut *lock(&self.lists));
        let min_score = |(at, list): (usize, &HitList)| {
            let to_rank = list.last.map_or(i64::MIN, |last| {
                // A tie goes to the earlier target, and only a prior hit's can lie ahead.
                let loses_ties = chunk.runs.first().is_none_or(|&(first, _)| last.order < first);
                plan.scheme().units_reaching(last.score.0) + i64::from(loses_ties)
            });
            plan.min_score_for(self.records.codes(at).len(), chunk.letters_seen).max(to_rank)
        };
        let min_scores: Vec<i64> = lists.par_iter().enumerate().map(min_score).collect();

        let contexts = self.contexts.iter().enumerate();
        let all = contexts
            .flat_map(|(at, all)| all.iter().map(move |one| pipeline.bounds.window(at, one)));
        // A query that could not reach its minimum against a perfect partner needs no tiles.
        let (mut queries, hopeless): (Vec<_>, Vec<_>) =
            all.partition(|query| query.upper_bound >= min_scores[query.record]);
        queries.sort_by_key(|query| query.frame == Frame::Minus);

        // A free query end may overhang only the target's own end, so a window would score too much.
        let free = plan.job.mode.free_ends();
        let may_cut = plan.job.mode == Mode::Local || !(free.query_start || free.query_end);
        let span = |query: &Window| {
            filter::longest_span(plan, query.length, query.upper_bound, min_scores[query.record])
        };
        let overlap = queries.iter().try_fold(0, |longest, query| Some(span(query)?.max(longest)));
        let targets = &Targets::new(plan, chunk);
        let windows = [queries, targets.windows(plan, overlap.filter(|_| may_cut))];
        pipeline.count(Stage::Filtered, hopeless.len() * windows[1].len());

        let candidates = min_scores
            .iter()
            .map(|&score| Mutex::new(Candidates::new(score, plan.max_hits)))
            .collect();
        let (summary, rounds) = (chunk.summary.as_ref(), Vec::new());
        let mut block = ChunkBlock {
            queries: self,
            lists,
            targets,
            windows,
            candidates,
            rounds,
            summary,
            fraction,
        };
        pipeline::run(pipeline, &mut block)
    }

    /// Applies the E-value cut to a query's hits, and traces what is left.
    fn finish(&self, at: usize, list: HitList, database: &Arc<DatabaseSummary>) -> QueryHits {
        let (plan, length, mut hits) =
            (self.pipeline.plan, self.records.codes(at).len(), list.hits);
        let may_have_more =
            self.is_whole_database && select::cut_by_evalue(plan, length, &mut hits, database.size);
        hits.par_iter_mut().for_each(|hit| match plan.job.detail {
            Detail::Score => hit.alignment = None,
            _ => hsp::complete(self.pipeline, &self.contexts[at], hit),
        });
        let (queries, record) = (self.records.chunk.clone(), self.records.range.start + at);
        QueryHits {
            queries,
            record,
            database: database.clone(),
            hits,
            may_have_more,
            last_rank: list.last,
        }
    }
}

struct ChunkBlock<'a, 'q> {
    queries: &'a Queries<'q>,
    lists: &'a mut Vec<HitList>,
    targets: &'a Targets<'a>,
    /// Of the queries and of the targets.
    windows: [Vec<Window<'a>>; 2],
    /// These two are for each query.
    candidates: Vec<Mutex<Candidates>>,
    rounds: Vec<Round>,
    summary: Option<&'a Arc<DatabaseSummary>>,
    fraction: Option<f64>,
}

/// One query in the HSP stage.
struct Round {
    /// The windows of each target that is left, with the best last.
    targets: Vec<Vec<Candidate>>,
    size: usize,
    min_score: i64,
    found: Vec<Hit>,
}

impl Block for ChunkBlock<'_, '_> {
    fn tiles(&self) -> (Vec<Tile<'_>>, Advance) {
        let tiles = tiles::divide(&self.windows[0], &self.windows[1]);
        let cells = tiles.iter().map(|tile| tile.cells).sum();
        (tiles, Advance { cells, fraction: self.fraction })
    }

    fn min_score(&self, query: &Window) -> i64 {
        lock(&self.candidates[query.record]).min_score
    }

    fn collect(&self, pairs: &mut Vec<Scored>) {
        pairs.drain(..).for_each(|pair| lock(&self.candidates[pair.query.record]).push(pair));
    }

    fn find_hsps(&mut self) -> bool {
        self.rounds.par_extend(self.candidates.par_drain(..).map(|all| {
            let mut all = lock(&all);
            let targets = all.by_target();
            Round { targets, size: FIRST_ROUND, min_score: all.min_score, found: Vec::new() }
        }));
        let (Queries { pipeline, contexts, .. }, targets) = (self.queries, self.targets);
        self.rounds.par_iter_mut().zip(contexts).for_each(|(round, query)| {
            let some = round.targets.split_off(round.targets.len().saturating_sub(round.size));
            let hits = |windows: Vec<Candidate>| {
                let record = windows[0].record;
                let keep = |with_codes| targets.keep(record, with_codes);
                hsp::find(
                    pipeline,
                    [query, targets.contexts(record)],
                    (windows, round.min_score),
                    keep,
                )
            };
            let some = some.into_par_iter().filter(|windows| windows[0].score >= round.min_score);
            (round.found, round.size) = (some.flat_map_iter(hits).collect(), 2 * round.size);
        });
        self.rounds.iter().any(|round| !round.targets.is_empty())
    }

    fn select(&mut self) {
        let plan = self.queries.pipeline.plan;
        let lists = self.lists.par_iter_mut().zip(&mut self.rounds);
        lists.filter(|(_, round)| !round.found.is_empty()).for_each(|(list, round)| {
            list.extend(plan, std::mem::take(&mut round.found));
            let last = list.last.map(|last| plan.scheme().units_reaching(last.score.0));
            round.min_score = round.min_score.max(last.unwrap_or(i64::MIN));
        });
    }

    /// It waits for the last chunk, and reports as it goes, so that few paths are held at once.
    fn traceback(&mut self) -> Result<()> {
        let Some(database) = self.summary else { return Ok(()) };
        let mut lists = self.lists.drain(..).enumerate().peekable();
        while lists.peek().is_some() {
            let mut hits = 0;
            let next = || {
                lists.next_if(|_| hits < HITS_AT_ONCE).inspect(|(_, list)| hits += list.hits.len())
            };
            let some = Vec::from_iter(std::iter::from_fn(next)).into_par_iter().with_max_len(1);
            let finished: Vec<_> =
                some.map(|(at, list)| self.queries.finish(at, list, database)).collect();
            self.queries.pipeline.check()?;
            finished.into_iter().try_for_each(&mut **lock(&self.queries.report))?;
        }
        Ok(())
    }
}
