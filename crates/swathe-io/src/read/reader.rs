//! Opening an input and cutting it into chunks.

use std::fs::File;
use std::io::{self, Read};
use std::sync::Arc;

use swathe_core::{Encoding, Error, Result, Sequences};

use super::chunk::{Chunk, Origin};
use super::cut::{Cutter, LOOK_BACK};
use super::format::{Format, Opening};
use super::guess::{Guess, Tally};
use super::lines::{BOM, LineCount, line_end, lines, to_text};
use super::messages::{header_too_long, place, record_too_long};
use super::window::{BLOCK, Mapped, Window};
use super::{MAX_HEADER, MAX_RECORD, Source, Warnings, foreign, warn_of_duplicate_ids};

/// The format and the alphabet are told from the shortest of these prefixes that has enough letters.
const PREFIXES: [usize; 4] = [1 << 20, 4 << 20, 16 << 20, 64 << 20];
const ENOUGH_LETTERS: u64 = 10_000;
/// The size of the runs that are dealt out to shares.
const RUN: usize = 1 << 20;
/// The most that is asked of a chunk, and the size past which a record is not kept in sight.
const LARGE: usize = 2 * MAX_HEADER;

/// An open sequence file of any format, compression and text encoding.
pub struct Reader {
    origin: Arc<Origin>,
    window: Window,
    guess: Guess,
    /// Of every `shares` runs one is kept: the one after the next `runs_to_skip`.
    shares: usize,
    runs_to_skip: usize,
}

impl Reader {
    /// Opens an input and works out from its content what it is.
    pub fn open(source: &Source, warnings: &Warnings) -> Result<Self> {
        let window = match source {
            Source::Stdin => Window::streamed(Box::new(io::stdin()), None),
            Source::Path(path) => open_file(path),
        };
        Self::new(source, window.map_err(|error| error.at(source))?, warnings)
    }

    /// Reads a stream as if it were what `source` holds.
    pub fn from_stream(
        source: &Source,
        stream: impl Read + Send + 'static,
        warnings: &Warnings,
    ) -> Result<Self> {
        let window = Window::streamed(Box::new(stream), None).map_err(|error| error.at(source))?;
        Self::new(source, window, warnings)
    }

    fn new(source: &Source, window: Window, warnings: &Warnings) -> Result<Self> {
        let origin = Origin {
            name: source.to_string(),
            format: Format::Fasta,
            start: 0,
            stem: source.stem(),
            warnings: warnings.clone(),
        };
        let origin = Arc::new(origin);
        let mut reader =
            Self { origin, window, guess: Guess::NoLetters, shares: 1, runs_to_skip: 0 };
        if let Some(refusal) = foreign::refusal(source, reader.peek(PREFIXES[0])?) {
            return Err(refusal.at(source));
        }
        reader.find_first_record()?;
        reader.guess_alphabet()?;
        Ok(reader)
    }

    /// The input's name, fit to print.
    pub fn name(&self) -> &str {
        &self.origin.name
    }

    /// What the letters at the start of the input look like.
    pub fn guess(&self) -> Guess {
        self.guess
    }

    /// The stored bytes that have been consumed, and their total if it is known.
    pub fn progress(&self) -> (u64, Option<u64>) {
        self.window.progress()
    }

    /// Keeps share `index`, from 0, of `count` shares that hold each record once between them.
    /// Call it before reading. A share past the last is empty.
    pub fn restrict_to_share(&mut self, index: usize, count: usize) {
        let format = self.origin.format;
        if index >= count {
            (self.shares, self.runs_to_skip) = (usize::MAX, usize::MAX);
        } else if format == Format::Fasta && matches!(self.window, Window::Mapped { .. }) {
            let text = self.window.in_sight();
            let edge = |share: usize| match text.len() as u128 * share as u128 / count as u128 {
                0 => 0,
                from => Cutter::new(format).next(text, from as usize).unwrap_or(text.len()),
            };
            self.window.narrow(edge(index)..edge(index + 1));
        } else {
            (self.shares, self.runs_to_skip) = (count, index);
        }
    }

    /// The next records, about so many bytes of them and at least one. None at the end.
    pub fn next_chunk(&mut self, about_bytes: usize) -> Result<Option<Chunk>> {
        if self.shares == 1 {
            return self.cut(about_bytes.clamp(1, LARGE));
        }
        for _ in 0..std::mem::replace(&mut self.runs_to_skip, self.shares - 1) {
            if self.cut(RUN)?.is_none() {
                break;
            }
        }
        self.cut(RUN)
    }

    /// All the records that are left. Warns if IDs repeat.
    pub fn read_all(&mut self, encoding: &Encoding) -> Result<Sequences> {
        let mut sequences = Sequences::default();
        while let Some(chunk) = self.next_chunk(BLOCK)? {
            chunk.parse_into(encoding, &mut sequences)?;
        }
        warn_of_duplicate_ids(self.name(), &sequences, &self.origin.warnings);
        Ok(sequences)
    }

