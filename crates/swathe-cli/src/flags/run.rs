//! Flags for how the work is run.

use std::sync::Arc;

use swathe::{Backend, Result, Runtime};

use super::one_of;
use crate::console::Console;

#[derive(clap::Args)]
#[command(next_help_heading = "Running")]
pub struct RunFlags {
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,

    /// The instructions to use; scores are the same with each
    #[arg(long, default_value = "auto", value_parser = one_of::<Backend>())]
    backend: Backend,

    /// Show no progress bar and no warnings
    #[arg(short, long, conflicts_with = "verbose")]
    quiet: bool,

    /// Say which alphabet, scoring and back end were chosen, and how many pairs each stage took
    #[arg(short, long)]
    verbose: bool,
}

impl RunFlags {
    /// The runtime, and the console that observes it.
    pub fn start(&self) -> Result<(Runtime, Arc<Console>)> {
        let console = Arc::new(Console::new(self.quiet, self.verbose));
        let runtime = Runtime::default()
            .with_backend(self.backend)?
            .with_threads(self.threads.unwrap_or(0).into())
            .with_observer(console.clone());
        Ok((runtime, console))
    }
}
