//! Vector kernels, each written once over a private vector trait, and run on the back end that the
//! CPU supports.
//!
//! | Module | What it holds |
//! |---|---|
//! | `dispatch` | The entry points, and the choice of a kernel |
//! | `backend` | The vector trait, for each instruction set |
//! | `interseq` | One target a lane (Rognes 2011), or one pair a lane |
//! | `striped` | One pair, with the query striped across the lanes (Farrar 2007) |
//! | `myers` | Bit-parallel edit distance (Myers 1999) |
//! | `tiled` | One long pair, in pruned tiles |
//! | `wfa` | One nearly identical pair, by wavefronts (Marco-Sola and others 2021) |
//! | `frameshift` | A protein against the three frames of DNA at once |
//! | `hmm` | The Forward and Backward algorithms of a hidden Markov model (Eddy 2011) |
//! | `seeds` | The hits of spaced seeds, from an index of the queries |
//! | `extend` | The extension of a seed, greedily or with an X-drop |
//! | `chain` | A score that a long pair is sure to reach, by which `myers` and `tiled` prune |
//!
//! This crate is an inner part of swathe and changes with it. Programs should depend on `swathe`.

#![deny(unsafe_code)]

#[allow(unsafe_code)]
mod backend;
mod chain;
mod dispatch;
mod extend;
mod frameshift;
#[cfg(test)]
mod harness;
pub mod hmm;
mod interseq;
pub mod kernels;
mod myers;
mod pool;
mod score_range;
mod seeds;
mod striped;
mod tiled;
mod uniform;
mod walk;
mod wfa;

pub use backend::{Isa, Width};
pub use dispatch::ListedPair;
pub use extend::{Diagonals, Greedy, XDrop, equal_bases};
pub use frameshift::Frameshifts;
pub use interseq::local::Area;
pub use pool::{Pool, Serial};
pub use seeds::SeedIndex;
pub use striped::{LocalPaths, Wanted};
pub use wfa::EditFronts;

use swathe_core::profile::{self, Position};
use swathe_core::{Costs, Mode, Scheme};

/// The codes of a query and of a target.
pub type Pair<'a> = [&'a [u8]; 2];

/// A back end with the problem that it is to solve. Each kernel adds its methods to this.
#[derive(Clone, Copy, Debug)]
pub struct Engine<'a> {
    /// The instructions to use.
    pub isa: Isa,
    /// The scores and gap costs.
    pub scheme: &'a Scheme,
    /// Where alignments may start and end.
    pub mode: Mode,
    /// The scores of each position, if the query is a profile. There is then one query of that
    /// length, the mode is local, and the scheme is [one for profiles](swathe_core::Scoring::for_profiles).
    pub positions: Option<&'a [Position]>,
}

impl<'a> Engine<'a> {
    /// An engine for plain queries.
    pub fn new(isa: Isa, scheme: &'a Scheme, mode: Mode) -> Self {
        Self { isa, scheme, mode, positions: None }
    }

    /// The score of the query's letter in this row, counted from 0, against a letter of the target.
    #[inline(always)]
    pub(crate) fn pair_score(&self, row: usize, query: u8, target: u8) -> i64 {
        match self.positions {
            Some(positions) => profile::score(&positions[row], query, target),
            None => self.scheme.score(query, target),
        }
    }
}
