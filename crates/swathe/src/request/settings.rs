//! The settings beyond the scoring. A name here is that of the flag, of Python's keyword, and of
//! the entry in a part file.

use std::num::NonZeroUsize;

use swathe_core::translate::GeneticCode;
use swathe_core::{Error, Result, Score};
use swathe_io::write::Command;

use super::cutoff::Cutoff;
use super::mask::Mask;
use super::values::{Evalue, Identity, Limit, MayOverlap, Share, Strands, Translate};

/// What sort of value a setting takes, for a front end whose values have types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Text.
    Word,
    /// A number of up to three decimals.
    Score,
    /// Any number.
    Number,
    /// A number, or a percentage with its sign.
    Share,
    /// A whole number from 1 up.
    Count,
    /// A count, or `all`.
    Limit,
    /// On or off.
    Flag,
}

macro_rules! settings {
    ($($name:ident: $type:ty, $kind:ident, $($command:ident)|+;)+) => {
        /// The settings that were given.
        #[derive(Clone, Debug, Default)]
        pub struct Settings {
            $(#[doc = concat!("`", stringify!($name), "`")] pub $name: Option<$type>),+
        }

        impl Settings {
            /// The name and kind of each setting that a command takes.
            pub fn of(command: Command) -> impl Iterator<Item = (&'static str, Kind)> {
                let all = [$(matches!(command, $(Command::$command)|+).then_some((stringify!($name), Kind::$kind))),+];
                all.into_iter().flatten()
            }

            /// Sets one from its spelling on the command line.
            pub fn set(&mut self, name: &str, text: &str) -> Result<()> {
                match name {
                    $(stringify!($name) => {
                        let value = text.parse::<$type>();
                        self.$name = Some(value.map_err(|error| Error::usage(error.to_string()))?);
                    })+
                    _ => return Err(Error::usage("there is no such setting")),
                }
                Ok(())
            }

            /// The name and spelling of each that is given.
            pub(crate) fn given(&self) -> impl Iterator<Item = (&'static str, String)> {
                let all = [$(self.$name.as_ref().map(|value| (stringify!($name), value.to_string()))),+];
                all.into_iter().flatten()
            }
        }
    };
}

settings! {
    min_score: Score, Score, Search | AllVsAll | Align;
    max_distance: Score, Score, Search | AllVsAll | Align;
    min_identity: Share, Share, Search | AllVsAll;
    min_query_cover: Share, Share, Search | AllVsAll;
    min_target_cover: Share, Share, Search | AllVsAll;
    keep_ties: bool, Flag, Search | AllVsAll;
    strand: Strands, Word, Search | AllVsAll | Align;
    circular: bool, Flag, Search | Align;
    may_overlap: MayOverlap, Word, Search;
    max_targets: Limit, Limit, Search;
    culling_limit: NonZeroUsize, Count, Search;
    mask: Mask, Word, Search | AllVsAll;
    word_size: NonZeroUsize, Count, Search;
    calibrate: bool, Flag, Search;
    profile: bool, Flag, Search;
    iterations: NonZeroUsize, Count, Search;
    inclusion_evalue: Evalue, Number, Search;
    evalue: Evalue, Number, Search;
    max_hits: Limit, Limit, Search;
    max_per_target: Limit, Limit, Search;
    db_size: u64, Count, Search;
    translate: Translate, Word, Search;
    genetic_code: GeneticCode, Count, Search;
    identity: Identity, Word, AllVsAll;
    nearest: NonZeroUsize, Count, AllVsAll;
    gap_cost: String, Word, Align;
}

impl Settings {
    /// `min_identity`, `min_query_cover` and `min_target_cover`, which are 0 unless given.
    pub(crate) fn shares(&self) -> [f64; 3] {
        [self.min_identity, self.min_query_cover, self.min_target_cover]
            .map(|share| share.map_or(0.0, |share| share.0))
    }

    /// `min_score` and `max_distance`.
    pub fn cutoff(&self) -> Cutoff {
        Cutoff { min_score: self.min_score, max_distance: self.max_distance }
    }
}
