//! The choice of a format and its columns.

use std::{fmt, str::FromStr};

use swathe_core::{Error, Result, scheme::Metric};

use super::Column;

/// A way to write rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// A table without a header: BLAST's format 6.
    Tsv,
    /// The same table with comment lines for each query: BLAST's format 7.
    Blast7,
    /// BLAST's pairwise report, its format 0.
    Blast0,
    /// BLAST's XML report, its format 5.
    Blast5,
    /// A table for spreadsheets, with commas and a header row.
    Csv,
    /// One JSON object a row.
    Jsonl,
    /// The alignment drawn for people.
    Pair,
    /// The two gapped sequences.
    Fasta,
    /// A query with its hits stacked on it, as an alignment.
    A3m,
    /// The report of EMBOSS's needle and water.
    Emboss,
    /// The Sequence Alignment/Map format.
    Sam,
    /// The pairwise mapping format of minimap2.
    Paf,
    /// The matched letters.
    Lcs,
    /// All letters of both sequences, with the matched ones once.
    Supersequence,
    /// HMMER's table with a row for each target of a model.
    Tblout,
    /// HMMER's table with a row for each domain.
    Domtblout,
    /// A drawing of each target with its domains.
    Svg,
}

swathe_core::named!(Format, "format", {
    "tsv" => Tsv, "blast7" => Blast7, "csv" => Csv, "jsonl" => Jsonl, "pair" => Pair,
    "fasta" => Fasta, "emboss" => Emboss, "sam" => Sam, "paf" => Paf, "lcs" => Lcs,
    "supersequence" => Supersequence, "blast0" => Blast0, "blast5" => Blast5, "a3m" => A3m,
    "tblout" => Tblout, "domtblout" => Domtblout, "svg" => Svg,
});

impl Format {
    /// Whether the columns can be chosen.
    pub fn has_columns(self) -> bool {
        matches!(self, Self::Tsv | Self::Blast7 | Self::Csv | Self::Jsonl)
    }

    /// Whether it is one of BLAST's reports, in which every hit needs an E-value.
    pub fn is_report(self) -> bool {
        matches!(self, Self::Blast0 | Self::Blast5)
    }
}

/// What BLAST's own tables are called in a layout's line. The first release knows neither word, so
/// it refuses a part file whose rows it would put in another order.
const BLAST_TABLES: [(&str, Format); 2] = [("outfmt6", Format::Tsv), ("outfmt7", Format::Blast7)];

/// A format with its columns. It prints as and parses from a line such as `tsv qseqid score`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    /// The format.
    pub format: Format,
    /// The columns, in order; none unless the format [has them](Format::has_columns).
    pub columns: Vec<Column>,
    /// Whether the table is meant for BLAST's parsers, which need a target's rows to be adjacent.
    pub(super) is_blast_table: bool,
    /// What parts the fields of `tsv` and `blast7`.
    pub(super) delimiter: u8,
}

impl Layout {
    /// A layout with the listed columns, or else the default ones. Commas or spaces part the names.
    pub fn new(format: Format, columns: Option<&str>, default_columns: &str) -> Result<Self> {
        if format.has_columns() {
            let columns = parse_columns(columns.unwrap_or(default_columns), format)?;
            let is_blast_table = format == Format::Blast7;
            return Ok(Self { format, columns, is_blast_table, delimiter: b'\t' });
        }
        if columns.is_some() {
            return Err(Error::usage(format!("the {format} format has no columns to choose"))
                .with_hint("leave out --columns, or use --format tsv, blast7, csv or jsonl"));
        }
        Ok(Self { format, columns: Vec::new(), is_blast_table: false, delimiter: b'\t' })
    }

    /// The layout that BLAST's `-outfmt` means by a value such as `6 qseqid sseqid evalue`.
    pub fn from_outfmt(outfmt: &str) -> Result<Self> {
        let (number, columns) = split_first_word(outfmt);
        match number {
            "0" => Self::new(Format::Blast0, columns, ""),
            "5" => Self::new(Format::Blast5, columns, ""),
            "6" => Self::blast_table(Format::Tsv, b'\t', columns, "std"),
            "7" => Self::blast_table(Format::Blast7, b'\t', columns, "std"),
            "10" => Self::blast_table(Format::Tsv, b',', columns, "std"),
            _ => Err(Error::usage(format!("--outfmt takes 0, 5, 6, 7 or 10, not {number:?}"))
                .with_hint("for other formats use --format, such as --format pair or sam")),
        }
    }

