//! The reference: plain recurrences that define what is right.
//!
//! This crate is an inner part of swathe and changes with it. Programs should depend on `swathe`.

#![forbid(unsafe_code)]

pub mod cluster;
pub mod extend;
pub mod family;
pub mod frameshift;
pub mod fronts;
mod gotoh;
pub mod hmm;
pub mod hsps;
pub mod linear_space;
mod masked;
mod profile;
mod rescore;
pub mod seeds;
pub mod sites;
pub mod waterman_eggert;

pub use gotoh::{align, best_end};
pub use masked::Masked;
pub use profile::Profiled;
pub use rescore::rescore;
