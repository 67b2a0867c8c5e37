//! The Forward algorithm in single precision, with the model striped across the lanes (Eddy 2011).
//!
//! ```text
//! M(i,k) = odds(k, letter i) * (begin(i-1) * entry(k) + M(i-1,k-1) * mm + I(i-1,k-1) * im + D(i-1,k-1) * dm)
//! I(i,k) = M(i-1,k) * mi + I(i-1,k) * ii
//! D(i,k) = M(i,k-1) * md + D(i,k-1) * dd
//! ```
//!
//! Lane `l` of vector `q` is node `l * stripes + q`. Each lane first follows only its own deletions. What
//! passes from lane to lane, the *carry*, is then summed in four steps, and added when a `D` is next read.
//!
//! Values are scaled down by a power of two whenever a row's sum passes [`TOO_LARGE`], which leaves room
//! for more than any row can gain. Each match state gets a share of `begin`, so none falls towards zero.

use swathe_core::hmm::{CODES, Flanks, Odds, Steps, ln};

use super::lanes::{LANES, Loaded};
use crate::backend::{Cpu, Floats};

const fn two_to(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

/// What stands for 1 at first, as a power of two.
const ONE: i32 = 70;
const TOO_LARGE: f32 = two_to(ONE + 20) as f32;
/// A run of deletions that is less likely is not carried, since the product could be subnormal, and slow.
const UNLIKELY: f32 = two_to(-60) as f32;

/// [`Steps`] for a vector of nodes, and the probability of deleting all those before it in each lane.
#[derive(Clone, Copy, Default)]
struct Stripe {
    entry: Floats,
    from: [Floats; 3],
    insert: [Floats; 2],
    delete: [Floats; 2],
    exit: Floats,
    reach: Floats,
}

/// A model in one direction.
pub(super) struct Striped {
    stripes: Vec<Stripe>,
    /// Code by code.
    emissions: Vec<Floats>,
    /// The probability of deleting all of the last 1, 2, 4 and 8 lanes.
    spans: [Floats; 4],
}

/// The states that belong to no node, after some letters.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// No domain so far.
    pub before: f64,
    /// A domain has ended with this letter.
    pub end: f64,
    /// One has ended with it or earlier.
    pub after: f64,
    /// One begins with the next letter.
    pub begin: f64,
    /// The row's values are to be multiplied by two to this power.
    pub(super) exponent: i32,
}

impl Row {
    /// The Forward score in nats, if this is the last row.
    pub(super) fn score(self, flanks: Flanks) -> f64 {
        let odds = self.after * flanks.leave * (1.0 - flanks.again);
        ln(odds) + f64::from(self.exponent) * std::f64::consts::LN_2
    }

    /// What turns the product of this row's values and those of a reversed one into a probability.
    pub(super) fn weight(self, reversed: Self, last: Self, flanks: Flanks) -> f64 {
        let exponent = (self.exponent + reversed.exponent - last.exponent).clamp(-900, 900);
        two_to(exponent) / (last.after * flanks.leave)
    }
}

/// A sweep over a sequence, a letter at a time.
pub(super) struct Sweep<'a, C> {
    model: &'a Striped,
    flanks: Flanks,
    /// The match, insert and delete states of the latest row. The last lack the carry.
    pub cells: [Vec<Floats>; 3],
    carry: Loaded<C>,
    pub row: Row,
}

impl Striped {
    /// The nodes start after so many unused ones.
    pub fn new(odds: &Odds, unused: usize) -> Self {
        let count = odds.steps.len().div_ceil(LANES);
        let mut stripes = vec![Stripe::default(); count];
        let mut emissions = vec![Floats([1.0; LANES]); CODES * count];
        for (node, (steps, all)) in (unused..).zip(odds.steps.iter().zip(&odds.emissions)) {
            let (lane, at) = (node / count, node % count);
            let (own, Steps { entry, from, insert, delete, exit }) = (&mut stripes[at], steps);
            let vectors = own.from.iter_mut().chain(&mut own.insert).chain(&mut own.delete);
            let values = from.iter().chain(insert).chain(delete);
            vectors.zip(values).for_each(|(vector, &value)| vector.0[lane] = value);
            (own.entry.0[lane], own.exit.0[lane]) = (*entry, *exit);
            (0..CODES).for_each(|code| emissions[code * count + at].0[lane] = all[code]);
        }
        let product = |a: Floats, b: Floats, shift: usize| {
            let of =
                |lane: usize| lane.checked_sub(shift).map_or(0.0, |below| a.0[lane] * b.0[below]);
            Floats(std::array::from_fn(|lane| if of(lane) < UNLIKELY { 0.0 } else { of(lane) }))
        };
        let mut reach = Floats([1.0; LANES]);
        for own in &mut stripes {
            (own.reach, reach) = (reach, product(reach, own.delete[1], 0));
        }
        let two = product(reach, reach, 1);
        let four = product(two, two, 2);
        Self { stripes, emissions, spans: [reach, two, four, product(four, four, 4)] }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.stripes.len()
    }

