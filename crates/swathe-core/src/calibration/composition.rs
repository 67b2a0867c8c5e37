//! How much of a score is owed to biased composition.
//!
//! After the second null model of HMMER (Eddy 2011). With λ the ungapped one, `exp(λ s(a, b))` is
//! how much likelier letter b is opposite a relative's a than by chance. Averaging that over the
//! aligned letters of one sequence forgets their order, and keeps their composition:
//!
//! ```text
//! r(b) = mean over those letters a of exp(λ s(a, b))
//! x = Σ ln r(b) over the aligned letters b of the other sequence
//! ```
//!
//! So `exp(x)` is the odds that a shared composition alone gives. x is averaged over the two
//! directions, and the bias is `ln(1 + exp(x) / 256) / λ`, which is never negative.

use super::background::Background;
use crate::{Alphabet, Scheme};

/// The odds against a shared composition, before the letters are seen.
const PRIOR_ODDS: f64 = 256.0;
/// A query's composition starts from so many letters at their usual frequencies.
const PSEUDOCOUNTS: f64 = 100.0;
/// Below this, the query is mostly one or two letters, which the bias of each hit deals with.
const LOWEST_SCALE: f64 = 0.25;

/// The corrections for composition under one scoring.
#[derive(Clone, Debug)]
pub struct Composition {
    background: Background,
    alphabet: Alphabet,
    letters: usize,
    /// For each query code a row of odds against each target code, and then the transpose.
    odds: [Vec<f64>; 2],
}

impl Composition {
    /// `None` for text, and unless random pairs score below zero on average and sometimes above.
    pub fn of(scheme: &Scheme) -> Option<Self> {
        let (background, letters) = (Background::of(scheme)?, scheme.letters());
        let odds = [scheme, &scheme.transposed()].map(|scheme| {
            // An ambiguity code may score anything, so its odds are kept finite.
            let odds = |a: usize, b: usize| {
                libm::exp(
                    (background.lambda * f64::from(scheme.row(a as u8)[b])).clamp(-50.0, 50.0),
                )
            };
            // Rounded scores leave r(b) a little off 1 for the usual composition. This mends that.
            let usual = |b: usize| match b < background.frequencies.len() {
                true => background.frequencies.iter().zip(0..).map(|(p, a)| p * odds(a, b)).sum(),
                false => 1.0,
            };
            let usual: Vec<f64> = (0..letters).map(usual).collect();
            let entry = |at| odds(at / letters, at % letters) / usual[at % letters];
            (0..letters * letters).map(entry).collect()
        });
        Some(Self { background, alphabet: scheme.encoding().alphabet(), letters, odds })
    }

    /// The part of an alignment's score, in the scheme's units, that the composition of its two
    /// stretches explains. It is never negative.
    pub fn bias(&self, query: &[u8], target: &[u8]) -> f64 {
        let [query, target] = [query, target].map(|codes| self.count([codes]));
        let [forward, backward] = &self.odds;
        let both = log_odds(forward, &query, &target) + log_odds(backward, &target, &query);
        let x = both / 2.0 - libm::log(PRIOR_ODDS);
        (x.max(0.0) + libm::log1p(libm::exp(-x.abs()))) / self.background.lambda
    }

    /// What a point of score is worth with this query, beside one of usual composition: the ratio
    /// of their λs, and at most 1. Masked and ambiguous letters are not counted.
    ///
    /// A protein meets targets of usual composition. DNA meets targets of its own, since the share
    /// of G and C belongs to whole genomes, and the genomes that are compared tend to agree in it.
    pub(super) fn scale<'a>(&self, query: impl IntoIterator<Item = &'a [u8]>) -> f64 {
        let usual = &self.background.frequencies;
        let counts = &self.count(query)[..usual.len()];
        let total = counts.iter().sum::<f64>() + PSEUDOCOUNTS;
        let share = |(count, usual)| (count + PSEUDOCOUNTS * usual) / total;
        let own: Vec<f64> = counts.iter().zip(usual).map(share).collect();
        let target = if self.alphabet == Alphabet::Dna { &own } else { usual };
        let lambda = self.background.lambda_of(&own, target).unwrap_or(0.0);
        (lambda / self.background.lambda).clamp(LOWEST_SCALE, 1.0)
    }

    fn count<'a>(&self, sequences: impl IntoIterator<Item = &'a [u8]>) -> Vec<f64> {
        let mut counts = vec![0_u64; self.letters];
        sequences.into_iter().flatten().for_each(|&code| counts[usize::from(code)] += 1);
        counts.into_iter().map(|count| count as f64).collect()
    }
}

/// The x of the module's formula, from the counts of the letters a and of the letters b.
fn log_odds(odds: &[f64], model: &[f64], observed: &[f64]) -> f64 {
    let mut sums = vec![0.0; observed.len()];
    for (row, count) in odds.chunks(observed.len()).zip(model).filter(|&(_, &count)| count > 0.0) {
        sums.iter_mut().zip(row).for_each(|(sum, odds)| *sum += count * odds);
    }
    let total: f64 = model.iter().sum();
    let seen = sums.iter().zip(observed).filter(|&(&sum, &count)| sum > 0.0 && count > 0.0);
    seen.map(|(sum, count)| count * libm::log(sum / total)).sum()
}
