//! The sequences as the stages take them. As in BLAST, a context is one strand or frame of a record.

use std::borrow::Cow;
use std::ops::Range;

use swathe_core::alphabet::{self, COMPLEMENT};
use swathe_core::translate::nucleotide_range;
use swathe_core::{Alphabet, Costs, Scheme};

use crate::request::{Frame, Plan};

pub(crate) struct Context<'a> {
    pub frame: Frame,
    pub codes: Cow<'a, [u8]>,
    /// The length of the record as it was given.
    pub given_length: usize,
}

impl<'a> Context<'a> {
    pub fn new(plan: &Plan, given: &'a [u8], frame: Frame) -> Self {
        let code = plan.job.settings.genetic_code.unwrap_or_default();
        let codes = match frame {
            Frame::Plus => Cow::Borrowed(given),
            Frame::Minus => Cow::Owned(alphabet::reverse_complement(given)),
            _ => Cow::Owned(code.translate(given, frame.number())),
        };
        Self { frame, codes, given_length: given.len() }
    }

    /// Where a range of the context lies on the record as given.
    pub fn to_given(&self, range: Range<usize>) -> Range<usize> {
        match self.frame {
            Frame::Plus => range,
            Frame::Minus => self.given_length - range.end..self.given_length - range.start,
            frame => nucleotide_range(range, frame.number(), self.given_length),
        }
    }

    /// The letters of the context that touch a range of the record as given.
    pub fn touching(&self, range: Range<usize>) -> Range<usize> {
        let length = self.given_length;
        let Range { start, end } =
            if self.frame.is_minus() { length - range.end..length - range.start } else { range };
        match usize::from(self.frame.number().unsigned_abs()).checked_sub(1) {
            Some(skipped) => {
                start.saturating_sub(skipped) / 3..end.saturating_sub(skipped).div_ceil(3)
            }
            None => start..end,
        }
    }
}

/// A stretch of a context, which is often all of it.
#[derive(Clone, Copy)]
pub(crate) struct Window<'a> {
    pub codes: &'a [u8],
    /// The record's number in its block.
    pub record: usize,
    pub frame: Frame,
    /// Where it starts in the context.
    pub start: usize,
    /// The number of letters, which for Unicode text is less than that of the codes.
    pub length: usize,
    /// No alignment of its letters scores more.
    pub upper_bound: i64,
}

/// Some queries, which share a [solver](super::Pipeline::solver), against some targets.
pub(crate) struct Tile<'a> {
    pub queries: &'a [Window<'a>],
    pub targets: &'a [Window<'a>],
    pub cells: u64,
}

/// For each code, the most that it can add to a score, on either strand and as query or target.
pub(crate) struct LetterBounds(Alphabet, Vec<i64>);

impl LetterBounds {
    pub fn new(scheme: &Scheme) -> Self {
        let (alphabet, others) = (scheme.encoding().alphabet(), 0..scheme.letters() as u8);
        let best = |code: u8| {
            let scores = others
                .clone()
                .map(|other| scheme.score(code, other).max(scheme.score(other, code)));
            scores.fold(0, i64::max)
        };
        let bound = |code: u8| match alphabet {
            Alphabet::Protein if others.contains(&code) => best(code),
            Alphabet::Dna if others.contains(&code) => {
                best(code).max(best(COMPLEMENT[usize::from(code)]))
            }
            _ => scheme.max_score().max(0),
        };
        Self(alphabet, (0..=u8::MAX).map(bound).collect())
    }

    /// No alignment of these letters scores more.
    pub fn of(&self, codes: &[u8]) -> i64 {
        codes.iter().map(|&code| self.1[usize::from(code)]).sum()
    }

    /// The window that is the whole of a context.
    pub fn window<'a>(
        &self,
        record: usize,
        Context { codes, frame, .. }: &'a Context,
    ) -> Window<'a> {
        let length = alphabet::length(self.0, codes);
        Window { codes, record, frame: *frame, start: 0, length, upper_bound: self.of(codes) }
    }
}

/// Cuts a range into windows of `size` that overlap by `overlap`, which is less. Every stretch of up
/// to `overlap` letters then lies whole in one of them.
pub(crate) fn windows(
    range: Range<usize>,
    size: usize,
    overlap: usize,
) -> impl Iterator<Item = Range<usize>> {
    let last_start = range.end.saturating_sub(overlap + 1).max(range.start);
    (range.start..=last_start)
        .step_by(size - overlap)
        .map(move |start| start..start.saturating_add(size).min(range.end))
}
