//! The database, read a wave of records at a time.

use std::sync::Arc;

use rayon::prelude::*;
use swathe_core::{Alphabet, Error, Result, Sequences};
use swathe_io::write::Printable;

use super::job::Job;
use super::results::{DatabaseSummary, Order};
use crate::Input;
use crate::input::{Run, Stream};

/// The bytes that one task parses.
const CHUNK: usize = 1 << 20;
/// The chunks in a wave, for each thread. Long waves sort into fuller batches, and the first one
/// sets how much of the database the E-value cut can count on.
const CHUNKS_A_THREAD: usize = 8;
const FEWEST_CHUNKS: usize = 16;

/// Records in memory at one time, in database order.
#[derive(Default)]
pub(super) struct Wave {
    /// Runs of records, each with the order of its first.
    pub runs: Vec<(Order, Arc<Sequences>)>,
    /// The letters of the database up to this wave's end.
    pub letters_seen: u64,
    /// The share of the database that has been read at this wave's end, if known.
    pub fraction: Option<f64>,
    pub is_last: bool,
}

/// One pass over the database.
pub(super) struct Waves<'a> {
    job: &'a Job<'a>,
    inputs: &'a [Input],
    /// The input being read, and its stream once it is open.
    current: usize,
    stream: Option<Stream>,
    has_records: bool,
    bytes_before: u64,
    total_bytes: Option<u64>,
    /// Memory from an earlier wave. Fresh pages would cost as much as the parsing does.
    spent: Vec<Sequences>,
    pub summary: DatabaseSummary,
}

impl<'a> Waves<'a> {
    pub fn new(job: &'a Job, inputs: &'a [Input]) -> Self {
        let total_bytes = inputs.iter().map(Input::size).sum();
        let summary = DatabaseSummary::default();
        Self {
            job,
            inputs,
            current: 0,
            stream: None,
            has_records: false,
            bytes_before: 0,
            total_bytes,
            spent: Vec::new(),
            summary,
        }
    }

    pub fn next(&mut self) -> Result<Wave> {
        let (job, wanted) =
            (self.job, FEWEST_CHUNKS.max(CHUNKS_A_THREAD * rayon::current_num_threads()) * CHUNK);
        let (mut runs, mut bytes) = (Vec::new(), 0);
        let mut failure = Ok(());
        while bytes < wanted && self.current < self.inputs.len() && failure.is_ok() {
            match self.next_run() {
                Ok(Some(run)) => {
                    bytes += run.bytes();
                    runs.push((self.current, run, self.spent.pop().unwrap_or_default()));
                }
                Ok(None) => {}
                Err(error) => failure = Err(error),
            }
        }
        let inputs = self.inputs;
        let parse = |(input, run, spent): (usize, Run, Sequences)| {
            let sequences = run.parse_reusing(&job.targets.encoding, spent)?;
            check_ascii(job, &sequences, &inputs[input])?;
            Ok((Order { input, position: run.position() }, sequences))
        };
        let parsed: Vec<Result<_>> = runs.into_par_iter().map(parse).collect();
        inputs.iter().for_each(|input| input.report_warnings(&job.search.runtime));
        // The first fault in the file is the one to report, whichever thread met it.
        let runs: Vec<_> = parsed.into_iter().collect::<Result<_>>()?;
        failure?;

        runs.iter().for_each(|(first, sequences)| {
            self.summary.add((*first, sequences), job.search.with_references)
        });
        let size = inputs.get(self.current).and_then(Input::size).unwrap_or(0) as f64;
        let read =
            self.bytes_before as f64 + size * self.stream.as_ref().map_or(0.0, Stream::fraction);
        Ok(Wave {
            runs,
            letters_seen: self.summary.letters(),
            fraction: self.total_bytes.map(|total| read / total.max(1) as f64),
            is_last: self.current == self.inputs.len(),
        })
    }

    /// Keeps a finished wave's memory for the next, except that of very long records.
    pub fn recycle(&mut self, wave: Wave) {
        let spent = wave.runs.into_iter().filter_map(|(_, sequences)| Arc::into_inner(sequences));
        self.spent = spent.filter(|sequences| sequences.all_codes().len() <= 2 * CHUNK).collect();
    }

    /// The current input's next run. At its end there is none, and the next input becomes current.
    fn next_run(&mut self) -> Result<Option<Run>> {
        self.job.search.runtime.check()?;
        let (input, share) = (&self.inputs[self.current], &self.job.search.share);
        let mut stream = match (self.stream.take(), share) {
            (Some(stream), _) => stream,
            (None, Some(share)) => share.stream(self.current, input)?,
            (None, None) => input.stream()?,
        };
        let run = stream.next(CHUNK)?;
        if run.is_some() {
            (self.stream, self.has_records) = (Some(stream), true);
        } else {
            let has_records = match (std::mem::take(&mut self.has_records), share) {
                (false, Some(share)) => share.has_records_elsewhere(self.current, input)?,
                (has_records, _) => has_records,
            };
            input.check_not_empty(has_records.into())?;
            self.bytes_before += input.size().unwrap_or(0);
            self.current += 1;
        }
        Ok(run)
    }
}

/// The lanes hold one byte for each letter, which rules out other text.
pub(super) fn check_ascii(job: &Job, sequences: &Sequences, input: &Input) -> Result<()> {
    if job.search.scoring.alphabet() != Alphabet::Text {
        return Ok(());
    }
    let Some(record) = (0..sequences.len()).find(|&record| !sequences.codes(record).is_ascii())
    else {
        return Ok(());
    };
    Err(Error::input("a search takes only ASCII text")
        .at(format_args!("{}, record \"{}\"", input.name(), Printable(sequences.id(record))))
        .with_hint("`swathe align` and `swathe allvsall` take any Unicode text"))
}
