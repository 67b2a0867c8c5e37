//! Fits a search's statistics to its scoring.

use swathe_core::calibration::Calibration;
use swathe_core::profile::Position;
use swathe_core::{Error, Mode, Result};
use swathe_simd::{Engine, Isa};

use super::job::Job;

/// The statistics that `--calibrate` asks for, if each pair is aligned in so many strands and frames.
pub(super) fn fit(job: &Job, contexts: usize) -> Result<Option<Calibration>> {
    if job.settings.calibrate != Some(true) {
        return Ok(None);
    }
    if job.mode != Mode::Local {
        return Err(Error::usage("--calibrate fits E-values, which exist only in local mode")
            .with_hint("use --mode local, or cut with --min-score"));
    }
    let score = |queries: &[&[u8]], targets: &[&[u8]]| decoy_scores(job, None, queries, targets);
    Calibration::fit(&job.scoring, job.program(), contexts, score).map(Some)
}

/// The local score of each query against each target, row by row. None of them may be masked.
pub(crate) fn decoy_scores(
    job: &Job,
    positions: Option<&[Position]>,
    queries: &[&[u8]],
    targets: &[&[u8]],
) -> Result<Vec<i64>> {
    // They go quicker without the codes for masks.
    let unmasked = job.scoring.scheme().unmasked();
    let scheme = unmasked.as_ref().unwrap_or(job.scoring.scheme());
    // The scalar back end would take seconds, so the portable one stands in for it.
    let isa = job.runtime.isa.or(Isa::available().next()).unwrap_or_else(Isa::best);
    let engine = Engine { isa, scheme, mode: Mode::Local, positions };
    let mut scores = vec![0; queries.len() * targets.len()];
    let report = &mut |query, target, score, _| scores[query * targets.len() + target] = score;
    engine.score_batch(queries, &vec![1; queries.len()], targets, &job.runtime, report);
    job.runtime.check().map(|()| scores)
}
