//! The score stage: the exact score of each pair that reaches its query's minimum.

use swathe_core::{Result, mode};
use swathe_io::write::Command;
use swathe_simd::{Area, ListedPair};

use super::context::{Tile, Window};
use super::filter::NearPair;
use super::mask;
use super::solver::Solver;
use super::state::{Pipeline, Stage};
use crate::request::{Detail, Frame};

/// So many pairs are handed on at a time.
const BUFFERED: usize = 1 << 12;

pub(crate) struct Scored<'a> {
    pub query: &'a Window<'a>,
    pub target: &'a Window<'a>,
    /// It is not set if the plan goes straight to paths.
    pub score: i64,
    /// Where the best alignment ends in the windows, if that is known and will be of use.
    pub end: Option<Box<Area>>,
}

/// Scores each query against each target. `collect` must leave its argument empty.
pub(crate) fn run<'a>(
    pipeline: &Pipeline,
    &Tile { queries, targets, is_transposed, .. }: &Tile<'a>,
    min_scores: &[i64],
    collect: impl Fn(&mut Vec<Scored<'a>>),
) -> Result<()> {
    let (job, mut pairs) = (&pipeline.plan.job, Vec::new());
    let keeps_ends = job.command == Command::Search && job.detail > Detail::Score;
    let mut report = |query: usize, target: usize, score, end: Option<Area>| {
        let end = end.filter(|_| keeps_ends).map(Box::new);
        pairs.push(Scored { query: &queries[query], target: &targets[target], score, end });
        if pairs.len() == BUFFERED {
            collect(&mut pairs);
        }
    };
    if pipeline.plan.scores_first() {
        let solver = pipeline.solver(queries[0].frame);
        let bounded = if is_transposed {
            let (scheme, mode) = (&solver.scheme.transposed(), mode::transposed(solver.mode));
            let lowest = vec![min_scores.iter().copied().min().unwrap_or(0); targets.len()];
            let report = &mut |target, query, score, _| report(query, target, score, None);
            batch(Solver { scheme, mode, ..solver }, [targets, queries], &lowest, report)?
        } else {
            // Plain queries share their work, and each profile goes by itself.
            let (mut first, mut bounded) = (0, 0);
            for some in queries.chunk_by(|a, b| a.positions().or(b.positions()).is_none()) {
                let solver = Solver { positions: some[0].positions(), ..solver };
                let report =
                    &mut |query, target, score, end| report(first + query, target, score, end);
                bounded += batch(solver, [some, targets], &min_scores[first..], report)?;
                first += some.len();
            }
            bounded
        };
        pipeline.count(Stage::Bounded, bounded);
        pipeline.count(Stage::Scored, queries.len() * targets.len() - bounded);
    } else {
        for query in 0..queries.len() {
            (0..targets.len()).for_each(|target| report(query, target, 0, None));
        }
    }
    collect(&mut pairs);
    Ok(())
}

/// The score of every pair of a tile, row by row, if the kernels can take all its sequences.
pub(crate) fn all(pipeline: &Pipeline, tile: &Tile) -> Option<Vec<i64>> {
    let [queries, targets] =
        [tile.queries, tile.targets].map(|all| Vec::from_iter(all.iter().map(|one| one.codes)));
    let solver = pipeline.solver(tile.queries[0].frame);
    let engine = solver.engine_for(queries.iter().chain(&targets).copied())?;
    pipeline.count(Stage::Scored, queries.len() * targets.len());
    Some(engine.score_all(&queries, &targets, solver.runtime))
}

/// The same as [`run`] for a list of pairs, whose queries are on the plus strand.
pub(crate) fn listed<'a>(
    pipeline: &Pipeline,
    pairs: Vec<NearPair<'a>>,
    min_score: impl Fn(&Window) -> i64,
) -> Result<Vec<Scored<'a>>> {
    let scored = |pair: &NearPair<'a>, score| Scored {
        query: pair.query,
        target: pair.target,
        score,
        end: None,
    };
    if !pipeline.plan.scores_first() {
        return Ok(pairs.iter().map(|pair| scored(pair, 0)).collect());
    }
    pipeline.count(Stage::Scored, pairs.len());
    let unscored = pairs.iter().filter(|pair| pair.score.is_none());
    let unscored =
        unscored.map(|pair| ([pair.query.codes, pair.target.codes], min_score(pair.query)));
    let mut scores = near(pipeline.solver(Frame::Plus), &Vec::from_iter(unscored))?.into_iter();
    let passing = |pair: &NearPair<'a>| {
        let score = pair.score.or_else(|| scores.next().flatten())?;
        (score >= min_score(pair.query)).then(|| scored(pair, score))
    };
    Ok(pairs.iter().filter_map(passing).collect())
}

/// The score of each pair of records that reaches its minimum. Most are expected to be alike.
pub(crate) fn near(solver: Solver, pairs: &[ListedPair]) -> Result<Vec<Option<i64>>> {
    let Some(engine) = solver.engine_for(pairs.iter().flat_map(|(pair, _)| *pair)) else {
        return pairs
            .iter()
            .map(|&(pair, min_score)| solver.score_records(pair, min_score))
            .collect();
    };
    let scores = engine.score_near(pairs, solver.runtime);
    solver.runtime.check().map(|()| scores)
}

/// The kernels take the sequences with a byte a letter, and the rest go pair by pair. Gives the
/// number of pairs that the upper bound rejected.
fn batch(
    solver: Solver,
    [queries, targets]: [&[Window]; 2],
    min_scores: &[i64],
    report: &mut impl FnMut(usize, usize, i64, Option<Area>),
) -> Result<usize> {
    let is_direct =
        |window: &Window| solver.engine().is_some() && window.length == window.codes.len();
    let [(rows, direct_queries), (columns, direct_targets)] = [queries, targets].map(|windows| {
        let direct = windows.iter().enumerate().filter(|(_, window)| is_direct(window));
        direct.map(|(at, window)| (at, window.codes)).unzip::<_, _, Vec<usize>, Vec<&[u8]>>()
    });
    let bounded = solver.engine().map_or(0, |engine| {
        let min_scores: Vec<i64> = rows.iter().map(|&row| min_scores[row]).collect();
        let report = &mut |row: usize, column: usize, score, end| {
            report(rows[row], columns[column], score, end)
        };
        let sides = [&direct_queries[..], &direct_targets];
        mask::score_batch(engine, sides, &min_scores, solver.runtime, report)
    });
    let has_others = rows.len() < queries.len() || columns.len() < targets.len();
    for (row, query) in queries.iter().enumerate().filter(|_| has_others) {
        let is_left = |(_, target): &(usize, &Window)| !is_direct(query) || !is_direct(target);
        for (column, target) in targets.iter().enumerate().filter(is_left) {
            let score = solver.score_records([query.codes, target.codes], min_scores[row])?;
            score.into_iter().for_each(|score| report(row, column, score, None));
        }
    }
    solver.runtime.check().map(|()| bounded as usize)
}
