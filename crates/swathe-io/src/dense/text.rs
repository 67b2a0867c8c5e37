//! `matrix`, and the numbers of every text format.

use std::io::{self, Write};

use super::PairMatrix;
use crate::write::Printable;

/// Up to six decimals, without trailing zeros.
pub(super) fn number(out: &mut impl Write, value: f64) -> io::Result<()> {
    if value.is_nan() {
        out.write_all(b"NA")
    } else if value == value as i64 as f64 {
        out.write_all(itoa::Buffer::new().format(value as i64).as_bytes())
    } else if value.abs() < 1.0 {
        write!(out, "{}", (value * 1e6).round() / 1e6)
    } else {
        write!(out, "{value}")
    }
}

pub(super) fn values(
    out: &mut impl Write,
    table: &PairMatrix,
    row: usize,
    separator: u8,
) -> io::Result<()> {
    for value in table.row(row) {
        out.write_all(&[separator])?;
        number(out, value)?;
    }
    out.write_all(b"\n")
}

pub(super) fn matrix(out: &mut impl Write, table: &PairMatrix) -> io::Result<()> {
    table.columns.iter().try_for_each(|id| write!(out, "\t{}", Printable(id)))?;
    out.write_all(b"\n")?;
    for (row, id) in table.rows.iter().enumerate() {
        write!(out, "{}", Printable(id))?;
        values(out, table, row, b'\t')?;
    }
    Ok(())
}
