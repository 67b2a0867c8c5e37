//! Finding a part's pieces in its file, and verifying that it is whole.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use swathe_core::{Error, Result};

use super::{END, Head, MAGIC, TRAILER_BYTES, Tail, Version, damaged};
use crate::lock;
use crate::read::Source;

const BLOCK_BYTES: u64 = 1 << 20;
/// Far more than the largest matrix and the longest command line take.
const MAX_DESCRIPTION: u64 = 64 << 20;

/// One nameless temporary file for all the parts that cannot be read twice where they are.
pub(super) type Spool = Arc<Mutex<File>>;

enum Place {
    /// It is opened for each read, so that a merge is not bound by the limit on open files.
    File(PathBuf),
    /// The part starts at this offset.
    Spool(Spool, u64),
}

impl Place {
    /// Where the plain bytes of a part are, and how many there are.
    fn of(source: &Source, spool: &mut Option<Spool>) -> io::Result<(Self, u64)> {
        let mut stream: Box<dyn Read> = match source {
            Source::Stdin => Box::new(io::stdin()),
            Source::Path(path) => Box::new(File::open(path)?),
        };
        let mut start = Vec::new();
        stream.by_ref().take(MAGIC.len() as u64).read_to_end(&mut start)?;
        let stream = (&start[..]).chain(stream);
        let mut plain: Box<dyn Read> = match (&start[..], source) {
            ([0x1F, 0x8B, ..], _) => Box::new(flate2::read::MultiGzDecoder::new(stream)),
            ([0x28, 0xB5, 0x2F, 0xFD, ..], _) => Box::new(zstd::Decoder::new(stream)?),
            (_, Source::Path(path)) if source.is_rereadable() => {
                return Ok((Self::File(path.clone()), path.metadata()?.len()));
            }
            _ => Box::new(stream),
        };
        let spool = match spool {
            Some(spool) => spool,
            None => spool.insert(Arc::new(Mutex::new(tempfile::tempfile()?))),
        };
        let mut file = lock(spool);
        let offset = file.seek(SeekFrom::End(0))?;
        // What is not a part is refused by its first bytes, so the rest need not be unpacked.
        let mut magic = Vec::new();
        plain.by_ref().take(MAGIC.len() as u64).read_to_end(&mut magic)?;
        let rest = plain.take(if magic == MAGIC.as_bytes() { u64::MAX } else { 0 });
        Ok((
            Self::Spool(spool.clone(), offset),
            io::copy(&mut (&magic[..]).chain(rest), &mut *file)?,
        ))
    }

    fn with_reader<T>(&self, at: u64, read: impl FnOnce(&File) -> io::Result<T>) -> io::Result<T> {
        let from = |mut file: &File, at| file.seek(SeekFrom::Start(at)).and_then(|_| read(file));
        match self {
            Self::File(path) => from(&File::open(path)?, at),
            Self::Spool(spool, offset) => from(&lock(spool), offset + at),
        }
    }

    fn read(&self, range: Range<u64>) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; (range.end - range.start) as usize];
        self.with_reader(range.start, |mut file| file.read_exact(&mut bytes)).map(|()| bytes)
    }

    /// The line at the start of a range, with its line feed if it has one within `limit` bytes.
    fn line(&self, range: Range<u64>, limit: u64) -> io::Result<Vec<u8>> {
        let (mut line, limit) = (Vec::new(), limit.min(range.end - range.start));
        let read = |file: &File| BufReader::new(file.take(limit)).read_until(b'\n', &mut line);
        self.with_reader(range.start, read).map(|_| line)
    }

    fn checksum(&self, range: Range<u64>) -> io::Result<crc32fast::Hasher> {
        let mut checksum = crc32fast::Hasher::new();
        for start in range.clone().step_by(BLOCK_BYTES as usize) {
            checksum.update(&self.read(start..range.end.min(start + BLOCK_BYTES))?);
        }
        Ok(checksum)
    }
}

