//! The records of an input, one at a time.

use std::sync::Arc;

use swathe_core::{Encoding, Result, Sequences, alphabet};
use swathe_io::write::Record;

use crate::input::Stream;
use crate::{Input, Runtime};

const CHUNK_BYTES: usize = 1 << 20;

/// A record, which keeps its chunk in memory.
#[derive(Clone)]
pub(super) struct Held {
    chunk: Arc<Sequences>,
    index: usize,
}

impl Held {
    pub fn codes(&self) -> &[u8] {
        self.chunk.codes(self.index)
    }

    /// Roughly the memory that it stands for.
    pub fn bytes(&self) -> usize {
        self.codes().len() + self.chunk.header(self.index).len()
    }

    pub fn record(&self, encoding: &Encoding) -> Record<'_> {
        Record {
            header: self.chunk.header(self.index),
            length: alphabet::length(encoding.alphabet(), self.codes()),
            codes: self.codes(),
            quality: self.chunk.quality(self.index),
        }
    }
}

/// One pass over an input, which holds one chunk at a time.
pub(super) struct Cursor<'a> {
    input: &'a Input,
    stream: Stream,
    chunk: Arc<Sequences>,
    taken_from_chunk: usize,
    /// The shares of the input that lie before the chunk's start and before its end, if known.
    span: Option<[f64; 2]>,
    /// How many records it has given.
    pub count: usize,
}

impl<'a> Cursor<'a> {
    /// A pass that reads the input, unless all its records are already in `loaded`.
    pub fn new(input: &'a Input, loaded: Option<&Arc<Sequences>>) -> Result<Self> {
        let (stream, chunk, span) = match loaded {
            Some(all) => (Stream::Memory(None), all.clone(), Some([0.0, 1.0])),
            None => (input.stream()?, Arc::default(), Some([0.0, 0.0])),
        };
        Ok(Self { input, stream, chunk, taken_from_chunk: 0, span, count: 0 })
    }

    /// The next record. A file with none at all is refused.
    pub fn next(&mut self, encoding: &Encoding, runtime: &Runtime) -> Result<Option<Held>> {
        while self.taken_from_chunk == self.chunk.len() {
            let Some(run) = self.stream.next(CHUNK_BYTES)? else {
                return self.input.check_not_empty(self.count).map(|()| None);
            };
            (self.chunk, self.taken_from_chunk) = (run.parse(encoding)?, 0);
            self.input.report_warnings(runtime);
            self.span =
                self.span.zip(self.input.size()).map(|([_, end], _)| [end, self.stream.fraction()]);
        }
        self.taken_from_chunk += 1;
        self.count += 1;
        Ok(Some(Held { chunk: self.chunk.clone(), index: self.taken_from_chunk - 1 }))
    }

    /// The share of the input that is done, when `of_last` of the last record given is.
    pub fn fraction(&self, of_last: f64) -> Option<f64> {
        let [start, end] = self.span?;
        let records = (self.taken_from_chunk as f64 - 1.0 + of_last).max(0.0);
        Some(start + (end - start) * records / self.chunk.len().max(1) as f64)
    }
}
