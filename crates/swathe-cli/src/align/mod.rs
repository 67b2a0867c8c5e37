//! `swathe align`: pairs of sequences.

mod figures;
mod method;
mod rows;
mod task;

use std::ffi::OsString;
use std::io::ErrorKind::{InvalidFilename, NotFound};
use std::path::PathBuf;

use swathe::{Aligner, Cutoff, ErrorKind, Input, Observer, Pairing, Result, Score};
use swathe_io::write::{Command, Writer};

use crate::flags::{OutputFlags, RunFlags, ScoringFlags, create_output};
use method::Method;
use task::{ClassicFlags, FORMATS, Task};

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

    #[command(flatten)]
    classic: ClassicFlags,

    /// What to write [default: pair]
    ///
    /// lcs and supersequence bring their own scoring. table and svg show the dynamic-programming
    /// table with the path.
    #[arg(long, value_parser = FORMATS, help_heading = "Output")]
    format: Option<String>,

    #[command(flatten)]
    output: OutputFlags,

    #[command(flatten)]
    run: RunFlags,
}

pub fn run(args: Args) -> Result<()> {
    let (runtime, console) = args.run.start()?;
    let mut options = args.scoring.options()?;
    let task = Task::new(&args, &mut options)?;
    let [queries, targets] = &args.inputs()?;
    let alphabet = (options.detect_alphabet(&[queries, targets], &runtime))
        .map_err(|error| error.with_hint("if the guess is wrong, give --alphabet"))?;
    let (scoring, mode) = (options.scoring(alphabet)?, options.pair_mode());
    console.note_settings(&scoring, mode, &runtime);
    if matches!(task.method(), Some(Method::Gaps(_))) {
        console.note("the gap function or the costs per letter take the place of those gap costs");
    }
    args.cutoff().check(&scoring)?;

    let aligner = Aligner::new(scoring.clone(), mode).with_runtime(runtime);
    let pairing = if args.paired { Pairing::InStep } else { Pairing::Every };
    let stream = aligner.stream([queries, targets], pairing);
    let mut output = create_output(args.output.output.as_deref(), args.files())?;
    match task {
        Task::Rows(method, layout) => {
            let mut context = args.output.context(Command::Align, &options, scoring, mode);
            context.count_end_gaps &= method != Method::Circular;
            context.databases.extend((!args.strings).then(|| targets.name().into()));
            let writer = Writer::new(layout, context)?;
            rows::Rows::new(&aligner, method, args.cutoff(), writer).write(stream, &mut output)?;
        }
        Task::Figure(figure) => figure.write(&aligner, stream, &mut output)?,
    }
    output.finish()
}

impl Args {
    fn cutoff(&self) -> Cutoff {
        let mut cutoff = Cutoff::default();
        (cutoff.min_score, cutoff.max_distance) = (self.min_score, self.max_distance);
        cutoff
    }

    fn inputs(&self) -> Result<[Input; 2]> {
        if self.strings {
            return Ok([("query", &self.query), ("target", &self.target)].map(|(id, letters)| {
                Input::from_records(&format!("the {id} string"), [(id, letters.as_encoded_bytes())])
            }));
        }
        let inputs =
            Input::open_all([&self.query, &self.target]).map_err(|error| match error.kind() {
                ErrorKind::Io(NotFound | InvalidFilename) => error
                    .with_hint("check the path, or add --strings if this is the sequence itself"),
                _ => error,
            })?;
        Ok([0, 1].map(|at| inputs[at].clone()))
    }

    fn files(&self) -> impl Iterator<Item = PathBuf> {
        let sequences = [&self.query, &self.target].into_iter().filter(|_| !self.strings);
        sequences.map(PathBuf::from).chain(self.scoring.files())
    }
}
