//! The pairs of two inputs, worked on in parallel and delivered in order.
//!
//! Pairs go in batches of bounded size. While one batch is worked on, the one before it is
//! delivered and the one after it is read.

use std::sync::Arc;

use swathe_core::sequences::id_of;
use swathe_core::{Encoding, Error, ErrorKind, Result, Sequences};
use swathe_io::write::{Printable, Record};

use super::batch::in_order;
use super::cursor::{Cursor, Held};
use super::{Aligner, cells};
use crate::Input;

/// A batch ends at this many pairs.
const BATCH_PAIRS: usize = 1 << 14;
/// Once each thread has a few pairs, it also ends at this many bytes or this many cells.
const BATCH_BYTES: usize = 1 << 22;
const BATCH_CELLS: u64 = 1 << 32;
const PAIRS_PER_THREAD: usize = 4;
/// A larger file of targets is read again for each query, and not kept in memory.
const LOADED_BYTES: u64 = 1 << 26;

/// Which queries meet which targets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pairing {
    /// Each query meets each target.
    Every,
    /// The first meets the first, the second the second, and so on.
    InStep,
}

/// A query and a target, encoded for the aligner's scoring.
#[derive(Clone, Copy, Debug)]
pub struct RecordPair<'a> {
    /// The query.
    pub query: Record<'a>,
    /// The target.
    pub target: Record<'a>,
    /// Whether this is the query's last pair.
    pub ends_query: bool,
}

/// The pairs of two inputs. It comes from [`Aligner::stream`].
#[derive(Debug)]
pub struct PairStream<'a> {
    aligner: &'a Aligner,
    inputs: [&'a Input; 2],
    pairing: Pairing,
    loaded_targets: Option<Arc<Sequences>>,
    batch_pairs: usize,
}

struct HeldPair {
    query: Held,
    target: Held,
    ends_query: bool,
}

#[derive(Default)]
struct Batch {
    pairs: Vec<HeldPair>,
    cells: u64,
    /// The share of the job that is done after it.
    fraction: Option<f64>,
    /// What stopped the reading after these pairs.
    failure: Option<Error>,
}

impl Aligner {
    /// The pairs of two inputs, for work in parallel and in bounded memory.
    #[doc(hidden)]
    pub fn stream<'a>(&'a self, inputs: [&'a Input; 2], pairing: Pairing) -> PairStream<'a> {
        PairStream {
            aligner: self,
            inputs,
            pairing,
            loaded_targets: None,
            batch_pairs: BATCH_PAIRS,
        }
    }
}

impl PairStream<'_> {
    /// Reads all the targets now, and keeps them for the run.
    pub fn load_targets(&mut self) -> Result<&Sequences> {
        let targets = match self.loaded_targets.take() {
            Some(targets) => targets,
            None => self.inputs[1].read_all(self.encoding(), &self.aligner.runtime)?,
        };
        Ok(self.loaded_targets.insert(targets))
    }

    /// Takes only a pair for each thread at a time, for work whose results are large.
    pub fn keep_few_results(&mut self) {
        self.batch_pairs = self.aligner.runtime.threads();
    }

    /// Does `work` on every pair in parallel, and gives the results to `deliver` in order. On a
    /// failure, the pairs before it are still delivered. Returns the number of queries.
    pub fn run<T: Send>(
        mut self,
        work: impl Fn(RecordPair) -> Result<T> + Sync,
        mut deliver: impl FnMut(RecordPair, T) -> Result<()> + Send,
    ) -> Result<usize> {
        let is_small = self.inputs[1].size().is_some_and(|size| size <= LOADED_BYTES);
        if self.pairing == Pairing::Every && (is_small || !self.inputs[1].is_rereadable()) {
            self.load_targets()?;
        }
        let (stream, runtime) = (&self, &self.aligner.runtime);
        runtime.install(|| {
            let mut source = Source::new(stream)?;
            let (mut finished, mut current) = ((Batch::default(), Vec::new()), source.batch());
            let mut cells = 0_u64;
            loop {
                let is_last = current.failure.is_some() || current.pairs.is_empty();
                let deliver_and_read = || {
                    stream.deliver(finished, &mut deliver)?;
                    Ok::<_, Error>(if is_last { Batch::default() } else { source.batch() })
                };
                let one = |at| stream.work_on(&current.pairs[at], &work);
                let (next, results) =
                    rayon::join(deliver_and_read, || in_order(current.pairs.len(), one));
                let next = next?;
                if is_last || results.last().is_some_and(Result::is_err) {
                    stream.deliver((current, results), &mut deliver)?;
                    return Ok(source.queries.count);
                }
                cells = cells.saturating_add(current.cells);
                runtime.report(cells, current.fraction);
                (finished, current) = ((current, results), next);
            }
        })
    }

