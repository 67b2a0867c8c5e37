//! A block of queries against a chunk of the database, on its way through the stages.

use std::sync::Mutex;

use rayon::prelude::*;
use swathe_core::{Mode, Result};

use super::database::Chunk;
use super::queries::Queries;
use super::targets::Targets;
use super::tiles::Tiling;
use crate::lock;
use crate::pipeline::candidates::{Candidate, Candidates, add_other_frames};
use crate::pipeline::context::{Tile, Window};
use crate::pipeline::hit::{Hit, Rank};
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
    let round = |(at, list): (usize, &HitList)| {
        let of_cuts = plan.min_score_for(queries.records.codes(at).len(), chunk.letters_seen);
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
    let (hopeful, hopeless): (Vec<_>, Vec<_>) =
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
    let windows = targets.windows(plan, overlap);
    pipeline.count(Stage::Filtered, hopeless.len() * windows.len());
    let tiling = Tiling::new(pipeline, [hopeful, windows], min_score);

    // A target that counts for one needs all its windows that pass the cuts. Only where a window is
    // a whole context can one that was dropped be made up for later.
    let by_targets = plan.listed_targets < usize::MAX;
    let may_drop = !by_targets || tiling.is_uncut();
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
    rounds: Vec<Round>,
    /// Whether a target's weaker frames may have been dropped, and yet hold hits that are wanted.
    lacks_frames: bool,
    fraction: Option<f64>,
}

/// One query in the HSP stage.
#[derive(Default)]
struct Round {
    /// The least score that the cuts allow, and the least that could enter the list.
    of_cuts: i64,
    to_rank: i64,
    /// The candidates of each target that is left, with the best last.
    targets: Vec<Vec<Candidate>>,
    size: usize,
    found: Vec<Hit>,
}

impl Round {
    /// What a hit must score. If the list counts targets, only a target's best need enter it.
    fn min_score(&self, plan: &Plan) -> i64 {
        if plan.listed_targets < usize::MAX { self.of_cuts } else { self.to_rank }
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
        pairs.drain(..).for_each(|pair| lock(&self.candidates[pair.query.record]).push(pair));
    }

    fn find_hsps(&mut self) -> bool {
        self.rounds.par_iter_mut().zip(self.candidates.par_drain(..)).for_each(|(round, all)| {
            let mut all = lock(&all);
            round.targets = all.by_target();
            round.to_rank = round.to_rank.max(all.min_score);
        });
        let (queries, targets, letters) = (self.queries, self.targets, self.chunk.letters_seen);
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
                let mut hits = hsp::find(pipeline, contexts, (&all, round.min_score(plan)), keep);
                if let Some(best) = hits.first_mut().filter(|_| is_best) {
                    let most_cells = queries.spare_cells(at, letters);
                    best.further_copy = hsp::copies::find(
                        pipeline,
                        contexts,
                        (best, &all),
                        round.of_cuts,
                        most_cells,
                    );
                }
                hits
            };
            let some = some.into_par_iter().filter(|all| all[0].score >= round.to_rank);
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
