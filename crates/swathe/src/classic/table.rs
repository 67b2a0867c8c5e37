//! The dynamic-programming table itself.

use swathe_core::{Alignment, Result, Score};
use swathe_scalar::family::gap_runs::Entry;

use super::gaps::{GapModel, fill_table};
use super::limits::SHOWN_TABLE;
use super::problem::Problem;
use crate::Aligner;

/// The best score of a path to each cell. Row `i` and column `j` are those after `i` query letters
/// and `j` target letters.
#[derive(Clone, Debug)]
pub struct Table {
    rows: usize,
    /// A column at a time.
    entries: Vec<Entry>,
    alignment: Alignment,
}

impl Table {
    /// The m + 1 rows, each of n + 1 scores.
    pub fn scores(&self) -> Vec<Vec<Score>> {
        self.by_row(|entry| Score::from_thousandths(entry.score.round() as i64))
    }

    /// For each cell, whether a best path to it ends in a pair, in an insertion and in a deletion.
    #[doc(hidden)]
    pub fn arrows(&self) -> Vec<Vec<[bool; 3]>> {
        self.by_row(|entry| entry.arrows)
    }

    /// An optimal path through it.
    pub fn alignment(&self) -> &Alignment {
        &self.alignment
    }

    fn by_row<T>(&self, value: fn(&Entry) -> T) -> Vec<Vec<T>> {
        let row = |i| self.entries.iter().skip(i).step_by(self.rows).map(value).collect();
        (0..self.rows).map(row).collect()
    }
}

/// The table of a pair, of up to a million cells. Without a model, gap costs are the aligner's.
///
/// ```
/// use swathe::{Aligner, Alphabet, Mode, Scoring, classic};
///
/// let edit = Aligner::new(Scoring::edit(Alphabet::Text), Mode::Global);
/// assert_eq!(classic::table(&edit, None, "at", "cat")?.scores()[2], [-2, -2, -2, -1]);
/// # Ok::<(), swathe::Error>(())
/// ```
pub fn table(
    aligner: &Aligner,
    gaps: Option<&GapModel>,
    query: impl AsRef<[u8]>,
    target: impl AsRef<[u8]>,
) -> Result<Table> {
    let problem = Problem::new(aligner, [query.as_ref(), target.as_ref()])?;
    SHOWN_TABLE.check("showing the table", problem.lengths())?;
    let mut entries = Vec::new();
    let trace = fill_table(aligner, gaps, &problem, |entry| entries.push(entry))?;
    let alignment = match gaps {
        Some(_) => problem.describe(trace),
        None => aligner.align(query, target)?,
    };
    Ok(Table { rows: problem.lengths()[0] + 1, entries, alignment })
}
