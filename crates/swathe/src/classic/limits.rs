//! How large a pair each method takes. A limit bounds its table's memory, or its time.

use swathe_core::{Error, Result};

/// A bound on a measure of a pair's size.
pub(super) struct Limit {
    /// The measure, as a formula and as a function of the two lengths.
    formula: &'static str,
    measure: fn(u128, u128) -> u128,
    most: u128,
    hint: &'static str,
}

const CELLS: &str = "(m + 1)(n + 1)";
const SHORTER: &str = "align a shorter stretch of each sequence";

fn cells(m: u128, n: u128) -> u128 {
    (m + 1) * (n + 1)
}

pub(super) const FULL_TABLE: Limit =
    Limit { formula: CELLS, measure: cells, most: 50_000_000, hint: SHORTER };
pub(super) const GAP_TABLE: Limit = Limit {
    hint: "--gap-cost two-piece:O1,E1,O2,E2 keeps no table, and has no limit",
    ..FULL_TABLE
};
pub(super) const SHOWN_TABLE: Limit =
    Limit { most: 1_000_000, hint: "--format svg draws the path of any pair", ..FULL_TABLE };
pub(super) const CIRCLES: Limit = Limit { most: 50_000_000_000, ..FULL_TABLE };
pub(super) const CUBIC: Limit = Limit {
    formula: "mn(m + n)",
    measure: |m, n| m * n * (m + n),
    most: 4_000_000_000,
    hint: SHORTER,
};
/// Its lines are scanned even where the other sequence is empty.
pub(super) const ANY_GAPS: Limit = Limit {
    formula: "(m + 1)(n + 1)(m + n)",
    measure: |m, n| cells(m, n) * (m + n),
    most: 20_000_000_000,
    hint: "a concave cost, such as log or two-piece, takes much longer sequences",
};

impl Limit {
    /// Refuses a pair of these lengths if it is too large for the method.
    pub fn check(&self, method: &str, [m, n]: [usize; 2]) -> Result<()> {
        let Self { formula, measure, most, hint } = *self;
        let size = measure(m as u128, n as u128);
        if size <= most {
            return Ok(());
        }
        let cause = format!(
            "{m} by {n} letters is too large for {method}: {formula} is {size}, and the limit is {most}"
        );
        Err(Error::input(cause).with_hint(hint))
    }
}
