//! Reading an input: a run of records at a time, or all at once.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;

use swathe_core::{Alphabet, Encoding, Error, Result, Sequences, alphabet};
use swathe_io::read::vendor::{self, Reading};
use swathe_io::read::{Chunk, MASKED, Reader};
use swathe_io::write::Printable;

use crate::{Runtime, lock};

use super::{Content, Input};

impl Input {
    /// Reads a file of protein or DNA into memory, so that many jobs can share one reading.
    pub fn load(&self) -> Result<Self> {
        // Every DNA letter is a protein letter too, so this keeps what either would need.
        self.load_as(Alphabet::Protein)
    }

    /// It keeps the case of the letters, for masks.
    pub(super) fn load_as(&self, kind: Alphabet) -> Result<Self> {
        let Stream::File(mut reader) = self.stream()? else { return Ok(self.clone()) };
        let mut letters = reader.read_all(&Encoding::new(kind).masking_lower_case())?;
        let upper: &[u8] = if kind == Alphabet::Dna { alphabet::DNA } else { alphabet::PROTEIN };
        let spelled = [upper, &upper.to_ascii_lowercase()].concat();
        letters.codes_mut().iter_mut().for_each(|code| *code = spelled[usize::from(*code)]);
        Ok(self.with_letters(letters))
    }

    /// Starts a pass over the records.
    pub(crate) fn stream(&self) -> Result<Stream> {
        Ok(match &self.0.content {
            Content::Files(files) => Stream::File(Box::new(Reader::reopen(files)?)),
            Content::Pipe(reader, _) => Stream::File(lock(reader).take().ok_or_else(|| {
                Error::usage("a pipe can be read only once")
                    .at(self.name())
                    .with_hint("save it to a file")
            })?),
            Content::Memory { .. } => Stream::Memory(Some(self.clone())),
            Content::Models(_) => {
                let refusal = Error::usage("it holds models, and no sequences").at(self.name());
                return Err(refusal.with_hint("give it as the queries of a search"));
            }
        })
    }

    /// Every record. A file with none is refused.
    pub(crate) fn read_all(
        &self,
        encoding: &Encoding,
        runtime: &Runtime,
    ) -> Result<Arc<Sequences>> {
        let sequences = match self.stream()? {
            Stream::File(mut reader) => reader.read_all(encoding).map(Arc::new),
            Stream::Memory(_) => self.encoded(encoding),
        };
        self.report_warnings(runtime);
        sequences.and_then(|sequences| self.check_not_empty(sequences.len()).map(|()| sequences))
    }

    /// The letters with N for X, if they are DNA.
    fn unmasked<'a>(&self, letters: &'a [u8], alphabet: Alphabet) -> Cow<'a, [u8]> {
        if alphabet != Alphabet::Dna || !(letters.contains(&b'X') || letters.contains(&b'x')) {
            return letters.into();
        }
        self.0.inbox.warnings.warn(&format!("{}: {MASKED}", self.name()));
        let known = |&letter: &u8| if matches!(letter, b'X' | b'x') { b'N' } else { letter };
        letters.iter().map(known).collect()
    }

    fn encoded(&self, encoding: &Encoding) -> Result<Arc<Sequences>> {
        let Content::Memory { letters, encoded, .. } = &self.0.content else {
            return Ok(Arc::default());
        };
        if let Some((_, sequences)) =
            lock(encoded).as_ref().filter(|(known, _)| **known == *encoding)
        {
            return Ok(sequences.clone());
        }
        let (mut sequences, mut dropped) = (Sequences::default(), BTreeSet::new());
        let warn =
            |warning: &str| self.0.inbox.warnings.warn(&format!("{}: {warning}", self.name()));
        for record in 0..letters.len() {
            let mut spelled = self.unmasked(letters.codes(record), encoding.alphabet());
            match (encoding.alphabet() == Alphabet::Dna)
                .then(|| vendor::read(letters.codes(record), false))
            {
                Some(Reading::Oligo(bases, own)) => {
                    spelled = bases.into_bytes().into();
                    dropped.extend(own);
                }
                Some(Reading::Doubtful) => warn(vendor::DOUBT),
                _ => {}
            }
            let place = || format!("{}, record \"{}\"", self.name(), Printable(letters.id(record)));
            encoding.encode(&spelled, sequences.codes_mut()).map_err(|error| error.at(place()))?;
            sequences.finish_record(letters.header(record), letters.quality(record));
            sequences.set_seq_ids(letters.seq_ids(record));
        }
        (!dropped.is_empty()).then(|| warn(&vendor::dropped(&dropped)));
        Ok(lock(encoded).insert((encoding.clone().into(), Arc::new(sequences))).1.clone())
    }
}

/// One pass over an input.
pub(crate) enum Stream {
    File(Box<Reader>),
    /// Records in memory come as one run.
    Memory(Option<Input>),
}

impl Stream {
    /// The next run of records, of about so many bytes if they come from a file.
    pub fn next(&mut self, about_bytes: usize) -> Result<Option<Unparsed>> {
        Ok(match self {
            Self::File(reader) => reader.next_chunk(about_bytes)?.map(Unparsed::File),
            Self::Memory(input) => input.take().map(Unparsed::Memory),
        })
    }

    /// How much of the pass the runs so far make up, from 0 to 1; 0 if that is not known.
    pub fn fraction(&self) -> f64 {
        let Self::File(reader) = self else { return 1.0 };
        let (consumed, total) = reader.progress();
        total.map_or(0.0, |total| (consumed as f64 / total.max(1) as f64).min(1.0))
    }
}

/// A run of records that any thread can encode.
pub(crate) enum Unparsed {
    File(Chunk),
    Memory(Input),
}

impl Unparsed {
    /// Added to a record's index in the run, this rises strictly through the input.
    pub fn position(&self) -> u64 {
        match self {
            Self::File(chunk) => chunk.position(),
            Self::Memory(_) => 0,
        }
    }

    /// How much memory the run takes, about.
    pub fn bytes(&self) -> usize {
        match self {
            Self::File(chunk) => chunk.bytes(),
            Self::Memory(input) => input.size().unwrap_or(0) as usize,
        }
    }

    /// Parses into the memory of records that are no longer needed.
    pub fn parse(&self, encoding: &Encoding, mut spent: Sequences) -> Result<Arc<Sequences>> {
        spent.clear();
        match self {
            Self::File(chunk) => chunk.parse_into(encoding, &mut spent).map(|()| Arc::new(spent)),
            Self::Memory(input) => input.encoded(encoding),
        }
    }
}
