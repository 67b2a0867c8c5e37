//! Many pairs: which targets share vectors, and which pairs are better off alone.

use std::cell::RefCell;

use super::lanes::Batch;
use super::profile::Letters;
use crate::backend::{Buffer, Kernel, Vector};
use crate::{Engine, Serial, Width};

/// Longer queries gain more from the narrower band of a pair on its own.
const LONGEST_QUERY: usize = if cfg!(test) { 700 } else { 16_000 };
const PROFILE_BYTES: usize = 64 << 20;

thread_local!(static WORKSPACE: RefCell<Buffer> = RefCell::default());

impl Engine<'_> {
    /// Calls `report` with the query's index, the target's index and the optimal edit score of each
    /// pair that scores at least `floor`, in any order. It is fastest with targets sorted by falling
    /// length.
    pub fn edit_scores(
        &self,
        queries: &[&[u8]],
        targets: &[&[u8]],
        floor: i64,
        report: &mut dyn FnMut(usize, usize, i64),
    ) {
        let in_queries = Letters::of(queries, self.scheme.letters());
        let lengths = queries.iter().map(|query| query.len());
        let longest_query = lengths.filter(|&m| m <= LONGEST_QUERY).max().unwrap_or(0);
        // `report` may come back here, so the buffer is taken rather than borrowed.
        let (mut buffer, mut first) = (WORKSPACE.take(), 0);
        while first < targets.len() {
            let batch = self.next_batch(&targets[first..], longest_query, &in_queries);
            let targets = &targets[first..][..batch.map_or(1, |(count, _)| count)];
            let report = &mut |query, lane, score| report(query, first + lane, score);
            if let Some((_, width)) = batch {
                let (in_queries, buffer) = (&in_queries, &mut buffer);
                let kernel =
                    Scores { engine: self, queries, in_queries, targets, floor, buffer, report };
                match width {
                    Width::I16 => self.isa.run::<i16, _>(kernel),
                    _ => self.isa.run::<i32, _>(kernel),
                }
            }
            for (index, query) in queries.iter().enumerate() {
                if batch.is_some() && query.len() <= LONGEST_QUERY {
                    continue;
                }
                for (lane, target) in targets.iter().enumerate() {
                    if let Some(end) = self.edit_end(query, target, floor, &Serial) {
                        report(index, lane, end.score);
                    }
                }
            }
            first += targets.len();
        }
        WORKSPACE.set(buffer);
    }

    /// How many of the first targets share vectors, and the width of their lanes; `None` if the
    /// first is better off alone.
    fn next_batch(
        &self,
        targets: &[&[u8]],
        longest_query: usize,
        in_queries: &Letters,
    ) -> Option<(usize, Width)> {
        [Width::I16, Width::I32].into_iter().find_map(|width| {
            let lanes = self.isa.lanes(width);
            let lengths = targets.iter().take(lanes).map(|target| target.len());
            let (longest, letters) = (lengths.clone().max()?, lengths.clone().sum::<usize>());
            let fits = longest_query + longest < 1 << (width as u32 - 1)
                && (in_queries.codes().len() + 3) * longest * lanes / 8 <= PROFILE_BYTES;
            // A query of one word makes the least of a pair on its own.
            let least_fill = if longest_query <= 64 { 16 } else { 4 };
            (fits && letters * least_fill >= lanes * longest).then_some((lengths.len(), width))
        })
    }
}

struct Scores<'a> {
    engine: &'a Engine<'a>,
    queries: &'a [&'a [u8]],
    in_queries: &'a Letters,
    targets: &'a [&'a [u8]],
    floor: i64,
    buffer: &'a mut Buffer,
    report: &'a mut dyn FnMut(usize, usize, i64),
}

impl Kernel for Scores<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, cpu: V::Cpu) {
        let mut batch =
            Batch::<V>::new(cpu, self.engine, self.targets, self.in_queries, self.buffer);
        let limit = self.floor.saturating_neg().max(-1);
        for (index, query) in self.queries.iter().enumerate() {
            if query.len() > LONGEST_QUERY {
                continue;
            }
            let Some(distances) = batch.distances(query, limit) else { continue };
            let mut within = !V::bits(distances.gt(V::of(cpu, limit)));
            within &= u64::MAX >> (64 - self.targets.len());
            while within != 0 {
                let lane = within.trailing_zeros() as usize;
                (self.report)(index, lane, -distances.lane(lane));
                within &= within - 1;
            }
        }
    }
}
