//! Reading the values of a part's body. [`Encoder`](super::Encoder) says how each is stored.

use std::ops::Range;

use swathe_core::alignment::Parts;
use swathe_core::alphabet::MAX_LENGTH;
use swathe_core::{Alignment, Cigar, Error, Operation, Result, Score};

use super::{Head, OPERATIONS, Part, damaged};

const BUFFER_BYTES: u64 = 1 << 16;

/// A place in a part's body. It holds no file open, so there may be any number at once.
pub struct Decoder<'a> {
    part: &'a Part,
    /// The bytes of the body that are not in the buffer yet.
    ahead: Range<u64>,
    buffer: Vec<u8>,
    cursor: usize,
    checksum: crc32fast::Hasher,
    keeps_letters: bool,
}

impl<'a> Decoder<'a> {
    /// Starts at the top of the body.
    pub fn new(part: &'a Part) -> Result<Self> {
        let keeps_letters =
            part.head.settings.keeps_letters().map_err(|error| error.at(&part.name))?;
        let (ahead, buffer, checksum) = (part.body.clone(), Vec::new(), Default::default());
        Ok(Self { part, ahead, buffer, cursor: 0, checksum, keeps_letters })
    }

    /// The head of its part.
    pub fn head(&self) -> &'a Head {
        &self.part.head
    }

    /// Whether the whole body has been read.
    pub fn is_at_end(&self) -> bool {
        self.cursor == self.buffer.len() && self.ahead.is_empty()
    }

    /// The error for a value that no shard would have written.
    pub fn malformed(&self) -> Error {
        damaged("its body is malformed, or changed during the merge").at(&self.part.name)
    }

    /// Checks that nothing is left, and that the body was still the one that had been verified.
    pub fn finish(self) -> Result<()> {
        let is_same = self.checksum.clone().finalize() == self.part.body_checksum;
        if self.is_at_end() && is_same { Ok(()) } else { Err(self.malformed()) }
    }

    /// An unsigned number.
    pub fn number(&mut self) -> Result<u64> {
        let mut number = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let byte = self.take(1)?[0];
            number |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err(self.malformed())
    }

    /// A number up to `most`.
    pub fn size(&mut self, most: usize) -> Result<usize> {
        let size = usize::try_from(self.number()?).ok();
        size.filter(|&size| size <= most).ok_or_else(|| self.malformed())
    }

    /// The length of a sequence.
    pub fn length(&mut self) -> Result<usize> {
        self.size(MAX_LENGTH)
    }

    /// A signed number.
    pub fn signed(&mut self) -> Result<i64> {
        self.number().map(|number| (number >> 1) as i64 ^ -((number & 1) as i64))
    }

    /// A yes or no.
    pub fn flag(&mut self) -> Result<bool> {
        Ok(self.size(1)? == 1)
    }

    /// A score.
    pub fn score(&mut self) -> Result<Score> {
        self.signed().map(Score::from_thousandths)
    }

    /// A floating-point number, or none.
    pub fn float(&mut self) -> Result<Option<f64>> {
        if !self.flag()? {
            return Ok(None);
        }
        Ok(self.exactly(8)?.try_into().ok().map(f64::from_le_bytes))
    }

    /// A string of bytes.
    pub fn bytes(&mut self) -> Result<Vec<u8>> {
        let length = self.size(usize::MAX)?;
        self.exactly(length)
    }

    /// A string of UTF-8.
    pub fn text(&mut self) -> Result<String> {
        String::from_utf8(self.bytes()?).map_err(|_| self.malformed())
    }

    /// A header, and the Seq-ids of its record.
    pub fn header(&mut self) -> Result<[String; 2]> {
        let text = self.text()?;
        Ok(match text.split_once('\0') {
            Some((header, seq_ids)) => [header.into(), seq_ids.into()],
            None => [text, String::new()],
        })
    }

    /// An alignment with this score, between sequences of these lengths, or none.
    pub fn alignment(&mut self, score: Score, lengths: [usize; 2]) -> Result<Option<Alignment>> {
        if !self.flag()? {
            return Ok(None);
        }
        let (query, target) = (self.range(lengths[0])?, self.range(lengths[1])?);
        let (distance, positives) = (self.score()?, self.size(query.len())?);
        let cigar = self.cigar([query.len(), target.len()])?;
        let mut parts =
            Parts { score, distance, query, target, cigar, positives, ..Parts::default() };
        if self.keeps_letters {
            parts.query_letters = self.letters(&parts.cigar, Operation::consumes_query)?;
            parts.target_letters = self.letters(&parts.cigar, Operation::consumes_target)?;
        }
        Ok(Some(Alignment::from_parts(parts)))
    }

    fn range(&mut self, length: usize) -> Result<Range<usize>> {
        let start = self.size(length)?;
        Ok(start..start + self.size(length - start)?)
    }

    /// A CIGAR that consumes at most so many letters of the query and of the target.
    fn cigar(&mut self, mut room: [usize; 2]) -> Result<Cigar> {
        let mut cigar = Cigar::default();
        for _ in 0..self.number()? {
            let run = self.size(usize::MAX)?;
            let (operation, length) = (OPERATIONS[run % 4], run / 4);
            let consumes = [operation.consumes_query(), operation.consumes_target()];
            for (room, _) in room.iter_mut().zip(consumes).filter(|&(_, consumes)| consumes) {
                *room = room.checked_sub(length).ok_or_else(|| self.malformed())?;
            }
            cigar.push(operation, length);
        }
        Ok(cigar)
    }

    fn letters(&mut self, cigar: &Cigar, consumes: fn(Operation) -> bool) -> Result<String> {
        let letters = self.text()?;
        let due: usize = cigar.runs().filter(|run| consumes(run.0)).map(|run| run.1).sum();
        if letters.chars().count() == due { Ok(letters) } else { Err(self.malformed()) }
    }

    /// Memory grows only as the bytes arrive, whatever length is claimed.
    fn exactly(&mut self, length: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        while bytes.len() < length {
            bytes.extend_from_slice(self.take(length - bytes.len())?);
        }
        Ok(bytes)
    }

    /// At least one byte, and at most `most`.
    #[inline]
    fn take(&mut self, most: usize) -> Result<&[u8]> {
        if self.cursor == self.buffer.len() {
            self.refill()?;
        }
        let bytes = &self.buffer[self.cursor..];
        let bytes = &bytes[..most.min(bytes.len())];
        self.cursor += bytes.len();
        Ok(bytes)
    }

    #[cold]
    fn refill(&mut self) -> Result<()> {
        if self.ahead.is_empty() {
            return Err(self.malformed());
        }
        let end = self.ahead.end.min(self.ahead.start + BUFFER_BYTES);
        self.buffer = self.part.read(self.ahead.start..end)?;
        self.checksum.update(&self.buffer);
        (self.ahead.start, self.cursor) = (end, 0);
        Ok(())
    }
}
