//! The pairs of two inputs, worked on in parallel and delivered in order.
//!
//! Pairs go in blocks of bounded size: some queries, and the targets that they meet. While one
//! block is worked on, the one before it is delivered.

use std::sync::{Arc, Mutex, Once};

use swathe_core::sequences::id_of;
use swathe_core::{Alphabet, Encoding, Error, ErrorKind, Result, Sequences, alphabet};
use swathe_io::write::{Printable, Record};
use swathe_simd::Pool;

use super::method::{self, Aligned, Method, REVERSED, STRAND_CHECKS, Wanted, seems_reversed};
use crate::allvsall::{Pair, PairSet};
use crate::pipeline::{Advance, Pipeline, Stage, in_order, overlapped};
use crate::records::{Cursor, Records};
use crate::request::{Detail, Job, Plan};
use crate::{Aligner, Input, Strands, lock};

const CHUNK_BYTES: usize = 1 << 20;
/// A block ends at this many pairs. Once each thread has a few, it also ends at this many letters.
const BLOCK_PAIRS: usize = 1 << 14;
const BLOCK_LETTERS: usize = 1 << 24;
const PAIRS_PER_THREAD: usize = 4;
/// Fewer pairs than this cannot fill lanes.
const FEWEST_BATCHED: usize = 32;
/// Larger pairs gain more from the pruning that a pair has on its own.
const MOST_BATCHED_CELLS: u64 = 1 << 24;
/// A pair with so many cells reports its progress on the way.
const FOLLOWED_CELLS: u64 = 1 << 28;
/// A larger file of targets is read again for each query, and not kept in memory.
const LOADED_BYTES: u64 = 1 << 26;

/// A query and a target, encoded for the job's scoring.
#[derive(Clone, Copy, Debug)]
pub struct RecordPair<'a> {
    /// The query.
    pub query: Record<'a>,
    /// The target.
    pub target: Record<'a>,
    /// Whether this is the query's last pair.
    pub ends_query: bool,
}

/// The pairs of two inputs: each query with each target, or else the two in step.
#[derive(Debug)]
pub struct PairStream<'a> {
    pub(crate) plan: Plan,
    aligner: Aligner,
    inputs: &'a [Input; 2],
    is_paired: bool,
    loaded_targets: Option<Arc<Sequences>>,
    block_pairs: usize,
    has_warned: Once,
}

struct StreamBlock {
    sides: [Records; 2],
    pairs: usize,
    /// Whether its last target is the last that its queries meet.
    ends_queries: bool,
    fraction: Option<f64>,
}

impl<'a> PairStream<'a> {
    /// Checks the job. Nothing is read yet.
    pub fn new(job: Job, inputs: &'a [Input; 2], is_paired: bool) -> Result<Self> {
        let aligner = Aligner::new(job.scoring.clone(), job.mode).with_runtime(job.runtime.clone());
        Ok(Self {
            plan: Plan::new(job)?,
            aligner,
            inputs,
            is_paired,
            loaded_targets: None,
            block_pairs: BLOCK_PAIRS,
            has_warned: Once::new(),
        })
    }

    /// What aligns one pair under the job's scoring.
    pub fn aligner(&self) -> &Aligner {
        &self.aligner
    }

    /// The letters of a pair.
    pub fn letters(&self, pair: RecordPair) -> [String; 2] {
        [pair.query, pair.target]
            .map(|record| alphabet::decode(self.encoding().alphabet(), record.codes))
    }

    /// Reads all the targets now, and keeps them for the run.
    pub(crate) fn load_targets(&mut self) -> Result<&Sequences> {
        let targets = self.inputs[1].read_all(self.encoding(), &self.plan.job.runtime)?;
        Ok(self.loaded_targets.insert(targets))
    }

    /// Takes only a pair for each thread at a time, for work whose results are large.
    pub fn keep_few_results(&mut self) {
        self.block_pairs = self.plan.job.runtime.threads();
    }

