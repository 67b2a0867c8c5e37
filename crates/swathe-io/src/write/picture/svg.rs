//! What the two drawings share.

use std::io::{self, Write};

use super::Picture;

pub(super) const PATH_COLOUR: &str = "#c2410c";
pub(super) const RULE_COLOUR: &str = "#d4d4d8";
/// The widest that a character of the caption is likely to be.
const CAPTION_LETTER: usize = 10;

/// Opens a drawing with its caption. It is at least as large as asked, and its text is centred.
pub(super) fn open(
    out: &mut impl Write,
    picture: &Picture,
    [width, height]: [usize; 2],
) -> io::Result<()> {
    let caption = picture.caption();
    let width = width.max(CAPTION_LETTER * caption.chars().count() + 32);
    let caption = escaped(&caption);
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13" text-anchor="middle">
<title>{caption}</title>
<rect width="100%" height="100%" fill="white"/>
<text x="16" y="26" font-size="15" text-anchor="start">{caption}</text>"#
    )
}

/// Text without control characters, made safe as the content of an element.
pub(super) fn escaped(text: &str) -> String {
    let legal = text.replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}");
    legal.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
