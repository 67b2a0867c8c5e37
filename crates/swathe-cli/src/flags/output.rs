//! Flags for what is written, and where. Each command adds a `--format` with its own choices.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use swathe::report::{Output, RunInfo};
use swathe::request::{Command, Job};
use swathe::shard::{Head, Shard};
use swathe::{Error, Input, OutputFormat, Result};

use super::ScoringFlags;
use crate::signals::discard_unfinished_on_signals;

/// The parser of a command's `--format`.
pub fn formats_of(command: Command) -> PossibleValuesParser {
    PossibleValuesParser::new(OutputFormat::names(command))
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutputFlags {
    /// The columns of a table, with commas between
    ///
    /// BLAST's names: qseqid sseqid pident length mismatch gapopen qstart qend sstart send evalue
    /// bitscore (these twelve are `std`), score nident positive gaps ppos qlen slen qseq sseq btop
    /// stitle sstrand qframe sframe frames qcovhsp qcovs qacc sacc qaccver saccver sallseqid sallacc
    /// salltitles; and also qtitle scovhsp cigar distance frameshifts, and
    /// for models envstart envend fullevalue fullbitscore.
    #[arg(long, value_name = "A,B,C")]
    columns: Option<String>,

    /// BLAST's spelling of the format and columns, such as "6 qseqid sseqid evalue"
    ///
    /// It takes 6, 7 and 10, and in a search also 0 and 5.
    #[arg(long, value_name = "SPEC", conflicts_with_all = ["format", "columns"])]
    outfmt: Option<String>,

    /// Write to a file, which appears only when complete; .gz or .zst compresses it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl OutputFlags {
    /// With the `--format` that was given, if any.
    pub fn format(&self, name: Option<&str>) -> OutputFormat {
        let mut format = name.map_or_else(OutputFormat::default, OutputFormat::named);
        (format.columns, format.outfmt) = (self.columns.clone(), self.outfmt.clone());
        format
    }

    /// Whether the results go straight to a terminal.
    pub fn is_terminal(&self) -> bool {
        is_terminal(self.output.as_deref())
    }

    /// Opens the output, which may be none of the files that the job reads.
    pub fn create(&self, inputs: &[Input], scoring: &ScoringFlags) -> Result<Output> {
        let files = inputs.iter().flat_map(Input::paths).chain(scoring.files());
        create_output(self.output.as_deref(), files)
    }

    /// Opens another output, which may not be the first either.
    pub fn create_second(
        &self,
        path: &Path,
        inputs: &[Input],
        scoring: &ScoringFlags,
    ) -> Result<Output> {
        let place = |path: &Path| {
            let folder = std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?;
            Some(folder.join(path.file_name()?))
        };
        let first = self.output.as_deref().unwrap_or(Path::new("-"));
        if place(path).is_some_and(|own| Some(own) == place(first)) {
            return Err(Error::usage("two outputs would be written to it")
                .at(path.display())
                .with_hint("give each a file of its own"));
        }
        create_output(Some(path), inputs.iter().flat_map(Input::paths).chain(scoring.files()))
    }

    /// What the rows of this run share, given the inputs that hold its targets.
    pub fn info(&self, job: &Job, targets: &[Input]) -> RunInfo {
        RunInfo { colour: self.is_terminal() && wants_colour(), ..job.info(targets) }
    }
}

/// Whether output to that path, or to standard output without one, goes straight to a terminal.
pub fn is_terminal(path: Option<&Path>) -> bool {
    path.is_none_or(|path| path == Path::new("-")) && std::io::stdout().is_terminal()
}

/// Whether the terminal takes colour, and the user has not turned it off with `NO_COLOR`.
pub fn wants_colour() -> bool {
    anstream::AutoStream::choice(&std::io::stdout()) != anstream::ColorChoice::Never
}

/// Opens the output, which may be none of the inputs. A signal then removes an unfinished file.
pub fn create_output(
    path: Option<&Path>,
    inputs: impl IntoIterator<Item = PathBuf>,
) -> Result<Output> {
    let inputs: Vec<PathBuf> = inputs.into_iter().collect();
    let Some(path) = path else { return Output::create("-", &inputs) };
    discard_unfinished_on_signals();
    Output::create(path, &inputs)
}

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
    pub fn head(&self, output: &OutputFlags, info: &RunInfo) -> Result<Option<Head>> {
        if self.shard.is_some() && output.is_terminal() {
            return Err(Error::usage("a part is not text").with_hint("name a file with -o"));
        }
        Ok(self.shard.map(|shard| Head::new(shard, info)))
    }
}
