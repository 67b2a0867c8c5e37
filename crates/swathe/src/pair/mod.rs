//! One pair of encoded sequences, by whichever method suits it.

use swathe_core::{Costs, End, Mode, Scheme, Trace};
use swathe_scalar::linear_space;
use swathe_simd::{Engine, Pool};

use crate::Runtime;

/// Up to this many cells, counted as `(m + 1) * (n + 1)`, every back end gives the tie rule's path.
pub(crate) const FULL_TABLE_CELLS: usize = 1 << 24;

fn has_full_table<L>(query: &[L], target: &[L]) -> bool {
    (query.len() + 1).saturating_mul(target.len() + 1) <= FULL_TABLE_CELLS
}

/// An optimal alignment of letters of any kind, such as text that has no byte codes.
pub(crate) fn trace_scalar<C: Costs>(
    costs: &C,
    mode: Mode,
    query: &[C::Letter],
    target: &[C::Letter],
) -> Trace {
    trace_scalar_on(&swathe_simd::Serial, costs, mode, [query, target])
}

/// The same as [`trace_scalar`], but the pool can cancel it.
pub(crate) fn trace_scalar_on<C: Costs>(
    pool: &dyn Pool,
    costs: &C,
    mode: Mode,
    [query, target]: [&[C::Letter]; 2],
) -> Trace {
    if has_full_table(query, target) {
        swathe_scalar::align(costs, mode, query, target)
    } else {
        linear_space::align(costs, mode, [query, target], &|| pool.is_cancelled())
    }
}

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
            None => linear_space::best_end(self.scheme, self.mode, [query, target], &|| {
                self.runtime.is_cancelled()
            }),
        }
    }

    /// The optimal score, if it is at least `floor`.
    pub fn score(&self, query: &[u8], target: &[u8], floor: i64) -> Option<i64> {
        Some(self.end(query, target).score).filter(|&score| score >= floor)
    }

    /// An optimal alignment, if it scores at least `floor`.
    pub fn trace(&self, query: &[u8], target: &[u8], floor: i64) -> Option<Trace> {
        let trace = match self.engine() {
            Some(engine) if has_full_table(query, target) => engine.trace(query, target),
            _ => trace_scalar_on(self.runtime, self.scheme, self.mode, [query, target]),
        };
        (trace.score >= floor).then_some(trace)
    }
}
