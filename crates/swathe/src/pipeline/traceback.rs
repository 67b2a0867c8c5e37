//! The traceback stage: the paths of pairs, with their letters spelled out.

use swathe_core::alignment::Parts;
use swathe_core::text::Characters;
use swathe_core::{Result, Trace};

use super::solver::{Solver, characters};
use super::state::{Pipeline, Stage};
use crate::request::Detail;

/// An optimal alignment of two records, if it scores at least `min_score`.
pub(crate) fn align(solver: Solver, pair: [&[u8]; 2], min_score: i64) -> Result<Option<Parts>> {
    if pair.iter().all(|codes| solver.takes_directly(codes)) {
        let trace = solver.trace(pair[0], pair[1], min_score);
        solver.runtime.check()?;
        return Ok(trace.map(|trace| solver.scheme.describe(trace, pair[0], pair[1])));
    }
    let (costs, [query, target]) = (Characters(solver.scheme), pair.map(characters));
    let trace = match costs.recode(&query, &target)? {
        Some([query, target]) => solver.trace(&query, &target, min_score),
        None => Some(solver.scalar_trace(&costs, [&query, &target])),
    };
    solver.runtime.check()?;
    Ok(trace
        .filter(|trace| trace.score >= min_score)
        .map(|trace| costs.describe(trace, &query, &target)))
}

/// The same for one query and each of some targets, which are best in falling order of length.
pub(crate) fn batch(
    pipeline: &Pipeline,
    solver: Solver,
    (query, targets): (&[u8], &[&[u8]]),
    min_score: i64,
) -> Result<Vec<Option<Parts>>> {
    pipeline.count(Stage::Traced, targets.len());
    let is_direct = targets.iter().chain([&query]).all(|codes| solver.takes_directly(codes));
    let Some(engine) = solver.engine().filter(|_| is_direct) else {
        return targets.iter().map(|target| align(solver, [query, target], min_score)).collect();
    };
    let traces = engine.trace_batch(query, targets, min_score, solver.runtime);
    pipeline.check()?;
    let describe = |trace: Trace, target| {
        if pipeline.plan.job.detail == Detail::Alignment {
            return solver.scheme.describe(trace, query, target);
        }
        let Trace { score, query, target, cigar } = trace;
        let (score, distance) =
            (solver.scheme.to_score(score), solver.scheme.distance(score, &cigar));
        Parts { score, distance, query, target, cigar, ..Parts::default() }
    };
    Ok(traces
        .into_iter()
        .zip(targets)
        .map(|(trace, target)| Some(describe(trace?, target)))
        .collect())
}
