//! All the optimal alignments of a pair.

use std::fmt;

use swathe_core::{Alignment, Result};
use swathe_scalar::family::optimal::{self, BigUint, Optima, Paths};

use super::limits::FULL_TABLE;
use super::problem::Problem;
use crate::Aligner;

/// What makes two optimal alignments different.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Distinct {
    /// Their columns, so that an insertion and a deletion side by side count in either order.
    #[default]
    Paths,
    /// The positions that they pair.
    Pairs,
}

swathe_core::named!(Distinct, "distinction", { "paths" => Paths, "pairs" => Pairs });

/// A whole number of any size. It prints in decimal, or in hexadecimal with `{:x}`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(BigUint);

impl Count {
    /// The number, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        u64::try_from(&self.0).ok()
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::LowerHex for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::LowerHex::fmt(&self.0, f)
    }
}

/// The exact number of optimal alignments, in O(mn) additions and O(mn) space.
///
/// A local alignment with a first or last stretch that scores zero is not counted. Where no local
/// alignment scores above zero, there is one: the empty one.
///
/// ```
/// use swathe::classic::{Distinct, count_optimal};
/// use swathe::{Aligner, Alphabet, Mode, Scoring};
///
/// let edit = Aligner::new(Scoring::edit(Alphabet::Text), Mode::Global);
/// assert_eq!(count_optimal(&edit, Distinct::Paths, "aaaaa", "aaa")?.to_u64(), Some(10));
/// # Ok::<(), swathe::Error>(())
/// ```
pub fn count_optimal(
    aligner: &Aligner,
    distinct: Distinct,
    query: impl AsRef<[u8]>,
    target: impl AsRef<[u8]>,
) -> Result<Count> {
    let problem = Problem::new(aligner, [query.as_ref(), target.as_ref()])?;
    Ok(Count(optima(aligner, distinct, &problem)?.count()))
}

/// The alignments that [`count_optimal`] counts. After O(mn) time and space, each takes O(m + n).
///
/// ```
/// use swathe::classic::{Distinct, all_optimal};
/// use swathe::{Aligner, Alphabet, Mode, Scoring};
///
/// let edit = Aligner::new(Scoring::edit(Alphabet::Text), Mode::Global);
/// let all = all_optimal(&edit, Distinct::Paths, "too", "to")?;
/// assert_eq!(Vec::from_iter(all.map(|one| one.gapped_target())), ["t-o", "to-"]);
/// # Ok::<(), swathe::Error>(())
/// ```
pub fn all_optimal(
    aligner: &Aligner,
    distinct: Distinct,
    query: impl AsRef<[u8]>,
    target: impl AsRef<[u8]>,
) -> Result<AllOptimal> {
    let problem = Problem::new(aligner, [query.as_ref(), target.as_ref()])?;
    Ok(AllOptimal { paths: optima(aligner, distinct, &problem)?.list(), problem })
}

/// The iterator of [`all_optimal`].
#[derive(Clone, Debug)]
pub struct AllOptimal {
    problem: Problem,
    paths: Paths,
}

impl Iterator for AllOptimal {
    type Item = Alignment;

    fn next(&mut self) -> Option<Alignment> {
        self.paths.next().map(|trace| self.problem.describe(trace))
    }
}

fn optima(aligner: &Aligner, distinct: Distinct, problem: &Problem) -> Result<Optima> {
    FULL_TABLE.check("finding every optimum", problem.lengths())?;
    let distinct = match distinct {
        Distinct::Paths => optimal::Distinct::Paths,
        Distinct::Pairs => optimal::Distinct::Pairs,
    };
    let optima = Optima::new(problem, aligner.mode(), problem.letters(), distinct);
    aligner.runtime().check().map(|()| optima)
}
