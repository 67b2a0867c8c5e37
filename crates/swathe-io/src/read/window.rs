//! The text that has not been handed out yet, whether it is mapped or comes from a stream.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use memmap2::Mmap;
use swathe_core::Result;

use super::decode::{Counted, Layer, Stream, decode, explain};
use super::lines::LineCount;

/// A stretch of a mapped file.
#[derive(Clone)]
pub struct Mapped {
    map: Arc<Mmap>,
    range: Range<usize>,
}

impl Mapped {
    /// Maps a regular file that holds plain text.
    pub fn new(file: &File) -> Option<Self> {
        file.metadata().ok().filter(|about| about.is_file() && about.len() > 0)?;
        // SAFETY: the map is only read. As in any program that maps its input, the file must not be
        // changed meanwhile, which docs/input.md asks of the user.
        #[allow(unsafe_code)]
        let map = unsafe { Mmap::map(file) }.ok()?;
        Layer::of(&map).is_none().then(|| Self { range: 0..map.len(), map: Arc::new(map) })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.map[self.range.clone()]
    }

    /// Gives back the pages of part of the stretch, so that they no longer count as resident.
    #[cfg_attr(not(unix), allow(unused_variables))]
    pub fn release(&self, part: Range<usize>) {
        // Touching a page maps its neighbours too, even those that were given back already.
        // They reach back at most to the start of a huge page, and seldom far ahead.
        const HUGE_PAGE: usize = 2 << 20;
        const AHEAD: usize = 64 << 10;
        let start = (self.range.start + part.start).saturating_sub(HUGE_PAGE);
        let end = (self.range.start + part.end + AHEAD).min(self.map.len());
        // SAFETY: the map is a shared, read-only view of a file, so a page that is touched again
        // comes back with the same bytes. If the advice is refused, the pages merely stay.
        #[cfg(unix)]
        #[allow(unsafe_code)]
        let _ = unsafe {
            let advice = memmap2::UncheckedAdvice::DontNeed;
            self.map.unchecked_advise_range(advice, start, end - start)
        };
    }
}

/// Text that has been handed out.
pub enum Text {
    Mapped(Mapped),
    Read {
        /// The start of a very long record, as zstd frames.
        packed: Vec<u8>,
        rest: Vec<u8>,
        before: LineCount,
    },
}

impl Text {
    pub fn bytes(&self) -> Result<Cow<'_, [u8]>> {
        Ok(match self {
            Self::Mapped(mapped) => mapped.bytes().into(),
            Self::Read { packed, rest, .. } if packed.is_empty() => rest.into(),
            Self::Read { packed, rest, .. } => {
                let mut bytes = zstd::decode_all(&packed[..])?;
                bytes.extend_from_slice(rest);
                bytes.into()
            }
        })
    }

    pub fn mapped(&self) -> Option<&Mapped> {
        if let Self::Mapped(mapped) = self { Some(mapped) } else { None }
    }

    /// The lines that come before it in the file.
    pub fn lines_before(&self) -> LineCount {
        match self {
            Self::Read { before, .. } => *before,
            Self::Mapped(Mapped { map, range }) => {
                let head = Mapped { map: map.clone(), range: 0..range.start };
                head.bytes().chunks(BLOCK).zip((0..).step_by(BLOCK)).fold(
                    LineCount::default(),
                    |count, (block, at)| {
                        let count = count.after(block);
                        head.release(at..at + block.len());
                        count
                    },
                )
            }
        }
    }
}

/// How much is read, searched or parsed before its memory is let go.
pub const BLOCK: usize = 4 << 20;

/// The text ahead. What has been [passed](Self::pass) is out of sight, but not handed out yet.
pub enum Window {
    Mapped { ahead: Mapped, passed: usize, whole: Range<usize> },
    Streamed(Streamed),
}

pub struct Streamed {
    /// None once it has ended.
    stream: Option<Stream>,
    buffer: Vec<u8>,
    /// Where the text ahead starts in the buffer, and in the whole stream.
    cursor: usize,
    offset: u64,
    packed: Vec<u8>,
    /// The lines that have been handed out, and those together with the packed ones.
    lines_taken: LineCount,
    lines_passed: LineCount,
    stored_bytes: Arc<AtomicU64>,
    stored_size: Option<u64>,
}

