//! From the seeds of one pair of contexts to its preliminary HSPs.

use std::collections::HashSet;

use swathe_core::{Cigar, Operation, Trace};

use super::extend::Extender;
use super::overlap::{Found, order};
use crate::search::hsp::Rectangle;
use crate::search::source::words::Cell;

/// A preliminary HSP of this length is traced once a second seed has led to it, to skip the others.
const LONG_HSP: usize = 2000;

/// An HSP that has no path yet, and the cell from which it is to be extended.
#[derive(Clone)]
pub(super) struct Seed {
    pub score: i64,
    pub within: Rectangle,
    pub anchor: Cell,
}

impl Seed {
    /// Of one that has no gaps.
    pub fn path(&self, pair: [&[u8]; 2]) -> Trace {
        let Rectangle { rows: query, columns: target } = self.within.clone();
        let cigar = Cigar::from_iter([(Operation::Match, query.len())]);
        Trace { score: self.score, query, target, cigar }.respelled(|a, b| a == b, pair)
    }
}

/// The seeds that reach the least score as they are, best first.
pub(super) fn ungapped(mut seeds: Vec<Seed>, least: i64) -> Vec<Seed> {
    seeds.retain(|seed| seed.score >= least);
    seeds.sort_unstable_by_key(|seed| order(seed.score, &seed.within));
    seeds
}

/// The HSPs that reach the least score, best first. A seed that one of them covers is skipped, and any
/// other is extended with the X-drop for its score.
pub(super) fn gapped(
    extender: &mut Extender,
    pair: [&[u8]; 2],
    mut seeds: Vec<Seed>,
    least: i64,
    separation: usize,
    x_drop: impl Fn(i64) -> i64,
) -> Vec<Seed> {
    seeds.sort_unstable_by_key(|seed| order(seed.score, &seed.within));
    let (mut found, mut all, mut long) = (Found::new(separation), Vec::new(), HashSet::new());
    for (at, &Seed { score, ref within, anchor }) in seeds.iter().enumerate() {
        if found.holds(score, within) || found.passes_through(anchor) {
            continue;
        }
        let x = x_drop(score);
        let (score, within) = extender.extent(pair, anchor, x);
        if score < least {
            continue;
        } else if at + 1 < seeds.len() {
            if within.rows.len() >= LONG_HSP
                && !long.insert([within.rows.start, within.columns.start])
            {
                found.add_path(&extender.trace(pair, anchor, x));
            }
            found.add(score, within.clone());
        }
        all.push(Seed { score, within, anchor });
    }
    all.sort_by_key(|hsp| order(hsp.score, &hsp.within));
    if all.len() > 1 {
        let (mut starts, mut ends) = (HashSet::new(), HashSet::new());
        all.retain(|Seed { within, .. }| starts.insert([within.rows.start, within.columns.start]));
        all.retain(|Seed { within, .. }| ends.insert([within.rows.end, within.columns.end]));
    }
    all
}
