//! The windows of a batch that could hold one query's hits.

use std::cmp::Reverse;
use std::ops::Range;

use super::hit::Location;
use super::hsp::Rectangle;
use super::plan::Plan;
use super::pruning::Pruning;
use super::select::Limits;
use crate::request::Limit;
use crate::stage::context::Frame;
use crate::stage::cuts::kth;
use crate::stage::tile::Window;

/// A window of a query against one of a target, and the best score within them.
#[derive(Clone)]
pub(super) struct Candidate {
    /// The target's number in its block.
    pub target: usize,
    /// Of the query and of the target.
    pub frames: [Frame; 2],
    pub within: Rectangle,
    pub score: i64,
    /// Of the best alignment, as far as that is known and of use.
    pub location: Option<Box<Location>>,
}

impl Candidate {
    /// Those of its columns that hold all the sites in it.
    pub fn columns_with_sites(&self) -> Range<usize> {
        let all = &self.within.columns;
        let Some(Location::End(area)) = self.location.as_deref() else { return all.clone() };
        all.start + area.target.start..all.start + area.target.end
    }
}

pub(super) struct Candidates {
    all: Vec<Candidate>,
    /// No candidate that scores less is wanted. It rises as the list fills.
    pub min_score: i64,
    /// No hit that scores less is wanted. If the limit counts targets, only a target's best hit need
    /// enter the list, and so this is what the cuts ask.
    pub of_hits: i64,
    /// Whether windows that pass the cuts may be missing, because they could not rank.
    pub is_pruned: bool,
    pruning: Pruning,
    limits: Limits,
    prune_at: usize,
}

impl Candidates {
    /// The scores are those that the cuts need, and that a target needs to enter the query's list.
    pub fn new(&Plan { pruning, limits, .. }: &Plan, [of_cuts, min_score]: [i64; 2]) -> Self {
        let of_hits = if limits.counts_targets() { of_cuts } else { min_score };
        let is_pruned = min_score > of_cuts;
        Self { all: Vec::new(), min_score, of_hits, is_pruned, pruning, limits, prune_at: 0 }
    }

    /// A target that counts for one needs all its windows. One that was pruned can be made up for only
    /// if it is a whole context.
    pub fn of_pairs(mut self, are_whole: bool) -> Self {
        if self.limits.counts_targets() && !are_whole {
            (self.min_score, self.is_pruned) = (self.of_hits, false);
            self.pruning.enough_targets = Limit::All;
        }
        self
    }

    /// Raises the minimum to what `reached` says that enough targets score.
    pub fn raise(&mut self, reached: impl FnOnce(Limit) -> Option<i64>) {
        if let Some(score) = reached(self.pruning.enough_targets).filter(|&s| s > self.min_score) {
            (self.min_score, self.is_pruned) = (score, true);
        }
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// Takes a pair of windows, with its score and perhaps where its best alignment lies.
    pub fn push(&mut self, windows: [&Window; 2], score: i64, location: Option<Location>) {
        if score >= self.min_score {
            let [rows, columns] = windows.map(|one| one.start..one.start + one.length);
            let (target, within) = (windows[1].record, Rectangle { rows, columns });
            let is_of_use = |one: &_| {
                self.pruning.keeps_ends
                    || self.pruning.finds_sites
                    || !matches!(one, Location::End(_))
            };
            let (frames, location) = (windows.map(|one| one.frame), location.filter(is_of_use));
            self.all.push(Candidate {
                target,
                frames,
                within,
                score,
                location: location.map(Box::new),
            });
        }
        if self.len() >= self.prune_at && self.pruning.enough_targets.is_reached(self.len()) {
            self.prune();
            self.prune_at = self.len() + self.len() / 8 + 1;
        }
    }

    /// Puts each target's candidates together, best first, and drops what ranks below the last of
    /// enough targets.
    pub fn prune(&mut self) {
        let (ties, enough) = (self.limits.ties, self.pruning.enough_targets);
        let key = |one: &Candidate| ties.key(Reverse(one.score), one.target);
        self.all.sort_unstable_by_key(|one| (one.target, Reverse(one.score)));
        if let Some(last) = kth(self.by_target().map(|all| key(&all[0])), enough) {
            (self.min_score, self.is_pruned) = (last.0.0, true);
            self.all.retain(|one| key(one) <= last);
        }
    }

    /// The candidates of each target, once they are [pruned](Self::prune).
    pub fn by_target(&self) -> impl Iterator<Item = &[Candidate]> {
        self.all.chunk_by(|a, b| a.target == b.target)
    }
}
