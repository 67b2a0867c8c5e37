//! Profile hidden Markov models of protein families, as HMMER 3 defines them (Eddy 2008, 2011).
//!
//! A [`Model`] is what a file holds. Its [`Odds`] are those of a local alignment, and [`Flanks`] say how
//! likely the letters around and between domains are. `docs/internals/hmms.md` has the method.

mod domain;
mod odds;

pub use domain::{Domain, Regions};
pub use odds::{Decoding, Flanks, Match, Odds, Steps};

use crate::alphabet::PROTEIN;
use crate::profile::ACIDS;

/// The number of protein codes.
pub const CODES: usize = PROTEIN.len();

/// The frequencies against which HMMER 3 scores, in code order. They are those of Swiss-Prot 50.8.
pub const BACKGROUND: [f32; ACIDS] = [
    0.0787945, 0.0540978, 0.0414386, 0.0535222, 0.0151600, 0.0395639, 0.0668298, 0.0695071,
    0.0229198, 0.0590092, 0.0963728, 0.0594422, 0.0237718, 0.0397062, 0.0482904, 0.0683364,
    0.0540687, 0.0114135, 0.0304133, 0.0673417,
];

/// For B, J, Z, X, the stop, U and O, a bit for each amino acid that it may be.
const MEANINGS: [u32; CODES - ACIDS] =
    [1 << 2 | 1 << 3, 1 << 9 | 1 << 10, 1 << 5 | 1 << 6, (1 << ACIDS) - 1, 0, 1 << 4, 1 << 11];
/// No letter scores fewer nats at a match state, so that its odds can be divided by.
const LOWEST_SCORE: f32 = -20.0;

/// One position of a model. Each number is minus the natural logarithm of a probability.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Node {
    /// Of the match state, in code order.
    pub emissions: [f32; ACIDS],
    /// From match to match, insert and delete; from insert to match and insert; from delete to match and delete.
    pub transitions: [f32; 7],
}

/// A family's model.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model {
    /// One word.
    pub name: String,
    /// Empty if it has none.
    pub accession: String,
    /// Likewise.
    pub description: String,
    /// The transitions that lead to the first node.
    pub start: [f32; 7],
    /// There is at least one.
    pub nodes: Vec<Node>,
    /// The mean of the emissions, in their form, if the file has it.
    pub composition: Option<[f32; ACIDS]>,
    /// The curators' cut-offs in bits: for a whole sequence, and for a domain.
    pub gathering: Option<[f64; 2]>,
    /// How chance scores fall off: those of the best path without gaps.
    pub ungapped: Tail,
    /// Those of the best path.
    pub viterbi: Tail,
    /// Those of all paths together.
    pub forward: Tail,
}

/// The far end of a distribution of bit scores, which falls exponentially.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tail {
    /// The score at which it would reach 1.
    pub location: f64,
    /// Its slope.
    pub lambda: f64,
}

impl Tail {
    /// The chance that an unrelated sequence scores so many bits or more.
    pub fn chance(self, bits: f64) -> f64 {
        libm::exp(-self.lambda * (bits - self.location).max(0.0))
    }

    /// The score that has this chance.
    pub fn bits(self, chance: f64) -> f64 {
        self.location - ln(chance) / self.lambda
    }
}

impl Model {
    /// The code of the likeliest letter of each node.
    pub fn consensus(&self) -> Vec<u8> {
        let likeliest = |node: &Node| {
            let least = node.emissions.iter().fold(f32::INFINITY, |least, &own| least.min(own));
            node.emissions.iter().position(|&own| own == least).unwrap_or(0) as u8
        };
        self.nodes.iter().map(likeliest).collect()
    }

    /// For each node, the score of each code in nats. An ambiguous one has the mean of its amino acids.
    pub fn scores(&self) -> impl Iterator<Item = [f32; CODES]> {
        let background = BACKGROUND.map(libm::logf);
        self.nodes.iter().map(move |node| {
            let score = |acid: usize| (-node.emissions[acid] - background[acid]).max(LOWEST_SCORE);
            of_codes(std::array::from_fn(score), LOWEST_SCORE)
        })
    }

    /// For each code, how much likelier it is in the model as a whole than in the background.
    pub fn composition_odds(&self) -> [f32; CODES] {
        let mean = |acid: usize| match self.composition {
            Some(stated) => libm::expf(-stated[acid]),
            None => {
                let all = self.nodes.iter().map(|node| libm::expf(-node.emissions[acid]));
                all.sum::<f32>() / self.nodes.len() as f32
            }
        };
        of_codes(std::array::from_fn(|acid| mean(acid) / BACKGROUND[acid]), 1.0)
    }
}

/// A value for each code, from those of the amino acids and that of a stop.
pub fn of_codes(acids: [f32; ACIDS], stop: f32) -> [f32; CODES] {
    let mut all = [stop; CODES];
    all[..ACIDS].copy_from_slice(&acids);
    for (value, mut left) in all[ACIDS..].iter_mut().zip(MEANINGS).filter(|own| own.1 != 0) {
        let [mut sum, mut weight] = [0.0; 2];
        while left != 0 {
            let acid = left.trailing_zeros() as usize;
            (sum, weight) = (sum + BACKGROUND[acid] * acids[acid], weight + BACKGROUND[acid]);
            left &= left - 1;
        }
        *value = sum / weight;
    }
    all
}

/// The natural logarithm, with the same bits on every machine.
pub fn ln(value: f64) -> f64 {
    libm::log(value)
}

/// `ln(1 + exp(nats))`, likewise.
pub fn ln_one_plus_exp(nats: f64) -> f64 {
    nats.max(0.0) + libm::log1p(libm::exp(-nats.abs()))
}
