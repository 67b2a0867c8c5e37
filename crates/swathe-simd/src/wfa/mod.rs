//! Global alignment of nearly identical pairs by wavefronts (Marco-Sola and others 2021).
//!
//! Every global path covers `m + n` letters, so with `reward / 2` taken from each letter, a match
//! is free and all else has a cost (Eizenga and Paten 2022). The least cost of a cell then never
//! falls along a diagonal. The front of cost `c` holds each diagonal's last row that costs at most
//! `c`, so the fronts say whether any `H` reaches any score, which is all that the tie rule asks.
//!
//! Time and memory grow with the square of the cost, and so the method gives up early on a pair
//! that tiles would serve better.

mod edit;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use swathe_core::{Costs, End, Mode, Trace};

use crate::Engine;
use crate::uniform::Uniform;
pub use edit::EditFronts;

/// The row of a diagonal that no path has reached. It stays negative whatever is added to it.
const UNREACHED: i32 = i32::MIN / 2;
/// The most diagonals in all the fronts together, which bounds both memory and time.
const MOST_WORK: usize = 1 << 23;
/// About as many diagonals take as long as tiles take for one letter.
const WORK_PER_LETTER: usize = 32;

/// The rows of the diagonals `j - i` from `-reach` to `reach`.
type Front = Vec<i32>;

/// Every front up to the optimal cost.
struct Fronts {
    rows: Vec<Front>,
    reward: i64,
    /// What one step of cost takes from twice the score.
    unit: i64,
}

/// Costs in steps. Only `open` may be zero.
#[derive(Clone, Copy)]
struct Penalties {
    mismatch: usize,
    open: usize,
    extend: usize,
}

impl Engine<'_> {
    /// What [`end`](Self::end) gives, or `None` if wavefronts do not suit the pair.
    pub(crate) fn wavefront_end(&self, pair: [&[u8]; 2]) -> Option<End> {
        Some(Fronts::new(self, pair)?.end(pair))
    }

    /// What [`trace`](Self::trace) gives, or `None` if wavefronts do not suit the pair.
    pub(crate) fn wavefront_trace(&self, pair: [&[u8]; 2]) -> Option<Trace> {
        let fronts = Fronts::new(self, pair)?;
        let reaches = |i, j, score| fronts.reach(i, j, score);
        Some(self.walk_where(pair[0], pair[1], fronts.end(pair), reaches))
    }
}

impl Fronts {
    fn new(engine: &Engine, [query, target]: [&[u8]; 2]) -> Option<Self> {
        let (m, n, gaps) = (query.len(), target.len(), engine.scheme.gaps());
        let budget = MOST_WORK.min(WORK_PER_LETTER * m);
        let is_global = engine.mode.free_ends() == Mode::Global.free_ends();
        if !is_global || m.abs_diff(n) > budget.isqrt() || m.max(n) >= 1 << 29 {
            return None;
        }
        let uniform = Uniform::new(engine.scheme, [query, target])?;
        let Uniform { reward, penalty, .. } = uniform;
        let costs = [2 * (reward - penalty), 2 * gaps.open, 2 * gaps.extend + reward];
        if costs[0] <= 0 || costs[2] <= 0 {
            return None;
        }
        let unit = (1..=2).rfind(|unit| costs[2] % unit == 0)?;
        let [mismatch, open, extend] = costs.map(|cost| (cost / unit) as usize);
        let query: Vec<u8> = query.iter().map(|&code| uniform.recode(code)).collect();
        let rows = spread([&query, target], Penalties { mismatch, open, extend }, budget)?;
        Some(Self { rows, reward, unit })
    }

    fn end(&self, [query, target]: [&[u8]; 2]) -> End {
        let (letters, cost) = (query.len() + target.len(), self.rows.len() - 1);
        let score = (self.reward * letters as i64 - self.unit * cost as i64) / 2;
        End { score, query: query.len(), target: target.len() }
    }

    /// Whether `H(i, j)` is at least `score`, which must not allow more than the optimal cost.
    #[inline]
    fn reach(&self, i: usize, j: usize, score: i64) -> bool {
        let cost = (self.reward * (i + j) as i64 - 2 * score) >> self.unit.ilog2();
        let front = usize::try_from(cost).ok().and_then(|cost| self.rows.get(cost));
        front.is_some_and(|front| holds(front, i, j))
    }
}

