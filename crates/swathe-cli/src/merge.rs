//! `swathe merge`

use std::path::PathBuf;
use std::sync::Arc;

use swathe::report::{Command, Writer};
use swathe::shard::{merge_pairs, merge_search, open_set};
use swathe::{Error, Result, Runtime};

use crate::console::Console;
use crate::flags::{create_output, is_terminal, wants_colour};
use crate::search::print_hits;

/// Join the parts that --shard wrote into the output of one whole run
///
/// The format and the columns are those that the shards were given, and E-values are for the whole
/// database. Only the parts are read. Nothing is written unless every shard's part is there, once
/// and whole, and all are from the same job.
#[derive(clap::Args)]
#[command(after_help = "Example:
  swathe search queries.fa uniref.fa --shard 1/2 -o 1.part
  swathe search queries.fa uniref.fa --shard 2/2 -o 2.part
  swathe merge *.part -o hits.tsv")]
pub struct Args {
    /// The part of every shard, in any order
    #[arg(required = true, value_name = "PART")]
    parts: Vec<PathBuf>,

    /// Write to a file, which appears only when complete; .gz or .zst compresses it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Show no warnings
    #[arg(short, long)]
    quiet: bool,
}

pub fn run(args: Args) -> Result<()> {
    let parts = open_set(&args.parts)?;
    let (head, in_first) = (&parts[0].head, |error: Error| error.at(&parts[0].name));
    let is_terminal = is_terminal(args.output.as_deref());
    let mut info = head.info().map_err(in_first)?;
    info.colour = is_terminal && wants_colour();

    let console = Arc::new(Console::new(args.quiet, false));
    let mut output = create_output(args.output.as_deref(), args.parts.iter().cloned())?;
    match info.command {
        Command::Search => {
            let writer = Writer::new(head.settings.get("layout").map_err(in_first)?, info)?;
            let runtime = Runtime::default().with_observer(console.clone());
            print_hits(writer, output, &console, false, |print| {
                merge_search(&parts, &runtime, print)
            })
        }
        Command::AllVsAll => {
            let warnings = merge_pairs(&parts, info, &mut output, is_terminal)?;
            console.finish(output, &warnings)
        }
        other => Err(in_first(Error::input(format!("{other} has no shards")))),
    }
}
