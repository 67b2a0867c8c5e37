//! FASTA: a line that starts with `>` is a header, and the lines below it are its sequence.

use super::lines::{Parsed, Sink, is_line_end, line_from};

pub fn parse(text: &[u8], sink: &mut impl Sink) -> Parsed {
    let mut at = 0;
    while let Some(line) = line_from(text, at) {
        let is_whole = line.at == 0 || is_line_end(text[line.at - 1]);
        match line.trimmed() {
            [b'>', header @ ..] if is_whole => sink.header(header),
            [b';' | b'#', ..] if is_whole => Ok(()),
            _ => sink.letters(line),
        }
        .map_err(|error| line.blame(error))?;
        at = sink.plain_lines(text, text.len().min(line.end() + 1));
    }
    Ok(())
}