    fn work_on<T>(&self, held: &HeldPair, work: impl Fn(RecordPair) -> Result<T>) -> Result<T> {
        self.aligner.runtime.check()?;
        let pair = self.lend(held);
        work(pair).map_err(|error| {
            let [query, target] = [pair.query, pair.target].map(|one| Printable(id_of(one.header)));
            match error.kind() {
                ErrorKind::Input => error.at(format_args!("\"{query}\" against \"{target}\"")),
                _ => error,
            }
        })
    }

    fn deliver<T>(
        &self,
        (batch, results): (Batch, Vec<Result<T>>),
        mut deliver: impl FnMut(RecordPair, T) -> Result<()>,
    ) -> Result<()> {
        for (held, result) in batch.pairs.iter().zip(results) {
            deliver(self.lend(held), result?)?;
        }
        batch.failure.map_or(Ok(()), Err)
    }

    fn lend<'a>(&self, held: &'a HeldPair) -> RecordPair<'a> {
        let [query, target] = [&held.query, &held.target].map(|one| one.record(self.encoding()));
        RecordPair { query, target, ends_query: held.ends_query }
    }

    fn encoding(&self) -> &Encoding {
        self.aligner.scoring.scheme().encoding()
    }

    fn target_cursor(&self) -> Result<Cursor<'_>> {
        Cursor::new(self.inputs[1], self.loaded_targets.as_ref())
    }
}

/// Reads the pairs.
struct Source<'a> {
    stream: &'a PairStream<'a>,
    queries: Cursor<'a>,
    targets: Cursor<'a>,
    /// When each meets each, the next pair of a query that has more to come.
    ahead: Option<(Held, Held)>,
}

impl<'a> Source<'a> {
    fn new(stream: &'a PairStream) -> Result<Self> {
        let queries = Cursor::new(stream.inputs[0], None)?;
        Ok(Self { stream, queries, targets: stream.target_cursor()?, ahead: None })
    }

    fn batch(&mut self) -> Batch {
        let enough_pairs = PAIRS_PER_THREAD * rayon::current_num_threads();
        let (mut batch, mut bytes) = (Batch::default(), 0);
        while batch.pairs.len() < self.stream.batch_pairs
            && (batch.pairs.len() < enough_pairs
                || bytes < BATCH_BYTES && batch.cells < BATCH_CELLS)
        {
            let next = match self.stream.pairing {
                Pairing::Every => self.next_of_every(),
                Pairing::InStep => self.next_in_step(),
            };
            let Ok(Some(pair)) = next else {
                batch.failure = next.err();
                break;
            };
            bytes += pair.query.bytes() + pair.target.bytes();
            batch.cells =
                batch.cells.saturating_add(cells(pair.query.codes(), pair.target.codes()));
            batch.pairs.push(pair);
        }
        let of_query = if self.ahead.is_some() { self.targets.fraction(0.0) } else { Some(1.0) };
        batch.fraction = of_query.and_then(|share| self.queries.fraction(share));
        batch
    }

    fn next_of_every(&mut self) -> Result<Option<HeldPair>> {
        let (encoding, runtime) = (self.stream.encoding(), &self.stream.aligner.runtime);
        while self.ahead.is_none() {
            let Some(query) = self.queries.next(encoding, runtime)? else { return Ok(None) };
            if self.targets.count > 0 {
                self.targets = self.stream.target_cursor()?;
            }
            self.ahead = self.targets.next(encoding, runtime)?.map(|target| (query, target));
        }
        let following = self.targets.next(encoding, runtime)?;
        Ok(self.ahead.take().map(|(query, target)| {
            self.ahead = following.map(|following| (query.clone(), following));
            HeldPair { query, target, ends_query: self.ahead.is_none() }
        }))
    }

    fn next_in_step(&mut self) -> Result<Option<HeldPair>> {
        let (encoding, runtime) = (self.stream.encoding(), &self.stream.aligner.runtime);
        let [queries, targets] = self.stream.inputs;
        let next = (self.queries.next(encoding, runtime)?, self.targets.next(encoding, runtime)?);
        let (shorter, count, longer) = match next {
            (Some(query), Some(target)) => {
                return Ok(Some(HeldPair { query, target, ends_query: true }));
            }
            (None, None) => return Ok(None),
            (None, Some(_)) => (queries.name(), self.queries.count, targets.name()),
            (Some(_), None) => (targets.name(), self.targets.count, queries.name()),
        };
        Err(Error::input(format!("{shorter} ends after record {count}, but {longer} has more"))
            .with_hint("--paired needs as many queries as targets; without it, each meets each"))
    }
}
