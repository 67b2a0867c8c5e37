//! Lines that end in LF, CRLF or CR, and what the parsers of lines have in common.

use std::borrow::Cow;

use memchr::{memchr_iter, memchr2};
use swathe_core::{Error, Result};

use super::messages::Oddity;

/// The byte-order mark of UTF-8. Joining files with `cat` leaves it at the start of any line.
pub const BOM: &[u8] = b"\xEF\xBB\xBF";

/// What alignments have for a gap.
pub const GAPS: &[u8] = b"-.~_";

/// A line without its end, and the offset at which it starts.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub at: usize,
    pub bytes: &'a [u8],
}

impl<'a> Line<'a> {
    /// The line without the blanks around it, or a byte-order mark before it.
    #[inline]
    pub fn trimmed(self) -> &'a [u8] {
        self.bytes.strip_prefix(BOM).unwrap_or(self.bytes).trim_ascii()
    }

    /// The offset of its end.
    pub fn end(self) -> usize {
        self.at + self.bytes.len()
    }

    /// Whether it is blank or a comment.
    pub fn says_nothing(self) -> bool {
        matches!(self.trimmed(), [] | [b';' | b'#', ..])
    }

    /// Places an error on this line.
    pub fn blame(self, error: Error) -> Fault {
        Fault { at: self.at, error }
    }
}

/// An error and the offset of its line. The line's number is worked out only if it is needed.
pub struct Fault {
    pub at: usize,
    pub error: Error,
}

/// The outcome of a parser.
pub type Parsed = std::result::Result<(), Fault>;

/// What a parser hands the parts of each record to, in order.
pub trait Sink {
    /// Ends the record before, if any, and starts the next.
    fn header(&mut self, header: &[u8]) -> Result<()>;

    /// Ends the record, so that a fault further on is not placed in it.
    fn end_record(&mut self) {}

    /// Takes a line of the sequence.
    fn letters(&mut self, line: Line<'_>) -> Result<()>;

    /// Takes a stretch of a row of an alignment. By default its gaps are dropped.
    fn aligned(&mut self, line: Line<'_>) -> Result<()> {
        let runs = line.bytes.split(|byte| GAPS.contains(byte));
        runs.filter(|run| !run.is_empty())
            .try_for_each(|bytes| self.letters(Line { bytes, ..line }))
    }

    /// May take letters and line ends in bulk from offset `at` on. Returns where it stopped.
    fn plain_lines(&mut self, _text: &[u8], at: usize) -> usize {
        at
    }

    /// Takes a line of the sequence whose first `taken` bytes went in bulk.
    fn rest_of_line(&mut self, line: Line<'_>, taken: usize) -> Result<()> {
        self.letters(Line { at: line.at + taken, bytes: &line.bytes[taken..] })
    }

    /// Takes a line of FASTQ qualities.
    fn qualities(&mut self, _line: &[u8]) -> Result<()> {
        Ok(())
    }

    /// Hears of something that deserves a warning.
    fn note(&mut self, _oddity: Oddity) {}

    /// The same for a warning that names its place.
    fn remark(&mut self, _warning: String) {}
}

/// The lines of `text` that are not empty.
pub fn lines(text: &[u8]) -> impl Iterator<Item = Line<'_>> {
    std::iter::successors(line_from(text, 0), |line| line_from(text, line.end()))
}

/// The first line at or after offset `from` that is not empty.
#[inline]
pub fn line_from(text: &[u8], from: usize) -> Option<Line<'_>> {
    let at = from + text[from..].iter().position(|&byte| !is_line_end(byte))?;
    Some(Line { at, bytes: &text[at..line_end(text, at)] })
}

#[inline]
pub fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// Where the line that holds offset `at` ends.
#[inline]
pub fn line_end(text: &[u8], at: usize) -> usize {
    memchr2(b'\n', b'\r', &text[at..]).map_or(text.len(), |length| at + length)
}

/// The number of the line that follows the text passed so far.
#[derive(Clone, Copy, Default)]
pub struct LineCount {
    ends: u64,
    after_return: bool,
}

impl LineCount {
    /// The count once `text` has gone by too.
    #[must_use]
    pub fn after(self, text: &[u8]) -> Self {
        let Some(&last) = text.last() else { return self };
        let feeds = memchr_iter(b'\n', text).count();
        let returns = memchr_iter(b'\r', text).filter(|at| text.get(at + 1) != Some(&b'\n'));
        let counted_already = usize::from(self.after_return && text[0] == b'\n');
        let ends = feeds + returns.count() - counted_already;
        Self { ends: self.ends + ends as u64, after_return: last == b'\r' }
    }

    pub fn line(self) -> u64 {
        self.ends + 1
    }
}

/// The bytes as UTF-8 and, where they are not that, as Latin-1 with the additions of Windows.
pub fn to_text(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = simdutf8::basic::from_utf8(bytes) {
        return text.into();
    }
    let latin1 = |bytes| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let runs = bytes.utf8_chunks().flat_map(|run| [run.valid().into(), latin1(run.invalid())]);
    String::from_iter(runs).into()
}

/// Whether bytes that are not UTF-8 are not Latin-1 either. Western languages seldom have three
/// accents in a row.
pub fn is_in_other_code_page(bytes: &[u8]) -> bool {
    bytes.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii()))
        && str::from_utf8(bytes).is_err()
}
