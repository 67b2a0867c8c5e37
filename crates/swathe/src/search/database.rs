//! The database, read a chunk of records at a time.

use std::sync::Arc;

use rayon::prelude::*;
use swathe_core::statistics::DatabaseSize;
use swathe_core::{Alphabet, Error, Result, Sequences};
use swathe_io::write::Printable;

use super::results::DatabaseSummary;
use crate::Input;
use crate::input::{Run, Stream};
use crate::pipeline::hit::{Order, Rank};
use crate::request::Plan;

/// The bytes that one task parses.
const RUN_BYTES: usize = 1 << 20;
/// The runs in a chunk, for each thread. Long chunks sort into fuller batches, and the first one
/// sets how much of the database the E-value cut can count on.
const RUNS_A_THREAD: usize = 8;
const FEWEST_RUNS: usize = 16;

/// How much of the database a search reads, and what is known of the rest. By default, all of it.
pub(crate) trait Scope: Sync {
    /// Starts a pass over the input with this number.
    fn stream(&self, _number: usize, input: &Input) -> Result<Stream> {
        input.stream()
    }
    /// The ranks of the next query's hits outside the scope.
    fn prior_hits(&self, _query_length: usize) -> Vec<Rank> {
        Vec::new()
    }
    /// Whether it is the whole database, whose size the E-values need.
    fn is_whole(&self) -> bool {
        true
    }
}

pub(super) struct Whole;

impl Scope for Whole {}

/// Records in memory at one time, in database order.
#[derive(Default)]
pub(super) struct Chunk {
    /// Runs of records, each with the order of its first.
    pub runs: Vec<(Order, Arc<Sequences>)>,
    /// The size of the database up to this chunk's end.
    pub seen: DatabaseSize,
    /// The share of the database that has been read at this chunk's end, if known.
    pub fraction: Option<f64>,
    /// The part of that share which is this chunk's.
    share: f64,
    /// The last chunk has it.
    pub summary: Option<Arc<DatabaseSummary>>,
}

impl Chunk {
    /// The same records in order, as chunks of whole runs with about so many records each.
    pub fn split(&self, records: usize) -> Vec<Self> {
        let empty = || Self { seen: self.seen, ..Self::default() };
        let (mut all, mut last, mut count) = (Vec::new(), empty(), 0);
        for (at, run) in self.runs.iter().enumerate() {
            if count > 0 && count + run.1.len() > records {
                let done = at as f64 / self.runs.len() as f64;
                last.fraction = self.fraction.map(|end| end - self.share * (1.0 - done));
                all.push(std::mem::replace(&mut last, empty()));
                count = 0;
            }
            count += run.1.len();
            last.runs.push(run.clone());
        }
        all.push(Self { fraction: self.fraction, summary: self.summary.clone(), ..last });
        all
    }

    pub fn shortest_record(&self) -> usize {
        let runs = self.runs.iter().map(|(_, run)| run);
        let lengths = runs.flat_map(|run| (0..run.len()).map(|record| run.codes(record).len()));
        lengths.min().unwrap_or(0)
    }
}

/// One pass over the database.
pub(super) struct Chunks<'a> {
    plan: &'a Plan,
    inputs: &'a [Input],
    scope: &'a dyn Scope,
    /// The input being read, and its stream once it has given records.
    current: usize,
    stream: Option<Stream>,
    /// Memory from an earlier chunk. Fresh pages would cost as much as the parsing does.
    spent: Vec<Sequences>,
    summary: DatabaseSummary,
    fraction: f64,
}

impl<'a> Chunks<'a> {
    pub fn new(plan: &'a Plan, inputs: &'a [Input], scope: &'a dyn Scope) -> Self {
        let (spent, summary) = Default::default();
        Self { plan, inputs, scope, current: 0, stream: None, spent, summary, fraction: 0.0 }
    }

    pub fn next(&mut self) -> Result<Chunk> {
        let (plan, inputs) = (self.plan, self.inputs);
        let wanted = FEWEST_RUNS.max(RUNS_A_THREAD * rayon::current_num_threads()) * RUN_BYTES;
        let (mut runs, mut bytes, mut failure) = (Vec::new(), 0, Ok(()));
        while bytes < wanted && self.current < inputs.len() && failure.is_ok() {
            match self.next_run() {
                Ok(Some(run)) => {
                    bytes += run.bytes();
                    runs.push((self.current, run, self.spent.pop().unwrap_or_default()));
                }
                Ok(None) => self.current += 1,
                Err(error) => failure = Err(error),
            }
        }
        let parse = |(input, run, spent): (usize, Run, Sequences)| {
            let sequences = run.parse_reusing(&plan.encodings[1], spent)?;
            check_ascii(plan, &sequences, &inputs[input])?;
            Ok((Order { input, position: run.position() }, sequences))
        };
        let parsed: Vec<Result<_>> = runs.into_par_iter().map(parse).collect();
        inputs.iter().for_each(|input| input.report_warnings(&plan.job.runtime));
        // The first fault in the file is the one to report, whichever thread met it.
        let runs: Vec<_> = parsed.into_iter().collect::<Result<_>>()?;
        failure?;

        for (first, sequences) in &runs {
            self.summary.add((*first, sequences), plan.job.lists_targets);
        }
        let size = |inputs: &[Input]| inputs.iter().map(Input::size).sum::<Option<u64>>();
        let in_current = self.stream.as_ref().map_or(0.0, |stream| {
            stream.fraction() * inputs[self.current].size().unwrap_or(0) as f64
        });
        let read = size(&inputs[..self.current]).unwrap_or(0) as f64 + in_current;
        let fraction = size(inputs).map(|total| read / total.max(1) as f64);
        let before = std::mem::replace(&mut self.fraction, fraction.unwrap_or(0.0));
        Ok(Chunk {
            runs,
            seen: self.summary.size,
            fraction,
            share: self.fraction - before,
            summary: (self.current == inputs.len())
                .then(|| std::mem::take(&mut self.summary).into()),
        })
    }

    /// Keeps a finished chunk's memory for the next, except that of very long records.
    pub fn recycle(&mut self, chunk: Chunk) {
        let spent = chunk.runs.into_iter().filter_map(|(_, sequences)| Arc::into_inner(sequences));
        self.spent =
            spent.filter(|sequences| sequences.all_codes().len() <= 2 * RUN_BYTES).collect();
    }

    /// The current input's next run, unless it has ended.
    fn next_run(&mut self) -> Result<Option<Run>> {
        self.plan.job.runtime.check()?;
        let input = &self.inputs[self.current];
        input.check_among(self.inputs)?;
        let mut stream =
            self.stream.take().map_or_else(|| self.scope.stream(self.current, input), Ok)?;
        let run = stream.next(RUN_BYTES)?;
        if run.is_some() {
            self.stream = Some(stream);
        }
        Ok(run)
    }
}

/// The lanes hold one byte for each letter, which rules out other text.
pub(super) fn check_ascii(plan: &Plan, sequences: &Sequences, input: &Input) -> Result<()> {
    let mut records =
        (0..sequences.len()).take_while(|_| plan.job.scoring.alphabet() == Alphabet::Text);
    let Some(record) = records.find(|&record| !sequences.codes(record).is_ascii()) else {
        return Ok(());
    };
    Err(Error::input("a search takes only ASCII text")
        .at(format_args!("{}, record \"{}\"", input.name(), Printable(sequences.id(record))))
        .with_hint("`swathe align` and `swathe allvsall` take any Unicode text"))
}
