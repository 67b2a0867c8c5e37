//! Clustal and Stockholm alignments, as their sequences. Both have blocks of rows, each row a name
//! and a stretch of its sequence.

use std::collections::HashMap;

use swathe_core::Error;

use super::lines::{Fault, Line, LineCount, Parsed, Sink, lines, to_text};

/// How a Stockholm alignment starts.
pub const STOCKHOLM: &[u8] = b"# STOCKHOLM";

/// Whether this is the line with which Clustal, or a program that imitates it, starts its output.
pub fn opens_clustal(line: Line<'_>) -> bool {
    let text = to_text(line.trimmed());
    let words: Vec<_> = text.split_whitespace().take(12).collect();
    words.first() == Some(&"CLUSTAL")
        || words.windows(3).skip(1).any(|three| three == ["multiple", "sequence", "alignment"])
}

pub fn parse_clustal(text: &[u8], sink: &mut impl Sink) -> Parsed {
    let mut alignment = Alignment::new(text);
    for line in lines(text) {
        // The line below a block marks its conserved columns.
        let is_marks = line.trimmed().iter().all(|byte| b"*:. \t".contains(byte));
        if opens_clustal(line) {
            std::mem::replace(&mut alignment, Alignment::new(text)).finish(sink)?;
        } else if is_marks {
            alignment.block += 1;
        } else if let Err(fault) = alignment.add(line) {
            return alignment.hand_over(sink).and(Err(fault));
        }
    }
    alignment.finish(sink)
}

pub fn parse_stockholm(text: &[u8], sink: &mut impl Sink) -> Parsed {
    let unended = |alignment: &Alignment<'_>, first: Line<'_>, sink: &mut _| {
        let error = Error::input("the alignment does not end with //");
        let fault = first.blame(error.with_hint("the file is truncated: copy it again"));
        alignment.hand_over(sink).and(Err(fault))
    };
    let (mut alignment, mut opened) = (Alignment::new(text), None);
    for line in lines(text) {
        match (line.trimmed(), opened) {
            (start, None) if start.starts_with(STOCKHOLM) => opened = Some(line),
            (start, Some(first)) if start.starts_with(STOCKHOLM) && line.bytes[0] != b' ' => {
                return unended(&alignment, first, sink);
            }
            (b"//", _) => {
                std::mem::replace(&mut alignment, Alignment::new(text)).finish(sink)?;
                opened = None;
            }
            ([b'#', b'=', b'G', b'S', rest @ ..], Some(_)) => alignment.describe(rest),
            ([] | [b'#', ..], _) => {}
            (_, None) => {
                let error = Error::input("there is text after the // that ends the alignment");
                return Err(line.blame(error.with_hint("keep each format in a file of its own")));
            }
            (_, Some(_)) => {
                // No two sequences have one name here, so blocks need not be told apart.
                alignment.block += 1;
                if let Err(fault) = alignment.add(line) {
                    return alignment.hand_over(sink).and(Err(fault));
                }
            }
        }
    }
    opened.map_or(Ok(()), |first| unended(&alignment, first, sink))
}

struct Row<'a> {
    name: &'a [u8],
    stretches: Vec<Line<'a>>,
    /// The last block in which it was seen.
    block: usize,
}

struct Alignment<'a> {
    text: &'a [u8],
    rows: Vec<Row<'a>>,
    /// The rows that have each name, and how many of them the last block with that name has shown.
    /// Clustal shortens names, so several may be the same.
    named: HashMap<&'a [u8], (Vec<usize>, usize)>,
    descriptions: HashMap<&'a [u8], Vec<&'a [u8]>>,
    block: usize,
    /// The end of the last row.
    end: usize,
}

impl<'a> Alignment<'a> {
    fn new(text: &'a [u8]) -> Self {
        let (named, descriptions) = Default::default();
        Self { text, rows: Vec::new(), named, descriptions, block: 0, end: 0 }
    }

    fn add(&mut self, line: Line<'a>) -> Result<(), Fault> {
        let (name, rest) = first_word(line.trimmed());
        let (bytes, count) = first_word(rest);
        if bytes.is_empty() || !count.iter().all(u8::is_ascii_digit) {
            let error = Error::input("this row of the alignment is not a name and its letters");
            return Err(line.blame(error.with_hint("save the alignment again, or as FASTA")));
        }
        let is_after_empty_line = |between: &[u8]| {
            between.trim_ascii().is_empty() && LineCount::default().after(between).line() > 2
        };
        self.block += usize::from(is_after_empty_line(&self.text[self.end..line.at]));
        self.end = line.end();
        let (rows, shown) = self.named.entry(name).or_default();
        if rows.first().is_some_and(|&first| self.rows[first].block != self.block) {
            *shown = 0;
        }
        if *shown == rows.len() {
            rows.push(self.rows.len());
            self.rows.push(Row { name, stretches: Vec::new(), block: 0 });
        }
        let row = &mut self.rows[rows[*shown]];
        *shown += 1;
        row.block = self.block;
        row.stretches.push(Line { bytes, ..line });
        Ok(())
    }

    /// Takes what follows Stockholm's `#=GS`.
    fn describe(&mut self, annotation: &'a [u8]) {
        let (name, rest) = first_word(annotation.trim_ascii());
        if let (b"DE", description) = first_word(rest) {
            self.descriptions.entry(name).or_default().push(description);
        }
    }

    fn finish(self, sink: &mut impl Sink) -> Parsed {
        let width = |row: &Row<'_>| row.stretches.iter().map(|line| line.bytes.len()).sum();
        let widest: usize = self.rows.iter().map(width).max().unwrap_or(0);
        self.hand_over(sink)?;
        let Some(row) = self.rows.iter().find(|row| width(row) < widest) else { return Ok(()) };
        let last = row.stretches[row.stretches.len() - 1];
        sink.header(row.name).map_err(|error| last.blame(error))?;
        let cause = format!("the row has {} columns, but another has {widest}", width(row));
        let hint = "the file is truncated or damaged: copy it again";
        Err(last.blame(Error::input(cause).with_hint(hint)))
    }

    /// Gives each row to `sink`.
    fn hand_over(&self, sink: &mut impl Sink) -> Parsed {
        for Row { name, stretches, .. } in &self.rows {
            let description = self.descriptions.get(name).map(|lines| lines.join(&b' '));
            let header = [name, description.as_deref().unwrap_or_default()].join(&b' ');
            sink.header(&header).map_err(|error| stretches[0].blame(error))?;
            for line in stretches {
                sink.aligned(*line).map_err(|error| line.blame(error))?;
            }
            sink.end_record();
        }
        Ok(())
    }
}

/// The first word of a trimmed text, and the rest.
fn first_word(text: &[u8]) -> (&[u8], &[u8]) {
    let (word, rest) =
        text.split_at(text.iter().position(u8::is_ascii_whitespace).unwrap_or(text.len()));
    (word, rest.trim_ascii_start())
}
