//! The cost of a gap as a function of its length, and its spelling in `--gap-cost`.

use std::str::FromStr;

use swathe_core::scoring::MAX_COST;
use swathe_core::{Error, Gaps, Result, Score};

const FORMS: &str = "give log:G,T, quadratic:G,T, table:C1,C2,... or two-piece:O1,E1,O2,E2";

/// Every number is in thousandths, and none is negative.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum GapFunction {
    Log([i64; 2]),
    Quadratic([i64; 2]),
    /// The costs from length 0 on, which is at least two of them. The last step repeats.
    Table(Vec<i64>),
    TwoPiece([Gaps; 2]),
}

impl GapFunction {
    /// The cost of each length from 0 to `longest`, in thousandths.
    pub fn costs(&self, longest: usize) -> Vec<f64> {
        let cost = |length: usize| match *self {
            Self::Log([once, factor]) => once as f64 + factor as f64 * (length as f64).ln(),
            Self::Quadratic([once, factor]) => {
                once as f64 + factor as f64 * (length as f64).powi(2)
            }
            Self::Table(ref costs) => {
                let last = length.min(costs.len() - 1);
                (costs[last] + (length - last) as i64 * (costs[last] - costs[last - 1])) as f64
            }
            Self::TwoPiece([short, long]) => short.cost(length).min(long.cost(length)) as f64,
        };
        [0.0].into_iter().chain((1..=longest).map(cost)).collect()
    }

    /// Whether, from the second on, each letter adds no more than the one before it.
    pub fn is_concave(&self) -> bool {
        match self {
            Self::Log(_) | Self::TwoPiece(_) => true,
            Self::Quadratic([_, factor]) => *factor == 0,
            Self::Table(costs) => costs[1..].windows(3).all(|w| w[2] - w[1] <= w[1] - w[0]),
        }
    }
}

impl FromStr for GapFunction {
    type Err = Error;

    fn from_str(spec: &str) -> Result<Self> {
        let unknown = || Error::usage(format!("{spec:?} is not a gap function")).with_hint(FORMS);
        let (name, numbers) = spec.split_once(':').ok_or_else(unknown)?;
        let numbers = numbers.split(',').map(cost).collect::<Result<Vec<_>>>()?;
        Ok(match (name, &numbers[..]) {
            ("log", &[once, factor]) => Self::Log([once, factor]),
            ("quadratic", &[once, factor]) => Self::Quadratic([once, factor]),
            ("two-piece", &[open, extend, other_open, other_extend]) => Self::TwoPiece([
                Gaps { open, extend },
                Gaps { open: other_open, extend: other_extend },
            ]),
            ("table", &[.., before, last]) if last < before => {
                return Err(Error::usage(
                    "the table's last step falls, so long gaps would be a gain",
                )
                .with_hint("end it with a cost that is no less than the one before"));
            }
            ("table", costs) => Self::Table([&[0], costs].concat()),
            _ => return Err(unknown()),
        })
    }
}

/// As with every gap cost, a minus sign is ignored.
fn cost(number: &str) -> Result<i64> {
    let cost = number.trim().parse::<Score>()?.abs();
    if cost > MAX_COST {
        return Err(Error::usage(format!("the gap cost {cost} is past the limit of {MAX_COST}"))
            .with_hint("divide every score and cost by the same number"));
    }
    Ok(cost.thousandths())
}
