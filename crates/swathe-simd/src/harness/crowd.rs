//! Several queries and many targets, for the inter-sequence kernels.

use std::cmp::Reverse;

use swathe_core::{End, Mode, Scoring};

use super::{Case, Random};
use crate::{Engine, Isa};

pub(crate) struct Crowd {
    scoring: Scoring,
    mode: Mode,
    queries: Vec<Vec<u8>>,
    /// Longest first.
    targets: Vec<Vec<u8>>,
    /// The scalar crate's score for each query and target.
    pub scores: Vec<Vec<i64>>,
    /// And where it ends.
    pub ends: Vec<Vec<End>>,
}

impl Crowd {
    /// Any scoring, with up to so many queries and targets of up to `longest` letters.
    pub fn new(random: &mut Random, mode: Mode, most: [usize; 2], longest: usize) -> Self {
        let scoring = random.scoring();
        let alphabet = scoring.alphabet();
        let counts = most.map(|most| (1 + random.below(2 * most)).min(most));
        let mut sequence = |_| {
            let length = random.length(longest);
            random.sequence(alphabet, length)
        };
        let mut queries: Vec<_> = (0..counts[0]).map(&mut sequence).collect();
        let partner = |at: usize| random.partner(alphabet, &queries[at % queries.len()], longest);
        let mut targets: Vec<_> = (0..counts[1]).map(partner).collect();
        targets.sort_by_key(|target| Reverse(target.len()));
        let scoring = random.mask(scoring, queries.iter_mut().chain(&mut targets));
        let end = |query: &[u8], target: &[u8]| {
            swathe_scalar::best_end(scoring.scheme(), mode, query, target)
        };
        let ends: Vec<Vec<End>> = queries
            .iter()
            .map(|query| targets.iter().map(|target| end(query, target)).collect())
            .collect();
        let scores = ends.iter().map(|ends| ends.iter().map(|end| end.score).collect()).collect();
        Self { scoring, mode, queries, targets, scores, ends }
    }

    pub fn queries(&self) -> Vec<&[u8]> {
        self.queries.iter().map(Vec::as_slice).collect()
    }

    pub fn targets(&self) -> Vec<&[u8]> {
        self.targets.iter().map(Vec::as_slice).collect()
    }

    pub fn engine(&self, isa: Isa) -> Engine<'_> {
        Engine::new(isa, self.scoring.scheme(), self.mode)
    }

    /// One pair, to print.
    pub fn case(&self, query: usize, target: usize) -> Case {
        let (query, target) = (self.queries[query].clone(), self.targets[target].clone());
        Case { scoring: self.scoring.clone(), mode: self.mode, query, target }
    }
}
