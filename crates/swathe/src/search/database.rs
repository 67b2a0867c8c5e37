//! The database, read a block of targets at a time.

use std::cmp::Reverse;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use swathe_core::statistics::DatabaseSize;
use swathe_core::{Alphabet, Error, Result, Sequences};
use swathe_io::write::Printable;

use super::hit::{Ordinal, Target};
use super::plan::Plan;
use super::ranking::{Rank, Seen};
use super::results::DatabaseSummary;
use crate::Input;
use crate::input::{Stream, Unparsed};
use crate::stage::context::{Context, Reading};
use crate::stage::progress::Span;
use crate::stage::tile::Window;

/// The bytes that one task parses.
const CHUNK_BYTES: usize = 1 << 20;
/// The chunks in a block, for each thread. Long blocks sort into fuller lanes, and the first one
/// sets how much of the database the E-value cut can count on.
const CHUNKS_A_THREAD: usize = 8;
const FEWEST_CHUNKS: usize = 16;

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

/// Records that are in memory at one time, in database order.
#[derive(Default)]
pub(super) struct Block {
    /// Each with the ordinal of its first record.
    chunks: Vec<(Ordinal, Arc<Sequences>)>,
    /// The size of the database up to this block's end.
    seen: DatabaseSize,
    /// Its share of the database.
    pub span: Span,
    /// The last block has it.
    summary: Option<Arc<DatabaseSummary>>,
}

impl Block {
    pub fn shortest_record(&self) -> usize {
        self.records().map(|(_, chunk, at)| chunk.codes(at).len()).min().unwrap_or(0)
    }

    /// The number of records in the blocks before it.
    pub fn records_before(&self) -> u64 {
        self.seen.records - self.chunks.iter().map(|(_, chunk)| chunk.len() as u64).sum::<u64>()
    }

    fn records(&self) -> impl Iterator<Item = (Ordinal, &Sequences, usize)> {
        self.chunks.iter().flat_map(|(first, chunk)| {
            (0..chunk.len()).map(|at| {
                (Ordinal { position: first.position + at as u64, ..*first }, &**chunk, at)
            })
        })
    }
}

/// The database, for any number of passes.
pub(super) struct Database<'a> {
    reader: BlockReader<'a>,
    /// The first before any pass, and the last after one.
    block: Block,
    /// Whether it is all one block, which stays in memory.
    is_small: bool,
    /// Known once all of it has been read.
    size: Option<DatabaseSize>,
}

impl<'a> Database<'a> {
    pub fn open(plan: &'a Plan, inputs: &'a [Input], scope: &'a dyn Scope) -> Result<Self> {
        let ((current, stream, spent, summary), fraction) = (Default::default(), Some(0.0));
        let mut reader =
            BlockReader { plan, inputs, scope, current, stream, spent, summary, fraction };
        let block = reader.next()?;
        Ok(Self { reader, is_small: block.summary.is_some(), block, size: None })
    }

    /// Whether it can take more than one pass.
    pub fn is_rereadable(&self) -> bool {
        self.is_small || self.reader.inputs.iter().all(Input::is_rereadable)
    }

    /// The size of all of it. Unless that is known, it takes a pass.
    pub fn size(&mut self) -> Result<DatabaseSize> {
        let stated = match self.reader.inputs {
            [only] => only.blast_database().and_then(|database| database.size),
            _ => None,
        };
        self.size = self.size.or(stated);
        self.size.map_or_else(|| Ok(self.for_each_block(|_, _| Ok(()))?.size), Ok)
    }

