//! The scores that a pair must reach to be among its query's nearest, as they rise.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use crate::pipeline::score::Scored;
use crate::request::{Frame, Plan};

/// The highest scores so far of each query of a block, by its rank.
pub(super) struct BestScores {
    count: usize,
    /// Only one strand is counted, so that no target counts twice. A pair scores at least that.
    strand: Frame,
    by_query: HashMap<usize, BinaryHeap<Reverse<i64>>>,
}

impl BestScores {
    /// `None` unless scores alone decide which pairs are reported.
    pub fn new(plan: &Plan) -> Option<Self> {
        let count = plan.job.settings.nearest?.get();
        (!plan.cuts_by_path() && !plan.job.has_self_pairs).then(|| Self {
            count,
            strand: plan.frames[1][0],
            by_query: HashMap::new(),
        })
    }

    /// Notes the scores of pairs. Each is sure to be in its query's row, unless it pairs a sequence with itself.
    pub fn note(&mut self, pairs: &[Scored]) {
        for run in pairs.chunk_by(|a, b| a.query.record == b.query.record) {
            let (query, strand) = (run[0].query.record, self.strand);
            let best = self.by_query.entry(query).or_default();
            for pair in
                run.iter().filter(|pair| pair.target.frame == strand && pair.target.record != query)
            {
                if best.len() < self.count {
                    best.push(Reverse(pair.score));
                } else if let Some(mut last) = best.peek_mut().filter(|last| last.0 < pair.score) {
                    *last = Reverse(pair.score);
                }
            }
        }
    }

    /// A pair that scores less has enough better ones before it.
    pub fn min_score(&self, query: usize) -> i64 {
        let full = self.by_query.get(&query).filter(|best| best.len() == self.count);
        full.and_then(BinaryHeap::peek).map_or(i64::MIN, |last| last.0)
    }
}
