//! The choice of DNA strands.

use swathe_core::Strand;

/// Which strands of DNA to align.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strands {
    /// The sequence as given, and its reverse complement.
    Both,
    /// The sequence as given.
    Plus,
    /// Its reverse complement.
    Minus,
}

swathe_core::named!(Strands, "strand", { "both" => Both, "plus" => Plus, "minus" => Minus });

impl Strands {
    pub(crate) fn list(self) -> &'static [Strand] {
        match self {
            Self::Both => &[Strand::Plus, Strand::Minus],
            Self::Plus => &[Strand::Plus],
            Self::Minus => &[Strand::Minus],
        }
    }
}
