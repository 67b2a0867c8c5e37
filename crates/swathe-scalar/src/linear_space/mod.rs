//! Optimal alignments in O(mn) time and O(min(m, n)) space.
//!
//! One pass finds where the alignment ends, and a pass backwards from there finds where it starts.
//! What lies between is a global alignment, which Myers and Miller's method finds by halving. When
//! opening a gap is free, their method is Hirschberg's.
//!
//! The score and the end are the tie rule's, but the path is any optimal one. Both functions ask
//! `is_cancelled` often, and once it says yes their answer means nothing.

mod halve;
mod sweep;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::ops::ControlFlow::{Break, Continue};

use swathe_core::mode::transposed;
use swathe_core::{Cigar, Costs, End, Gaps, Mode, Operation, Trace};

use crate::gotoh::{may_end, may_start};
use halve::Piece;
use sweep::Sweeper;

/// What [`best_end`](crate::best_end) gives, in space that follows the shorter sequence.
pub fn best_end<C: Costs>(
    costs: &C,
    mode: Mode,
    [query, target]: [&[C::Letter]; 2],
    is_cancelled: &dyn Fn() -> bool,
) -> End {
    if query.len() >= target.len() {
        return Sweeper::new(costs, is_cancelled).end(mode, [query, target], |i, j| (j, i));
    }
    let swapped = Swapped(costs);
    let sweeper = Sweeper::new(&swapped, is_cancelled);
    let end = sweeper.end(transposed(mode), [target, query], |j, i| (j, i));
    End { score: end.score, query: end.target, target: end.query }
}

/// An optimal alignment.
///
/// ```
/// use swathe_core::{Alphabet, Mode, Scoring};
/// use swathe_scalar::linear_space;
///
/// let edit = Scoring::edit(Alphabet::Text);
/// let trace = linear_space::align(edit.scheme(), Mode::Global, [b"plan", b"plain"], &|| false);
/// assert_eq!((trace.score, trace.cigar.to_string().as_str()), (-1, "3=1D1="));
/// ```
pub fn align<C: Costs>(
    costs: &C,
    mode: Mode,
    [query, target]: [&[C::Letter]; 2],
    is_cancelled: &dyn Fn() -> bool,
) -> Trace {
    let end = best_end(costs, mode, [query, target], is_cancelled);
    let (query, target) = (&query[..end.query], &target[..end.target]);
    if query.len() >= target.len() {
        return Sweeper::new(costs, is_cancelled).trace(mode, [query, target], end.score);
    }
    let swapped = Swapped(costs);
    let sweeper = Sweeper::new(&swapped, is_cancelled);
    let trace = sweeper.trace(transposed(mode), [target, query], end.score);
    let swap = |(operation, length)| match operation {
        Operation::Insertion => (Operation::Deletion, length),
        Operation::Deletion => (Operation::Insertion, length),
        pair => (pair, length),
    };
    let cigar = trace.cigar.runs().map(swap).collect();
    Trace { score: trace.score, query: trace.target, target: trace.query, cigar }
}

impl<C: Costs> Sweeper<'_, C> {
    /// The best cell where a path may end. Among equals, the lowest `rank` wins.
    fn end(
        &self,
        mode: Mode,
        [query, target]: [&[C::Letter]; 2],
        rank: impl Fn(usize, usize) -> (usize, usize),
    ) -> End {
        let may_end = |i, j| may_end(mode, [query.len() - i, target.len() - j]);
        let key = |end: End| (end.score, Reverse(rank(end.query, end.target)));
        let mut best = End { score: i64::MIN, query: 0, target: 0 };
        self.sweep([query.iter(), target.iter()], mode, self.costs.gaps().open, |end| {
            if end.score >= best.score && may_end(end.query, end.target) && key(end) > key(best) {
                best = end;
            }
            Continue(())
        });
        best
    }

    /// A path that ends with both sequences and has `score`, the best that such a path can have.
    fn trace(&self, mode: Mode, [query, target]: [&[C::Letter]; 2], score: i64) -> Trace {
        let (m, n, open) = (query.len(), target.len(), self.costs.gaps().open);
        let mut start = (0, 0);
        if mode.free_ends().query_start || mode.free_ends().target_start {
            self.sweep([query.iter().rev(), target.iter().rev()], Mode::Global, open, |back| {
                start = (m - back.query, n - back.target);
                let is_start = back.score == score && may_start(mode, start.into());
                if is_start { Break(()) } else { Continue(()) }
            });
        }
        let mut cigar = Cigar::default();
        let piece =
            Piece { query: &query[start.0..], target: &target[start.1..], opens: [open; 2] };
        self.halve(piece, &mut cigar);
        Trace { score, query: start.0..m, target: start.1..n, cigar }
    }
}

/// The costs for a query and a target that have changed places.
struct Swapped<'a, C>(&'a C);

impl<C: Costs> Costs for Swapped<'_, C> {
    type Letter = C::Letter;

    fn score(&self, target: C::Letter, query: C::Letter) -> i64 {
        self.0.score(query, target)
    }

    fn same(&self, target: C::Letter, query: C::Letter) -> bool {
        self.0.same(query, target)
    }

    fn gaps(&self) -> Gaps {
        self.0.gaps()
    }
}
