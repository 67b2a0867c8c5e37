//! Pairs as users mean them: text may hold characters of several bytes, which the [`Solver`] cannot
//! take as they are.

use swathe_core::alignment::Parts;
use swathe_core::text::Characters;
use swathe_core::{Alphabet, Result};
use swathe_scalar::linear_space;

use crate::pair::{Solver, trace_scalar};

impl Solver<'_> {
    /// Whether each byte of the sequence is one letter's code.
    pub fn takes_directly(&self, codes: &[u8]) -> bool {
        self.scheme.encoding().alphabet() != Alphabet::Text || codes.is_ascii()
    }

    /// The optimal score of two encoded records, if it is at least `floor`.
    pub fn score_records(&self, query: &[u8], target: &[u8], floor: i64) -> Result<Option<i64>> {
        let score = if self.takes_directly(query) && self.takes_directly(target) {
            self.score(query, target, floor)
        } else {
            let (costs, [query, target]) =
                (Characters(self.scheme), [query, target].map(characters));
            match costs.recode(&query, &target)? {
                Some([query, target]) => self.score(&query, &target, floor),
                None => {
                    let stop = || self.runtime.check().is_err();
                    Some(linear_space::best_end(&costs, self.mode, [&query, &target], &stop).score)
                }
            }
        };
        self.runtime.check().map(|()| score.filter(|&score| score >= floor))
    }

    /// An optimal alignment of two encoded records, if it scores at least `floor`.
    pub fn align_records(&self, query: &[u8], target: &[u8], floor: i64) -> Result<Option<Parts>> {
        if self.takes_directly(query) && self.takes_directly(target) {
            let trace = self.trace(query, target, floor);
            self.runtime.check()?;
            return Ok(trace.map(|trace| self.scheme.describe(trace, query, target)));
        }
        let (costs, [query, target]) = (Characters(self.scheme), [query, target].map(characters));
        let trace = match costs.recode(&query, &target)? {
            Some([query, target]) => self.trace(&query, &target, floor),
            None => Some(trace_scalar(self.runtime, &costs, self.mode, [&query, &target])),
        };
        self.runtime.check()?;
        Ok(trace
            .filter(|trace| trace.score >= floor)
            .map(|trace| costs.describe(trace, &query, &target)))
    }
}

pub(crate) fn characters(text: &[u8]) -> Vec<char> {
    String::from_utf8_lossy(text).chars().collect()
}
