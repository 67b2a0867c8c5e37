//! FASTA: a line that starts with `>` is a header, and the lines below it are its sequence.

use super::lines::{Parsed, Sink, lines};

pub fn parse(text: &[u8], sink: &mut impl Sink) -> Parsed {
    lines(text).try_for_each(|line| {
        match line.trimmed() {
            [b'>', header @ ..] => sink.header(header),
            [b';' | b'#', ..] => Ok(()),
            _ => sink.letters(line),
        }
        .map_err(|error| line.blame(error))
    })
}
