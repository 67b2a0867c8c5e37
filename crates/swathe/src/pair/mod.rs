//! One pair of encoded sequences, by whichever method suits it.

#[cfg(test)]
mod tests;

use swathe_core::{Costs, End, Mode, Scheme, Trace};
use swathe_scalar::{fronts, linear_space};
use swathe_simd::{Engine, Pool};

use crate::Runtime;

/// Up to this many cells, counted as `(m + 1) * (n + 1)`, the scalar back end gives the tie rule's
/// path. The vector back ends give it at every size.
pub(crate) const FULL_TABLE_CELLS: usize = 1 << 24;
/// The most cells that the striped kernel takes for a score. Beyond them, tiles are faster.
const STRIPED_SCORE_CELLS: usize = 1 << 22;
/// The same for a path, for which it keeps every cell.
const STRIPED_TRACE_CELLS: usize = 1 << 21;

/// An optimal alignment of letters of any kind, such as text that has no byte codes.
pub(crate) fn trace_scalar<C: Costs>(
    pool: &dyn Pool,
    costs: &C,
    mode: Mode,
    [query, target]: [&[C::Letter]; 2],
) -> Trace {
    if has_full_table(query.len(), target.len()) {
        swathe_scalar::align(costs, mode, query, target)
    } else {
        linear_space::align(costs, mode, [query, target], &|| pool.is_cancelled())
    }
}

fn has_full_table(m: usize, n: usize) -> bool {
    (m + 1).saturating_mul(n + 1) <= FULL_TABLE_CELLS
}

enum Method<'a> {
    /// The reference algorithms.
    Scalar,
    /// Scalar edit distance by diagonal fronts, up to a limit.
    Fronts(usize),
    /// Bit-parallel edit distance.
    Bits(Engine<'a>),
    /// The whole table at once.
    Striped(Engine<'a>),
    /// Wavefronts if the pair turns out to be nearly identical, and otherwise tiles.
    Long(Engine<'a>),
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
        self.end_reaching([query, target], i64::MIN).unwrap_or_default()
    }

    /// The optimal score, if it is at least `floor`.
    pub fn score(&self, query: &[u8], target: &[u8], floor: i64) -> Option<i64> {
        self.end_reaching([query, target], floor).map(|end| end.score)
    }

    /// An optimal alignment, if it scores at least `floor`.
    pub fn trace(&self, query: &[u8], target: &[u8], floor: i64) -> Option<Trace> {
        let (pair, pool) = ([query, target], self.runtime);
        let trace = match self.method(pair, floor, STRIPED_TRACE_CELLS)? {
            Method::Scalar => trace_scalar(pool, self.scheme, self.mode, pair),
            Method::Fronts(limit) => fronts::align(self.scheme, query, target, limit)?,
            Method::Bits(engine) => engine.edit_trace(query, target, floor, pool)?,
            Method::Striped(engine) => engine.trace(query, target),
            Method::Long(engine) => {
                engine.wavefront_trace(pair).or_else(|| engine.tiled_trace(pair, floor, pool))?
            }
        };
        (trace.score >= floor).then_some(trace)
    }

    fn end_reaching(&self, pair @ [query, target]: [&[u8]; 2], floor: i64) -> Option<End> {
        let pool = self.runtime;
        let end = match self.method(pair, floor, STRIPED_SCORE_CELLS)? {
            Method::Scalar => {
                linear_space::best_end(self.scheme, self.mode, pair, &|| pool.is_cancelled())
            }
            Method::Fronts(limit) => {
                let distance = fronts::distance(self.scheme, query, target, limit)?;
                End { score: -(distance as i64), query: query.len(), target: target.len() }
            }
            Method::Bits(engine) => engine.edit_end(query, target, floor, pool)?,
            Method::Striped(engine) => engine.end(query, target),
            Method::Long(engine) => {
                engine.wavefront_end(pair).or_else(|| engine.tiled_end(pair, floor, pool))?
            }
        };
        (end.score >= floor).then_some(end)
    }

    /// The fastest method for a pair, or `None` if its lengths alone keep it below `floor`.
    fn method(&self, pair: [&[u8]; 2], floor: i64, striped_cells: usize) -> Option<Method<'a>> {
        let [m, n] = pair.map(<[u8]>::len);
        let is_edit = self.scheme.is_unit_cost() && self.mode != Mode::Local;
        let Some(engine) = self.engine() else {
            let has_fronts = is_edit && self.mode == Mode::Global && !has_full_table(m, n);
            let limit = usize::try_from(floor.min(0).unsigned_abs()).unwrap_or(usize::MAX);
            return Some(if has_fronts { Method::Fronts(limit) } else { Method::Scalar });
        };
        // A striped column is whole vectors, and the profile is as large as some tens of columns.
        let is_small = (m + 64).saturating_mul(n + 64) <= striped_cells;
        if engine.ceiling(m, n) < floor {
            None
        } else if is_edit {
            Some(Method::Bits(engine))
        } else if is_small {
            Some(Method::Striped(engine))
        } else if m == 0 || n == 0 {
            Some(Method::Scalar)
        } else {
            Some(Method::Long(engine))
        }
    }
}
