//! Cutting one volume into chunks and shares. Only the offsets that a bisection looks at are read.

use std::ops::Range;
use std::sync::Arc;

use swathe_core::Result;

use super::slice::{OpenVolume, Slice};
use super::volume::{Table, Volume};
use crate::read::Chunk;
use crate::read::origin::Origin;

/// The most that is asked of a chunk.
const LARGE: usize = 32 << 20;

pub struct VolumeReader {
    pub origin: Arc<Origin>,
    open: Arc<OpenVolume>,
    /// The records that are not handed out yet.
    left: Range<u64>,
    /// The bytes of all that is to be read, and of what has been handed out.
    whole: u64,
    taken: u64,
}

impl VolumeReader {
    pub fn new(volume: &Arc<Volume>, origin: Arc<Origin>) -> Result<Self> {
        let [index, headers, letters] = volume.reopen()?;
        let open = Arc::new(OpenVolume { volume: volume.clone(), index, headers, letters });
        Ok(Self { origin, open, left: 0..volume.records, whole: volume.size(), taken: 0 })
    }

    /// Keeps the records that start in share `index` of `count` equal shares of the bytes.
    pub fn restrict_to_share(&mut self, index: usize, count: usize) -> Result<()> {
        let edge = |share: usize| match share == count {
            true => Ok(self.left.end),
            false => {
                self.first_from((u128::from(self.whole) * share as u128 / count as u128) as u64)
            }
        };
        self.left = edge(index)?..edge(index + 1)?;
        self.whole = self.bytes_of(&self.left)?;
        Ok(())
    }

    pub fn next_chunk(&mut self, about_bytes: usize) -> Result<Option<Chunk>> {
        if self.left.is_empty() {
            return Ok(None);
        }
        let (start, about) = (self.left.start, about_bytes.min(LARGE) as u64);
        // A record has several bytes, but the offsets of a damaged index need not say so.
        let end = self.first_from(self.bytes_before(start)? + about)?.min(start + about / 8);
        let records = start..end.max(start + 1);
        let bytes = self.bytes_of(&records)?;
        (self.left.start, self.taken) = (records.end, self.taken + bytes);
        let slice = Slice { open: self.open.clone(), records, bytes: bytes as usize };
        Ok(Some(Chunk::of_slice(self.origin.clone(), slice, start)))
    }

    /// The bytes that have been handed out, and their total.
    pub fn progress(&self) -> (u64, Option<u64>) {
        (self.taken, Some(self.whole))
    }

    /// The first record left that has at least so many bytes before it, or else the end. Even if
    /// the offsets are out of order, more bytes never give an earlier record, so shares fit together.
    fn first_from(&self, bytes: u64) -> Result<u64> {
        let Range { mut start, mut end } = self.left;
        while start < end {
            let middle = start.midpoint(end);
            if self.bytes_before(middle)? < bytes {
                start = middle + 1;
            } else {
                end = middle;
            }
        }
        Ok(start)
    }

    fn bytes_of(&self, records: &Range<u64>) -> Result<u64> {
        Ok(self.bytes_before(records.end)?.saturating_sub(self.bytes_before(records.start)?))
    }

    /// In the measure of [`Volume::size`].
    fn bytes_before(&self, record: u64) -> Result<u64> {
        let OpenVolume { volume, index, .. } = &*self.open;
        let offset = |table| volume.offset(index, table, record);
        Ok(offset(Table::Headers)? + volume.letters_a_byte() * offset(Table::Letters)?)
    }
}
