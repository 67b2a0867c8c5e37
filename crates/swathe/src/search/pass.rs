//! One pass of a block of queries over the chunks of the database.

use swathe_core::Result;

use super::block;
use super::database::{Chunk, Chunks, Scope};
use super::queries::{Queries, Report};
use crate::Input;
use crate::pipeline::Pipeline;
use crate::pipeline::profile::FittedProfile;
use crate::records::Records;

/// Where raw scores cannot prune the candidates, about so many pairs are scored at a time. That
/// bounds the memory, and lets the hits of the first pairs raise the minimum score for the rest.
const UNPRUNED_PAIRS: usize = 1 << 22;

/// The database, for any number of passes.
pub(super) struct Database<'a> {
    pub pipeline: &'a Pipeline<'a>,
    pub inputs: &'a [Input],
    scope: &'a dyn Scope,
    chunks: Chunks<'a>,
    /// The first before any pass, and the last after one.
    chunk: Chunk,
    /// Whether it is all one chunk.
    pub is_small: bool,
}

impl<'a> Database<'a> {
    pub fn new(
        pipeline: &'a Pipeline<'a>,
        inputs: &'a [Input],
        scope: &'a dyn Scope,
    ) -> Result<Self> {
        let mut chunks = Chunks::new(pipeline.plan, inputs, scope);
        let chunk = chunks.next()?;
        Ok(Self { pipeline, inputs, scope, chunks, is_small: chunk.summary.is_some(), chunk })
    }

    /// One pass. `span` is the shares of the job that are done before and after it.
    pub fn search(
        &mut self,
        block @ (records, _): (&Records, &[&FittedProfile]),
        span: Option<[f64; 2]>,
        report: &mut Report,
    ) -> Result<()> {
        if !self.is_small && self.chunk.summary.is_some() {
            *self = Self::new(self.pipeline, self.inputs, self.scope)?;
        }
        let Self { pipeline, scope, chunks, chunk, .. } = self;
        let mut report = |results| report(results);
        let queries = Queries::new(pipeline, block, *scope, &mut report);
        let plan = pipeline.plan;
        let targets_at_once = match plan.best_window_gives_hit() || plan.seeding.is_some() {
            true => usize::MAX,
            false => UNPRUNED_PAIRS / records.len(),
        };
        let search = |chunk: &Chunk| {
            chunk.split(targets_at_once).iter().try_for_each(|chunk| {
                let done =
                    |([start, end], read): ([f64; 2], f64)| end - (end - start) * (1.0 - read);
                block::search(&queries, chunk, span.zip(chunk.fraction).map(done))
            })
        };
        while chunk.summary.is_none() {
            let (next, searched) = rayon::join(|| chunks.next(), || search(chunk));
            chunks.recycle(std::mem::replace(chunk, searched.and(next)?));
        }
        if scope.is_whole() {
            plan.database_size.get_or_init(|| chunk.seen);
        }
        search(chunk)
    }
}