    /// One pass, which reads each block while the one before it is searched.
    pub fn for_each_block(
        &mut self,
        mut search: impl FnMut(&Block, Seen) -> Result<()> + Send,
    ) -> Result<Arc<DatabaseSummary>> {
        let Self { reader, block, is_small, size } = self;
        if !*is_small && block.summary.is_some() {
            (reader.current, reader.fraction) = (0, Some(0.0));
            reader.recycle(std::mem::take(block));
            *block = reader.next()?;
        }
        loop {
            if block.summary.is_some() && reader.scope.is_whole() {
                size.get_or_insert(block.seen);
            }
            let seen = size.map_or(Seen::AtLeast(block.seen), Seen::Exactly);
            if let Some(summary) = &block.summary {
                return search(block, seen).map(|()| summary.clone());
            }
            let (next, searched) = rayon::join(|| reader.next(), || search(block, seen));
            reader.recycle(std::mem::replace(block, searched.and(next)?));
        }
    }
}

struct BlockReader<'a> {
    plan: &'a Plan,
    inputs: &'a [Input],
    scope: &'a dyn Scope,
    /// The input being read, and its stream once it has given records.
    current: usize,
    stream: Option<Stream>,
    /// Memory from an earlier block. Fresh pages would cost as much as the parsing does.
    spent: Vec<Sequences>,
    summary: DatabaseSummary,
    fraction: Option<f64>,
}

impl<'a> BlockReader<'a> {
    fn next(&mut self) -> Result<Block> {
        let (plan, inputs) = (self.plan, self.inputs);
        let wanted =
            FEWEST_CHUNKS.max(CHUNKS_A_THREAD * rayon::current_num_threads()) * CHUNK_BYTES;
        let (mut chunks, mut bytes, mut failure) = (Vec::new(), 0, Ok(()));
        while bytes < wanted && self.current < inputs.len() && failure.is_ok() {
            match self.next_chunk() {
                Ok(Some(chunk)) => {
                    bytes += chunk.bytes();
                    chunks.push((self.current, chunk, self.spent.pop().unwrap_or_default()));
                }
                Ok(None) => self.current += 1,
                Err(error) => failure = Err(error),
            }
        }
        let parse = |(input, chunk, spent): (usize, Unparsed, Sequences)| {
            let sequences = chunk.parse(&plan.sides[1].encoding, spent)?;
            check_ascii(&plan.sides[1], &sequences, &inputs[input])?;
            Ok((Ordinal { input, position: chunk.position() }, sequences))
        };
        let parsed: Vec<Result<_>> = chunks.into_par_iter().map(parse).collect();
        inputs.iter().for_each(|input| input.report_warnings(&plan.job.runtime));
        // The first fault in the file is the one to report, whichever thread met it.
        let chunks: Vec<_> = parsed.into_iter().collect::<Result<_>>()?;
        failure?;

        for (first, sequences) in &chunks {
            self.summary.add(*first, sequences, plan.job.lists_targets);
        }
        let size = |inputs: &[Input]| inputs.iter().map(Input::size).sum::<Option<u64>>();
        let in_current = self.stream.as_ref().map_or(0.0, |stream| {
            stream.fraction() * inputs[self.current].size().unwrap_or(0) as f64
        });
        let read = size(&inputs[..self.current]).unwrap_or(0) as f64 + in_current;
        let fraction = size(inputs).map(|total| read / total.max(1) as f64);
        let before = std::mem::replace(&mut self.fraction, fraction);
        let (seen, span) = (self.summary.size, Span(before.zip(fraction).map(Into::into)));
        let summary = (self.current == inputs.len()).then(|| std::mem::take(&mut self.summary));
        Ok(Block { chunks, seen, span, summary: summary.map(Arc::new) })
    }

    /// Keeps a finished block's memory for the next, except that of very long records.
    fn recycle(&mut self, block: Block) {
        let spent =
            block.chunks.into_iter().filter_map(|(_, sequences)| Arc::into_inner(sequences));
        self.spent =
            spent.filter(|sequences| sequences.all_codes().len() <= 2 * CHUNK_BYTES).collect();
    }

