//! Telling whether two shards read the same input, wherever it lay and whenever it was copied.

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard};

use crate::lock;
use crate::read::Files;

const BLOCKS: u64 = 64;
const BLOCK_BYTES: u64 = 16 << 10;

/// The fingerprint of one file, or of the several of a folder or a BLAST database: their count, and
/// a checksum of theirs.
pub fn sample_files(files: &Files) -> io::Result<String> {
    let samples = files.paths().into_iter().map(sample_file).collect::<io::Result<Vec<_>>>()?;
    let kind = if files.blast_database().is_some() { "blast" } else { "folder" };
    Ok(match &samples[..] {
        [only] => only.clone(),
        all => format!("{kind} {} {:08x}", all.len(), crc32fast::hash(all.join("\n").as_bytes())),
    })
}

/// The fingerprint of a regular file: its size, and a checksum of evenly spaced blocks from its
/// first byte to its last.
fn sample_file(path: &Path) -> io::Result<String> {
    let mut file = File::open(path)?;
    let size = file.metadata()?.len();
    let (blocks, length) =
        if size <= BLOCKS * BLOCK_BYTES { (1, size) } else { (BLOCKS, BLOCK_BYTES) };
    let (mut checksum, mut bytes) = (crc32fast::Hasher::new(), vec![0; length as usize]);
    for block in 0..blocks {
        file.seek(SeekFrom::Start((size - length) * block / (BLOCKS - 1)))?;
        file.read_exact(&mut bytes)?;
        checksum.update(&bytes);
    }
    Ok(format!("file {size} {:08x}", checksum.finalize()))
}

/// The fingerprint of a pipe: the count and the checksum of all that has come through it so far.
#[derive(Clone, Default)]
pub struct Digest(Arc<Mutex<(u64, crc32fast::Hasher)>>);

impl Digest {
    /// The same stream, with all that is read from it added to the digest.
    pub fn watch<R: Read>(&self, stream: R) -> impl Read + use<R> {
        Watched { stream, digest: self.clone() }
    }

    fn state(&self) -> MutexGuard<'_, (u64, crc32fast::Hasher)> {
        lock(&self.0)
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (size, checksum) = self.state().clone();
        write!(f, "pipe {size} {:08x}", checksum.finalize())
    }
}

struct Watched<R> {
    stream: R,
    digest: Digest,
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.stream.read(buffer)?;
        let (size, checksum) = &mut *self.digest.state();
        *size += length as u64;
        checksum.update(&buffer[..length]);
        Ok(length)
    }
}
