//! How the start of a file tells the formats apart.

use swathe_core::Error;

use super::bare::Shape;
use super::format::{Format, InputFormat};
use super::likeness::{Likeness, likeness};
use super::lines::{Fault, Line, is_line_end, lines, to_text};
use super::messages::quoted;
use super::table::{self, Table};
use super::{alignment, fasta, flat, pir};

/// What the start of a file shows.
pub struct Opening {
    pub format: Format,
    /// The offset of the first record.
    pub start: usize,
    /// What the user should hear about how the file is taken.
    pub warning: Option<String>,
    /// Why it can be read only as text.
    pub refusal: Option<Fault>,
}

impl Opening {
    pub fn new(format: Format, start: usize) -> Self {
        Self { format, start, warning: None, refusal: None }
    }

    /// Looks for the first record. There is none if all lines are blank or comments.
    pub fn find(prefix: &[u8], is_all: bool, wanted: InputFormat) -> Result<Option<Self>, Fault> {
        if let Some(opening) = Self::of_alignment(prefix) {
            return Ok(Some(opening));
        }
        // The layout is told from whole lines, if there are any.
        let last_end = prefix.iter().rposition(|&byte| is_line_end(byte)).filter(|_| !is_all);
        let sample = &prefix[..last_end.unwrap_or(prefix.len())];
        let content = || lines(prefix).filter(|line| !line.says_nothing());
        let Some(first) = content().next() else {
            let table = table::find(sample, false).filter(|_| is_all).and_then(Result::ok);
            return Ok(table.map(|table| Self::of_table(table, prefix)));
        };
        let opener = content().find_map(|line| Some((opened_by(line)?, line)));
        let Some((format, header)) = opener.filter(|&(format, line)| {
            wanted == InputFormat::Auto || format != Format::Fastq || line.at == first.at
        }) else {
            return Ok(Some(Self::without_headers(prefix, sample, first.at, wanted)));
        };
        // A name in a table may start like a header, and a header may have its sequence beside it.
        let is_divided = |line: Line<'_>| line.trimmed().iter().any(|byte| b" \t,;".contains(byte));
        let may_be_row = match format {
            Format::Fasta if first.at == header.at => {
                content().all(fasta::is_header) && (is_all || content().nth(1).is_some())
            }
            Format::Fasta | Format::Fastq => lines(&prefix[header.at..]).take(2).all(is_divided),
            _ => false,
        };
        if may_be_row
            && let Some(Ok(table)) = table::find(sample, wanted == InputFormat::Table)
            && table.has_rows_at(sample, header.at)
        {
            return Ok(Some(Self::of_table(table, prefix)));
        }
        if let Some(stray) = first_sequence(&prefix[..header.at]) {
            let error = Error::input("there is a sequence above the first header");
            return Err(stray.blame(error.with_hint("give it a header line that starts with '>'")));
        }
        let is_pir = format == Format::Fasta && pir::is_pir(&prefix[header.at..]);
        let warning = (first.at < header.at).then(|| {
            format!(
                "skipped the text above the first header: {}",
                quoted(&to_text(first.trimmed()))
            )
        });
        Ok(Some(Self {
            warning,
            ..Self::new(if is_pir { Format::Pir } else { format }, header.at)
        }))
    }

    fn of_alignment(prefix: &[u8]) -> Option<Self> {
        let mut lines = lines(prefix).filter(|line| !line.trimmed().is_empty());
        let first = lines.next()?;
        if first.trimmed().starts_with(alignment::STOCKHOLM) {
            return Some(Self::new(Format::Stockholm, first.at));
        }
        // Otherwise these words are a comment, a header, or the title of a FASTA file.
        let is_clustal = alignment::opens_clustal(first)
            && !first.says_nothing()
            && opened_by(first).is_none()
            && !lines.any(fasta::is_header);
        is_clustal.then(|| Self::new(Format::Clustal, first.at))
    }

    fn of_table(Table { layout, warning }: Table, prefix: &[u8]) -> Self {
        // A table is parsed from the top of its file, so that it knows the numbers of its lines.
        let start = if layout.is_empty() { prefix.len() } else { 0 };
        Self { warning, ..Self::new(Format::Table(layout), start) }
    }

    fn without_headers(prefix: &[u8], sample: &[u8], start: usize, wanted: InputFormat) -> Self {
        let shape = Shape::of(sample);
        let is_table_wanted = wanted == InputFormat::Table;
        let is_one_sequence = match is_table_wanted {
            true => shape.is_long_and_wrapped(),
            false => {
                shape.is_letters_alone()
                    && !table::starts_with_heading(&sample[start.min(sample.len())..])
                    && !lines(sample).any(|line| table::is_name_with_hash(line.bytes))
            }
        };
        let table = if is_one_sequence { None } else { table::find(sample, is_table_wanted) };
        match (table, wanted) {
            (Some(Ok(table)), _) if wanted != InputFormat::Lines || table.layout.is_delimited() => {
                Self::of_table(table, prefix)
            }
            (_, InputFormat::Lines) => Self::new(Format::Lines, 0),
            (None, InputFormat::Table) if !is_one_sequence => Self::new(Format::Lines, 0),
            (table, _) => Self {
                warning: shape.warning(),
                refusal: table.and_then(Result::err),
                ..Self::new(Format::Bare, start)
            },
        }
    }
}

fn opened_by(line: Line<'_>) -> Option<Format> {
    match line.trimmed() {
        _ if fasta::is_header(line) => Some(Format::Fasta),
        [b'@', ..] => Some(Format::Fastq),
        _ => [flat::GENBANK, flat::EMBL]
            .into_iter()
            .find(|marker| flat::opens_entry(line, marker))
            .map(Format::Flat),
    }
}

/// The first line of a title that is a sequence instead. Below a name, a short one is enough.
fn first_sequence(title: &[u8]) -> Option<Line<'_>> {
    let lines = lines(title).filter(|line| !line.says_nothing());
    let is_sequence = |&(line, above): &(Line<'_>, usize)| match likeness(&to_text(line.bytes)) {
        Likeness::Likely => above == 1 && line.trimmed().len() >= 8,
        likeness => likeness == Likeness::Sure,
    };
    lines.zip(0..).find(is_sequence).map(|(line, _)| line)
}

/// Whether the file says that it is GFF, or starts with the nine columns of a feature.
pub fn is_gff(prefix: &[u8]) -> bool {
    let is_number = |cell: &[u8]| !cell.is_empty() && cell.iter().all(u8::is_ascii_digit);
    let is_feature = |line: Line<'_>| {
        let cells: Vec<_> = line.bytes.splitn(10, |&byte| byte == b'\t').collect();
        matches!(cells[..], [_, _, _, from, to, _, [b'+' | b'-' | b'.' | b'?'], [_], _]
            if is_number(from) && is_number(to))
    };
    let first = lines(prefix).find(|line| !line.says_nothing());
    let above = &prefix[..first.map_or(prefix.len(), |line| line.at)];
    !first.is_some_and(fasta::is_header)
        && (lines(above).any(|line| line.trimmed().starts_with(b"##gff-version"))
            || first.is_some_and(is_feature))
}
