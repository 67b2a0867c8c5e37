//! Counts the hits of an uncalibrated search that biased composition or repeats would explain.

use std::cell::LazyCell;

use swathe_core::alphabet::mask_offset;
use swathe_core::calibration::Composition;
use swathe_core::mask::Repeats;
use swathe_core::statistics::DatabaseSize;
use swathe_core::{Alignment, Alphabet, Mode};

use crate::pipeline::hit::Hit;
use crate::pipeline::mask;
use crate::request::Plan;

/// A hit with a higher E-value is in doubt anyway.
const CONFIDENT: f64 = 1e-3;

/// It looks only at the alignments that are reported anyway.
pub(super) struct BiasCheck<'a> {
    plan: &'a Plan,
    composition: Composition,
    /// For DNA, which `--calibrate` would mask.
    repeats: Option<Repeats>,
}

impl<'a> BiasCheck<'a> {
    /// `None` if the search has a remedy already, or `--calibrate` would be none.
    pub fn new(plan: &'a Plan) -> Option<Self> {
        let masks_repeats = plan.masking.as_ref().is_some_and(|mask| mask.repeats.is_some());
        if plan.calibration.is_some() || masks_repeats || plan.job.mode != Mode::Local {
            return None;
        }
        let is_dna = plan.job.scoring.alphabet() == Alphabet::Dna;
        let repeats = is_dna.then(|| Repeats::new(Alphabet::Dna));
        Some(Self { plan, composition: Composition::of(plan.scheme())?, repeats })
    }

    /// The hits that have half of their score explained, or would no longer be confident without the
    /// part that is.
    pub fn count(&self, query: &[u8], hits: &[Hit], database: DatabaseSize) -> usize {
        let (plan, scheme) = (self.plan, self.plan.scheme());
        let statistics = plan.statistics;
        let masked = LazyCell::new(|| {
            self.repeats.as_ref().map(|all| mask::with_repeats_masked(all, query))
        });
        let rests_on_bias = |hit: &&Hit| {
            let Some(alignment) = hit.alignment() else { return false };
            let score = scheme.units_reaching(hit.score) as f64;
            let repeated = masked.as_ref().map_or(0.0, |query| share_masked(query, alignment));
            let explained = self.bias(alignment).max(repeated * score).min(score);
            let is_most = explained >= score / 2.0;
            // Less than a tenth would only tip over the hits that barely pass.
            let Some(statistics) = statistics.filter(|_| explained >= score / 10.0) else {
                return is_most;
            };
            let own = statistics.for_query(query.len(), plan.searched(database));
            let evalue =
                |score: f64| own.evalue(scheme.to_score(score.round() as i64), hit.target.length);
            // A shard's hits have not met the cut yet.
            let (given, confident) = (evalue(score), plan.max_evalue.min(CONFIDENT));
            is_most && given <= plan.max_evalue
                || given <= confident && evalue(score - explained) > confident
        };
        hits.iter().filter(rests_on_bias).count()
    }

    fn bias(&self, alignment: &Alignment) -> f64 {
        let (parts, table) = (alignment.parts(), self.plan.scheme().encoding().table());
        let [query, target] = [&parts.query_letters, &parts.target_letters].map(|letters| {
            let codes = letters.bytes().map(|letter| table[usize::from(letter)]);
            // A matrix need not have a row for every letter that a translation gives.
            Vec::from_iter(codes.filter(|&code| usize::from(code) < self.plan.scheme().letters()))
        });
        self.composition.bias(&query, &target)
    }
}

fn share_masked(query: &[u8], alignment: &Alignment) -> f64 {
    let aligned = query.get(alignment.query_range()).unwrap_or_default();
    let masked = aligned.iter().filter(|&&code| code >= mask_offset(Alphabet::Dna)).count();
    masked as f64 / aligned.len().max(1) as f64
}
