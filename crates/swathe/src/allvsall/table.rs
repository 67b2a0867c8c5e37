//! The results of one pair block, kept for distinct sequences and read out for every copy.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::ops::Range;

use swathe_core::alignment::Parts;
use swathe_core::{Alignment, Operation, Result, Score, Strand};

use super::index::{EntryIndex, ScoreMatrix};
use super::order::PairBlock;
use super::pairs::Pair;
use super::plan::{Plan, Stages};
use super::set::PairSet;
use crate::request::{Detail, Limit};
use crate::stage::cuts::{keep_best, kth};
use crate::stage::tile::{Tile, Window};

/// A pair of distinct sequences, by their ranks, that has passed the cuts so far.
#[derive(Clone, Debug, Default)]
pub(super) struct Entry {
    pub query: usize,
    pub target: usize,
    pub score: i64,
    pub strand: Strand,
    /// It is set along with the path.
    pub identity: f64,
    pub alignment: Option<Box<Parts>>,
}

impl Entry {
    pub fn new([query, target]: [&Window; 2], score: i64) -> Self {
        let (query, strand, target) = (query.record, target.frame.strand(), target.record);
        Self { query, target, score, strand, ..Self::default() }
    }
}

pub(crate) struct PairTable<'a> {
    plan: &'a Plan,
    set: &'a PairSet,
    block: PairBlock,
    entries: Vec<Entry>,
    index: EntryIndex,
    /// It takes the place of the entries if the plan keeps every score.
    matrix: Option<ScoreMatrix>,
}

impl<'a> PairTable<'a> {
    pub(super) fn new(
        plan: &'a Plan,
        set: &'a PairSet,
        block: PairBlock,
        sides: &[[bool; 2]],
        is_sparse: bool,
    ) -> Self {
        let matrix =
            (plan.stages == Stages::EveryScore).then(|| ScoreMatrix::new(sides, set.is_symmetric));
        let index = EntryIndex::new(sides, is_sparse || matrix.is_some());
        Self { plan, set, block, entries: Vec::new(), index, matrix }
    }

    /// Takes the scores of a whole tile, row by row, if the table keeps every score.
    pub(super) fn set_scores(&mut self, tile: &Tile, scores: &[i64]) {
        self.matrix.iter_mut().for_each(|matrix| matrix.set([tile.queries, tile.targets], scores));
    }

    /// Takes pairs as tiles have them: either way round, and perhaps of a sequence with itself.
    pub(super) fn add_scored(&mut self, entries: Vec<Entry>) {
        for entry @ Entry { query, target, score, .. } in entries {
            if let Some(matrix) = &mut self.matrix {
                matrix.set_one([query, target], score);
            } else if self.set.is_symmetric && target < query {
                self.add(Entry { query: target, target: query, ..entry });
            } else if query != target || self.set.meets_itself(query) {
                self.add(entry);
            }
        }
    }

    /// Of a pair's two strands, the one that scores higher stays, or plus on a tie. With a sparse
    /// index that takes [`keep_better_strands`](Self::keep_better_strands).
    pub(super) fn add(&mut self, entry: Entry) {
        let (number, Entry { query, target, .. }) = (self.entries.len(), &entry);
        let mut known = self.index.insert([*query, *target], number);
        if known.is_none() && self.set.is_symmetric && query != target {
            known = self.index.insert([*target, *query], number);
        }
        match known.map(|number| &mut self.entries[number]) {
            None => self.entries.push(entry),
            Some(known) if (entry.score, known.strand) > (known.score, entry.strand) => {
                *known = entry
            }
            Some(_) => {}
        }
    }

    pub(super) fn keep_better_strands(&mut self) {
        let mut all = self.take_all();
        all.sort_unstable_by_key(|entry| {
            (entry.query, entry.target, Reverse(entry.score), entry.strand)
        });
        all.dedup_by_key(|entry| (entry.query, entry.target));
        all.into_iter().for_each(|entry| self.add(entry));
    }

    /// Empties the table, and gives what it held.
    pub(super) fn take_all(&mut self) -> Vec<Entry> {
        self.index.clear();
        std::mem::take(&mut self.entries)
    }

    /// Drops the entries that no row would report.
    pub(super) fn keep_reported(&mut self) {
        let (mut is_reported, mut row) = (vec![false; self.entries.len()], Vec::new());
        for query in self.block.queries.clone() {
            self.read_row(query, &mut row);
            row.iter().for_each(|&(_, index)| is_reported[index] = true);
        }
        let all = self.take_all().into_iter().zip(is_reported);
        all.filter(|(_, is_reported)| *is_reported).for_each(|(entry, _)| self.add(entry));
    }

    /// Lists the targets to report for a query, in order, each with the index of its entry.
    fn read_row(&self, query: usize, row: &mut Vec<(usize, usize)>) {
        let PairSet { distinct, order, is_one_set, .. } = self.set;
        self.index.read_row(distinct, query, order.row(&self.block, query), row);
        if let (true, Ok(at)) = (order.skips_self, row.binary_search_by_key(&query, |pair| pair.0))
        {
            row.remove(at);
        }
        let Some(nearest) = self.plan.nearest else { return };
        let is_self = |target| *is_one_set && target == query;
        let has_self = row.iter().any(|pair| is_self(pair.0));
        let count = Limit::Most(nearest.get().saturating_add(has_self.into()));
        let score = |&(target, index): &(usize, usize)| {
            (!is_self(target), Reverse(self.entries[index].score))
        };
        let last = self.plan.keeps_ties.then(|| kth(row.iter().map(score), count)).flatten();
        let count = last.map_or(count, |last| {
            Limit::Most(row.iter().filter(|pair| score(pair) <= last).count())
        });
        keep_best(row, count, |pair| (score(pair), pair.0));
    }

