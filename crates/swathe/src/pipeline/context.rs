//! The sequences as the stages take them. As in BLAST, a context is one strand or frame of a record.

use std::borrow::Cow;
use std::ops::Range;

use swathe_core::alphabet::{self, COMPLEMENT};
use swathe_core::profile::{self, Position};
use swathe_core::{Alphabet, Costs, Scheme};

use super::mask;
use super::profile::FittedProfile;
use crate::request::{Frame, Plan};

/// A longer sequence is treated as a genome: cut into windows, and not kept for a later traceback.
pub(crate) const LONG_SEQUENCE: usize = 1 << 16;

pub(crate) struct Context<'a> {
    pub frame: Frame,
    pub codes: Cow<'a, [u8]>,
    /// The length of the record as it was given.
    pub given_length: usize,
    /// Whether the codes go on past the record's end, into a second turn.
    pub is_circle: bool,
    /// The scores of a query that has its own.
    pub profile: Option<&'a FittedProfile>,
}

impl<'a> Context<'a> {
    pub fn new(plan: &Plan, given: &'a [u8], frame: Frame) -> Self {
        let code = plan.job.settings.genetic_code.unwrap_or_default();
        let codes = match (&plan.masking, frame) {
            // Both strands take the masks of the plus strand.
            (Some(masking), Frame::Minus) => {
                Cow::Owned(alphabet::reverse_complement(&mask::codes(plan, masking, given, 0)))
            }
            (Some(masking), _) => Cow::Owned(mask::codes(plan, masking, given, frame.number())),
            (_, Frame::Plus) => Cow::Borrowed(given),
            (_, Frame::Minus) => Cow::Owned(alphabet::reverse_complement(given)),
            _ => Cow::Owned(code.translate(given, frame.number())),
        };
        Self { frame, codes, given_length: given.len(), is_circle: false, profile: None }
    }

    /// A circle is read as two turns less one letter. An HSP that starts in the second turn has a
    /// twin in the first, so of that turn only `span` letters or codons are needed.
    pub fn circle(plan: &Plan, given: &[u8], frame: Frame, span: Option<usize>) -> Self {
        let step = if frame.number() == 0 { 1 } else { 3 };
        let mut strand = match step {
            // Masking comes first, so that both turns agree.
            1 => Context::new(plan, given, frame).codes.into_owned(),
            _ if frame.is_minus() => alphabet::reverse_complement(given),
            _ => given.to_vec(),
        };
        strand.extend_from_within(
            ..span.map_or(usize::MAX, |span| step * (span + 1)).min(given.len().saturating_sub(1)),
        );
        let codes = match step {
            1 => strand,
            _ => Context::new(plan, &strand, Frame::PlusCodons(frame.number().abs()))
                .codes
                .into_owned(),
        };
        Self {
            frame,
            codes: Cow::Owned(codes),
            given_length: given.len(),
            is_circle: true,
            profile: None,
        }
    }

    /// The letters of its strand that lie before a position of the context.
    fn on_strand(&self, at: usize) -> usize {
        usize::from(self.frame.number().unsigned_abs())
            .checked_sub(1)
            .map_or(at, |skipped| skipped + 3 * at)
    }

    pub fn is_second_turn(&self, at: usize) -> bool {
        self.is_circle && at > 0 && self.on_strand(at) >= self.given_length
    }

    /// Where a range of the context lies on the record as given. One that crosses the origin of a
    /// circle ends beyond its length.
    pub fn to_given(&self, range: Range<usize>) -> Range<usize> {
        let longest = self.given_length << usize::from(self.is_circle);
        let [start, end] = [range.start, range.end].map(|at| self.on_strand(at).min(longest));
        let length = if end > self.given_length { longest } else { self.given_length };
        if self.frame.is_minus() { length - end..length - start } else { start..end }
    }

    /// The letters of the context that touch a range of the record as given, in each turn.
    pub fn touching(&self, range: Range<usize>) -> Vec<Range<usize>> {
        let [length, start, end] =
            [self.given_length, range.start, range.end].map(|at| at as isize);
        let (start, end) =
            if self.frame.is_minus() { (length - end, length - start) } else { (start, end) };
        let (skipped, step) = (self.on_strand(0) as isize, self.on_strand(1) - self.on_strand(0));
        let in_turn = |turn: isize| {
            let [start, end] =
                [start, end].map(|at| (at + turn * length - skipped).max(0) as usize);
            start / step..end.div_ceil(step)
        };
        (if self.is_circle { -1..=2 } else { 0..=0 })
            .map(in_turn)
            .filter(|range| !range.is_empty())
            .collect()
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
    /// That of the context. A profile is never cut into windows.
    pub profile: Option<&'a FittedProfile>,
}

impl<'a> Window<'a> {
    pub fn positions(&self) -> Option<&'a [Position]> {
        self.profile?.positions()
    }
}

impl Window<'_> {
    /// A part of a window whose letters are bytes.
    pub fn part(&self, range: Range<usize>) -> Self {
        Self {
            start: self.start + range.start,
            length: range.len(),
            codes: &self.codes[range],
            ..*self
        }
    }
}

/// Some queries, which share a [solver](super::Pipeline::solver), against some targets.
pub(crate) struct Tile<'a> {
    pub queries: &'a [Window<'a>],
    pub targets: &'a [Window<'a>],
    pub cells: u64,
    /// Whether the queries are to fill the lanes, in place of the targets.
    pub is_transposed: bool,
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

    /// The same for a context, which may have a profile.
    pub fn of_query(&self, context: &Context) -> i64 {
        let of_profile = |own: &FittedProfile| profile::upper_bound(&own.profile.positions);
        context.profile.map_or_else(|| self.of(&context.codes), of_profile)
    }

    /// The window that is the whole of a context.
    pub fn window<'a>(
        &self,
        record: usize,
        context @ Context { codes, frame, profile, .. }: &'a Context,
    ) -> Window<'a> {
        let length = alphabet::length(self.0, codes);
        let upper_bound = self.of_query(context);
        Window { codes, record, frame: *frame, start: 0, length, upper_bound, profile: *profile }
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
