//! The rows of the table, one for each letter of the protein, with the codons striped across the lanes.
//!
//! Lane `l` of vector `q` is codon `l * stripes + q`. The stripes are a multiple of three, so a vector is of one
//! frame. A row first follows only the gaps in the DNA that open within a lane. What enters each lane from those
//! before, its *carry*, is then known for each frame, and counts whenever the row is read.
//!
//! In a lane that saturates, the lowest value stands for 0, and a score that reaches the highest is not told.

use swathe_core::scheme::PADDING;
use swathe_core::{Costs, Gaps};

use super::Frameshifts;
use crate::Pair;
use crate::backend::{Buffer, Lane, Vector, each_power_of_two, lanes_of, lanes_of_mut, unrolled};

pub(super) struct Rows<'a, V: Vector> {
    cpu: V::Cpu,
    costs: &'a Frameshifts<'a>,
    protein: &'a [u8],
    stripes: usize,
    /// For each letter of the protein, its scores, and where those of each code start.
    profile: &'a [V],
    starts: [usize; 256],
    /// The gaps in the protein that end in the latest row.
    inserted: &'a mut [V],
    /// A block's rows, after the one before them. Each ends in its three carries.
    table: &'a mut [V],
    block: usize,
    /// The row before those that the table holds.
    pub first: usize,
    /// If a path is wanted: for each block, the row before it and `inserted`.
    checkpoints: &'a mut [V],
}

impl<'a, V: Vector> Rows<'a, V> {
    #[inline(always)]
    pub fn new(
        cpu: V::Cpu,
        costs: &'a Frameshifts,
        [protein, codons]: Pair<'a>,
        wants_path: bool,
        memory: &'a mut Buffer,
    ) -> Self {
        let stripes = codons.len().div_ceil(V::LANES).next_multiple_of(3).max(6);
        let (mut starts, mut letters) = ([usize::MAX; 256], Vec::new());
        for &letter in protein {
            if starts[usize::from(letter)] == usize::MAX {
                starts[usize::from(letter)] = letters.len() * stripes;
                letters.push(letter);
            }
        }
        let fitting = costs.table_bytes / (stripes * size_of::<V>());
        let block = if wants_path {
            fitting.max(protein.len().isqrt()).min(protein.len()).max(1)
        } else {
            1
        };
        let blocks = if wants_path { protein.len().div_ceil(block) } else { 0 };
        let sizes = [
            letters.len() * stripes,
            stripes,
            (block + 1) * (stripes + 3),
            blocks * (2 * stripes + 3),
        ];
        let mut all = memory.vectors::<V>(cpu, sizes.iter().sum());
        let [profile, inserted, table, checkpoints] =
            sizes.map(|size| all.split_off_mut(..size).unwrap_or_default());
        inserted.fill(zero(cpu));
        table[..stripes + 3].fill(zero(cpu));

        let (tables, mut striped) = (costs.scheme.byte_tables(), vec![PADDING; stripes * V::LANES]);
        if tables.is_none() {
            striped.fill(u8::MAX);
        }
        for (lane, own) in codons.chunks(stripes).enumerate() {
            striped[lane..]
                .iter_mut()
                .step_by(V::LANES)
                .zip(own)
                .for_each(|(to, &code)| *to = code);
        }
        for (scores, letter) in profile.chunks_mut(stripes).zip(letters) {
            if let Some(tables) = tables {
                for (score, codes) in scores.iter_mut().zip(striped.chunks(V::LANES)) {
                    *score = V::lookup(cpu, &tables.by_query[usize::from(letter)], codes);
                }
                continue;
            }
            let of = |code: u8| {
                costs.scheme.row(letter).get(usize::from(code)).map_or(-1, |&own| own.into())
            };
            lanes_of_mut(scores)
                .iter_mut()
                .zip(&striped)
                .for_each(|(to, &code)| *to = V::Lane::narrow(of(code)));
        }
        Self {
            cpu,
            costs,
            protein,
            stripes,
            profile,
            starts,
            inserted,
            table,
            block,
            first: 0,
            checkpoints,
        }
    }

    /// The best score and the first row that has it, counted from 1. `None` if a lane saturated.
    #[inline(always)]
    pub fn sweep(&mut self) -> Option<(i64, usize)> {
        let (width, floor) = (self.stripes + 3, zero::<V>(self.cpu));
        let (mut best, mut best_row) = (floor, 0);
        for row in 0..self.protein.len() {
            let [from, to] = match self.checkpoints.is_empty() {
                true => [row % 2, 1 - row % 2],
                false => [row % self.block, row % self.block + 1],
            };
            if !self.checkpoints.is_empty() && from == 0 {
                if row > 0 {
                    self.table.copy_within(self.block * width.., 0);
                }
                let (kept, inserted) = self.checkpoints
                    [row / self.block * (width + self.stripes)..]
                    .split_at_mut(width);
                kept.copy_from_slice(&self.table[..width]);
                inserted[..self.stripes].copy_from_slice(self.inserted);
                self.first = row;
            }
            let highest = self.advance(row, from, to);
            if V::bits(highest.gt(best)) != 0 {
                (best, best_row) = (V::of(self.cpu, highest.highest()), row + 1);
                if V::Lane::SATURATES && best.lane(0) == V::Lane::HIGHEST.into() {
                    return None;
                }
            }
            if row % 1024 == 1023 && self.costs.pool.is_cancelled() {
                return Some((0, 0));
            }
        }
        Some((best.lane(0) - floor.lane(0), best_row))
    }

