//! The values of all pairs, held in memory.

use swathe_core::Result;

use super::blank_values;

/// How a table's rows and columns are related.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// They are the same sequences, and each pair has one value.
    Symmetric,
    /// They are the same sequences.
    Square,
    /// They are two sets.
    Rectangle,
}

impl Shape {
    /// The number of values that a table holds.
    pub(super) fn values(self, rows: usize, columns: usize) -> usize {
        match self {
            Self::Symmetric => rows.saturating_mul(rows + 1) / 2,
            _ => rows.saturating_mul(columns),
        }
    }
}

/// A value, or NaN, for each query and target. It comes from [`Format::table`](super::Format::table).
#[derive(Debug)]
pub struct PairMatrix<'a> {
    pub(super) rows: Vec<&'a str>,
    pub(super) columns: Vec<&'a str>,
    pub(super) shape: Shape,
    values: Vec<f64>,
}

impl<'a> PairMatrix<'a> {
    pub(super) fn new([rows, columns]: [Vec<&'a str>; 2], shape: Shape) -> Result<Self> {
        let values = blank_values(shape.values(rows.len(), columns.len()))?;
        Ok(Self { rows, columns, shape, values })
    }

    /// Sets a value; in a symmetric table, its mirror image too.
    pub fn set(&mut self, row: usize, column: usize, value: f64) {
        let place = self.place(row, column);
        self.values[place] = value;
    }

    pub(super) fn get(&self, row: usize, column: usize) -> f64 {
        self.values[self.place(row, column)]
    }

    pub(super) fn row(&self, row: usize) -> impl Iterator<Item = f64> {
        (0..self.columns.len()).map(move |column| self.get(row, column))
    }

    fn place(&self, row: usize, column: usize) -> usize {
        let (low, high) = (row.min(column), row.max(column));
        match self.shape {
            Shape::Symmetric => low * self.columns.len() - low * (low + 1) / 2 + high,
            _ => row * self.columns.len() + column,
        }
    }
}
