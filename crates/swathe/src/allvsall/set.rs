//! The sequences whose pairs are wanted, and their order.

use super::distinct::Distinct;
use super::order::{Cells, Order, PairBlock};
use crate::records::Records;
use crate::request::Job;

#[derive(Debug)]
pub(crate) struct PairSet {
    pub(super) distinct: Distinct,
    pub(super) order: Order,
    pub(super) cells: Cells,
    pub(super) is_one_set: bool,
    /// Whether a pair is always aligned with the sequence of lower rank as its query.
    pub(super) is_symmetric: bool,
}

impl PairSet {
    pub fn new(job: &Job, queries: Records, targets: Option<Records>, is_symmetric: bool) -> Self {
        let (is_one_set, keeps_rows) = (targets.is_none(), job.settings.nearest.is_some());
        let distinct = Distinct::new(queries, targets);
        let order = Order {
            queries: distinct.sets[0].len(),
            targets: distinct.sets[1].len(),
            is_triangle: is_one_set && is_symmetric && !keeps_rows,
            skips_self: is_one_set && !job.has_self_pairs,
            keeps_rows,
        };
        Self { cells: Cells::new(&distinct), distinct, order, is_one_set, is_symmetric }
    }

    /// For each rank, whether it is among a block's queries, and whether among its targets.
    pub(super) fn sides(&self, block: &PairBlock) -> Vec<[bool; 2]> {
        let mut sides = vec![[false; 2]; self.distinct.len()];
        for (side, records) in [&block.queries, &block.targets].into_iter().enumerate() {
            self.distinct.ranks[side][records.clone()]
                .iter()
                .for_each(|&rank| sides[rank][side] = true);
        }
        sides
    }
}
