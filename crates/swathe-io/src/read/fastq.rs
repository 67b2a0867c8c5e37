//! FASTQ, wrapped or not.
//!
//! Qualities may begin with any character, so a line's role cannot be told from the line alone.
//! They end when there are as many of them as letters.

use swathe_core::Error;

use super::lines::{Fault, Line, Parsed, Sink, line_from};
use super::plain::visible_line;

/// What a line is for.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Comment,
    Header,
    Letters,
    Plus,
    Qualities,
    /// A line that cannot be here.
    Stray,
}

/// The place in a record. The cutter and the parser both follow it, so they agree on boundaries.
#[derive(Clone, Copy, Default)]
pub struct Grammar {
    role: Role,
    letters: usize,
    qualities: usize,
}

impl Grammar {
    /// Moves to a line whose first visible byte is `first`.
    pub fn begin_line(&mut self, first: u8) -> Role {
        self.role = match (self.role, first) {
            (Role::Header | Role::Letters, b'+') => Role::Plus,
            (Role::Header | Role::Letters, b'@') | (Role::Stray, _) => Role::Stray,
            (Role::Header | Role::Letters, _) => Role::Letters,
            _ if self.qualities < self.letters => Role::Qualities,
            (_, b'@') => {
                *self = Self::default();
                Role::Header
            }
            (_, b';' | b'#') => Role::Comment,
            _ => Role::Stray,
        };
        self.role
    }

    /// Takes the current line, or a piece of it.
    pub fn count(&mut self, piece: &[u8]) {
        let total = match self.role {
            Role::Letters => &mut self.letters,
            Role::Qualities => &mut self.qualities,
            _ => return,
        };
        // Sums that fit in a byte vectorise well.
        let visible = |run: &[u8]| run.iter().map(|&byte| u8::from(byte > b' ')).sum::<u8>();
        *total += piece.chunks(128).map(|run| usize::from(visible(run))).sum::<usize>();
    }

    pub fn role(&self) -> Role {
        self.role
    }

    /// Why the record cannot end here, if it cannot.
    fn unfinished(&self) -> Option<String> {
        if matches!(self.role, Role::Header | Role::Letters) {
            return Some("the FASTQ record has no + line and no qualities".into());
        }
        let Self { letters, qualities, .. } = self;
        (letters != qualities)
            .then(|| format!("the FASTQ record has {letters} letters but {qualities} qualities"))
    }
}

/// Whether a byte can be the first of a line: not blank, Ctrl-Z or part of a byte-order mark.
pub fn is_visible(byte: u8) -> bool {
    !byte.is_ascii_whitespace() && byte != 0x1A && !super::lines::BOM.contains(&byte)
}

/// The letters and the qualities below the header that ends at `at`, if each is one line without
/// blanks, as in nearly every file. The grammar would give them the same roles, and end the record.
#[inline]
pub fn plain_body(text: &[u8], at: usize) -> Option<[Line<'_>; 2]> {
    let letters = visible_line(text, at).filter(|line| !matches!(line.bytes[0], b'+' | b'@'))?;
    let plus = match text[letters.end()..] {
        [b'\n', b'+', b'\n', ..] => letters.end() + 2,
        _ => line_from(text, letters.end()).filter(|line| line.bytes[0] == b'+')?.end(),
    };
    let qualities = visible_line(text, plus)?;
    (qualities.bytes.len() == letters.bytes.len()).then_some([letters, qualities])
}

pub fn parse(text: &[u8], sink: &mut impl Sink) -> Parsed {
    let mut grammar = Grammar::default();
    let mut last = Line { at: 0, bytes: &[] };
    let mut at = 0;
    while let Some(line) = line_from(text, at) {
        at = line.end();
        let Some(start) = line.bytes.iter().position(|&byte| is_visible(byte)) else { continue };
        let bytes = line.bytes[start..].trim_ascii_end();
        let before = grammar;
        match grammar.begin_line(bytes[0]) {
            Role::Header => sink.header(&bytes[1..]),
            Role::Letters => sink.letters(Line { bytes, ..line }),
            Role::Qualities => sink.qualities(bytes),
            Role::Plus | Role::Comment => Ok(()),
            Role::Stray => {
                let cause = "the next FASTQ record should start here, with @";
                return Err(damaged(line, before.unfinished().unwrap_or_else(|| cause.into())));
            }
        }
        .map_err(|error| line.blame(error))?;
        grammar.count(bytes);
        last = line;
        if grammar.qualities > grammar.letters {
            break;
        }
        if grammar.role == Role::Header
            && let Some([letters, qualities]) = plain_body(text, at)
        {
            sink.letters(letters).map_err(|error| letters.blame(error))?;
            sink.qualities(qualities.bytes).map_err(|error| qualities.blame(error))?;
            (at, grammar) = (qualities.end(), Grammar::default());
        }
    }
    grammar.unfinished().map_or(Ok(()), |cause| Err(damaged(last, cause)))
}

fn damaged(line: Line<'_>, cause: String) -> Fault {
    line.blame(Error::input(cause).with_hint("the file is truncated or damaged: copy it again"))
}
