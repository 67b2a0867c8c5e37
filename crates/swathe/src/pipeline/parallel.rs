//! The ways in which work is spread over the current pool of threads.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;
use swathe_core::Result;

/// Hands each item to `consume` while the next is produced.
pub(crate) fn overlapped<T: Send>(
    mut produce: impl FnMut() -> Result<Option<T>> + Send,
    mut consume: impl FnMut(T) -> Result<()> + Send,
) -> Result<()> {
    let mut ready = produce()?;
    while let Some(item) = ready {
        let (consumed, next) = rayon::join(|| consume(item), &mut produce);
        ready = consumed.and(next)?;
    }
    Ok(())
}

/// The outcomes of `count` tasks, in order, up to the first that fails.
pub(crate) fn in_order<T: Send>(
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
