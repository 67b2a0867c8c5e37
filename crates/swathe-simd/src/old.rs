//! Earlier names of the entry points in `dispatch`, which the `swathe` crate still calls.

use swathe_core::Trace;

use crate::{Area, Engine, Serial};

impl Engine<'_> {
    /// [`upper_bound`](Self::upper_bound).
    #[inline]
    pub fn ceiling(&self, m: usize, n: usize) -> i64 {
        self.upper_bound(m, n)
    }

    /// [`score_batch`](Self::score_batch) on one thread, without areas.
    pub fn sieve(
        &self,
        queries: &[&[u8]],
        min_scores: &[i64],
        targets: &[&[u8]],
        report: &mut dyn FnMut(usize, usize, i64),
    ) {
        self.locate(queries, min_scores, targets, &mut |query, target, score, _| {
            report(query, target, score)
        });
    }

    /// [`score_batch`](Self::score_batch) on one thread.
    pub fn locate(
        &self,
        queries: &[&[u8]],
        min_scores: &[i64],
        targets: &[&[u8]],
        report: &mut dyn FnMut(usize, usize, i64, Option<Area>),
    ) {
        self.score_batch(queries, min_scores, targets, &Serial, report);
    }

    /// [`trace_batch`](Self::trace_batch) on one thread, with no minimum score.
    pub fn traces(&self, query: &[u8], targets: &[&[u8]]) -> Vec<Trace> {
        self.trace_batch(query, targets, i64::MIN, &Serial).into_iter().flatten().collect()
    }
}
