//! Whole records, cut from a file but not parsed yet.

use std::sync::Arc;

use swathe_core::{Encoding, Result, Sequences};

use super::Warnings;
use super::builder::{Builder, Oddities};
use super::format::Format;
use super::lines::Sink;
use super::messages::place;
use super::window::Text;

/// What the chunks of one file share.
#[derive(Clone)]
pub(super) struct Origin {
    pub name: String,
    pub format: Format,
    /// The position of the first record, and its header if the file gives none.
    pub start: u64,
    pub stem: String,
    pub warnings: Warnings,
}

/// A run of whole records that any thread can parse.
pub struct Chunk {
    pub(super) origin: Arc<Origin>,
    pub(super) text: Text,
    pub(super) position: u64,
}

impl Chunk {
    /// Added to a record's index in the chunk, this gives a number that rises strictly in file
    /// order, across all chunks and shares. It is the chunk's offset in the decompressed text.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// The size of its text, or more than any chunk is asked to have if it is one very long record.
    pub fn bytes(&self) -> usize {
        match &self.text {
            Text::Mapped(mapped) => mapped.bytes().len(),
            Text::Read { packed, rest, .. } if packed.is_empty() => rest.len(),
            Text::Read { .. } => super::MAX_RECORD,
        }
    }

    /// Parses and encodes the records. An error names the file, the line and the record.
    pub fn parse(&self, encoding: &Encoding) -> Result<Sequences> {
        let mut sequences = Sequences::default();
        self.parse_into(encoding, &mut sequences).map(|()| sequences)
    }

    /// Like [`parse`](Self::parse), but appends the records to `sequences`.
    pub fn parse_into(&self, encoding: &Encoding, sequences: &mut Sequences) -> Result<()> {
        let Origin { name, format, start, stem, .. } = &*self.origin;
        let text = self.text.bytes().map_err(|error| error.at(name))?;
        sequences.codes_mut().reserve(text.len());
        let mut builder = Builder::new(encoding, *format, self.text.mapped(), sequences);
        if *format == Format::Bare && self.position == *start {
            builder.header(stem.as_bytes())?;
        }
        if let Err(fault) = format.parse(&text, &mut builder) {
            let line = self.text.lines_before().after(&text[..fault.at]).line();
            return Err(fault.error.at(place(name, line, builder.current_header())));
        }
        self.warn(builder.finish());
        Ok(())
    }

    /// These name no record, so that they are the same whichever chunk is parsed first.
    fn warn(&self, oddities: Oddities) {
        let Origin { name, warnings, .. } = &*self.origin;
        for (is_due, warning) in [
            (oddities.gaps, "the gap characters '-' and '.' are dropped"),
            (oddities.other_code_page, "headers that are not UTF-8 are read as Latin-1"),
            (oddities.entries_without_sequence, "entries without a sequence are kept, empty"),
        ] {
            if is_due {
                warnings.warn(&format!("{name}: {warning}"));
            }
        }
    }
}

impl Drop for Chunk {
    fn drop(&mut self) {
        if let Some(mapped) = self.text.mapped() {
            mapped.release(0..mapped.bytes().len());
        }
    }
}
