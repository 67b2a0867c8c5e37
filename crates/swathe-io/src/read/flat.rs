//! Flat files: GenBank's, and EMBL's, whose layout UniProt shares.
//!
//! An entry becomes a record whose header is its accession and its description.

use swathe_core::Error;

use super::lines::{Line, Parsed, Sink, lines};
use super::messages::Oddity;

/// How the first line of a GenBank entry starts.
pub const GENBANK: &[u8] = b"LOCUS ";
/// How the first line of an EMBL or UniProt entry starts.
pub const EMBL: &[u8] = b"ID   ";

/// The parts of an entry that make its header.
#[derive(Default)]
struct Entry<'a> {
    name: &'a [u8],
    accession: Option<&'a [u8]>,
    /// The accession and version as one word, or the version's number alone.
    version: Option<&'a [u8]>,
    description: Vec<&'a [u8]>,
    /// The keyword of the last line that had one.
    keyword: &'a [u8],
}

impl<'a> Entry<'a> {
    fn read(&mut self, line: Line<'a>) {
        let mut value = line.trimmed();
        if !line.bytes[0].is_ascii_whitespace() {
            self.keyword = words(value).next().unwrap_or_default();
            value = value[self.keyword.len()..].trim_ascii();
        }
        match self.keyword {
            b"LOCUS" | b"ID" if self.name.is_empty() => {
                self.name = words(value).next().unwrap_or_default();
                self.version = words(value).skip_while(|&word| word != b"SV").nth(1);
            }
            b"ACCESSION" | b"AC" => self.accession = self.accession.or(words(value).next()),
            b"VERSION" | b"SV" => self.version = self.version.or(words(value).next()),
            b"DEFINITION" | b"DE" => self.description.push(value),
            _ => {}
        }
    }

    fn header(&self) -> Vec<u8> {
        // Sequence editors write "." or "unknown" where there is no accession.
        let is_given = |word: &&[u8]| !matches!(*word, b"." | b"unknown" | b"<unknown");
        let accession = self.accession.filter(is_given).unwrap_or(self.name);
        let id = match self.version.filter(is_given) {
            Some(number) if number.iter().all(u8::is_ascii_digit) => {
                [accession, number].join(&b'.')
            }
            version => version.unwrap_or(accession).to_vec(),
        };
        let description = self.description.join(&b' ');
        [&id, recommended_name(&description)].join(&b' ')
    }
}

/// The description without its full stop or, from UniProt, its first full name alone.
fn recommended_name(description: &[u8]) -> &[u8] {
    let name = [b"RecName: Full=", b"SubName: Full="]
        .iter()
        .find_map(|label| description.strip_prefix(*label))
        .and_then(|rest| rest.split(|byte| b";{".contains(byte)).next());
    name.unwrap_or(description.strip_suffix(b".").unwrap_or(description))
}

fn words(value: &[u8]) -> impl Iterator<Item = &[u8]> {
    value.split(|&byte| byte == b';' || byte.is_ascii_whitespace()).filter(|word| !word.is_empty())
}

/// Whether the line opens an entry, in the layout that `marker` stands for.
pub fn opens_entry(line: Line<'_>, marker: &[u8]) -> bool {
    line.bytes.strip_prefix(super::lines::BOM).unwrap_or(line.bytes).starts_with(marker)
}

pub fn parse(text: &[u8], marker: &[u8], sink: &mut impl Sink) -> Parsed {
    let mut lines = lines(text).filter(|line| !line.says_nothing());
    while let Some(first) = lines.next() {
        if !opens_entry(first, marker) {
            let error = Error::input("there is text after the // that ends the entry");
            return Err(first.blame(error.with_hint("keep each format in a file of its own")));
        }
        parse_entry(first, lines.by_ref().take_while(|&line| !opens_entry(line, marker)), sink)?;
    }
    Ok(())
}

fn parse_entry<'a>(
    first: Line<'a>,
    mut lines: impl Iterator<Item = Line<'a>>,
    sink: &mut impl Sink,
) -> Parsed {
    let is_end = |line: Line<'_>| line.trimmed() == b"//";
    let mut entry = Entry::default();
    entry.read(first);
    let last_annotation = lines.find(|&line| {
        entry.read(line);
        is_end(line) || matches!(entry.keyword, b"ORIGIN" | b"SQ")
    });
    sink.header(&entry.header()).map_err(|error| first.blame(error))?;
    if last_annotation.is_some_and(is_end) {
        sink.note(Oddity::NoSequence);
        return Ok(());
    }
    for line in last_annotation.map(|_| lines).into_iter().flatten() {
        if is_end(line) {
            return Ok(());
        }
        sink.letters(line).map_err(|error| line.blame(error))?;
    }
    let error = Error::input("the entry does not end with //");
    Err(first.blame(error.with_hint("the file is truncated: download it again")))
}
