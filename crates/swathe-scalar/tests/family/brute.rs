//! Small seeded pairs, and all their alignments.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use swathe_core::{Costs, FreeEnds, Gaps, Mode, Operation, Trace};

pub fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(7);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..Default::default() }
}

/// A pair over three letters, with a matrix that need not be symmetric.
#[derive(Clone, Debug)]
pub struct Case {
    pub query: Vec<u8>,
    pub target: Vec<u8>,
    pub scores: [[i64; 3]; 3],
    pub gaps: Gaps,
    pub mode: Mode,
}

impl Costs for Case {
    type Letter = u8;

    fn score(&self, query: u8, target: u8) -> i64 {
        self.scores[usize::from(query)][usize::from(target)]
    }

    fn same(&self, query: u8, target: u8) -> bool {
        query == target
    }

    fn gaps(&self) -> Gaps {
        self.gaps
    }
}

pub fn letters(longest: usize) -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec(0..3_u8, 0..=longest)
}

pub fn gaps(most: i64) -> impl Strategy<Value = Gaps> {
    (0..=most, 0..=most).prop_map(|(open, extend)| Gaps { open, extend })
}

pub fn cases(longest: usize) -> impl Strategy<Value = Case> {
    let free = any::<[bool; 4]>().prop_map(|[query_start, query_end, target_start, target_end]| {
        Mode::FreeEnds(FreeEnds { query_start, query_end, target_start, target_end })
    });
    let mode = prop_oneof![1 => Just(Mode::Local), 1 => Just(Mode::Global), 3 => free];
    let scores = prop::array::uniform3(prop::array::uniform3(-4..=3_i64));
    (letters(longest), letters(longest), scores, gaps(2), mode)
        .prop_map(|(query, target, scores, gaps, mode)| Case { query, target, scores, gaps, mode })
}

impl Case {
    pub fn pair(&self) -> [&[u8]; 2] {
        [&self.query, &self.target]
    }

    /// The affine score, if the path is an alignment in this mode.
    pub fn rescore(&self, trace: &Trace) -> Result<i64, String> {
        swathe_scalar::rescore(self, self.mode, &self.query, &self.target, trace)
    }

    /// Every alignment that the mode allows, with its affine score.
    pub fn alignments(&self) -> Vec<Trace> {
        let (m, n) = (self.query.len(), self.target.len());
        let empty = |i, j| Trace { query: i..i, target: j..j, ..Trace::default() };
        let mut open: Vec<_> = (0..=m).flat_map(|i| (0..=n).map(move |j| empty(i, j))).collect();
        let mut all = Vec::new();
        while let Some(trace) = open.pop() {
            let (a, b) = (self.query.get(trace.query.end), self.target.get(trace.target.end));
            let pair = a.zip(b).map(|(a, b)| Operation::pair(a == b));
            let steps = [pair, a.map(|_| Operation::Insertion), b.map(|_| Operation::Deletion)];
            for operation in steps.into_iter().flatten() {
                let mut longer = trace.clone();
                longer.cigar.push(operation, 1);
                longer.query.end += usize::from(operation.consumes_query());
                longer.target.end += usize::from(operation.consumes_target());
                open.push(longer);
            }
            all.extend(self.rescore(&trace).map(|score| Trace { score, ..trace }));
        }
        all
    }

    /// The score of a path if each gap costs what `gap` says of its letters and its side.
    pub fn price(&self, trace: &Trace, gap: impl Fn(&[u8], usize) -> f64) -> f64 {
        let pairs: i64 =
            trace.pairs(&self.query, &self.target).map(|(a, b)| self.score(a, b)).sum();
        let (mut i, mut j, mut score) = (trace.query.start, trace.target.start, pairs as f64);
        for (operation, length) in trace.cigar.runs() {
            match operation {
                Operation::Insertion => score -= gap(&self.query[i..i + length], 0),
                Operation::Deletion => score -= gap(&self.target[j..j + length], 1),
                _ => {}
            }
            i += length * usize::from(operation.consumes_query());
            j += length * usize::from(operation.consumes_target());
        }
        score
    }
}
