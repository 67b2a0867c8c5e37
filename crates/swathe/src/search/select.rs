//! The select stage: the limits on a query's hits.
//!
//! A search's hits meet these in order:
//!
//! 1. the cuts on score, distance, identity and cover, and then `--max-per-target`, in the HSP stage;
//! 2. `--culling-limit`, `--max-hits` and `--max-targets`, each on what the one before leaves;
//! 3. `--evalue`.
//!
//! While the database is read, a [`HitList`] applies only the first of step 2 that is set. What that
//! drops from some hits it would drop from any larger set too, and the dropped hits decide nothing
//! about others. So neither batches nor shards change the outcome. The rest waits for [`finish`].

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use super::hit::{Hit, Ordinal};
use super::ranking::{Rank, Ranking};
use super::results::QueryHits;
use crate::request::{Job, Limit, MayOverlap};
use crate::stage::cuts::kth;

pub(crate) const DEFAULT_MAX_HITS: Limit = Limit::Most(500);

/// Which of the targets that are equally good a limit keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ties {
    Earlier,
    /// As in BLAST.
    Later,
    All,
}

impl Ties {
    /// A limit keeps whatever has no higher a key than the last that it counts.
    pub fn key<M, T>(self, merit: M, target: T) -> (M, Option<T>, Option<Reverse<T>>) {
        match self {
            Self::Earlier => (merit, Some(target), None),
            Self::Later => (merit, None, Some(Reverse(target))),
            Self::All => (merit, None, None),
        }
    }

    /// The order in which a limit counts.
    fn order(self, rank: Rank) -> (impl Ord + use<>, Rank) {
        (self.key(rank.merit, rank.target), rank)
    }

    fn keeps(self, rank: Rank, last: Option<Rank>) -> bool {
        last.is_none_or(|last| self.order(rank).0 <= self.order(last).0)
    }

    /// The last that a limit counts, if there are so many.
    fn last(self, ranks: impl Iterator<Item = Rank>, limit: Limit) -> Option<Rank> {
        Some(kth(ranks.map(|rank| self.order(rank)), limit)?.1)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub per_target: Limit,
    pub culling: Option<usize>,
    pub hits: Limit,
    /// If it is given, hits are listed target by target.
    pub targets: Option<Limit>,
    pub ties: Ties,
}

/// The limit that a list applies while the database is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Listed {
    Culled(usize),
    Hits(usize),
    Targets(usize),
    All,
}

impl Limits {
    pub fn new(Job { settings, blast, .. }: &Job) -> Self {
        let unless = |is_off, usual| {
            if is_off || settings.max_targets.is_some() { Limit::All } else { usual }
        };
        let finds_copies = settings.may_overlap.unwrap_or_default() != MayOverlap::Query;
        Self {
            per_target: settings.max_per_target.unwrap_or(unless(finds_copies, Limit::Most(1))),
            culling: settings.culling_limit.map(usize::from),
            hits: settings
                .max_hits
                .unwrap_or(unless(settings.max_distance.is_some(), DEFAULT_MAX_HITS)),
            targets: settings.max_targets,
            ties: match (settings.keep_ties, blast.is_some()) {
                (Some(true), _) => Ties::All,
                (_, true) => Ties::Later,
                (_, false) => Ties::Earlier,
            },
        }
    }

    pub fn keeps_ties(self) -> bool {
        self.ties == Ties::All
    }

    pub fn counts_targets(self) -> bool {
        matches!(self.listed(), Listed::Targets(_))
    }

    /// No more of one target's hits are reported, but for ties.
    pub fn on_one_target(self) -> Limit {
        match self.listed() {
            Listed::Hits(most) => self.per_target.min(Limit::Most(most)),
            _ => self.per_target,
        }
    }

    pub fn listed(self) -> Listed {
        match (self.culling, self.hits, self.targets) {
            (Some(limit), ..) => Listed::Culled(limit),
            (_, Limit::Most(most), _) => Listed::Hits(most),
            (.., Some(Limit::Most(most))) => Listed::Targets(most),
            _ => Listed::All,
        }
    }
}

