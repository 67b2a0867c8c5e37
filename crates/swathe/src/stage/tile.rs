//! Windows of contexts, the tiles in which they meet, and what their letters can score at most.

use std::ops::Range;

use swathe_core::alphabet::{self, COMPLEMENT};
use swathe_core::profile::{self, Position};
use swathe_core::{Alphabet, Costs, Mode, Scheme};

use super::context::{Context, Frame};

/// A longer sequence is treated as a genome: cut into windows, and not kept for a later traceback.
pub(crate) const LONG_SEQUENCE: usize = 1 << 16;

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
    /// Those of the context, which is then never cut into windows.
    pub positions: Option<&'a [Position]>,
}

impl<'a> Window<'a> {
    /// All of a context whose letters are bytes. Its letters are not read, so it has no upper bound.
    pub fn whole(record: usize, &Context { ref codes, frame, positions, .. }: &'a Context) -> Self {
        Self {
            codes,
            record,
            frame,
            start: 0,
            length: codes.len(),
            upper_bound: i64::MAX,
            positions,
        }
    }

    /// A part of a window whose letters are bytes.
    pub fn part(&self, range: Range<usize>) -> Self {
        let (start, length) = (self.start + range.start, range.len());
        Self { start, length, codes: &self.codes[range], ..*self }
    }
}

/// The least score that is wanted of a query's pairs.
pub(crate) type MinScore<'a> = dyn Fn(&Window) -> i64 + Sync + 'a;

/// Some queries, which share a [solver](super::Run::solver), against some targets.
pub(crate) struct Tile<'a> {
    pub queries: &'a [Window<'a>],
    pub targets: &'a [Window<'a>],
    pub cells: u64,
    /// Whether the queries are to fill the lanes, in place of the targets.
    pub is_transposed: bool,
}

impl<'a> Tile<'a> {
    pub fn new(queries: &'a [Window], targets: &'a [Window], cells: u64) -> Self {
        Self { queries, targets, cells, is_transposed: false }
    }
}

/// Cuts items into runs of up to `most`, whose sizes add up to no more than `total` unless there is
/// only one.
pub(crate) fn runs<T>(
    mut items: &[T],
    most: usize,
    total: usize,
    size: impl Fn(&T) -> usize,
) -> impl Iterator<Item = &[T]> {
    std::iter::from_fn(move || {
        let mut left = total;
        let fits = |item: &&T| left.checked_sub(size(item)).inspect(|&rest| left = rest).is_some();
        items.split_off(..items.iter().take(most).take_while(fits).count().max(1))
    })
}

/// For each code, the most that it can add to a score, on either strand and as query or target.
pub(crate) struct LetterBounds(Alphabet, Vec<i64>);

impl LetterBounds {
    pub fn new(scheme: &Scheme) -> Self {
        let (alphabet, others) = (scheme.encoding().alphabet(), 0..scheme.letters() as u8);
        let either_way = |a, b| scheme.score(a, b).max(scheme.score(b, a));
        let best = |code| others.clone().map(|other| either_way(code, other)).fold(0, i64::max);
        let bound = |code: u8| match alphabet {
            Alphabet::Protein if others.contains(&code) => best(code),
            Alphabet::Dna if others.contains(&code) => {
                best(code).max(best(COMPLEMENT[usize::from(code)]))
            }
            _ => scheme.max_score().max(0),
        };
        Self(alphabet, (0..=u8::MAX).map(bound).collect())
    }

    pub fn by_code(&self) -> &[i64] {
        &self.1
    }

    /// No alignment of these letters scores more.
    pub fn of(&self, codes: &[u8]) -> i64 {
        codes.iter().map(|&code| self.1[usize::from(code)]).sum()
    }

    /// The window that is the whole of a context.
    pub fn window<'a>(&self, record: usize, context: &'a Context) -> Window<'a> {
        let whole @ Window { codes, positions, .. } = Window::whole(record, context);
        let length = alphabet::length(self.0, codes);
        let upper_bound = positions.map_or_else(|| self.of(codes), profile::upper_bound);
        Window { length, upper_bound, ..whole }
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

/// The most letters of its partner that a sequence with this length and upper bound can cover in an
/// HSP of at least `score`, if there is a limit.
///
/// Beyond one for each of its own letters, they face gaps, and each costs `extend` of the most
/// that the pairs can give. Where the target's ends are free, the best alignment in any stretch
/// of it scores at least what inserting the whole query would.
pub(crate) fn longest_span(
    scheme: &Scheme,
    mode: Mode,
    length: usize,
    upper_bound: i64,
    score: i64,
) -> Option<usize> {
    let (gaps, free) = (scheme.gaps(), mode.free_ends());
    if gaps.extend == 0 || !(free.target_start && free.target_end) {
        return None;
    }
    let spare = upper_bound - score.max(-gaps.cost(length)) - gaps.open;
    Some(length + (spare.max(0) / gaps.extend) as usize)
}
