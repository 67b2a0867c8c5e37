//! The results of one pair block, kept for distinct sequences and read out for every copy.

use std::cmp::Reverse;
use std::ops::Range;

use swathe_core::alignment::Parts;
use swathe_core::{Alignment, Operation, Result, Score, Strand};

use super::index::EntryIndex;
use super::matrix::ScoreMatrix;
use super::order::PairBlock;
use super::pair::Pair;
use super::set::PairSet;
use crate::pipeline::select::{keep_best, kth};
use crate::request::{Detail, Plan};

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

pub(crate) struct PairTable<'a> {
    plan: &'a Plan,
    set: &'a PairSet,
    block: PairBlock,
    pub(super) entries: Vec<Entry>,
    index: EntryIndex,
    /// It takes the place of the entries if the plan keeps every score.
    pub(super) matrix: Option<ScoreMatrix>,
}

impl<'a> PairTable<'a> {
    pub(super) fn new(
        plan: &'a Plan,
        set: &'a PairSet,
        block: PairBlock,
        (sides, is_sparse): (&[[bool; 2]], bool),
    ) -> Self {
        let matrix = plan.keeps_every_score().then(|| ScoreMatrix::new(sides, set.is_symmetric));
        let index = EntryIndex::new(sides, is_sparse || matrix.is_some());
        Self { plan, set, block, entries: Vec::new(), index, matrix }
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
        let Some(nearest) = self.plan.job.settings.nearest else { return };
        let is_self = |target| *is_one_set && target == query;
        let count = nearest.get().saturating_add(row.iter().any(|pair| is_self(pair.0)).into());
        let score = |&(target, index): &(usize, usize)| {
            (!is_self(target), Reverse(self.entries[index].score))
        };
        let last = self.plan.keeps_ties.then(|| kth(row.iter().map(score), count)).flatten();
        let count =
            last.map_or(count, |last| row.iter().filter(|pair| score(pair) <= last).count());
        keep_best(row, count, |pair| (score(pair), pair.0));
    }

    /// Hands over the block's pairs, in order.
    pub fn report(&self, mut report: impl FnMut(Pair) -> Result<()>) -> Result<()> {
        let strand = if self.plan.frames[1][0].is_minus() { Strand::Minus } else { Strand::Plus };
        let of_matrix = self.report_rows(|query, targets, scores| {
            let is_wanted = |&(target, _): &_| !(self.set.order.skips_self && target == query);
            targets.zip(scores).filter(is_wanted).try_for_each(|(target, &score)| {
                report(Pair { query, target, score, strand, ..Pair::default() })
            })
        });
        if let Some(outcome) = of_matrix {
            return outcome;
        }
        let (mut row, mut scores) = (Vec::new(), Vec::new());
        for query in self.block.queries.clone() {
            self.plan.job.runtime.check()?;
            self.read_row(query, &mut row);
            // A row's entries lie far apart. In a loop of their own, many are fetched at once.
            scores.clear();
            scores.extend(
                row.iter()
                    .map(|&(_, index)| (self.entries[index].score, self.entries[index].strand)),
            );
            for (&(target, index), &(score, strand)) in row.iter().zip(&scores) {
                let entry @ &Entry { identity, .. } = &self.entries[index];
                let mut parts = entry.alignment.as_deref().cloned();
                if entry.query != self.set.distinct.ranks[0][query] {
                    parts.iter_mut().for_each(|parts| swap(parts, strand));
                }
                let (score, alignment) =
                    (self.plan.scheme().to_score(score), parts.map(Alignment::from_parts));
                let identity = (self.plan.job.detail > Detail::Score).then_some(identity);
                report(Pair { query, target, score, strand, identity, alignment })?;
            }
        }
        Ok(())
    }

    /// Hands over each query with its targets and their scores, if the table keeps every score. The
    /// query may be among the targets, though its pair with itself is not wanted and has no score.
    pub(super) fn report_rows(
        &self,
        mut report: impl FnMut(usize, Range<usize>, &[Score]) -> Result<()>,
    ) -> Option<Result<()>> {
        let (PairSet { distinct, order, .. }, scheme) = (self.set, self.plan.scheme());
        let (matrix, mut scores) = (self.matrix.as_ref()?, Vec::new());
        let columns = matrix.columns(&distinct.ranks[1][self.block.targets.clone()]);
        Some(self.block.queries.clone().try_for_each(|query| {
            self.plan.job.runtime.check()?;
            let (targets, row) =
                (order.row(&self.block, query), matrix.row(distinct.ranks[0][query]));
            let columns = &columns[columns.len() - targets.len()..];
            scores.clear();
            scores.extend(columns.iter().map(|&column| scheme.to_score(row[column as usize])));
            report(query, targets, &scores)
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
