//! The flags that several commands share.

mod cuts;
mod input;
mod output;
mod profiles;
mod run;
mod scoring;
mod shard;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use swathe::request::Named;

pub use cuts::CutFlags;
pub use input::InputFlags;
pub use output::{OutputFlags, create_output, is_terminal, wants_colour};
pub use profiles::ProfileFlags;
pub use run::RunFlags;
pub use scoring::ScoringFlags;
pub use shard::ShardFlags;

/// A parser that lists a setting's names in the help and in completions.
pub fn one_of<T: Named + Send + Sync>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::NAMES.iter().map(|(name, _)| name))
        .try_map(|name| T::from_name(&name))
}
