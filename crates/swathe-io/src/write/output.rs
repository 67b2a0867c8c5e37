//! Where the results go: standard output, a pipe or device, or a file that appears when complete.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use flate2::{Compression, write::GzEncoder};
use same_file::Handle;
use swathe_core::{Error, ErrorKind, Result};

use super::Printable;
use super::pending::Pending;

const BUFFER_BYTES: usize = 1 << 16;
/// As many symbolic links as Linux follows in one path.
const MAX_LINKS: usize = 40;

type Sink = Box<dyn Write + Send>;

/// A buffered destination for results.
///
/// A regular file is written under a temporary name, and takes its own in
/// [`finish`](Self::finish). After a failure or a drop, an older file of that name is as it was.
pub struct Output {
    buffer: BufWriter<Encoder>,
    pending: Option<Pending>,
    name: String,
    /// The first failed write. The output has a hole from then on, so it can never be finished.
    failure: Option<Error>,
}

impl Output {
    /// Standard output.
    pub fn stdout() -> Self {
        Self::new("standard output".into(), Encoder::Plain(Box::new(io::stdout())), None)
    }

    /// The output at `path`, or standard output for `-`. A name that ends in `.gz` or `.zst` is
    /// compressed. Fails if it is one of the `inputs`, or the file on standard input.
    pub fn create(path: impl AsRef<Path>, inputs: &[PathBuf]) -> Result<Self> {
        let path = path.as_ref();
        if path == Path::new("-") {
            let output = Self::stdout();
            protect_inputs(Handle::stdout().ok(), inputs)
                .map_err(|error| error.at(&output.name))?;
            return Ok(output);
        }
        let name = Printable(path.display()).to_string();
        protect_inputs(regular_file(path), inputs).map_err(|error| error.at(&name))?;
        let opened =
            open(path).and_then(|(sink, pending)| Ok((Encoder::new(path, sink)?, pending)));
        let (encoder, pending) = opened.map_err(|error| explain(&name, &error))?;
        Ok(Self::new(name, encoder, pending))
    }

    fn new(name: String, encoder: Encoder, pending: Option<Pending>) -> Self {
        let buffer = BufWriter::with_capacity(BUFFER_BYTES, encoder);
        Self { buffer, pending, name, failure: None }
    }

    /// Writes what is left, and gives a regular file its name.
    pub fn finish(self) -> Result<()> {
        let Self { buffer, pending, name, failure } = self;
        failure.map_or(Ok(()), Err)?;
        (buffer.into_inner().map_err(io::IntoInnerError::into_error))
            .and_then(Encoder::finish)
            .and_then(|()| pending.map_or(Ok(()), Pending::commit))
            .map_err(|error| explain(&name, &error))
    }

    #[cold]
    fn fail(&mut self, error: &io::Error) -> io::Error {
        let failure = self.failure.get_or_insert_with(|| explain(&self.name, error));
        io::Error::new(error.kind(), failure.clone())
    }
}

impl Write for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.buffer.write_all(bytes).map_err(|error| self.fail(&error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.buffer.flush().map_err(|error| self.fail(&error))
    }
}

impl std::fmt::Debug for Output {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Output").field(&self.name).finish()
    }
}

/// The identity of a regular file. Nothing else is opened, since that would disturb a pipe.
fn regular_file(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok()).flatten()
}

fn protect_inputs(output: Option<Handle>, inputs: &[PathBuf]) -> Result<()> {
    let is_regular = |handle: &Handle| handle.as_file().metadata().is_ok_and(|file| file.is_file());
    let Some(output) = output.filter(is_regular) else { return Ok(()) };
    let mut inputs = inputs.iter().filter_map(|path| regular_file(path)).chain(Handle::stdin());
    if inputs.any(|input| input == output) {
        return Err(Error::input("the output would overwrite an input")
            .with_hint("write the results to another file"));
    }
    Ok(())
}

