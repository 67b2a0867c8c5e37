//! The one entry to every format.

use std::io::{self, Write};
use std::sync::Arc;

use swathe_core::statistics::DatabaseSize;
use swathe_core::{Alphabet, Error, Result};

use super::blast::{Hsp, Searched};
use super::domains::Drawing;
use super::row::Aligned;
use super::taxonomy::Taxa;
use super::value::{Value, value};
use super::warnings::Warnings;
use super::{Column, Command, Format, Layout, Record, Row, RunInfo};
use super::{
    a3m, blast0, blast5, blast7, csv, emboss, fasta, hmmer, jsonl, mapping, paf, pair, sam,
    subsequence, targets, tsv,
};
use crate::read::Taxdb;

/// Prints rows in one layout. Threads can share it and fill their own buffers.
///
/// A file is the [`header`](Self::header), then every [`query`](Self::query) or
/// [`row`](Self::row), then the [`footer`](Self::footer). After that, show the
/// [`warnings`](Self::warnings).
#[derive(Clone, Debug)]
pub struct Writer {
    layout: Layout,
    info: RunInfo,
    json_keys: Vec<String>,
    warnings: Warnings,
    searched: Searched,
    /// What the columns need, worked out once.
    needs_coverage: bool,
    needs_taxids: bool,
    taxdb: Option<Arc<Taxdb>>,
    drawing: Drawing,
}

impl Writer {
    /// A writer, unless the format cannot hold the results of such a run.
    pub fn new(layout: Layout, info: RunInfo) -> Result<Self> {
        if let Some(what) = unsupported(layout.format, &info) {
            return Err(Error::usage(format!("the {} format cannot hold {what}", layout.format))
                .with_hint("use --format tsv, jsonl or pair"));
        }
        let (columns, warnings, mut taxdb) = (&layout.columns, Warnings::default(), None);
        if columns.iter().any(|column| column.needs_taxdb()) {
            taxdb = Taxdb::find(&info.databases)?.map(Arc::new);
            taxdb.is_none().then(|| warnings.note_missing_taxdb());
        }
        Ok(Self {
            json_keys: jsonl::keys(columns),
            searched: Searched::default(),
            drawing: Drawing::default(),
            needs_coverage: layout.needs_coverage(),
            needs_taxids: layout.needs_taxids(),
            layout,
            info,
            warnings,
            taxdb,
        })
    }

    /// What is printed.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// What the rows share.
    pub fn info(&self) -> &RunInfo {
        &self.info
    }

    /// Starts a file. The header and length of each target are read only if the layout
    /// [needs them](Layout::needs_references).
    pub fn header<'a>(
        &self,
        out: &mut impl Write,
        references: impl IntoIterator<Item = (&'a str, usize)>,
    ) -> Result<()> {
        Ok(match self.layout.format {
            Format::Sam => sam::header(out, references.into_iter(), &self.info, &self.warnings),
            Format::Csv => csv::header(out, &self.layout.columns),
            Format::Emboss => emboss::header(out),
            format @ (Format::Tblout | Format::Domtblout) => hmmer::header(out, format),
            _ => Ok(()),
        }?)
    }

    /// Goes on to the next query of a search. BLAST's reports need this before each.
    pub fn advance(&mut self, database: DatabaseSize) {
        let database = self.info.blast.database.unwrap_or(database);
        self.searched = Searched { queries: self.searched.queries + 1, database };
    }

    /// Prints all the rows of one query. Call it for a query with none, too.
    ///
    /// They keep their order, except that BLAST's tables move a target's further rows up to its first.
    pub fn query(&self, out: &mut impl Write, query: Record, rows: &[Row]) -> Result<()> {
        Ok(self.rows(out, &query, rows)?)
    }

    /// Prints one row. If the layout [needs grouping](Layout::needs_grouping), the row is a group
    /// of its own.
    #[inline]
    pub fn row(&self, out: &mut impl Write, query: Record, row: &Row) -> Result<()> {
        Ok(self.rows(out, &query, std::slice::from_ref(row))?)
    }

    /// Ends a file.
    pub fn footer(&self, out: &mut impl Write, query_count: usize) -> Result<()> {
        Ok(match self.layout.format {
            format if format.is_report() && query_count == 0 => Ok(()),
            Format::Blast0 => blast0::footer(out, &self.info, self.searched.database),
            Format::Blast5 => blast5::footer(out),
            Format::Blast7 => blast7::footer(out, query_count),
            Format::Emboss => emboss::footer(out),
            Format::Tblout | Format::Domtblout => hmmer::footer(out),
            Format::Svg => self.drawing.write(out),
            _ => Ok(()),
        }?)
    }

