//! A pair as the scalar routines take it: any alphabet alike, and scores in thousandths.

use swathe_core::alignment::Parts;
use swathe_core::scheme::Metric;
use swathe_core::scoring::Substitution;
use swathe_core::text::Characters;
use swathe_core::{Alignment, Alphabet, Costs, Gaps, Result, Score, Scoring, Trace, alphabet};

use crate::Aligner;
use crate::stage::solver::characters;

/// Two checked sequences with their scoring.
#[derive(Clone, Debug)]
pub(super) struct Problem {
    scoring: Scoring,
    /// The scheme's unit, in thousandths.
    unit: i64,
    /// Whether letters are characters that are only compared. If not, they are the scheme's codes.
    is_plain_text: bool,
    letters: [Vec<u32>; 2],
    /// The letters as they are printed.
    pub spelled: [Vec<char>; 2],
}

impl Problem {
    pub fn new(aligner: &Aligner, sequences: [&[u8]; 2]) -> Result<Self> {
        aligner.runtime().check()?;
        let scoring = aligner.scoring().clone();
        let (scheme, alphabet) = (scoring.scheme(), scoring.alphabet());
        let is_plain_text = alphabet == Alphabet::Text
            && matches!(scoring.recipe().substitution, Substitution::Uniform { .. });
        let widened = |codes: &[u8]| Vec::from_iter(codes.iter().map(|&code| u32::from(code)));
        let (letters, spelled) = aligner.with_codes(sequences, |codes| {
            let spelled =
                codes.map(|codes| characters(alphabet::decode(alphabet, codes).as_bytes()));
            let letters = match alphabet {
                _ if is_plain_text => {
                    spelled.each_ref().map(|text| text.iter().map(|&one| one.into()).collect())
                }
                Alphabet::Text => {
                    let codes = Characters(scheme).recode(&spelled[0], &spelled[1])?;
                    codes.expect("a matrix has a code for each letter").map(|codes| widened(&codes))
                }
                _ => codes.map(widened),
            };
            Ok((letters, spelled))
        })?;
        let unit = scheme.to_score(1).thousandths();
        Ok(Self { unit, scoring, is_plain_text, letters, spelled })
    }

    pub fn letters(&self) -> [&[u32]; 2] {
        self.letters.each_ref().map(Vec::as_slice)
    }

    pub fn lengths(&self) -> [usize; 2] {
        self.letters().map(<[u32]>::len)
    }

    /// Spells out a path whose score is in thousandths.
    pub fn describe(&self, trace: Trace) -> Alignment {
        let (scheme, [query, target]) = (self.scoring.scheme(), self.letters());
        let score = Score::from_thousandths(trace.score);
        Alignment::from_parts(Parts {
            shifts: Box::default(),
            score,
            distance: match scheme.metric() {
                Metric::Cost => -score,
                _ => scheme.distance(0, &trace.cigar),
            },
            positives: trace.positives(self, query, target),
            query_letters: self.spelled[0][trace.query.clone()].iter().collect(),
            target_letters: self.spelled[1][trace.target.clone()].iter().collect(),
            query: trace.query,
            target: trace.target,
            cigar: trace.cigar,
        })
    }
}

impl Costs for Problem {
    type Letter = u32;

    #[inline]
    fn score(&self, query: u32, target: u32) -> i64 {
        let [query, target] = match self.is_plain_text {
            true => [0, u8::from(query != target)],
            false => [query as u8, target as u8],
        };
        self.unit * self.scoring.scheme().score(query, target)
    }

    fn same(&self, query: u32, target: u32) -> bool {
        query == target
            || !self.is_plain_text && self.scoring.scheme().same(query as u8, target as u8)
    }

    fn gaps(&self) -> Gaps {
        let gaps = self.scoring.gaps();
        Gaps { open: gaps.open().thousandths(), extend: gaps.extend().thousandths() }
    }
}
