//! Where a table has its names and sequences.

use super::rows::{Row, rows};
use crate::read::likeness::{Likeness, likeness};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Layout {
    pub(super) separator: u8,
    /// The offset of the first row below the title and the headings, if there is one.
    pub(super) start: Option<usize>,
    pub(super) sequence: usize,
    pub(super) name: Option<usize>,
    /// Whether no other column holds sequences.
    pub(super) is_only_sequence: bool,
}

impl Layout {
    pub fn is_empty(self) -> bool {
        self.start.is_none()
    }

    /// Whether something else than spaces separates the cells.
    pub fn is_delimited(self) -> bool {
        self.separator != b' '
    }
}

pub struct Table {
    pub layout: Layout,
    pub warning: Option<String>,
}

impl Table {
    /// Whether the line at `offset` is one of its rows, and so is the next if there is one.
    pub fn has_rows_at(&self, text: &[u8], offset: usize) -> bool {
        let Layout { separator, sequence, .. } = self.layout;
        let mut rows = rows(text, separator).skip_while(|row| row.at < offset).peekable();
        let is_row = |row: Row| {
            likeness(row.cell(sequence)) >= Likeness::Possible
                && row.cells.iter().filter(|cell| !cell.is_empty()).count() > 1
        };
        rows.peek().is_some() && rows.take(2).all(is_row)
    }
}
