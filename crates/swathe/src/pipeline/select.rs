//! The select stage: the cuts, and the best k.
//!
//! A search's hits meet these in order:
//!
//! 1. the cuts on score, distance, identity and cover, and then `--max-per-target`, in the HSP stage;
//! 2. `--culling-limit`, `--max-hits` and `--max-targets`, each on what the one before leaves;
//! 3. `--evalue`.
//!
//! While the database is read, a [`HitList`] applies only the first of step 2 that is set. What that
//! drops from some hits it would drop from any larger set too, and the dropped hits decide nothing
//! about others. So neither chunks nor shards change the outcome. The rest waits for [`finish`].

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use swathe_core::alignment::Parts;
use swathe_core::alphabet::is_ambiguous;
use swathe_core::scheme::Metric;
use swathe_core::statistics::DatabaseSize;
use swathe_core::{Alphabet, Cigar, Operation};

use super::hit::{Hit, Order, Rank};
use super::rescore;
use crate::request::{Identity, Plan};

/// The `count`th lowest key, if there are so many.
pub(crate) fn kth<K: Ord>(keys: impl Iterator<Item = K>, count: usize) -> Option<K> {
    let mut keys: Vec<K> = keys.take_while(|_| count < usize::MAX).collect();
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
    /// Once the list is full, the rank of its last hit, or of its last target's best.
    pub last: Option<Rank>,
}

impl HitList {
    pub fn new(plan: &Plan, prior: Vec<Rank>) -> Self {
        let mut list = Self { hits: Vec::new(), prior, last: None };
        list.extend(plan, Vec::new());
        list.prior.shrink_to_fit();
        list
    }

    /// A target's hits must come together, and equal ones in order.
    pub fn extend(&mut self, plan: &Plan, hits: Vec<Hit>) {
        self.hits.extend(hits);
        self.hits.sort_by_key(Hit::rank);
        self.last = match plan.job.settings.culling_limit {
            Some(limit) => return cull(&mut self.hits, limit.get()),
            None if plan.listed_targets < usize::MAX => keep_targets(plan, &mut self.hits),
            None => keep_hits(plan, &mut self.hits, &mut self.prior),
        };
    }
}

fn is_within(plan: &Plan, rank: Rank, last: Option<Rank>) -> bool {
    last.is_none_or(|last| rank <= last || plan.keeps_ties && rank.score == last.score)
}

/// `--max-hits`, on hits that are best first. Gives the last rank, if there are so many.
fn keep_hits(plan: &Plan, hits: &mut Vec<Hit>, prior: &mut Vec<Rank>) -> Option<Rank> {
    let last = kth(hits.iter().map(Hit::rank).chain(prior.iter().copied()), plan.max_hits);
    prior.retain(|&rank| is_within(plan, rank, last));
    hits.retain(|hit| is_within(plan, hit.rank(), last));
    if !plan.keeps_ties {
        hits.truncate(plan.max_hits - prior.iter().filter(|&&rank| Some(rank) != last).count());
    }
    last
}

/// The same for `--max-targets`.
fn keep_targets(plan: &Plan, hits: &mut Vec<Hit>) -> Option<Rank> {
    let best = best_of_targets(hits);
    let last = kth(best.values().copied(), plan.max_targets);
    hits.retain(|hit| is_within(plan, best[&hit.target.order], last));
    last
}

/// Turns round the targets that tie, and then keeps no more than `--max-targets`.
fn prefer_later_targets(plan: &Plan, hits: &mut Vec<Hit>, best: &HashMap<Order, Rank>) {
    hits.sort_by_key(|hit| (best[&hit.target.order].score, Reverse(hit.target.order)));
    let targets = hits.chunk_by(|a, b| a.target.order == b.target.order);
    let kept = targets.take(plan.max_targets).map(<[Hit]>::len).sum();
    hits.truncate(kept);
}

