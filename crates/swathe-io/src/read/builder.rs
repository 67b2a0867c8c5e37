//! Turning the parts of records into encoded [`Sequences`].

use std::collections::BTreeSet;

use swathe_core::alphabet::{NO_LETTER, mask_offset, unmasked};
use swathe_core::sequences::id_of;
use swathe_core::{Alphabet, Encoding, Error, Result, Sequences};

use super::MAX_HEADER;
use super::format::Format;
use super::guess::Tally;
use super::likeness::{is_name, is_placeholder};
use super::lines::{Line, Sink, is_in_other_code_page, to_text};
use super::marks::{self, is_blank};
use super::messages::{Oddities, Oddity, header_too_long, more_than_a_sequence};
use super::plain::PlainLines;
use super::vendor::{self, Reading};

/// The records in which HH-suite keeps structure and confidence, among the sequences of A3M.
const ANNOTATIONS: [&str; 6] = ["ss_pred", "ss_conf", "ss_dssp", "sa_dssp", "aa_pred", "aa_dssp"];
/// A protein that starts with so many bases is worth a closer look.
const SUSPECT_BASES: usize = 50;

pub struct Builder<'a> {
    encoding: &'a Encoding,
    /// The code of every byte. In DNA it comes to include X, once one has been met.
    table: [u8; 256],
    format: Format,
    sequences: &'a mut Sequences,
    /// The header, qualities and first code of the open record, if one is open.
    header: String,
    qualities: Vec<u8>,
    start: Option<usize>,
    oddities: Oddities,
    remarks: Vec<String>,
    plain: Option<PlainLines>,
    /// Whether the open record is an oligo in a vendor's notation, and all of that which was dropped.
    is_oligo: bool,
    dropped: BTreeSet<String>,
}

impl<'a> Builder<'a> {
    pub fn new(encoding: &'a Encoding, format: Format, sequences: &'a mut Sequences) -> Self {
        // Without a header each line is looked at whole, in case it is more than a sequence.
        let is_plain = format == Format::Fasta && encoding.ignores_case();
        Self {
            encoding,
            table: *encoding.table(),
            format,
            sequences,
            header: String::new(),
            qualities: Vec::new(),
            start: None,
            oddities: Oddities::default(),
            remarks: Vec::new(),
            is_oligo: false,
            dropped: BTreeSet::new(),
            plain: is_plain.then(|| PlainLines::new(encoding.table())),
        }
    }

    /// Makes room for so many more letters.
    pub fn reserve(&mut self, letters: usize) {
        self.sequences.codes_mut().reserve(letters);
    }

    /// The header of the open record.
    pub fn current_header(&self) -> Option<&str> {
        self.start.map(|_| self.header.as_str())
    }

    /// Ends the last record, and gives what is to be warned of.
    pub fn finish(mut self) -> (Oddities, Vec<String>) {
        self.close_record();
        self.remarks.extend((!self.dropped.is_empty()).then(|| vendor::dropped(&self.dropped)));
        (self.oddities, self.remarks)
    }

    fn close_record(&mut self) {
        let Some(start) = self.start.take() else { return };
        if self.encoding.alphabet() == Alphabet::Protein {
            if self.header.as_bytes().get(2) == Some(&b'_')
                && ANNOTATIONS.contains(&id_of(&self.header))
            {
                self.sequences.codes_mut().truncate(start);
                self.qualities.clear();
                return self.oddities.add(Oddity::Annotation);
            }
            if !self.oddities.has(Oddity::DnaAmongProteins) && self.is_dna(start) {
                self.oddities.add(Oddity::DnaAmongProteins);
            }
        }
        self.sequences.finish_record(&self.header, &self.qualities);
        self.qualities.clear();
    }

    /// Whether the protein whose codes run from `start` to the end is plainly DNA.
    #[inline]
    fn is_dna(&self, start: usize) -> bool {
        let codes = &self.sequences.all_codes()[start..];
        let bases = b"ACGTUN".map(|base| self.table[usize::from(base)]);
        let is_base = |&code: &u8| bases.contains(&unmasked(code, mask_offset(Alphabet::Protein)));
        codes.get(..SUSPECT_BASES).is_some_and(|head| head.iter().all(is_base)) && {
            let mut tally = Tally::default();
            let sample = &codes[..codes.len().min(1000)];
            tally.add(swathe_core::alphabet::decode(Alphabet::Protein, sample).as_bytes());
            tally.is_plainly_dna()
        }
    }

    /// Appends the code of every byte, and says whether all were letters.
    #[inline]
    fn translate(&mut self, bytes: &[u8]) -> bool {
        let (table, codes) = (&self.table, self.sequences.codes_mut());
        let start = codes.len();
        codes.extend(bytes.iter().map(|&byte| table[usize::from(byte)]));
        memchr::memchr(NO_LETTER, &codes[start..]).is_none()
    }

    /// Whether a line that starts at this code could be an oligo's. Its first line must show that.
    #[inline]
    fn may_be_oligo(&self, start: usize) -> bool {
        (self.start == Some(start) || self.is_oligo)
            && self.encoding.alphabet() == Alphabet::Dna
            && self.format.is_typed()
    }