    /// Does `work` on every pair in parallel, and gives the results to `deliver` in order. Given a
    /// method, `work` also gets the pair's alignment, if that passes the cuts. On a failure, the
    /// pairs before it are still delivered. Returns the number of queries.
    pub fn run<T: Send>(
        &self,
        method: Option<&Method>,
        work: impl Fn(RecordPair, Option<Aligned>) -> Result<T> + Sync,
        mut deliver: impl FnMut(RecordPair, T) -> Result<()> + Send,
    ) -> Result<usize> {
        let ([queries, targets], runtime) = (self.inputs, &self.plan.job.runtime);
        let mut loaded = self.loaded_targets.clone();
        if loaded.is_none()
            && !self.is_paired
            && targets.size().is_none_or(|size| size <= LOADED_BYTES)
        {
            loaded = Some(targets.read_all(self.encoding(), runtime)?);
        }
        let open = |source| Cursor::new(source, self.encoding(), runtime, CHUNK_BYTES);
        Pipeline::start(&self.plan, |pipeline| {
            let (mut cursors, mut row) =
                ([open((queries, None))?, open((targets, loaded.clone()))?], None);
            let mut has_failed = false;
            let produce = || {
                if row.is_none() && !self.is_paired && cursors[1].count > 0 {
                    cursors[1] = open((targets, loaded.clone()))?;
                }
                let block =
                    if has_failed { None } else { self.next_block(&mut cursors, &mut row)? };
                let Some(block) = block else { return Ok(None) };
                let results = self.work_on(pipeline, &block, method, &work)?;
                has_failed = results.last().is_some_and(Result::is_err);
                Ok(Some((block, results)))
            };
            overlapped(produce, |(block, results)| {
                let mut results = results.into_iter().enumerate();
                pipeline.reported(
                    results.try_for_each(|(at, result)| deliver(self.pair(&block, at), result?)),
                )
            })?;
            Ok(cursors[0].count)
        })
    }

    /// `row` is the query that has more targets to meet.
    fn next_block(
        &self,
        [queries, targets]: &mut [Cursor; 2],
        row: &mut Option<Records>,
    ) -> Result<Option<StreamBlock>> {
        let rows = row.clone().map_or_else(|| queries.peek().cloned(), Ok)?;
        let columns = targets.peek()?.clone();
        if self.is_paired && (rows.len() == 0) != (columns.len() == 0) {
            let shorter = usize::from(columns.len() == 0);
            let [shorter, longer] = [shorter, 1 - shorter].map(|side| self.inputs[side].name());
            return Err(Error::input(format!(
                "{shorter} ends after record {}, but {longer} has more",
                queries.count
            ))
            .with_hint("--paired needs as many queries as targets; without it, each meets each"));
        }
        if rows.len() == 0 {
            return Ok(None);
        }
        let in_step = usize::from(self.is_paired);
        let most = if self.is_paired { rows.len() } else { usize::MAX }.min(self.block_pairs);
        let few = PAIRS_PER_THREAD * rayon::current_num_threads();
        let letters = |at| {
            if at < most {
                rows.codes(at * in_step).len() + columns.codes(at).len()
            } else {
                BLOCK_LETTERS
            }
        };
        let width = columns.fitting(BLOCK_LETTERS, letters).max(few).min(most).min(columns.len());
        let (is_first, columns) = (targets.count == 0, targets.take(width));
        let ends_queries = self.is_paired || targets.peek()?.len() == 0;

        let of_targets: usize = (0..width).map(|at| columns.codes(at).len()).sum();
        let height = if self.is_paired {
            width
        } else if is_first && ends_queries {
            let fitting =
                rows.fitting(BLOCK_LETTERS, |at| width * rows.codes(at).len() + of_targets);
            fitting.max(few / width.max(1)).min(most / width.max(1)).clamp(1, rows.len())
        } else {
            1
        };
        let rows = row.take().unwrap_or_else(|| queries.take(height));
        *row = (!ends_queries).then(|| rows.clone());
        let of_row = if ends_queries { Some(1.0) } else { targets.fraction(1.0) };
        let pairs = if self.is_paired { width } else { width * height };
        let fraction = of_row.and_then(|share| queries.fraction(share));
        Ok(Some(StreamBlock { sides: [rows, columns], pairs, ends_queries, fraction }))
    }

