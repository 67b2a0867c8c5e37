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
//!
//! A biased run often has flanks that align by chance and dilute it. So x is also taken of just the
//! stretch of each sequence that adds most to it. There the lesser direction counts, less the
//! logarithm of the hit's length for having chosen the stretch, and the highest x stands.

use std::hint::select_unpredictable;

use super::background::Background;
use crate::alphabet::{PROTEIN, unmasked};
use crate::profile::Position;
use crate::{Alphabet, Scheme};

/// The odds against a shared composition, before the letters are seen.
const PRIOR_ODDS: f64 = 256.0;
/// How often the stretches are chosen again, each time by the composition of the last.
const NARROWINGS: usize = 2;
/// A query's composition starts from so many letters at their usual frequencies.
const PSEUDOCOUNTS: f64 = 100.0;
/// Below this, the query is mostly one or two letters, which the bias of each hit deals with.
const LOWEST_SCALE: f64 = 0.25;

/// How much likelier each protein code is opposite a position of a profile than by chance.
pub(super) type Odds = [f32; PROTEIN.len()];

/// The corrections for composition under one scoring.
#[derive(Clone, Debug)]
pub struct Composition {
    pub(super) background: Background,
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
        self.bias_by([query, target], |stretches| self.log_rates(stretches))
    }

    /// The same for a stretch of a profile, in which each position is a letter of its own.
    pub(super) fn profile_bias(&self, query: &[Odds], target: &[u8]) -> f64 {
        let code = |&code: &u8| usize::from(unmasked(code, PROTEIN.len() as u8));
        let whole: [Vec<usize>; 2] =
            [(0..query.len()).collect(), target.iter().map(code).collect()];
        self.bias_by([&whole[0], &whole[1]], |[positions, target]| {
            let (mut counts, mut sums) = ([0.0; PROTEIN.len()], [0.0; PROTEIN.len()]);
            target.iter().for_each(|&code| counts[code] += 1.0);
            for &at in positions {
                sums.iter_mut().zip(query[at]).for_each(|(sum, odds)| *sum += odds);
            }
            let of_position =
                |odds: &Odds| odds.iter().zip(counts).map(|(a, b)| a * b).sum::<f32>();
            [
                query.iter().map(|odds| log_mean(of_position(odds).into(), target.len())).collect(),
                sums.map(|sum| log_mean(sum.into(), positions.len())).into(),
            ]
        })
    }

    /// The odds of each position. Those of the amino acids have a mean of 1 at the usual composition.
    pub(super) fn profile_odds(&self, positions: &[Position]) -> Vec<Odds> {
        let Background { frequencies, lambda, .. } = &self.background;
        let exponent = |byte: u8| (lambda * f64::from(byte as i8)).clamp(-30.0, 30.0);
        let by_byte: Vec<f64> = (0..=u8::MAX).map(|byte| libm::exp(exponent(byte))).collect();
        let row = |position: &Position| {
            let odds = |code: usize| by_byte[usize::from(position[code] as u8)];
            let mean: f64 = frequencies.iter().zip(0..).map(|(p, code)| p * odds(code)).sum();
            std::array::from_fn(|code| (odds(code) / mean) as f32)
        };
        positions.iter().map(row).collect()
    }

    /// The bias, given what [`log_rates`](Self::log_rates) is for letters of this kind.
    fn bias_by<L: Copy + Into<usize>>(
        &self,
        whole: [&[L]; 2],
        log_rates: impl Fn([&[L]; 2]) -> [Vec<f64>; 2],
    ) -> f64 {
        let choices = libm::log(whole[0].len().max(1) as f64);
        let (mut stretches, mut rates) = (whole, log_rates(whole));
        let mut sums = log_odds(&rates, whole);
        let mut x = (sums[0] + sums[1]) / 2.0;
        for _ in 0..NARROWINGS {
            let means =
                [0, 1].map(|side| sums[side].max(0.0) / stretches[side].len().max(1) as f64);
            stretches = best_stretches(whole, &rates, means.map(|mean| mean / 2.0));
            rates = log_rates(stretches);
            sums = log_odds(&rates, stretches);
            x = x.max(sums[0].min(sums[1]) - choices);
        }
        let x = x - libm::log(PRIOR_ODDS);
        (x.max(0.0) + libm::log1p(libm::exp(-x.abs()))) / self.background.lambda
    }

    /// `ln r` for each code in the query, given the target's letters, and then the reverse.
    fn log_rates(&self, [query, target]: [&[u8]; 2]) -> [Vec<f64>; 2] {
        [(&self.odds[1], target), (&self.odds[0], query)].map(|(odds, other)| {
            let mut sums = vec![0.0; self.letters];
            let rows = odds.chunks(self.letters).zip(self.count([other]));
            for (row, count) in rows.filter(|&(_, count)| count > 0.0) {
                sums.iter_mut().zip(row).for_each(|(sum, odds)| *sum += count * odds);
            }
            sums.into_iter().map(|sum| log_mean(sum, other.len())).collect()
        })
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

fn log_mean(sum: f64, count: usize) -> f64 {
    if sum > 0.0 { libm::log(sum / count as f64) } else { 0.0 }
}

/// The x of the module's formula, over the query's letters and over the target's.
fn log_odds<L: Copy + Into<usize>>(rates: &[Vec<f64>; 2], pair: [&[L]; 2]) -> [f64; 2] {
    let mut sums = [-0.0; 2];
    side_by_side(pair, |side, _, code| sums[side] += rates[side][code]);
    sums
}

/// Of each sequence, the stretch whose rates exceed `least` by the most in all. Without that margin, a
/// flank that adds next to nothing would stay in.
fn best_stretches<'a, L: Copy + Into<usize>>(
    pair: [&'a [L]; 2],
    rates: &[Vec<f64>; 2],
    least: [f64; 2],
) -> [&'a [L]; 2] {
    let (mut starts, mut sums, mut best, mut highest) = ([0; 2], [0.0; 2], [[0; 2]; 2], [0.0; 2]);
    side_by_side(pair, |side, at, code| {
        let sum = sums[side] + (rates[side][code] - least[side]);
        starts[side] = select_unpredictable(sum > 0.0, starts[side], at + 1);
        best[side][0] = select_unpredictable(sum > highest[side], starts[side], best[side][0]);
        best[side][1] = select_unpredictable(sum > highest[side], at + 1, best[side][1]);
        sums[side] = if sum > 0.0 { sum } else { 0.0 };
        highest[side] = if sum > highest[side] { sum } else { highest[side] };
    });
    [0, 1].map(|side| &pair[side][best[side][0]..best[side][1]])
}

/// Visits the side, position and code of each letter. The sides take turns, so that neither waits for
/// its own last sum.
#[inline(always)]
fn side_by_side<L: Copy + Into<usize>>(
    pair: [&[L]; 2],
    mut visit: impl FnMut(usize, usize, usize),
) {
    for at in 0..pair[0].len().max(pair[1].len()) {
        pair[0].get(at).inspect(|&&code| visit(0, at, code.into()));
        pair[1].get(at).inspect(|&&code| visit(1, at, code.into()));
    }
}
