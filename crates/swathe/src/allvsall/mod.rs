//! Every pair of one set of sequences, or of two, with no heuristic and no cap.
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

mod driver;
mod filter;
mod index;
mod order;
mod pairs;
mod plan;
mod set;
mod table;
#[cfg(test)]
mod tests;
mod tiles;

use std::io::Write;
use std::num::NonZeroUsize;

use swathe_core::{Mode, Result, Scoring};

use crate::report::write_all_pairs;
use crate::request::{Command, Job, Share};
#[doc(inline)]
pub use crate::request::{Detail, Identity};
use crate::{Cutoff, Input, Mask, OutputFormat, Runtime, Strands};
pub(crate) use driver::Driver;
pub use pairs::{Pair, Pairs, Value};
pub(crate) use plan::Plan;
pub(crate) use set::PairSet;

/// The settings of an all-against-all comparison.
///
/// By default it gives the score of every pair, on the plus strand.
#[derive(Clone, Debug)]
#[must_use]
pub struct AllVsAll(#[doc(hidden)] pub Job);

impl AllVsAll {
    /// A comparison under that scoring and mode.
    pub fn new(scoring: Scoring, mode: Mode) -> Self {
        Self(Job::new(Command::AllVsAll, scoring, mode))
    }

    /// Sets the back end, the threads and the observer.
    pub fn with_runtime(self, runtime: Runtime) -> Self {
        Self(self.0.with(|job| job.runtime = runtime))
    }

    /// Chooses the strands of DNA targets. With both, a pair gets the one that scores higher, or
    /// plus on a tie.
    pub fn with_strands(self, strands: Strands) -> Self {
        Self(self.0.with(|job| job.settings.strand = Some(strands)))
    }

    /// Masks these letters in every sequence.
    pub fn with_mask(self, mask: Mask) -> Self {
        Self(self.0.with(|job| job.settings.mask = Some(mask)))
    }

    /// Says how much to work out for each pair.
    pub fn with_detail(self, detail: Detail) -> Self {
        Self(self.0.with(|job| job.detail = detail))
    }

    /// Chooses the denominator of identity.
    pub fn with_identity(self, identity: Identity) -> Self {
        Self(self.0.with(|job| job.settings.identity = Some(identity)))
    }

    /// Leaves out the pairs that fail the cut-off.
    pub fn with_cutoff(self, cutoff: Cutoff) -> Self {
        let job = self.0.with(|job| job.settings.min_score = cutoff.min_score);
        Self(job.with(|job| job.settings.max_distance = cutoff.max_distance))
    }

    /// Leaves out the pairs whose identity, from 0 to 1, is lower.
    pub fn with_min_identity(self, min_identity: f64) -> Self {
        Self(self.0.with(|job| job.settings.min_identity = Some(Share(min_identity))))
    }

    /// Leaves out the pairs whose alignment covers a smaller share of the query.
    pub fn with_min_query_cover(self, share: f64) -> Self {
        Self(self.0.with(|job| job.settings.min_query_cover = Some(Share(share))))
    }

    /// The same for the target. Unless the two are equal, the settings are not symmetric.
    pub fn with_min_target_cover(self, share: f64) -> Self {
        Self(self.0.with(|job| job.settings.min_target_cover = Some(Share(share))))
    }

    /// The same for the shorter of the two, from the first pair of letters to the last.
    pub fn with_min_shorter_cover(self, share: f64) -> Self {
        Self(self.0.with(|job| job.settings.min_shorter_cover = Some(Share(share))))
    }

    /// Also keeps what scores as much as the last of the [nearest](Self::with_nearest).
    pub fn with_ties(self) -> Self {
        Self(self.0.with(|job| job.settings.keep_ties = Some(true)))
    }

    /// Keeps, of each query's pairs that pass the cuts, only the `count` that score highest. They
    /// come best first, and ties in input order. Within one set, each sequence meets all the others.
    pub fn with_nearest(self, count: NonZeroUsize) -> Self {
        Self(self.0.with(|job| job.settings.nearest = Some(count)))
    }

    /// Reads one set. Its pairs are each sequence with those after it or, unless the settings are
    /// [symmetric](Self::is_symmetric), with all the others.
    pub fn within(&self, sequences: &Input) -> Result<Pairs> {
        Pairs::new(self.0.clone(), sequences, None)
    }

    /// Reads two sets. Their pairs are each query with each target.
    pub fn between(&self, queries: &Input, targets: &Input) -> Result<Pairs> {
        Pairs::new(self.0.clone(), queries, Some(targets))
    }

    /// Writes the pairs [within](Self::within) the queries, or [between](Self::between) them and the
    /// targets, as `swathe allvsall` does. The format decides the detail, and warnings about the output go
    /// to the observer.
    pub fn write(
        &self,
        queries: &Input,
        targets: Option<&Input>,
        format: &OutputFormat,
        mut out: impl Write + Send,
    ) -> Result<()> {
        let (mut job, style) = (self.0.clone(), format.style()?);
        style.prepare(&mut job, 1 + targets.iter().len())?;
        let info = job.info(std::slice::from_ref(targets.unwrap_or(queries)));
        let warnings = write_all_pairs(&Pairs::new(job, queries, targets)?, style, info, &mut out)?;
        self.0.runtime.finish(out, &warnings)
    }

    /// Whether a pair has the same score and identity both ways round.
    ///
    /// If so, it is always aligned the same way round, chosen by its letters, so that the order of
    /// the input cannot decide between tied paths.
    pub fn is_symmetric(&self) -> bool {
        self.0.is_symmetric()
    }
}
