//! Exact sequence alignment at the speed of heuristics.

#![forbid(unsafe_code)]

mod aligner;
pub mod allvsall;
#[doc(hidden)]
pub mod bench;
pub mod classic;
mod cutoff;
mod input;
mod options;
mod pair;
mod preset;
mod runtime;
pub mod search;
#[doc(hidden)]
pub mod shard;
mod strands;
mod unicode;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use aligner::*;
pub use input::Input;
pub use options::{Options, load_matrix};
pub use preset::Preset;
pub use runtime::{Backend, Observer, Progress, Runtime};
pub use strands::Strands;
pub use swathe_core::{
    Alignment, Alphabet, Cigar, Error, ErrorKind, FreeEnds, GapCosts, Matrix, Mode, Operation,
    Result, Score, Scoring, Strand,
};

/// A lock is poisoned only while a panic is on its way to the caller, so it need not add another.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