/// A part that has been read through once, and found whole.
pub struct Part {
    /// What it is called in messages.
    pub name: String,
    /// Its shard and its settings.
    pub head: Head,
    /// Its inputs and its counts.
    pub tail: Tail,
    place: Place,
    pub(super) body: Range<u64>,
    pub(super) body_checksum: u32,
}

impl Part {
    pub(super) fn open(source: &Source, spool: &mut Option<Spool>) -> Result<Self> {
        let (place, size) =
            Place::of(source, spool).map_err(|error| unreadable(error).at(source))?;
        Self::verify(source.to_string(), place, size).map_err(|error| error.at(source))
    }

    fn verify(name: String, place: Place, size: u64) -> Result<Self> {
        let first_line = place.line(0..size, 64)?;
        let version = version_of(&first_line)?;
        let head = place.line(first_line.len() as u64..size, MAX_DESCRIPTION)?;
        let body_start = (first_line.len() + head.len()) as u64;

        let trailer_start = size.saturating_sub(TRAILER_BYTES);
        let trailer = place.read(trailer_start..size)?;
        let fields = trailer.strip_suffix(END).and_then(<[u8]>::split_first_chunk);
        let Some((&tail_start, stated)) = fields.filter(|_| trailer_start >= body_start) else {
            return Err(truncated());
        };
        let tail_start = u64::from_le_bytes(tail_start);
        let earliest = body_start.max(trailer_start.saturating_sub(MAX_DESCRIPTION));
        if !(earliest..trailer_start).contains(&tail_start) {
            return Err(damaged("its length is not the one that was written"));
        }

        let body = body_start..tail_start;
        let (mut whole, of_body) = (place.checksum(0..body.start)?, place.checksum(body.clone())?);
        whole.combine(&of_body);
        whole.combine(&place.checksum(body.end..trailer_start + 8)?);
        if whole.finalize().to_le_bytes() != stated {
            return Err(damaged("its checksum is wrong"));
        }
        let head = Head::from_json(version, &head)?;
        let tail = Tail::from_json(&place.read(tail_start..trailer_start)?)?;
        Ok(Self { name, head, tail, place, body, body_checksum: of_body.finalize() })
    }

    pub(super) fn read(&self, range: Range<u64>) -> Result<Vec<u8>> {
        self.place.read(range).map_err(|error| unreadable(error).at(&self.name))
    }
}

fn version_of(line: &[u8]) -> Result<Version> {
    let starts_so = |version: &Version| version.first_line().as_bytes().starts_with(line);
    if let Some(version) = Version::ALL.into_iter().find(starts_so) {
        return if line.ends_with(b"\n") { Ok(version) } else { Err(truncated()) };
    }
    match line.strip_prefix(MAGIC.as_bytes()) {
        Some([version @ .., b'\n']) if version.iter().all(u8::is_ascii_digit) => {
            let version = version.escape_ascii();
            Err(Error::input(format!(
                "the part has format version {version}, which is not known here"
            ))
            .with_hint("merge with the release of swathe that ran the shards, or a later one"))
        }
        _ => Err(Error::input("it is not a part file")
            .with_hint("give the files that `--shard I/N -o PART` wrote")),
    }
}

fn truncated() -> Error {
    Error::input("the part is truncated: it lacks its end")
        .with_hint("copy it again, or run its shard again")
}

fn unreadable(error: io::Error) -> Error {
    let hint = match error.kind() {
        io::ErrorKind::UnexpectedEof => return truncated(),
        io::ErrorKind::NotFound => "check the path, and that its shard has finished",
        io::ErrorKind::IsADirectory => "name the part files in it",
        io::ErrorKind::StorageFull => "set TMPDIR to a folder with room for the unpacked parts",
        _ => "check the file, or run its shard again",
    };
    Error::from(error).with_hint(hint)
}
