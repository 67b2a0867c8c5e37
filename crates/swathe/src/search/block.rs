//! A block of queries against a chunk of the database, on its way through the stages.

use std::sync::Mutex;

use rayon::prelude::*;
use swathe_core::{Mode, Result};

use super::database::Chunk;
use super::queries::Queries;
use super::targets::Targets;
use super::tiles::{self, Tiling};
use crate::lock;
use crate::pipeline::candidates::{Candidate, Candidates, add_other_frames};
use crate::pipeline::context::{Tile, Window};
use crate::pipeline::hit::{Hit, Rank};
use crate::pipeline::rescore::{self, Rescorer};
use crate::pipeline::score::Scored;
use crate::pipeline::select::HitList;
use crate::pipeline::{self, Advance, Block, Stage, filter, hsp};
use crate::request::{Detail, Plan};

/// The targets of each query whose HSPs are found first. Each further round takes twice as many.
const FIRST_ROUND: usize = 16;

/// Adds a chunk's hits to the queries' lists, and after the last chunk reports them.
pub(super) fn search(queries: &Queries, chunk: &Chunk, fraction: Option<f64>) -> Result<()> {
    let (pipeline, plan) = (queries.pipeline, queries.pipeline.plan);
    let lists = &mut *lock(&queries.lists);
    let shortest = if plan.calibration.is_some() { chunk.shortest_record() } else { 0 };
    let round = |(at, list): (usize, &HitList)| {
        if let Some(own) = rescore::for_query(plan, &queries.contexts[at]) {
            let mut rescorer = Rescorer::new(plan, own, chunk.seen);
            rescorer.raise(list.last);
            let [of_cuts, to_rank] =
                rescorer.min_scores(shortest).map(|least| least.max(plan.min_score));
            return Round {
                of_cuts,
                to_rank,
                rescorer: Some(rescorer),
                size: FIRST_ROUND,
                ..Round::default()
            };
        }
        let of_cuts = plan.min_score_for(queries.records.codes(at).len(), chunk.seen.letters);
        // A tie goes to the earlier target, and only a prior hit's can lie ahead.
        let loses_ties = |last: Rank| {
            !plan.keeps_ties && chunk.runs.first().is_none_or(|&(first, _)| last.order < first)
        };
        let to_rank = list
            .last
            .map(|last| plan.scheme().units_reaching(last.score.0) + i64::from(loses_ties(last)));
        Round {
            of_cuts,
            to_rank: of_cuts.max(to_rank.unwrap_or(of_cuts)),
            size: FIRST_ROUND,
            ..Round::default()
        }
    };
    let rounds: Vec<Round> = lists.par_iter().enumerate().map(round).collect();
    let min_score = |query: &Window| rounds[query.record].min_score(plan);

    let contexts = queries.contexts.iter().enumerate();
    let all =
        contexts.flat_map(|(at, all)| all.iter().map(move |one| pipeline.bounds.window(at, one)));
    // A query that could not reach its minimum against a perfect partner needs no tiles.
    let (mut hopeful, hopeless): (Vec<_>, Vec<_>) =
        all.partition(|query| query.upper_bound >= min_score(query));
    // A free query end may overhang only the target's own end, so a window would score too much.
    let (mode, free) = (plan.job.mode, plan.job.mode.free_ends());
    let may_cut = mode == Mode::Local || !(free.query_start || free.query_end);
    let span = |query: &Window| {
        filter::longest_span(plan.scheme(), mode, query.length, query.upper_bound, min_score(query))
    };
    let overlap = hopeful
        .iter()
        .try_fold(0, |longest, query| Some(span(query)?.max(longest)))
        .filter(|_| may_cut);
    let targets = &Targets::new(plan, chunk, overlap);
    let mut contexts = targets.whole_contexts();
    let regions = filter::by_words(pipeline, [&mut hopeful, &mut contexts], min_score);
    let windows = tiles::cut(contexts, overlap, plan.scheme().max_score().max(0));
    pipeline.count(Stage::Filtered, hopeless.len() * windows.len());
    let tiling = Tiling::new(pipeline, [hopeful, windows], min_score).with_pairs(regions);

    // A target that counts for one needs all its windows that pass the cuts. Only where a window is
    // a whole context can one that was dropped be made up for later.
    let by_targets = plan.listed_targets < usize::MAX;
    let may_drop =
        !by_targets || tiling.is_uncut() && plan.calibration.is_none() && plan.seeding.is_none();
    let enough = if may_drop && plan.best_window_gives_hit() {
        plan.listed_hits.min(plan.listed_targets)
    } else {
        usize::MAX
    };
    let candidates = |round: &Round| {
        Candidates::new(
            if may_drop { round.to_rank } else { round.of_cuts },
            enough,
            plan.keeps_ties,
        )
    };
    let candidates = rounds.iter().map(candidates).map(Mutex::new).collect();
    let lacks_frames = by_targets && may_drop;
    pipeline::run(
        pipeline,
        &mut ChunkBlock {
            queries,
            chunk,
            lists,
            targets,
            tiling,
            candidates,
            rounds,
            lacks_frames,
            fraction,
        },
    )
}

struct ChunkBlock<'a, 'q> {
    queries: &'a Queries<'q>,
    chunk: &'a Chunk,
    lists: &'a mut Vec<HitList>,
    targets: &'a Targets<'a>,
    tiling: Tiling<'a>,
    /// These two are for each query.
    candidates: Vec<Mutex<Candidates>>,
    rounds: Vec<Round<'a>>,
    /// Whether a target's weaker frames may have been dropped, and yet hold hits that are wanted.
    lacks_frames: bool,
    fraction: Option<f64>,
}

