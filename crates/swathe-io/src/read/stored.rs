//! A regular file that any thread can read at any offset, and that notices when it is changed.
//!
//! It is not mapped into memory: a map of a file that shrinks ends the whole process with SIGBUS.

use std::fs::{File, Metadata};
use std::io::{self, Read};
use std::sync::Arc;
use std::time::SystemTime;

use swathe_core::{Error, Result};

/// What tells one state of a file from the next.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Stamp {
    pub size: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    pub fn of(about: &Metadata) -> Self {
        // The files of /proc claim to be empty, and have no steady time.
        Self { size: about.len(), modified: about.modified().ok().filter(|_| about.len() > 0) }
    }

    /// Refuses a file that is no longer as it was.
    pub fn check(self, now: Self) -> Result<()> {
        if now == self {
            return Ok(());
        }
        let how = if now.size < self.size { "truncated" } else { "changed" };
        Err(Error::input(format!("the file was {how} while it was being read"))
            .with_hint("run again when nothing is writing to it, or work on a copy"))
    }
}

pub struct StoredFile {
    file: File,
    pub stamp: Stamp,
}

impl StoredFile {
    pub fn new(file: File, stamp: Stamp) -> Arc<Self> {
        Arc::new(Self { file, stamp })
    }

    /// The `length` bytes at `offset`, in a buffer that only ever grows.
    pub fn read<'a>(
        &self,
        offset: u64,
        length: usize,
        buffer: &'a mut Vec<u8>,
    ) -> Result<&'a [u8]> {
        if buffer.len() < length {
            *buffer = vec![0; length.next_multiple_of(64 << 10)];
        }
        Ok(self.fill(&mut buffer[..length], offset).map(|()| &buffer[..length])?)
    }

    /// All its bytes, from the first.
    pub fn stream(self: Arc<Self>) -> impl Read + Send {
        FromStart { file: self, offset: 0 }
    }

    /// A write sets the time before it changes any byte, so what was read before an unchanged stamp
    /// was seen is what the file held when it was opened.
    fn fill(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        let outcome = read_exact_at(&self.file, buffer, offset);
        self.stamp.check(Stamp::of(&self.file.metadata()?)).map_err(io::Error::other)?;
        outcome
    }
}

struct FromStart {
    file: Arc<StoredFile>,
    offset: u64,
}

impl Read for FromStart {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = (self.file.stamp.size - self.offset).min(buffer.len() as u64);
        self.file.fill(&mut buffer[..length as usize], self.offset)?;
        self.offset += length;
        Ok(length as usize)
    }
}

#[cfg(unix)]
fn read_exact_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset)
}

#[cfg(windows)]
fn read_exact_at(file: &File, mut buffer: &mut [u8], mut offset: u64) -> io::Result<()> {
    while !buffer.is_empty() {
        match std::os::windows::fs::FileExt::seek_read(file, buffer, offset)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            length => (buffer, offset) = (&mut buffer[length..], offset + length as u64),
        }
    }
    Ok(())
}
