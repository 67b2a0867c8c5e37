//! The windows of a database chunk that could hold one query's hits.

use std::cmp::Reverse;
use std::ops::Range;

use swathe_simd::Area;

use super::score::Scored;
use super::select::kth;
use crate::request::Frame;

/// A window of a target, and the best score within it.
#[derive(Clone)]
pub(crate) struct Candidate {
    /// The target's number in the chunk.
    pub record: usize,
    /// Of the query and of the target.
    pub frames: [Frame; 2],
    pub window: Range<usize>,
    pub score: i64,
    pub end: Option<Box<Area>>,
}

#[derive(Default)]
pub(crate) struct Candidates {
    all: Vec<Candidate>,
    /// No hit that scores less is wanted. It rises as the list fills.
    pub min_score: i64,
    max_hits: usize,
    prune_at: usize,
}

impl Candidates {
    pub fn new(min_score: i64, max_hits: usize) -> Self {
        Self { all: Vec::new(), min_score, max_hits, prune_at: max_hits }
    }

    pub fn push(&mut self, Scored { query, target, score, end }: Scored) {
        if score >= self.min_score {
            let (frames, window) =
                ([query.frame, target.frame], target.start..target.start + target.length);
            self.all.push(Candidate { record: target.record, frames, window, score, end });
        }
        if self.all.len() >= self.prune_at {
            self.prune();
            self.prune_at = self.all.len() + self.all.len() / 8 + 1;
        }
    }

    /// Each target's best window gives one hit with that score. So with `max_hits` targets, nothing
    /// that ranks below the last of them can be among the best.
    fn prune(&mut self) {
        let rank = |candidate: &Candidate| (Reverse(candidate.score), candidate.record);
        self.all.sort_unstable_by_key(|candidate| (candidate.record, Reverse(candidate.score)));
        let best = self.all.chunk_by(|a, b| a.record == b.record).map(|windows| rank(&windows[0]));
        if let Some(last @ (Reverse(score), _)) = kth(best, self.max_hits) {
            self.min_score = score;
            self.all.retain(|candidate| rank(candidate) <= last);
        }
    }

    /// The windows of each target, best first. The target with the best window comes last.
    pub fn by_target(&mut self) -> Vec<Vec<Candidate>> {
        self.prune();
        let all = std::mem::take(&mut self.all);
        let mut targets: Vec<_> =
            all.chunk_by(|a, b| a.record == b.record).map(<[_]>::to_vec).collect();
        targets.sort_unstable_by_key(|windows| (windows[0].score, Reverse(windows[0].record)));
        targets
    }
}
