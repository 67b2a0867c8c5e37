//! `csv`: a table for spreadsheets, quoted as RFC 4180 says, with a header row.
//!
//! Quotes do not stop a spreadsheet from taking text for a formula, a number or a date. An
//! apostrophe before it does, so such text gets one.

use std::io::{self, Write};

use swathe_core::sequences::id_of;

use super::value::Value;
use super::{Column, Printable};

/// The digits that a spreadsheet keeps of a number.
const EXACT_DIGITS: usize = 15;
const MONTHS: &str =
    "january february march april may june july august september october november december";

pub(super) fn header(out: &mut impl Write, columns: &[Column]) -> io::Result<()> {
    writeln!(out, "{}", Vec::from_iter(columns.iter().map(Column::to_string)).join(","))
}

pub(super) fn row<'a>(
    out: &mut impl Write,
    values: impl Iterator<Item = Value<'a>>,
) -> io::Result<()> {
    for (at, value) in values.enumerate() {
        if at > 0 {
            out.write_all(b",")?;
        }
        match value {
            Value::Id(header) => field(out, &Printable(id_of(header)).to_string())?,
            Value::Text(text) => field(out, &Printable(text).to_string())?,
            Value::Number(number) => number.write(out)?,
            Value::Missing(word) => out.write_all(word.as_bytes())?,
        }
    }
    out.write_all(b"\n")
}

/// Writes text as a field.
pub fn field(out: &mut impl Write, text: &str) -> io::Result<()> {
    let mark = if would_be_converted(text.trim()) { "'" } else { "" };
    // Many spreadsheets also split at semicolons. A lone empty field would be a blank line.
    if text.is_empty() || text.contains([',', ';', '"']) {
        return write!(out, "\"{mark}{}\"", text.replace('"', "\"\""));
    }
    write!(out, "{mark}{text}")
}

/// Whether a spreadsheet would show something else than this text.
fn would_be_converted(text: &str) -> bool {
    text.starts_with(['=', '+', '-', '@', '\'']) || is_rewritten_number(text) || is_date(text)
}

/// Such as `007`, `1.10`, `2310009E13` and `1-2`, but not `12`, which reads the same as a number.
fn is_rewritten_number(text: &str) -> bool {
    let is_digit = |letter: char| letter.is_ascii_digit();
    if text.chars().all(is_digit) {
        return text.len() > EXACT_DIGITS || text.len() > 1 && text.starts_with('0');
    }
    text.starts_with(|letter| is_digit(letter) || letter == '.')
        && text.chars().all(|letter| is_digit(letter) || ".,+-/:%eE".contains(letter))
}

/// Such as the genes `SEPT2`, `MARCH1` and `Oct-4`.
fn is_date(text: &str) -> bool {
    let word = text.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let name = word.strip_suffix(['-', '/', ' ']).unwrap_or(word);
    let starts_so =
        |month: &str| month.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name));
    word.len() < text.len() && name.len() >= 3 && MONTHS.split(' ').any(starts_so)
}