/// Follows symbolic links to what the path names, which need not exist yet, and opens that.
fn open(path: &Path) -> io::Result<(Sink, Option<Pending>)> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let ends_in_slash = path.to_string_lossy().ends_with(std::path::is_separator);
        let (Some(folder), Some(name), false) = (path.parent(), path.file_name(), ends_in_slash)
        else {
            return Err(io::ErrorKind::IsADirectory.into());
        };
        let folder = folder.canonicalize()?;
        if lists_descriptors(&folder) {
            return Ok((open_descriptor(&path)?, None));
        }
        match fs::read_link(&path) {
            Ok(link) => path = folder.join(link),
            Err(_) => return open_file(folder.join(name)),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// Whether this is the folder of the process's open files, into which `/dev/stdout` points.
fn lists_descriptors(folder: &Path) -> bool {
    let is_folder = |known| Path::new(known).canonicalize().is_ok_and(|known| known == folder);
    is_folder("/dev/fd") || is_folder("/proc/self/fd")
}

/// Whoever opened the descriptor has chosen between truncating and appending, so neither is redone.
fn open_descriptor(path: &Path) -> io::Result<Sink> {
    Ok(match path.file_name().and_then(|name| name.to_str()) {
        Some("1") => Box::new(io::stdout()),
        Some("2") => Box::new(io::stderr()),
        _ => Box::new(File::options().append(true).open(path)?),
    })
}

fn open_file(path: PathBuf) -> io::Result<(Sink, Option<Pending>)> {
    // Opening an older file changes nothing in it, and refuses one that is write-protected.
    let older = match File::options().write(true).open(&path) {
        Ok(file) if !file.metadata()?.is_file() => return Ok((Box::new(file), None)),
        Ok(file) => Some(file.metadata()?),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let pending = Pending::create(path, older.as_ref())?;
    Ok((Box::new(pending.handle()?), Some(pending)))
}

fn explain(name: &str, error: &io::Error) -> Error {
    use io::ErrorKind::*;
    let hint = match error.kind() {
        Interrupted => return Error::new(ErrorKind::Cancelled, "writing was interrupted").at(name),
        BrokenPipe => "the program that was reading the output has stopped",
        FileTooLarge => {
            "raise the limit on a file's size (ulimit -f), or compress with -o FILE.zst"
        }
        StorageFull | QuotaExceeded => {
            "make room, write to another disk, or compress with -o FILE.zst"
        }
        NotFound | NotADirectory => "create the folder first, or correct the path",
        IsADirectory => "give the name of a file, not of a folder",
        PermissionDenied | ReadOnlyFilesystem => "choose a file and a folder that you may write to",
        _ => "check the path and the disk, or write to another place",
    };
    let cause = format!("cannot write: {error}");
    Error::new(ErrorKind::Io(error.kind()), cause).at(name).with_hint(hint)
}

enum Encoder {
    Plain(Sink),
    Gzip(Box<GzEncoder<Sink>>),
    Zstd(zstd::Encoder<'static, Sink>),
}

impl Encoder {
    fn new(path: &Path, sink: Sink) -> io::Result<Self> {
        let ends_in = |known| path.extension().is_some_and(|end| end.eq_ignore_ascii_case(known));
        Ok(if ends_in("gz") {
            Self::Gzip(Box::new(GzEncoder::new(sink, Compression::default())))
        } else if ends_in("zst") {
            let mut encoder = zstd::Encoder::new(sink, zstd::DEFAULT_COMPRESSION_LEVEL)?;
            encoder.include_checksum(true)?;
            Self::Zstd(encoder)
        } else {
            Self::Plain(sink)
        })
    }

    fn finish(self) -> io::Result<()> {
        match self {
            Self::Plain(mut sink) => sink.flush(),
            Self::Gzip(encoder) => encoder.finish()?.flush(),
            Self::Zstd(encoder) => encoder.finish()?.flush(),
        }
    }
}

impl Write for Encoder {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Plain(sink) => sink.write(bytes),
            Self::Gzip(encoder) => encoder.write(bytes),
            Self::Zstd(encoder) => encoder.write(bytes),
        }
    }

    /// An archive is of use only when finished, and a flush would change its bytes.
    fn flush(&mut self) -> io::Result<()> {
        if let Self::Plain(sink) = self { sink.flush() } else { Ok(()) }
    }
}
