//! The text of a chunk: a stretch of a plain file that is yet to be read, or bytes from a stream.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use swathe_core::Result;

use super::lines::{Fault, LineCount, Parsed};
use super::stored::StoredFile;

/// How much is read at a time, so that it is still in the cache when it is searched or parsed.
pub const PIECE: usize = 256 << 10;

/// The largest buffer that a thread keeps.
const KEPT_BUFFER: usize = 2 << 20;

thread_local! {
    static BUFFERS: RefCell<Vec<Vec<u8>>> = const { RefCell::new(Vec::new()) };
}

/// Lends a buffer that this thread has read into before. Fresh pages would cost as much as the
/// reading does.
pub fn with_buffer<T>(work: impl FnOnce(&mut Vec<u8>) -> T) -> T {
    let mut buffer = BUFFERS.with_borrow_mut(Vec::pop).unwrap_or_default();
    let outcome = work(&mut buffer);
    if buffer.len() <= KEPT_BUFFER {
        BUFFERS.with_borrow_mut(|buffers| buffers.push(buffer));
    }
    outcome
}

/// Says how much of the start of a text can be parsed without the rest, if any.
pub type Divider = fn(&[u8]) -> Option<usize>;

pub enum Text {
    Stored(Arc<StoredFile>, Range<u64>),
    Streamed {
        /// The start of a very long record, as zstd frames.
        packed: Vec<u8>,
        rest: Vec<u8>,
        before: LineCount,
    },
}

/// A parser's error, and the number of its line in the file.
pub type Placed = std::result::Result<(), (u64, swathe_core::Error)>;

impl Text {
    /// Its size, unless it is packed.
    pub fn len(&self) -> Option<usize> {
        match self {
            Self::Stored(_, range) => Some((range.end - range.start) as usize),
            Self::Streamed { packed, rest, .. } => packed.is_empty().then_some(rest.len()),
        }
    }

    /// Hands the text to `parse`. With a `divider` a stored one goes in pieces, so that a
    /// chromosome is never in memory twice. The outer error is one of reading.
    pub fn parse(
        &self,
        divider: Option<Divider>,
        mut parse: impl FnMut(&[u8]) -> Parsed,
    ) -> Result<Placed> {
        let (file, range) = match self {
            Self::Stored(file, range) => (file, range),
            Self::Streamed { packed, rest, before } => {
                let mut unpacked = Vec::new();
                if !packed.is_empty() {
                    unpacked = zstd::decode_all(&packed[..])?;
                    unpacked.extend_from_slice(rest);
                }
                let text = if packed.is_empty() { rest } else { &unpacked };
                let place = |fault: Fault| (before.after(&text[..fault.at]).line(), fault.error);
                return Ok(parse(text).map_err(place));
            }
        };
        with_buffer(|buffer| parse_stored(file, range.clone(), divider, parse, buffer))
    }

    /// The number of the line on which it starts.
    pub fn first_line(&self) -> Result<u64> {
        match self {
            Self::Stored(file, range) => line_at(file, range.start),
            Self::Streamed { before, .. } => Ok(before.line()),
        }
    }
}

fn parse_stored(
    file: &StoredFile,
    mut range: Range<u64>,
    divider: Option<Divider>,
    mut parse: impl FnMut(&[u8]) -> Parsed,
    buffer: &mut Vec<u8>,
) -> Result<Placed> {
    let mut size = if divider.is_some() { PIECE } else { usize::MAX };
    while !range.is_empty() {
        let left = (range.end - range.start) as usize;
        let text = file.read(range.start, size.min(left), buffer)?;
        let Some(length) = divider.filter(|_| size < left).map_or(Some(left), |end| end(text))
        else {
            size *= 2;
            continue;
        };
        if let Err(Fault { at, error }) = parse(&text[..length]) {
            return Ok(Err((line_at(file, range.start + at as u64)?, error)));
        }
        range.start += length as u64;
    }
    Ok(Ok(()))
}

fn line_at(file: &StoredFile, end: u64) -> Result<u64> {
    let (mut count, mut buffer) = (LineCount::default(), Vec::new());
    for offset in (0..end).step_by(PIECE) {
        let length = (end - offset).min(PIECE as u64) as usize;
        count = count.after(file.read(offset, length, &mut buffer)?);
    }
    Ok(count.line())
}
