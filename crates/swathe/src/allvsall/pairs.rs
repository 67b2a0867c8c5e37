//! The pairs of sequences that have been read, ready to be aligned.

use std::sync::Arc;

use swathe_core::{Error, Result};
use swathe_io::dense::Shape;
use swathe_io::write::Record;

use super::block::Filters;
use super::candidates::Candidates;
use super::order::PairBlock;
use super::pair::{Pair, Value};
use super::set::PairSet;
use super::table::{Entry, PairTable};
use super::warnings;
use crate::Input;
use crate::pipeline::filter::NearFilter;
use crate::pipeline::{Advance, Pipeline, overlapped};
use crate::records::Records;
use crate::request::{Detail, Job, Plan};

/// About what an alignment takes for itself, and for each letter of its target.
const ALIGNMENT_BYTES: [usize; 2] = [200, 10];

/// The pairs of one set or two. It comes from [`within`](super::AllVsAll::within) or
/// [`between`](super::AllVsAll::between), and holds the sequences but no results.
#[derive(Debug)]
pub struct Pairs {
    pub(crate) plan: Plan,
    set: PairSet,
    /// The part of the order that is to be run.
    blocks: Vec<PairBlock>,
}

impl Pairs {
    #[doc(hidden)]
    pub fn new(job: Job, queries: &Input, targets: Option<&Input>) -> Result<Self> {
        let plan = Plan::new(job)?;
        let read =
            |input: &Input| input.read_all(&plan.encodings[0], &plan.job.runtime).map(Records::all);
        let set = PairSet::new(
            &plan.job,
            read(queries)?,
            targets.map(read).transpose()?,
            plan.job.is_symmetric(),
        );
        Ok(Self { blocks: vec![set.order.whole()], plan, set })
    }

    /// The number of queries, and of targets. One set is both.
    pub fn shape(&self) -> [usize; 2] {
        [self.set.order.queries, self.set.order.targets]
    }

    /// The first word of a query's header. It panics if there is no such query.
    pub fn query_id(&self, query: usize) -> &str {
        self.set.distinct.sets[0].chunk.id(query)
    }

    /// The first word of a target's header. It panics if there is no such target.
    pub fn target_id(&self, target: usize) -> &str {
        self.set.distinct.sets[1].chunk.id(target)
    }

    /// Aligns the pairs in parallel, and delivers those that pass the cuts, in input order. Memory
    /// does not grow with their number. An error from `deliver` ends the run.
    pub fn for_each(&self, mut deliver: impl FnMut(Pair) -> Result<()> + Send) -> Result<()> {
        self.run(&self.plan, &mut |table| table.report(&mut deliver))
    }

    /// A value for every pair, with NaN for those that are cut. For two sets they go row by row.
    /// For one they are in SciPy's condensed order, which needs symmetric settings and no nearest.
    ///
    /// If they would not fit in memory it fails before it starts.
    pub fn values(&self, value: Value) -> Result<Vec<f64>> {
        let ([queries, targets], metric) = (self.shape(), self.plan.scheme().metric());
        if self.set.is_one_set && !(self.set.order.is_triangle && self.set.order.skips_self) {
            return Err(Error::usage("with these settings a pair's two orders may differ")
                .with_hint("give the sequences twice, as queries and as targets"));
        }
        let row_start = |query: usize| match self.set.is_one_set {
            true => query * targets - query * (query + 1) / 2,
            false => query * targets,
        };
        let mut values = swathe_io::dense::blank_values(row_start(queries))?;
        let job = Job { detail: value.detail(metric), ..self.plan.job.clone() };
        let place = |query: usize, target: usize| {
            row_start(query) + target.saturating_sub(usize::from(self.set.is_one_set) * (query + 1))
        };
        self.run(&Plan::new(job)?, &mut |table| {
            let of_matrix = table.report_rows(|query, targets, scores| {
                let row = values[place(query, targets.start)..].iter_mut();
                row.zip(scores).for_each(|(cell, &score)| *cell = value.of_score(score));
                Ok(())
            });
            of_matrix.unwrap_or_else(|| {
                table.report(|pair| {
                    values[place(pair.query, pair.target)] = value.of(&pair, metric);
                    Ok(())
                })
            })
        })?;
        Ok(values)
    }