    /// Hands over the block's pairs, in order.
    pub fn report(&self, mut report: impl FnMut(Pair) -> Result<()>) -> Result<()> {
        let strand = self.plan.sides[1].frames[0].strand();
        let of_matrix = self.report_rows(
            |score| score,
            |query, targets, scores| {
                let is_wanted = |&(target, _): &_| !(self.set.order.skips_self && target == query);
                targets.zip(scores).filter(is_wanted).try_for_each(|(target, &score)| {
                    report(Pair { query, target, score, strand, ..Pair::default() })
                })
            },
        );
        if let Some(outcome) = of_matrix {
            return outcome;
        }
        let (mut row, mut scores) = (Vec::new(), Vec::new());
        for query in self.block.queries.clone() {
            self.plan.job.runtime.check()?;
            self.read_row(query, &mut row);
            // A row's entries lie far apart. In a loop of their own, many are fetched at once.
            let entries = row.iter().map(|&(_, index)| &self.entries[index]);
            scores.clear();
            scores.extend(entries.map(|entry| (entry.score, entry.strand)));
            for (&(target, index), &(score, strand)) in row.iter().zip(&scores) {
                let entry @ &Entry { identity, .. } = &self.entries[index];
                let mut parts = entry.alignment.as_deref().cloned();
                if entry.query != self.set.distinct.ranks[0][query] {
                    parts.iter_mut().for_each(|parts| swap(parts, strand));
                }
                let score = self.plan.job.scoring.scheme().to_score(score);
                let alignment = parts.map(Alignment::from_parts);
                let identity = (self.plan.job.detail > Detail::Score).then_some(identity);
                report(Pair { query, target, score, strand, identity, alignment })?;
            }
        }
        Ok(())
    }

    /// Hands over each query with its targets and the values of their scores, if the table keeps every score. The
    /// query may be among the targets, though its pair with itself is not wanted and has no score.
    pub(super) fn report_rows<T: Copy>(
        &self,
        value: impl Fn(Score) -> T,
        mut report: impl FnMut(usize, Range<usize>, &[T]) -> Result<()>,
    ) -> Option<Result<()>> {
        let (PairSet { distinct, order, .. }, scheme) = (self.set, self.plan.job.scoring.scheme());
        let (matrix, mut by_rank, mut values) = (self.matrix.as_ref()?, Vec::new(), Vec::new());
        let columns = matrix.columns(&distinct.ranks[1][self.block.targets.clone()]);
        Some(self.block.queries.clone().try_for_each(|query| {
            self.plan.job.runtime.check()?;
            let (targets, row) =
                (order.row(&self.block, query), matrix.row(distinct.ranks[0][query]));
            let columns = &columns[columns.len() - targets.len()..];
            // The row has left the cache, and comes back soonest in its own order.
            by_rank.clear();
            by_rank.extend(row.iter().map(|&score| value(scheme.to_score(score))));
            values.clear();
            values.extend(columns.iter().map(|&column| by_rank[column as usize]));
            report(query, targets, &values)
        }))
    }
}

/// The same alignment, with its target as the query.
fn swap(parts: &mut Parts, strand: Strand) {
    std::mem::swap(&mut parts.query, &mut parts.target);
    std::mem::swap(&mut parts.query_letters, &mut parts.target_letters);
    let swapped = parts.cigar.runs().map(|(operation, length)| match operation {
        Operation::Insertion => (Operation::Deletion, length),
        Operation::Deletion => (Operation::Insertion, length),
        pair => (pair, length),
    });
    parts.cigar = swapped.collect();
    if strand == Strand::Minus {
        parts.reverse_complement();
    }
}

/// The highest scores so far of each query of a block, by its rank. A pair must reach the last
/// of them to be among the nearest.
pub(super) struct BestScores {
    count: usize,
    /// Only one strand is counted, so that no target counts twice. A pair scores at least that.
    strand: Strand,
    by_query: HashMap<usize, BinaryHeap<Reverse<i64>>>,
}

impl BestScores {
    /// `None` unless scores alone decide which pairs are reported.
    pub fn new(plan: &Plan) -> Option<Self> {
        let (count, strand) = (plan.nearest?.get(), plan.sides[1].frames[0].strand());
        let applies = !plan.cuts.need_path && !plan.job.has_self_pairs;
        applies.then(|| Self { count, strand, by_query: HashMap::new() })
    }

    /// Notes the scores of pairs. Each is sure to be in its query's row, unless it pairs a sequence with itself.
    pub fn note(&mut self, pairs: &[Entry]) {
        for run in pairs.chunk_by(|a, b| a.query == b.query) {
            let (query, strand) = (run[0].query, self.strand);
            let best = self.by_query.entry(query).or_default();
            for pair in run.iter().filter(|pair| pair.strand == strand && pair.target != query) {
                if best.len() < self.count {
                    best.push(Reverse(pair.score));
                } else if let Some(mut last) = best.peek_mut().filter(|last| last.0 < pair.score) {
                    *last = Reverse(pair.score);
                }
            }
        }
    }

    /// A pair that scores less has enough better ones before it.
    pub fn min_score(&self, query: usize) -> Option<i64> {
        let full = self.by_query.get(&query).filter(|best| best.len() == self.count);
        full.and_then(BinaryHeap::peek).map(|last| last.0)
    }
}
