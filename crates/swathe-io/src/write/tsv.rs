//! `tsv`: BLAST's format 6, and with commas its format 10.

use std::io::{self, Write};

use swathe_core::sequences::id_of;

use super::escape::{Printable, plain_id};
use super::value::Value;

#[inline]
pub(super) fn row<'a>(
    out: &mut impl Write,
    delimiter: u8,
    values: impl Iterator<Item = Value<'a>>,
) -> io::Result<()> {
    for (at, value) in values.enumerate() {
        if at > 0 {
            out.write_all(&[delimiter])?;
        }
        match value {
            Value::Id(header) => id(out, header)?,
            Value::Text(text) => write!(out, "{}", Printable(text))?,
            Value::Number(number) => number.write(out)?,
            Value::Missing(word) => out.write_all(word.as_bytes())?,
        }
    }
    out.write_all(b"\n")
}

#[inline]
fn id(out: &mut impl Write, header: &str) -> io::Result<()> {
    match plain_id(header) {
        Some(id) => out.write_all(id),
        None => write!(out, "{}", Printable(id_of(header))),
    }
}