/// A query's best hits so far, best first.
pub(crate) struct HitList {
    pub limits: Limits,
    pub hits: Vec<Hit>,
    /// The ranks of prior hits, which were found elsewhere and count towards the limit.
    prior: Vec<Rank>,
    /// Once the list is full, the rank of its last hit, or of its last target's best.
    pub last: Option<Rank>,
}

impl HitList {
    pub fn new(limits: Limits, prior: Vec<Rank>) -> Self {
        let mut list = Self { limits, hits: Vec::new(), prior, last: None };
        list.extend(Vec::new());
        list.prior.shrink_to_fit();
        list
    }

    /// A target's hits must come together, and equal ones in order.
    pub fn extend(&mut self, hits: Vec<Hit>) {
        self.hits.extend(hits);
        self.hits.sort_by_key(Hit::rank);
        match self.limits.listed() {
            Listed::Culled(limit) => cull(&mut self.hits, limit),
            Listed::Targets(_) => self.last = keep_targets(self.limits, &mut self.hits),
            _ => self.last = keep_hits(self.limits, &mut self.hits, &mut self.prior),
        }
        self.hits.shrink_to(2 * self.hits.len());
    }

    /// The least merit with which a target's best hit enters the list, if that is full.
    pub fn to_enter(&self, target: Ordinal) -> Option<i64> {
        let loses_tie = |last| !self.limits.ties.keeps(Rank { target, ..last }, Some(last));
        self.last.map(|last| last.merit.0 + i64::from(loses_tie(last)))
    }
}

/// `--max-hits`, on hits that are best first. Gives the last rank, if there are so many.
fn keep_hits(limits: Limits, hits: &mut Vec<Hit>, prior: &mut Vec<Rank>) -> Option<Rank> {
    let last =
        limits.ties.last(hits.iter().map(Hit::rank).chain(prior.iter().copied()), limits.hits);
    prior.retain(|&rank| limits.ties.keeps(rank, last));
    hits.retain(|hit| limits.ties.keeps(hit.rank(), last));
    if let Some(most) = limits.hits.most().filter(|_| !limits.keeps_ties()) {
        hits.truncate(most - prior.iter().filter(|&&rank| Some(rank) != last).count());
    }
    last
}

/// The same for `--max-targets`.
fn keep_targets(limits: Limits, hits: &mut Vec<Hit>) -> Option<Rank> {
    let best = best_of_targets(hits);
    let last = limits.ties.last(best.values().copied(), limits.targets?);
    hits.retain(|hit| limits.ties.keeps(best[&hit.target.ordinal], last));
    last
}

fn best_of_targets(hits: &[Hit]) -> HashMap<Ordinal, Rank> {
    hits.iter().rev().map(|hit| (hit.target.ordinal, hit.rank())).collect()
}

/// Drops each hit whose query range lies within those of `limit` better hits. Whatever holds a
/// dropped hit's range holds all that it does, so only the kept ones need be counted.
fn cull(hits: &mut Vec<Hit>, limit: usize) {
    let (mut kept, mut longest) = (BTreeMap::new(), 0);
    hits.retain(|hit| {
        let Some(range) = hit.alignment().map(|alignment| alignment.query_range()) else {
            return true;
        };
        let earliest = range.end.saturating_sub(longest).min(range.start);
        let around =
            kept.range((earliest, 0)..(range.start + 1, 0)).filter(|&(_, &end)| end >= range.end);
        let is_kept = around.take(limit).count() < limit;
        if is_kept {
            longest = longest.max(range.len());
            kept.insert((range.start, kept.len()), range.end);
        }
        is_kept
    });
}

/// Applies the rest of the selection to hits that are best first, and gives them their E-values.
pub(crate) fn finish(limits: Limits, ranking: &Ranking, results: &mut QueryHits) {
    let (length, hits) = (results.query_length(), &mut results.hits);
    keep_hits(limits, hits, &mut Vec::new());
    ranking.evaluate(length, hits, results.database.size);
    let last = limits.hits.most().and_then(|most| hits.get(most - 1));
    results.may_have_more = last.is_some_and(|hit| ranking.passes(hit));
    if limits.targets.is_some() {
        keep_targets(limits, hits);
        let best = best_of_targets(hits);
        hits.sort_by_key(|hit| limits.ties.order(best[&hit.target.ordinal]));
    }
    hits.retain(|hit| ranking.passes(hit));
}
