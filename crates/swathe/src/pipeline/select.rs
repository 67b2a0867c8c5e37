//! The select stage: the cuts, and the best k.

use swathe_core::alignment::Parts;
use swathe_core::scheme::Metric;
use swathe_core::statistics::DatabaseSize;
use swathe_core::{Cigar, Operation};

use super::hit::{Hit, Rank};
use crate::request::{Identity, Plan};

/// The `count`th lowest key, if there are so many.
pub(crate) fn kth<K: Ord>(keys: impl Iterator<Item = K>, count: usize) -> Option<K> {
    let mut keys: Vec<K> = keys.collect();
    let at = count.checked_sub(1).filter(|&at| at < keys.len())?;
    keys.select_nth_unstable(at);
    Some(keys.swap_remove(at))
}

/// Keeps the `count` items with the lowest keys, in order. Equal items keep the order they had.
pub(crate) fn keep_best<T, K: Ord>(items: &mut Vec<T>, count: usize, key: impl Fn(&T) -> K) {
    if count < items.len() / 2
        && let Some(last) = kth(items.iter().map(&key), count)
    {
        items.retain(|item| key(item) <= last);
    }
    items.sort_by_key(key);
    items.truncate(count);
}

/// A query's best hits so far, best first.
pub(crate) struct HitList {
    pub hits: Vec<Hit>,
    /// The ranks of prior hits, which were found elsewhere and count towards the limit.
    prior: Vec<Rank>,
    /// The rank of the last hit, once the list is full.
    pub last: Option<Rank>,
}

impl HitList {
    pub fn new(plan: &Plan, prior: Vec<Rank>) -> Self {
        let mut list = Self { hits: Vec::new(), prior, last: None };
        list.extend(plan, Vec::new());
        list.prior.shrink_to_fit();
        list
    }

    /// Equal hits on one target must come together and in order.
    pub fn extend(&mut self, plan: &Plan, hits: Vec<Hit>) {
        self.hits.extend(hits);
        let ranks = self.hits.iter().map(Hit::rank).chain(self.prior.iter().copied());
        self.last = kth(ranks, plan.max_hits);
        let is_kept = |rank: Rank| self.last.is_none_or(|last| rank <= last);
        self.prior.retain(|&rank| is_kept(rank));
        self.hits.retain(|hit| is_kept(hit.rank()));
        let ahead = self.prior.iter().filter(|&&rank| Some(rank) != self.last).count();
        keep_best(&mut self.hits, plan.max_hits - ahead, Hit::rank);
    }
}

/// Gives a query's best hits their E-values, and drops those past the cut. Says whether the last
/// that the limit allows is kept.
pub(crate) fn cut_by_evalue(
    plan: &Plan,
    query_length: usize,
    hits: &mut Vec<Hit>,
    database: DatabaseSize,
) -> bool {
    let size =
        DatabaseSize { letters: plan.job.settings.db_size.unwrap_or(database.letters), ..database };
    let statistics = plan.statistics.filter(|_| !hits.is_empty());
    let statistics = statistics.map(|all| (all, all.for_query(query_length, size)));
    for hit in hits.iter_mut() {
        let [query, target] = hit.frames.map(|frame| frame.number());
        hit.distance = (plan.scheme().metric() == Metric::Cost).then_some(-hit.score);
        hit.significance = statistics.map(|(all, own)| {
            (
                own.in_frames(query, target).evalue(hit.score, hit.target.length),
                all.bit_score(hit.score),
            )
        });
    }
    let passes = |hit: &Hit| hit.evalue().is_none_or(|evalue| evalue <= plan.max_evalue);
    let may_have_more = hits.get(plan.max_hits - 1).is_some_and(passes);
    hits.retain(passes);
    may_have_more
}

/// The identity of a path between records of these lengths, if it passes the cuts that need a path.
pub(crate) fn cut_by_path(plan: &Plan, path: &Parts, [m, n]: [usize; 2]) -> Option<f64> {
    let (job, cigar): (_, &Cigar) = (&plan.job, &path.cigar);
    let whole = match job.settings.identity.unwrap_or_default() {
        Identity::Columns if job.counts_end_gaps => {
            cigar.len() + m + n - path.query.len() - path.target.len()
        }
        Identity::Columns => cigar.len(),
        Identity::Inner => cigar
            .len()
            .saturating_sub(leading_gaps(cigar.runs()) + leading_gaps(cigar.runs().rev())),
        Identity::Shorter => m.min(n),
        Identity::Longer => m.max(n),
    };
    let identity = share(cigar.count(Operation::Match), whole);
    let is_near = job.settings.max_distance.is_none_or(|most| path.distance <= most);
    (is_near && identity >= plan.min_identity).then_some(identity)
}

pub(crate) fn share(part: usize, whole: usize) -> f64 {
    part as f64 / whole.max(1) as f64
}

fn leading_gaps(runs: impl Iterator<Item = (Operation, usize)>) -> usize {
    let gaps = runs.take_while(|run| matches!(run.0, Operation::Insertion | Operation::Deletion));
    gaps.map(|(_, length)| length).sum()
}