    /// One line for each way in which the output so far will not suit the format's usual readers.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.all()
    }

    #[inline]
    fn rows(&self, out: &mut impl Write, query: &Record, rows: &[Row]) -> io::Result<()> {
        let Layout { format, columns, is_blast_table, .. } = &self.layout;
        if !format.has_columns() {
            return self.alignments(out, query, rows);
        }
        if *format == Format::Blast7 {
            blast7::comments(out, &self.info, columns, query, rows.len())?;
        }
        if *is_blast_table && rows.iter().any(|row| self.lacks_statistics(row)) {
            self.warnings.note_missing_statistics();
        }
        let covered = self.needs_coverage.then(|| targets::query_letters_covered(rows));
        let print = |at: usize| {
            self.table_row(out, query, &rows[at], covered.as_ref().map_or([0; 2], |all| all[at]))
        };
        if *is_blast_table && rows.len() > 2 {
            return targets::rows_by_target(rows).into_iter().flatten().try_for_each(print);
        }
        (0..rows.len()).try_for_each(print)
    }

    #[inline]
    fn table_row(
        &self,
        out: &mut impl Write,
        query: &Record,
        row: &Row,
        covered: [usize; 2],
    ) -> io::Result<()> {
        let columns = self.layout.columns.iter().copied();
        let value = |column| value(column, &self.info, query, row, covered);
        if !self.needs_taxids {
            return self.fields(out, columns.map(value));
        }
        let taxa = Taxa::of(&row.target, self.info.blast.targets, self.taxdb.as_deref());
        let taxa = taxa.map_err(io::Error::other)?;
        self.fields(out, columns.map(|column| taxa.value(column).unwrap_or_else(|| value(column))))
    }

    #[inline]
    fn fields<'a>(
        &self,
        out: &mut impl Write,
        values: impl Iterator<Item = Value<'a>>,
    ) -> io::Result<()> {
        match self.layout.format {
            Format::Jsonl => jsonl::row(out, &self.json_keys, values),
            Format::Csv => csv::row(out, values),
            _ => tsv::row(out, self.layout.delimiter, values),
        }
    }

    fn lacks_statistics(&self, row: &Row) -> bool {
        let lacks = |column, statistic: Option<f64>| {
            !statistic.is_some_and(f64::is_finite) && self.layout.columns.contains(&column)
        };
        lacks(Column::Evalue, row.evalue) || lacks(Column::BitScore, row.bit_score)
    }

    fn alignments(&self, out: &mut impl Write, query: &Record, rows: &[Row]) -> io::Result<()> {
        let Self { layout: Layout { format, .. }, info, .. } = self;
        let all: Option<Vec<_>> = (rows.iter())
            .map(|row| Some(Aligned { info, query, row, alignment: row.alignment? }))
            .collect();
        let Some(mut all) = all else {
            let cause = format!("the {format} format needs alignments, but a row has only a score");
            return Err(io::Error::other(Error::usage(cause).with_hint("use --format tsv")));
        };
        if matches!(format, Format::Sam | Format::Paf) {
            all.retain(mapping::is_placed);
        }
        let by_target = || {
            let hsps = |rows: Vec<usize>| rows.into_iter().map(|at| Hsp::new(all[at])).collect();
            let targets = targets::rows_by_target(rows).into_iter().map(hsps);
            let lack = || io::Error::other(Error::usage("BLAST's reports need E-values"));
            targets.collect::<Option<Vec<_>>>().ok_or_else(lack)
        };
        let mut each = all.iter().copied();
        match format {
            Format::Blast0 => blast0::query(out, info, self.searched, query, &by_target()?),
            Format::Blast5 => blast5::query(out, info, self.searched, query, &by_target()?),
            Format::Sam => sam::query(out, query, &all, &self.warnings),
            Format::Paf => paf::query(out, &all, &self.warnings),
            Format::A3m => a3m::query(out, query, &all),
            Format::Tblout => hmmer::targets(out, &all),
            Format::Domtblout => hmmer::domains(out, &all),
            Format::Svg => self.drawing.add(&all),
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
fn unsupported(format: Format, info: &RunInfo) -> Option<&'static str> {
    use Format::{A3m, Domtblout, Paf, Sam, Supersequence, Svg, Tblout};
    let is_translated = info.translated().contains(&true);
    match (format, info.scoring.alphabet(), info.command) {
        (Sam | Paf | Supersequence, ..) if is_translated => Some("translated alignments"),
        (Tblout | Domtblout | Svg, ..) if !info.has_models => {
            Some("anything but the hits of HMMER's models")
        }
        (Sam | Paf, Alphabet::Text, _) => Some("text"),
        (_, _, Command::Align | Command::AllVsAll) if format.is_report() => {
            Some("any pairs but the hits of a search")
        }
        _ if format.is_report() && info.is_circular => Some("hits across an origin"),
        (Sam, Alphabet::Protein, _) => Some("proteins"),
        (Sam, _, Command::AllVsAll) => Some("the pairs of allvsall"),
        (Supersequence, _, Command::Search) => Some("the hits of a search"),
        (A3m, _, Command::Align | Command::AllVsAll) => Some("anything but the hits of a search"),
        (A3m, ..) if info.query_alphabet != Alphabet::Protein => {
            Some("a query that is not protein")
        }
        _ => None,
    }
}
