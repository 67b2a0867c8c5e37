//! Short queries anywhere in long targets, with a table of its own in every bit.
//!
//! Each lane holds a target, and each bit of the lane a slice of it. The bits do not depend on each
//! other, so the recurrence of [`super::step`] loses its addition and its shifts. Distances are
//! counted in binary, with a vector for each digit.
//!
//! An alignment of `m` letters within `k` edits covers at most `m + k` target letters. Slices overlap
//! by that much, so the one in which it starts holds all of it. Past a target's end nothing matches,
//! and a query letter costs what its insertion would.

use std::ops::Range;

use super::matches::{EditBatch, Matches};
use super::step::Deltas;
use crate::backend::{Buffer, Vector};

/// Enough binary digits for any distance.
const DIGITS: usize = 7;
pub(super) const LONGEST_QUERY: usize = (1 << DIGITS) - 1;
/// How many columns a query letter passes while they are in registers.
const COLUMNS: usize = 4;

/// A number in each bit, lowest digit first.
#[derive(Clone, Copy)]
struct Counter<V, const DIGITS: usize>([V; DIGITS]);

impl<V: Vector, const DIGITS: usize> Counter<V, DIGITS> {
    #[inline(always)]
    fn add(&mut self, change: Deltas<V>) {
        let mut flips = change.rises.or(change.falls);
        for digit in &mut self.0 {
            (*digit, flips) = (digit.xor(flips), flips.and(digit.xor(change.falls)));
        }
    }

    #[inline(always)]
    fn is_positive(&self) -> V {
        let mut any = self.0[0];
        for &digit in &self.0[1..] {
            any = any.or(digit);
        }
        any
    }

    /// The number by which this exceeds `other`.
    #[inline(always)]
    fn minus(mut self, cpu: V::Cpu, other: Self) -> Self {
        let mut borrow = V::of(cpu, 0);
        for (digit, taken) in self.0.iter_mut().zip(other.0) {
            let differs = digit.xor(taken);
            (*digit, borrow) =
                (differs.xor(borrow), taken.and(differs).or(borrow.and_not(differs)));
        }
        self
    }

    /// The bits whose numbers are above a limit, which is not negative.
    #[inline(always)]
    fn exceeding(self, cpu: V::Cpu, limit: i64) -> V {
        let (limit, mut above) = (limit.min((1 << DIGITS) - 1), V::of(cpu, 0));
        for (at, digit) in self.0.into_iter().enumerate() {
            above = if limit >> at & 1 == 1 { above.and(digit) } else { above.or(digit) };
        }
        above
    }

    /// The least of each lane's numbers.
    #[inline(always)]
    fn least(self, cpu: V::Cpu) -> V {
        let (zero, one) = (V::of(cpu, 0), V::of(cpu, 1));
        let (mut least, mut candidates) = (zero, V::of(cpu, -1));
        for &digit in self.0.iter().rev() {
            let all_set = candidates.and_not(digit).eq(zero);
            candidates = V::select(all_set, candidates, candidates.and_not(digit));
            least = least.add(least).add(V::select(all_set, one, zero));
        }
        least
    }
}

/// A batch of targets in slices, ready for any query that the overlap allows.
pub(super) struct Slices<'a, V: Vector> {
    cpu: V::Cpu,
    matches: Matches<'a, V>,
    stride: usize,
    columns: usize,
    /// The differences down the current column: rises and falls in turn.
    column: &'a mut [[V; 2]],
}

impl<'a, V: Vector> Slices<'a, V> {
    #[inline(always)]
    pub fn new(cpu: V::Cpu, batch: EditBatch, overlap: usize, buffer: &'a mut Buffer) -> Self {
        let stride =
            batch.longest_target.saturating_sub(overlap).div_ceil(8 * size_of::<V::Lane>());
        let columns = (stride + overlap).next_multiple_of(COLUMNS);
        let count = (batch.in_queries.codes().len() + 1) * columns + 2 * LONGEST_QUERY;
        let (column, vectors) = buffer.vectors(cpu, count).split_at_mut(2 * LONGEST_QUERY);
        let (inside, rows) = vectors.split_at_mut(columns);
        let position = |_, column, bit| bit * stride + column;
        let matches = Matches::new(cpu, batch, rows, inside, V::of(cpu, 0), position);
        Self { cpu, matches, stride, columns, column: column.as_chunks_mut().0 }
    }

    /// The distance in each lane where the overlap covers it, and something higher in the others. Then a
    /// bit for each slice that is not within the limit.
    #[inline(always)]
    pub fn distances(&mut self, query: &[u8], limit: i64) -> [V; 2] {
        if query.len() < 1 << 5 {
            self.fill::<5>(query, limit)
        } else {
            self.fill::<DIGITS>(query, limit)
        }
    }

    /// The letters from the first to the last slice that is within the limit, given a lane of those bits.
    pub fn letters(&self, beyond: i64, length: usize) -> Range<usize> {
        let within = !beyond as u64 & u64::MAX >> (64 - 8 * size_of::<V::Lane>());
        let [first, last] =
            [within.trailing_zeros(), within.max(1).ilog2()].map(|bit| bit as usize * self.stride);
        first.min(length)..length.min(last + self.columns)
    }

    #[inline(always)]
    fn fill<const DIGITS: usize>(&mut self, query: &[u8], limit: i64) -> [V; 2] {
        let (zero, ones) = (V::of(self.cpu, 0), V::of(self.cpu, -1));
        let column = &mut self.column[..query.len()];
        column.fill([ones, zero]);
        // How far the last row is above the lowest that it has been.
        let mut excess = Counter([zero; DIGITS]);
        for first in (0..self.columns).step_by(COLUMNS) {
            // With the rises of one direction negated, a cell takes eight operations.
            let mut across = [(ones, zero); COLUMNS];
            for (&code, [rises, falls]) in query.iter().zip(&mut *column) {
                let mut down = Deltas { rises: *rises, falls: *falls };
                let cells = across.iter_mut().zip(self.matches.of(code, first, COLUMNS));
                for ((no_rise, fall), matches) in cells {
                    let (from_above, from_left) = (matches.or(*fall), matches.or(down.falls));
                    let next = Deltas {
                        rises: fall.or(no_rise.and_not(from_left)),
                        falls: from_left.and_not(*no_rise),
                    };
                    *no_rise = from_above.or(down.rises).and_not(down.falls);
                    (*fall, down) = (from_above.and(down.rises), next);
                }
                (*rises, *falls) = (down.rises, down.falls);
            }
            for (no_rise, fall) in across {
                let falls = fall.and(excess.is_positive());
                excess.add(Deltas { rises: no_rise.xor(ones), falls });
            }
        }
        let mut corner = Counter([zero; DIGITS]);
        for &[rises, falls] in &*column {
            corner.add(Deltas { rises, falls });
        }
        let distances = corner.minus(self.cpu, excess);
        [distances.least(self.cpu), distances.exceeding(self.cpu, limit.max(0))]
    }
}
