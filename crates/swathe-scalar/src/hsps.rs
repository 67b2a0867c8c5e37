//! Further local alignments of a pair, which `--may-overlap either` reports.
//!
//! The next HSP is the best alignment that may share query letters or target letters with an earlier
//! one, but never both. Such an alignment lies in a rectangle of the table that meets no earlier
//! HSP's rectangle, so it is the best of all those rectangles. Ties go by the usual rule.

use std::cmp::Reverse;
use std::ops::Range;

use swathe_core::{Costs, Mode, Operation, Trace};

/// The best local alignment that is clear of these ranges of the query and the target, if one scores
/// above zero. It takes O(k²mn) time for k ranges.
///
/// ```
/// let scoring = swathe_core::Scoring::dna();
/// let (twice, once) = ([0, 1, 2, 3, 3, 0, 1, 2], [0, 1, 2]);
/// let next = swathe_scalar::hsps::next(scoring.scheme(), &twice, &once, &[[0..3, 0..3]]).unwrap();
/// assert_eq!((next.query, next.target), (5..8, 0..3));
/// ```
pub fn next<C: Costs>(
    costs: &C,
    query: &[C::Letter],
    target: &[C::Letter],
    taken: &[[Range<usize>; 2]],
) -> Option<Trace> {
    let edges = |edge: fn(&Range<usize>) -> usize, outer: usize| {
        let mut all: Vec<usize> =
            taken.iter().map(|[rows, _]| edge(rows).min(query.len())).collect();
        all.push(outer);
        all.sort_unstable();
        all.dedup();
        all
    };
    let (tops, bottoms) = (edges(|rows| rows.end, 0), edges(|rows| rows.start, query.len()));
    let mut all = Vec::new();
    for (&top, &bottom) in
        tops.iter().flat_map(|top| bottoms.iter().map(move |bottom| (top, bottom)))
    {
        let is_free = |j: &usize| {
            !taken
                .iter()
                .any(|[rows, columns]| rows.start < bottom && top < rows.end && columns.contains(j))
        };
        let free: Vec<usize> = (0..target.len()).filter(|j| top < bottom && is_free(j)).collect();
        for run in free.chunk_by(|a, b| a + 1 == *b) {
            let (left, right) = (run[0], run[0] + run.len());
            let trace = crate::align(costs, Mode::Local, &query[top..bottom], &target[left..right]);
            let moved = |range: &Range<usize>, by| range.start + by..range.end + by;
            all.push(Trace {
                query: moved(&trace.query, top),
                target: moved(&trace.target, left),
                ..trace
            });
        }
    }
    all.into_iter().filter(|trace| trace.score > 0).min_by_key(|trace| {
        (Reverse(trace.score), trace.target.end, trace.query.end, walk_order(costs, &trace.cigar))
    })
}

/// Of the optimal paths to one cell, the tie rule takes the one for which this is least.
///
/// Walking back, a start comes before a pair, an insertion and a deletion, and a short gap before a
/// long one. Without an opening cost, each letter of a gap is a gap of its own.
pub fn walk_order(costs: &impl Costs, cigar: &swathe_core::Cigar) -> Vec<(u8, usize)> {
    let steps = |(operation, length): (Operation, usize)| {
        let kind =
            u8::from(!operation.consumes_target()) + 2 * u8::from(!operation.consumes_query());
        let is_one_step = kind > 0 && costs.gaps().open > 0;
        if is_one_step {
            std::iter::repeat_n((kind, length), 1)
        } else {
            std::iter::repeat_n((kind, 1), length)
        }
    };
    cigar.runs().rev().flat_map(steps).collect()
}
