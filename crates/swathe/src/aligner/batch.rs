//! Many pairs from memory, in parallel.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;
use swathe_core::{Alignment, Result, Score};

use super::{Aligner, Cutoff, cells};

/// A batch with less work than this, in cells, is done sooner than threads are started.
const PARALLEL_WORK: u64 = 1 << 21;
/// What even the smallest pair costs, in cells.
const PAIR_WORK: u64 = 1 << 10;

impl Aligner {
    /// Aligns each query with its target, in parallel. The results are in the order of the pairs,
    /// with `None` for those that fail the cut-off. An error is that of the first bad pair.
    ///
    /// ```
    /// use swathe::{Aligner, Cutoff, Mode, Scoring};
    ///
    /// let aligner = Aligner::new(Scoring::dna(), Mode::Global);
    /// let found = aligner.align_batch(&[("ACGT", "ACGT"), ("ACGT", "TT")], Cutoff::min_score(0))?;
    /// assert!(found[0].is_some() && found[1].is_none());
    /// # Ok::<(), swathe::Error>(())
    /// ```
    pub fn align_batch(
        &self,
        pairs: &[(impl AsRef<[u8]> + Sync, impl AsRef<[u8]> + Sync)],
        cutoff: Cutoff,
    ) -> Result<Vec<Option<Alignment>>> {
        cutoff.check(&self.scoring)?;
        self.batch(pairs, |query, target| self.align_within(query, target, cutoff))
    }

    /// The same as [`align_batch`](Self::align_batch), for the scores alone.
    pub fn score_batch(
        &self,
        pairs: &[(impl AsRef<[u8]> + Sync, impl AsRef<[u8]> + Sync)],
        cutoff: Cutoff,
    ) -> Result<Vec<Option<Score>>> {
        cutoff.check(&self.scoring)?;
        self.batch(pairs, |query, target| self.score_within(query, target, cutoff))
    }

    fn batch<T: Send>(
        &self,
        pairs: &[(impl AsRef<[u8]> + Sync, impl AsRef<[u8]> + Sync)],
        work: impl Fn(&[u8], &[u8]) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let letters = |at: usize| (pairs[at].0.as_ref(), pairs[at].1.as_ref());
        let one = |at: usize| {
            let (query, target) = letters(at);
            let outcome = work(query, target);
            self.runtime.check()?;
            outcome.map_err(|error| error.at(format_args!("pair {}", at + 1)))
        };
        let sizes = (0..pairs.len()).map(letters).map(|(query, target)| cells(query, target));
        let size = sizes.fold(0_u64, |sum, cells| sum.saturating_add(cells + PAIR_WORK));
        if size < PARALLEL_WORK || self.runtime.threads() == 1 {
            return (0..pairs.len()).map(one).collect();
        }
        self.runtime.install(|| in_order(pairs.len(), one).into_iter().collect())
    }
}

/// The outcomes of `count` tasks on the current pool, in order, up to the first that fails.
pub(super) fn in_order<T: Send>(
    count: usize,
    task: impl Fn(usize) -> Result<T> + Sync,
) -> Vec<Result<T>> {
    let first_failure = AtomicUsize::new(usize::MAX);
    let attempt = |at: usize| {
        let note_failure = |_: &_| _ = first_failure.fetch_min(at, Relaxed);
        (at < first_failure.load(Relaxed)).then(|| task(at).inspect_err(note_failure))
    };
    // Short shares keep every thread busy when the pairs differ in size.
    let share = (count / (64 * rayon::current_num_threads())).max(1);
    let outcomes: Vec<_> = (0..count).into_par_iter().with_max_len(share).map(attempt).collect();
    outcomes.into_iter().take(first_failure.into_inner().saturating_add(1)).flatten().collect()
}
