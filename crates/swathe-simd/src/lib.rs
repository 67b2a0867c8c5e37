//! Vector kernels, each written once over a private vector trait, and run on the back end that the
//! CPU supports.
//!
//! This crate is an inner part of swathe and changes with it. Programs should depend on `swathe`.

#![deny(unsafe_code)]

#[allow(unsafe_code)]
mod backend;
mod dispatch;
pub mod edit;
mod global;
#[cfg(test)]
mod harness;
pub mod kernels;
mod lanes;
mod local;
pub mod long;
mod old;
mod pool;
mod striped;
mod upper_bound;
mod walk;
mod width;

pub use backend::Isa;
pub use local::Area;
pub use pool::{Pool, Serial};
pub use width::Width;

use swathe_core::{Mode, Scheme};

/// A back end with the problem that it is to solve. Each kernel adds its methods to this.
#[derive(Clone, Copy, Debug)]
pub struct Engine<'a> {
    /// The instructions to use.
    pub isa: Isa,
    /// The scores and gap costs.
    pub scheme: &'a Scheme,
    /// Where alignments may start and end.
    pub mode: Mode,
}
