//! The ways in which a sequence is read: as given, on the other strand, or in a frame.

use std::borrow::Cow;
use std::ops::Range;

use swathe_core::translate::{GeneticCode, nucleotide_range};
use swathe_core::{Encoding, alphabet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reading {
    Given,
    ReverseComplement,
    Frame(i8),
}

impl Reading {
    /// The frame, or 0.
    pub fn frame(self) -> i8 {
        if let Self::Frame(frame) = self { frame } else { 0 }
    }

    pub fn is_reversed(self) -> bool {
        self == Self::ReverseComplement || self.frame() < 0
    }

    /// Where a range of this reading lies on the sequence as given, which has `length` letters.
    pub fn to_given(self, range: Range<usize>, length: usize) -> Range<usize> {
        match self {
            Self::Given => range,
            Self::ReverseComplement => length - range.end..length - range.start,
            Self::Frame(frame) => nucleotide_range(range, frame, length),
        }
    }

    /// The letters of this reading that touch a range of the sequence as given.
    pub fn touching(self, range: Range<usize>, length: usize) -> Range<usize> {
        let range =
            if self.is_reversed() { length - range.end..length - range.start } else { range };
        match usize::from(self.frame().unsigned_abs()).checked_sub(1) {
            Some(skipped) => {
                range.start.saturating_sub(skipped) / 3
                    ..range.end.saturating_sub(skipped).div_ceil(3)
            }
            None => range,
        }
    }
}

/// How the queries, or the targets, are read.
pub(super) struct Side {
    pub encoding: Encoding,
    pub readings: Vec<Reading>,
    pub code: GeneticCode,
}

impl Side {
    pub fn view<'a>(&self, codes: &'a [u8], reading: Reading) -> View<'a> {
        let read = match reading {
            Reading::Given => Cow::Borrowed(codes),
            Reading::ReverseComplement => Cow::Owned(alphabet::reverse_complement(codes)),
            Reading::Frame(frame) => Cow::Owned(self.code.translate(codes, frame)),
        };
        View { reading, codes: read, given_length: codes.len() }
    }
}

/// One reading of one sequence.
pub(super) struct View<'a> {
    pub reading: Reading,
    pub codes: Cow<'a, [u8]>,
    pub given_length: usize,
}

impl View<'_> {
    pub fn to_given(&self, range: Range<usize>) -> Range<usize> {
        self.reading.to_given(range, self.given_length)
    }
}

/// Cuts a range into pieces of `size` that overlap by `overlap`, which is less. Every stretch of up
/// to `overlap` letters then lies whole in one of them.
pub(super) fn pieces(
    range: Range<usize>,
    size: usize,
    overlap: usize,
) -> impl Iterator<Item = Range<usize>> {
    let last_start = range.end.saturating_sub(overlap + 1).max(range.start);
    (range.start..=last_start)
        .step_by(size - overlap)
        .map(move |start| start..start.saturating_add(size).min(range.end))
}
