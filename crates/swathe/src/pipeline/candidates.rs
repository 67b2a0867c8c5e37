//! The windows of a database chunk that could hold one query's hits.

use std::cmp::Reverse;

use swathe_simd::Area;

use super::context::Context;
use super::rectangle::Rectangle;
use super::score::Scored;
use super::select::kth;
use crate::request::Frame;

/// The score of a candidate that nothing is known of.
pub(crate) const UNSCORED: i64 = i64::MAX;

/// A window of a query against one of a target, and the best score within them.
#[derive(Clone)]
pub(crate) struct Candidate {
    /// The target's number in the chunk.
    pub record: usize,
    /// Of the query and of the target.
    pub frames: [Frame; 2],
    pub within: Rectangle,
    pub score: i64,
    pub end: Option<Box<Area>>,
}

/// Adds the whole table of each pair of contexts that has no candidate.
pub(crate) fn add_other_frames(
    candidates: &mut Vec<Candidate>,
    record: usize,
    [queries, targets]: [&[Context]; 2],
) {
    for (query, target) in
        queries.iter().flat_map(|query| targets.iter().map(move |target| (query, target)))
    {
        let frames = [query.frame, target.frame];
        if candidates.iter().all(|candidate| candidate.frames != frames) {
            let within = Rectangle { rows: 0..query.codes.len(), columns: 0..target.codes.len() };
            candidates.push(Candidate { record, frames, within, score: UNSCORED, end: None });
        }
    }
}

pub(crate) struct Candidates {
    all: Vec<Candidate>,
    /// No candidate that scores less is wanted. It rises as the list fills.
    pub min_score: i64,
    /// So many targets are enough, since each one's best window gives a hit with that score.
    enough: usize,
    keeps_ties: bool,
    prune_at: usize,
}

impl Candidates {
    pub fn new(min_score: i64, enough: usize, keeps_ties: bool) -> Self {
        Self { all: Vec::new(), min_score, enough, keeps_ties, prune_at: enough }
    }

    pub fn push(&mut self, Scored { query, target, score, end }: Scored) {
        if score >= self.min_score {
            let [rows, columns] =
                [query, target].map(|window| window.start..window.start + window.length);
            let (frames, within) = ([query.frame, target.frame], Rectangle { rows, columns });
            self.all.push(Candidate { record: target.record, frames, within, score, end });
        }
        if self.all.len() >= self.prune_at {
            self.prune();
            self.prune_at = self.all.len() + self.all.len() / 8 + 1;
        }
    }

    /// Drops what ranks below the last of enough targets. A tie goes to the earlier target.
    fn prune(&mut self) {
        let rank =
            |one: &Candidate| (Reverse(one.score), if self.keeps_ties { 0 } else { one.record });
        self.all.sort_unstable_by_key(|candidate| (candidate.record, Reverse(candidate.score)));
        let best = self.all.chunk_by(|a, b| a.record == b.record).map(|windows| rank(&windows[0]));
        if let Some(last @ (Reverse(score), _)) = kth(best, self.enough) {
            self.min_score = score;
            self.all.retain(|candidate| rank(candidate) <= last);
        }
    }

    /// The candidates of each target, best first. The target with the best of all comes last.
    pub fn by_target(&mut self) -> Vec<Vec<Candidate>> {
        self.prune();
        let all = std::mem::take(&mut self.all);
        let mut targets: Vec<_> =
            all.chunk_by(|a, b| a.record == b.record).map(<[_]>::to_vec).collect();
        targets.sort_unstable_by_key(|windows| (windows[0].score, Reverse(windows[0].record)));
        targets
    }
}
