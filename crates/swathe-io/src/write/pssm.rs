//! A profile as a table, laid out as the scores of psiblast's `-out_ascii_pssm` are.

use std::io::{self, Write};

use swathe_core::alphabet::PROTEIN;
use swathe_core::profile::{ACIDS, Profile};

/// What the title has before the query's header.
pub(crate) const TITLE: &str = "Position-specific scores of";
/// The columns after the scores, which hold the [gap weights](swathe_core::profile::GapWeights).
pub(crate) const GAP_HEADINGS: [&str; 4] = ["io", "ie", "do", "de"];
/// The line after the last row, by which a reader knows that none is lost.
pub(crate) const END: &str = "//";

/// Writes the profile of a query with these codes. A masked letter is in lower case.
pub fn write(
    out: &mut impl Write,
    header: &str,
    codes: &[u8],
    profile: &Profile,
) -> io::Result<()> {
    write!(out, "\n{TITLE} {}\n{:8}", header.replace(['\n', '\r'], " "), "")?;
    PROTEIN[..ACIDS].iter().try_for_each(|&acid| write!(out, " {:>3}", char::from(acid)))?;
    GAP_HEADINGS.iter().try_for_each(|heading| write!(out, " {heading:>4}"))?;
    let letters = [PROTEIN, &PROTEIN.to_ascii_lowercase()].concat();
    for (at, &code) in codes.iter().enumerate() {
        write!(out, "\n{:>5} {} ", at + 1, char::from(letters[usize::from(code)]))?;
        profile.positions[at][..ACIDS].iter().try_for_each(|score| write!(out, " {score:>3}"))?;
        profile.gaps[at].iter().try_for_each(|weight| write!(out, " {weight:>4}"))?;
    }
    writeln!(out, "\n\n{END}")
}
