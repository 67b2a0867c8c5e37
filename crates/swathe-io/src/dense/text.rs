//! `matrix`, `phylip` and `abc`.

use std::io::{self, Write};

use super::Table;
use crate::write::Printable;

/// Up to six decimals, without trailing zeros.
fn number(out: &mut impl Write, value: f64) -> io::Result<()> {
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

fn values(out: &mut impl Write, table: &Table, row: usize, separator: u8) -> io::Result<()> {
    for value in table.row(row) {
        out.write_all(&[separator])?;
        number(out, value)?;
    }
    out.write_all(b"\n")
}

pub(super) fn matrix(out: &mut impl Write, table: &Table) -> io::Result<()> {
    table.columns.iter().try_for_each(|id| write!(out, "\t{}", Printable(id)))?;
    out.write_all(b"\n")?;
    for (row, id) in table.rows.iter().enumerate() {
        write!(out, "{}", Printable(id))?;
        values(out, table, row, b'\t')?;
    }
    Ok(())
}

/// Names are padded to ten characters, so those that fit are right for strict readers too.
pub(super) fn phylip(out: &mut impl Write, table: &Table) -> io::Result<()> {
    writeln!(out, "{:5}", table.rows.len())?;
    for (row, id) in table.rows.iter().enumerate() {
        write!(out, "{:10}", Printable(id).to_string())?;
        values(out, table, row, b' ')?;
    }
    Ok(())
}

/// One line of MCL's `abc` format: two IDs and a weight.
pub fn abc_edge(out: &mut impl Write, ids: [&str; 2], weight: f64) -> io::Result<()> {
    write!(out, "{}\t{}\t", Printable(ids[0]), Printable(ids[1]))?;
    number(out, weight)?;
    out.write_all(b"\n")
}
