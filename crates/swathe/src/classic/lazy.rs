//! Edit distance by lazy evaluation.

use swathe_core::{Alphabet, Mode, Result, Scoring};
use swathe_scalar::family::lazy;

use super::limits::FULL_TABLE;
use super::problem::Problem;
use crate::Aligner;

/// An edit distance, and how much of its table it depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LazyDistance {
    /// The edit distance.
    pub distance: usize,
    /// The entries that were evaluated.
    pub evaluated: usize,
    /// The entries of the whole table: (m + 1)(n + 1).
    pub entries: usize,
}

/// The edit distance, evaluating an entry only when the last one depends on it. It takes O(mn) time
/// at worst, and is for study: an [`Aligner`] is far faster.
///
/// ```
/// use swathe::{Alphabet, classic};
///
/// let lazy = classic::lazy_edit_distance(Alphabet::Text, "FREIZEIT", "ZEITGEIST")?;
/// assert_eq!((lazy.distance, lazy.evaluated, lazy.entries), (5, 55, 90));
/// # Ok::<(), swathe::Error>(())
/// ```
pub fn lazy_edit_distance(
    alphabet: Alphabet,
    query: impl AsRef<[u8]>,
    target: impl AsRef<[u8]>,
) -> Result<LazyDistance> {
    let edit = Aligner::new(Scoring::edit(alphabet), Mode::Global);
    let problem = Problem::new(&edit, [query.as_ref(), target.as_ref()])?;
    FULL_TABLE.check("lazy evaluation", problem.lengths())?;
    let [query, target] = problem.letters();
    let lazy::Lazy { distance, evaluated } = lazy::edit_distance(query, target);
    Ok(LazyDistance { distance, evaluated, entries: (query.len() + 1) * (target.len() + 1) })
}
