//! An alignment column by column, for the formats that spell it out.

use swathe_core::text::Characters;
use swathe_core::{Alignment, Alphabet, Costs, Mode, Operation, Scoring, alphabet};

use super::Record;
use super::row::{Aligned, Span};

/// One of the two sequences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Query,
    Target,
}

pub(super) const SIDES: [Side; 2] = [Side::Query, Side::Target];

/// One column of an alignment.
#[derive(Clone, Copy, Debug)]
pub(super) struct AlignmentColumn {
    pub operation: Operation,
    pub query: Option<char>,
    pub target: Option<char>,
}

impl AlignmentColumn {
    #[inline]
    pub fn letter(self, side: Side) -> Option<char> {
        if side == Side::Query { self.query } else { self.target }
    }

    /// The letter, or `-` for a gap.
    #[inline]
    pub fn shown(self, side: Side) -> char {
        self.letter(side).unwrap_or('-')
    }

    /// Whether this is a pair of letters that scores above zero.
    pub fn is_positive(self, scoring: &Scoring) -> bool {
        let (Some(query), Some(target)) = (self.query, self.target) else { return false };
        let scheme = scoring.scheme();
        if scoring.alphabet() == Alphabet::Text {
            return Characters(scheme).score(query, target) > 0;
        }
        let code = |letter: char| {
            let code = *scheme.encoding().table().get(letter as usize)?;
            (code != alphabet::NO_LETTER).then_some(code)
        };
        code(query).zip(code(target)).is_some_and(|(a, b)| scheme.score(a, b) > 0)
    }
}

pub(super) fn columns(alignment: &Alignment) -> impl Iterator<Item = AlignmentColumn> {
    let parts = alignment.parts();
    let (mut query, mut target) = (parts.query_letters.chars(), parts.target_letters.chars());
    parts.cigar.operations().map(move |operation| AlignmentColumn {
        operation,
        query: operation.consumes_query().then(|| query.next()).flatten(),
        target: operation.consumes_target().then(|| target.next()).flatten(),
    })
}

/// The same, with a column for each change of frame as in DIAMOND: its mark on the side of the DNA, against a gap.
pub(super) fn marked_columns(aligned: Aligned<'_>) -> impl Iterator<Item = AlignmentColumn> {
    let mut shifts = aligned.alignment.parts().shifts.iter().peekable();
    let (mut plain, mut done) = (columns(aligned.alignment), 0);
    std::iter::from_fn(move || {
        let Some(shift) = shifts.next_if(|shift| shift.column == done) else {
            done += 1;
            return plain.next();
        };
        Some(match (aligned.row.query_frame, Some(shift.mark())) {
            (0, target) => AlignmentColumn { operation: Operation::Deletion, query: None, target },
            (_, query) => AlignmentColumn { operation: Operation::Insertion, query, target: None },
        })
    })
}

/// The columns in groups of `width`, of which the last may be shorter.
pub(super) fn blocks(
    mut columns: impl Iterator<Item = AlignmentColumn>,
    width: usize,
) -> impl Iterator<Item = Vec<AlignmentColumn>> {
    std::iter::from_fn(move || {
        let mut block = Vec::with_capacity(width.min(128));
        block.extend(columns.by_ref().take(width));
        (!block.is_empty()).then_some(block)
    })
}

/// The letters of each sequence before and after an alignment, read in its direction.
#[derive(Default)]
pub(super) struct Overhangs {
    query: [String; 2],
    target: [String; 2],
}

impl Overhangs {
    /// The overhangs, if both sequences are at hand and neither is translated.
    pub fn of(aligned: Aligned) -> Option<Self> {
        let alphabet = aligned.info.scoring.alphabet();
        Some(Self {
            query: outside(aligned.query, &aligned.query_span(), alphabet)?,
            target: outside(&aligned.row.target, &aligned.target_span(), alphabet)?,
        })
    }

    /// The overhangs that are shown as end gaps, which a local alignment does not have.
    pub fn free(aligned: Aligned) -> Option<Self> {
        if aligned.info.mode == Mode::Local { None } else { Self::of(aligned) }
    }

    /// The columns of the alignment, with the overhangs against gaps on either side.
    pub fn around(&self, alignment: &Alignment) -> impl Iterator<Item = AlignmentColumn> {
        self.end(0).chain(columns(alignment)).chain(self.end(1))
    }

    fn end(&self, end: usize) -> impl Iterator<Item = AlignmentColumn> {
        let inserted =
            |query| AlignmentColumn { operation: Operation::Insertion, query, target: None };
        let deleted =
            |target| AlignmentColumn { operation: Operation::Deletion, query: None, target };
        let [query, target] = [&self.query, &self.target].map(|ends| ends[end].chars().map(Some));
        query.map(inserted).chain(target.map(deleted))
    }
}

fn outside(record: &Record, span: &Span, alphabet: Alphabet) -> Option<[String; 2]> {
    if span.step != 1 || alphabet::length(alphabet, record.codes) != record.length {
        return None;
    }
    let letters = alphabet::decode(alphabet, record.codes);
    Some(span.outside().map(|range| {
        let part: String = letters.chars().skip(range.start).take(range.len()).collect();
        if span.is_reversed { alphabet::reverse_complement_letters(&part) } else { part }
    }))
}

/// Numbers the lines of one sequence, block after block.
pub(super) struct Ruler {
    side: Side,
    /// The part that is still to be numbered.
    rest: Span,
}

impl Ruler {
    pub fn new(side: Side, span: Span) -> Self {
        Self { side, rest: span }
    }

    /// The first and last position in the block. One of gaps alone repeats the position before it.
    pub fn advance(&mut self, block: &[AlignmentColumn]) -> [usize; 2] {
        let letters = block.iter().filter_map(|column| column.letter(self.side));
        let taken = |letter| match (letter, self.rest.step) {
            ('/', 3) => -1,
            ('\\', 3) => 1,
            (_, step) => step as isize,
        };
        let ([first, _], positions) = (self.rest.ends(), letters.clone().map(taken).sum::<isize>());
        let range = &mut self.rest.range;
        let last = if self.rest.is_reversed {
            range.end = range.end.saturating_add_signed(-positions);
            range.end + 1
        } else {
            range.start = range.start.saturating_add_signed(positions);
            range.start
        };
        [if letters.count() == 0 { last } else { first }, last]
    }
}
