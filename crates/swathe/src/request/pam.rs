//! The letters that must lie beside a guide's site.

use std::{fmt, str::FromStr};

use swathe_core::alphabet::{self, BASES};
use swathe_core::{Alphabet, Encoding, Error, Result};

/// A protospacer adjacent motif, in IUPAC codes from 5' to 3'. It parses from `NGG`, which lies at a site's
/// 3' end, or from `TTTV,5`, which names the end.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pam {
    codes: Vec<u8>,
    is_at_5p: bool,
}

impl Pam {
    pub(crate) fn is_at_5p(&self) -> bool {
        self.is_at_5p
    }

    /// Whether it lies beside an end of a site, given the target's code at each distance from there. N in the
    /// target never matches, and any other code only if it is allowed to.
    pub(crate) fn adjoins(
        &self,
        code_at: impl Fn(isize) -> Option<u8>,
        allows_codes: bool,
    ) -> bool {
        let first = if self.is_at_5p { -(self.codes.len() as isize) } else { 0 };
        (first..).zip(&self.codes).all(|(at, &own)| {
            let bases = code_at(at).map_or(0, |code| BASES[usize::from(code) % BASES.len()]);
            bases & BASES[usize::from(own)] != 0
                && bases.count_ones() <= if allows_codes { 3 } else { 1 }
        })
    }
}

impl FromStr for Pam {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let ((letters, end), mut codes) = (text.split_once(',').unwrap_or((text, "3")), Vec::new());
        match (
            Encoding::new(Alphabet::Dna).encode(letters.as_bytes(), &mut codes),
            end.trim_end_matches('\''),
        ) {
            (Ok(()), end @ ("3" | "5")) if !codes.is_empty() => {
                Ok(Self { codes, is_at_5p: end == "5" })
            }
            _ => Err(Error::usage("give DNA letters such as NGG, or TTTV,5 for the 5' end")),
        }
    }
}

impl fmt::Display for Pam {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{},{}",
            alphabet::decode(Alphabet::Dna, &self.codes),
            if self.is_at_5p { 5 } else { 3 }
        )
    }
}
