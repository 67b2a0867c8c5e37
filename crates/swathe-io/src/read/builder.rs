//! Turning the parts of records into encoded [`Sequences`].

use swathe_core::alphabet::NO_LETTER;
use swathe_core::{Alphabet, Encoding, Error, Result, Sequences};

use super::MAX_HEADER;
use super::format::Format;
use super::lines::{Line, Sink, to_text};
use super::messages::header_too_long;
use super::plain::PlainLines;
use super::window::{BLOCK, Mapped};

/// What the builder met that deserves a warning.
#[derive(Clone, Copy, Default)]
pub struct Oddities {
    pub gaps: bool,
    pub other_code_page: bool,
    pub entries_without_sequence: bool,
}

/// Gives back mapped pages a block at a time, so that a chromosome is never resident twice.
struct Pages<'a> {
    mapped: Option<&'a Mapped>,
    released: usize,
}

impl Pages<'_> {
    #[inline]
    fn release_up_to(&mut self, offset: usize) {
        if let Some(mapped) = self.mapped.filter(|_| offset >= self.released + BLOCK) {
            mapped.release(self.released..offset);
            self.released = offset;
        }
    }
}

pub struct Builder<'a> {
    encoding: &'a Encoding,
    format: Format,
    sequences: &'a mut Sequences,
    /// The header and qualities of the open record, if one is open.
    header: String,
    qualities: Vec<u8>,
    is_open: bool,
    oddities: Oddities,
    pages: Pages<'a>,
    plain: Option<PlainLines>,
}

impl<'a> Builder<'a> {
    pub fn new(
        encoding: &'a Encoding,
        format: Format,
        mapped: Option<&'a Mapped>,
        sequences: &'a mut Sequences,
    ) -> Self {
        Self {
            encoding,
            format,
            sequences,
            header: String::new(),
            qualities: Vec::new(),
            is_open: false,
            oddities: Oddities::default(),
            pages: Pages { mapped, released: 0 },
            // Without a header each line is looked at whole, in case it is a row of a table.
            plain: (format == Format::Fasta).then(|| PlainLines::new(encoding)).flatten(),
        }
    }

    /// The header of the open record.
    pub fn current_header(&self) -> Option<&str> {
        self.is_open.then_some(&self.header)
    }

    /// Ends the last record.
    pub fn finish(mut self) -> Oddities {
        self.close_record();
        self.oddities
    }

    fn close_record(&mut self) {
        if std::mem::take(&mut self.is_open) {
            self.sequences.finish_record(&self.header, &self.qualities);
            self.qualities.clear();
        }
    }

    /// Appends the code of every byte, and says whether all were letters.
    #[inline]
    fn translate(&mut self, bytes: &[u8]) -> bool {
        let table = self.encoding.table();
        let codes = self.sequences.codes_mut();
        let start = codes.len();
        codes.extend(bytes.iter().map(|&byte| table[usize::from(byte)]));
        memchr::memchr(NO_LETTER, &codes[start..]).is_none()
    }

    /// Encodes a line of letters with other things among them.
    #[cold]
    fn sift(&mut self, line: Line<'_>) -> Result<()> {
        let mut follows_letter = false;
        for (at, letter) in to_text(line.bytes).char_indices() {
            let code = self.encoding.table()[(letter as usize).min(0xFF)];
            // Each letter of FASTQ has its quality, so none can be dropped.
            let may_drop = self.format != Format::Fastq;
            match letter {
                _ if code != NO_LETTER => self.sequences.codes_mut().push(code),
                ' ' | '\t' => {}
                '0'..='9' if follows_letter && self.format == Format::Bare => return Err(table()),
                '0'..='9' | '\u{1A}' | '\u{200B}' | '\u{FEFF}' if may_drop => {}
                '-' | '.' if may_drop => self.oddities.gaps = true,
                _ if may_drop && letter.is_whitespace() => {}
                _ => return Err(self.refusal(letter)),
            }
            follows_letter = code != NO_LETTER;
            self.pages.release_up_to(line.at + at.min(line.bytes.len()));
        }
        Ok(())
    }

    fn refusal(&self, letter: char) -> Error {
        let error = self.encoding.refusal(letter);
        match letter {
            '>' => error.with_hint("start each header on a new line; joined files may lack one"),
            '\0' => error.with_hint("the file is damaged: copy it again"),
            ',' | ';' | '"' | '_' | '|' if self.format == Format::Bare => table(),
            _ => error,
        }
    }
}

fn table() -> Error {
    Error::input("there is no header, and this line is more than a sequence")
        .with_hint("put each name on a line of its own that starts with >, above its sequence")
}

impl Sink for Builder<'_> {
    #[inline]
    fn header(&mut self, header: &[u8]) -> Result<()> {
        self.close_record();
        self.is_open = true;
        let header = header.trim_ascii();
        self.header.clear();
        let text = to_text(&header[..header.len().min(MAX_HEADER)]);
        self.header.push_str(&text);
        // Western languages seldom have three accents in a row.
        let is_wide = |run: &[u8]| run.iter().all(|byte| !byte.is_ascii());
        self.oddities.other_code_page |=
            text.len() > header.len() && header.windows(3).any(is_wide);
        if header.len() > MAX_HEADER {
            return Err(header_too_long());
        }
        if memchr::memchr(0, header).is_some() {
            let error = Error::input("the header has a NUL byte in it");
            return Err(error.with_hint("the file is damaged or binary: copy it again"));
        }
        Ok(())
    }

    #[inline]
    fn letters(&mut self, line: Line<'_>) -> Result<()> {
        let start = self.sequences.all_codes().len();
        let are_all_letters = line.bytes.chunks(BLOCK).zip(0..).all(|(block, number)| {
            self.pages.release_up_to(line.at + number * BLOCK);
            self.translate(block)
        });
        if self.encoding.alphabet() == Alphabet::Text {
            if !are_all_letters || std::str::from_utf8(line.bytes).is_err() {
                return self.encoding.encode(line.bytes, &mut Vec::new());
            }
        } else if !are_all_letters {
            self.sequences.codes_mut().truncate(start);
            self.sift(line)?;
        }
        Ok(())
    }

    #[inline]
    fn plain_lines(&mut self, text: &[u8], at: usize) -> usize {
        let Some(plain) = &mut self.plain else { return at };
        let passed = |bytes| self.pages.release_up_to(at + bytes);
        at + plain.encode(&text[at..], self.sequences.codes_mut(), passed)
    }

    fn qualities(&mut self, line: &[u8]) -> Result<()> {
        if line.iter().fold(true, |all, byte| all & byte.is_ascii_graphic()) {
            self.qualities.extend_from_slice(line);
            return Ok(());
        }
        if let Some(byte) = line.iter().find(|byte| !matches!(byte, b'\t' | b' '..=b'~')) {
            let error = Error::input(format!("'{}' is not a FASTQ quality", byte.escape_ascii()));
            return Err(error.with_hint("the file is damaged: copy it again"));
        }
        self.qualities.extend(line.iter().filter(|byte| byte.is_ascii_graphic()));
        Ok(())
    }

    fn no_sequence(&mut self) {
        self.oddities.entries_without_sequence = true;
    }
}