    /// Computes the block again that has this row, counted from 1, as far as that row.
    #[inline(always)]
    pub fn restore(&mut self, row: usize) {
        let (width, block) = (self.stripes + 3, (row - 1) / self.block);
        let (kept, inserted) = self.checkpoints[block * (width + self.stripes)..].split_at(width);
        self.table[..width].copy_from_slice(kept);
        self.inserted.copy_from_slice(&inserted[..self.stripes]);
        self.first = block * self.block;
        for at in 0..row - self.first {
            self.advance(self.first + at, at, at + 1);
        }
    }

    /// The score of a cell in a row that the table holds.
    #[inline(always)]
    pub fn cell(&self, row: usize, codon: usize) -> i64 {
        let (lane, stripe) = (codon / self.stripes, codon % self.stripes);
        let own = lanes_of(&self.table[(row - self.first) * (self.stripes + 3)..]);
        let [found, carry]: [i64; 2] =
            [stripe, self.stripes + stripe % 3].map(|at| own[at * V::LANES + lane].into());
        let floor = if V::Lane::SATURATES { V::Lane::LOWEST.into() } else { 0 };
        found.max(carry - self.costs.scheme.gaps().extend * (stripe / 3) as i64) - floor
    }

    /// Makes the row of a letter in one place of the table, from that in another. Gives the best of each lane.
    #[inline(always)]
    fn advance(&mut self, letter: usize, from: usize, to: usize) -> V {
        let (cpu, stripes, width) = (self.cpu, self.stripes, self.stripes + 3);
        let (gaps @ Gaps { extend, .. }, floor) = (self.costs.scheme.gaps(), zero::<V>(cpu));
        let [opening, extension, shift] =
            [V::of(cpu, gaps.first()), V::of(cpu, extend), V::of(cpu, self.costs.cost)];
        let (early, late) = self.table.split_at_mut(from.max(to) * width);
        let (early, late) = (&mut early[from.min(to) * width..][..width], &mut late[..width]);
        let (above, row) = if from < to { (&*early, late) } else { (&*late, early) };

        // The last four cells of each lane come before the first of the next.
        let (mut before, mut carries) =
            ([floor; 4], [above[stripes], above[stripes + 1], above[stripes + 2]]);
        unrolled!(back in [0 1 2 3] => {
            let at = stripes - 4 + back;
            let carried = less(cpu, carries[(back + 2) % 3], extend * (at / 3) as i64);
            before[back] = above[at].max(carried).shift_in(floor, 1);
        });
        let scores = &self.profile[self.starts[usize::from(self.protein[letter])]..][..stripes];
        let (mut deleted, mut best) = ([floor; 3], floor);
        let read = above[..stripes].as_chunks::<3>().0.iter().zip(scores.as_chunks::<3>().0);
        let written = row[..stripes]
            .as_chunks_mut::<3>()
            .0
            .iter_mut()
            .zip(self.inserted.as_chunks_mut::<3>().0);
        for ((above, scores), (row, inserted)) in read.zip(written) {
            unrolled!(frame in [0 1 2] => {
                let up = above[frame].max(carries[frame]);
                carries[frame] = carries[frame].subs(extension);
                inserted[frame] = inserted[frame].subs(extension).max(up.subs(opening));
                let paired = before[1].max(before[0].max(before[2]).subs(shift)).adds(scores[frame]);
                let paired = if V::Lane::SATURATES { paired } else { paired.max(floor) };
                row[frame] = paired.max(inserted[frame]).max(deleted[frame]);
                deleted[frame] = deleted[frame].subs(extension).max(row[frame].subs(opening));
                (before, best) = ([before[1], before[2], before[3], up], best.max(paired));
            });
        }
        let across = extend * (stripes / 3) as i64;
        unrolled!(frame in [0 1 2] => {
            let mut carry = deleted[frame].shift_in(floor, 1);
            if V::bits(less(cpu, carry, across).gt(floor)) != 0 {
                each_power_of_two!(lanes below V::LANES => {
                    carry = carry.max(less(cpu, carry.shift_in(floor, lanes), across * lanes as i64));
                });
            }
            row[stripes + frame] = carry;
        });
        best
    }
}

#[inline(always)]
fn zero<V: Vector>(cpu: V::Cpu) -> V {
    V::of(cpu, if V::Lane::SATURATES { i64::MIN } else { 0 })
}

/// Takes a cost off, which in a lane that saturates may be as large as the whole range.
#[inline(always)]
fn less<V: Vector>(cpu: V::Cpu, scores: V, cost: i64) -> V {
    scores.subs(V::of(cpu, cost / 2)).subs(V::of(cpu, cost - cost / 2))
}
