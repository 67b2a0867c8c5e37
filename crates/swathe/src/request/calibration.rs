//! Fits a search's statistics to its scoring.

use swathe_core::calibration::Calibration;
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
    // The decoys have no masks, and go quicker without the codes for them.
    let unmasked = job.scoring.scheme().unmasked();
    let scheme = unmasked.as_ref().unwrap_or(job.scoring.scheme());
    let fitted = Calibration::fit(&job.scoring, job.program(), contexts, |queries, targets| {
        // The scalar back end would take seconds, so the portable one stands in for it.
        let isa = job.runtime.isa.or(Isa::available().next()).unwrap_or_else(Isa::best);
        let engine = Engine { isa, scheme, mode: Mode::Local };
        let mut scores = vec![0; queries.len() * targets.len()];
        let report = &mut |query, target, score, _| scores[query * targets.len() + target] = score;
        engine.score_batch(queries, &vec![1; queries.len()], targets, &job.runtime, report);
        job.runtime.check().map(|()| scores)
    });
    fitted.map(Some)
}
