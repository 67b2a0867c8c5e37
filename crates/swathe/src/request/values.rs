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
    /// On both, which gives every site of the whole query in semiglobal mode. Of equal scores a site
    /// takes the fewest gaps, and alignments that only shift or pad its end are not further sites.
    Both,
}

swathe_core::named!(MayOverlap, "overlap", { "query" => Query, "either" => Either, "both" => Both });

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

/// One of the ways to read a sequence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Frame {
    /// As it is given.
    #[default]
    Plus,
    /// Its reverse complement.
    Minus,
    /// As codons, from the first, second or third base of the plus strand.
    PlusCodons(i8),
    MinusCodons(i8),
}

impl Frame {
    /// BLAST's number, from ±1 to ±3, or 0 without translation.
    pub fn number(self) -> i8 {
        match self {
            Self::Plus | Self::Minus => 0,
            Self::PlusCodons(base) => base,
            Self::MinusCodons(base) => -base,
        }
    }

    pub fn is_minus(self) -> bool {
        matches!(self, Self::Minus | Self::MinusCodons(_))
    }
}

impl Strands {
    /// The frames of these strands, in the order that breaks ties.
    pub(crate) fn frames(self, is_translated: bool) -> Vec<Frame> {
        let mut all = match is_translated {
            true => [[1, 2, 3].map(Frame::PlusCodons), [1, 2, 3].map(Frame::MinusCodons)].concat(),
            false => vec![Frame::Plus, Frame::Minus],
        };
        all.retain(|frame| self == Self::Both || frame.is_minus() == (self == Self::Minus));
        all
    }
}

/// A count of at least 1, or `all`, which is [`usize::MAX`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit(pub usize);

impl FromStr for Limit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.parse() {
            Ok(count @ 1..) => Ok(Self(count)),
            _ if text == "all" => Ok(Self(usize::MAX)),
            _ => Err(Error::usage("give a whole number from 1 up, or `all`")),
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 == usize::MAX { f.write_str("all") } else { self.0.fmt(f) }
    }
}

/// A share from 0 to 1. It also parses from a percentage: a number above 1, or any with `%`.
#[derive(Clone, Copy, Debug, PartialEq)]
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
