//! Gentle masking: a pair that holds a masked letter scores `min(0, s)`, where it would score s.
//!
//! Nothing else changes. Gaps cost the same, and equal letters are still a match. So no path scores
//! more than it does without the mask, and the unmasked optimum is an upper bound on the masked one.

use swathe_core::{Costs, Gaps};

/// The costs of letters that each say whether they are masked.
///
/// ```
/// use swathe_core::{Mode, Scoring};
/// use swathe_scalar::{Masked, align};
///
/// // The two masked letters add nothing, but the alignment goes through them.
/// let target = [0, 1, 2, 3, 0, 1].map(|code| (code, false));
/// let query = target.map(|(code, _)| (code, code > 1));
/// let trace = align(&Masked(Scoring::dna().scheme()), Mode::Local, &query, &target);
/// assert_eq!((trace.score, trace.cigar.to_string().as_str()), (8, "6="));
/// ```
pub struct Masked<'a, C>(pub &'a C);

impl<C: Costs> Costs for Masked<'_, C> {
    type Letter = (C::Letter, bool);

    fn score(&self, query: Self::Letter, target: Self::Letter) -> i64 {
        let score = self.0.score(query.0, target.0);
        if query.1 || target.1 { score.min(0) } else { score }
    }

    fn same(&self, query: Self::Letter, target: Self::Letter) -> bool {
        self.0.same(query.0, target.0)
    }

    fn gaps(&self) -> Gaps {
        self.0.gaps()
    }
}

#[cfg(test)]
mod tests {
    use swathe_core::{Scoring, alphabet};

    use super::*;

    #[test]
    fn a_masked_scheme_follows_the_definition_for_every_pair_of_codes() {
        for scoring in [Scoring::blosum62(), Scoring::dna(), Scoring::dna().with_iupac().unwrap()] {
            let (masked, defined) = (scoring.masked(false), Masked(scoring.scheme()));
            let offset = alphabet::mask_offset(scoring.alphabet());
            let letter = |code: u8| (code % offset, code >= offset);
            for (a, b) in (0..2 * offset).flat_map(|a| (0..2 * offset).map(move |b| (a, b))) {
                assert_eq!(masked.scheme().score(a, b), defined.score(letter(a), letter(b)));
                assert_eq!(masked.scheme().same(a, b), defined.same(letter(a), letter(b)));
            }
        }
    }
}
