//! The report stage: results as the bytes of a format, for the command and for Python.

mod hits;
mod pairs;
mod rows;

pub use hits::HitPrinter;
pub use pairs::{PairSink, Style};
pub use rows::{PairWriter, write_alignments};
pub use swathe_core::alignment::Parts;
pub use swathe_core::alphabet::length;
pub use swathe_core::sequences::id_of;
pub use swathe_io::dense;
pub use swathe_io::write::*;
