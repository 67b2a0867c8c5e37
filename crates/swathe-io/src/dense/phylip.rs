//! `phylip` and `phylip-strict`: a square distance matrix.

use std::collections::HashMap;
use std::io::{self, Write};

use super::{PairMatrix, text};
use crate::write::Printable;

/// PHYLIP's own programs take so many bytes of a line as its name.
const NAME_BYTES: usize = 10;
/// These have a meaning in a Newick tree.
const RESERVED: [char; 7] = ['(', ')', ',', ':', ';', '[', ']'];

/// Names are padded to ten characters, so those that fit are right for strict readers too.
pub(super) fn write(
    out: &mut impl Write,
    table: &PairMatrix,
    names: &[impl AsRef<str>],
) -> io::Result<()> {
    writeln!(out, "{:5}", names.len())?;
    for (row, name) in names.iter().enumerate() {
        write!(out, "{:NAME_BYTES$}", Printable(name.as_ref()).to_string())?;
        text::values(out, table, row, b' ')?;
    }
    Ok(())
}

/// Distinct names that fit, and that a tree can hold. Those that would be equal end in their
/// sequence's number, from 1.
pub(super) fn strict_names(ids: &[&str]) -> Vec<String> {
    let legal = |letter: char| {
        if letter.is_ascii_graphic() && !RESERVED.contains(&letter) { letter } else { '_' }
    };
    let mut names: Vec<String> =
        ids.iter().map(|id| id.chars().take(NAME_BYTES).map(legal).collect()).collect();
    // Numbered names differ from each other, so each round numbers at least one more.
    loop {
        let mut counts = HashMap::from([("", 1)]);
        names.iter().for_each(|name| *counts.entry(name).or_default() += 1);
        let equal = Vec::from_iter((0..names.len()).filter(|&at| counts[&*names[at]] > 1));
        if equal.is_empty() {
            return names;
        }
        for at in equal {
            let number = format!("_{}", at + 1);
            let room = NAME_BYTES.saturating_sub(number.len());
            names[at] = ids[at].chars().take(room).map(legal).chain(number.chars()).collect();
        }
    }
}

pub(super) fn warnings(ids: &[&str]) -> Vec<String> {
    let long = ids.iter().find(|id| id.len() > NAME_BYTES).map(|id| {
        format!(
            "PHYLIP's own programs cannot read IDs of more than ten characters, such as \"{}\"; \
             for them, use --format phylip-strict",
            Printable(id)
        )
    });
    let reserved = ids.iter().find(|id| id.contains(RESERVED)).map(|id| {
        format!(
            "a Newick tree cannot hold IDs with any of (),:;[] such as \"{}\"; rename them, or \
             use --format phylip-strict",
            Printable(id)
        )
    });
    long.into_iter().chain(reserved).collect()
}

pub(super) fn strict_warning(ids: &[&str]) -> Option<String> {
    let (id, name) = ids.iter().zip(strict_names(ids)).find(|(id, name)| *id != name)?;
    Some(format!(
        "IDs are changed to suit PHYLIP, such as \"{}\" to {name}; the rows are in the order of \
         the input",
        Printable(id)
    ))
}