    /// Encodes a line of letters with other things among them.
    #[cold]
    fn sift(&mut self, line: &[u8]) -> Result<()> {
        let whole = to_text(line);
        let text = if self.format.is_typed() { self.without_marks(&whole)? } else { &whole };
        // Each letter of FASTQ has its quality, so none can be dropped.
        let may_drop = self.format != Format::Fastq;
        let has_positions = may_drop && !matches!(self.format, Format::Table(_));
        let is_bare = matches!(self.format, Format::Bare | Format::Lines);
        let mut follows_letter = false;
        for letter in text.chars() {
            let code = self.table[(letter as usize).min(0xFF)];
            match letter {
                _ if code != NO_LETTER => self.sequences.codes_mut().push(code),
                ' ' | '\t' => {}
                '0'..='9' if follows_letter && is_bare => return Err(more_than_a_sequence()),
                '0'..='9' if has_positions => {}
                '-' | '~' if may_drop => self.oddities.add(Oddity::Gaps),
                '.' if may_drop => self.oddities.add(Oddity::Dots),
                _ if may_drop && is_blank(letter) => {}
                _ => self.take_unknown(letter).ok_or_else(|| self.refusal(letter, line))?,
            }
            follows_letter = code != NO_LETTER;
        }
        Ok(())
    }

    fn without_marks<'t>(&mut self, line: &'t str) -> Result<&'t str> {
        // A spreadsheet that gave this line empty cells gave the header some too.
        if line.trim_end().ends_with([',', ';']) {
            self.header.truncate(marks::without_empty_cells(&self.header).len());
        }
        let text = marks::strip(line)?;
        if is_placeholder(text.as_bytes()) {
            self.oddities.add(Oddity::Placeholder);
            return Ok("");
        }
        Ok(text)
    }

    /// Takes a `?`, or an X in DNA, as the alphabet's unknown letter.
    fn take_unknown(&mut self, letter: char) -> Option<()> {
        let is_dna = self.encoding.alphabet() == Alphabet::Dna;
        let code = self.table[usize::from(if is_dna { b'N' } else { b'X' })];
        match letter {
            _ if code == NO_LETTER => return None,
            '?' => self.oddities.add(Oddity::Unknown),
            'X' | 'x' => {
                self.oddities.add(Oddity::Masked);
                b"Xx".iter().for_each(|&mask| self.table[usize::from(mask)] = code);
                self.plain = self.plain.take().map(|_| PlainLines::new(&self.table));
            }
            _ => return None,
        }
        self.sequences.codes_mut().push(code);
        Some(())
    }

    fn refusal(&self, letter: char, line: &[u8]) -> Error {
        let error = self.encoding.refusal(letter);
        match (letter, self.format) {
            ('>', _) => {
                error.with_hint("start each header on a new line; joined files may lack one")
            }
            ('\0', _) => error.with_hint("the file is damaged: copy it again"),
            (',' | ';' | '"' | '_' | '|', Format::Bare | Format::Lines) => more_than_a_sequence(),
            (_, Format::Table(_)) if !letter.is_ascii_uppercase() => error
                .with_hint("keep only the letters in this cell, without modifications or notes"),
            (_, Format::Lines) if is_name(line) => {
                error.with_hint("if this line is a title or a name, start it with #")
            }
            (_, Format::Fasta | Format::Bare) if is_name(line) => {
                error.with_hint("if this line is a name, start it with >")
            }
            _ => error,
        }
    }
}

impl Sink for Builder<'_> {
    #[inline]
    fn header(&mut self, header: &[u8]) -> Result<()> {
        self.close_record();
        (self.start, self.is_oligo) = (Some(self.sequences.all_codes().len()), false);
        let header = header.trim_ascii();
        self.header.clear();
        let text = to_text(&header[..header.len().min(MAX_HEADER)]);
        self.header.push_str(&text);
        if text.len() > header.len() && is_in_other_code_page(header) {
            self.oddities.add(Oddity::OtherCodePage);
        }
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
        self.rest_of_line(line, 0)
    }

    #[inline]
    fn rest_of_line(&mut self, line: Line<'_>, taken: usize) -> Result<()> {
        let start = self.sequences.all_codes().len() - taken;
        match self.may_be_oligo(start).then(|| vendor::read(line.bytes, self.is_oligo)) {
            Some(Reading::Oligo(bases, dropped)) => {
                self.is_oligo = true;
                self.dropped.extend(dropped);
                self.sequences.codes_mut().truncate(start);
                return self.sift(bases.as_bytes());
            }
            Some(Reading::Doubtful) => self.oddities.add(Oddity::MaybeModified),
            _ => {}
        }
        let are_all_letters = self.translate(&line.bytes[taken..]);
        if self.encoding.alphabet() == Alphabet::Text {
            if !are_all_letters || std::str::from_utf8(line.bytes).is_err() {
                return self.encoding.encode(line.bytes, &mut Vec::new());
            }
        } else if !are_all_letters {
            self.sequences.codes_mut().truncate(start);
            self.sift(line.bytes)?;
        }
        Ok(())
    }

    #[inline]
    fn plain_lines(&mut self, text: &[u8], at: usize) -> usize {
        let has_marks = self.may_be_oligo(self.sequences.all_codes().len())
            && (self.is_oligo || vendor::has_sugars(&text[at..]));
        let Some(plain) = self.plain.as_mut().filter(|_| !has_marks) else { return at };
        at + plain.encode(&text[at..], self.sequences.codes_mut())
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

    fn end_record(&mut self) {
        self.close_record();
    }

    fn note(&mut self, oddity: Oddity) {
        self.oddities.add(oddity);
    }

    fn remark(&mut self, warning: String) {
        self.remarks.push(warning);
    }
}
