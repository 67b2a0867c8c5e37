//! Finds simple and short tandem repeats, by the hidden Markov model of tantan (Frith 2011).
//!
//! One state stands for ordinary sequence, and one for each period k, in which a letter tends to
//! equal the one k places before it. With `odds` a pair's likelihood beside chance:
//!
//! ```text
//! B(i)   = (1 - START) B(i-1) + END Σ R(i-1, k)
//! R(i,k) = (entry(k) B(i-1) + (1 - END) R(i-1, k)) odds(x[i], x[i-k])
//! ```
//!
//! The same run backwards gives the chance that each letter is in a repeat. A letter is masked if
//! that is above a half. Every sum is taken in a fixed order, so all machines agree to the bit.

use std::ops::Range;

use crate::alphabet::{mask_offset, unmasked};
use crate::{Alphabet, Costs, Scoring};

/// The chance at each letter that a repeat starts, and that one ends.
const START: f32 = 0.005;
const END: f32 = 0.05;
/// How likely each period is, beside the one before.
const DECAY: f32 = 0.9;
/// The λ at which BLOSUM62's scores are log odds.
const BLOSUM62_LAMBDA: f64 = 0.324;
/// The letters that are read on each side of a window. The model forgets within some dozens.
const MARGIN: usize = 512;
/// The periods that are summed side by side.
const LANES: usize = 8;
/// The states are rescaled after so many letters, in which they cannot leave the range of `f32`.
const RESCALE: usize = 8;

type Lanes = [f32; LANES];

/// The model for one alphabet.
#[derive(Clone, Debug)]
pub struct Repeats {
    offset: u8,
    /// For each pair of codes, row by row.
    odds: Vec<f32>,
    /// The chance of entering each period, the longest first. Those that only fill lanes have 0.
    entry: Vec<Lanes>,
}

impl Repeats {
    /// A sequence is masked in windows of so many letters, each on its own. That bounds the memory,
    /// and lets threads share a chromosome.
    pub const WINDOW: usize = 1 << 14;

    /// Periods of up to 50 amino acids, or 100 bases. The alphabet is not text.
    pub fn new(alphabet: Alphabet) -> Self {
        let (offset, is_dna) = (mask_offset(alphabet), alphabet == Alphabet::Dna);
        let pairs = (0..offset).flat_map(|a| (0..offset).map(move |b| (a, b)));
        let odds = if is_dna {
            pairs.map(|(a, b)| if a == b && a < 4 { 3.0 } else { 1.0 / 3.0 }).collect()
        } else {
            let blosum62 = Scoring::blosum62();
            let score = |(a, b)| blosum62.scheme().score(a, b) as f64;
            pairs.map(|pair| libm::exp(BLOSUM62_LAMBDA * score(pair)) as f32).collect()
        };
        let periods: usize = if is_dna { 100 } else { 50 };
        let weights = || std::iter::successors(Some(1.0), |last| Some(last * DECAY)).take(periods);
        let total: f32 = weights().sum();
        let mut entry = vec![[0.0; LANES]; periods.div_ceil(LANES)];
        let shortest_first = entry.as_flattened_mut().iter_mut().rev();
        shortest_first.zip(weights()).for_each(|(entry, weight)| *entry = START * weight / total);
        Self { offset, odds, entry }
    }

    /// Masks the repeats of a sequence. Letters that are masked already stay so.
    pub fn mask(&self, codes: &mut [u8]) {
        let given = codes.to_vec();
        for (number, window) in codes.chunks_mut(Self::WINDOW).enumerate() {
            self.mask_window(&given, number, window);
        }
    }

    /// Masks the repeats in `window`, which is a copy of the sequence's window with that number.
    pub fn mask_window(&self, sequence: &[u8], number: usize, window: &mut [u8]) {
        let start = number * Self::WINDOW;
        let read = start.saturating_sub(MARGIN)..sequence.len().min(start + window.len() + MARGIN);
        let chances = self.chances_outside(&sequence[read.clone()]);
        for (code, &chance) in window.iter_mut().zip(&chances[start - read.start..]) {
            if chance < 0.5 {
                *code = unmasked(*code, self.offset) + self.offset;
            }
        }
    }

