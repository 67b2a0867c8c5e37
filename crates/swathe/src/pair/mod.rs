//! One pair of encoded sequences, by whichever method suits it.

use swathe_core::{End, Mode, Scheme, Trace};
use swathe_simd::Engine;

use crate::Runtime;

/// Scores and aligns pairs. After a cancellation its answers mean nothing, so callers end with
/// [`Runtime::check`].
#[derive(Clone, Copy)]
pub(crate) struct Solver<'a> {
    pub runtime: &'a Runtime,
    pub scheme: &'a Scheme,
    pub mode: Mode,
}

impl<'a> Solver<'a> {
    /// The vector kernels, unless the back end is the scalar one.
    pub fn engine(&self) -> Option<Engine<'a>> {
        self.runtime.isa.map(|isa| Engine { isa, scheme: self.scheme, mode: self.mode })
    }

    /// The optimal score and the cell where the tie rule ends it, the same on every back end.
    pub fn end(&self, query: &[u8], target: &[u8]) -> End {
        match self.engine() {
            Some(engine) => engine.end(query, target),
            None => swathe_scalar::best_end(self.scheme, self.mode, query, target),
        }
    }

    /// The optimal score, if it is at least `floor`.
    pub fn score(&self, query: &[u8], target: &[u8], floor: i64) -> Option<i64> {
        Some(self.end(query, target).score).filter(|&score| score >= floor)
    }

    /// An optimal alignment, if it scores at least `floor`.
    pub fn trace(&self, query: &[u8], target: &[u8], floor: i64) -> Option<Trace> {
        let trace = match self.engine() {
            Some(engine) => engine.trace(query, target),
            None => swathe_scalar::align(self.scheme, self.mode, query, target),
        };
        (trace.score >= floor).then_some(trace)
    }
}
