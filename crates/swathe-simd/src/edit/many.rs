//! Many pairs: which targets share vectors, and which pairs are better off alone.

use std::cell::RefCell;

use swathe_core::Mode;

use super::lanes::Lanes;
use super::matches::Batch;
use super::profile::Letters;
use super::sliced::{self, Slices};
use crate::backend::{Buffer, Kernel, Vector};
use crate::{Engine, Serial, Width};

/// Longer queries gain more from the narrower band of a pair on its own.
const LONGEST_QUERY: usize = if cfg!(test) { 700 } else { 16_000 };
/// The most memory that a batch may take.
const BATCH_BYTES: usize = 64 << 20;

thread_local!(static WORKSPACE: RefCell<Buffer> = RefCell::default());

impl Engine<'_> {
    /// Calls `report` with the query's index, the target's index and the optimal edit score of each
    /// pair that scores at least `floor`, in any order. It is fastest with targets sorted by falling
    /// length, and with many queries to share the work of laying the targets out.
    pub fn edit_scores(
        &self,
        queries: &[&[u8]],
        targets: &[&[u8]],
        floor: i64,
        report: &mut dyn FnMut(usize, usize, i64),
    ) {
        let in_queries = Letters::of(queries, self.scheme.letters());
        let lengths = queries.iter().map(|query| query.len());
        let longest_query = lengths.filter(|&m| m <= LONGEST_QUERY).max();
        // `report` may come back here, so the buffer is taken rather than borrowed.
        let (mut buffer, mut first) = (WORKSPACE.take(), 0);
        while first < targets.len() {
            let batch = longest_query.and_then(|m| self.batch(&targets[first..], m, &in_queries));
            let targets = batch.map_or(&targets[first..=first], |(batch, _)| batch.targets);
            let report = &mut |query, lane, score| report(query, first + lane, score);
            if let (Some((batch, width)), Some(longest_query)) = (batch, longest_query) {
                let (limit, buffer) = (floor.saturating_neg().max(-1), &mut buffer);
                let kernel = Scores { batch, queries, longest_query, limit, buffer, report };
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

    /// As many of the first targets as share vectors, and the width of their lanes; `None` if the
    /// first is better off alone.
    fn batch<'a>(
        &'a self,
        targets: &'a [&'a [u8]],
        longest_query: usize,
        in_queries: &'a Letters,
    ) -> Option<(Batch<'a>, Width)> {
        [Width::I16, Width::I32].into_iter().find_map(|width| {
            let lanes = self.isa.lanes(width);
            let targets = &targets[..lanes.min(targets.len())];
            let lengths = targets.iter().map(|target| target.len());
            let longest_target = lengths.clone().max()?;
            let fits = longest_query + longest_target < 1 << (width as u32 - 1)
                && (in_queries.codes().len() + 3) * longest_target * lanes / 8 <= BATCH_BYTES;
            // A query of one word makes the least of a pair on its own.
            let emptiest = if longest_query <= 64 { 16 } else { 4 };
            let is_filled = lengths.sum::<usize>() * emptiest >= lanes * longest_target;
            let batch = Batch { engine: self, in_queries, targets, longest_target };
            (fits && is_filled).then_some((batch, width))
        })
    }
}

struct Scores<'a> {
    batch: Batch<'a>,
    queries: &'a [&'a [u8]],
    longest_query: usize,
    limit: i64,
    buffer: &'a mut Buffer,
    report: &'a mut dyn FnMut(usize, usize, i64),
}

impl Kernel for Scores<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, cpu: V::Cpu) {
        let Self { batch, queries, longest_query, limit, buffer, report } = self;
        let overlap = longest_query + longest_query.min(limit.max(0) as usize);
        let is_sliced = batch.engine.mode.free_ends() == Mode::Semiglobal.free_ends()
            && longest_query <= sliced::LONGEST_QUERY
            && overlap * 8 * size_of::<V::Lane>() <= batch.longest_target;
        let mut layout = if is_sliced {
            Layout::Slices(Slices::<V>::new(cpu, batch, overlap, buffer))
        } else {
            Layout::Lanes(Lanes::<V>::new(cpu, batch, buffer))
        };
        for (index, query) in queries.iter().enumerate() {
            let distances = match &mut layout {
                _ if query.len() > LONGEST_QUERY => None,
                Layout::Slices(slices) => Some(slices.distances(query)),
                Layout::Lanes(lanes) => lanes.distances(query, limit),
            };
            let Some(distances) = distances else { continue };
            let mut within = !V::bits(distances.gt(V::of(cpu, limit)));
            within &= u64::MAX >> (64 - batch.targets.len());
            while within != 0 {
                let lane = within.trailing_zeros() as usize;
                report(index, lane, -distances.lane(lane));
                within &= within - 1;
            }
        }
    }
}

enum Layout<'a, V: Vector> {
    Slices(Slices<'a, V>),
    Lanes(Lanes<'a, V>),
}
