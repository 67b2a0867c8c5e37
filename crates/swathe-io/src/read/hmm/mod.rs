//! Libraries of HMMER 3's models. They may be far larger than memory, so they are read in chunks.

mod parse;

use std::path::PathBuf;
use std::sync::Mutex;

use swathe_core::hmm::Model;
use swathe_core::{Error, Result};

use super::Source;
use super::lines::{is_line_end, lines};
use super::messages::place;
use super::profile::scanner;
use super::scanner::Scanner;
use super::text::{PIECE, Text};
use crate::lock;

/// No model's text is nearly so long.
const LONGEST_MODEL: usize = 256 << 20;

/// Whether a text starts as a file of models does.
pub(super) fn is_start(text: &[u8]) -> bool {
    lines(text)
        .map(|line| line.trimmed())
        .find(|line| !line.is_empty())
        .is_some_and(|first| first.starts_with(b"HMMER"))
}

/// The models of a file, a pipe or a folder.
pub struct Library {
    sources: Vec<Source>,
    /// The text of a pipe, until its one pass takes it.
    pipe: Mutex<Option<Scanner>>,
    /// Of the text that the last whole pass read.
    checksum: Mutex<u32>,
}

impl Library {
    /// The first of the sources is open already.
    pub(super) fn new(sources: Vec<Source>, first: Scanner) -> Self {
        let pipe = Mutex::new((!sources[0].is_rereadable()).then_some(first));
        Self { sources, pipe, checksum: Mutex::default() }
    }

    /// The files.
    pub fn paths(&self) -> Vec<PathBuf> {
        self.sources.iter().filter_map(Source::path).collect()
    }

    /// What tells it from others in a part, once it has been read.
    pub fn fingerprint(&self) -> String {
        format!("models {} {:08x}", self.sources.len(), *lock(&self.checksum))
    }

    /// Starts a pass.
    pub fn read(&self) -> LibraryReader<'_> {
        LibraryReader { library: self, current: 0, scanner: None, checksum: Default::default() }
    }

    fn open(&self, source: &Source) -> Result<Scanner> {
        let used = || Error::usage("a pipe can be read only once").with_hint("save it to a file");
        match lock(&self.pipe).take() {
            None if source.path().is_some_and(|path| path.is_file() || !path.exists()) => {
                scanner(source)
            }
            pipe => pipe.ok_or_else(used),
        }
    }
}

/// One pass over a library.
pub struct LibraryReader<'a> {
    library: &'a Library,
    current: usize,
    scanner: Option<Scanner>,
    checksum: crc32fast::Hasher,
}

/// The text of some whole models, which any thread can parse.
pub struct ModelChunk<'a>(&'a Source, Text);

impl<'a> LibraryReader<'a> {
    /// The next few hundred kilobytes.
    pub fn next_chunk(&mut self) -> Result<Option<ModelChunk<'a>>> {
        while let Some(source) = self.library.sources.get(self.current) {
            let scanner = self.scanner.take().map_or_else(|| self.library.open(source), Ok);
            match scanner.and_then(|scanner| self.cut(scanner)).map_err(|error| error.at(source))? {
                Some(text) => return Ok(Some(ModelChunk(source, text))),
                None => self.current += 1,
            }
        }
        *lock(&self.library.checksum) = self.checksum.clone().finalize();
        Ok(None)
    }

    fn cut(&mut self, mut scanner: Scanner) -> Result<Option<Text>> {
        let mut size = PIECE;
        let length = loop {
            let text = scanner.peek(0..size)?;
            let mut ends = memchr::memmem::rfind_iter(text, b"//");
            let last = ends.find(|&at| at > 0 && is_line_end(text[at - 1])).map(|at| at + 2);
            // The parser says what is wrong with a text that has no end of a model.
            let whole = (text.len() < size || size >= LONGEST_MODEL).then_some(text.len());
            if let Some(length) = whole.or(last) {
                self.checksum.update(&text[..length]);
                break length;
            }
            size *= 4;
        };
        let text = (length > 0).then(|| scanner.take(length));
        self.scanner = text.is_some().then_some(scanner);
        Ok(text)
    }

    /// The share of the library that has been read, if its size is known.
    pub fn fraction(&self) -> Option<f64> {
        let (read, size) = self.scanner.as_ref().map_or((0, Some(1)), Scanner::progress);
        let files = self.current as f64 + read as f64 / size?.max(1) as f64;
        Some((files / self.library.sources.len() as f64).min(1.0))
    }
}

impl ModelChunk<'_> {
    /// Its models, in order.
    pub fn parse(&self) -> Result<Vec<Model>> {
        let (Self(source, text), mut all) = (self, Vec::new());
        let parsed = text.parse(None, |text| parse::models(text, &mut all));
        let placed = |(line, error): (u64, Error)| error.at(place(&source.to_string(), line, None));
        parsed.map_err(|error| error.at(source))?.map_err(placed).map(|()| all)
    }
}

/// The models of a whole text, for the fuzzer.
#[doc(hidden)]
pub fn parse_models(text: &[u8]) -> Result<Vec<Model>> {
    let mut all = Vec::new();
    parse::models(text, &mut all).map(|()| all).map_err(|fault| fault.error)
}
