//! `jsonl`: one object a row, keyed by the names of the columns.

use std::io::{self, Write};

use swathe_core::sequences::id_of;

use super::Column;
use super::escape::{Quoted, plain_id};
use super::value::Value;

/// What comes before each value: a brace or a comma, and the key.
pub(super) fn keys(columns: &[Column]) -> Vec<String> {
    let key = |(at, column)| format!("{}\"{column}\":", if at == 0 { '{' } else { ',' });
    columns.iter().enumerate().map(key).collect()
}

#[inline]
pub(super) fn row<'a>(
    out: &mut impl Write,
    keys: &[String],
    values: impl Iterator<Item = Value<'a>>,
) -> io::Result<()> {
    for (key, value) in keys.iter().zip(values) {
        out.write_all(key.as_bytes())?;
        match value {
            Value::Id(header) => id(out, header)?,
            Value::Text(text) => write!(out, "{}", Quoted(text))?,
            Value::Number(number) => number.write(out)?,
            Value::Missing(_) => out.write_all(b"null")?,
        }
    }
    out.write_all(b"}\n")
}

#[inline]
fn id(out: &mut impl Write, header: &str) -> io::Result<()> {
    let Some(id) = plain_id(header) else { return write!(out, "{}", Quoted(id_of(header))) };
    out.write_all(b"\"")?;
    out.write_all(id)?;
    out.write_all(b"\"")
}
