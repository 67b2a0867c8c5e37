//! The names that people give to columns.

use super::rows::Row;
use crate::read::likeness::{Likeness, has_long_run, is_dna, likeness};
use crate::read::lines::{lines, to_text};

/// Words for a column that may hold sequences, and for one that may hold their names.
const OF_SEQUENCES: [&str; 12] = [
    "peptide", "primer", "oligo", "probe", "protein", "dna", "rna", "barcode", "spacer", "guide",
    "epitope", "motif",
];
const OF_NAMES: [&str; 7] = ["name", "id", "identifier", "accession", "header", "label", "entry"];

/// What a heading says of its column.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Heading {
    /// `Sequence`, or `seq (5'-3')`.
    Sequence,
    /// `Peptide`, or `forward_seq`.
    MaybeSequence,
    /// `Name`, or `ID`.
    Name,
    /// `Primer name`, or `sequence_id`.
    MaybeName,
    Other,
}

impl Heading {
    pub fn of(cell: &str) -> Self {
        if cell.len() > 60 {
            return Self::Other;
        }
        let cell = cell.to_ascii_lowercase();
        let words = cell.split(|letter: char| !letter.is_ascii_alphabetic());
        let words = words.map(|word| word.strip_suffix('s').unwrap_or(word));
        let words: Vec<_> = words.filter(|word| !matches!(*word, "" | "to")).collect();
        // A name such as seq1 or primer_2 has a number. A heading has none but those of 5' and 3'.
        let digits: String = cell.chars().filter(char::is_ascii_digit).collect();
        let is_of_names =
            |word: &&str| OF_NAMES.contains(word) || word.ends_with("name") || *word == "seqid";
        let is_of_sequences = |word: &&str| {
            OF_SEQUENCES.contains(word) || word.ends_with("seq") || word.ends_with("sequence")
        };
        match words[..] {
            _ if !matches!(digits.as_str(), "" | "53") => Self::Other,
            ["sequence" | "seq"] => Self::Sequence,
            ["name" | "id"] => Self::Name,
            _ if words.iter().any(is_of_names) => Self::MaybeName,
            _ if words.iter().any(is_of_sequences) => Self::MaybeSequence,
            _ => Self::Other,
        }
    }
}

/// Which primer of a pair a word names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Such as `F`, `Fwd` and `left`.
    Forward,
    /// Such as `R`, `Rev` and `right`.
    Reverse,
}

impl Direction {
    /// In either case.
    pub fn of_word(word: &str) -> Option<Self> {
        match &*word.to_ascii_lowercase() {
            "f" | "fw" | "fwd" | "for" | "forward" | "fp" | "left" | "sense" => Some(Self::Forward),
            "r" | "rv" | "rev" | "reverse" | "rp" | "right" | "antisense" => Some(Self::Reverse),
            _ => None,
        }
    }

    /// Of a column such as `Forward primer (5'-3')` or `ReverseSeq`.
    pub(super) fn of_heading(cell: &str) -> Option<Self> {
        let cell = cell
            .to_ascii_lowercase()
            .replace("primer", " ")
            .replace("sequence", " ")
            .replace("seq", " ");
        let mut words = cell.split(|letter: char| !letter.is_ascii_alphabetic());
        words.find_map(Self::of_word).filter(|_| !cell.contains("compl") && cell.len() <= 60)
    }
}

/// Whether a row names the columns. A cell in capitals, such as PEPTIDE, could be a sequence, so a
/// row that has one needs plainer words.
pub fn is_heading_row(row: &Row) -> bool {
    let has = |wanted| row.cells.iter().any(|cell| Heading::of(cell) == wanted);
    let is_capitals =
        |cell: &String| cell.len() > 2 && cell.bytes().all(|letter| letter.is_ascii_uppercase());
    let says_sequence = |cell: &String| cell.eq_ignore_ascii_case("sequence");
    let names = |wanted| row.cells.iter().any(|cell| Direction::of_heading(cell) == Some(wanted));
    let is_plain = row.cells.iter().any(says_sequence)
        || has(Heading::Name)
        || names(Direction::Forward) && names(Direction::Reverse);
    let is_letters =
        |cell: &String| likeness(cell) >= Likeness::Likely && Heading::of(cell) == Heading::Other;
    let is_sequence =
        |cell: &String| has_long_run(cell) || is_letters(cell) && is_dna(cell) && cell.len() >= 6;
    !row.cells.iter().any(is_sequence)
        && (is_plain
            || !row.cells.iter().any(|cell| is_capitals(cell) || is_letters(cell))
                && (has(Heading::Sequence) || has(Heading::MaybeSequence)))
}

/// Whether the first line is one word such as `sequence`, which heads a table of one column.
pub fn starts_with_heading(text: &[u8]) -> bool {
    lines(text).next().is_some_and(|line| {
        let cells = vec![to_text(line.trimmed()).into()];
        let row = Row { at: 0, cells, is_comment: false };
        matches!(Heading::of(row.cell(0)), Heading::Sequence | Heading::MaybeSequence)
            && is_heading_row(&row)
    })
}
