//! From the bytes of a small text file to its lines.

use crate::{Error, Result};

/// The text of a file in UTF-8 or UTF-16, with `\n` for every line end. A byte that is neither
/// becomes U+FFFD, which does no harm in a comment.
pub(super) fn decode(name: &str, bytes: &[u8]) -> Result<String> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
        String::from_utf16_lossy(&units)
    };
    let text = match bytes {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    if text.contains('\0') || text.starts_with("{\\rtf") {
        return Err(Error::input("this is not a plain text file")
            .at(name)
            .with_hint("decompress it, or save it as plain text or CSV in UTF-8"));
    }
    // Ctrl-Z is how DOS ends a file.
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// The lines of decoded text, trimmed and numbered from 1.
pub(super) fn numbered(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim))
}

/// Puts the file and line in front of an error, which becomes one of input whatever it was.
pub(super) fn locate(error: &Error, name: &str, line: usize) -> Error {
    let located = Error::input(error.message()).at(format_args!("{name}, line {line}"));
    error.hint().into_iter().fold(located, Error::with_hint)
}
