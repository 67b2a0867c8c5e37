//! The records of an input, a few at a time.

use std::ops::Range;
use std::sync::Arc;

use swathe_core::{Encoding, Result, Sequences, alphabet};
use swathe_io::read::MAX_RECORD;
use swathe_io::write::Record;

use super::{Stream, Unparsed};
use crate::request::Limit;
use crate::{Input, Runtime};

/// Some neighbouring records, which keep their chunk of the input in memory.
#[derive(Clone, Debug, Default)]
pub(crate) struct Records {
    pub chunk: Arc<Sequences>,
    pub range: Range<usize>,
}

impl Records {
    pub fn all(chunk: Arc<Sequences>) -> Self {
        Self { range: 0..chunk.len(), chunk }
    }

    pub fn len(&self) -> usize {
        self.range.len()
    }

    /// How many of the first records it takes for their sizes to reach `total`, or else all.
    pub fn fitting(&self, total: usize, size: impl Fn(usize) -> usize) -> usize {
        let mut sum = 0;
        (0..self.len()).take_while(|&at| (sum < total).then(|| sum += size(at)).is_some()).count()
    }

    pub fn id(&self, at: usize) -> &str {
        self.chunk.id(self.range.start + at)
    }

    pub fn codes(&self, at: usize) -> &[u8] {
        self.chunk.codes(self.range.start + at)
    }

    pub fn record(&self, at: usize, encoding: &Encoding) -> Record<'_> {
        let length = alphabet::length(encoding.alphabet(), self.codes(at));
        Record::of(&self.chunk, self.range.start + at, length)
    }
}

/// One pass over an input, which holds one chunk at a time.
pub(crate) struct Cursor<'a> {
    pub input: &'a Input,
    encoding: &'a Encoding,
    runtime: &'a Runtime,
    stream: Stream,
    chunk_bytes: Limit,
    /// What is left of the chunk in hand.
    left: Records,
    /// The shares of the input that lie before the chunk's start and before its end.
    span: [f64; 2],
    /// How many records it has given.
    pub count: usize,
}

impl<'a> Cursor<'a> {
    /// A pass that reads the input, unless all its records are already `loaded`.
    pub fn new(
        input: &'a Input,
        loaded: Option<Arc<Sequences>>,
        encoding: &'a Encoding,
        runtime: &'a Runtime,
        chunk_bytes: Limit,
    ) -> Result<Self> {
        let (stream, left, span) = match loaded {
            Some(all) => (Stream::Memory(None), Records::all(all), [0.0, 1.0]),
            None => (input.stream()?, Records::default(), [0.0, 0.0]),
        };
        Ok(Self { input, encoding, runtime, stream, chunk_bytes, left, span, count: 0 })
    }

    /// The records that are left of the chunk in hand, or else the next chunk. At the end there are
    /// none, and a file that had none at all is refused.
    pub fn peek(&mut self) -> Result<&Records> {
        let bytes = self.chunk_bytes.of(MAX_RECORD);
        while self.left.len() == 0 {
            let Some(run) = self.stream.next(bytes)? else {
                self.input.report_warnings(self.runtime);
                self.input.check_not_empty(self.count)?;
                break;
            };
            let parse = |run: Unparsed| run.parse(self.encoding, Sequences::default());
            let mut chunk = parse(run)?;
            while self.chunk_bytes == Limit::All
                && let Some(run) = self.stream.next(bytes)?
            {
                Arc::make_mut(&mut chunk).append(Arc::unwrap_or_clone(parse(run)?));
            }
            self.input.report_warnings(self.runtime);
            (self.left, self.span) = (Records::all(chunk), [self.span[1], self.stream.fraction()]);
        }
        Ok(&self.left)
    }

    /// Takes so many of the records that [`peek`](Self::peek) gave.
    pub fn take(&mut self, count: usize) -> Records {
        let start = self.left.range.start;
        self.left.range.start += count;
        self.count += count;
        Records { chunk: self.left.chunk.clone(), range: start..start + count }
    }

    /// The share of the input that is done, if that is known, when `of_last` of the last record is.
    pub fn fraction(&self, of_last: f64) -> Option<f64> {
        let [start, end] = self.span;
        let to_come =
            (self.left.len() as f64 + 1.0 - of_last) / self.left.chunk.len().max(1) as f64;
        self.input.size().map(|_| end - (end - start) * to_come.min(1.0))
    }
}
