//! The queries, read a block at a time. Each block takes one pass over the database.

use swathe_core::Result;

use super::database::check_ascii;
use super::plan::Plan;
use crate::Input;
use crate::input::{Cursor, Records};
use crate::request::Limit;
use crate::stage::progress::Span;

/// A block is at most so many times as large as the last.
const GROWTH: usize = 16;

/// How large blocks are. Seeds want many queries in a pass, but the hits of all wait for its end.
#[derive(Clone, Copy, Debug)]
pub(super) struct BlockSize {
    pub first_bytes: usize,
    pub most_bytes: usize,
    /// A later block takes as many queries as would hold about so many hits.
    pub hits: usize,
}

impl BlockSize {
    pub const fn fixed(bytes: usize) -> Self {
        Self { first_bytes: bytes, most_bytes: bytes, hits: 0 }
    }
}

pub(super) struct QueryBlocks<'a> {
    plan: &'a Plan,
    cursor: Cursor<'a>,
    /// `None` for all at once.
    size: Option<BlockSize>,
    /// Of the next block, and of the last.
    bytes: [usize; 2],
    /// The share of the queries that is done, if that is known.
    fraction: Option<f64>,
}

impl<'a> QueryBlocks<'a> {
    pub fn new(plan: &'a Plan, input: &'a Input, size: Option<BlockSize>) -> Result<Self> {
        let most = size.map_or(Limit::All, |size| Limit::Most(size.most_bytes));
        let cursor = Cursor::new(input, None, &plan.sides[0].encoding, &plan.job.runtime, most)?;
        let bytes = [size.map_or(usize::MAX, |size| size.first_bytes), 0];
        Ok(Self { plan, cursor, size, bytes, fraction: Some(0.0) })
    }

    /// The next block, the number of queries before it, and its share of the job.
    pub fn next(&mut self) -> Result<Option<(Records, usize, Span)>> {
        let (input, left, first) =
            (self.cursor.input, self.cursor.peek()?.clone(), self.cursor.count);
        if left.range.start == 0 {
            check_ascii(&self.plan.sides[0], &left.chunk, input)?;
        }
        if first == 0 {
            input.warn_of_duplicate_ids(&left.chunk);
            input.report_warnings(&self.plan.job.runtime);
        }
        // Twice the size, so that what was read for one block is not split again.
        let size = |at| left.chunk.header(left.range.start + at).len() + left.codes(at).len() + 1;
        let count = left.fitting(self.bytes[0].saturating_mul(2), size);
        self.bytes[1] = (0..count).map(size).sum::<usize>() / 2;
        let (records, after) = (self.cursor.take(count), self.cursor.fraction(1.0));
        let span = Span(std::mem::replace(&mut self.fraction, after).zip(after).map(Into::into));
        Ok((count > 0).then_some((records, first, span)))
    }

    /// Takes note of the hits that the last block held.
    pub fn held(&mut self, hits: usize) {
        if let Some(size) = self.size.filter(|size| size.first_bytes < size.most_bytes) {
            let most = size.most_bytes.min(GROWTH * self.bytes[0]);
            self.bytes[0] = (self.bytes[1].saturating_mul(size.hits) / hits.max(1)).clamp(1, most);
        }
    }
}
