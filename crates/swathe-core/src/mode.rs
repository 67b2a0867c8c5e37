//! Which parts of the two sequences an alignment must cover.

use std::{fmt, str::FromStr};

use crate::{Error, Result, names::Named};

/// Which parts of the two sequences an alignment must cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// The best-scoring pair of substrings (Smith-Waterman).
    Local,
    /// Both sequences from end to end (Needleman-Wunsch).
    Global,
    /// The whole query, anywhere in the target.
    Semiglobal,
    /// All four ends may overhang for free, one sequence at each end.
    Overlap,
    /// The chosen ends may overhang for free, one sequence at each end.
    FreeEnds(FreeEnds),
}

impl Mode {
    /// The ends that may overhang for free. In local mode all may, and both at once.
    #[inline]
    pub fn free_ends(self) -> FreeEnds {
        match self {
            Self::Global => FreeEnds::NONE,
            Self::Semiglobal => FreeEnds { target_start: true, target_end: true, ..FreeEnds::NONE },
            Self::Local | Self::Overlap => FreeEnds::ALL,
            Self::FreeEnds(ends) => ends,
        }
    }
}

/// The mode that gives the same scores when both sequences are read backwards.
pub fn mirrored(mode: Mode) -> Mode {
    let Mode::FreeEnds(ends) = mode else { return mode };
    Mode::FreeEnds(FreeEnds {
        query_start: ends.query_end,
        query_end: ends.query_start,
        target_start: ends.target_end,
        target_end: ends.target_start,
    })
}

/// The mode that gives the same scores when query and target change places.
pub fn transposed(mode: Mode) -> Mode {
    if mode == Mode::Local {
        return mode;
    }
    let ends = mode.free_ends();
    Mode::FreeEnds(FreeEnds {
        query_start: ends.target_start,
        query_end: ends.target_end,
        target_start: ends.query_start,
        target_end: ends.query_end,
    })
}

impl Named for Mode {
    const SETTING: &'static str = "mode";
    const NAMES: &'static [(&'static str, Self)] = &[
        ("local", Self::Local),
        ("global", Self::Global),
        ("semiglobal", Self::Semiglobal),
        ("overlap", Self::Overlap),
    ];
}

impl FromStr for Mode {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::from_name(name)
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name() {
            Some(name) => f.write_str(name),
            None => write!(f, "free ends {}", self.free_ends()),
        }
    }
}

/// The ends whose letters may stay outside the alignment at no cost.
///
/// It parses from and prints as a list such as `qstart,send`, or `none`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FreeEnds {
    /// The query's first letters (`qstart`).
    pub query_start: bool,
    /// The query's last letters (`qend`).
    pub query_end: bool,
    /// The target's first letters (`sstart`).
    pub target_start: bool,
    /// The target's last letters (`send`).
    pub target_end: bool,
}

impl FreeEnds {
    /// No end is free.
    pub const NONE: Self =
        Self { query_start: false, query_end: false, target_start: false, target_end: false };
    /// Every end is free.
    pub const ALL: Self =
        Self { query_start: true, query_end: true, target_start: true, target_end: true };

    fn by_name(&mut self) -> [(&'static str, &mut bool); 4] {
        [
            ("qstart", &mut self.query_start),
            ("qend", &mut self.query_end),
            ("sstart", &mut self.target_start),
            ("send", &mut self.target_end),
        ]
    }
}

impl FromStr for FreeEnds {
    type Err = Error;

    fn from_str(list: &str) -> Result<Self> {
        let mut ends = Self::NONE;
        for word in list.split(',').map(str::trim).filter(|word| !["", "none"].contains(word)) {
            let Some((_, free)) = ends.by_name().into_iter().find(|(name, _)| *name == word) else {
                return Err(Error::usage(format!("unknown end {word:?}"))
                    .with_hint("list any of qstart, qend, sstart and send, with commas between"));
            };
            *free = true;
        }
        Ok(ends)
    }
}

impl fmt::Display for FreeEnds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut ends = *self;
        let free = ends.by_name().into_iter().filter_map(|(name, free)| free.then_some(name));
        let list = free.collect::<Vec<_>>().join(",");
        f.write_str(if list.is_empty() { "none" } else { &list })
    }
}
