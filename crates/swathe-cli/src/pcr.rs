//! `swathe pcr`: the products of pairs of primers.

use std::path::PathBuf;

use swathe::pcr::Pcr;
use swathe::request::{Command, Request};
use swathe::{Input, OutputFormat, Result};

use crate::flags::{InputFlags, RunFlags, SettingFlags, create_output, formats_of};

/// Find the products of pairs of primers, on either strand
///
/// The primers are a sheet with a forward and a reverse column, or any file in which the names of each pair
/// end in _F and _R, or in which the two follow each other. A row of the output has the assay, the target,
/// the product's start, end, strand and length, and the edits of each primer.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  swathe pcr primers.xlsx genome.fa --max-distance 3 --exact-3p 4
  swathe pcr primers.csv rrna.fa --format fasta -o amplicons.fa")]
pub struct Args {
    /// The file of primers, or - for standard input
    primers: PathBuf,

    /// The files of DNA
    #[arg(required = true)]
    targets: Vec<PathBuf>,

    #[command(flatten)]
    settings: SettingFlags<{ Command::Pcr as usize }>,

    #[command(flatten)]
    input: InputFlags,

    /// How to write the products; csv has headings, and names the primers [default: tsv]
    #[arg(long, value_parser = formats_of(Command::Pcr), help_heading = "Output")]
    format: Option<String>,

    /// Write to a file, which appears only when complete; .gz or .zst compresses it
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,

    #[command(flatten)]
    run: RunFlags,
}

pub fn run(args: Args) -> Result<()> {
    let (runtime, console) = args.run.start()?;
    let format = args.format.as_deref().map_or_else(OutputFormat::default, OutputFormat::named);
    let inputs = args.input.open([&args.primers].into_iter().chain(&args.targets))?;
    let mut output = create_output(args.output.as_deref(), inputs.iter().flat_map(Input::paths))?;
    let pcr = Pcr::of(Request { settings: args.settings.0, runtime, ..Request::default() });
    pcr.write(&inputs[0], &inputs[1..], &format, &mut output)?;
    console.finish(output, &[])
}
