//! PIR: `>P1;NAME`, a line of description, and letters up to a `*`.

use swathe_core::Error;

use super::lines::{Line, LineCount, Parsed, Sink, lines};

const KINDS: [&[u8]; 10] = [b"P1", b"F1", b"D1", b"DL", b"DC", b"RL", b"RC", b"N1", b"N3", b"XX"];

struct Entry<'a> {
    first: Line<'a>,
    name: Option<&'a [u8]>,
    description: &'a [u8],
    letters: Vec<Line<'a>>,
}

impl Entry<'_> {
    fn is_ended(&self) -> bool {
        self.letters.last().is_some_and(|line| line.trimmed().ends_with(b"*"))
    }
}

/// The entries of a text that starts with one.
fn entries(text: &[u8]) -> impl Iterator<Item = Entry<'_>> {
    let mut lines = lines(text).filter(|line| !line.trimmed().is_empty()).peekable();
    std::iter::from_fn(move || {
        let first = lines.next()?;
        let name = match first.trimmed() {
            [b'>', one, two, b';', name @ ..] if KINDS.contains(&&[*one, *two][..]) => Some(name),
            _ => None,
        };
        let is_body = |line: &Line<'_>| !line.trimmed().starts_with(b">");
        let mut letters: Vec<_> = std::iter::from_fn(|| lines.next_if(is_body)).collect();
        // Below an empty line come the letters, unless the file has one below every line.
        let is_described = letters.first().is_some_and(|next| {
            LineCount::default().after(&text[first.at..next.at]).line() == 2 || !is_letters(*next)
        });
        let description = if is_described { letters.remove(0).trimmed() } else { b"" };
        letters.retain(|line| !line.says_nothing() && line.trimmed().get(1) != Some(&b';'));
        Some(Entry { first, name, description, letters })
    })
}

/// Whether a line is one run of a sequence's characters, or has them in tens.
fn is_letters(line: Line<'_>) -> bool {
    let is_letter = |byte: &u8| byte.is_ascii_alphabetic() || b"*-.".contains(byte);
    let mut words = line.trimmed().split(|&byte| byte == b' ').rev();
    words.next().is_some_and(|last| last.iter().all(is_letter))
        && words.all(|word| word.len() == 10 && word.iter().all(is_letter))
}

/// Whether a text is PIR, and not FASTA whose first ID is something like `P1;size=5`.
pub fn is_pir(text: &[u8]) -> bool {
    let first = lines(text).next().map(Line::trimmed);
    first.is_some_and(|line| line.get(3) == Some(&b';'))
        && entries(text).next().is_some_and(|entry| {
            let description = Line { at: 0, bytes: entry.description };
            let is_wrapped = is_letters(description)
                && entry
                    .letters
                    .first()
                    .is_none_or(|next| description.bytes.len() >= 30.max(next.trimmed().len() - 1));
            entry.name.is_some() && !is_wrapped && (entry.is_ended() || !is_letters(description))
        })
}

pub fn parse(text: &[u8], sink: &mut impl Sink) -> Parsed {
    for entry in entries(text) {
        let Some(name) = entry.name else {
            let error = Error::input("the file is PIR, but this header has no code such as P1;");
            return Err(entry
                .first
                .blame(error.with_hint("keep each format in a file of its own")));
        };
        let header = [name, entry.description].join(&b' ');
        sink.header(&header).map_err(|error| entry.first.blame(error))?;
        for (line, after) in entry.letters.iter().zip((0..entry.letters.len()).rev()) {
            let bytes = line.trimmed();
            let bytes = bytes.strip_suffix(b"*").filter(|_| after == 0).unwrap_or(bytes);
            sink.letters(Line { bytes, ..*line }).map_err(|error| line.blame(error))?;
        }
        if !entry.is_ended() {
            let error = Error::input("the PIR entry lacks its line of description, or its last *");
            return Err(entry.first.blame(error.with_hint("add it, or copy the file again")));
        }
        sink.end_record();
    }
    Ok(())
}
