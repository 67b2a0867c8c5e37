//! The formats, and how the start of a file tells them apart.

use super::lines::{Line, Parsed, Sink, lines};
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
pub struct Opening<'a> {
    pub format: Format,
    /// The offset of the first record.
    pub start: usize,
    /// The first line above it that is neither blank nor a comment.
    pub title: Option<Line<'a>>,
}

impl<'a> Opening<'a> {
    /// Looks for the first record. There is none if all lines are blank or comments.
    pub fn find(prefix: &'a [u8]) -> Option<Self> {
        let mut lines = lines(prefix).filter(|line| !line.says_nothing()).peekable();
        let first = *lines.peek()?;
        let (format, start) = lines
            .find_map(|line| Some((Format::opened_by(line)?, line.at)))
            .unwrap_or((Format::Bare, first.at));
        Some(Self { format, start, title: (first.at < start).then_some(first) })
    }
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
