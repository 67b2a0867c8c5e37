//! Exact sequence alignment at the speed of heuristics.
//!
//! ```
//! use swathe::{Aligner, Mode, Scoring};
//!
//! let aligner = Aligner::new(Scoring::blosum62(), Mode::Local);
//! let alignment = aligner.align("MKTAYIAKQR", "MKTAWIAKQR")?;
//! assert_eq!(alignment.cigar().to_string(), "4=1X5=");
//! # Ok::<(), swathe::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | align one pair, of any size | [`Aligner`] |
//! | search a database | [`search::Search`] |
//! | compare every sequence with every other | [`allvsall::AllVsAll`] |
//! | group sequences around representatives | [`cluster::Clustering`] |
//! | find the products of primers | [`pcr::Pcr`] |
//! | use other gap functions, list all optima, align circles | [`classic`] |
//!
//! Each takes a [`Scoring`] and a [`Mode`], which [`Options`] can build from the command line's
//! presets and defaults. Files and records in memory are [`Input`]s. A [`Runtime`] chooses the back
//! end and the threads, and never changes a score. Each also has a `write`, which gives the bytes of
//! the command in any [`OutputFormat`].
//!
//! Coordinates are 0-based and half-open. What these pages show keeps working in later releases.
//! The other `swathe-*` crates, and items hidden from these pages, are inner parts and may change.

#![forbid(unsafe_code)]

#[doc(hidden)]
pub mod align;
mod aligner;
pub mod allvsall;
#[doc(hidden)]
pub mod bench;
pub mod classic;
pub mod cluster;
mod input;
pub mod pcr;
#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod request;
mod runtime;
pub mod search;
#[doc(hidden)]
pub mod shard;
mod stage;

use swathe_io::lock;

pub use aligner::Aligner;
pub use input::Input;
#[doc(inline)]
pub use report::OutputFormat;
#[doc(inline)]
pub use request::{Cutoff, Mask, Options, Preset, Strands, load_matrix};
pub use runtime::{Backend, Observer, Progress, Runtime};
pub use swathe_core::{
    Alignment, Alphabet, Cigar, Error, ErrorKind, FreeEnds, GapCosts, Matrix, Mode, Operation,
    Result, Score, Scoring, Strand,
};
pub use swathe_io::map::map_files;
pub use swathe_io::read::InputFormat;
