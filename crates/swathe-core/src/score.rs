//! Exact decimal scores.

use std::{fmt, str::FromStr};

use crate::{Error, Result};

/// A score or a cost, exact to three decimals.
///
/// ```
/// # use swathe_core::Score;
/// let cost: Score = "9.5".parse()?;
/// assert_eq!(cost.to_f64(), 9.5);
/// assert_eq!(Score::from(-4).to_string(), "-4");
/// # Ok::<(), swathe_core::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Score(i64);

impl Score {
    /// The score of nothing.
    pub const ZERO: Self = Self(0);

    /// The score `thousandths / 1000`.
    pub const fn from_thousandths(thousandths: i64) -> Self {
        Self(thousandths)
    }

    /// The score times 1000.
    pub const fn thousandths(self) -> i64 {
        self.0
    }

    /// The nearest floating-point number.
    #[inline]
    pub fn to_f64(self) -> f64 {
        self.0 as f64 / 1000.0
    }

    /// The score without its sign.
    #[must_use]
    pub const fn abs(self) -> Self {
        Self(self.0.saturating_abs())
    }
}

impl std::ops::Neg for Score {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(self.0.saturating_neg())
    }
}

impl From<i32> for Score {
    fn from(whole: i32) -> Self {
        Self(i64::from(whole) * 1000)
    }
}

impl PartialEq<i32> for Score {
    fn eq(&self, whole: &i32) -> bool {
        *self == Self::from(*whole)
    }
}

impl TryFrom<f64> for Score {
    type Error = Error;

    /// Takes the number as it prints, so `0.1` is one tenth and `0.0001` is refused.
    fn try_from(number: f64) -> Result<Self> {
        number.to_string().parse()
    }
}

impl FromStr for Score {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (whole, decimals) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let mut digits = whole.bytes().chain(decimals.bytes()).peekable();
        if digits.peek().is_none() || !digits.all(|byte| byte.is_ascii_digit()) {
            return Err(Error::usage(format!("{text:?} is not a number"))
                .with_hint("write digits with an optional sign and point, such as -4 or 0.5"));
        }
        let decimals = decimals.trim_end_matches('0');
        if decimals.len() > 3 {
            return Err(Error::usage(format!("{text} has more than three decimals"))
                .with_hint("round it, or multiply every score and cost by ten"));
        }
        let magnitude: i64 = format!("{whole}{decimals:0<3}")
            .parse()
            .map_err(|_| Error::usage(format!("{text} is too large for a score")))?;
        Ok(Self(if text.starts_with('-') { -magnitude } else { magnitude }))
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 % 1000 == 0 {
            return fmt::Display::fmt(&(self.0 / 1000), f);
        }
        let magnitude = self.0.unsigned_abs();
        let digits = format!("{}.{:03}", magnitude / 1000, magnitude % 1000);
        f.pad_integral(self.0 >= 0, "", digits.trim_end_matches('0'))
    }
}

impl fmt::Debug for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The largest size of any one score or cost.
pub const MAX_COST: Score = Score::from_thousandths(1_000_000_000);

pub(crate) fn check_range(what: &str, value: Score) -> Result<Score> {
    if value.abs() > MAX_COST {
        return Err(Error::usage(format!("{what} {value} is past the limit of {MAX_COST}"))
            .with_hint("divide every score and cost by the same number"));
    }
    Ok(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_parse_exactly_and_print_shortest() {
        let cases = [("-0.5", -500, "-0.5"), (".125", 125, "0.125"), ("+3.2000", 3200, "3.2")];
        for (text, thousandths, printed) in cases {
            let score: Score = text.parse().unwrap();
            assert_eq!((score.thousandths(), score.to_string().as_str()), (thousandths, printed));
        }
        assert_eq!(Score::try_from(0.1).unwrap().thousandths(), 100);
    }

    #[test]
    fn other_text_is_refused() {
        for text in ["", "-", ".", "1e3", "0.0001", "1.2.3", "--1", "NaN", "99999999999999999999"] {
            assert!(text.parse::<Score>().is_err(), "{text}");
        }
    }
}
