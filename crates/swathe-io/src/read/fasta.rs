//! FASTA: a line that starts with `>` is a header, and the lines below it are its sequence.
//!
//! A3M is FASTA too, but for the NUL that ends each alignment in a database of them.

use memchr::memrchr2;

use super::lines::{Line, Parsed, Sink, is_line_end, line_from};

pub fn parse(text: &[u8], sink: &mut impl Sink) -> Parsed {
    let mut at = sink.plain_lines(text, 0);
    while let Some(line) = line_from(text, at) {
        if line.at == 0 || is_line_end(text[line.at - 1]) {
            match line.trimmed() {
                [b'>', header @ ..] | [0, b'>', header @ ..] => sink.header(header),
                [b'"', b'>', header @ ..] => sink.header(&unquoted(header)),
                [b';' | b'#', ..] | [0] | [0, b'#', ..] => Ok(()),
                _ => sink.letters(line),
            }
        } else {
            let start = memrchr2(b'\n', b'\r', &text[..line.at]).map_or(0, |end| end + 1);
            sink.rest_of_line(Line { at: start, bytes: &text[start..line.end()] }, line.at - start)
        }
        .map_err(|error| line.blame(error))?;
        at = sink.plain_lines(text, text.len().min(line.end() + 1));
    }
    Ok(())
}

/// Whether the line is a header, as it is written or as a spreadsheet has quoted it.
pub fn is_header(line: Line<'_>) -> bool {
    matches!(line.trimmed(), [b'>', ..] | [b'"', b'>', ..])
}

/// A header without the quotes that a spreadsheet gave it, or the empty cells after it.
#[cold]
fn unquoted(mut header: &[u8]) -> Vec<u8> {
    while let [rest @ .., b',' | b';'] = header {
        header = rest;
    }
    let mut kept = Vec::new();
    while let [first, rest @ ..] = header {
        header = rest;
        if *first != b'"' {
            kept.push(*first);
        } else if let [b'"', rest @ ..] = header {
            kept.push(b'"');
            header = rest;
        }
    }
    kept
}

/// How much of `text` can be parsed alone: its whole lines or else, of a line of letters, as much
/// as leaves a letter on both sides. The rest then reads like another line of the same sequence.
pub fn divide(text: &[u8]) -> Option<usize> {
    let are_letters = |pair: &[u8]| pair.iter().all(u8::is_ascii_alphabetic);
    let within_line = || text.windows(2).rposition(are_letters).filter(|_| are_letters(&text[..1]));
    memrchr2(b'\n', b'\r', text).or_else(within_line).map(|last| last + 1)
}
