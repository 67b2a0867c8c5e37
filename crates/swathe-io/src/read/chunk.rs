//! Whole records, cut from a file but not parsed yet.

use std::sync::Arc;

use swathe_core::{Alphabet, Encoding, Result, Sequences};

use super::Guess;
use super::blastdb::Slice;
use super::builder::Builder;
use super::format::Format;
use super::lines::Sink;
use super::messages::{Oddities, Oddity, place};
use super::origin::Origin;
use super::text::Text;

/// A run of whole records that any thread can parse. It may turn out to hold none.
pub struct Chunk {
    origin: Arc<Origin>,
    body: Body,
    offset: u64,
}

enum Body {
    Text(Text),
    Slice(Slice),
}

impl Chunk {
    pub(super) fn new(origin: Arc<Origin>, text: Text, offset: u64) -> Self {
        Self { origin, body: Body::Text(text), offset }
    }

    pub(super) fn of_slice(origin: Arc<Origin>, slice: Slice, first_record: u64) -> Self {
        Self { origin, body: Body::Slice(slice), offset: first_record }
    }

    /// Added to a record's index in the chunk, this gives a number that rises strictly in input
    /// order, across all chunks and shares. In a file, it is the offset in the decompressed text.
    /// In a BLAST database, it is the record's ordinal, unless records are hidden.
    pub fn position(&self) -> u64 {
        self.origin.base + self.offset
    }

    /// The size of its text, or more than any chunk is asked to have if it is one very long record.
    pub fn bytes(&self) -> usize {
        match &self.body {
            Body::Text(text) => text.len().unwrap_or(super::MAX_RECORD),
            Body::Slice(slice) => slice.bytes,
        }
    }

    /// Parses and encodes the records. An error names the file, the line and the record.
    pub fn parse(&self, encoding: &Encoding) -> Result<Sequences> {
        let mut sequences = Sequences::default();
        self.parse_into(encoding, &mut sequences).map(|()| sequences)
    }

    /// Like [`parse`](Self::parse), but appends the records to `sequences`.
    pub fn parse_into(&self, encoding: &Encoding, sequences: &mut Sequences) -> Result<()> {
        let text = match &self.body {
            Body::Text(text) => text,
            Body::Slice(slice) => return slice.parse_into(&self.origin, encoding, sequences),
        };
        let Origin { name, format, start, stem, refusal, doubt, .. } = &*self.origin;
        if encoding.alphabet() != Alphabet::Text {
            refusal.clone().map_or(Ok(()), Err)?;
            doubt.iter().for_each(|warning| self.origin.warn(warning));
        }
        sequences.make_room(text.len().unwrap_or(0));
        let mut builder = Builder::new(encoding, *format, sequences);
        if *format == Format::Bare && self.offset == *start {
            builder.header(stem.as_bytes())?;
        }
        let parsed = text.parse(format.divider(), |text| {
            builder.reserve(text.len());
            format.parse(text, &mut builder)
        });
        if let Err((line, error)) = parsed.map_err(|error| error.at(name))? {
            return Err(error.at(place(name, line, builder.current_header())));
        }
        let (oddities, remarks) = builder.finish();
        remarks.iter().for_each(|warning| self.origin.warn(warning));
        self.warn(oddities, encoding.alphabet());
        Ok(())
    }

    /// These name no record, so that they are the same whichever chunk is parsed first.
    fn warn(&self, oddities: Oddities, alphabet: Alphabet) {
        let Origin { guess, is_mixed, has_dots, .. } = *self.origin;
        let is_protein = alphabet == Alphabet::Protein && guess != Guess::Dna;
        let may_be_stops = is_protein && (has_dots || oddities.has(Oddity::Dots));
        for oddity in oddities.iter() {
            self.origin.warn(match oddity {
                Oddity::DnaAmongProteins if is_mixed || guess != Guess::Protein => continue,
                Oddity::Gaps | Oddity::Dots if may_be_stops => Oddity::Dots.warning(),
                Oddity::Dots => Oddity::Gaps.warning(),
                _ => oddity.warning(),
            });
        }
    }
}