    #[inline(always)]
    pub fn emissions(&self, code: u8) -> &[Floats] {
        &self.emissions[usize::from(code) * self.len()..][..self.len()]
    }

    #[inline(always)]
    pub fn sweep<C: Cpu>(&self, cpu: C, flanks: Flanks) -> Sweep<'_, C> {
        let before = two_to(ONE);
        let row =
            Row { before, end: 0.0, after: 0.0, begin: before * flanks.leave, exponent: -ONE };
        let cells = [(); 3].map(|()| vec![Floats::default(); self.len()]);
        Sweep { model: self, flanks, cells, carry: Loaded::splat(cpu, 0.0), row }
    }
}

impl<C: Cpu> Sweep<'_, C> {
    /// One vector of delete states.
    #[inline(always)]
    pub fn deleted(&self, at: usize) -> Loaded<C> {
        Loaded(self.cells[2][at], self.carry.1) + self.carry * self.model.stripes[at].reach
    }

    #[inline(always)]
    pub fn advance(&mut self, code: u8) {
        let (Striped { stripes, spans, .. }, carry @ Loaded(_, cpu)) = (self.model, self.carry);
        let (last, d) = (stripes.len() - 1, self.deleted(stripes.len() - 1));
        let [m, i] = [Loaded(self.cells[0][last], cpu), Loaded(self.cells[1][last], cpu)];
        let mut diagonal = [m.shifted::<1>(), i.shifted::<1>(), d.shifted::<1>()];
        let begin = Loaded::splat(cpu, self.row.begin as f32);
        let [mut deleted, mut end] = [Loaded::splat(cpu, 0.0); 2];
        let [matches, inserts, deletes] = &mut self.cells;
        let nodes = matches.iter_mut().zip(inserts).zip(deletes).zip(stripes);
        for ((((to_m, to_i), to_d), own), &emission) in nodes.zip(self.model.emissions(code)) {
            let ([m, i, d], from) = (diagonal, &own.from);
            let matched =
                (m * from[0] + i * from[1] + (d * from[2] + begin * own.entry)) * emission;
            let [m, i, d] = [Loaded(*to_m, cpu), Loaded(*to_i, cpu), Loaded(*to_d, cpu)];
            diagonal = [m, i, d + carry * own.reach];
            [*to_m, *to_i, *to_d] =
                [matched.0, (m * own.insert[0] + i * own.insert[1]).0, deleted.0];
            deleted = matched * own.delete[0] + deleted * own.delete[1];
            end = end + matched * own.exit;
        }
        // Otherwise the compiler takes these apart within the loop, for the shifts below.
        let [mut deleted, end] = std::hint::black_box([deleted, end]);
        deleted = deleted + deleted.shifted::<1>() * spans[0];
        deleted = deleted + deleted.shifted::<2>() * spans[1];
        deleted = deleted + deleted.shifted::<4>() * spans[2];
        self.carry = (deleted + deleted.shifted::<8>() * spans[3]).shifted::<1>();

        let (Flanks { leave, again }, row, end) = (self.flanks, &mut self.row, end.sum());
        (row.before, row.end) = (row.before * (1.0 - leave), end.into());
        row.after = row.after * (1.0 - leave) + row.end;
        if end > TOO_LARGE {
            let excess = (end.to_bits() >> 23) as i32 - 127 - ONE;
            let factor = two_to(-excess);
            for vector in self.cells.iter_mut().flatten().chain([&mut self.carry.0]) {
                *vector = (Loaded::splat(cpu, factor as f32) * *vector).0;
            }
            [row.before, row.end, row.after] =
                [row.before, row.end, row.after].map(|own| own * factor);
            row.exponent += excess;
        }
        row.begin = (row.before + row.after * again) * leave;
    }
}