impl Streamed {
    fn advance(&mut self, length: usize) -> &[u8] {
        let bytes = &self.buffer[self.cursor..][..length];
        self.cursor += length;
        self.offset += length as u64;
        self.lines_passed = self.lines_passed.after(bytes);
        bytes
    }

    fn fill(&mut self, length: usize) -> io::Result<()> {
        let missing = length.saturating_sub(self.buffer.len() - self.cursor);
        let Some(stream) = self.stream.as_mut().filter(|_| missing > 0) else { return Ok(()) };
        self.buffer.drain(..std::mem::take(&mut self.cursor));
        if stream.take(missing as u64).read_to_end(&mut self.buffer)? < missing {
            self.stream = None;
        }
        Ok(())
    }
}

impl Window {
    pub fn mapped(ahead: Mapped) -> Self {
        Self::Mapped { whole: ahead.range.clone(), ahead, passed: 0 }
    }

    pub fn streamed(stream: Stream, stored_size: Option<u64>) -> Result<Self> {
        let stored_bytes = Arc::<AtomicU64>::default();
        let stream = decode(Box::new(Counted { stream, bytes: stored_bytes.clone() }));
        Ok(Self::Streamed(Streamed {
            stream: Some(stream.map_err(explain)?),
            buffer: Vec::new(),
            cursor: 0,
            offset: 0,
            packed: Vec::new(),
            lines_taken: LineCount::default(),
            lines_passed: LineCount::default(),
            stored_bytes,
            stored_size,
        }))
    }

    /// The next `length` bytes. There are fewer only at the end, however the stream delivers them.
    pub fn peek(&mut self, length: usize) -> Result<&[u8]> {
        if let Self::Streamed(streamed) = self {
            streamed.fill(length).map_err(explain)?;
        }
        let bytes = self.in_sight();
        Ok(&bytes[..length.min(bytes.len())])
    }

    /// All that can be seen without reading.
    pub fn in_sight(&self) -> &[u8] {
        match self {
            Self::Mapped { ahead, passed, .. } => &ahead.bytes()[*passed..],
            Self::Streamed(streamed) => &streamed.buffer[streamed.cursor..],
        }
    }

    /// Moves on by `length` bytes that the next [`take`](Self::take) will include.
    ///
    /// A stream's are kept compressed, so a small archive that expands without end stays small
    /// until its record is refused.
    pub fn pass(&mut self, length: usize) -> Result<()> {
        match self {
            Self::Mapped { ahead, passed, .. } => {
                ahead.release(*passed..*passed + length);
                *passed += length;
            }
            Self::Streamed(streamed) => {
                let frame = zstd::bulk::compress(streamed.advance(length), 1)?;
                streamed.packed.extend(frame);
            }
        }
        Ok(())
    }

    /// Hands out what has been passed, and the next `length` bytes, which must be in sight.
    pub fn take(&mut self, length: usize) -> Text {
        match self {
            Self::Mapped { ahead, passed, .. } => {
                let range = ahead.range.start..ahead.range.start + std::mem::take(passed) + length;
                ahead.range.start = range.end;
                Text::Mapped(Mapped { map: ahead.map.clone(), range })
            }
            Self::Streamed(streamed) => Text::Read {
                rest: streamed.advance(length).to_vec(),
                packed: std::mem::take(&mut streamed.packed),
                before: std::mem::replace(&mut streamed.lines_taken, streamed.lines_passed),
            },
        }
    }

    /// Keeps only `part` of a mapped window.
    pub fn narrow(&mut self, part: Range<usize>) {
        if let Self::Mapped { ahead, whole, .. } = self {
            ahead.release(0..ahead.range.len());
            ahead.range = ahead.range.start + part.start..ahead.range.start + part.end;
            *whole = ahead.range.clone();
        }
    }

    /// How far into the whole text the window starts.
    pub fn offset(&self) -> u64 {
        match self {
            Self::Mapped { ahead, passed, .. } => (ahead.range.start + passed) as u64,
            Self::Streamed(streamed) => streamed.offset,
        }
    }

    /// The stored bytes that have been consumed, and their total if it is known.
    pub fn progress(&self) -> (u64, Option<u64>) {
        match self {
            Self::Mapped { whole, .. } => {
                (self.offset() - whole.start as u64, Some(whole.len() as u64))
            }
            Self::Streamed(streamed) => {
                (streamed.stored_bytes.load(Ordering::Relaxed), streamed.stored_size)
            }
        }
    }
}
