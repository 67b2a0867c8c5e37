//! A target's score under a model, and those of its domains (Eddy 2011).
//!
//! A score is that of all paths, against a sequence of the same length without any domain. Each domain has a
//! second null model too: letters in any order, with the composition that its own states emit. What that
//! explains is the *bias*, and is taken off.

use std::f64::consts::LN_2;
use std::ops::Range;

use swathe_core::Trace;
use swathe_core::hmm::{CODES, Flanks, Model, Odds, Regions, ln, ln_one_plus_exp, of_codes};
use swathe_core::profile::ACIDS;
use swathe_simd::hmm::{Hmm, Kept};

use super::envelopes::{self, Envelopes};
use super::filter::FORWARD_CHANCE;
use super::path;

/// The odds, before any letter is seen, that the second null model is the right one.
const BIAS_PRIOR: f64 = 1.0 / 256.0;

pub(super) struct Scored {
    pub bits: f64,
    pub bias: f64,
    pub regions: Regions,
    /// Along the target.
    pub domains: Vec<ScoredDomain>,
}

pub(super) struct ScoredDomain {
    pub bits: f64,
    pub bias: f64,
    pub envelope: Range<usize>,
    pub path: Trace,
    pub accuracy: f64,
}

/// `None` if the target has no domain, or too few bits even before the bias is taken off.
pub(super) fn target(model: &Model, hmm: &Hmm, target: &[u8], min_bits: f64) -> Option<Scored> {
    let (length, flanks) = (target.len(), Flanks::of_many(target.len()));
    let (forward, null) = (hmm.forward(target, flanks, Kept::Rows), Flanks::null_score(length));
    let corrected = |nats: f64, of_composition: f64| {
        let bias = ln_one_plus_exp(ln(BIAS_PRIOR) + of_composition);
        ((nats - null - bias) / LN_2, bias / LN_2)
    };
    let uncorrected = (forward.score() - null) / LN_2;
    if uncorrected < min_bits {
        return None;
    }
    let Envelopes { all, regions, composition: mut of_letters } =
        envelopes::find(hmm, target, &forward.decode().ends);

    let (mut domains, mut sum, mut sum_of_composition, mut outside) =
        (Vec::new(), 0.0, 0.0, length as f64);
    for (envelope, is_sampled) in all {
        let letters = &target[envelope.clone()];
        let decoding = hmm.forward(letters, Flanks::of_one(length), Kept::Matches).decode();
        let Some((path, accuracy)) = path::most_accurate(&decoding) else { continue };
        let own = &mut of_letters[envelope.clone()];
        if !is_sampled {
            let scores = composition(hmm.odds(), &decoding.usage, letters.len());
            own.iter_mut().zip(letters).for_each(|(own, &code)| *own = scores[usize::from(code)]);
        }
        let of_composition = own.iter().sum();
        if decoding.score > of_composition {
            (sum, sum_of_composition) = (sum + decoding.score, sum_of_composition + of_composition);
            outside -= letters.len() as f64;
        }
        let (bits, bias) =
            corrected(decoding.score + flanks.score(length - letters.len()), of_composition);
        let path = path.moved([0, envelope.start]);
        domains.push(ScoredDomain { bits, bias, envelope, path, accuracy });
    }
    // A biased stretch elsewhere must not bring down a target whose other domains are good. As in HMMER,
    // whose scores the curated cut-offs are for, envelopes that overlap all count.
    let whole = corrected(forward.score(), of_letters.iter().sum());
    let of_good = corrected(sum + outside * flanks.score(1), sum_of_composition);
    let (bits, bias) = if outside < length as f64 && of_good.0 > whole.0 { of_good } else { whole };
    // A weak target gains nothing by that, so the E-value cut may rule it out by its Forward score alone.
    let bits =
        if uncorrected < model.forward.bits(FORWARD_CHANCE) { bits.min(uncorrected) } else { bits };
    (!domains.is_empty()).then_some(Scored { bits, bias, regions, domains })
}

/// The score of each code under the second null model of an envelope, given the letters at each match state.
fn composition(odds: &Odds, usage: &[f64], letters: usize) -> [f64; CODES] {
    let mut sums = [(letters as f64 - usage.iter().sum::<f64>()).max(0.0); ACIDS];
    for (used, emissions) in usage.iter().zip(&odds.emissions) {
        sums.iter_mut().zip(emissions).for_each(|(sum, &own)| *sum += used * f64::from(own));
    }
    of_codes(sums.map(|sum| (sum / letters as f64) as f32), 1.0).map(|odds| ln(odds.into()))
}
