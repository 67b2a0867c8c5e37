//! `npy`: version 1.0 of NumPy's format.

use std::io::{self, Write};

use super::PairMatrix;

const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";
/// The data starts at a multiple of this.
const ALIGNMENT: usize = 64;

pub(super) fn write(out: &mut impl Write, table: &PairMatrix) -> io::Result<()> {
    let (rows, columns) = (table.rows.len(), table.columns.len());
    let header =
        format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({rows}, {columns}), }}");
    let before = MAGIC.len() + size_of::<u16>();
    let length = (before + header.len() + 1).next_multiple_of(ALIGNMENT) - before;
    out.write_all(MAGIC)?;
    out.write_all(&(length as u16).to_le_bytes())?;
    writeln!(out, "{header:0$}", length - 1)?;
    (0..rows)
        .flat_map(|row| table.row(row))
        .try_for_each(|value| out.write_all(&value.to_le_bytes()))
}
