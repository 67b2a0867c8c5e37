//! The filters before a model's own scores. Whether a target passes depends on it and the model alone.
//!
//! The profile kernels scan with the model's emissions: every target without gaps, and what is left with the
//! same gap costs everywhere. Those scores are near the ones of the model's best paths, so its own statistics
//! say how likely they are by chance, and nothing is fitted. Both, and then the Forward score, must stand out
//! from what the target's composition gives.

use std::f64::consts::LN_2;

use swathe_core::Mode;
use swathe_core::hmm::{CODES, Flanks, Model, ln};
use swathe_core::profile::{LIMIT, Position};
use swathe_simd::Engine;
use swathe_simd::hmm::Ungapped;

use super::Selection;
use crate::search::Sensitivity;
use crate::stage::Run;
use crate::stage::tile::Window;

/// The scan's scores are in half bits, as BLOSUM62's are.
const UNITS_A_BIT: f64 = 2.0;
/// A target whose Forward score is likelier by chance goes no further.
pub(super) const FORWARD_CHANCE: f64 = 1e-5;
/// The scans see one domain of a target, and so answer for only so many bits of its composition.
const SCAN_BIAS: f64 = 6.0;
/// The mean length of the stretches of usual composition, and those of the model's composition in a model's length.
const USUAL_STRETCH: f64 = 400.0;
const BIASED_STRETCHES: f64 = 8.0;

pub(super) struct Filter<'a> {
    selection: &'a Selection,
    model: &'a Model,
    consensus: &'a [u8],
    positions: Vec<Position>,
    composition: [f32; CODES],
    ungapped: Ungapped,
    /// What the two scans must score in bits, with the cost of entering the model but not that of the flanks.
    min_bits: [f64; 2],
}

impl<'a> Filter<'a> {
    /// Unless the search is exact.
    pub fn new(
        run: &Run,
        selection: &'a Selection,
        model: &'a Model,
        consensus: &'a [u8],
    ) -> Option<Self> {
        let chances = match selection.sensitivity {
            Sensitivity::High => [0.04, 1e-3],
            Sensitivity::Medium => [0.01, 3e-4],
            Sensitivity::Low => [1e-3, 1e-4],
            _ => return None,
        };
        let units = |nats: f32| {
            let raised = nats * (UNITS_A_BIT / LN_2) as f32 + (f32::from(LIMIT) + 0.5);
            (raised as u8).min(2 * LIMIT as u8).wrapping_sub(LIMIT as u8) as i8
        };
        let position = |all: [f32; CODES]| {
            std::array::from_fn(|code| all.get(code).map_or(i8::MIN, |&own| units(own)))
        };
        let nodes = model.nodes.len() as f64;
        let entry = ln(nodes * (nodes + 1.0) / 2.0) / LN_2;
        let min_bits =
            [model.ungapped.bits(chances[0]) + entry, model.viterbi.bits(chances[1]) + entry];
        let (positions, composition) =
            (Vec::from_iter(model.scores().map(position)), model.composition_odds());
        let ungapped = Ungapped::new(run.runtime.vector_isa(), &positions);
        Some(Self { selection, model, consensus, positions, composition, ungapped, min_bits })
    }

    /// The targets that pass both scans, each with the Forward score that it then needs, in bits. They come by
    /// falling length.
    pub fn survivors<'w>(
        &self,
        run: &Run,
        targets: &'w [Window<'w>],
    ) -> Vec<(&'w Window<'w>, f64)> {
        let (mut passed, mut pending) = (Vec::new(), Vec::new());
        for same in targets.chunk_by(|a, b| a.length == b.length) {
            let (length, flanks) = (same[0].length, Flanks::of_many(same[0].length));
            let around =
                flanks.score(length) + ln(flanks.leave * flanks.leave * (1.0 - flanks.again));
            let of_flanks = (Flanks::null_score(length) - around) / LN_2;
            let needed = |scan: usize, bias: f64| {
                (UNITS_A_BIT * (self.min_bits[scan] + of_flanks + bias.min(SCAN_BIAS))).ceil()
                    as i64
            };
            for target in same {
                let score = self.ungapped.score(target.codes);
                let Some(bias) = (score >= needed(0, 0.0)).then(|| self.bias(target.codes)) else {
                    continue;
                };
                let survivor = (target, self.model.forward.bits(FORWARD_CHANCE) + bias);
                if score >= needed(1, bias).min(Ungapped::ENOUGH) {
                    passed.push(survivor);
                } else if score >= needed(0, bias) {
                    pending.push((survivor, needed(1, bias)));
                }
            }
        }
        let Some(least) = pending.iter().map(|own| own.1.max(1)).min() else { return passed };
        let (isa, scheme) = (run.runtime.vector_isa(), self.selection.scan_scoring.scheme());
        let engine = Engine { isa, scheme, mode: Mode::Local, positions: Some(&self.positions) };
        let codes = Vec::from_iter(pending.iter().map(|((target, _), _)| target.codes));
        engine.score_batch(
            &[self.consensus],
            &[least],
            &codes,
            run.runtime,
            &mut |_, at, score, _| {
                passed.extend((score >= pending[at].1).then_some(pending[at].0));
            },
        );
        passed
    }

    /// The bits that a target gains if stretches of it have the model's composition, but no order.
    fn bias(&self, target: &[u8]) -> f64 {
        let biased_stretch = self.model.nodes.len() as f64 / BIASED_STRETCHES;
        let [enter, leave] = [USUAL_STRETCH, biased_stretch].map(|length| 1.0 / (length + 1.0));
        let (mut usual, mut biased, mut nats) = (0.999, 0.001, 0.0);
        for some in target.chunks(64) {
            for &code in some {
                let emitted = biased * f64::from(self.composition[usize::from(code)]);
                (usual, biased) = (
                    usual * (1.0 - enter) + emitted * leave,
                    usual * enter + emitted * (1.0 - leave),
                );
            }
            let sum = usual + biased;
            (usual, biased, nats) = (usual / sum, biased / sum, nats + ln(sum));
        }
        (nats / LN_2).max(0.0)
    }
}
