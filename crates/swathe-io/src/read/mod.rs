//! One reader for every sequence file.
//!
//! ```text
//! stored bytes -> decode -> scanner -> cut -> Chunk -> the format's parser -> builder -> Sequences
//! ```
//!
//! A [`Reader`] does the part that must be done in order, up to the [`Chunk`]. Chunks are parsed on
//! any thread. When a file is opened, `opening` tells its format from its start, and then `survey`
//! its alphabet. `docs/input.md` has the rules that users see. A BLAST database has no text, so
//! `blastdb` cuts and decodes its chunks itself.

mod alignment;
mod bare;
mod blastdb;
mod builder;
mod chunk;
mod cut;
mod decode;
mod fasta;
mod fastq;
mod file_reader;
mod files;
mod flat;
mod foreign;
mod format;
mod guess;
mod hmm;
mod likeness;
mod lines;
mod marks;
mod member;
mod messages;
mod open;
mod opening;
mod origin;
mod pir;
mod plain;
mod profile;
mod reader;
mod scanner;
mod source;
mod stored;
mod survey;
mod table;
mod text;
pub mod vendor;
mod workbook;

pub(crate) use blastdb::Taxdb;
pub use blastdb::seq_id::parse_defline;
pub use blastdb::{BlastDatabase, Filter, Taxids, locate_list};
pub use chunk::Chunk;
pub use files::{Files, skipped_empty};
pub use format::InputFormat;
pub use guess::{Guess, agree, doubt_about_strings};
pub use hmm::{Library, LibraryReader, parse_models};
pub use messages::{MASKED, Warnings, no_sequences, warn_of_duplicate_ids};
pub use profile::{Profile, ProfileFiles, Profiles};
pub use reader::Reader;
pub use source::Source;
pub use survey::NO_LETTERS;
pub use table::Direction;

/// The most bytes that a header may have.
pub const MAX_HEADER: usize = 16 << 20;
/// The most bytes that a record may take up once decompressed, line ends and all.
pub const MAX_RECORD: usize = swathe_core::alphabet::MAX_LENGTH;
