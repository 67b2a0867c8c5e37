//! The matrices that are known by name.

use std::sync::OnceLock;

use crate::Alphabet::{self, Dna, Protein};
use crate::{Error, GapCosts, Matrix, Result};

struct BuiltIn {
    name: &'static str,
    file: &'static [u8],
    alphabet: Alphabet,
    /// BLAST's default gap opening and extension.
    gaps: Option<(i32, i32)>,
    parsed: OnceLock<Result<Matrix>>,
}

macro_rules! built_in {
    ($name:literal, $alphabet:expr, $gaps:expr) => {
        BuiltIn {
            name: $name,
            file: include_bytes!(concat!("data/", $name)),
            alphabet: $alphabet,
            gaps: $gaps,
            parsed: OnceLock::new(),
        }
    };
}

static MATRICES: [BuiltIn; 10] = [
    built_in!("BLOSUM45", Protein, Some((14, 2))),
    built_in!("BLOSUM50", Protein, Some((13, 2))),
    built_in!("BLOSUM62", Protein, Some((11, 1))),
    built_in!("BLOSUM80", Protein, Some((10, 1))),
    built_in!("BLOSUM90", Protein, Some((10, 1))),
    built_in!("PAM30", Protein, Some((9, 1))),
    built_in!("PAM70", Protein, Some((10, 1))),
    built_in!("PAM250", Protein, Some((14, 2))),
    built_in!("EBLOSUM62", Protein, Some((11, 1))),
    built_in!("NUC.4.4", Dna, None),
];

fn find(name: &str) -> Option<&'static BuiltIn> {
    let name = if name.eq_ignore_ascii_case("EDNAFULL") { "NUC.4.4" } else { name };
    MATRICES.iter().find(|matrix| matrix.name.eq_ignore_ascii_case(name))
}

impl Matrix {
    /// The built-in matrix of that name, in either case. `EDNAFULL` is another name for `NUC.4.4`.
    pub fn named(name: &str) -> Result<Self> {
        let Some(known) = find(name) else {
            let names: Vec<_> = Self::names().collect();
            return Err(Error::usage(format!("unknown matrix {name:?}"))
                .with_hint(format!("choose one of {}", names.join(", "))));
        };
        let parse =
            || Ok(Self { alphabet: Some(known.alphabet), ..Self::parse(known.name, known.file)? });
        known.parsed.get_or_init(parse).clone()
    }

    /// The names of the built-in matrices.
    pub fn names() -> impl Iterator<Item = &'static str> {
        MATRICES.iter().map(|matrix| matrix.name)
    }

    /// The gap costs that BLAST uses by default with this built-in protein matrix.
    pub fn usual_gaps(&self) -> Option<GapCosts> {
        // Only a built-in matrix has an alphabet; a file may have any name.
        let (open, extend) = self.alphabet.and(find(&self.name))?.gaps?;
        Some(GapCosts::whole(open, extend))
    }
}
