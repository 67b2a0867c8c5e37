//! A part of a table: some letters of a query's context, against some of a target's.

use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rectangle {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

impl Rectangle {
    pub fn cells(&self) -> u64 {
        self.rows.len() as u64 * self.columns.len() as u64
    }

    pub fn meets(&self, other: &Self) -> bool {
        let overlap = |a: &Range<usize>, b: &Range<usize>| a.start < b.end && b.start < a.end;
        overlap(&self.rows, &other.rows) && overlap(&self.columns, &other.columns)
    }

    pub fn holds(&self, other: &Self) -> bool {
        let holds = |a: &Range<usize>, b: &Range<usize>| a.start <= b.start && b.end <= a.end;
        holds(&self.rows, &other.rows) && holds(&self.columns, &other.columns)
    }

    /// What it shares with another, if that holds its last cell.
    pub fn end_within(&self, other: &Self) -> Option<Self> {
        let shared = |own: &Range<usize>, other: &Range<usize>| {
            (other.start < own.end && own.end <= other.end)
                .then(|| own.start.max(other.start)..own.end)
        };
        Some(Self {
            rows: shared(&self.rows, &other.rows)?,
            columns: shared(&self.columns, &other.columns)?,
        })
    }

    /// Its parts to the left and to the right of another's columns.
    pub fn beside(&self, other: &Self) -> impl Iterator<Item = Self> {
        outside(&self.columns, &other.columns)
            .map(|columns| Self { columns, rows: self.rows.clone() })
    }

    /// Its parts above and below another's rows.
    pub fn above_and_below(&self, other: &Self) -> impl Iterator<Item = Self> {
        outside(&self.rows, &other.rows).map(|rows| Self { rows, columns: self.columns.clone() })
    }
}

fn outside(range: &Range<usize>, of: &Range<usize>) -> impl Iterator<Item = Range<usize>> + use<> {
    let parts = [range.start..range.end.min(of.start), range.start.max(of.end)..range.end];
    parts.into_iter().filter(|part| !part.is_empty())
}
