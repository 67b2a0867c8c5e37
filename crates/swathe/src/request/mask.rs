//! Which letters are masked.

use std::{fmt, str::FromStr};

use swathe_core::{Error, Result};

/// The letters to mask. A masked letter scores at most zero against any other, so it cannot make a
/// hit, but a true hit runs through it. It parses from `repeats`, `lowercase` or both with a comma.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mask {
    pub(crate) repeats: bool,
    pub(crate) lowercase: bool,
}

impl Mask {
    /// Simple and short tandem repeats, as tantan finds them.
    pub const REPEATS: Self = Self { repeats: true, lowercase: false };
    /// The letters that are given in lower case.
    pub const LOWERCASE: Self = Self { repeats: false, lowercase: true };
}

impl std::ops::BitOr for Mask {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self { repeats: self.repeats | other.repeats, lowercase: self.lowercase | other.lowercase }
    }
}

impl FromStr for Mask {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let nothing = Self { repeats: false, lowercase: false };
        text.split(',').try_fold(nothing, |mask, word| match &*word.trim().to_ascii_lowercase() {
            "repeats" => Ok(mask | Self::REPEATS),
            "lowercase" => Ok(mask | Self::LOWERCASE),
            _ => Err(Error::usage(format!("unknown mask {word:?}"))
                .with_hint("give repeats, lowercase, or both with a comma between")),
        })
    }
}

impl fmt::Display for Mask {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match (self.repeats, self.lowercase) {
            (true, true) => "repeats,lowercase",
            (true, false) => "repeats",
            (false, _) => "lowercase",
        })
    }
}
