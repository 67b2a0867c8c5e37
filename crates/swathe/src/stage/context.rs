//! The sequences as the stages take them. As in BLAST, a context is one strand or frame of a record.

use std::borrow::Cow;
use std::ops::Range;

use swathe_core::alignment::Parts;
use swathe_core::profile::Position;
use swathe_core::translate::GeneticCode;
use swathe_core::{Alphabet, Costs, Encoding, Result, Scheme, Strand, Trace, alphabet, mask};

use super::blast_mask::{BlastMask, Hidden};
use super::mask::Masking;
use crate::request::Job;
use crate::{Mask, Strands};

/// One of the ways to read a sequence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Frame {
    /// As it is given.
    #[default]
    Plus,
    /// Its reverse complement.
    Minus,
    /// As codons, from the first, second or third base of the plus strand.
    PlusCodons(i8),
    MinusCodons(i8),
}

impl Frame {
    /// BLAST's number, from ±1 to ±3, or 0 without translation.
    pub fn number(self) -> i8 {
        match self {
            Self::Plus | Self::Minus => 0,
            Self::PlusCodons(base) => base,
            Self::MinusCodons(base) => -base,
        }
    }

    pub fn is_minus(self) -> bool {
        matches!(self, Self::Minus | Self::MinusCodons(_))
    }

    pub fn strand(self) -> Strand {
        if self.is_minus() { Strand::Minus } else { Strand::Plus }
    }

    /// The frames of these strands, in the order that breaks ties.
    pub fn all(strands: Strands, is_translated: bool) -> Vec<Self> {
        let mut all = match is_translated {
            true => [[1, 2, 3].map(Frame::PlusCodons), [1, 2, 3].map(Frame::MinusCodons)].concat(),
            false => vec![Frame::Plus, Frame::Minus],
        };
        all.retain(|frame| {
            strands == Strands::Both || frame.is_minus() == (strands == Strands::Minus)
        });
        all
    }
}

/// How the queries, or the targets, become contexts.
#[derive(Clone, Debug)]
pub(crate) struct Reading {
    /// Of the records as they are given.
    pub encoding: Encoding,
    pub frames: Vec<Frame>,
    pub masking: Option<Masking>,
    blast_mask: Option<BlastMask>,
    code: GeneticCode,
}

impl Reading {
    /// Of the queries and of the targets. Given a mask, the job's scoring gets the codes for it.
    pub fn both(job: &mut Job, frames: [Vec<Frame>; 2], mask: Option<Mask>) -> Result<[Self; 2]> {
        let gentle = mask.filter(|mask| mask.repeats || mask.lowercase);
        let masking = gentle.map(|mask| Masking::apply(mask, &mut job.scoring)).transpose()?;
        Ok(frames.map(|frames| {
            let encoding = match (frames[0].number(), mask) {
                (0, _) => job.scoring.scheme().encoding().clone(),
                (_, Some(mask)) if mask.lowercase => {
                    Encoding::new(Alphabet::Dna).masking_lower_case()
                }
                _ => Encoding::new(Alphabet::Dna),
            };
            let code = job.settings.genetic_code.unwrap_or_default();
            Self { encoding, frames, masking: masking.clone(), blast_mask: None, code }
        }))
    }

    /// Adds one of BLAST's masks.
    pub fn add_mask(&mut self, mask: BlastMask) {
        if mask.lowercase {
            self.encoding = self.encoding.clone().masking_lower_case();
        }
        self.blast_mask =
            Some(mask).filter(|mask| mask.lowercase || mask.dust.is_some() || mask.seg.is_some());
    }

    pub fn has_masks(&self) -> bool {
        self.masking.is_some() || self.blast_mask.is_some()
    }

