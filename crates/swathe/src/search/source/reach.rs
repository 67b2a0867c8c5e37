//! The rectangles that the alignments through seeds can reach, as `swathe_scalar::extend::reach` defines it.

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;
use swathe_core::Flank;
use swathe_simd::XDrop;

use super::words::Cell;
use super::{Finding, Region};
use crate::search::hsp::Rectangle;
use crate::stage::solver::Solver;

/// The letters on each side of a seed that are its flanks.
const FLANK: usize = 40;

/// A stretch of a diagonal.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::search) struct Seed {
    /// The numbers of the query's context and of the target's.
    pub pair: [usize; 2],
    pub start: Cell,
    pub length: usize,
    /// Whether it is followed beyond its flanks.
    pub is_strong: bool,
}

/// The regions around some seeds, and the number of pairs that have any.
pub(super) fn regions_around<'w>(
    finding: &Finding<'_, 'w>,
    x_drop: i64,
    mut seeds: Vec<Seed>,
) -> (Vec<Region<'w>>, usize) {
    seeds.par_sort_unstable();
    seeds.dedup();
    let by_pair = Vec::from_iter(seeds.chunk_by(|a, b| a.pair == b.pair));
    let regions = by_pair.par_iter().with_max_len(1).flat_map_iter(|seeds| {
        let contexts = finding.windows(seeds[0].pair);
        let solver = finding.run.solver(contexts[0].frame);
        let all = rectangles(solver, x_drop, contexts.map(|one| one.codes), seeds);
        all.into_iter().map(move |within| Region { contexts, within })
    });
    (regions.collect(), by_pair.len())
}

/// The rectangles of one pair's seeds, less those that lie within another.
fn rectangles(solver: Solver, x_drop: i64, pair: [&[u8]; 2], seeds: &[Seed]) -> Vec<Rectangle> {
    let strong = seeds.iter().filter(|seed| seed.is_strong);
    // Both sweeps run along the word, so an alignment may join it anywhere.
    let ends = strong.clone().map(|seed| seed.start.map(|at| at + seed.length));
    let starts = reach(solver, pair, ends, true, x_drop);
    let ends = reach(solver, pair, strong.map(|seed| seed.start), false, x_drop);
    let reached = starts.into_iter().zip(ends);
    let reached =
        reached.map(|(start, end)| Rectangle { rows: start[0]..end[0], columns: start[1]..end[1] });
    let weak = seeds.iter().filter(|seed| !seed.is_strong).map(|seed| seed.with_flanks(pair));
    let mut all = Vec::from_iter(reached.chain(weak));
    all.sort_unstable_by_key(|one| (one.rows.start, Reverse(one.cells())));
    let mut open: Vec<Rectangle> = Vec::new();
    all.retain(|one| {
        open.retain(|other| other.rows.end > one.rows.start);
        let is_new = !open.iter().any(|other| other.holds(one));
        open.extend(is_new.then(|| one.clone()));
        is_new
    });
    all
}

impl Seed {
    pub fn with_flanks(&self, pair: [&[u8]; 2]) -> Rectangle {
        let [rows, columns] = [0, 1].map(|side| {
            let (start, end) = (self.start[side], self.start[side] + self.length);
            start.saturating_sub(FLANK)..pair[side].len().min(end + FLANK)
        });
        Rectangle { rows, columns }
    }
}

/// For each start, a cell that no alignment from it passes, unless a stretch of it loses more than X:
/// downwards and to the right, or else upwards and to the left. Starts that lie on one alignment share a
/// sweep.
fn reach(
    solver: Solver,
    pair @ [query, target]: [&[u8]; 2],
    starts: impl Iterator<Item = Cell>,
    is_backward: bool,
    x_drop: i64,
) -> Vec<Cell> {
    let mirrored = |cell: Cell| match is_backward {
        true => [query.len() - cell[0], target.len() - cell[1]],
        false => cell,
    };
    let Solver { runtime, scheme, .. } = solver;
    let mut kernel = runtime.isa.and_then(|isa| XDrop::new(isa, scheme, scheme.letters(), x_drop));
    let mut starts: Vec<(Cell, usize)> = starts.map(mirrored).zip(0..).collect();
    starts.sort_unstable();
    let mut reached = vec![None; starts.len()];
    for (first, &(start, number)) in starts.iter().enumerate() {
        if reached[number].is_some() {
            continue;
        }
        let (mut later, mut met) = (starts[first + 1..].iter().peekable(), vec![number]);
        let restart = &mut |row: usize, live: Range<usize>| {
            while let Some(&(cell, number)) = later.next_if(|(cell, _)| cell[0] <= start[0] + row) {
                let column = cell[1].wrapping_sub(start[1]);
                if reached[number].is_none() && cell[0] == start[0] + row && live.contains(&column)
                {
                    met.push(number);
                    return Some(column);
                }
            }
            None
        };
        let flanks = Flank::pair(pair, mirrored(start), is_backward);
        let [rows, columns] = match &mut kernel {
            Some(kernel) => kernel.reach(flanks, x_drop, restart),
            None => swathe_scalar::extend::reach(scheme, flanks, x_drop, restart),
        };
        let end = mirrored([start[0] + rows, start[1] + columns]);
        met.into_iter().for_each(|number| reached[number] = Some(end));
    }
    reached.into_iter().flatten().collect()
}