    /// As in BLAST, `delim=` before the columns chooses another delimiter.
    fn blast_table(
        format: Format,
        usual: u8,
        words: Option<&str>,
        default_columns: &str,
    ) -> Result<Self> {
        let (first, rest) = split_first_word(words.unwrap_or_default());
        let (delimiter, columns) = match first.strip_prefix("delim=").map(str::as_bytes) {
            None => (usual, words),
            Some(&[byte]) if byte.is_ascii_graphic() => (byte, rest),
            Some(_) => {
                return Err(Error::usage(format!("{first:?} does not name one ASCII character"))
                    .with_hint("give one such as delim=; or leave it out"));
            }
        };
        Ok(Self { is_blast_table: true, delimiter, ..Self::new(format, columns, default_columns)? })
    }

    /// Whether rows need their alignment, and so a traceback.
    pub fn needs_alignment(&self, metric: Metric) -> bool {
        !self.format.has_columns()
            || self.columns.iter().any(|column| column.needs_alignment(metric))
    }

    pub(crate) fn needs_taxids(&self) -> bool {
        self.columns.iter().any(|column| column.needs_taxids())
    }

    /// Whether the header lists every target.
    pub fn needs_references(&self) -> bool {
        self.format == Format::Sam
    }

    /// Whether a query's rows must be written together, by [`Writer::query`](super::Writer::query).
    ///
    /// That is so where a line depends on the query's other rows. Even if it is not, rows can be
    /// written one by one only if each target's come one after another, as outside a search.
    pub fn needs_grouping(&self) -> bool {
        matches!(self.format, Format::Blast7 | Format::Sam | Format::Paf | Format::A3m)
            || self.format.is_report()
            || self.needs_coverage()
    }

    pub(super) fn needs_coverage(&self) -> bool {
        let covers = [Column::QueryCoveragePerTarget, Column::QueryCoveragePerUniqueTarget];
        covers.iter().any(|column| self.columns.contains(column))
    }
}

fn split_first_word(line: &str) -> (&str, Option<&str>) {
    let line = line.trim();
    line.split_once(char::is_whitespace).map_or((line, None), |(first, rest)| (first, Some(rest)))
}

/// As in BLAST, a column that is named twice is printed once.
fn parse_columns(list: &str, format: Format) -> Result<Vec<Column>> {
    let names = list.split(|c: char| c == ',' || c.is_whitespace()).filter(|name| !name.is_empty());
    let mut columns = Vec::new();
    for name in names {
        let is_standard = name.eq_ignore_ascii_case("std");
        for column in if is_standard { standard(format) } else { vec![name.parse()?] } {
            if !columns.contains(&column) {
                columns.push(column);
            }
        }
    }
    if columns.is_empty() {
        return Err(Error::usage("the list of columns is empty")
            .with_hint("name at least one, such as qseqid,sseqid,score"));
    }
    Ok(columns)
}

/// BLAST's twelve columns. It calls the first two accessions, which would be odd as headings or keys.
fn standard(format: Format) -> Vec<Column> {
    use Column::*;
    let [query, target] = match format {
        Format::Csv | Format::Jsonl => [QueryId, TargetId],
        _ => [QueryAccession, TargetAccession],
    };
    let counts = [query, target, PercentIdentity, Length, Mismatches, GapOpens];
    [counts, [QueryStart, QueryEnd, TargetStart, TargetEnd, Evalue, BitScore]].concat()
}

impl FromStr for Layout {
    type Err = Error;

    fn from_str(line: &str) -> Result<Self> {
        let (name, columns) = split_first_word(line);
        match BLAST_TABLES.iter().find(|table| table.0 == name) {
            Some(table) => Self::blast_table(table.1, b'\t', columns, ""),
            None => Self::new(name.parse()?, columns, ""),
        }
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match BLAST_TABLES.iter().find(|table| self.is_blast_table && table.1 == self.format) {
            Some((name, _)) => f.write_str(name)?,
            None => write!(f, "{}", self.format)?,
        }
        if self.delimiter != b'\t' {
            write!(f, " delim={}", char::from(self.delimiter))?;
        }
        self.columns.iter().try_for_each(|column| write!(f, " {column}"))
    }
}
