//! Making files, and reading them back as text that is easy to compare.

use std::io::{Cursor, Read, Write};
use std::path::Path;
use std::sync::{Arc, Mutex};

use swathe_core::{Alphabet, Encoding, Error, Result, Sequences, alphabet};
use swathe_io::read::{InputFormat, Reader, Source, Warnings};
use tempfile::TempDir;

/// A file on disk, which goes when this does.
pub struct Saved {
    pub source: Source,
    _folder: TempDir,
}

impl Saved {
    pub fn new(name: &str, bytes: impl AsRef<[u8]>) -> Self {
        let folder = TempDir::new().unwrap();
        let path = folder.path().join(name);
        std::fs::write(&path, bytes).unwrap();
        Self { source: Source::Path(path), _folder: folder }
    }

    pub fn open(&self) -> Result<Reader> {
        open_source(&self.source)
    }

    pub fn path(&self) -> &Path {
        let Source::Path(path) = &self.source else { unreachable!() };
        path
    }
}

pub fn open_source(source: &Source) -> Result<Reader> {
    Reader::open(source, InputFormat::Auto, &Warnings::default())
}

/// Opens a stream under the name `in.fa`.
pub fn open_stream(stream: impl Read + Send + 'static, warnings: &Warnings) -> Result<Reader> {
    Reader::from_stream(&Source::from_argument("in.fa"), stream, InputFormat::Auto, warnings)
}

pub fn open(file: impl AsRef<[u8]>) -> Result<Reader> {
    open_stream(Cursor::new(file.as_ref().to_vec()), &Warnings::default())
}

/// Each record as `header=letters`, followed by `=qualities` if it has any.
pub fn spell(sequences: &Sequences, alphabet: Alphabet) -> Vec<String> {
    let record = |at| {
        let letters = alphabet::decode(alphabet, sequences.codes(at));
        let qualities = str::from_utf8(sequences.quality(at)).unwrap();
        let separator = if qualities.is_empty() { "" } else { "=" };
        format!("{}={letters}{separator}{qualities}", sequences.header(at))
    };
    (0..sequences.len()).map(record).collect()
}

pub fn in_chunks(mut reader: Reader, alphabet: Alphabet, size: usize) -> Result<Vec<String>> {
    let mut records = Vec::new();
    while let Some(chunk) = reader.next_chunk(size)? {
        records.extend(spell(&chunk.parse(&Encoding::new(alphabet))?, alphabet));
    }
    Ok(records)
}

/// Reads a file both from disk in one piece and as a stream in the smallest chunks.
fn read_both_ways(file: &[u8], alphabet: Alphabet) -> Result<Vec<String>> {
    let streamed = open(file).and_then(|reader| in_chunks(reader, alphabet, 1));
    let saved = Saved::new("in.fa", file);
    let whole = saved.open().and_then(|mut reader| reader.read_all(&Encoding::new(alphabet)));
    match (whole, &streamed) {
        (Err(whole), Err(error)) => assert!(whole.message().ends_with(error.message()), "{whole}"),
        (whole, _) => assert_eq!(whole.map(|all| spell(&all, alphabet)), streamed),
    }
    streamed
}

pub fn records(file: impl AsRef<[u8]>, alphabet: Alphabet) -> Vec<String> {
    read_both_ways(file.as_ref(), alphabet).unwrap()
}

pub fn dna(file: impl AsRef<[u8]>) -> Vec<String> {
    records(file, Alphabet::Dna)
}

/// The refusal of a file that is read as DNA.
pub fn refusal(file: impl AsRef<[u8]>) -> Error {
    let error = read_both_ways(file.as_ref(), Alphabet::Dna).unwrap_err();
    assert_eq!(error.kind(), swathe_core::ErrorKind::Input);
    assert!(error.hint().is_some(), "{error}");
    error
}

pub fn protein(file: impl AsRef<[u8]>) -> Vec<String> {
    records(file, Alphabet::Protein)
}

/// A sink for warnings, and what it has heard.
pub fn listener() -> (Warnings, impl Fn() -> Vec<String>) {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let sink = heard.clone();
    let warnings = Warnings::new(move |warning| sink.lock().unwrap().push(warning.to_string()));
    (warnings, move || heard.lock().unwrap().clone())
}

/// The records of a file, and the warnings from reading it twice with one sink.
pub fn read_as(
    file: impl AsRef<[u8]>,
    format: InputFormat,
    alphabet: Alphabet,
) -> Result<(Vec<String>, Vec<String>)> {
    let (warnings, heard) = listener();
    let read = || {
        let (source, stream) =
            (Source::from_argument("in.fa"), Cursor::new(file.as_ref().to_vec()));
        Reader::from_stream(&source, stream, format, &warnings)?.read_all(&Encoding::new(alphabet))
    };
    let sequences = read().and_then(|_| read())?;
    Ok((spell(&sequences, alphabet), heard()))
}

pub fn warnings_of(file: impl AsRef<[u8]>) -> Vec<String> {
    read_as(file, InputFormat::Auto, Alphabet::Dna).unwrap().1
}

/// The one warning that a file gets.
#[track_caller]
pub fn warning(file: impl AsRef<[u8]>, alphabet: Alphabet) -> String {
    let (_, mut warnings) = read_as(file, InputFormat::Auto, alphabet).unwrap();
    assert_eq!(warnings.len(), 1, "{warnings:?}");
    warnings.remove(0)
}

/// Checks that a file gives these records, and no warning.
#[track_caller]
pub fn assert_clean(file: &str, alphabet: Alphabet, expected: &[&str]) {
    let read = read_as(file, InputFormat::Auto, alphabet);
    let expected: Vec<_> = expected.iter().map(ToString::to_string).collect();
    assert_eq!(read, Ok((expected.clone(), Vec::new())), "{file:?}");
    assert_eq!(records(file, alphabet), expected, "{file:?}");
}

type Compressor = fn(&[u8]) -> Vec<u8>;
pub const COMPRESSORS: [(&str, Compressor); 4] = [
    ("gzip", gzip),
    ("zstd", zstd),
    ("bzip2", |text| drain(bzip2::read::BzEncoder::new(text, bzip2::Compression::fast()))),
    ("xz", |text| drain(liblzma::read::XzEncoder::new(text, 0))),
];

pub fn gzip(text: &[u8]) -> Vec<u8> {
    drain(flate2::read::GzEncoder::new(text, flate2::Compression::fast()))
}

pub fn zstd(text: &[u8]) -> Vec<u8> {
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.include_checksum(true).unwrap();
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

/// One block of a bgzip file. An empty one marks the end.
pub fn bgzip_block(text: &[u8]) -> Vec<u8> {
    let builder = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0");
    let mut block = drain(builder.read(text, flate2::Compression::default()));
    let size = u16::try_from(block.len() - 1).unwrap();
    block[16..18].copy_from_slice(&size.to_le_bytes());
    block
}

fn drain(mut stream: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    stream.read_to_end(&mut bytes).unwrap();
    bytes
}
