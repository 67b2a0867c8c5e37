//! Where a local alignment ends, as nearly as the lanes can tell for free.
//!
//! The kernels have each lane's highest value after every strip, and the exact one after every band
//! of a strip. Whatever follows them can then leave out most of a large table.

use std::ops::Range;

use swathe_core::End;

use crate::backend::Lane;

/// The rows that the exact kernel takes together when it notes where a score was reached.
pub(super) const BAND: usize = 256;

/// The letters among which a local alignment has its last pair, if it has any pairs.
///
/// In semiglobal mode they hold all of every alignment that reaches the minimum score.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Area {
    /// Those of the query.
    pub query: Range<usize>,
    /// Those of the target.
    pub target: Range<usize>,
}

impl Area {
    /// The one pair of letters at an end that is known exactly.
    pub(crate) fn of(end: End) -> Self {
        let [query, target] = [end.query, end.target].map(|end| end.saturating_sub(1)..end);
        Self { query, target }
    }
}

/// The rows from the first to the last band with the highest value. The values are `step` apart.
pub(super) fn best_bands<L: Lane>(values: &[L], step: usize) -> Range<usize> {
    let (mut highest, mut rows) = (None, 0..0);
    for (band, &value) in values.iter().step_by(step).enumerate() {
        if Some(value) > highest {
            (highest, rows.start) = (Some(value), band * BAND);
        }
        if Some(value) == highest {
            rows.end = (band + 1) * BAND;
        }
    }
    rows
}
