//! Every pair of one set of sequences, or of two, with no prefilter and no cap.
//!
//! ```
//! use swathe::allvsall::{AllVsAll, Detail, Value};
//! use swathe::{Input, Mode, Scoring};
//!
//! let reads = Input::from_records("reads", [("a", "ACGT"), ("b", "ACGA"), ("c", "ACGT")]);
//! let job = AllVsAll::new(Scoring::dna(), Mode::Global).with_detail(Detail::Identity);
//! let pairs = job.within(&reads)?;
//!
//! let mut rows = Vec::new();
//! pairs.for_each(|pair| {
//!     rows.push((pairs.query_id(pair.query), pairs.target_id(pair.target), pair.identity));
//!     Ok(())
//! })?;
//! assert_eq!(rows, [("a", "b", Some(0.75)), ("a", "c", Some(1.0)), ("b", "c", Some(0.75))]);
//! assert_eq!(pairs.values(Value::Score)?, [3.0, 8.0, 3.0]);
//! # Ok::<(), swathe::Error>(())
//! ```
//!
//! The pairs are cut into bands of bounded size, in the order of the output. Within a band the
//! distinct sequences are sorted by length and scored in tiles, and then the pairs that are left
//! get their paths, if those are wanted. One band is delivered while the next is computed.

mod band;
mod bounds;
mod distinct;
mod order;
mod pair;
mod pairs;
mod paths;
mod run;
mod tiles;

use std::num::NonZeroUsize;

use swathe_core::{Alphabet, Error, Mode, Result, Scoring, mode};

use crate::{Cutoff, Input, Runtime, Strands};
pub use pair::{Detail, Identity, Pair, Value};
pub use pairs::Pairs;

/// About the most that the results of a band take. Two bands are held at a time.
const BAND_BYTES: usize = 1 << 27;

/// The settings of an all-against-all comparison.
///
/// By default it gives the score of every pair, on the plus strand.
#[derive(Clone, Debug)]
pub struct AllVsAll {
    scoring: Scoring,
    mode: Mode,
    runtime: Runtime,
    strands: Strands,
    detail: Detail,
    identity: Identity,
    cutoff: Cutoff,
    min_identity: f64,
    nearest: Option<NonZeroUsize>,
    counts_overhangs: bool,
    has_self_pairs: bool,
    band_bytes: usize,
}

impl AllVsAll {
    /// A comparison under that scoring and mode.
    pub fn new(scoring: Scoring, mode: Mode) -> Self {
        Self {
            scoring,
            mode,
            runtime: Runtime::default(),
            strands: Strands::Plus,
            detail: Detail::Score,
            identity: Identity::Columns,
            cutoff: Cutoff::default(),
            min_identity: 0.0,
            nearest: None,
            counts_overhangs: false,
            has_self_pairs: false,
            band_bytes: BAND_BYTES,
        }
    }

    /// Sets the back end, the threads and the observer.
    #[must_use]
    pub fn with_runtime(self, runtime: Runtime) -> Self {
        Self { runtime, ..self }
    }

    /// Chooses the strands of DNA targets. With both, a pair gets the one that scores higher, or
    /// plus on a tie.
    #[must_use]
    pub fn with_strands(self, strands: Strands) -> Self {
        Self { strands, ..self }
    }

    /// Says how much to work out for each pair.
    #[must_use]
    pub fn with_detail(self, detail: Detail) -> Self {
        Self { detail, ..self }
    }

    /// Chooses the denominator of identity.
    #[must_use]
    pub fn with_identity(self, identity: Identity) -> Self {
        Self { identity, ..self }
    }

    /// Leaves out the pairs that fail the cut-off.
    #[must_use]
    pub fn with_cutoff(self, cutoff: Cutoff) -> Self {
        Self { cutoff, ..self }
    }

    /// Leaves out the pairs whose identity, from 0 to 1, is lower.
    #[must_use]
    pub fn with_min_identity(self, min_identity: f64) -> Self {
        Self { min_identity, ..self }
    }

    /// Keeps, of each query's pairs that pass the cuts, only the `count` that score highest. They
    /// come best first, and ties in input order. Within one set, each sequence meets all the others.
    #[must_use]
    pub fn with_nearest(self, count: NonZeroUsize) -> Self {
        Self { nearest: Some(count), ..self }
    }

    /// Counts free overhangs among [`Identity::Columns`], as needle does.
    #[doc(hidden)]
    #[must_use]
    pub fn counting_overhangs(self) -> Self {
        Self { counts_overhangs: self.mode != Mode::Local, ..self }
    }

    /// Within one set, pairs each sequence with itself too. That pair is not one of the nearest.
    #[doc(hidden)]
    #[must_use]
    pub fn with_self_pairs(self) -> Self {
        Self { has_self_pairs: true, ..self }
    }

    /// Sets the size of a band, which changes no result.
    #[doc(hidden)]
    #[must_use]
    pub fn with_band_bytes(self, band_bytes: usize) -> Self {
        Self { band_bytes, ..self }
    }

    /// Reads one set. Its pairs are each sequence with those after it or, unless the settings are
    /// [symmetric](Self::is_symmetric), with all the others.
    pub fn within(&self, sequences: &Input) -> Result<Pairs> {
        self.check()?;
        Pairs::new(self.clone(), sequences, None)
    }

    /// Reads two sets. Their pairs are each query with each target.
    pub fn between(&self, queries: &Input, targets: &Input) -> Result<Pairs> {
        self.check()?;
        Pairs::new(self.clone(), queries, Some(targets))
    }

    /// Whether a pair has the same score and identity both ways round.
    ///
    /// If so, it is always aligned the same way round, chosen by its letters, so that the order of
    /// the input cannot decide between tied paths.
    pub fn is_symmetric(&self) -> bool {
        let (scheme, ends) = (self.scoring.scheme(), self.mode.free_ends());
        // Swapping a pair on the minus strand also reads both sequences from the other strand.
        let reads_both_ways = || {
            self.scoring.alphabet() == Alphabet::Dna
                && mode::mirrored(self.mode).free_ends() == ends
                && scheme.complemented() == *scheme
        };
        scheme.is_symmetric()
            && mode::transposed(self.mode).free_ends() == ends
            && (self.strands == Strands::Plus || reads_both_ways())
    }

    fn check(&self) -> Result<()> {
        if self.strands != Strands::Plus && self.scoring.alphabet() != Alphabet::Dna {
            return Err(Error::usage("only DNA has a minus strand").with_hint("leave out --strand"));
        }
        if !(0.0..=1.0).contains(&self.min_identity) {
            return Err(Error::usage(format!("{} is not an identity", self.min_identity))
                .with_hint("give a share from 0 to 1"));
        }
        self.cutoff.check(&self.scoring)
    }
}
