//! The targets of a database chunk, in every frame.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use swathe_core::Sequences;

use super::database::Chunk;
use crate::pipeline::context::{Context, Window};
use crate::pipeline::hit::{Order, Target};
use crate::request::Plan;

pub(super) struct Targets<'a> {
    records: Vec<(Order, &'a Sequences, usize)>,
    /// Record by record.
    contexts: Vec<Context<'a>>,
    frames: usize,
    /// What hits keep of each record: without its codes, and with them.
    kept: Vec<[OnceLock<Arc<Target>>; 2]>,
}

impl<'a> Targets<'a> {
    /// `span` is the most letters that an HSP can cover, if there is a limit.
    pub fn new(plan: &Plan, chunk: &'a Chunk, span: Option<usize>) -> Self {
        let mut records = Vec::new();
        for (first, sequences) in &chunk.runs {
            let order = |record| Order { position: first.position + record as u64, ..*first };
            records
                .extend((0..sequences.len()).map(|record| (order(record), &**sequences, record)));
        }
        let frames = &plan.frames[1];
        let context = |at: usize| {
            let (_, sequences, record) = records[at / frames.len()];
            let (codes, frame) = (sequences.codes(record), frames[at % frames.len()]);
            if plan.is_circular {
                Context::circle(plan, codes, frame, span)
            } else {
                Context::new(plan, codes, frame)
            }
        };
        let contexts = (0..records.len() * frames.len()).into_par_iter().map(context).collect();
        let kept = records.iter().map(|_| Default::default()).collect();
        Self { records, contexts, frames: frames.len(), kept }
    }

    pub fn contexts(&self, record: usize) -> &[Context<'a>] {
        &self.contexts[record * self.frames..][..self.frames]
    }

    /// The length of a record as it was given.
    pub fn length(&self, record: usize) -> usize {
        self.contexts(record)[0].given_length
    }

    /// What a hit keeps of a record. One that is still to be traced needs the codes.
    pub fn keep(&self, record: usize, with_codes: bool) -> Arc<Target> {
        let (order, sequences, at) = self.records[record];
        let target = || {
            let (header, codes) = (sequences.header(at).into(), sequences.codes(at));
            let kept = if with_codes { codes.into() } else { Vec::new() };
            let seq_ids = sequences.seq_ids(at).into();
            Arc::new(Target { order, header, seq_ids, length: codes.len(), codes: kept })
        };
        self.kept[record][usize::from(with_codes)].get_or_init(target).clone()
    }

    /// Each context, as a window.
    pub fn whole_contexts(&self) -> Vec<Window<'_>> {
        let whole =
            self.contexts.iter().enumerate().map(|(at, Context { codes, frame, .. })| Window {
                codes,
                record: at / self.frames,
                frame: *frame,
                start: 0,
                length: codes.len(),
                upper_bound: i64::MAX,
                profile: None,
            });
        whole.collect()
    }
}
