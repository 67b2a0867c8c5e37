//! From the text of a matrix file to rows of cells, and from a cell to a letter or a score.

use std::borrow::Cow;

use super::lines;
use crate::score::check_range;
use crate::{Error, Result, Score};

/// One line of the table, without the empty cells at its ends.
pub(super) struct Row<'a> {
    pub line: usize,
    pub cells: Vec<Cow<'a, str>>,
}

/// Splits the lines that are not blank or comments, at whatever separates most of them.
pub(super) fn rows(text: &str) -> Vec<Row<'_>> {
    let is_blank =
        |line: &str| [',', ';'].iter().any(|&only| line.chars().all(|c| c == only || c == ' '));
    let content: Vec<_> =
        lines::numbered(text).filter(|(_, line)| !is_blank(line) && !is_comment(line)).collect();
    // One that starts a line and has a space after it may be the label of a row.
    let is_common = |&separator: &char| {
        let has_it =
            |line: &str| line.trim_start_matches(&format!("{separator} ")).contains(separator);
        2 * content.iter().filter(|(_, line)| has_it(line)).count() > content.len()
    };
    // With semicolons or tabs a comma is a decimal point. Tabs split as any white space does.
    let separator = [';', '\t', ','].into_iter().find(is_common).filter(|&found| found != '\t');
    let row = |&(line, text)| Row { line, cells: split(text, separator) };
    content.iter().map(row).filter(|row| !row.cells.is_empty()).collect()
}

/// A spreadsheet puts quotes round a comment that holds a comma, while `"#"` is a letter.
fn is_comment(line: &str) -> bool {
    line.starts_with('#') || line.starts_with("\"#") && !line.starts_with("\"#\"")
}

/// Splits at the separator, or at runs of white space if there is none.
fn split(line: &str, separator: Option<char>) -> Vec<Cow<'_, str>> {
    let ends_cell = |c: char| separator.map_or(c.is_whitespace(), |separator| c == separator);
    let (mut cells, mut rest) = (Vec::new(), line);
    while !rest.is_empty() {
        let (cell, after) = unquote(rest, ends_cell).unwrap_or_else(|| {
            let (cell, after) = rest.split_once(ends_cell).unwrap_or((rest, ""));
            (cell.trim_end().into(), after)
        });
        if !(cells.is_empty() && cell.is_empty()) {
            cells.push(cell);
        }
        rest = after.trim_start();
    }
    cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
    cells
}

/// The quoted cell that `text` starts with, if it does, and what follows its separator.
fn unquote(text: &str, ends_cell: impl Fn(char) -> bool) -> Option<(Cow<'_, str>, &str)> {
    let inner = text.strip_prefix('"')?;
    let mut end = inner.find('"')?;
    while inner[end..].starts_with("\"\"") {
        end += 2 + inner[end + 2..].find('"')?;
    }
    let after = inner[end + 1..].trim_start_matches(|c: char| c == ' ' && !ends_cell(c));
    let after = after.strip_prefix(ends_cell).or(after.is_empty().then_some(after))?;
    Some((inner[..end].replace("\"\"", "\"").into(), after))
}

/// The letter that a cell names: itself, or its code point as in `U+0020`.
pub(super) fn letter(cell: &str) -> Result<char> {
    let bare = if cell.trim().is_empty() { cell } else { cell.trim() };
    let coded = || char::from_u32(u32::from_str_radix(bare.strip_prefix("U+")?, 16).ok()?);
    if bare.contains(char::REPLACEMENT_CHARACTER) {
        return Err(Error::input("a letter is not in UTF-8").with_hint("save the file as UTF-8"));
    }
    bare.parse().ok().or_else(coded).ok_or_else(|| {
        Error::input(format!("{:?} is not a single letter", shortened(cell))).with_hint(
            "start with a line of the columns' letters, and put # in front of any other text",
        )
    })
}

/// A letter as a cell that [`letter`] reads back.
pub(super) fn spelled(letter: char) -> String {
    let is_plain =
        letter.is_alphanumeric() || letter.is_ascii_graphic() && !"#\",;".contains(letter);
    if is_plain { letter.into() } else { format!("U+{:04X}", u32::from(letter)) }
}

/// The number in a cell, which may have a typeset minus, a decimal comma or an exponent.
pub(super) fn score(cell: &str) -> Result<Score> {
    if let Ok(whole) = cell.parse::<i16>() {
        return Ok(i32::from(whole).into());
    }
    let cell = cell.trim();
    if let Some((whole, decimals)) = cell.split_once(',')
        && decimals.len() == 3
        && whole.contains(|digit| matches!(digit, '1'..='9'))
    {
        return Err(Error::input(format!("the comma in {:?} is ambiguous", shortened(cell)))
            .with_hint("write a decimal point, and nothing between thousands"));
    }
    let plain = cell.replace(['\u{2212}', '\u{2013}'], "-").replace(',', ".");
    match plain.parse::<f64>() {
        Ok(number) if number.is_finite() => check_range("the score", number.try_into()?),
        _ => Err(Error::input(format!("{:?} is not a number", shortened(cell)))
            .with_hint("write a score such as -4 or 0.5 in every cell")),
    }
}

/// The start of a cell, so that a message stays on one line.
fn shortened(cell: &str) -> String {
    match cell.char_indices().nth(20) {
        Some((end, _)) => format!("{}...", &cell[..end]),
        None => cell.into(),
    }
}
