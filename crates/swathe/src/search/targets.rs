//! The targets of a database chunk, in every frame.

use std::cmp::Reverse;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use swathe_core::Sequences;

use super::database::Chunk;
use crate::pipeline::context::{Context, Window, windows};
use crate::pipeline::hit::{Order, Target};
use crate::request::Plan;

/// No target is cut into windows shorter than this.
const SHORTEST_WINDOW: usize = 4096;

pub(super) struct Targets<'a> {
    records: Vec<(Order, &'a Sequences, usize)>,
    /// Record by record.
    contexts: Vec<Context<'a>>,
    frames: usize,
    /// What hits keep of each record: without its codes, and with them.
    kept: Vec<[OnceLock<Arc<Target>>; 2]>,
}

impl<'a> Targets<'a> {
    pub fn new(plan: &Plan, chunk: &'a Chunk) -> Self {
        let mut records = Vec::new();
        for (first, sequences) in &chunk.runs {
            let order = |record| Order { position: first.position + record as u64, ..*first };
            records
                .extend((0..sequences.len()).map(|record| (order(record), &**sequences, record)));
        }
        let frames = &plan.frames[1];
        let context = |at: usize| {
            let (_, sequences, record) = records[at / frames.len()];
            Context::new(plan, sequences.codes(record), frames[at % frames.len()])
        };
        let contexts = (0..records.len() * frames.len()).into_par_iter().map(context).collect();
        let kept = records.iter().map(|_| Default::default()).collect();
        Self { records, contexts, frames: frames.len(), kept }
    }

    pub fn contexts(&self, record: usize) -> &[Context<'a>] {
        &self.contexts[record * self.frames..][..self.frames]
    }

    /// What a hit keeps of a record. One that is still to be traced needs the codes.
    pub fn keep(&self, record: usize, with_codes: bool) -> Arc<Target> {
        let (order, sequences, at) = self.records[record];
        let target = || {
            let (header, codes) = (sequences.header(at).into(), sequences.codes(at));
            let kept = if with_codes { codes.into() } else { Vec::new() };
            Arc::new(Target { order, header, length: codes.len(), codes: kept })
        };
        self.kept[record][usize::from(with_codes)].get_or_init(target).clone()
    }

    /// The contexts, longest first. Given the most letters that an HSP can cover, long ones are cut
    /// so that every HSP lies whole in some window.
    pub fn windows(&self, plan: &Plan, overlap: Option<usize>) -> Vec<Window<'_>> {
        let letters: usize = self.contexts.iter().map(|context| context.codes.len()).sum();
        // Long windows spend less on overlaps, but there must be enough to fill lanes and cores.
        let even_share = letters / (256 * rayon::current_num_threads());
        let size =
            |overlap: usize| even_share.clamp(4 * overlap, 32 * overlap).max(SHORTEST_WINDOW);
        let (size, overlap) = overlap.map_or((usize::MAX, 0), |overlap| (size(overlap), overlap));
        let (mut all, best_pair) =
            (Vec::with_capacity(self.contexts.len()), plan.scheme().max_score().max(0));
        for (at, Context { codes, frame, .. }) in self.contexts.iter().enumerate() {
            all.extend(windows(0..codes.len(), size, overlap).map(|range| Window {
                record: at / self.frames,
                frame: *frame,
                start: range.start,
                length: range.len(),
                upper_bound: best_pair * range.len() as i64,
                codes: &codes[range],
            }));
        }
        all.par_sort_unstable_by_key(|window| Reverse(window.length));
        all
    }
}
