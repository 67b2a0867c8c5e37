//! Needleman-Wunsch, Smith-Waterman and Gotoh, as one routine.
//!
//! For the first `i` query letters and the first `j` target letters:
//!
//! ```text
//! I(i,j) = max(I(i-1,j), H(i-1,j) - open) - extend     ends in an insertion
//! D(i,j) = max(D(i,j-1), H(i,j-1) - open) - extend     ends in a deletion
//! H(i,j) = max(H(i-1,j-1) + score(i,j), I(i,j), D(i,j))
//! ```
//!
//! The modes differ only in where a path may start and end. With `open = 0` this is the linear
//! gap cost of Needleman and Wunsch, and with a floor of zero it is Smith and Waterman's.
//!
//! # The tie rule
//!
//! Of the best cells, the alignment ends in the one with the fewest target letters, then the fewest
//! query letters. Walking back from there it starts as soon as it may, and otherwise prefers a pair
//! to an insertion to a deletion, making each gap as short as it can. That puts gaps leftmost.

use swathe_core::{Cigar, Costs, End, Mode, Operation, Trace};

/// Lower than any score, with room to subtract from.
pub(crate) const IMPOSSIBLE: i64 = i64::MIN / 2;

/// Where `H` of a cell comes from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Source {
    Start,
    Pair,
    Insertion,
    Deletion,
}

/// How the walk back leaves a cell.
#[derive(Clone, Copy)]
struct Arrows {
    source: Source,
    insertion_opens: bool,
    deletion_opens: bool,
}

/// The optimal score and where it ends, in O(mn) time and O(m) space.
pub fn best_end<C: Costs>(costs: &C, mode: Mode, query: &[C::Letter], target: &[C::Letter]) -> End {
    fill(costs, mode, query, target, |_| {})
}

/// The optimal alignment that the tie rule picks, in O(mn) time and space.
///
/// ```
/// use swathe_core::{Alphabet, Mode, Scoring};
///
/// let edit = Scoring::edit(Alphabet::Text);
/// let trace = swathe_scalar::align(edit.scheme(), Mode::Global, b"banana", b"bannana");
/// assert_eq!((trace.score, trace.cigar.to_string().as_str()), (-1, "2=1D4="));
/// ```
pub fn align<C: Costs>(costs: &C, mode: Mode, query: &[C::Letter], target: &[C::Letter]) -> Trace {
    let mut table = Vec::with_capacity((query.len() + 1) * (target.len() + 1));
    let end = fill(costs, mode, query, target, |arrows| table.push(arrows));
    let arrows = |i: usize, j: usize| table[j * (query.len() + 1) + i];

    let (mut i, mut j) = (end.query, end.target);
    let mut cigar = Cigar::default();
    let mut source = arrows(i, j).source;
    loop {
        let here = arrows(i, j);
        let (operation, in_gap) = match source {
            Source::Start => break,
            Source::Pair => (Operation::pair(costs.same(query[i - 1], target[j - 1])), false),
            Source::Insertion => (Operation::Insertion, !here.insertion_opens),
            Source::Deletion => (Operation::Deletion, !here.deletion_opens),
        };
        cigar.push(operation, 1);
        i -= usize::from(operation.consumes_query());
        j -= usize::from(operation.consumes_target());
        if !in_gap {
            source = arrows(i, j).source;
        }
    }
    cigar.reverse();
    Trace { score: end.score, query: i..end.query, target: j..end.target, cigar }
}

/// Whether an alignment may start after `i` query letters and `j` target letters.
#[inline]
pub(crate) fn may_start(mode: Mode, [i, j]: [usize; 2]) -> bool {
    let free = mode.free_ends();
    mode == Mode::Local || j == 0 && (i == 0 || free.query_start) || i == 0 && free.target_start
}

/// Whether an alignment may end with `i` query letters and `j` target letters still to come.
#[inline]
pub(crate) fn may_end(mode: Mode, rest: [usize; 2]) -> bool {
    may_start(swathe_core::mode::mirrored(mode), rest)
}

/// Computes the table a target letter at a time, and shows `record` every cell in that order.
fn fill<C: Costs>(
    costs: &C,
    mode: Mode,
    query: &[C::Letter],
    target: &[C::Letter],
    mut record: impl FnMut(Arrows),
) -> End {
    let (m, n, gaps) = (query.len(), target.len(), costs.gaps());

    let mut best = End { score: IMPOSSIBLE, query: 0, target: 0 };
    // H and D of the previous column, each replaced as the current one passes it.
    let mut column = vec![(IMPOSSIBLE, IMPOSSIBLE); m + 1];
    for j in 0..=n {
        let (mut diagonal, mut above, mut insertion) = (IMPOSSIBLE, IMPOSSIBLE, IMPOSSIBLE);
        for (i, (left, deletion)) in column.iter_mut().enumerate() {
            let insertion_opens = above - gaps.open >= insertion;
            let deletion_opens = *left - gaps.open >= *deletion;
            insertion = insertion.max(above - gaps.open) - gaps.extend;
            *deletion = (*deletion).max(*left - gaps.open) - gaps.extend;
            let start = if may_start(mode, [i, j]) { 0 } else { IMPOSSIBLE };
            let pair = match (i, j) {
                (0, _) | (_, 0) => IMPOSSIBLE,
                _ => diagonal + costs.score(query[i - 1], target[j - 1]),
            };

            let score = start.max(pair).max(insertion).max(*deletion);
            let source = match score {
                _ if score == start => Source::Start,
                _ if score == pair => Source::Pair,
                _ if score == insertion => Source::Insertion,
                _ => Source::Deletion,
            };
            record(Arrows { source, insertion_opens, deletion_opens });
            if score > best.score && may_end(mode, [m - i, n - j]) {
                best = End { score, query: i, target: j };
            }
            (diagonal, above, *left) = (*left, score, score);
        }
    }
    best
}
