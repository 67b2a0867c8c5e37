//! From stored bytes to text: decompression and UTF-16, each known by its first bytes.

use std::io::{self, BufReader, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::MultiGzDecoder;
use liblzma::stream::{CONCATENATED, Stream as Lzma};
use swathe_core::Error;

/// Bytes that can be read once.
pub type Stream = Box<dyn Read + Send>;

/// How many bytes tell the layers apart.
const MAGIC_BYTES: u64 = 10;
/// Enough for UTF-16 in a file that was compressed twice, and an end to one that contains itself.
const MAX_LAYERS: usize = 4;
/// Four times what `xz -9` needs.
const XZ_MEMORY: u64 = 260 << 20;

/// Something that lies between the stored bytes and the text.
#[derive(Clone, Copy)]
pub enum Layer {
    Gzip,
    Zstd,
    Bzip2,
    Xz,
    Utf16(&'static Encoding),
}

impl Layer {
    pub fn of(start: &[u8]) -> Option<Self> {
        Some(match start {
            [0x1F, 0x8B, ..] => Self::Gzip,
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Self::Zstd,
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Self::Bzip2,
            [0xFD, b'7', b'z', b'X', b'Z', ..] => Self::Xz,
            [0xFF, 0xFE, 0, 0, ..] => return None,
            [0xFF, 0xFE, ..] | [9..=126, 0, 9..=126, 0, ..] => Self::Utf16(UTF_16LE),
            [0xFE, 0xFF, ..] | [0, 9..=126, 0, 9..=126, ..] => Self::Utf16(UTF_16BE),
            _ => return None,
        })
    }

    fn remove(self, stream: Stream) -> io::Result<Stream> {
        let stream = BufReader::with_capacity(64 << 10, stream);
        Ok(match self {
            Self::Gzip => Archive::boxed("gzip", Gzip(MultiGzDecoder::new(stream))),
            Self::Zstd => Archive::boxed("zstd", zstd::Decoder::with_buffer(stream)?),
            Self::Bzip2 => Archive::boxed("bzip2", bzip2::bufread::MultiBzDecoder::new(stream)),
            Self::Xz => {
                let lzma = Lzma::new_stream_decoder(XZ_MEMORY, CONCATENATED)?;
                Archive::boxed("xz", liblzma::bufread::XzDecoder::new_stream(stream, lzma))
            }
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
    }
    Ok(stream)
}

/// The error that a failed read of a decoded stream stands for.
pub fn explain(error: io::Error) -> Error {
    error.downcast::<Error>().unwrap_or_else(Error::from)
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
            let name = self.name;
            let cause = match error.kind() {
                io::ErrorKind::UnexpectedEof => format!("the {name} data is truncated"),
                _ => format!("the {name} data is corrupt or cannot be unpacked ({error})"),
            };
            let hint = format!("test it with `{name} -t`, and copy or download it again");
            io::Error::other(Error::input(cause).with_hint(hint))
        })
    }
}

/// Gzip that notices a bgzip file cut between two blocks, which is otherwise valid.
struct Gzip(MultiGzDecoder<BufReader<Stream>>);

impl Read for Gzip {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.0.read(buffer)?;
        // Each block states its size less one, and the last is an empty one of 28 bytes.
        let lacks_end =
            |extra: &[u8]| matches!(extra, [b'B', b'C', 2, 0, size @ ..] if size != [27, 0]);
        let has_ended = length == 0 && !buffer.is_empty();
        if has_ended && self.0.header().and_then(|header| header.extra()).is_some_and(lacks_end) {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        Ok(length)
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
