//! The vocabulary of swathe: alphabets, matrices, gap costs, modes, alignments and E-values.
//!
//! This crate is an inner part of swathe and changes with it. Programs should depend on the
//! `swathe` crate, which re-exports the stable names.

#![forbid(unsafe_code)]

pub mod adjustment;
pub mod alignment;
pub mod alphabet;
pub mod calibration;
pub mod cigar;
mod costs;
pub mod error;
mod flank;
pub mod frameshift;
pub mod hmm;
pub mod mask;
pub mod matrix;
pub mod mode;
pub mod names;
pub mod profile;
pub mod random;
mod recipe;
pub mod scheme;
pub mod score;
pub mod scoring;
pub mod seeds;
pub mod sequences;
pub mod statistics;
mod tabulate;
pub mod text;
pub mod translate;
pub mod words;

pub use alignment::{Alignment, End, Strand, Trace};
pub use alphabet::{Alphabet, Encoding};
pub use cigar::{Cigar, Operation};
pub use costs::{Costs, Gaps};
pub use error::{Error, ErrorKind, Result};
pub use flank::Flank;
pub use matrix::Matrix;
pub use mode::{FreeEnds, Mode};
pub use recipe::GapCosts;
pub use scheme::Scheme;
pub use score::Score;
pub use scoring::Scoring;
pub use sequences::Sequences;