    /// A record in each of the frames.
    pub fn contexts<'a>(&self, given: &'a [u8]) -> Vec<Context<'a>> {
        if self.frames != [Frame::Plus, Frame::Minus] {
            return self.frames.iter().map(|&frame| self.context(given, frame)).collect();
        }
        let plus = self.context(given, Frame::Plus);
        let minus = plus.reverse_complement();
        vec![plus, minus]
    }

    pub fn context<'a>(&self, given: &'a [u8], frame: Frame) -> Context<'a> {
        let mut codes = match (&self.masking, frame.number()) {
            // Both strands take the masks of the plus strand.
            _ if frame == Frame::Minus => {
                return self.context(given, Frame::Plus).reverse_complement();
            }
            (Some(masking), number) => Cow::Owned(masking.codes(self.code, given, number)),
            (_, 0) => Cow::Borrowed(given),
            (_, number) if self.encoding.ignores_case() => {
                Cow::Owned(self.code.translate(given, number))
            }
            (_, number) => Cow::Owned(mask::translate(self.code, given, number)),
        };
        let alphabet =
            if frame.number() == 0 { self.encoding.alphabet() } else { Alphabet::Protein };
        let hidden = self.blast_mask.and_then(|mask| mask.apply(alphabet, &mut codes));
        Context {
            frame,
            codes,
            given_length: given.len(),
            hidden,
            is_circle: false,
            positions: None,
        }
    }

    /// A circle is read as two turns less one letter. An HSP that starts in the second turn has a
    /// twin in the first, so of that turn only `span` letters or codons are needed.
    pub fn circle<'a>(&self, given: &[u8], frame: Frame, span: Option<usize>) -> Context<'a> {
        let step = if frame.number() == 0 { 1 } else { 3 };
        let mut codes = match step {
            // Masking comes first, so that both turns agree.
            1 => self.context(given, frame).codes.into_owned(),
            _ if frame.is_minus() => alphabet::reverse_complement(given),
            _ => given.to_vec(),
        };
        let most = given.len().saturating_sub(1);
        codes.extend_from_within(..span.map_or(most, |span| most.min(step * (span + 1))));
        if step == 3 {
            codes = self.context(&codes, Frame::PlusCodons(frame.number().abs())).codes.into();
        }
        let codes = Cow::Owned(codes);
        Context {
            frame,
            codes,
            given_length: given.len(),
            hidden: None,
            is_circle: true,
            positions: None,
        }
    }
}

pub(crate) struct Context<'a> {
    pub frame: Frame,
    pub codes: Cow<'a, [u8]>,
    /// The length of the record as it was given.
    pub given_length: usize,
    /// Under one of BLAST's masks, if that has found anything.
    hidden: Option<Box<Hidden>>,
    /// Whether the codes go on past the record's end, into a second turn.
    pub is_circle: bool,
    /// The scores of each position, if they are not those of its letter.
    pub positions: Option<&'a [Position]>,
}

impl Context<'_> {
    fn reverse_complement<'b>(&self) -> Context<'b> {
        let codes = Cow::Owned(alphabet::reverse_complement(&self.codes));
        let hidden = self.hidden.as_ref().map(|hidden| Box::new(hidden.reverse_complement()));
        Context { frame: Frame::Minus, codes, hidden, positions: None, ..*self }
    }

    /// The codes in which words are sought.
    pub fn seedable(&self) -> &[u8] {
        match self.hidden.as_deref() {
            Some(Hidden::Soft(codes)) => codes,
            _ => &self.codes,
        }
    }

    /// How many letters are under a mask of any kind.
    pub fn masked_letters(&self, alphabet: Alphabet) -> usize {
        let (codes, offset) = (self.seedable(), alphabet::mask_offset(alphabet));
        let given = match self.hidden.as_deref() {
            Some(Hidden::Hard(given)) => given,
            _ => codes,
        };
        codes.iter().zip(given).filter(|&(code, given)| *code >= offset || code != given).count()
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
        let turns = if self.is_circle { -1..=2 } else { 0..=0 };
        turns.map(in_turn).filter(|range| !range.is_empty()).collect()
    }
}

/// An alignment of two contexts as it is reported: on the records as given, with a DNA query read
/// forwards. As in BLAST, the letters under a hard mask count as they were given.
pub(crate) fn to_given(scheme: &Scheme, [query, target]: [&Context; 2], mut path: Parts) -> Parts {
    if let Some(Hidden::Hard(given)) = query.hidden.as_deref() {
        let trace = Trace { score: 0, query: path.query, target: path.target, cigar: path.cigar };
        let trace = trace.respelled(|a, b| scheme.same(a, b), [given, &target.codes]);
        path = Parts { score: path.score, ..scheme.describe(trace, given, &target.codes) };
    }
    (path.query, path.target) = (query.to_given(path.query), target.to_given(path.target));
    if query.frame == Frame::Minus {
        path.reverse_complement();
    }
    path
}