    /// For each letter, the chance that it is in no repeat.
    fn chances_outside(&self, codes: &[u8]) -> Vec<f32> {
        let profile = Profile::new(self, codes);
        let mut chances = Vec::with_capacity(codes.len());
        let mut factors = Vec::with_capacity(codes.len().div_ceil(RESCALE));

        let (mut outside, mut inside) = (1.0, vec![[0.0; LANES]; self.entry.len()]);
        let mut all_inside = 0.0;
        for block in blocks(codes.len()) {
            let factor = 1.0 / outside;
            factors.push(factor);
            (outside, all_inside) = (outside * factor, all_inside * factor);
            inside.as_flattened_mut().iter_mut().for_each(|state| *state *= factor);
            for at in block {
                let mut sums = [0.0; LANES];
                for ((states, entry), odds) in
                    inside.iter_mut().zip(&self.entry).zip(profile.at(at))
                {
                    *states = std::array::from_fn(|k| {
                        (outside * entry[k] + (1.0 - END) * states[k]) * odds[k]
                    });
                    sums = std::array::from_fn(|k| sums[k] + states[k]);
                }
                outside = (1.0 - START) * outside + END * all_inside;
                all_inside = total(sums);
                chances.push(outside);
            }
        }

        // Starting from the inverse of the whole likelihood makes each product a probability.
        let likelihood = (1.0 - START) * outside + END * all_inside;
        outside = (1.0 - START) / likelihood;
        inside.fill([END / likelihood; LANES]);
        for (block, factor) in blocks(codes.len()).zip(factors).rev() {
            for at in block.rev() {
                chances[at] *= outside;
                let (mut sums, leaving) = ([0.0; LANES], END * outside);
                for ((states, entry), odds) in
                    inside.iter_mut().zip(&self.entry).zip(profile.at(at))
                {
                    let emitted: Lanes = std::array::from_fn(|k| states[k] * odds[k]);
                    sums = std::array::from_fn(|k| sums[k] + entry[k] * emitted[k]);
                    *states = emitted.map(|state| leaving + (1.0 - END) * state);
                }
                outside = (1.0 - START) * outside + total(sums);
            }
            outside *= factor;
            inside.as_flattened_mut().iter_mut().for_each(|state| *state *= factor);
        }
        chances
    }
}

fn blocks(length: usize) -> impl DoubleEndedIterator<Item = Range<usize>> + ExactSizeIterator {
    (0..length).step_by(RESCALE).map(move |start| start..length.min(start + RESCALE))
}

#[inline]
fn total([a, b, c, d, e, f, g, h]: Lanes) -> f32 {
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

/// For each letter that occurs, its odds against the whole sequence. A letter's odds against those
/// before it are then one slice.
struct Profile {
    codes: Vec<u8>,
    /// Each starts with a zero for every period, since nothing repeats what lies before the start.
    rows: Vec<Vec<f32>>,
    periods: usize,
}

impl Profile {
    fn new(model: &Repeats, codes: &[u8]) -> Self {
        let codes: Vec<u8> = codes.iter().map(|&code| unmasked(code, model.offset)).collect();
        let periods = model.entry.len() * LANES;
        let row = |(odds, letter): (&[f32], u8)| match codes.contains(&letter) {
            true => std::iter::repeat_n(0.0, periods)
                .chain(codes.iter().map(|&code| odds[usize::from(code)]))
                .collect(),
            false => Vec::new(),
        };
        let rows = model.odds.chunks(model.offset.into()).zip(0..).map(row).collect();
        Self { codes, rows, periods }
    }

    /// The odds of one letter against those before it, the farthest first.
    #[inline]
    fn at(&self, at: usize) -> &[Lanes] {
        self.rows[usize::from(self.codes[at])][at..at + self.periods].as_chunks().0
    }
}
