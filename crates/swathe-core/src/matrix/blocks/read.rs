//! The text of blocks: aligned FASTA, or one sequence a line.

use crate::matrix::lines;
use crate::{Error, Result};

/// The letters that a block may hold. A letter's code is its place here.
pub(super) const LETTERS: &[u8; 27] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ*";

/// The codes of one sequence of a block.
pub(super) type Sequence = Vec<u8>;

/// A sequence, and the line on which it starts.
struct Record {
    line: usize,
    codes: Sequence,
}

/// The code of a letter in either case.
pub(super) fn code(letter: char) -> Option<usize> {
    LETTERS.iter().position(|&known| char::from(known) == letter.to_ascii_uppercase())
}

/// Blocks of at least two sequences each, all of one length.
pub(super) fn blocks(name: &str, bytes: &[u8]) -> Result<Vec<Vec<Sequence>>> {
    let text = lines::decode(name, bytes)?;
    let is_fasta = lines::numbered(&text).any(|(_, line)| line.starts_with('>'));
    let mut groups = groups(name, &text, is_fasta)?;
    if groups.is_empty() {
        return Err(Error::input("the file holds no blocks")
            .at(name)
            .with_hint("give aligned FASTA, or one sequence a line"));
    }
    // Some programs put a blank line after every FASTA record.
    if is_fasta && groups.iter().all(|group| group.len() == 1) {
        groups = vec![groups.into_iter().flatten().collect()];
    }
    groups.into_iter().map(|group| block(name, group)).collect()
}

/// The records, in the groups that blank lines make of them.
fn groups(name: &str, text: &str, is_fasta: bool) -> Result<Vec<Vec<Record>>> {
    let mut groups: Vec<Vec<Record>> = Vec::new();
    let mut follows_blank = true;
    for (line, text) in lines::numbered(text).filter(|(_, text)| !text.starts_with(['#', ';'])) {
        if text.is_empty() {
            follows_blank = true;
            continue;
        }
        let is_header = text.starts_with('>');
        if is_header || !is_fasta {
            let record = Record { line, codes: Vec::new() };
            match groups.last_mut() {
                Some(group) if !follows_blank => group.push(record),
                _ => groups.push(vec![record]),
            }
        }
        follows_blank = false;
        if !is_header {
            let record = groups.last_mut().and_then(|group| group.last_mut());
            append(text, record).map_err(|error| lines::locate(&error, name, line))?;
        }
    }
    Ok(groups)
}

fn append(letters: &str, record: Option<&mut Record>) -> Result<()> {
    let record = record.ok_or_else(|| {
        Error::input("there is text above the first FASTA header").with_hint("put # in front of it")
    })?;
    for letter in letters.chars().filter(|letter| !letter.is_whitespace()) {
        record.codes.push(code(letter).ok_or_else(|| refusal(letter))? as u8);
    }
    Ok(())
}

fn refusal(letter: char) -> Error {
    match letter {
        '-' | '.' => Error::input(format!("{letter:?} is a gap, and a block has none"))
            .with_hint("remove the columns that have gaps"),
        _ => Error::input(format!("{letter:?} is not a letter from A to Z"))
            .with_hint("give aligned FASTA, or one sequence a line without its name"),
    }
}

fn block(name: &str, records: Vec<Record>) -> Result<Vec<Sequence>> {
    let (first, width) = (&records[0], records[0].codes.len());
    let (line, cause) = match records.iter().find(|record| record.codes.len() != width) {
        Some(Record { line, codes }) => {
            let length = codes.len();
            (*line, format!("the sequence has {length} letters, but its block is {width} wide"))
        }
        None if width == 0 => (first.line, "the sequence is empty".into()),
        None if records.len() == 1 => (first.line, "the block has only one sequence".into()),
        None => return Ok(records.into_iter().map(|record| record.codes).collect()),
    };
    let error = Error::input(cause).with_hint(
        "give each block two or more sequences of one length, with blank lines only between blocks",
    );
    Err(lines::locate(&error, name, line))
}
