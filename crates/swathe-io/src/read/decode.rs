//! From stored bytes to text: decompression, workbooks and UTF-16, each known by its first bytes.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use bzip2::bufread::BzDecoder;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::GzDecoder;
use liblzma::stream::{CONCATENATED, Stream as Lzma};
use swathe_core::Error;

/// Bytes that can be read once.
pub type Stream = Box<dyn Read + Send>;

/// How many bytes tell the layers apart.
pub const MAGIC_BYTES: u64 = 10;
/// Enough for UTF-16 in a file that was compressed twice, and an end to one that contains itself.
const MAX_LAYERS: usize = 4;
/// Four times what `xz -9` needs.
const XZ_MEMORY: u64 = 260 << 20;
/// The largest window that zstd takes unless it is told otherwise.
const ZSTD_MEMORY: u64 = 128 << 20;

/// Something that lies between the stored bytes and the text.
#[derive(Clone, Copy)]
pub enum Layer {
    Gzip,
    Zstd,
    Bzip2,
    Xz,
    /// Perhaps a workbook.
    Zip,
    Utf16(&'static Encoding),
}

impl Layer {
    pub fn of(start: &[u8]) -> Option<Self> {
        Some(match start {
            [0x1F, 0x8B, ..] => Self::Gzip,
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Self::Zstd,
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Self::Bzip2,
            [0xFD, b'7', b'z', b'X', b'Z', ..] => Self::Xz,
            [b'P', b'K', 3, 4, ..] => Self::Zip,
            [0xFF, 0xFE, 0, 0, ..] => return None,
            [0xFF, 0xFE, ..] | [9..=126, 0, 9..=126, 0, ..] => Self::Utf16(UTF_16LE),
            [0xFE, 0xFF, ..] | [0, 9..=126, 0, 9..=126, ..] => Self::Utf16(UTF_16BE),
            _ => return None,
        })
    }

    fn remove(self, stream: Stream) -> io::Result<Stream> {
        let stream = BufReader::with_capacity(64 << 10, stream);
        Ok(match self {
            Self::Gzip => Archive::boxed("gzip", Members(Some(GzDecoder::new(stream)))),
            Self::Zstd => Archive::boxed("zstd", zstd::Decoder::with_buffer(stream)?),
            Self::Bzip2 => Archive::boxed("bzip2", Members(Some(BzDecoder::new(stream)))),
            Self::Xz => {
                let lzma = Lzma::new_stream_decoder(XZ_MEMORY, CONCATENATED)?;
                Archive::boxed("xz", liblzma::bufread::XzDecoder::new_stream(stream, lzma))
            }
            Self::Zip => super::workbook::text(Box::new(stream))?,
            Self::Utf16(order) => {
                Box::new(DecodeReaderBytesBuilder::new().encoding(Some(order)).build(stream))
            }
        })
    }
}

/// The text inside whatever layers the stream has.
pub fn decode(mut stream: Stream) -> io::Result<Stream> {
    for _ in 0..MAX_LAYERS {
        let mut start = Vec::new();
        stream.by_ref().take(MAGIC_BYTES).read_to_end(&mut start)?;
        let layer = Layer::of(&start);
        // A terminal would wait for more if it were read again after its end.
        let has_ended = (start.len() as u64) < MAGIC_BYTES;
        let start = Cursor::new(start);
        stream = if has_ended { Box::new(start) } else { Box::new(start.chain(stream)) };
        let Some(layer) = layer else { break };
        stream = layer.remove(stream)?;
        if matches!(layer, Layer::Zip) {
            break;
        }
    }
    Ok(stream)
}

/// A decompressor whose complaints are worded for the user.
struct Archive<R> {
    name: &'static str,
    decoder: R,
}

impl<R: Read + Send + 'static> Archive<R> {
    fn boxed(name: &'static str, decoder: R) -> Stream {
        Box::new(Self { name, decoder })
    }
}

impl<R: Read> Read for Archive<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| {
            let is_explained = error.get_ref().is_some_and(|inner| inner.is::<Error>());
            if is_explained || error.raw_os_error().is_some() {
                return error;
            }
            io::Error::other(explain(self.name, &error))
        })
    }
}

fn explain(name: &str, error: &io::Error) -> Error {
    let inner = error.get_ref().and_then(|inner| inner.downcast_ref());
    let exceeded = match name {
        "xz" if matches!(inner, Some(liblzma::stream::Error::MemLimit)) => Some((XZ_MEMORY, "")),
        "zstd" if error.to_string().contains("too much memory") => {
            Some((ZSTD_MEMORY, " --long=31"))
        }
        _ => None,
    };
    if let Some((limit, flag)) = exceeded {
        let cause = format!("the {name} data needs more than the limit of {} MiB", limit >> 20);
        return Error::input(cause + " of memory to unpack").with_hint(format!(
            "unpack it with `{name} -dc{flag} FILE`, into a file or a pipe that swathe reads"
        ));
    }
    Error::input(match error.kind() {
        io::ErrorKind::UnexpectedEof => format!("the {name} data is truncated"),
        _ => format!("the {name} data is corrupt or cannot be unpacked ({error})"),
    })
    .with_hint(format!("test it with `{name} -t`, and copy or download it again"))
}

/// The decompressor of one member of an archive.
trait Member: Read {
    fn start(stream: BufReader<Stream>) -> Self;
    fn finish(self) -> BufReader<Stream>;

    /// Whether the archive may end after it.
    fn may_be_last(&self) -> bool {
        true
    }
}

impl Member for GzDecoder<BufReader<Stream>> {
    fn start(stream: BufReader<Stream>) -> Self {
        Self::new(stream)
    }

    fn finish(self) -> BufReader<Stream> {
        self.into_inner()
    }

    /// A bgzip file that is cut between two blocks is otherwise valid. Each block states its size
    /// less one, and the last is an empty one of 28 bytes.
    fn may_be_last(&self) -> bool {
        let extra = self.header().and_then(|header| header.extra());
        !matches!(extra, Some([b'B', b'C', 2, 0, size @ ..]) if size != [27, 0])
    }
}

impl Member for BzDecoder<BufReader<Stream>> {
    fn start(stream: BufReader<Stream>) -> Self {
        Self::new(stream)
    }

    fn finish(self) -> BufReader<Stream> {
        self.into_inner()
    }
}

/// Every member in turn, past the zeros with which tapes and block devices pad them.
struct Members<M>(Option<M>);

impl<M: Member> Read for Members<M> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let length = member.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            let may_be_last = member.may_be_last();
            let Some(mut stream) = self.0.take().map(M::finish) else { break };
            if skip_zeros(&mut stream)? {
                self.0 = Some(M::start(stream));
            } else if !may_be_last {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
        }
        Ok(0)
    }
}

/// Says whether anything follows the zeros.
fn skip_zeros(stream: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = match stream.fill_buf() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            bytes => bytes?,
        };
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => stream.consume(zeros),
        }
    }
}

/// A stream that counts the bytes taken from it.
pub struct Counted {
    pub stream: Stream,
    pub bytes: Arc<AtomicU64>,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.stream.read(buffer)?;
        self.bytes.fetch_add(length as u64, Ordering::Relaxed);
        Ok(length)
    }
}