/// One query in the HSP stage.
#[derive(Default)]
struct Round<'a> {
    /// The least score that the cuts allow, and the least that could enter the list.
    of_cuts: i64,
    to_rank: i64,
    /// In a calibrated search. It raises both for each target that is longer than the shortest.
    rescorer: Option<Rescorer<'a>>,
    /// The candidates of each target that is left, with the best last.
    targets: Vec<Vec<Candidate>>,
    size: usize,
    found: Vec<Hit>,
}

impl Round<'_> {
    /// What a hit must score. If the list counts targets, only a target's best need enter it.
    fn min_score(&self, plan: &Plan) -> i64 {
        if plan.listed_targets < usize::MAX { self.of_cuts } else { self.to_rank }
    }

    /// What the cuts, and what a hit, must score on a target of this length.
    fn min_scores_on(&self, plan: &Plan, length: usize) -> [i64; 2] {
        let [of_cuts, of_hit] = [self.of_cuts, self.min_score(plan)];
        self.rescorer.map_or([of_cuts, of_hit], |own| {
            [
                of_cuts.max(own.min_scores(length)[0]),
                of_hit.max(own.min_score(own.needed(), length)),
            ]
        })
    }
}

impl Block for ChunkBlock<'_, '_> {
    fn tiles(&self) -> (Vec<Tile<'_>>, Advance) {
        let tiles = self.tiling.tiles();
        let cells = tiles.iter().map(|tile| tile.cells).sum();
        (tiles, Advance { cells, fraction: self.fraction })
    }

    fn min_score(&self, query: &Window) -> i64 {
        lock(&self.candidates[query.record]).min_score
    }

    fn collect(&self, pairs: &mut Vec<Scored>) {
        let is_of_use = |Scored { query, target, score, .. }: &Scored| {
            let rescorer = self.rounds[query.record].rescorer;
            rescorer.is_none_or(|own| {
                own.upper_bound(*score, self.targets.length(target.record)) >= own.needed()
            })
        };
        pairs
            .drain(..)
            .filter(is_of_use)
            .for_each(|pair| lock(&self.candidates[pair.query.record]).push(pair));
    }

    fn find_hsps(&mut self) -> bool {
        self.rounds.par_iter_mut().zip(self.candidates.par_drain(..)).for_each(|(round, all)| {
            let mut all = lock(&all);
            round.targets = all.by_target();
            if let Some(own) = round.rescorer {
                let bound = |best: &Candidate| {
                    own.upper_bound(best.score, self.targets.length(best.record))
                };
                round.targets.sort_by_cached_key(|all| bound(&all[0]));
            }
            round.to_rank = round.to_rank.max(all.min_score);
        });
        let (queries, targets, letters) = (self.queries, self.targets, self.chunk.seen.letters);
        let (pipeline, plan, lacks_frames) =
            (queries.pipeline, queries.pipeline.plan, self.lacks_frames);
        self.rounds.par_iter_mut().enumerate().for_each(|(at, round)| {
            let first =
                round.targets.last().map(|all| all[0].record).filter(|_| round.size == FIRST_ROUND);
            let some = round.targets.split_off(round.targets.len().saturating_sub(round.size));
            let hits = |mut all: Vec<Candidate>| {
                let (record, is_best) = (all[0].record, Some(all[0].record) == first);
                let contexts = [&queries.contexts[at], targets.contexts(record)];
                if lacks_frames && !plan.puts_paths_off() {
                    add_other_frames(&mut all, record, contexts);
                }
                let keep = |is_put_off| {
                    targets.keep(record, is_put_off && (is_best || plan.job.detail > Detail::Score))
                };
                let [of_cuts, min_score] = round.min_scores_on(plan, targets.length(record));
                let mut hits =
                    hsp::find(pipeline, contexts, (&all, min_score), round.rescorer, keep);
                if let Some(best) = hits.first_mut().filter(|_| is_best) {
                    let most_cells = queries.spare_cells(at, letters);
                    best.further_copy =
                        hsp::copies::find(pipeline, contexts, (best, &all), of_cuts, most_cells);
                }
                hits
            };
            let some = some.into_par_iter().filter(|all| {
                let Candidate { score, record, .. } = all[0];
                score >= round.to_rank
                    && round.rescorer.is_none_or(|own| own.may_rank(score, targets.length(record)))
            });
            (round.found, round.size) = (some.flat_map_iter(hits).collect(), 2 * round.size);
        });
        self.rounds.iter().any(|round| !round.targets.is_empty())
    }

    fn select(&mut self) {
        let plan = self.queries.pipeline.plan;
        let lists = self.lists.par_iter_mut().zip(&mut self.rounds);
        lists.filter(|(_, round)| !round.found.is_empty()).for_each(|(list, round)| {
            list.extend(plan, std::mem::take(&mut round.found));
            if let Some(rescorer) = &mut round.rescorer {
                return rescorer.raise(list.last);
            }
            let last = list.last.map(|last| plan.scheme().units_reaching(last.score.0));
            round.to_rank = round.to_rank.max(last.unwrap_or(i64::MIN));
        });
    }

    /// It waits for the last chunk.
    fn traceback(&mut self) -> Result<()> {
        self.chunk
            .summary
            .iter()
            .try_for_each(|database| self.queries.report(std::mem::take(self.lists), database))
    }
}
