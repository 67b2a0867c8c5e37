//! Writing results: one module a format, and an output file that appears only when complete.
//!
//! A [`Layout`] says what to print, a [`Writer`] prints [`Row`]s that way into any
//! [`io::Write`](std::io::Write), and an [`Output`] carries the bytes to their place.

pub mod a3m;
mod alignment_columns;
mod blast;
mod blast0;
mod blast5;
mod blast7;
mod column;
mod csv;
mod domains;
mod emboss;
mod escape;
mod fasta;
mod hmmer;
mod jsonl;
mod layout;
mod mapping;
mod number;
mod output;
mod paf;
pub mod pair;
mod pending;
pub mod picture;
pub mod pssm;
mod row;
mod sam;
mod subsequence;
pub mod svg;
mod targets;
mod taxonomy;
mod tsv;
mod value;
mod warnings;
mod writer;

pub use blast::{BlastStyle, BlastTargets};
pub use column::Column;
pub use csv::field as csv_field;
pub use escape::Printable;
pub use layout::{Format, Layout};
pub use output::Output;
pub use pending::discard_unfinished;
pub use row::{Command, Defline, Record, Row, RunInfo};
pub use writer::Writer;

const VERSION: &str = env!("CARGO_PKG_VERSION");
