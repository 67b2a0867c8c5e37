//! How letters and gaps are scored, as users state it.

use std::{fmt, sync::Arc};

pub use crate::recipe::{Recipe, Substitution};
pub use crate::score::MAX_COST;
use crate::{Alphabet, GapCosts, Matrix, Result, Scheme, Score};

impl Recipe {
    /// Checks the recipe and tabulates it.
    pub fn build(mut self) -> Result<Scoring> {
        if let Substitution::Uniform { penalty, .. } = &mut self.substitution {
            *penalty = penalty.abs();
        }
        let scheme = Scheme::new(&self)?;
        Ok(Scoring(Arc::new((self, scheme))))
    }
}

/// An alphabet, a score for each pair of its letters, and gap costs. Clones are cheap.
#[derive(Clone, PartialEq, Eq)]
pub struct Scoring(Arc<(Recipe, Scheme)>);

impl Scoring {
    /// BLASTP's default: BLOSUM62, with gaps of 11 + k.
    pub fn blosum62() -> Self {
        Matrix::named("BLOSUM62")
            .and_then(|matrix| Self::matrix(Alphabet::Protein, matrix, GapCosts::whole(11, 1)))
            .expect("BLOSUM62 is built in")
    }

    /// BLASTN's default: +2 for a match and -3 for a mismatch, with gaps of 5 + 2k.
    pub fn dna() -> Self {
        Self::match_mismatch(Alphabet::Dna, 2, 3, GapCosts::whole(5, 2)).expect("costs are small")
    }

    /// Levenshtein distance: every mismatch, insertion and deletion scores -1.
    pub fn edit(alphabet: Alphabet) -> Self {
        Self::literal(alphabet, 0, 1)
    }

    /// Longest common subsequence: a match scores 1, and all else is free.
    pub fn lcs(alphabet: Alphabet) -> Self {
        Self::literal(alphabet, 1, 0)
    }

    /// Scores from a matrix. A letter that it lacks scores as its X (protein) or N (DNA), and is
    /// refused in a sequence if it lacks that too.
    pub fn matrix(alphabet: Alphabet, matrix: Matrix, gaps: GapCosts) -> Result<Self> {
        Recipe { alphabet, substitution: Substitution::Matrix(matrix), gaps, iupac: false }.build()
    }

    /// One score for a match and one cost for a mismatch, whose minus sign is ignored.
    /// An ambiguity code is a mismatch, even with itself.
    pub fn match_mismatch(
        alphabet: Alphabet,
        reward: impl Into<Score>,
        penalty: impl Into<Score>,
        gaps: GapCosts,
    ) -> Result<Self> {
        let substitution = Substitution::Uniform {
            reward: reward.into(),
            penalty: penalty.into(),
            literal: false,
        };
        Recipe { alphabet, substitution, gaps, iupac: false }.build()
    }

    fn literal(alphabet: Alphabet, reward: i32, cost: i32) -> Self {
        let substitution =
            Substitution::Uniform { reward: reward.into(), penalty: cost.into(), literal: true };
        let recipe =
            Recipe { alphabet, substitution, gaps: GapCosts::whole(0, cost), iupac: false };
        recipe.build().expect("costs are small")
    }

    /// The same DNA scoring, but an ambiguity code in the query matches the bases it stands for.
    /// Inosine, I, is read as N.
    pub fn with_iupac(&self) -> Result<Self> {
        Recipe { iupac: true, ..self.recipe().clone() }.build()
    }

    /// The same protein or DNA scoring, with a scheme that also scores masked letters.
    #[doc(hidden)]
    #[must_use]
    pub fn masked(&self, masks_lower_case: bool) -> Self {
        Self(Arc::new((self.recipe().clone(), self.scheme().masked(masks_lower_case))))
    }

    /// The same scoring [with IUPAC codes](Self::with_iupac), in which those of the target match too, except N.
    #[doc(hidden)]
    #[must_use]
    pub fn with_ambiguous_targets(&self) -> Self {
        Self(Arc::new((self.recipe().clone(), self.scheme().with_ambiguous_targets())))
    }

    /// The same scoring, but an ambiguous letter of protein or DNA scores zero against any other.
    #[doc(hidden)]
    #[must_use]
    pub fn neutral_on_ambiguity(&self) -> Self {
        match self.alphabet() {
            Alphabet::Text => self.clone(),
            _ => Self(Arc::new((self.recipe().clone(), self.scheme().neutral()))),
        }
    }

    /// The same scoring, with a scheme whose lowest and highest score allow for any profile. So
    /// whatever follows from those two holds for profiles as well. `None` if profiles cannot be in
    /// the scheme's units.
    #[doc(hidden)]
    pub fn for_profiles(&self) -> Option<Self> {
        let widened = || Self(Arc::new((self.recipe().clone(), self.scheme().for_profiles())));
        crate::profile::suits(self.scheme()).then(widened)
    }

    /// What the letters mean.
    pub fn alphabet(&self) -> Alphabet {
        self.recipe().alphabet
    }

    /// The costs of gaps.
    pub fn gaps(&self) -> GapCosts {
        self.recipe().gaps
    }

    #[doc(hidden)]
    pub fn recipe(&self) -> &Recipe {
        &self.0.0
    }

    #[doc(hidden)]
    pub fn scheme(&self) -> &Scheme {
        &self.0.1
    }
}

impl fmt::Display for Scoring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.recipe().substitution {
            Substitution::Matrix(matrix) => f.write_str(matrix.name())?,
            Substitution::Uniform { reward, penalty, .. } => {
                write!(f, "match {reward}, mismatch {}", -*penalty)?;
            }
        }
        write!(f, ", gaps {}/{}", self.gaps().open(), self.gaps().extend())
    }
}

impl fmt::Debug for Scoring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Scoring({}: {self})", self.alphabet())
    }
}