    /// The current input's next chunk, unless it has ended.
    fn next_chunk(&mut self) -> Result<Option<Unparsed>> {
        self.plan.job.runtime.check()?;
        let input = &self.inputs[self.current];
        input.check_among(self.inputs)?;
        let mut stream =
            self.stream.take().map_or_else(|| self.scope.stream(self.current, input), Ok)?;
        let chunk = stream.next(CHUNK_BYTES)?;
        if chunk.is_some() {
            self.stream = Some(stream);
        }
        Ok(chunk)
    }
}

/// The lanes hold one byte for each letter, which rules out other text.
pub(super) fn check_ascii(side: &Reading, sequences: &Sequences, input: &Input) -> Result<()> {
    let mut records =
        (0..sequences.len()).take_while(|_| side.encoding.alphabet() == Alphabet::Text);
    let Some(record) = records.find(|&record| !sequences.codes(record).is_ascii()) else {
        return Ok(());
    };
    Err(Error::input("a search takes only ASCII text")
        .at(format_args!("{}, record \"{}\"", input.name(), Printable(sequences.id(record))))
        .with_hint("`swathe align` and `swathe allvsall` take any Unicode text"))
}

/// The targets of a block, in every frame.
pub(super) struct Targets<'a> {
    records: Vec<(Ordinal, &'a Sequences, usize)>,
    /// Record by record.
    contexts: Vec<Context<'a>>,
    frames: usize,
    /// What hits keep of each record: without its codes, and with them.
    kept: Vec<[OnceLock<Arc<Target>>; 2]>,
}

impl<'a> Targets<'a> {
    /// `span` gives the most letters that an HSP can cover, if there is a limit.
    pub fn new(plan: &Plan, block: &'a Block, span: impl FnOnce() -> Option<usize>) -> Self {
        let (records, side) = (Vec::from_iter(block.records()), &plan.sides[1]);
        let (circle_span, frames) =
            ((plan.job.settings.circular == Some(true)).then(span), side.frames.len());
        let context = |at: usize| {
            let (_, chunk, record) = records[at / frames];
            let (codes, frame) = (chunk.codes(record), side.frames[at % frames]);
            circle_span
                .map_or_else(|| side.context(codes, frame), |span| side.circle(codes, frame, span))
        };
        let contexts = (0..records.len() * frames).into_par_iter().map(context).collect();
        let kept = records.iter().map(|_| Default::default()).collect();
        Self { records, contexts, frames, kept }
    }

    pub fn len(&self) -> usize {
        self.records.len()
    }

    /// The number of the record with this ordinal, if it is in the block.
    pub fn find(&self, ordinal: Ordinal) -> Option<usize> {
        self.records.binary_search_by_key(&ordinal, |record| record.0).ok()
    }

    pub fn ordinal(&self, record: usize) -> Ordinal {
        self.records[record].0
    }

    /// The lowest and the highest ordinal of some records, if there are any.
    pub fn ordinals(&self, records: impl Iterator<Item = usize> + Clone) -> Vec<Ordinal> {
        let ends = [records.clone().min(), records.max()];
        ends.into_iter().flatten().map(|at| self.ordinal(at)).collect()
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
        let (ordinal, sequences, at) = self.records[record];
        let target = || {
            let (header, codes) = (sequences.header(at).into(), sequences.codes(at));
            let kept = if with_codes { codes.into() } else { Vec::new() };
            let seq_ids = sequences.seq_ids(at).into();
            Arc::new(Target { ordinal, header, seq_ids, length: codes.len(), codes: kept })
        };
        self.kept[record][usize::from(with_codes)].get_or_init(target).clone()
    }

    /// Each context, as a window. The longest records come first, so that any run of them fills lanes evenly.
    pub fn windows(&self) -> Vec<Window<'_>> {
        let mut order =
            Vec::from_iter((0..self.records.len()).map(|at| (Reverse(self.length(at)), at)));
        order.sort_by_key(|&(length, _)| length);
        let mut windows = Vec::with_capacity(self.contexts.len());
        for (_, at) in order {
            windows.extend(self.contexts(at).iter().map(|one| Window::whole(at, one)));
        }
        windows
    }
}
