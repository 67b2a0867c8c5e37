//! The results of one pair block, kept for distinct sequences and read out for every copy.

use std::cmp::Reverse;

use swathe_core::alignment::Parts;
use swathe_core::{Alignment, Operation, Result, Strand};

use super::order::PairBlock;
use super::pair::Pair;
use super::set::PairSet;
use crate::pipeline::select::{keep_best, kth};
use crate::request::{Detail, Plan};

const NONE: u32 = u32::MAX;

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
    /// For the queries and the targets, each rank's place among those of the block, or `NONE`.
    places: [Vec<u32>; 2],
    width: usize,
    pub(super) entries: Vec<Entry>,
    /// For each place of a query and of a target, the index of their entry, or `NONE`.
    index: Vec<u32>,
}

impl<'a> PairTable<'a> {
    pub(super) fn new(plan: &'a Plan, set: &'a PairSet, block: PairBlock) -> Self {
        let [(rows, height), (columns, width)] =
            [(0, &block.queries), (1, &block.targets)].map(|(side, records)| {
                let (mut places, mut count) = (vec![NONE; set.distinct.len()], 0);
                set.distinct.ranks[side][records.clone()].iter().for_each(|&rank| places[rank] = 0);
                places
                    .iter_mut()
                    .filter(|place| **place == 0)
                    .for_each(|place| (*place, count) = (count, count + 1));
                (places, count as usize)
            });
        let index = vec![NONE; height * width];
        Self { plan, set, block, places: [rows, columns], width, entries: Vec::new(), index }
    }

    /// Whether the sequence is among the block's queries, and whether among its targets.
    pub(super) fn sides(&self, rank: usize) -> [bool; 2] {
        self.places.each_ref().map(|places| places[rank] != NONE)
    }

    fn cell(&self, query: usize, target: usize) -> Option<usize> {
        let (row, column) = (self.places[0][query], self.places[1][target]);
        (row != NONE && column != NONE).then(|| row as usize * self.width + column as usize)
    }

    /// Of a pair's two strands, the one that scores higher stays, or plus on a tie.
    pub(super) fn add(&mut self, entry: Entry) {
        let swapped = self.cell(entry.target, entry.query).filter(|_| self.set.is_symmetric);
        for cell in [self.cell(entry.query, entry.target), swapped].into_iter().flatten() {
            if let Some(known) = self.entries.get_mut(self.index[cell] as usize) {
                if (entry.score, known.strand) > (known.score, entry.strand) {
                    *known = entry;
                }
                return;
            }
            self.index[cell] = self.entries.len() as u32;
        }
        self.entries.push(entry);
    }

    /// Empties the table, and gives what it held.
    pub(super) fn take_all(&mut self) -> Vec<Entry> {
        self.index.fill(NONE);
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
        let start = self.places[0][distinct.ranks[0][query]] as usize * self.width;
        row.clear();
        for target in order.row(&self.block, query) {
            let index = self.index[start + self.places[1][distinct.ranks[1][target]] as usize];
            if index != NONE && !(order.skips_self && target == query) {
                row.push((target, index as usize));
            }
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
        let mut row = Vec::new();
        for query in self.block.queries.clone() {
            self.plan.job.runtime.check()?;
            self.read_row(query, &mut row);
            for &(target, index) in &row {
                let entry @ &Entry { score, strand, identity, .. } = &self.entries[index];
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
