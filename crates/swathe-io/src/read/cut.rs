//! Finding where records start, without parsing them.

use memchr::memmem;

use super::alignment::STOCKHOLM;
use super::fastq::{self, Grammar, Role};
use super::format::Format;
use super::lines::{BOM, is_line_end, line_end};

/// How far the cutter looks back from a `>` for the start of its line.
pub const LOOK_BACK: usize = 64;

/// A search through text that starts with a record, and that may grow between calls.
pub struct Cutter {
    format: Format,
    /// The offset at which the search goes on.
    at: usize,
    grammar: Grammar,
    /// Whether the FASTQ line at `at` has been given its role.
    within_line: bool,
}

impl Cutter {
    pub fn new(format: Format) -> Self {
        Self { format, at: 0, grammar: Grammar::default(), within_line: false }
    }

    /// The start of the first record at or after `from`, if `text` reaches that far.
    pub fn next(&mut self, text: &[u8], from: usize) -> Option<usize> {
        match self.format {
            Format::Fasta | Format::Bare | Format::Pir => self.next_marked(text, from, b">"),
            Format::Flat(marker) => self.next_marked(text, from, marker),
            Format::Stockholm => self.next_marked(text, from, STOCKHOLM),
            Format::Fastq => self.next_fastq(text, from),
            Format::Clustal | Format::Lines | Format::Table(_) => {
                self.at = text.len();
                None
            }
        }
    }

    /// The offset from which the text must be seen, to find a record at or after `from`.
    pub fn first_needed(&self, from: usize) -> usize {
        if self.format == Format::Fastq { 0 } else { from.saturating_sub(LOOK_BACK) }
    }

    /// The start of the last record in `text`.
    pub fn last(mut self, text: &[u8]) -> usize {
        std::iter::successors(Some(0), |start| self.next(text, start + 1)).last().unwrap_or(0)
    }

    /// Hears that `bytes` which have been searched are gone from the front of the text.
    pub fn forget(&mut self, bytes: usize) {
        self.at -= bytes;
    }

    fn next_marked(&mut self, text: &[u8], from: usize, marker: &[u8]) -> Option<usize> {
        let skipped = self.at.max(from).min(text.len());
        let may_be_indented = marker == b">";
        let start = memmem::find_iter(&text[skipped..], marker).find_map(|found| {
            let mut before = &text[..skipped + found];
            if may_be_indented {
                let blanks = before.iter().rev().take_while(|byte| b" \t".contains(byte));
                before = &before[..before.len() - blanks.take(LOOK_BACK / 2).count()];
            }
            let before = before.strip_suffix(BOM).unwrap_or(before);
            (is_line_end(*before.last()?) && before.len() >= from).then_some(before.len())
        });
        self.at = start.unwrap_or(text.len().saturating_sub(marker.len()));
        start
    }

    fn next_fastq(&mut self, text: &[u8], from: usize) -> Option<usize> {
        while self.at < text.len() {
            if self.within_line {
                let end = line_end(text, self.at);
                self.grammar.count(&text[self.at..end]);
                (self.at, self.within_line) = (end, end == text.len());
                if self.grammar.role() == Role::Header
                    && let Some([_, qualities]) = fastq::plain_body(text, end)
                {
                    (self.at, self.grammar) = (qualities.end(), Grammar::default());
                }
            } else if fastq::is_visible(text[self.at]) {
                // Past a stray line the parser will have stopped, so any line will do.
                let is_past_saving = self.grammar.role() == Role::Stray;
                let is_header = self.grammar.begin_line(text[self.at]) == Role::Header;
                self.within_line = true;
                if (is_header || is_past_saving) && self.at >= from {
                    return Some(self.at);
                }
            } else {
                self.at += 1;
            }
        }
        None
    }
}