    /// Settles the format, and skips what is above the first record.
    fn find_first_record(&mut self) -> Result<()> {
        if self.peek(BOM.len())? == BOM {
            self.window.take(BOM.len());
        }
        for size in PREFIXES {
            let has_ended = self.peek(size)?.len() < size;
            let prefix = self.window.peek(size)?;
            let opening = match Opening::find(prefix) {
                Some(opening) => opening,
                None if has_ended => Opening {
                    format: Format::Fasta,
                    start: prefix.len(),
                    warning: None,
                    stray: None,
                },
                None => continue,
            };
            let Opening { format, start, warning, stray } = opening;
            if let Some(at) = stray {
                let line = LineCount::default().after(&prefix[..at]).line();
                return Err(Error::input("there is a sequence above the first header")
                    .at(place(self.name(), line, None))
                    .with_hint("give it a header line that starts with '>'"));
            }
            if let Some(warning) = warning {
                self.origin.warnings.warn(&format!("{}: {warning}", self.name()));
            }
            self.window.take(start);
            let origin = Arc::make_mut(&mut self.origin);
            (origin.format, origin.start) = (format, self.window.offset());
            return Ok(());
        }
        let limit = PREFIXES[PREFIXES.len() - 1] >> 20;
        Err(Error::input(format!("the first {limit} MiB, the limit, are blank lines and comments"))
            .at(self.name())
            .with_hint("check that this is the right file"))
    }

    fn guess_alphabet(&mut self) -> Result<()> {
        let format = self.origin.format;
        for size in PREFIXES {
            let prefix = self.peek(size)?;
            let (tally, has_ended) = (Tally::of_prefix(format, prefix), prefix.len() < size);
            self.guess = tally.guess();
            if has_ended || tally.letters() >= ENOUGH_LETTERS {
                break;
            }
        }
        Ok(())
    }

    /// Cuts before the first record that starts `about` bytes on or later.
    fn cut(&mut self, about: usize) -> Result<Option<Chunk>> {
        let (position, format) = (self.window.offset(), self.origin.format);
        let mut cutter = Cutter::new(format);
        let mut margin = 4096;
        let length = loop {
            let text = self.peek(about + margin)?;
            match cutter.next(text, about) {
                Some(start) => break start,
                None if text.is_empty() => return Ok(None),
                None if text.len() < about + margin => break text.len(),
                None if margin < LARGE => margin *= 2,
                None => match Cutter::new(format).last(text) {
                    0 => break self.pass_long_record()?,
                    start => break start,
                },
            }
        };
        Ok(Some(Chunk { origin: self.origin.clone(), text: self.window.take(length), position }))
    }

    /// Goes through a very long record, and says how much of it is still in sight.
    fn pass_long_record(&mut self) -> Result<usize> {
        let header = self.header_at(0);
        let has_header = matches!(self.origin.format, Format::Fasta | Format::Fastq);
        let refuse = |reader: &mut Self, error: Error| {
            let line = reader.window.take(0).lines_before().line();
            error.at(place(reader.name(), line, header.as_deref()))
        };
        if has_header && line_end(self.window.peek(LARGE)?, 0) == LARGE {
            return Err(refuse(self, header_too_long()));
        }
        let mut cutter = Cutter::new(self.origin.format);
        let mut passed = 0;
        loop {
            let text = match self.window.peek(BLOCK) {
                Ok(text) => text,
                Err(error) => return Err(refuse(self, error)),
            };
            let end = cutter.next(text, 1).or((text.len() < BLOCK).then_some(text.len()));
            let length = end.unwrap_or(BLOCK - LOOK_BACK);
            passed += length;
            if passed > MAX_RECORD {
                return Err(refuse(self, record_too_long()));
            }
            if end.is_some() {
                return Ok(length);
            }
            self.window.pass(length)?;
            cutter.forget(length);
        }
    }

    /// Looks ahead. A failure is placed at the last line and record that could be read.
    fn peek(&mut self, length: usize) -> Result<&[u8]> {
        if let Err(error) = self.window.peek(length) {
            let before = self.window.take(0).lines_before();
            let text = self.window.in_sight();
            let header = self.header_at(Cutter::new(self.origin.format).last(text));
            return Err(error.at(place(self.name(), before.after(text).line(), header.as_deref())));
        }
        self.window.peek(length)
    }

    /// The start of the FASTA or FASTQ header at this offset in the window, for a message.
    fn header_at(&self, start: usize) -> Option<String> {
        let text = &self.window.in_sight()[start..];
        match lines(&text[..text.len().min(1024)]).next()?.trimmed() {
            [b'>' | b'@', header @ ..] => Some(to_text(header.trim_ascii()).into()),
            _ => None,
        }
    }
}

fn open_file(path: &std::path::Path) -> Result<Window> {
    let file = File::open(path).map_err(|error| foreign::unopened(path, error))?;
    let about = file.metadata()?;
    if about.is_dir() {
        return Err(foreign::unopened(path, io::ErrorKind::IsADirectory.into()));
    }
    match Mapped::new(&file) {
        Some(mapped) => Ok(Window::mapped(mapped)),
        None => Window::streamed(Box::new(file), about.is_file().then_some(about.len())),
    }
}
