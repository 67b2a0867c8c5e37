//! `swathe align`: pairs of sequences.

mod rows;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use swathe::{Aligner, Cutoff, Error, Input, Mode, Options, Pairing, Preset, Result, Score};
use swathe_io::write::{Command, Format, Writer};

use crate::flags::{OutputFlags, RunFlags, ScoringFlags, create_output};

const COLUMNS: &str =
    "qseqid sseqid pident length mismatch gapopen qstart qend sstart send score cigar";
const FORMATS: [&str; 10] =
    ["pair", "tsv", "blast7", "jsonl", "fasta", "emboss", "sam", "paf", "lcs", "supersequence"];

/// Align each query with each target, from two words to two megabases
#[derive(clap::Args)]
pub struct Args {
    /// A file of queries, or - for standard input
    query: OsString,

    /// A file of targets, or - for standard input
    target: OsString,

    /// QUERY and TARGET are the sequences themselves
    #[arg(short, long)]
    strings: bool,

    /// Align the first query with the first target, the second with the second, and so on
    #[arg(long, conflicts_with = "strings")]
    paired: bool,

    /// Report only the pairs that score at least this
    #[arg(long, value_name = "SCORE", allow_negative_numbers = true)]
    min_score: Option<Score>,

    /// Report only the pairs that are at most this far apart, under a scoring such as --preset edit
    #[arg(long, value_name = "DISTANCE", allow_negative_numbers = true)]
    max_distance: Option<Score>,

    #[command(flatten)]
    scoring: ScoringFlags,

    /// What to write [default: pair]
    #[arg(long, value_parser = PossibleValuesParser::new(FORMATS), help_heading = "Output")]
    format: Option<String>,

    #[command(flatten)]
    output: OutputFlags,

    #[command(flatten)]
    run: RunFlags,
}

pub fn run(args: Args) -> Result<()> {
    let (runtime, console) = args.run.start()?;
    let format = args.format.as_deref().map(str::parse).transpose()?;
    let layout = args.output.layout(format, Format::Pair, COLUMNS)?;
    let mut options = args.scoring.options()?;
    if matches!(layout.format, Format::Lcs | Format::Supersequence) {
        imply_lcs(&mut options, layout.format)?;
    }
    let [queries, targets] = &args.inputs()?;
    let scoring = options.scoring(options.detect_alphabet(&[queries, targets], &runtime)?)?;
    let mode = options.pair_mode();
    console.note_settings(&scoring, mode, &runtime);
    let mut cutoff = Cutoff::default();
    (cutoff.min_score, cutoff.max_distance) = (args.min_score, args.max_distance);
    cutoff.check(&scoring)?;
    let mut context = args.output.context(Command::Align, &options, scoring.clone(), mode);
    context.databases = vec![targets.name().into()];
    let writer = Writer::new(layout, context)?;
    let aligner = Aligner::new(scoring, mode).with_runtime(runtime);
    let pairing = if args.paired { Pairing::InStep } else { Pairing::Every };
    let mut output = create_output(args.output.output.as_deref(), args.files())?;
    let stream = aligner.stream([queries, targets], pairing);
    rows::write(&aligner, cutoff, stream, &writer, &mut output)?;
    output.finish()
}

impl Args {
    fn inputs(&self) -> Result<[Input; 2]> {
        if self.strings {
            let given = [("query", &self.query), ("target", &self.target)];
            return Ok(given.map(|(name, letters)| {
                Input::from_records("--strings", [(name, letters.as_encoded_bytes())])
            }));
        }
        if self.query == "-" && self.target == "-" {
            return Err(Error::usage("standard input cannot be both the queries and the targets")
                .with_hint("save one of them to a file"));
        }
        Ok([Input::open(&self.query)?, Input::open(&self.target)?])
    }

    fn files(&self) -> impl Iterator<Item = PathBuf> {
        let sequences = [&self.query, &self.target].into_iter().filter(|_| !self.strings);
        sequences.map(PathBuf::from).chain(self.scoring.files())
    }
}

fn imply_lcs(options: &mut Options, format: Format) -> Result<()> {
    let mut implied = Options::default();
    (implied.preset, implied.mode) = (Some(Preset::Lcs), Some(Mode::Global));
    implied.alphabet = options.alphabet;
    options.preset.get_or_insert(Preset::Lcs);
    options.mode.get_or_insert(Mode::Global);
    if *options != implied {
        return Err(Error::usage(format!("--format {format} has its own scoring and mode"))
            .with_hint("leave out the scoring flags, all but --alphabet"));
    }
    Ok(())
}
