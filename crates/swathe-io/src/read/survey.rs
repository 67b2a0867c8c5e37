//! What the records at the start of a file are like, before any alphabet is chosen.

use swathe_core::sequences::id_of;
use swathe_core::{Error, Result};

use super::bare::is_only_sequence;
use super::format::Format;
use super::guess::Tally;
use super::likeness::{Likeness, is_name, is_placeholder, is_three_letter, is_words, likeness};
use super::lines::{Fault, Line, Sink, to_text};
use super::messages::{more_than_a_sequence, quoted};
use super::vendor::{self, Reading};

/// The cause of refusing a file of headers alone.
pub const NO_LETTERS: &str = "none of its records has any letters";

pub struct Survey {
    format: Format,
    /// Where the prefix cuts a line short, if it does.
    cut: Option<usize>,
    /// Whether it has seen every record of the file.
    is_complete: bool,
    /// The letters of the records that have ended.
    pub tally: Tally,
    /// Why the file is neither DNA nor protein, and what to say if it is read as one.
    pub fault: Option<Fault>,
    pub doubt: Option<String>,
    /// The IDs of the first records that are plainly DNA and plainly protein.
    dna: Option<String>,
    protein: Option<String>,
    /// The open record.
    header: Vec<u8>,
    record: Tally,
    has_lines: bool,
    /// Its last line, if that is a name should a sequence follow.
    name: Vec<u8>,
}

impl Survey {
    pub fn of(format: Format, prefix: &[u8], is_all: bool) -> Self {
        let mut survey = Self {
            format,
            cut: (!is_all).then_some(prefix.len()),
            is_complete: false,
            tally: Tally::default(),
            fault: None,
            doubt: None,
            dna: None,
            protein: None,
            header: Vec::new(),
            record: Tally::default(),
            has_lines: false,
            name: Vec::new(),
        };
        // The prefix may end within a record, and a real fault is reported when it is parsed.
        survey.is_complete = format.parse(prefix, &mut survey).is_ok() && is_all;
        survey.has_lines |= !is_all;
        survey.close_record();
        survey
    }

    /// The refusal of a file whose records have no letters.
    pub fn lack_of_letters(&self) -> Option<Error> {
        (self.is_complete && self.tally.lacks_letters()).then(|| {
            Error::input(NO_LETTERS).with_hint(match self.format {
                Format::Flat(_) => "download it with its sequence: at NCBI, as GenBank (full)",
                Format::Fasta => "put each sequence on a line of its own, below its header",
                _ => "check that this is the right file, and that the step that made it succeeded",
            })
        })
    }

    /// Whether there is nothing even to read as text.
    pub fn is_blank(&self) -> bool {
        self.is_complete && self.fault.is_none() && self.tally.is_blank()
    }

    /// The warning for a file that has both DNA and protein.
    pub fn mixture(&self) -> Option<String> {
        let (dna, protein) = self.dna.as_ref().zip(self.protein.as_ref())?;
        Some(format!(
            "record {dna} looks like DNA, but record {protein} like protein, and both are read in \
             one alphabet; keep them in separate files"
        ))
    }

    fn close_record(&mut self) {
        let header = &self.header;
        let id = || quoted(id_of(&to_text(header.trim_ascii())));
        self.record.add(&self.name);
        self.name.clear();
        if self.dna.is_none() && self.record.is_plainly_dna() {
            self.dna = Some(id());
        } else if self.protein.is_none() && self.record.is_plainly_protein() {
            self.protein = Some(id());
        }
        if self.format == Format::Fasta && !self.has_lines && self.doubt.is_none() {
            let header = to_text(header);
            let last = header.trim().rsplit_once([' ', '\t', ',', ';']).map(|(_, last)| last);
            self.doubt = last.filter(|last| likeness(last) == Likeness::Sure).map(|_| {
                let remedy = "if its header ends in its sequence, put that on a line of its own";
                format!("record {} is empty; {remedy}", id())
            });
        }
        self.tally.merge(&std::mem::take(&mut self.record));
        self.has_lines = false;
    }

    /// Looks at a line that somebody may have typed, and says whether its letters count.
    fn examine(&mut self, line: Line<'_>) -> bool {
        let is_bare = matches!(self.format, Format::Bare | Format::Lines);
        if !self.name.is_empty() {
            let name = std::mem::take(&mut self.name);
            let text = to_text(line.bytes);
            // In a sequence of small letters, any short line is like a name.
            if is_name(line.bytes) || is_words(line.bytes) || likeness(&text) < Likeness::Likely {
                self.record.add(&name);
            } else {
                self.suspect(&name);
            }
        }
        let error = if !self.has_lines && is_three_letter(line.bytes) {
            Error::input("the amino acids are in three-letter code")
                .with_hint("write one letter for each, as in MKT for Met Lys Thr")
        } else if is_bare && !is_letters(line.bytes) && !is_only_sequence(line.bytes) {
            more_than_a_sequence()
        } else if is_placeholder(line.bytes) {
            self.record.add(b"-");
            return false;
        } else if memchr::memchr(b' ', line.bytes).is_some() && is_words(line.bytes) {
            if !matches!(self.format, Format::Table(_)) {
                self.suspect(line.bytes);
                return true;
            }
            Error::input("this row has words where its sequence should be")
                .with_hint("keep only the letters in this cell, or empty it")
        } else if self.format == Format::Lines && is_title(line.bytes) {
            self.suspect(line.bytes);
            self.record.add(b"?");
            return false;
        } else if (self.has_lines || self.format == Format::Bare) && is_name(line.bytes) {
            self.name = line.bytes.into();
            return false;
        } else {
            return true;
        };
        self.fault.get_or_insert(line.blame(error));
        true
    }

    fn suspect(&mut self, line: &[u8]) {
        self.doubt.get_or_insert_with(|| {
            format!(
                "{} looks like a name or a remark, but is taken as letters of a sequence; start \
                 a name with >, and a remark with #",
                quoted(&to_text(line.trim_ascii()))
            )
        });
    }
}

/// Whether a line of a list is like `Primers` or `27F`, which no peptide in small letters is.
fn is_title(line: &[u8]) -> bool {
    is_name(line)
        && (line.iter().any(u8::is_ascii_digit)
            || matches!(line.trim_ascii(), [b'A'..=b'Z', b'a'..=b'z', ..]))
}

fn is_letters(line: &[u8]) -> bool {
    line.iter().fold(true, |all, byte| all & byte.is_ascii_alphabetic())
}

impl Sink for Survey {
    fn header(&mut self, header: &[u8]) -> Result<()> {
        self.close_record();
        self.header.clear();
        self.header.extend_from_slice(header);
        Ok(())
    }

    fn letters(&mut self, line: Line<'_>) -> Result<()> {
        let is_examined = self.format.is_typed() && Some(line.end()) != self.cut;
        if line.bytes.trim_ascii().is_empty() {
            self.record.add(line.bytes);
            return Ok(());
        }
        if let Some(Reading::Oligo(bases, _)) =
            (is_examined && !self.has_lines).then(|| vendor::read(line.bytes, false))
        {
            self.record.add(bases.as_bytes());
        } else if !is_examined || self.examine(line) {
            self.record.add(line.bytes);
        }
        self.has_lines = true;
        Ok(())
    }
}
