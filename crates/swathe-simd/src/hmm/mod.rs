//! A profile hidden Markov model against one sequence: the score of all paths, and what they say.
//!
//! The kernel is in `forward`. The Backward algorithm is that kernel on the reversed model and sequence.
//! `ungapped` is the first filter before them.

mod forward;
mod lanes;
#[cfg(test)]
mod tests;
mod ungapped;

use std::sync::OnceLock;

use swathe_core::hmm::{Decoding, Flanks, Match, Odds};

use crate::Isa;
use crate::backend::{Floats, Kernel, Vector, flat};
pub use forward::Row;
use forward::Striped;
use lanes::LANES;
pub use ungapped::Ungapped;

/// A model that is ready for the kernel.
pub struct Hmm {
    isa: Isa,
    odds: Odds,
    /// Where each node is in a row.
    places: Vec<usize>,
    forwards: Striped,
    /// Its vectors and lanes mirror those of `forwards`.
    backwards: OnceLock<Striped>,
}

/// How much a sweep keeps.
#[derive(Clone, Copy, PartialEq)]
pub enum Kept {
    /// The states of each row that belong to no node, which say where domains lie.
    Rows,
    /// Also the match states, at 4 bytes a cell.
    Matches,
    /// Every state, at 12 bytes a cell.
    Cells,
}

/// The Forward values of one sequence.
pub struct Forward<'a> {
    hmm: &'a Hmm,
    target: &'a [u8],
    flanks: Flanks,
    rows: Vec<Row>,
    /// The match, insert and delete states, row by row.
    cells: [Vec<Floats>; 3],
}

impl Hmm {
    /// It gives the same bits on every back end.
    pub fn new(isa: Isa, odds: Odds) -> Self {
        let (forwards, nodes) = (Striped::new(&odds, 0), 0..odds.steps.len());
        let places =
            nodes.map(|node| node % forwards.len() * LANES + node / forwards.len()).collect();
        Self { isa, odds, places, forwards, backwards: OnceLock::new() }
    }

    /// What it was made from.
    pub fn odds(&self) -> &Odds {
        &self.odds
    }

    /// Sums over the paths of a sequence, which has at least one letter and no masks.
    pub fn forward<'a>(&'a self, target: &'a [u8], flanks: Flanks, kept: Kept) -> Forward<'a> {
        let empty =
            Forward { hmm: self, target, flanks, rows: Vec::new(), cells: Default::default() };
        self.isa.run::<i32, _>((empty, kept))
    }
}

impl<'a> Kernel for (Forward<'a>, Kept) {
    type Output = Forward<'a>;

    #[inline(always)]
    fn run<V: Vector>(self, cpu: V::Cpu) -> Forward<'a> {
        let (mut all, kept) = self;
        let (model, mut sweep) = (&all.hmm.forwards, all.hmm.forwards.sweep(cpu, all.flanks));
        let states = [0, 1, 3][kept as usize];
        all.cells[..states]
            .iter_mut()
            .for_each(|own| own.reserve_exact(model.len() * all.target.len()));
        for &code in all.target {
            all.rows.push(sweep.row);
            sweep.advance(code);
            for state in 0..states.min(2) {
                all.cells[state].extend_from_slice(&sweep.cells[state]);
            }
            for at in 0..if kept == Kept::Cells { model.len() } else { 0 } {
                all.cells[2].push(sweep.deleted(at).0);
            }
        }
        all.rows.push(sweep.row);
        all
    }
}

impl Forward<'_> {
    /// In nats.
    pub fn score(&self) -> f64 {
        self.rows[self.rows.len() - 1].score(self.flanks)
    }

    /// The states after so many letters.
    pub fn row(&self, letters: usize) -> Row {
        self.rows[letters]
    }

    /// If they were kept: the match, insert or delete state of a node, on the scale of its row.
    #[inline]
    pub fn cell(&self, letters: usize, node: usize, state: usize) -> f32 {
        let Some(before) = letters.checked_sub(1) else { return 0.0 };
        flat(&self.cells[state])[before * self.hmm.forwards.len() * LANES + self.hmm.places[node]]
    }

    /// Runs the Backward algorithm. It lists matches if their states were kept.
    pub fn decode(&self) -> Decoding {
        let Hmm { isa, odds, forwards, backwards, .. } = self.hmm;
        let unused = LANES * forwards.len() - odds.steps.len();
        isa.run::<i32, _>((self, backwards.get_or_init(|| Striped::new(&odds.reversed(), unused))))
    }
}

impl Kernel for (&Forward<'_>, &Striped) {
    type Output = Decoding;

    #[inline(always)]
    fn run<V: Vector>(self, cpu: V::Cpu) -> Decoding {
        let (Forward { hmm, target, flanks, rows, cells }, backwards) = self;
        let (last, width) = (rows[target.len()], cells[0].len() / target.len() * LANES);
        let (mut ends, mut matches) = (vec![[0.0; 2]; target.len()], Vec::new());
        let (mut sweep, mut usage, mut are_likely) =
            (backwards.sweep(cpu, *flanks), vec![0.0; width], vec![0; width]);
        for (letter, &code) in target.iter().enumerate().rev() {
            let (before, own, later) = (rows[letter], rows[letter + 1], sweep.row);
            sweep.advance(code);
            ends[letter] = [
                before.begin * sweep.row.end * before.weight(sweep.row, last, *flanks),
                own.end * later.begin * own.weight(later, last, *flanks),
            ];
            let weight = own.weight(sweep.row, last, *flanks);
            let [forwards, emissions, backwards] = [
                &flat(&cells[0])[letter * width..][..width],
                &flat(hmm.forwards.emissions(code))[..width],
                &flat(&sweep.cells[0])[..width],
            ];
            let share = |forward: f32, emission: f32, backward: f32| {
                f64::from(forward / emission) * f64::from(backward) * weight
            };
            let cells = forwards.iter().zip(emissions).zip(backwards.iter().rev());
            for (((&forward, &emission), &backward), (usage, is_likely)) in
                cells.zip(usage.iter_mut().zip(&mut are_likely))
            {
                *usage += share(forward, emission, backward);
                *is_likely = u8::from(share(forward, emission, backward) >= Match::LEAST);
            }
            for (stripe, lanes) in are_likely.as_chunks::<LANES>().0.iter().enumerate() {
                let mut left = u128::from_le_bytes(*lanes);
                while left != 0 {
                    let lane = left.trailing_zeros() as usize / 8;
                    let (node, at) = (lane * hmm.forwards.len() + stripe, stripe * LANES + lane);
                    let probability = share(forwards[at], emissions[at], backwards[width - 1 - at]);
                    matches.push(Match { letter, node, probability });
                    left &= left - 1;
                }
            }
        }
        matches.sort_unstable_by_key(|found| (found.letter, found.node));
        let usage = hmm.places.iter().filter_map(|&at| usage.get(at).copied()).collect();
        Decoding { score: last.score(*flanks), ends, matches, usage }
    }
}
