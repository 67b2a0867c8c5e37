//! The formats, and how the start of a file tells them apart.

use super::lines::{Line, Parsed, Sink, lines, to_text};
use super::messages::quoted;
use super::{fasta, fastq, flat};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Fasta,
    /// FASTA whose first record has no header.
    Bare,
    Fastq,
    /// A flat file whose entries start with this.
    Flat(&'static [u8]),
}

/// What the start of a file shows.
pub struct Opening {
    pub format: Format,
    /// The offset of the first record.
    pub start: usize,
    /// What the user should hear about how the file is taken.
    pub warning: Option<String>,
    /// The offset of a line above the first record that is surely a sequence, and no title.
    pub stray: Option<usize>,
}

impl Opening {
    /// Looks for the first record. There is none if all lines are blank or comments.
    pub fn find(prefix: &[u8]) -> Option<Self> {
        let mut lines = lines(prefix).filter(|line| !line.says_nothing()).peekable();
        let first = *lines.peek()?;
        let (format, start) = lines
            .find_map(|line| Some((Format::opened_by(line)?, line.at)))
            .unwrap_or((Format::Bare, first.at));
        let warning = if first.at < start {
            let title = quoted(&to_text(first.trimmed()));
            Some(format!("skipped the text above the first header: {title}"))
        } else {
            let is_doubtful = format == Format::Bare && is_ragged(prefix);
            is_doubtful.then(|| "there is no header, so all lines are read as one sequence".into())
        };
        let stray = self::lines(&prefix[..start]).find(|&line| is_sequence(line));
        Some(Self { format, start, warning, stray: stray.map(|line| line.at) })
    }
}

/// Whether a line is one run of letters, longer than any word.
fn is_sequence(line: Line<'_>) -> bool {
    line.trimmed().len() >= 30 && line.trimmed().iter().all(u8::is_ascii_alphabetic)
}

/// Whether a line has more letters than the one above, as in a list or below a title.
fn is_ragged(text: &[u8]) -> bool {
    let letters =
        |line: Line<'_>| line.bytes.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
    !lines(text).filter(|line| !line.says_nothing()).map(letters).is_sorted_by(|a, b| a >= b)
}

impl Format {
    fn opened_by(line: Line<'_>) -> Option<Self> {
        match line.trimmed() {
            [b'>', ..] => Some(Self::Fasta),
            [b'@', ..] => Some(Self::Fastq),
            _ => [flat::GENBANK, flat::EMBL]
                .into_iter()
                .find(|marker| flat::opens_entry(line, marker))
                .map(Self::Flat),
        }
    }

    /// Hands the records of `text`, which starts with one, to `sink`.
    pub fn parse(self, text: &[u8], sink: &mut impl Sink) -> Parsed {
        match self {
            Self::Fasta | Self::Bare => fasta::parse(text, sink),
            Self::Fastq => fastq::parse(text, sink),
            Self::Flat(marker) => flat::parse(text, marker, sink),
        }
    }
}
