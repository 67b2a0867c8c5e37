//! Warnings, and the wording that several refusals share.

use std::collections::HashSet;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use swathe_core::sequences::id_of;
use swathe_core::{Error, Sequences};

use super::MAX_HEADER;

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
        let is_new =
            self.given.lock().unwrap_or_else(PoisonError::into_inner).insert(message.into());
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

pub(super) fn record_too_long() -> Error {
    Error::input(format!("the record is longer than the limit of {} bytes", super::MAX_RECORD))
        .with_hint("cut the sequence into pieces")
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
