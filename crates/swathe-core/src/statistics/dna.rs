//! DNA E-values: `K exp(-lambda S)` times a search space, less the length of a chance alignment.

use super::dna_tables::{DnaParameters, TABLES, Values};
use super::inputs::{DatabaseSize, listed, pair_score};
use crate::{GapCosts, Score, Scoring};

/// The parameters of one reward and penalty with one pair of gap costs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct KarlinAltschul {
    pub lambda: f64,
    pub k: f64,
    /// A chance alignment is `stretch * ln(K * space) + beta` letters long.
    stretch: f64,
    beta: f64,
    /// Scores are rounded down to a multiple of this.
    step: f64,
}

impl KarlinAltschul {
    pub fn of(scoring: &Scoring) -> Option<Self> {
        let (table, multiple) = table_of(scoring)?;
        let listed = rows(table, multiple).find(|(gaps, _)| *gaps == costs(scoring.gaps()));
        let [lambda, k, alpha, beta] = match listed {
            Some((_, values)) => values,
            None => ungapped(table, multiple, scoring.gaps())?,
        };
        let step = if table.even { 2.0 } else { 1.0 };
        Some(Self { lambda: lambda / multiple as f64, k, stretch: alpha / lambda, beta, step })
    }

    /// The E-value for each cell of the search space.
    pub fn rate(&self, score: f64) -> f64 {
        self.k * libm::exp(-self.lambda * (score / self.step).floor() * self.step)
    }

    /// The cells in which a chance alignment can start. Its length comes off the query and off each
    /// record, and is the greatest that the remaining space both explains and can spare.
    pub fn search_space(&self, query: u64, database: DatabaseSize) -> f64 {
        let space = |length: u64| {
            let letters = database.letters.saturating_sub(database.records.saturating_mul(length));
            (query - length) as f64 * letters as f64
        };
        let is_allowed = |length: u64| {
            let chances = self.k * space(length);
            chances >= query.max(database.letters) as f64
                && length as f64 <= self.stretch * libm::log(chances) + self.beta
        };
        let (mut length, mut too_long) = (0, query);
        while too_long - length > 1 {
            let middle = length.midpoint(too_long);
            if is_allowed(middle) { length = middle } else { too_long = middle }
        }
        space(length)
    }

    /// The lowest score whose E-value can be within `cut` in a database of at least `letters`.
    ///
    /// [`search_space`](Self::search_space) either takes nothing off, or leaves at least
    /// `max(query, letters) / K`. Both rise with `letters`, and neither depends on the number of
    /// records. A database of many short records comes close to the lesser of the two.
    pub fn lowest_passing(&self, cut: f64, query: u64, letters: u64) -> f64 {
        let space = (query as f64 * letters as f64).min(query.max(letters) as f64 / self.k);
        self.lowest_passing_in(cut, space)
    }

    /// The same in a search space that is known.
    pub fn lowest_passing_in(&self, cut: f64, space: f64) -> f64 {
        let score = libm::log(self.k * space / cut) / self.lambda;
        ((score / self.step).ceil() * self.step).max(0.0)
    }
}

/// The table for a scoring that is match/mismatch on the four bases, and how many times the
/// table's reward and penalty it is.
fn table_of(scoring: &Scoring) -> Option<(&'static DnaParameters, i64)> {
    let score = |query, target| pair_score(scoring, query, target).thousandths();
    let (reward, penalty) = (score(0, 0), -score(0, 1));
    let is_uniform = |a, b| score(a, b) == if a == b { reward } else { -penalty };
    if reward <= 0 || !(0..4).all(|a| (0..4).all(|b| is_uniform(a, b))) {
        return None;
    }
    let table = TABLES.iter().find(|table| table.reward * penalty == table.penalty * reward)?;
    let unit = 1000 * table.reward;
    (reward % unit == 0).then_some((table, reward / unit))
}

/// Gap opening and extension, in thousandths.
type Costs = (i64, i64);

fn costs(gaps: GapCosts) -> Costs {
    (gaps.open().thousandths(), gaps.extend().thousandths())
}

/// The listed gap costs for a multiple of the table's scores, with their values.
fn rows(table: &DnaParameters, multiple: i64) -> impl Iterator<Item = (Costs, Values)> {
    let unit = 1000 * multiple;
    let linear = (0, table.reward * unit / 2 + table.penalty * unit);
    let affine = table.rows.iter().map(move |row| ((row.0 * unit, row.1 * unit), row.2));
    affine.chain(table.linear.map(|values| (linear, values)))
}

/// The values for gaps so dear that chance alignments have none.
fn ungapped(table: &DnaParameters, multiple: i64, gaps: GapCosts) -> Option<Values> {
    let ((open, extend), unit) = (costs(gaps), 1000 * multiple);
    let [lambda, k, k_of_multiples, entropy] = table.ungapped;
    let k = if multiple == 1 { k } else { k_of_multiples };
    let has_beta = multiple == 1 && matches!((table.reward, table.penalty), (1, 1) | (2, 3));
    (open >= table.prohibitive.0 * unit && extend >= table.prohibitive.1 * unit).then_some([
        lambda,
        k,
        lambda / entropy,
        if has_beta { -2.0 } else { 0.0 },
    ])
}

pub(super) fn supported(scoring: &Scoring) -> String {
    let Some((table, multiple)) = table_of(scoring) else {
        let pairs = TABLES.iter().map(|table| format!("{}/-{}", table.reward, table.penalty));
        return format!(
            "E-values are known for --match/--mismatch {} and their multiples",
            listed(pairs)
        );
    };
    let gaps = rows(table, multiple).map(|((open, extend), _)| {
        format!("{}/{}", Score::from_thousandths(open), Score::from_thousandths(extend))
    });
    format!(
        "with match {} and mismatch -{}, E-values are known for --gap-open/--gap-extend {}, \
         and from {}/{} up",
        table.reward * multiple,
        table.penalty * multiple,
        listed(gaps),
        table.prohibitive.0 * multiple,
        table.prohibitive.1 * multiple,
    )
}
