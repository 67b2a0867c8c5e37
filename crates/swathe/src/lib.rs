//! Exact sequence alignment at the speed of heuristics.

#![forbid(unsafe_code)]

mod pair;
mod runtime;

pub use runtime::{Backend, Observer, Progress, Runtime};
pub use swathe_core::{
    Alignment, Alphabet, Cigar, Error, ErrorKind, FreeEnds, GapCosts, Matrix, Mode, Operation,
    Result, Score, Scoring, Strand,
};
