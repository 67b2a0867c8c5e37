//! The report stage: results as the bytes of a format, for the command, Rust and Python.

mod arrange;
mod figures;
mod format;
mod memory;
mod pairs;
mod rows;

use std::io::Write;

use swathe_core::Result;

use crate::search::{DatabaseSummary, QueryHits};
pub use figures::Figure;
pub use format::{OutputFormat, Style};
pub(crate) use memory::room_for_values;
pub(crate) use pairs::PairSink;
pub use pairs::write_all_pairs;
pub use rows::{PairWriter, write_alignments};
pub use swathe_core::alignment::Parts;
pub use swathe_core::alphabet::length;
pub use swathe_core::frameshift::Shift;
pub use swathe_io::read::parse_defline;
pub use swathe_io::write::*;

/// Writes a file of hits, one query at a time.
#[derive(Debug)]
pub struct HitPrinter {
    writer: Writer,
    queries: usize,
}

impl HitPrinter {
    /// Nothing is written before the first query.
    pub fn new(writer: Writer) -> Self {
        Self { writer, queries: 0 }
    }

    /// Writes the next query's hits.
    pub fn print(&mut self, out: &mut impl Write, results: &QueryHits) -> Result<()> {
        let lists_targets = self.writer.layout().format == Format::Tblout;
        let hits = results.hits.iter().chain(results.unreported.iter().filter(|_| lists_targets));
        let rows: Vec<_> = hits.map(|hit| hit.row()).collect();
        self.print_rows(out, results.database(), results.query_record(), &rows)
    }

    /// The same for hits that are already rows.
    pub fn print_rows(
        &mut self,
        out: &mut impl Write,
        database: &DatabaseSummary,
        query: Record,
        rows: &[Row],
    ) -> Result<()> {
        if self.queries == 0 {
            self.writer.header(out, database.references())?;
        }
        self.queries += 1;
        self.writer.advance(database.size);
        self.writer.query(out, query, rows)
    }

    /// Ends the file, and gives the warnings about it.
    pub fn finish(self, out: &mut impl Write) -> Result<Vec<String>> {
        self.writer.footer(out, self.queries).map(|()| self.writer.warnings())
    }
}
