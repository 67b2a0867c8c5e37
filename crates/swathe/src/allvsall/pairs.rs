//! The pairs of sequences that have been read, ready to be aligned.

use swathe_core::{Error, Result, alphabet};
use swathe_io::write::Record;

use super::distinct::Distinct;
use super::order::{Block, Cells, Order};
use super::run::Run;
use super::{AllVsAll, Pair, Value};
use crate::Input;

/// The pairs of one set or two. It comes from [`AllVsAll::within`] or [`AllVsAll::between`], and
/// holds the sequences but no results.
#[derive(Debug)]
pub struct Pairs {
    pub(super) job: AllVsAll,
    pub(super) distinct: Distinct,
    pub(super) order: Order,
    pub(super) cells: Cells,
    pub(super) is_one_set: bool,
    /// The part of the order that is to be run.
    pub(super) blocks: Vec<Block>,
}

impl Pairs {
    pub(super) fn new(job: AllVsAll, queries: &Input, targets: Option<&Input>) -> Result<Self> {
        let read = |input: &Input| input.read_all(job.scoring.scheme().encoding(), &job.runtime);
        let distinct = Distinct::new(read(queries)?, targets.map(read).transpose()?);
        let is_one_set = targets.is_none();
        let order = Order {
            queries: distinct.sets[0].len(),
            targets: distinct.sets[1].len(),
            is_triangle: is_one_set && job.is_symmetric() && job.nearest.is_none(),
            skips_self: is_one_set && !job.has_self_pairs,
            keeps_rows: job.nearest.is_some(),
        };
        let (cells, blocks) = (Cells::new(&distinct), vec![order.whole()]);
        Ok(Self { job, distinct, order, cells, is_one_set, blocks })
    }

    /// The number of queries, and of targets. One set is both.
    pub fn shape(&self) -> [usize; 2] {
        [self.order.queries, self.order.targets]
    }

    /// The first word of a query's header. It panics if there is no such query.
    pub fn query_id(&self, query: usize) -> &str {
        self.distinct.sets[0].id(query)
    }

    /// The first word of a target's header. It panics if there is no such target.
    pub fn target_id(&self, target: usize) -> &str {
        self.distinct.sets[1].id(target)
    }

    /// Aligns the pairs in parallel, and delivers those that pass the cuts, in input order. Memory
    /// does not grow with their number. An error from `deliver` ends the run.
    pub fn for_each(&self, mut deliver: impl FnMut(Pair) -> Result<()> + Send) -> Result<()> {
        Run::new(self, self.job.detail)?.deliver(&mut deliver)
    }

    /// A value for every pair, with NaN for those that are cut. For two sets they go row by row.
    /// For one they are in SciPy's condensed order, which needs symmetric settings and no nearest.
    ///
    /// If they would not fit in memory it fails before it starts.
    pub fn values(&self, value: Value) -> Result<Vec<f64>> {
        let ([queries, targets], metric) = (self.shape(), self.job.scoring.scheme().metric());
        if self.is_one_set && !(self.order.is_triangle && self.order.skips_self) {
            return Err(Error::usage("with these settings a pair's two orders may differ")
                .with_hint("give the sequences twice, as queries and as targets"));
        }
        let row_start = |query: usize| match self.is_one_set {
            true => query * targets - query * (query + 1) / 2,
            false => query * targets,
        };
        let mut values = swathe_io::dense::blank_values(row_start(queries))?;
        Run::new(self, value.detail(metric))?.deliver(&mut |pair| {
            let skipped = if self.is_one_set { pair.query + 1 } else { 0 };
            values[row_start(pair.query) + pair.target - skipped] = value.of(&pair, metric);
            Ok(())
        })?;
        Ok(values)
    }

    /// Keeps share `index` of `count`, counted from 0. The shares have about equal numbers of cells,
    /// and one after another they deliver just what the whole would.
    #[doc(hidden)]
    #[must_use]
    pub fn share(self, index: usize, count: usize) -> Self {
        assert!(index < count, "share {index} of {count}");
        Self { blocks: self.order.share(&self.cells, index, count), ..self }
    }

    /// Whether each pair comes in only one of its two orders.
    #[doc(hidden)]
    pub fn is_triangle(&self) -> bool {
        self.order.is_triangle
    }

    /// The queries and the targets, for a writer.
    #[doc(hidden)]
    pub fn records(&self) -> [Vec<Record<'_>>; 2] {
        self.distinct.sets.each_ref().map(|set| {
            let record = |at| Record {
                header: set.header(at),
                length: alphabet::length(self.job.scoring.alphabet(), set.codes(at)),
                codes: set.codes(at),
                quality: set.quality(at),
            };
            (0..set.len()).map(record).collect()
        })
    }
}