    /// Keeps share `index` of `count`, counted from 0. The shares have about equal numbers of cells,
    /// and one after another they deliver just what the whole would.
    #[doc(hidden)]
    #[must_use]
    pub fn share(self, index: usize, count: usize) -> Self {
        assert!(index < count, "share {index} of {count}");
        Self { blocks: self.set.order.share(&self.set.cells, index, count), ..self }
    }

    /// The shape of the whole table.
    #[doc(hidden)]
    pub fn table_shape(&self) -> Shape {
        match (self.set.is_one_set, self.set.order.is_triangle) {
            (true, true) => Shape::Symmetric,
            (true, false) => Shape::Square,
            (false, _) => Shape::Rectangle,
        }
    }

    /// The queries and the targets, for a writer.
    #[doc(hidden)]
    pub fn records(&self) -> [Vec<Record<'_>>; 2] {
        let sets = self.set.distinct.sets.each_ref();
        sets.map(|set| (0..set.len()).map(|at| set.record(at, &self.plan.encodings[0])).collect())
    }

    fn run(
        &self,
        plan: &Plan,
        deliver: &mut (dyn FnMut(&PairTable) -> Result<()> + Send),
    ) -> Result<()> {
        let PairSet { distinct, order, cells, .. } = &self.set;
        warnings::warn(plan, &distinct.sets);
        let targets = &distinct.sets[1].chunk;
        let [own, per_letter] =
            if plan.job.detail == Detail::Alignment { ALIGNMENT_BYTES } else { [0; 2] };
        let path_bytes = own + per_letter * (targets.all_codes().len() / targets.len().max(1));
        let limit =
            (plan.job.block_bytes / (size_of::<Entry>() + size_of::<u32>() + path_bytes)).max(1);
        let (mut done, total) =
            (0, self.blocks.iter().map(|block| cells.of_block(order, block)).sum::<u128>());
        Pipeline::start(plan, |pipeline| {
            self.set.with_windows(pipeline, |windows| {
                let is_target = |rank| !distinct.targets(rank).is_empty();
                let filter = NearFilter::new(pipeline, windows, is_target);
                // The candidates of a run take a bit a pair, and so a quarter of a block's memory.
                let run_limit = if filter.is_some() {
                    plan.job.block_bytes.saturating_mul(2)
                } else {
                    usize::MAX
                };
                let runs = self.blocks.iter().flat_map(|block| {
                    order.divide(block.clone(), distinct, run_limit, |_| usize::MAX)
                });
                let mut blocks = runs.flat_map(|run| {
                    let candidates = filter
                        .as_ref()
                        .and_then(|filter| Candidates::new(filter, &self.set, &windows[0], &run))
                        .map(Arc::new);
                    let counted = candidates.clone();
                    let most =
                        move |rank| counted.as_ref().map_or(usize::MAX, |all| all.count(rank) + 1);
                    order
                        .divide(run, distinct, limit, most)
                        .map(move |block| (block, candidates.clone()))
                });
                let compute = || {
                    let Some((block, candidates)) = blocks.next() else { return Ok(None) };
                    let size = cells.of_block(order, &block);
                    done += size;
                    let advance = Advance {
                        cells: size as u64,
                        fraction: Some(done as f64 / total.max(1) as f64),
                    };
                    let filters =
                        Filters { near: filter.as_ref(), candidates: candidates.as_deref() };
                    self.set.compute(pipeline, (windows, filters), block, advance).map(Some)
                };
                overlapped(compute, |table| pipeline.reported(deliver(&table)))
            })
        })
    }
}
