//! Warnings, and the wording that several refusals share.

use std::collections::HashSet;
use std::fmt;
use std::sync::{Arc, Mutex};

use swathe_core::sequences::id_of;
use swathe_core::{Error, Sequences};

use super::MAX_HEADER;
use crate::lock;

/// Where warnings go. The default drops them. Clones share what has been said already.
#[derive(Clone)]
pub struct Warnings {
    sink: Arc<dyn Fn(&str) + Send + Sync>,
    given: Arc<Mutex<HashSet<String>>>,
}

impl Warnings {
    /// Hands each warning, as one line with no prefix, to `sink`.
    pub fn new(sink: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { sink: Arc::new(sink), given: Arc::default() }
    }

    /// Gives a warning, unless the same words have been given before.
    pub fn warn(&self, message: &str) {
        let is_new = lock(&self.given).insert(message.into());
        if is_new {
            (self.sink)(message);
        }
    }
}

impl Default for Warnings {
    fn default() -> Self {
        Self::new(|_| {})
    }
}

impl fmt::Debug for Warnings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Warnings").finish_non_exhaustive()
    }
}

/// Warns once if any records of the input called `name` share an ID.
pub fn warn_of_duplicate_ids(name: &str, sequences: &Sequences, warnings: &Warnings) {
    let mut seen = HashSet::with_capacity(sequences.len());
    let mut ids = (0..sequences.len()).map(|record| sequences.id(record));
    if let Some(id) = ids.find(|&id| !seen.insert(id)) {
        let id = quoted(id);
        warnings.warn(&format!("{name}: there are duplicate IDs, such as {id}; all are kept"));
    }
}

/// The refusal of an input, called `name`, that has no records.
pub fn no_sequences(name: impl fmt::Display) -> Error {
    Error::input("there are no sequences in it")
        .at(name)
        .with_hint("check that the file is not empty, and that the step that made it succeeded")
}

pub(super) fn header_too_long() -> Error {
    Error::input(format!("the header is longer than the limit of {} MiB", MAX_HEADER >> 20))
        .with_hint("shorten it, and check that the sequence starts on a line of its own")
}

/// The refusal of a record, or of a file that is read whole, for its size.
pub(super) fn too_long(is_file: bool) -> Error {
    let (what, hint) = match is_file {
        true => ("a table, list or alignment is read whole, and this one", "convert it to FASTA"),
        false => ("the record", "cut the sequence into pieces"),
    };
    Error::input(format!("{what} is longer than the limit of {} bytes", super::MAX_RECORD))
        .with_hint(hint)
}

pub(super) fn more_than_a_sequence() -> Error {
    Error::input("there is no header, and this line is more than a sequence").with_hint(
        "start each name's line with >; for a name and a sequence a row, use --input-format table; \
         to compare arbitrary characters, use --alphabet text",
    )
}

/// Something that a parser met and went past.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Oddity {
    Gaps,
    Dots,
    Masked,
    Unknown,
    OtherCodePage,
    NoSequence,
    Placeholder,
    Annotation,
    EmptyRow,
    CommentedRow,
    DnaAmongProteins,
    MaybeModified,
}

impl Oddity {
    const ALL: [Self; 12] = [
        Self::Gaps,
        Self::Dots,
        Self::Masked,
        Self::Unknown,
        Self::OtherCodePage,
        Self::NoSequence,
        Self::Placeholder,
        Self::Annotation,
        Self::EmptyRow,
        Self::CommentedRow,
        Self::DnaAmongProteins,
        Self::MaybeModified,
    ];

    pub fn warning(self) -> &'static str {
        match self {
            Self::Gaps => "the gap characters '-', '.' and '~' are dropped",
            Self::Dots => {
                "'.' is dropped like the gaps '-' and '~', which shifts positions; gffread writes \
                 stop codons so: to keep them, write them as '*' (gffread -S)"
            }
            Self::Masked => MASKED,
            Self::Unknown => "'?' is read as an unknown letter: N in DNA, X in protein",
            Self::OtherCodePage => "headers that are not UTF-8 are read as Latin-1",
            Self::NoSequence => "entries without a sequence are kept, empty",
            Self::Placeholder => {
                "a note such as \"Sequence unavailable\" is no sequence, so its record is kept empty"
            }
            Self::Annotation => "annotation rows of A3M, such as ss_pred, are skipped",
            Self::MaybeModified => super::vendor::DOUBT,
            Self::EmptyRow => "rows without a sequence are skipped",
            Self::CommentedRow => "rows that start with # are skipped, though some hold a sequence",
            Self::DnaAmongProteins => {
                "some records look like DNA, but are read as protein like the rest; keep DNA and \
                 protein in separate files"
            }
        }
    }
}

/// The warning for an X in DNA.
pub const MASKED: &str = "X in DNA is read as N";

/// A set of oddities.
#[derive(Clone, Copy, Default)]
pub(super) struct Oddities(u16);

impl Oddities {
    pub fn add(&mut self, oddity: Oddity) {
        self.0 |= 1 << oddity as u16;
    }

    pub fn has(self, oddity: Oddity) -> bool {
        self.0 >> oddity as u16 & 1 == 1
    }

    pub fn iter(self) -> impl Iterator<Item = Oddity> {
        Oddity::ALL.into_iter().filter(move |&oddity| self.has(oddity))
    }
}

/// The place of a fault: file, line and, once a header has been seen, record.
pub(super) fn place(name: &str, line: u64, header: Option<&str>) -> String {
    match header {
        Some(header) => format!("{name}, line {line}, record {}", quoted(id_of(header))),
        None => format!("{name}, line {line}"),
    }
}

/// The text with its control characters escaped.
pub(super) fn printable(text: &str) -> String {
    let show = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    text.chars().map(show).collect()
}

/// The start of some text from a file, in quotes and safe to print.
pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("\"{}...\"", printable(&text[..end])),
        None => format!("\"{}\"", printable(text)),
    }
}