    /// The results of a block's pairs, up to the first that fails.
    fn work_on<T: Send>(
        &self,
        pipeline: &Pipeline,
        block: &StreamBlock,
        method: Option<&Method>,
        work: &(impl Fn(RecordPair, Option<Aligned>) -> Result<T> + Sync),
    ) -> Result<Vec<Result<T>>> {
        let pairs = (0..block.pairs).map(|at| self.places(block, at));
        let cells = |[query, target]: [usize; 2]| {
            block.sides[0].codes(query).len() as u64 * block.sides[1].codes(target).len() as u64
        };
        let advance = Advance {
            cells: pairs.map(cells).fold(0, u64::saturating_add),
            fraction: block.fraction,
        };
        let suits_lanes = block.pairs >= FEWEST_BATCHED
            && advance.cells / MOST_BATCHED_CELLS < block.pairs as u64;
        let is_batched = method == Some(&Method::Plain) && !self.is_paired && suits_lanes;
        // After a fault the pairs go one by one, so that the error names its pair.
        let batched = is_batched.then(|| self.align_block(pipeline, block, advance).ok()).flatten();
        let step =
            (!is_batched).then(|| Arc::new(pipeline.meter.step(advance, advance.cells.into())));
        let results = in_order(block.pairs, |at| {
            pipeline.check()?;
            let pair = self.pair(block, at);
            let aligned = match (&batched, method) {
                (Some(all), _) => Ok(lock(&all[at]).take()),
                (None, Some(method)) => match (&step, cells(self.places(block, at))) {
                    // The other methods sweep a pair many times.
                    (Some(step), cells @ FOLLOWED_CELLS..) if *method == Method::Plain => {
                        let aligner = self.aligner.clone().with_runtime(step.following(cells));
                        self.align_pair(pipeline, (&aligner, method), pair)
                            .inspect(|_| aligner.runtime().advance(1.0))
                    }
                    _ => self.align_pair(pipeline, (&self.aligner, method), pair),
                },
                (None, None) => Ok(None),
            };
            if let (Ok(aligned), Some(_), ..STRAND_CHECKS) = (&aligned, method, at) {
                self.check_strand(pair, aligned.as_ref());
            }
            aligned.and_then(|aligned| work(pair, aligned)).map_err(|error| {
                let [query, target] =
                    [pair.query, pair.target].map(|one| Printable(id_of(one.header)));
                match error.kind() {
                    ErrorKind::Input => error.at(format_args!("\"{query}\" against \"{target}\"")),
                    _ => error,
                }
            })
        });
        step.inspect(|step| step.finish());
        Ok(results)
    }

    fn align_block(
        &self,
        pipeline: &Pipeline,
        block: &StreamBlock,
        advance: Advance,
    ) -> Result<Vec<Mutex<Option<Aligned>>>> {
        let [queries, targets] = block.sides.clone();
        let mut all: Vec<Mutex<Option<Aligned>>> =
            (0..block.pairs).map(|_| Mutex::default()).collect();
        let set = PairSet::new(&self.plan.job, queries, Some(targets), false);
        set.compute_all(pipeline, advance)?.report(
            |Pair { query, target, score, alignment, strand, .. }| {
                all[query * block.sides[1].len() + target] =
                    Some(Aligned { alignment, strand, ..score.into() }).into();
                Ok(())
            },
        )?;
        Ok(all)
    }

    fn align_pair(
        &self,
        pipeline: &Pipeline,
        (aligner, method): (&Aligner, &Method),
        pair: RecordPair,
    ) -> Result<Option<Aligned>> {
        let job = &self.plan.job;
        let wanted = Wanted {
            cutoff: job.settings.cutoff(),
            strands: job.strands(),
            path: job.detail > Detail::Score,
        };
        pipeline.count(if wanted.path { Stage::Traced } else { Stage::Scored }, 1);
        if *method == Method::Plain && wanted.strands == Strands::Plus {
            return method::plain(aligner, [pair.query.codes, pair.target.codes], wanted);
        }
        method.align(aligner, self.letters(pair).each_ref().map(String::as_bytes), wanted)
    }

    /// Warns once a run if a pair seems to lie on the other strand.
    fn check_strand(&self, pair: RecordPair, aligned: Option<&Aligned>) {
        let is_dna = self.encoding().alphabet() == Alphabet::Dna && !self.has_warned.is_completed();
        if is_dna
            && seems_reversed(
                &self.plan.job,
                self.letters(pair).each_ref().map(String::as_bytes),
                aligned,
            )
        {
            let [query, target] = [pair.query, pair.target].map(|one| Printable(id_of(one.header)));
            let warning = format!("\"{query}\" against \"{target}\": {REVERSED}");
            self.has_warned.call_once(|| self.plan.job.runtime.warn(&warning));
        }
    }

    /// The places of a pair's query and target in the block.
    fn places(&self, block: &StreamBlock, at: usize) -> [usize; 2] {
        if self.is_paired {
            [at; 2]
        } else {
            [at / block.sides[1].len(), at % block.sides[1].len()]
        }
    }

    fn pair<'b>(&self, block: &'b StreamBlock, at: usize) -> RecordPair<'b> {
        let places = self.places(block, at);
        let [query, target] =
            [0, 1].map(|side| block.sides[side].record(places[side], self.encoding()));
        let is_last = self.is_paired || places[1] + 1 == block.sides[1].len();
        RecordPair { query, target, ends_query: block.ends_queries && is_last }
    }

    fn encoding(&self) -> &Encoding {
        &self.plan.encodings[0]
    }
}