fn best_of_targets(hits: &[Hit]) -> HashMap<Order, Rank> {
    hits.iter().rev().map(|hit| (hit.target.order, hit.rank())).collect()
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

/// Applies the rest of the selection to a query's list, and gives the hits their E-values. Says
/// whether the last hit that `--max-hits` allows is kept.
pub(crate) fn finish(
    plan: &Plan,
    query_length: usize,
    hits: &mut Vec<Hit>,
    database: DatabaseSize,
) -> bool {
    keep_hits(plan, hits, &mut Vec::new());
    let size = plan.searched(database);
    let statistics = plan.statistics.filter(|_| !hits.is_empty());
    let statistics = statistics.map(|all| (all, all.for_query(query_length, size)));
    for hit in hits.iter_mut() {
        let [query, target] = hit.frames.map(|frame| frame.number());
        hit.distance = (plan.scheme().metric() == Metric::Cost).then_some(-hit.score);
        hit.significance = match hit.rating {
            Some(rating) => Some((
                rescore::evalue(plan, rating.significance, database),
                rescore::bit_score(plan, rating),
            )),
            None => statistics.map(|(all, own)| {
                let evalue = own.in_frames(query, target).evalue(hit.score, hit.target.length);
                (evalue, all.bit_score(hit.score))
            }),
        };
    }
    let passes = |hit: &Hit| hit.evalue().is_none_or(|evalue| evalue <= plan.max_evalue);
    let may_have_more = hits.get(plan.max_hits - 1).is_some_and(passes);
    if plan.job.settings.max_targets.is_some() {
        keep_targets(plan, hits);
        let best = best_of_targets(hits);
        hits.sort_by_key(|hit| best[&hit.target.order]);
        if plan.job.follows_blast {
            prefer_later_targets(plan, hits, &best);
        }
    }
    hits.retain(passes);
    may_have_more
}

/// The identity of a path between records of these lengths, if it passes the cuts that need a path.
/// [`Identity::Known`] needs the codes that the path runs through.
pub(crate) fn cut_by_path(
    plan: &Plan,
    path: &Parts,
    [m, n]: [usize; 2],
    codes: Option<[&[u8]; 2]>,
) -> Option<f64> {
    let (job, cigar): (_, &Cigar) = (&plan.job, &path.cigar);
    let mut matches = cigar.count(Operation::Match);
    let whole = match (job.settings.identity.unwrap_or_default(), codes) {
        (Identity::Known, Some(codes)) => {
            let [left_out, of_matches] = ambiguous_columns(job.scoring.alphabet(), path, codes);
            matches -= of_matches;
            cigar.len() - left_out
        }
        // As in the table's `pident`, the overhangs of a translated sequence count in codons.
        (Identity::Columns, _) if job.counts_end_gaps => {
            let [query, target] =
                job.translated().map(|is_translated| if is_translated { 3 } else { 1 });
            let outside = |range: &std::ops::Range<usize>, length: usize, step| {
                range.start / step + length.saturating_sub(range.end) / step
            };
            cigar.len() + outside(&path.query, m, query) + outside(&path.target, n, target)
        }
        (Identity::Columns | Identity::Known, _) => cigar.len(),
        (Identity::Inner, _) => cigar
            .len()
            .saturating_sub(leading_gaps(cigar.runs()) + leading_gaps(cigar.runs().rev())),
        (Identity::Shorter, _) => m.min(n),
        (Identity::Longer, _) => m.max(n),
    };
    let identity = share(matches, whole);
    let is_near = job.settings.max_distance.is_none_or(|most| path.distance <= most);
    let is_covered = share(path.query.len(), m) >= plan.min_cover[0]
        && share(path.target.len(), n) >= plan.min_cover[1];
    (is_near && is_covered && identity >= plan.min_identity).then_some(identity)
}

/// How many columns have an ambiguous letter, and how many of those count as matches.
fn ambiguous_columns(alphabet: Alphabet, path: &Parts, [query, target]: [&[u8]; 2]) -> [usize; 2] {
    let (mut query, mut target) =
        (query[path.query.start..].iter(), target[path.target.start..].iter());
    let is_left_out = |operation: &Operation| {
        let own = operation.consumes_query().then(|| query.next());
        let other = operation.consumes_target().then(|| target.next());
        [own, other].into_iter().flatten().flatten().any(|&code| is_ambiguous(alphabet, code))
    };
    let left_out = path.cigar.operations().filter(is_left_out);
    left_out.fold([0, 0], |[all, matches], operation| {
        [all + 1, matches + usize::from(operation == Operation::Match)]
    })
}

pub(crate) fn share(part: usize, whole: usize) -> f64 {
    part as f64 / whole.max(1) as f64
}

fn leading_gaps(runs: impl Iterator<Item = (Operation, usize)>) -> usize {
    let gaps = runs.take_while(|run| matches!(run.0, Operation::Insertion | Operation::Deletion));
    gaps.map(|(_, length)| length).sum()
}
