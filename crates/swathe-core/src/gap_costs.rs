//! Gap costs, as users state them.

use crate::score::check_range;
use crate::{Error, Result, Score};

/// Affine gap costs: a gap of `k` letters costs `open + k * extend`, as in BLAST.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GapCosts {
    open: Score,
    extend: Score,
}

impl GapCosts {
    /// Costs of `open + k * extend`. A minus sign on either is ignored.
    pub fn new(open: impl Into<Score>, extend: impl Into<Score>) -> Result<Self> {
        Ok(Self {
            open: check_range("the gap opening cost", open.into().abs())?,
            extend: check_range("the gap extension cost", extend.into().abs())?,
        })
    }

    /// Costs of `first + (k - 1) * extend`, as parasail and EMBOSS count.
    pub fn from_first(first: impl Into<Score>, extend: impl Into<Score>) -> Result<Self> {
        let (first, extend) = (first.into().abs(), extend.into().abs());
        if first < extend {
            let cause = format!(
                "a gap's first letter ({first}) costs less than each further one ({extend}), \
                 which makes the opening cost negative"
            );
            return Err(Error::usage(cause).with_hint("raise --gap-first or lower --gap-extend"));
        }
        Self::new(Score::from_thousandths(first.thousandths() - extend.thousandths()), extend)
    }

    pub(crate) fn whole(open: i32, extend: i32) -> Self {
        Self { open: open.into(), extend: extend.into() }
    }

    /// What each gap costs once.
    pub fn open(self) -> Score {
        self.open
    }

    /// What each letter of a gap costs.
    pub fn extend(self) -> Score {
        self.extend
    }
}
