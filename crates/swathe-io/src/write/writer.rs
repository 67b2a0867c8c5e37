//! The one entry to every format.

use std::io::{self, Write};

use swathe_core::{Alphabet, Error, Result};

use super::row::Aligned;
use super::value::value;
use super::{Command, Context, Format, Layout, Record, Row};
use super::{blast7, emboss, fasta, jsonl, mapping, paf, pair, sam, subsequence, tsv};

/// Prints rows in one layout. It keeps no state, so threads can share it and fill their own buffers.
///
/// A file is the [`header`](Self::header), then every [`query`](Self::query) or
/// [`row`](Self::row), then the [`footer`](Self::footer).
#[derive(Clone, Debug)]
pub struct Writer {
    layout: Layout,
    context: Context,
    json_keys: Vec<String>,
}

impl Writer {
    /// A writer, unless the format cannot hold the results of such a run.
    pub fn new(layout: Layout, context: Context) -> Result<Self> {
        if let Some(what) = unsupported(layout.format, &context) {
            return Err(Error::usage(format!("the {} format cannot hold {what}", layout.format))
                .with_hint("use --format tsv, jsonl or pair"));
        }
        Ok(Self { json_keys: jsonl::keys(&layout.columns), layout, context })
    }

    /// What is printed.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// What the rows share.
    pub fn context(&self) -> &Context {
        &self.context
    }

    /// Starts a file. The header and length of each target are read only if the layout
    /// [needs them](Layout::needs_references).
    pub fn header<'a>(
        &self,
        out: &mut impl Write,
        references: impl IntoIterator<Item = (&'a str, usize)>,
    ) -> Result<()> {
        match self.layout.format {
            Format::Sam => sam::header(out, references.into_iter()).map_err(recover),
            Format::Emboss => emboss::header(out).map_err(recover),
            _ => Ok(()),
        }
    }

    /// Prints all the rows of one query, in the order given. Call it for a query with none, too.
    pub fn query(&self, out: &mut impl Write, query: Record, rows: &[Row]) -> Result<()> {
        self.rows(out, &query, rows).map_err(recover)
    }

    /// Prints one row. If the layout [needs grouping](Layout::needs_grouping), the row is a group
    /// of its own.
    #[inline]
    pub fn row(&self, out: &mut impl Write, query: Record, row: &Row) -> Result<()> {
        self.rows(out, &query, std::slice::from_ref(row)).map_err(recover)
    }

    /// Ends a file.
    pub fn footer(&self, out: &mut impl Write, query_count: usize) -> Result<()> {
        match self.layout.format {
            Format::Blast7 => blast7::footer(out, query_count).map_err(recover),
            Format::Emboss => emboss::footer(out).map_err(recover),
            _ => Ok(()),
        }
    }

    #[inline]
    fn rows(&self, out: &mut impl Write, query: &Record, rows: &[Row]) -> io::Result<()> {
        let Layout { format, columns } = &self.layout;
        if !format.has_columns() {
            return self.alignments(out, query, rows);
        }
        if *format == Format::Blast7 {
            blast7::comments(out, &self.context, columns, query, rows.len())?;
        }
        for row in rows {
            let values = columns.iter().map(|&column| value(column, &self.context, query, row));
            match format {
                Format::Jsonl => jsonl::row(out, &self.json_keys, values)?,
                _ => tsv::row(out, values)?,
            }
        }
        Ok(())
    }

    fn alignments(&self, out: &mut impl Write, query: &Record, rows: &[Row]) -> io::Result<()> {
        let Self { layout: Layout { format, .. }, context, .. } = self;
        let all: Option<Vec<_>> = (rows.iter())
            .map(|row| Some(Aligned { context, query, row, alignment: row.alignment? }))
            .collect();
        let Some(mut all) = all else {
            let cause = format!("the {format} format needs alignments, but a row has only a score");
            return Err(io::Error::other(Error::usage(cause).with_hint("use --format tsv")));
        };
        if matches!(format, Format::Sam | Format::Paf) {
            all.retain(mapping::is_placed);
        }
        let mut each = all.iter().copied();
        match format {
            Format::Sam => sam::query(out, query, &all),
            Format::Paf => paf::query(out, &all),
            Format::Fasta => each.try_for_each(|aligned| fasta::row(out, aligned)),
            Format::Emboss => each.try_for_each(|aligned| emboss::row(out, aligned)),
            Format::Lcs => each.try_for_each(|aligned| subsequence::common(out, aligned.alignment)),
            Format::Supersequence => {
                each.try_for_each(|aligned| subsequence::supersequence(out, aligned))
            }
            _ => each.try_for_each(|aligned| pair::row(out, aligned)),
        }
    }
}

/// What it is about this run that the format has no way to say.
fn unsupported(format: Format, context: &Context) -> Option<&'static str> {
    use Format::{Paf, Sam, Supersequence};
    let is_translated = context.translated().contains(&true);
    match (format, context.scoring.alphabet(), context.command) {
        (Sam | Paf | Supersequence, ..) if is_translated => Some("translated alignments"),
        (Sam | Paf, Alphabet::Text, _) => Some("text"),
        (Sam, Alphabet::Protein, _) => Some("proteins"),
        (Sam, _, Command::AllVsAll) => Some("the pairs of allvsall"),
        (Supersequence, _, Command::Search) => Some("the hits of a search"),
        _ => None,
    }
}

/// Unwraps an error of ours that travelled inside an [`io::Error`], so that it keeps its hint.
#[cold]
fn recover(error: io::Error) -> Error {
    error.downcast::<Error>().unwrap_or_else(Error::from)
}