/// Whether the front has come as far as the cell.
#[inline]
fn holds(front: &Front, i: usize, j: usize) -> bool {
    front.get((front.len() / 2 + j).wrapping_sub(i)).is_some_and(|&row| row >= i as i32)
}

/// The fronts up to the first that holds the last cell, unless they look set to exceed the budget.
/// Beyond the ends of the sequences nothing matches, so fronts may harmlessly leave the table.
fn spread([query, target]: [&[u8]; 2], costs: Penalties, budget: usize) -> Option<Vec<Front>> {
    let mut fronts: Vec<Front> = Vec::new();
    // The fronts of the paths that end in an insertion and in a deletion, for the last few costs.
    let mut gapped: VecDeque<[Front; 2]> = VecDeque::new();
    let (mut work, mut furthest) = (0, 0);
    while !fronts.last().is_some_and(|front| holds(front, query.len(), target.len())) {
        // A pair that keeps to the budget spends it with the square of its progress.
        let progress = (furthest as f64 / query.len() as f64).min(1.0);
        if work as f64 > budget as f64 * (progress * progress + 0.04) {
            return None;
        }
        let reach = fronts.len().saturating_sub(costs.open) / costs.extend;
        let cheaper = |by: usize| fronts.len().checked_sub(by).map(|cost| &fronts[cost]);
        let [mut front, mut insertions, mut deletions] =
            [(); 3].map(|()| vec![UNREACHED; 2 * reach + 1]);
        let extended = if gapped.len() == costs.extend { gapped.pop_front() } else { None };
        let [inserted, deleted] = extended.unwrap_or_default();
        if let Some(opened) = cheaper(costs.open + costs.extend) {
            [opened, &inserted]
                .into_iter()
                .for_each(|from| raise(&mut insertions, from, Step::INSERTION));
            [opened, &deleted]
                .into_iter()
                .for_each(|from| raise(&mut deletions, from, Step::DELETION));
        }
        front[reach] = 0;
        [&insertions, &deletions]
            .into_iter()
            .chain(cheaper(1))
            .for_each(|from| raise(&mut front, from, Step::NONE));
        cheaper(costs.mismatch)
            .into_iter()
            .for_each(|from| raise(&mut front, from, Step::MISMATCH));

        let mut matched = 0;
        for (at, row) in front.iter_mut().enumerate() {
            let (i, j) = (*row as usize, (*row as usize).wrapping_add(at).wrapping_sub(reach));
            if let (Some(query), Some(target)) = (query.get(i..), target.get(j..)) {
                let run = common_prefix(query, target);
                (*row, matched, furthest) =
                    (*row + run as i32, matched + run, furthest.max(i + run));
            }
        }
        work += front.len() + matched / 16 + 16;
        fronts.push(front);
        gapped.push_back([insertions, deletions]);
    }
    Some(fronts)
}

/// How a column of an alignment moves a path.
#[derive(Clone, Copy)]
struct Step {
    rows: i32,
    diagonals: isize,
}

impl Step {
    const NONE: Self = Self { rows: 0, diagonals: 0 };
    const MISMATCH: Self = Self { rows: 1, diagonals: 0 };
    const INSERTION: Self = Self { rows: 1, diagonals: -1 };
    const DELETION: Self = Self { rows: 0, diagonals: 1 };
}

/// Advances a front to wherever a step from a narrower one leads.
#[inline]
fn raise(front: &mut Front, from: &Front, step: Step) {
    let start = ((front.len() - from.len()) / 2).wrapping_add_signed(step.diagonals);
    for (row, &earlier) in front.iter_mut().skip(start).zip(from) {
        *row = (*row).max(earlier + step.rows);
    }
}

/// The number of equal letters at the start, compared eight at a time.
#[inline]
fn common_prefix(first: &[u8], second: &[u8]) -> usize {
    let mut length = 0;
    while let (Some(a), Some(b)) = (first[length..].first_chunk(), second[length..].first_chunk()) {
        match u64::from_le_bytes(*a) ^ u64::from_le_bytes(*b) {
            0 => length += 8,
            differences => return length + differences.trailing_zeros() as usize / 8,
        }
    }
    length + first[length..].iter().zip(&second[length..]).take_while(|(a, b)| a == b).count()
}
