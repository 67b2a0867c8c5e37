//! Flags for what is written, and where. Each command adds a `--format` with its own choices.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use swathe::report::{Context, Format, Layout, Output, discard_unfinished_on_signals};
use swathe::request::Job;
use swathe::{Error, Input, Result};

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutputFlags {
    /// The columns of a table, with commas between
    ///
    /// BLAST's names: qseqid sseqid pident length mismatch gapopen qstart qend sstart send evalue
    /// bitscore (these twelve are `std`), score nident positive gaps ppos qlen slen qseq sseq btop
    /// stitle sstrand qframe sframe frames qcovhsp qcovs qacc sacc qaccver saccver sallseqid sallacc
    /// salltitles; and also qtitle
    /// scovhsp cigar distance.
    #[arg(long, value_name = "A,B,C")]
    columns: Option<String>,

    /// BLAST's spelling of the format and columns, such as "6 qseqid sseqid evalue"
    ///
    /// It takes 6, 7 and 10, and in a search also 0 and 5.
    #[arg(long, value_name = "SPEC", conflicts_with_all = ["format", "columns"])]
    outfmt: Option<String>,

    /// Write to a file, which appears only when complete; .gz or .zst compresses it
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl OutputFlags {
    /// The layout for the `--format` that was given, if any. Columns alone ask for a table.
    pub fn layout(
        &self,
        format: Option<Format>,
        default: Format,
        default_columns: &str,
    ) -> Result<Layout> {
        let default = if self.columns.is_some() { Format::Tsv } else { default };
        match &self.outfmt {
            Some(outfmt) => Layout::from_outfmt(outfmt),
            None => {
                Layout::new(format.unwrap_or(default), self.columns.as_deref(), default_columns)
            }
        }
    }

    /// Refuses columns, for a format that has none.
    pub fn check_no_columns(&self, format: &str) -> Result<()> {
        if self.columns.is_some() || self.outfmt.is_some() {
            return Err(Error::usage(format!("the {format} format has no columns"))
                .with_hint("leave out --columns, or use --format tsv"));
        }
        Ok(())
    }

    /// Whether the results go straight to a terminal.
    pub fn is_terminal(&self) -> bool {
        is_terminal(self.output.as_deref())
    }

    /// What the rows of this run share, given the inputs that hold its targets.
    pub fn context(&self, job: &Job, targets: &[Input]) -> Context {
        Context { colour: self.is_terminal() && wants_colour(), ..job.context(targets) }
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
