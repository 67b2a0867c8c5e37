//! Many queries against one batch of targets, in the layout that suits them.

use std::cell::RefCell;

use swathe_core::Mode;

use super::lanes::Lanes;
use super::matches::EditBatch;
use super::sliced::{self, Slices};
use crate::backend::{Buffer, Kernel, Vector};
use crate::{Area, Width};

thread_local!(static WORKSPACE: RefCell<Buffer> = RefCell::default());

impl EditBatch<'_> {
    /// Reports the query's index, the lane and the score of each pair that reaches `min_score`.
    /// Queries longer than `longest_query` are passed over.
    pub fn score(
        self,
        width: Width,
        queries: &[&[u8]],
        longest_query: usize,
        min_score: i64,
        report: &mut dyn FnMut(usize, usize, i64, Option<Area>),
    ) {
        // `report` may come back here, so the buffer is taken rather than borrowed.
        let mut taken = WORKSPACE.take();
        let (limit, buffer) = (min_score.saturating_neg().max(-1), &mut taken);
        let kernel = Scores { batch: self, queries, longest_query, limit, buffer, report };
        match width {
            Width::I16 => self.engine.isa.run::<i16, _>(kernel),
            _ => self.engine.isa.run::<i32, _>(kernel),
        }
        WORKSPACE.set(taken);
    }
}

struct Scores<'a> {
    batch: EditBatch<'a>,
    queries: &'a [&'a [u8]],
    longest_query: usize,
    limit: i64,
    buffer: &'a mut Buffer,
    report: &'a mut dyn FnMut(usize, usize, i64, Option<Area>),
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
                _ if query.len() > longest_query => None,
                Layout::Slices(slices) => Some(slices.distances(query, limit)),
                Layout::Lanes(lanes) => lanes.distances(query, limit).map(|own| [own; 2]),
            };
            let Some([distances, beyond]) = distances else { continue };
            let mut within = !V::bits(distances.gt(V::of(cpu, limit)));
            within &= u64::MAX >> (64 - batch.targets.len());
            while within != 0 {
                let lane = within.trailing_zeros() as usize;
                let area = match &layout {
                    Layout::Slices(slices) => {
                        Some(slices.letters(beyond.lane(lane), batch.targets[lane].len()))
                    }
                    Layout::Lanes(_) => None,
                };
                report(
                    index,
                    lane,
                    -distances.lane(lane),
                    area.map(|target| Area { query: 0..query.len(), target }),
                );
                within &= within - 1;
            }
        }
    }
}

enum Layout<'a, V: Vector> {
    Slices(Slices<'a, V>),
    Lanes(Lanes<'a, V>),
}
