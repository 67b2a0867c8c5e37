//! One reader for every sequence file.
//!
//! ```text
//! stored bytes -> decode -> window -> cut -> Chunk -> fasta, fastq or flat -> builder -> Sequences
//! ```
//!
//! A [`Reader`] does the part that must be done in order, up to the [`Chunk`]. Chunks are parsed on
//! any thread. `docs/input.md` has the rules that users see.

mod builder;
mod chunk;
mod cut;
mod decode;
mod fasta;
mod fastq;
mod flat;
mod foreign;
mod format;
mod guess;
mod lines;
mod messages;
mod plain;
mod reader;
mod source;
mod window;

pub use chunk::Chunk;
pub use guess::{Guess, agree};
pub use messages::{Warnings, no_sequences, warn_of_duplicate_ids};
pub use reader::Reader;
pub use source::Source;

/// The most bytes that a header may have.
pub const MAX_HEADER: usize = 16 << 20;
/// The most bytes that a record may take up once decompressed, line ends and all.
pub const MAX_RECORD: usize = swathe_core::alphabet::MAX_LENGTH;
