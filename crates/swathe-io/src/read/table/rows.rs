//! Cutting a table into rows and cells, and finding its columns of names and sequences.

use crate::read::likeness::{Likeness, has_long_run, is_bases, is_dna, is_in_blocks, likeness};
use crate::read::lines::{is_line_end, lines, to_text};
use crate::read::marks::{self, is_blank};

/// What R, pandas and spreadsheets write in a cell that has no value.
const MISSING: [&str; 8] = ["NA", "N/A", "n/a", "#N/A", "NaN", "nan", "None", "NULL"];
const ERRORS: [&str; 7] = ["#N/A", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];
/// The most words that a name may have, where only spaces set it off.
const NAME_WORDS: usize = 32;

pub struct Row {
    /// The offset of its first byte.
    pub at: usize,
    /// Without the blanks around them.
    pub cells: Vec<String>,
    pub is_comment: bool,
}

impl Row {
    fn new(at: usize, cells: Vec<String>, separator: u8) -> Option<Self> {
        let is_comment = match cells.first()?.as_bytes() {
            name @ [b'#', ..] => !is_name_with_hash(name),
            [b';', ..] => separator != b';',
            _ => false,
        };
        cells.iter().any(|cell| !cell.is_empty()).then_some(Self { at, cells, is_comment })
    }

    /// The cell, which is empty if it is missing or says so.
    pub fn cell(&self, column: usize) -> &str {
        let cell = self.cells.get(column).map_or("", String::as_str);
        if MISSING.contains(&cell) || cell == "-" { "" } else { cell }
    }
}

/// Whether a text starts with a number such as `#1`, or a spreadsheet's error, and is no comment.
pub fn is_name_with_hash(text: &[u8]) -> bool {
    matches!(text, [b'#', b'0'..=b'9', ..])
        || ERRORS.iter().any(|error| text.starts_with(error.as_bytes()))
}

/// The rows that are not empty. A space for `separator` gives each line a name and a sequence.
pub fn rows(text: &[u8], separator: u8) -> Box<dyn Iterator<Item = Row> + '_> {
    if separator == b' ' {
        let row = move |at, line: &str| {
            Row::new(
                at,
                split_primers(line).unwrap_or_else(|| split_at_spaces(line).into()),
                separator,
            )
        };
        return Box::new(lines(text).filter_map(move |line| row(line.at, &to_text(line.bytes))));
    }
    let mut builder = csv::ReaderBuilder::new();
    let reader = builder.delimiter(separator).has_headers(false).flexible(true).from_reader(text);
    // Bytes in memory, in rows of any length, give no error.
    Box::new(reader.into_byte_records().map_while(Result::ok).filter_map(move |record| {
        let after_last = record.position()?.byte() as usize;
        let ends = text[after_last..].iter().take_while(|&&byte| is_line_end(byte)).count();
        Row::new(after_last + ends, record.iter().map(tidy).collect(), separator)
    }))
}

/// The quotes are still there if a space stood between the separator and them.
fn tidy(cell: &[u8]) -> String {
    let text = to_text(cell);
    let text = text.trim_matches(is_blank);
    let inner = text.strip_prefix('"').and_then(|text| text.strip_suffix('"'));
    inner.filter(|_| cell.starts_with(b" ")).unwrap_or(text).into()
}

/// A name and two primers, as EMBOSS lists them.
fn split_primers(line: &str) -> Option<Vec<String>> {
    let words =
        Vec::from_iter(line.split(is_blank).filter(|word| !word.is_empty()).map(String::from));
    let are_primers = |all: &[String]| all.iter().all(|word| is_primer(word) && is_dna(word));
    (words.len() == 3 && !is_letters(&words[0]) && are_primers(&words[1..])).then_some(words)
}

/// A name and a sequence. The sequence is the end of the line but for numbers, and may be in
/// several words. Failing that it is the first word, or else all after the first word.
fn split_at_spaces(line: &str) -> [String; 2] {
    let words: Vec<_> = line.split(is_blank).filter(|word| !word.is_empty()).collect();
    let Some((first, rest)) = words.split_first() else { return Default::default() };
    let numbers = rest.iter().rev().take_while(|word| word.parse::<f64>().is_ok()).count();
    let end = words.len() - numbers;
    let is_sequence = |text: &String| {
        let letters = marks::strip(text).unwrap_or(text);
        let is_run = |word: &str| word.len() > 1 && is_bases(word);
        likeness(text) >= Likeness::Likely
            && !are_two(letters)
            && (is_in_blocks(letters) || letters.split(' ').all(is_run))
    };
    let mut tails = (1..end.min(NAME_WORDS)).map(|start| (start, words[start..end].join(" ")));
    match tails.find(|(_, tail)| is_sequence(tail)) {
        // Part of a sequence that is oddly spaced must not pass for part of its name.
        Some((start, _))
            if is_primer(first) || words[1..start].iter().any(|word| is_letters(word)) =>
        {
            [words.join(" "), String::new()]
        }
        Some((start, tail)) => {
            [words[..start].join(" ").trim_end_matches([':', '=', ' ']).into(), tail]
        }
        None if likeness(first) == Likeness::Sure => [rest.join(" "), (*first).into()],
        None => [(*first).into(), rest.join(" ")],
    }
}

/// Whether a word is a whole sequence, and too long to be a block of one.
fn is_primer(word: &str) -> bool {
    word.len() >= 15 && likeness(word) == Likeness::Sure
}

fn is_letters(word: &str) -> bool {
    word.len() >= 6 && likeness(word) >= Likeness::Likely || has_long_run(word)
}

fn are_two(letters: &str) -> bool {
    letters.split(' ').filter(|word| is_primer(word)).count() > 1
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Layout {
    pub(super) separator: u8,
    /// The offset of the first row below the title and the headings, if there is one.
    pub(super) start: Option<usize>,
    pub(super) sequence: usize,
    /// If the sequences are forward primers, the column of the reverse ones.
    pub(super) reverse: Option<usize>,
    pub(super) name: Option<usize>,
    /// Whether no other column holds sequences.
    pub(super) is_only_sequence: bool,
}

impl Layout {
    pub fn is_empty(self) -> bool {
        self.start.is_none()
    }

    /// Whether something else than spaces separates the cells.
    pub fn is_delimited(self) -> bool {
        self.separator != b' '
    }
}

pub struct Table {
    pub layout: Layout,
    pub warning: Option<String>,
}

impl Table {
    /// Whether the line at `offset` is one of its rows, and so is the next if there is one.
    pub fn has_rows_at(&self, text: &[u8], offset: usize) -> bool {
        let Layout { separator, sequence, .. } = self.layout;
        let mut rows = rows(text, separator).skip_while(|row| row.at < offset).peekable();
        let is_row = |row: Row| {
            likeness(row.cell(sequence)) >= Likeness::Possible
                && row.cells.iter().filter(|cell| !cell.is_empty()).count() > 1
        };
        rows.peek().is_some() && rows.take(2).all(is_row)
    }
}
