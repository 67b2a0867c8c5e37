//! The results of one band, kept for distinct sequences and read out for every copy.

use std::cmp::Reverse;

use swathe_core::Strand;
use swathe_core::alignment::Parts;

use super::Pairs;
use super::distinct::Rank;
use super::order::Block;

const NONE: u32 = u32::MAX;

/// A pair of distinct sequences that has passed the cuts so far. Under symmetric settings the query
/// has the lower rank.
#[derive(Clone, Debug, Default)]
pub(super) struct Found {
    pub query: Rank,
    pub target: Rank,
    pub score: i64,
    pub strand: Strand,
    /// It is set along with the path.
    pub identity: f64,
    pub alignment: Option<Box<Parts>>,
}

/// The distinct sequences on one side of a band.
pub(super) struct Side {
    /// In rising order.
    pub ranks: Vec<Rank>,
    /// For each rank, its place among those, or `NONE`.
    places: Vec<u32>,
}

impl Side {
    fn new(members: &[Rank], all_ranks: usize) -> Self {
        let mut places = vec![NONE; all_ranks];
        members.iter().for_each(|&rank| places[rank] = 0);
        let ranks: Vec<Rank> = (0..all_ranks).filter(|&rank| places[rank] != NONE).collect();
        ranks.iter().zip(0..).for_each(|(&rank, place)| places[rank] = place);
        Self { ranks, places }
    }

    pub fn place(&self, rank: Rank) -> Option<usize> {
        (self.places[rank] != NONE).then_some(self.places[rank] as usize)
    }
}

pub(super) struct Band<'a> {
    pairs: &'a Pairs,
    pub block: Block,
    pub queries: Side,
    pub targets: Side,
    is_symmetric: bool,
    found: Vec<Found>,
    /// For each query and target of the sides, its place in `found`, or `NONE`.
    table: Vec<u32>,
}

impl<'a> Band<'a> {
    pub fn new(pairs: &'a Pairs, block: Block, is_symmetric: bool) -> Self {
        let distinct = &pairs.distinct;
        let queries = Side::new(&distinct.ranks[0][block.queries.clone()], distinct.len());
        let targets = Side::new(&distinct.ranks[1][block.targets.clone()], distinct.len());
        let table = vec![NONE; queries.ranks.len() * targets.ranks.len()];
        Self { pairs, block, queries, targets, is_symmetric, found: Vec::new(), table }
    }

    fn cell(&self, query: Rank, target: Rank) -> Option<usize> {
        Some(self.queries.place(query)? * self.targets.ranks.len() + self.targets.place(target)?)
    }

    pub fn add(&mut self, found: Found) {
        let swapped = self.cell(found.target, found.query).filter(|_| self.is_symmetric);
        for cell in [self.cell(found.query, found.target), swapped].into_iter().flatten() {
            self.table[cell] = self.found.len() as u32;
        }
        self.found.push(found);
    }

    /// Empties the band, and gives what it held.
    pub fn take_all(&mut self) -> Vec<Found> {
        self.table.fill(NONE);
        std::mem::take(&mut self.found)
    }

    /// Empties the band, and gives what its rows would have delivered.
    pub fn take_delivered(&mut self) -> Vec<Found> {
        let (mut is_delivered, mut row) = (vec![false; self.found.len()], Vec::new());
        for query in self.block.queries.clone() {
            self.read_row(query, &mut row);
            row.iter().for_each(|&(_, place)| is_delivered[place] = true);
        }
        let all = self.take_all().into_iter().zip(is_delivered);
        all.filter_map(|(found, is_delivered)| is_delivered.then_some(found)).collect()
    }

    pub fn found(&self, place: usize) -> &Found {
        &self.found[place]
    }

    /// Lists the targets to deliver for a query, in order, each with the place of its result.
    pub fn read_row(&self, query: usize, row: &mut Vec<(usize, usize)>) {
        let Pairs { job, distinct, order, is_one_set, .. } = self.pairs;
        let start =
            self.queries.places[distinct.ranks[0][query]] as usize * self.targets.ranks.len();
        let is_self = |target| *is_one_set && target == query;
        row.clear();
        for target in order.row(&self.block, query) {
            let place = self.table[start + self.targets.places[distinct.ranks[1][target]] as usize];
            if place != NONE && !(order.skips_self && target == query) {
                row.push((target, place as usize));
            }
        }
        let Some(nearest) = job.nearest else { return };
        let count = nearest.get().saturating_add(row.iter().any(|pair| is_self(pair.0)).into());
        let rank = |&(target, place): &(usize, usize)| {
            (!is_self(target), Reverse(self.found[place].score), target)
        };
        if count < row.len() {
            row.select_nth_unstable_by_key(count, rank);
            row.truncate(count);
        }
        row.sort_unstable_by_key(rank);
    }
}
