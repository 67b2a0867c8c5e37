//! What each query letter scores against a strip of a batch's columns.

use swathe_core::scheme::PADDING;
use swathe_core::{Costs, Scheme};

use crate::backend::{Buffer, Lane, MAX_LANES, Vector};
use crate::interseq::Columns;

/// Scores with `2 * extend` added. Past a target's end, the score to which it is added is zero.
pub(super) struct Profile<'a, V, const W: usize> {
    scheme: &'a Scheme,
    targets: &'a [&'a [u8]],
    columns: Columns<'a>,
    /// The codes that the queries use, each with its scores if the scheme has them as bytes.
    letters: Vec<(u8, Option<[i8; 32]>)>,
    /// The strip's scores for each of those codes.
    pub scores: &'a mut [[V; W]; 256],
}

impl<'a, V: Vector, const W: usize> Profile<'a, V, W> {
    #[inline(always)]
    pub fn new(
        cpu: V::Cpu,
        scheme: &'a Scheme,
        [queries, targets]: [&'a [&'a [u8]]; 2],
        buffer: &'a mut Buffer,
    ) -> Self {
        let rows = buffer.vectors::<V>(cpu, 256 * W).as_chunks_mut().0;
        let scores = rows.first_chunk_mut().expect("a row for each code");
        let (columns, letters) = (Columns::new(targets), letters(scheme, queries));
        Self { scheme, targets, columns, letters, scores }
    }

    /// Takes up the `W` columns that follow the first `before`.
    #[inline(always)]
    pub fn move_to(&mut self, cpu: V::Cpu, before: usize) {
        let offset = V::splat(cpu, V::Lane::wrap(2 * self.scheme.gaps().extend));
        let strip = *self.columns.strip::<W>(before);
        for &(letter, table) in &self.letters {
            let row = &mut self.scores[usize::from(letter)];
            if let Some(table) = table {
                for (scores, codes) in row.iter_mut().zip(&strip) {
                    *scores = V::lookup(cpu, &table, codes).add(offset);
                }
                continue;
            }
            for (scores, j) in row.iter_mut().zip(before..) {
                *scores =
                    V::load(cpu, &gather(self.scheme.row(letter), self.targets, j)).add(offset);
            }
        }
    }
}

fn letters(scheme: &Scheme, queries: &[&[u8]]) -> Vec<(u8, Option<[i8; 32]>)> {
    let mut is_used = [false; 256];
    queries.iter().copied().flatten().for_each(|&code| is_used[usize::from(code)] = true);
    let table = |code: u8| {
        let mut table = scheme.byte_tables()?.by_query[usize::from(code)];
        table[usize::from(PADDING)] = 0;
        Some(table)
    };
    let used = (0..=u8::MAX).filter(|&code| is_used[usize::from(code)]);
    used.map(|code| (code, table(code))).collect()
}

#[inline(never)]
fn gather<L: Lane>(row: &[i32], targets: &[&[u8]], j: usize) -> [L; MAX_LANES] {
    let mut lanes = [L::default(); MAX_LANES];
    for (lane, target) in lanes.iter_mut().zip(targets) {
        *lane = L::wrap(target.get(j).map_or(0, |&code| row[usize::from(code)].into()));
    }
    lanes
}
