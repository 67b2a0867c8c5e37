//! The flags that several commands share.

mod output;
mod run;
mod scoring;
mod shard;

use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use swathe::Error;
use swathe_core::names::Named;

pub use output::{OutputFlags, create_output, is_terminal, wants_colour};
pub use run::RunFlags;
pub use scoring::ScoringFlags;
pub use shard::ShardFlags;

/// A parser that lists a setting's names in the help and in completions.
pub fn one_of<T: Named + Send + Sync>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::NAMES.iter().map(|(name, _)| name))
        .try_map(|name| T::from_name(&name))
}

/// A count of at least 1, or `all`.
#[derive(Clone, Copy)]
pub struct Limit(pub Option<usize>);

impl FromStr for Limit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.parse() {
            Ok(count @ 1..) => Ok(Self(Some(count))),
            _ if text == "all" => Ok(Self(None)),
            _ => Err(Error::usage("give a whole number from 1 up, or `all`")),
        }
    }
}
