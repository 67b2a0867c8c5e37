//! The values that settings take.

use std::{fmt, str::FromStr};

use swathe_core::{Error, Result};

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

/// Which side of a search is DNA that is to be read as protein, in six frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Translate {
    /// The queries, as in blastx.
    Query,
    /// The database, as in tblastn.
    Target,
    /// Both.
    Both,
}

swathe_core::named!(Translate, "translation", { "query" => Query, "target" => Target, "both" => Both });

/// Where two hits on one target and strand may overlap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MayOverlap {
    /// On the query, but not on the target. That finds the copies in the target.
    #[default]
    Query,
    /// On the query or on the target, but not on both. That finds the copies in either.
    Either,
    /// On both.
    ///
    /// In local mode, hits only share no pair of letters (Waterman and Eggert 1987), so a repeat within
    /// a longer hit is found too. The table around each hit is computed again without vectors, which is
    /// slow for hits of more than some 10,000 letters. The targets cannot be circles.
    ///
    /// In semiglobal mode it gives every site of the whole query. Of equal scores a site takes the
    /// fewest gaps, and alignments that only shift or pad its end are not further sites.
    Both,
}

swathe_core::named!(MayOverlap, "overlap", { "query" => Query, "either" => Either, "both" => Both });

/// Which pairs of proteins a search aligns. Any level but the default aligns only those that share a seed,
/// and so may lose hits. Those that it reports are optimal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sensitivity {
    /// Every pair.
    #[default]
    Exact,
    /// It loses only some distant relatives.
    High,
    /// It finds most relatives, and nearly all the close ones.
    Medium,
    /// For close relatives, and for assigning reads.
    Low,
}

swathe_core::named!(Sensitivity, "sensitivity", {
    "exact" => Exact, "high" => High, "medium" => Medium, "low" => Low,
});

/// How much is worked out for each pair. Each level includes those before it, and takes longer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Detail {
    /// The score.
    #[default]
    Score,
    /// The identity.
    Identity,
    /// The whole alignment.
    Alignment,
}

/// What the matches of an alignment are divided by. Where that is zero, so is the identity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Identity {
    /// All its columns.
    #[default]
    Columns,
    /// Its columns from the first pair of letters to the last.
    Inner,
    /// The length of the shorter sequence.
    Shorter,
    /// The length of the longer sequence.
    Longer,
    /// Its columns without an ambiguous letter, such as N. Only matches in those count, and such a
    /// letter scores zero.
    Known,
}

swathe_core::named!(Identity, "identity", {
    "columns" => Columns, "inner" => Inner, "shorter" => Shorter, "longer" => Longer,
    "known" => Known,
});

/// The order in which a clustering takes its sequences. Ties stay in input order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// The longest first.
    #[default]
    Length,
    /// The one with the highest `;size=N` in its name first.
    Abundance,
    /// As they come.
    Input,
}

swathe_core::named!(Order, "order", { "length" => Length, "abundance" => Abundance, "input" => Input });

/// How many of something there may be. It parses from a count of at least 1, or `all`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Limit {
    /// Up to so many.
    Most(usize),
    /// Any number.
    All,
}

impl Limit {
    pub(crate) fn most(self) -> Option<usize> {
        if let Self::Most(most) = self { Some(most) } else { None }
    }

    /// How many of `count` it lets in.
    pub(crate) fn of(self, count: usize) -> usize {
        self.most().map_or(count, |most| most.min(count))
    }

    pub(crate) fn is_reached(self, count: usize) -> bool {
        self <= Self::Most(count)
    }
}

/// The builders of the public API spell `all` as [`usize::MAX`].
impl From<usize> for Limit {
    fn from(count: usize) -> Self {
        if count == usize::MAX { Self::All } else { Self::Most(count) }
    }
}

impl FromStr for Limit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.parse::<usize>() {
            Ok(count @ 1..) => Ok(count.into()),
            _ if text == "all" => Ok(Self::All),
            _ => Err(Error::usage("give a whole number from 1 up, or `all`")),
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Self::Most(most) = self { most.fmt(f) } else { f.write_str("all") }
    }
}

/// A share from 0 to 1. It also parses from a percentage: a number above 1, or any with `%`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Share(pub f64);

impl FromStr for Share {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let digits = text.strip_suffix('%').unwrap_or(text);
        let share = match digits.parse::<f64>() {
            // Dividing by 100 would round twice, and could move the cut past an equal identity.
            Ok(number) if number > 1.0 || digits != text => format!("{digits}e-2").parse().ok(),
            number => number.ok(),
        };
        let share = share.filter(|share| (0.0..=1.0).contains(share)).map(Self);
        share.ok_or_else(|| Error::usage("give a share such as 0.97, or a percentage such as 97"))
    }
}

impl fmt::Display for Share {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// An E-value, which prints with an exponent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Evalue(pub f64);

impl FromStr for Evalue {
    type Err = std::num::ParseFloatError;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        text.parse().map(Self)
    }
}

impl fmt::Display for Evalue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:e}", self.0)
    }
}

/// The letters to mask. It parses from the names of its kinds, with commas between.
///
/// Under [`REPEATS`](Self::REPEATS) and [`LOWERCASE`](Self::LOWERCASE), a masked letter scores at most
/// zero against any other. So it cannot make a hit, but a true hit runs through it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mask {
    pub(crate) repeats: bool,
    pub(crate) lowercase: bool,
    pub(crate) dust: bool,
    pub(crate) seg: bool,
}

impl Mask {
    pub(crate) const NONE: Self =
        Self { repeats: false, lowercase: false, dust: false, seg: false };
    /// Simple and short tandem repeats, as tantan finds them.
    pub const REPEATS: Self = Self { repeats: true, ..Self::NONE };
    /// The letters that are given in lower case.
    pub const LOWERCASE: Self = Self { lowercase: true, ..Self::NONE };
    /// What BLAST's DUST finds in the DNA query of a search. It only keeps seeds out.
    pub const DUST: Self = Self { dust: true, ..Self::NONE };
    /// What BLAST's SEG finds in the protein query of a search. Those letters score as X.
    pub const SEG: Self = Self { seg: true, ..Self::NONE };

    const KINDS: [(&str, Self); 4] = [
        ("repeats", Self::REPEATS),
        ("lowercase", Self::LOWERCASE),
        ("dust", Self::DUST),
        ("seg", Self::SEG),
    ];
}

impl std::ops::BitOr for Mask {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        let (repeats, lowercase) = (self.repeats | other.repeats, self.lowercase | other.lowercase);
        Self { repeats, lowercase, dust: self.dust | other.dust, seg: self.seg | other.seg }
    }
}

impl FromStr for Mask {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text.split(',').try_fold(Self::NONE, |mask, word| {
            let kind = Self::KINDS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word.trim()));
            kind.map(|&(_, kind)| mask | kind).ok_or_else(|| {
                Error::usage(format!("unknown mask {word:?}")).with_hint(
                    "give repeats, lowercase, dust or seg, or several with commas between",
                )
            })
        })
    }
}

impl fmt::Display for Mask {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kinds = Self::KINDS.iter().filter(|&&(_, kind)| *self | kind == *self);
        f.write_str(&Vec::from_iter(kinds.map(|kind| kind.0)).join(","))
    }
}
