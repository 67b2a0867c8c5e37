//! The flag that makes a run one shard of a larger job.

use swathe::report::Context;
use swathe::shard::{Head, Shard};
use swathe::{Error, Result};

use super::OutputFlags;

#[derive(clap::Args)]
#[command(next_help_heading = "Running")]
pub struct ShardFlags {
    /// Do share I of N, and write it with -o as a part for `swathe merge`
    ///
    /// I counts from 1. Give every shard the same files and flags, the format and columns among
    /// them. Paths, threads and back ends may differ.
    #[arg(long, value_name = "I/N", requires = "output")]
    shard: Option<Shard>,
}

impl ShardFlags {
    /// The head of the part that this run writes, if it is a shard.
    pub fn head(&self, output: &OutputFlags, context: &Context) -> Result<Option<Head>> {
        if self.shard.is_some() && output.is_terminal() {
            return Err(Error::usage("a part is not text").with_hint("name a file with -o"));
        }
        Ok(self.shard.map(|shard| Head::new(shard, context)))
    }
}
