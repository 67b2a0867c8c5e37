//! The pairs of sequences that have been read, and what is known of each once it is aligned.

use swathe_core::scheme::Metric;
use swathe_core::{Alignment, Error, Result, Score, Sequences, Strand};
use swathe_io::dense::Shape;
use swathe_io::write::{Record, Row};

use super::driver::{self, Deliver};
use super::order::PairBlock;
use super::plan::Plan;
use super::set::PairSet;
use crate::Input;
use crate::input::Records;
use crate::report::room_for_values;
use crate::request::{Detail, Job};

/// A query with a target.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Pair {
    /// The query's place in its input, from 0.
    pub query: usize,
    /// The target's place in its input, from 0.
    pub target: usize,
    /// The optimal score.
    pub score: Score,
    /// The target's strand.
    pub strand: Strand,
    /// The identity, from 0 to 1, given [`Detail::Identity`] or more.
    pub identity: Option<f64>,
    /// The path, given [`Detail::Alignment`]. On the minus strand the query reads forwards, and the
    /// ranges still ascend on the sequences as given.
    pub alignment: Option<Alignment>,
}

impl Pair {
    pub(crate) fn row<'a>(&'a self, target: Record<'a>) -> Row<'a> {
        let (alignment, identity, strand) = (self.alignment.as_ref(), self.identity, self.strand);
        let target_number = (0, self.target as u64);
        Row { alignment, identity, strand, target_number, ..Row::new(target, self.score) }
    }
}

/// One number for a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// The score.
    Score,
    /// The identity, from 0 to 1.
    Identity,
    /// Where nothing scores above zero, as with edit distance, the score without its sign.
    /// Otherwise 1 - identity.
    Distance,
}

swathe_core::named!(Value, "value", {
    "score" => Score, "identity" => Identity, "distance" => Distance,
});

impl Value {
    /// The detail that the value needs.
    #[doc(hidden)]
    pub fn detail(self, metric: Metric) -> Detail {
        match (self, metric) {
            (Self::Score, _) | (Self::Distance, Metric::Cost) => Detail::Score,
            _ => Detail::Identity,
        }
    }

    /// The value of a pair, where that needs only its score.
    #[inline]
    fn of_score(self, score: Score) -> f64 {
        if self == Self::Distance { -score } else { score }.to_f64()
    }

    /// The value of a pair, or NaN if it has too little detail.
    #[doc(hidden)]
    pub fn of(self, pair: &Pair, metric: Metric) -> f64 {
        match (self, metric) {
            (Self::Score, _) | (Self::Distance, Metric::Cost) => self.of_score(pair.score),
            (Self::Identity, _) => pair.identity.unwrap_or(f64::NAN),
            (Self::Distance, _) => 1.0 - pair.identity.unwrap_or(f64::NAN),
        }
    }
}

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
        let read = |input: &Input| {
            input.read_all(&plan.sides[0].encoding, &plan.job.runtime).map(Records::all)
        };
        let (queries, targets) = (read(queries)?, targets.map(read).transpose()?);
        let set = PairSet::new(&plan.job, queries, targets, plan.job.is_symmetric());
        Ok(Self { blocks: vec![set.order.whole()], plan, set })
    }

    /// Delivers, in order, the pairs that pass between some codes and others. If they are `listed`, only
    /// those are tried, on the plus strand. It gives no warnings.
    pub(crate) fn of_codes(
        plan: &Plan,
        sides: [&[&[u8]]; 2],
        listed: Option<&[[usize; 2]]>,
        mut deliver: impl FnMut(Pair) -> Result<()> + Send,
    ) -> Result<()> {
        let [queries, targets] = sides.map(|all| {
            let mut sequences = Sequences::default();
            sequences.make_room(all.iter().map(|codes| codes.len()).sum());
            all.iter().for_each(|codes| sequences.push("", codes, &[]));
            Records::all(sequences.into())
        });
        let set = &PairSet::new(&plan.job, queries, Some(targets), plan.job.is_symmetric());
        let deliver: &mut Deliver = &mut |table| table.report(&mut deliver);
        match listed {
            Some(pairs) => driver::run_listed(plan, set, pairs, deliver),
            None => driver::run(plan, set, &[set.order.whole()], deliver),
        }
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
        let ([queries, targets], metric) = (self.shape(), self.plan.job.scoring.scheme().metric());
        if self.set.is_one_set && !(self.set.order.is_triangle && self.set.order.skips_self) {
            return Err(Error::usage("with these settings a pair's two orders may differ")
                .with_hint("give the sequences twice, as queries and as targets"));
        }
        let row_start = |query: usize| match self.set.is_one_set {
            true => query * targets - query * (query + 1) / 2,
            false => query * targets,
        };
        let mut values = room_for_values(row_start(queries), 0)?;
        let job = Job { detail: value.detail(metric), ..self.plan.job.clone() };
        let place = |query: usize, target: usize| {
            row_start(query) + target.saturating_sub(usize::from(self.set.is_one_set) * (query + 1))
        };
        self.run(&Plan::new(job)?, &mut |table| {
            // Blanks are written just before the values, which then find them in the cache.
            let mut set = |query, target, some: &[f64]| {
                let places = place(query, target)..place(query, target) + some.len();
                values.resize(values.len().max(places.end), f64::NAN);
                values[places].copy_from_slice(some);
                Ok(())
            };
            let of_score = |score| value.of_score(score);
            let of_matrix =
                table.report_rows(of_score, |query, targets, row| set(query, targets.start, row));
            of_matrix.unwrap_or_else(|| {
                table.report(|pair| set(pair.query, pair.target, &[value.of(&pair, metric)]))
            })
        })?;
        values.resize(row_start(queries), f64::NAN);
        Ok(values)
    }

    /// The query, the target and the value of each pair that passes the cuts, in order.
    pub fn edges(&self, value: Value) -> Result<Vec<(usize, usize, f64)>> {
        let (metric, mut edges) = (self.plan.job.scoring.scheme().metric(), Vec::new());
        let job = Job { detail: value.detail(metric), ..self.plan.job.clone() };
        self.run(&Plan::new(job)?, &mut |table| {
            table.report(|pair| {
                edges.push((pair.query, pair.target, value.of(&pair, metric)));
                Ok(())
            })
        })?;
        Ok(edges)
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
        sets.map(|set| {
            (0..set.len()).map(|at| set.record(at, &self.plan.sides[0].encoding)).collect()
        })
    }

    fn run(&self, plan: &Plan, deliver: &mut Deliver) -> Result<()> {
        plan.warn(&self.set.distinct.sets);
        driver::run(plan, &self.set, &self.blocks, deliver)
    }
}
