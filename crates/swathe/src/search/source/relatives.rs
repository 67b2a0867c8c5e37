//! What shared words tell a search that wants only the few best targets. It changes no output.
//!
//! The targets that share the most words with a query are scored first, which raises its minimum score
//! before the scan. A high one in turn leaves room for few broken words, and so rules most targets out.
//! `docs/internals/filter.md` has the arithmetic.

use std::cmp::Reverse;

use rayon::prelude::*;
use swathe_core::{Alphabet, Costs};

use crate::request::Limit;
use crate::search::plan::Plan;
use crate::stage::cuts::{keep_best, kth};
use crate::stage::tile::{LONG_SEQUENCE, Window};
use crate::stage::words::WordIndex;
use crate::stage::{Count, Run};

/// Fewer letters of queries do not repay the index.
const FEWEST_ROWS: usize = if cfg!(test) { 1 } else { 1 << 10 };
/// So many more pairs are scored first than targets are wanted, if that is one target in so many.
const SPARE_PAIRS: usize = 4;
const TARGETS_A_PAIR: usize = if cfg!(test) { 2 } else { 200 };

/// The words of some targets.
pub(in crate::search) struct Relatives<'a> {
    run: &'a Run<'a>,
    targets: &'a [Window<'a>],
    index: WordIndex,
    /// The codes of the usual letters are those below this. Each target has so many others.
    usual: u8,
    unusual: Vec<usize>,
    /// What breaking a word of usual letters takes from the upper bound of a query, at least.
    loss: i64,
}

impl<'a> Relatives<'a> {
    /// For the contexts of a batch, if it should pay. It is `kept` for the next batch with these targets.
    pub fn of<'k>(
        run: &'a Run,
        plan: &Plan,
        [queries, targets]: [&'a [Window]; 2],
        kept: &'k mut Option<Self>,
    ) -> Option<&'k Self> {
        let pairs = plan.pruning.enough_targets.most()?.saturating_add(SPARE_PAIRS);
        let applies = pairs <= targets.len() / TARGETS_A_PAIR
            && !plan.method.has_seeds()
            && run.runtime.isa.is_some()
            && run.scheme.encoding().alphabet() != Alphabet::Text
            && queries.iter().map(|query| query.length).sum::<usize>() >= FEWEST_ROWS
            && queries.iter().all(|query| query.positions.is_none())
            && [queries, targets].into_iter().flatten().all(|one| one.length <= LONG_SEQUENCE);
        kept.take_if(|last| !std::ptr::eq(last.targets, targets));
        applies.then(|| &*kept.get_or_insert_with(|| Self::new(run, targets)))
    }

    fn new(run: &'a Run, targets: &'a [Window]) -> Self {
        let index = WordIndex::new(&Vec::from_iter(targets.iter().map(|one| Some(one.codes))));
        run.count(Count::Indexed, targets.iter().map(|one| one.length).sum());
        let usual = if run.scheme.encoding().alphabet() == Alphabet::Dna { 4 } else { 20 };
        let unusual = targets.par_iter().map(|one| unusual(one.codes, usual)).collect();

        // A window's upper bound has the best score of each letter, on either strand.
        let (best, gaps) = (&run.bounds.by_code()[..usual.into()], run.scheme.gaps());
        let least = best.iter().copied().min().unwrap_or(0);
        let unequal =
            (0..usual).flat_map(|a| (0..usual).filter(move |&b| a != b).map(move |b| (a, b)));
        let mismatch = unequal.map(|(a, b)| best[usize::from(a)] - run.scheme.score(a, b)).min();
        let left_out = least + if overhangs(run) > 0 { 0 } else { gaps.extend };
        let of_gap = gaps.first().min(least + gaps.extend + gaps.open / 2);
        let loss = mismatch.unwrap_or(0).min(of_gap).min(index.word as i64 * left_out);
        Self { run, targets, index, usual, unusual, loss }
    }

    /// A score that so many targets reach with one of a query's contexts, in pairs that count.
    pub fn reached(
        &self,
        query: &[Window],
        wanted: Limit,
        counts: impl Fn([&Window; 2], i64) -> bool,
    ) -> Option<i64> {
        let most = Limit::Most(wanted.most()? + SPARE_PAIRS);
        let mut pairs = Vec::new();
        for context in query {
            // Read backwards, the query shows how many words a target lacks by chance.
            let backwards = Vec::from_iter(context.codes.iter().rev().copied());
            let words = [context.codes, &backwards].map(|codes| self.index.cuts(codes).concat());
            let [own, by_chance] = words.each_ref().map(|words| self.index.missing(words));
            let damped = |missing: u16| f32::from(missing) + 1.0 + words[0].len() as f32 / 8.0;
            let shares = own.into_iter().zip(by_chance).map(|(a, b)| damped(a) / damped(b));
            pairs.extend(shares.zip(self.targets).map(|(share, one)| (share, [context, one])));
            keep_best(&mut pairs, most, |(share, _)| share.to_bits());
        }
        self.run.count(Count::Scored, pairs.len());
        let score = |(_, [query, target]): (_, [&Window; 2])| {
            let score = self.run.solver(query.frame).score(query.codes, target.codes, i64::MIN);
            Some((target.record, Reverse(score.filter(|&score| counts([query, target], score))?)))
        };
        let mut scores = Vec::from_iter(pairs.into_iter().filter_map(score));
        scores.sort_unstable();
        scores.dedup_by_key(|(record, _)| *record);
        Some(kth(scores.into_iter().map(|(_, score)| score), wanted)?.0)
    }

    /// The targets with which a context could reach a score, if they are few enough to meet it alone.
    pub fn possible(&self, query: &Window, min_score: i64) -> Option<Vec<Window<'a>>> {
        let spare = query.upper_bound.saturating_sub(min_score).max(0);
        let broken = (spare.checked_div(self.loss)? as usize)
            .saturating_add(overhangs(self.run) + unusual(query.codes, self.usual));
        if broken >= query.length / self.index.word {
            return None;
        }
        let counts = self.index.cuts(query.codes).into_iter().map(|cut| self.index.missing(&cut));
        let missing =
            counts.reduce(|a, b| a.into_iter().zip(b).map(|(a, b)| a.max(b)).collect())?;
        let all = self.targets.iter().zip(missing.into_iter().zip(&self.unusual));
        let left = all.filter(|&(_, (missing, unusual))| usize::from(missing) <= broken + unusual);
        let left = Vec::from_iter(left.map(|(target, _)| *target));
        (2 * left.len() <= self.targets.len())
            .then_some(left)
            .inspect(|left| self.run.count(Count::Filtered, self.targets.len() - left.len()))
    }
}

fn unusual(codes: &[u8], usual: u8) -> usize {
    codes.iter().filter(|&&code| code >= usual).count()
}

/// How many words the free ends of a query can break for less than the usual loss.
fn overhangs(run: &Run) -> usize {
    let free = run.mode.free_ends();
    usize::from(free.query_start) + usize::from(free.query_end)
}
