//! The sequences that a kernel is timed on.

use std::cmp::Reverse;

use swathe_core::random::Random;
use swathe_core::{Alphabet, Encoding, Result, alphabet};

use crate::backend::MAX_LANES;

/// The letters of a seeded batch's queries together, and of its targets, unless they are long.
const QUERY_LETTERS: usize = 1 << 10;
const TARGET_LETTERS: usize = 1 << 13;
/// How far the one related target in each [`MAX_LANES`] is from its query.
const HIT_EDITS_IN_1000: usize = 300;

/// The sequences that a kernel is made for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Load {
    /// Some queries against many targets, of which few are related to them.
    Batch,
    /// One long pair.
    Pair {
        /// How many letters in a thousand are substituted, inserted or deleted.
        edits_in_1000: usize,
    },
}

impl Load {
    /// The lengths to time if none are asked for.
    pub fn usual_lengths(self) -> &'static [usize] {
        if self == Self::Batch { &[30, 150, 600] } else { &[2000, 5000] }
    }

    /// The longest sequences to time. The scalar check of longer ones would take minutes.
    pub fn longest(self) -> usize {
        if self == Self::Batch { 5000 } else { 100_000 }
    }
}

/// Encoded queries, each to meet each target. None is empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sample {
    queries: Vec<Vec<u8>>,
    /// By falling length, as the lanes like them.
    targets: Vec<Vec<u8>>,
}

impl Sample {
    /// A sample of the sequences that are not empty.
    pub fn new(mut queries: Vec<Vec<u8>>, mut targets: Vec<Vec<u8>>) -> Self {
        queries.retain(|codes| !codes.is_empty());
        targets.retain(|codes| !codes.is_empty());
        targets.sort_by_key(|codes| Reverse(codes.len()));
        Self { queries, targets }
    }

    /// Random sequences of one length, the same on every run and machine.
    pub fn seeded(load: Load, length: usize, encoding: &Encoding) -> Result<Self> {
        let common = match encoding.alphabet() {
            Alphabet::Protein => &alphabet::PROTEIN[..20],
            _ => &alphabet::DNA[..4],
        };
        let mut source = Source { random: Random(length as u64), codes: Vec::new() };
        encoding.encode(common, &mut source.codes)?;
        let length = length.max(1);
        if let Load::Pair { edits_in_1000 } = load {
            let query = source.sequence(length);
            let target = source.relative(&query, edits_in_1000);
            return Ok(Self::new(vec![query], vec![target]));
        }
        let count = (QUERY_LETTERS / length).max(1);
        let queries: Vec<Vec<u8>> = (0..count).map(|_| source.sequence(length)).collect();
        let count = TARGET_LETTERS.div_ceil(length).next_multiple_of(MAX_LANES);
        let target = |at: usize| match at % MAX_LANES {
            0 => source.relative(&queries[at % queries.len()], HIT_EDITS_IN_1000),
            _ => source.sequence(length),
        };
        let targets = (0..count).map(target).collect();
        Ok(Self::new(queries, targets))
    }

    /// Every pair, query by query.
    pub fn pairs(&self) -> impl Iterator<Item = [&[u8]; 2]> {
        let targets = || self.targets.iter().map(Vec::as_slice);
        self.queries.iter().flat_map(move |query| targets().map(move |target| [query, target]))
    }

    /// The cells of all the pairs' tables.
    pub fn cells(&self) -> u64 {
        self.slices()
            .map(|all| all.iter().map(|codes| codes.len() as u64).sum::<u64>())
            .iter()
            .product()
    }

    /// The mean length of the targets.
    pub fn length(&self) -> usize {
        self.targets.iter().map(Vec::len).sum::<usize>() / self.targets.len().max(1)
    }

    pub(super) fn slices(&self) -> [Vec<&[u8]>; 2] {
        [&self.queries, &self.targets].map(|all| all.iter().map(Vec::as_slice).collect())
    }

    pub(super) fn longest(&self) -> [usize; 2] {
        [&self.queries, &self.targets].map(|all| all.iter().map(Vec::len).max().unwrap_or(0))
    }
}

/// Random codes.
struct Source {
    random: Random,
    codes: Vec<u8>,
}

impl Source {
    fn code(&mut self) -> u8 {
        let at = self.random.below(self.codes.len());
        self.codes[at]
    }

    fn sequence(&mut self, length: usize) -> Vec<u8> {
        (0..length).map(|_| self.code()).collect()
    }

    /// A copy of the same length, in which a fifth of the edits are insertions or deletions.
    fn relative(&mut self, original: &[u8], edits_in_1000: usize) -> Vec<u8> {
        let mut copy = Vec::new();
        for &code in original {
            match (self.random.below(1000) < edits_in_1000).then(|| self.random.below(10)) {
                None => copy.push(code),
                Some(0) => {}
                Some(1) => copy.extend([self.code(), code]),
                Some(_) => copy.push(self.code()),
            }
        }
        copy.resize_with(original.len(), || self.code());
        copy
    }
}
