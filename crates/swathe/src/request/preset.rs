//! Other tools' default settings, by name.

use swathe_core::{Alphabet, Mode, Score};

use super::{Command, Identity, Settings, Share, Strands};

/// The mode, scores and gap costs of a well-known tool or measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Preset {
    /// Local; BLOSUM62; gaps 11/1.
    Blastp,
    /// Local; +2/-3; gaps 5/2.
    Blastn,
    /// Local; +1/-2; gaps 0/2.5.
    Megablast,
    /// Local; BLOSUM50 with gaps 10/2, or for DNA +5/-4 with gaps 12/4.
    Ssearch,
    /// Overlap; EBLOSUM62, or NUC.4.4 for DNA; gaps 9.5/0.5.
    Needle,
    /// Local, and otherwise as [`Needle`](Self::Needle).
    Water,
    /// Edit distance: 0/-1, gaps 0/1, and letters compared as they are.
    Edit,
    /// Longest common subsequence: +1/0, gaps 0/0, and letters compared as they are.
    Lcs,
    /// DNA sites by edit distance, where an ambiguity code or inosine in the query matches the bases
    /// that it stands for. The command adds [`MayOverlap::Both`](crate::search::MayOverlap::Both).
    Primer,
    /// Overlap; BLOSUM62 with gaps 10/1, or for DNA +2/-2 with gaps 5/1. The command adds both strands
    /// and [`Identity::Shorter`].
    CdHit,
    /// Overlap; +4/-2; gaps 18/1. The command adds the plus strand alone, and asks an alignment to cover
    /// half of the shorter sequence.
    Vsearch,
}

swathe_core::named!(Preset, "preset", {
    "blastp" => Blastp, "blastn" => Blastn, "megablast" => Megablast, "ssearch" => Ssearch,
    "needle" => Needle, "water" => Water, "edit" => Edit, "lcs" => Lcs, "primer" => Primer,
    "cd-hit" => CdHit, "vsearch" => Vsearch,
});

/// How a preset scores pairs.
pub(crate) enum Pairs {
    Matrix(&'static str),
    /// The match score and the mismatch cost.
    Uniform(i32, i32),
}

impl Preset {
    /// The preset whose scores an alphabet gets when none is named.
    pub(crate) fn usual(alphabet: Alphabet) -> Self {
        match alphabet {
            Alphabet::Protein => Self::Blastp,
            Alphabet::Dna => Self::Blastn,
            _ => Self::Edit,
        }
    }

    /// Whether letters are compared as they are, and the command chooses the mode.
    pub(crate) fn is_literal(self) -> bool {
        matches!(self, Self::Edit | Self::Lcs | Self::Primer)
    }

    pub(crate) fn mode(self) -> Option<Mode> {
        match self {
            Self::Edit | Self::Lcs | Self::Primer => None,
            Self::Needle | Self::CdHit | Self::Vsearch => Some(Mode::Overlap),
            _ => Some(Mode::Local),
        }
    }

    /// Adds the tool's strands and its idea of identity, where they are not given.
    pub(super) fn fill_in(self, settings: &mut Settings, command: Command, alphabet: Alphabet) {
        let (strands, identity, cover) = match self {
            Self::CdHit => (Strands::Both, Some(Identity::Shorter), None),
            // Its own search for shared words keeps a few equal letters at two ends from passing.
            Self::Vsearch => (Strands::Plus, None, Some(Share(0.5))),
            _ => return,
        };
        settings.strand = settings.strand.or((alphabet == Alphabet::Dna).then_some(strands));
        if command != Command::Align {
            settings.identity = settings.identity.or(identity);
            let cover = cover.filter(|_| settings.min_identity.is_some());
            settings.min_shorter_cover = settings.min_shorter_cover.or(cover);
        }
    }

    pub(crate) fn pairs(self, alphabet: Alphabet) -> Pairs {
        match (self, alphabet) {
            (Self::CdHit, Alphabet::Dna) => Pairs::Uniform(2, 2),
            // vsearch has +2/-4, gaps 18/2, and end gaps that cost 1 a letter. One more point for each letter
            // of the two sequences makes the end gaps free, and leaves the alignments in the same order.
            (Self::Vsearch, _) => Pairs::Uniform(4, 2),
            (Self::Blastp | Self::CdHit, _) => Pairs::Matrix("BLOSUM62"),
            (Self::Blastn, _) => Pairs::Uniform(2, 3),
            (Self::Megablast, _) => Pairs::Uniform(1, 2),
            (Self::Ssearch, Alphabet::Dna) => Pairs::Uniform(5, 4),
            (Self::Ssearch, _) => Pairs::Matrix("BLOSUM50"),
            (Self::Needle | Self::Water, Alphabet::Dna) => Pairs::Matrix("NUC.4.4"),
            (Self::Needle | Self::Water, _) => Pairs::Matrix("EBLOSUM62"),
            (Self::Edit | Self::Primer, _) => Pairs::Uniform(0, 1),
            (Self::Lcs, _) => Pairs::Uniform(1, 0),
        }
    }

    /// The opening and extension costs.
    pub(crate) fn gaps(self, alphabet: Alphabet) -> [Score; 2] {
        let tenths = match (self, alphabet) {
            (Self::Blastp, _) => [110, 10],
            (Self::Blastn, _) => [50, 20],
            (Self::Megablast, _) => [0, 25],
            (Self::Ssearch, Alphabet::Dna) => [120, 40],
            (Self::Ssearch, _) => [100, 20],
            (Self::Needle | Self::Water, _) => [95, 5],
            (Self::Edit | Self::Primer, _) => [0, 10],
            (Self::Lcs, _) => [0, 0],
            (Self::CdHit, Alphabet::Dna) => [50, 10],
            (Self::CdHit, _) => [100, 10],
            (Self::Vsearch, _) => [180, 10],
        };
        tenths.map(|tenths| Score::from_thousandths(100 * tenths))
    }
}
