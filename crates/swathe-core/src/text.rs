//! Unicode text as byte codes.
//!
//! An ASCII character is its own code, so ASCII text needs nothing from here. Other characters get
//! their codes pair by pair. Match/mismatch scoring only asks whether two are equal, so all those
//! found in the query alone share one code, and all those in the target alone share another.

use std::collections::{HashMap, HashSet};

use crate::alignment::Parts;
use crate::alphabet::NO_LETTER;
use crate::{Costs, Gaps, Result, Scheme, Trace};

const QUERY_ONLY: u8 = 253;
const TARGET_ONLY: u8 = 254;

/// A text scheme over whole characters, for pairs that share more of them than there are codes.
#[derive(Clone, Copy, Debug)]
pub struct Characters<'a>(pub &'a Scheme);

impl Characters<'_> {
    fn matrix_code(self, letter: char) -> Option<u8> {
        if letter.is_ascii() {
            return Some(self.0.encoding().table()[letter as usize])
                .filter(|&code| code != NO_LETTER);
        }
        let at = self.0.wide_letters.as_ref()?.iter().position(|&known| known == letter)?;
        Some(128 + at as u8)
    }

    /// A code for each character of the query and the target, unless they share too many.
    /// Fails on a character that the matrix lacks.
    pub fn recode(self, query: &[char], target: &[char]) -> Result<Option<[Vec<u8>; 2]>> {
        if self.0.wide_letters.is_some() {
            let code = |&letter: &char| {
                self.matrix_code(letter).ok_or_else(|| self.0.encoding().refusal(letter))
            };
            let codes = |text: &[char]| text.iter().map(code).collect::<Result<Vec<u8>>>();
            return Ok(Some([codes(query)?, codes(target)?]));
        }
        let in_query: HashSet<char> = query.iter().copied().collect();
        let mut shared = HashMap::new();
        for &letter in target.iter().filter(|letter| in_query.contains(letter)) {
            let next = shared.len();
            shared.entry(letter).or_insert(next);
        }
        let codes = |text: &[char], alone: u8| {
            text.iter().map(|letter| shared.get(letter).map_or(alone, |&code| code as u8)).collect()
        };
        let fits = shared.len() <= usize::from(QUERY_ONLY);
        Ok(fits.then(|| [codes(query, QUERY_ONLY), codes(target, TARGET_ONLY)]))
    }

    /// Spells out a path through characters that [`recode`](Self::recode) accepted.
    pub fn describe(self, trace: Trace, query: &[char], target: &[char]) -> Parts {
        let letters = [&query[trace.query.clone()], &target[trace.target.clone()]];
        let positives = trace.positives(&self, query, target);
        self.0.assemble(trace, letters.map(String::from_iter), positives)
    }
}

impl Costs for Characters<'_> {
    type Letter = char;

    fn score(&self, query: char, target: char) -> i64 {
        match self.0.wide_letters {
            None => self.0.score(0, u8::from(query != target)),
            Some(_) => {
                let code = |letter| self.matrix_code(letter).unwrap_or_default();
                self.0.score(code(query), code(target))
            }
        }
    }

    fn same(&self, query: char, target: char) -> bool {
        query == target
    }

    fn gaps(&self) -> Gaps {
        self.0.gaps()
    }
}
