//! Text from input files, made safe for a table, a terminal, JSON or XML.

use std::fmt::{self, Display, Write};

use wide::i8x16;

/// Whether a character could end a line or a field, or steer a terminal.
fn is_unsafe(letter: char) -> bool {
    // The ranges hold the line and paragraph separators and the overrides of text direction.
    letter.is_control() || matches!(letter, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// The character itself, or one visible character in its place.
pub(super) fn printable(letter: char) -> char {
    match letter {
        '\0'..='\x1F' => char::from_u32(0x2400 + u32::from(letter)).unwrap_or_default(),
        '\x7F' => '␡',
        _ if is_unsafe(letter) => char::REPLACEMENT_CHARACTER,
        _ => letter,
    }
}

/// Prints a value with each control character replaced by its picture, such as `␉` for a tab.
#[derive(Clone, Copy, Debug)]
pub struct Printable<T>(pub T);

impl<T: Display> Display for Printable<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(ByCharacter(|letter| f.write_char(printable(letter))), "{}", self.0)
    }
}

/// Prints a value as a JSON string, with no raw control character in it.
pub(super) struct Quoted<T>(pub T);

impl<T: Display> Display for Quoted<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        let escape = |letter| match letter {
            '"' | '\\' => write!(f, "\\{letter}"),
            _ if is_unsafe(letter) => write!(f, "\\u{:04x}", u32::from(letter)),
            _ => f.write_char(letter),
        };
        write!(ByCharacter(escape), "{}", self.0)?;
        f.write_char('"')
    }
}

/// Prints a value as the text of an XML element, in ASCII.
pub(super) struct Xml<T>(pub T);

impl<T: Display> Display for Xml<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let escape = |letter| match printable(letter) {
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '&' => f.write_str("&amp;"),
            // XML has no way to write these two.
            '\u{FFFE}' | '\u{FFFF}' => f.write_str("&#xFFFD;"),
            letter if letter.is_ascii() => f.write_char(letter),
            letter => write!(f, "&#x{:X};", u32::from(letter)),
        };
        write!(ByCharacter(escape), "{}", self.0)
    }
}

struct ByCharacter<F>(F);

impl<F: FnMut(char) -> fmt::Result> Write for ByCharacter<F> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(&mut self.0)
    }
}

/// A header's first word, if neither a table nor JSON would have to escape any of it.
#[inline]
pub(super) fn plain_id(header: &str) -> Option<&[u8]> {
    let bytes = header.as_bytes();
    let end = plain_prefix(bytes);
    matches!(bytes.get(end), None | Some(b' ')).then(|| &bytes[..end])
}

/// How many leading bytes are visible ASCII other than `"` and `\`.
#[inline]
fn plain_prefix(bytes: &[u8]) -> usize {
    let (chunks, rest) = bytes.as_chunks::<16>();
    for (at, &chunk) in chunks.iter().enumerate() {
        let chunk: i8x16 = bytemuck::cast(chunk);
        let is = |byte: u8| chunk.simd_eq(i8x16::splat(byte as i8));
        // Bytes outside ASCII are negative here, and so below `!` like the space and the controls.
        let special = chunk.simd_lt(i8x16::splat(b'!' as i8)) | is(0x7F) | is(b'"') | is(b'\\');
        if special.to_bitmask() != 0 {
            return 16 * at + special.to_bitmask().trailing_zeros() as usize;
        }
    }
    let is_plain = |byte: &&u8| byte.is_ascii_graphic() && !matches!(byte, b'"' | b'\\');
    16 * chunks.len() + rest.iter().take_while(is_plain).count()
}
