//! From the name of a format to what is written, and to what the job must work out for that.

use swathe_core::{Error, Result};
use swathe_io::dense;
use swathe_io::write::{Column, Format, Layout};

use crate::allvsall::Value;
use crate::request::{Command, Detail, Job};

/// A way to write results, with the meanings and defaults of the command line's flags. By default it is
/// the usual format of the command.
///
/// ```
/// use swathe::{Input, OutputFormat, Scoring, search::Search};
///
/// let protein = Input::from_records("protein", [("p", "MKTAYIAKQRQISFVKSHFSRQ")]);
/// let (format, mut out) = (OutputFormat::named("csv").with_columns("sseqid,score"), Vec::new());
/// Search::new(Scoring::blosum62()).write(&protein, &[protein.clone()], &format, &mut out)?;
/// assert_eq!(String::from_utf8_lossy(&out).lines().collect::<Vec<_>>(), ["sseqid,score", "p,109"]);
/// # Ok::<(), swathe::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
#[non_exhaustive]
pub struct OutputFormat {
    /// `--format`
    pub name: Option<String>,
    /// `--columns`
    pub columns: Option<String>,
    /// `--outfmt`, which takes the place of those two.
    pub outfmt: Option<String>,
    /// `--value`
    pub value: Option<Value>,
}

impl OutputFormat {
    /// The format of this name, such as `sam`. A name that the job does not know fails when it is used.
    pub fn named(name: &str) -> Self {
        Self { name: Some(name.into()), ..Self::default() }
    }

    /// With these columns, between which are commas or spaces.
    pub fn with_columns(self, columns: &str) -> Self {
        Self { columns: Some(columns.into()), ..self }
    }

    /// The formats of a command, with the usual one first.
    #[doc(hidden)]
    pub fn names(command: Command) -> impl Iterator<Item = &'static str> {
        let all = match command {
            Command::Search => {
                "tsv blast7 csv jsonl pair fasta a3m emboss sam paf blast0 blast5 tblout domtblout svg"
            }
            Command::AllVsAll => "tsv csv jsonl blast7 abc matrix phylip phylip-strict npy svg",
            Command::Cluster => "tsv clstr uc",
            Command::Pcr => "tsv csv fasta",
            Command::Align => {
                "pair tsv blast7 csv jsonl fasta emboss sam paf lcs supersequence table svg"
            }
        };
        all.split(' ')
    }

    /// For a format of rows. Columns alone ask for a table.
    #[doc(hidden)]
    pub fn layout(&self, command: Command) -> Result<Layout> {
        let usual_columns = match command {
            Command::Search | Command::Pcr => "std",
            Command::AllVsAll => "qseqid sseqid score pident",
            Command::Cluster => "sseqid qseqid",
            Command::Align => {
                "qseqid sseqid pident length mismatch gapopen qstart qend sstart send score cigar"
            }
        };
        let name = self.checked_name(command)?;
        match (&self.outfmt, self.value) {
            (_, Some(_)) => Err(Error::usage(format!("the {name} format has no --value"))
                .with_hint(
                    "use --columns, or in allvsall --format matrix, phylip, npy, abc or svg",
                )),
            (Some(_), _) if self.name.is_some() || self.columns.is_some() => {
                Err(Error::usage("--outfmt cannot be used with --format or --columns")
                    .with_hint("keep one of them"))
            }
            (Some(outfmt), _) => Layout::from_outfmt(outfmt),
            (None, _) => Layout::new(name.parse()?, self.columns.as_deref(), usual_columns),
        }
    }

    /// For an all-against-all.
    #[doc(hidden)]
    pub fn style(&self) -> Result<Style> {
        let name = self.checked_name(Command::AllVsAll)?;
        if name.parse::<Format>().is_ok_and(Format::has_columns) {
            return self.layout(Command::AllVsAll).map(Style::Rows);
        }
        self.check_no_columns(&format!("the {name} format"))?;
        let value = |usual| self.value.unwrap_or(usual);
        Ok(match name.parse::<dense::Format>() {
            Err(_) => Style::Edges(value(Value::Identity)),
            Ok(format) if format.is_phylip() => Style::Table(format, value(Value::Distance)),
            Ok(format @ dense::Format::Svg) => Style::Table(format, value(Value::Identity)),
            Ok(format) => Style::Table(format, value(Value::Score)),
        })
    }

    /// Refuses columns, for an output that has none.
    #[doc(hidden)]
    pub fn check_no_columns(&self, output: &str) -> Result<()> {
        if self.columns.is_some() || self.outfmt.is_some() {
            return Err(Error::usage(format!("{output} has no columns to choose"))
                .with_hint("leave out --columns and --outfmt"));
        }
        Ok(())
    }

    pub(crate) fn checked_name(&self, command: Command) -> Result<&str> {
        let wanted = self.name.as_deref().or(self.columns.as_ref().map(|_| "tsv"));
        let known = Self::names(command).find(|&name| wanted.is_none_or(|wanted| wanted == name));
        known.ok_or_else(|| {
            let all = Vec::from_iter(Self::names(command)).join(", ");
            Error::usage(format!("{command} has no format {:?}", wanted.unwrap_or_default()))
                .with_hint(format!("choose one of {all}"))
        })
    }
}

/// What is written.
#[derive(Clone, Debug)]
pub enum Style {
    /// A row of columns for each pair.
    Rows(Layout),
    /// MCL's `abc`.
    Edges(Value),
    /// A whole table.
    Table(dense::Format, Value),
}

impl Style {
    /// Has the job work out what this output needs, and refuses one that it cannot hold.
    pub fn prepare(&self, job: &mut Job, inputs: usize) -> Result<()> {
        let metric = job.scoring.scheme().metric();
        let of_column = |&column: &Column| match column {
            Column::PercentIdentity
                if matches!(job.command, Command::AllVsAll | Command::Cluster) =>
            {
                Detail::Identity
            }
            _ if column.needs_alignment(metric) => Detail::Alignment,
            _ => Detail::Score,
        };
        job.detail = match self {
            Self::Rows(layout) => {
                layout.columns.iter().map(of_column).max().unwrap_or(Detail::Alignment)
            }
            Self::Edges(value) | Self::Table(_, value) => value.detail(metric),
        };
        if let Self::Rows(Layout { format, .. }) = self
            && format.is_report()
            && job.command == Command::Search
            && !job.has_evalues()
        {
            let cause = format!("the {format} format needs E-values, and this search has none");
            return Err(Error::usage(cause)
                .with_hint("search in local mode with --calibrate, or use --format pair"));
        }
        job.lists_targets = matches!(self, Self::Rows(layout) if layout.needs_references());
        // The diagonal of distances is zero.
        job.has_self_pairs = matches!(self, Self::Table(_, value) if *value != Value::Distance);

        let is_cut = job.settings.has_cut() || job.settings.nearest.is_some();
        let lack = match self {
            Self::Table(format, _) if !format.is_phylip() => return Ok(()),
            Self::Table(..) if inputs > 1 => "one file",
            Self::Table(..) if is_cut => "every pair, without cuts",
            Self::Table(..) if !job.is_symmetric() => "a scoring and free ends that are symmetric",
            _ => return Ok(()),
        };
        Err(Error::usage(format!("the phylip format needs {lack}"))
            .with_hint("use --format matrix"))
    }

    /// Refuses to write what is not text to a terminal.
    pub fn check_destination(&self, is_terminal: bool) -> Result<()> {
        if is_terminal && matches!(self, Self::Table(dense::Format::Npy, _)) {
            return Err(Error::usage("the npy format is not text").with_hint("add -o FILE.npy"));
        }
        Ok(())
    }
}
