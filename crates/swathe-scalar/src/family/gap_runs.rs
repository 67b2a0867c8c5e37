//! The table for gap costs that are not affine.
//!
//! A gap is a maximal run, so it may follow a pair or a gap of the other kind, but never one of its
//! own. The usual recurrence over `H` alone would price a long gap as two short ones whenever that
//! is cheaper. With `P` for the paths that start in a cell or end there in a pair:
//!
//! ```text
//! P(i,j) = H(i-1,j-1) + score(i,j)
//! I(i,j) = max over k < i of  max(P, D)(k,j) - cost of query letters k..i
//! D(i,j) = max over k < j of  max(P, I)(i,k) - cost of target letters k..j
//! H(i,j) = max(P, I, D)(i,j)
//! ```
//!
//! Each kind of cost has its own way to take the two inner maxima, which is its [`Line`]. Scores are
//! real numbers. Among ties, the walk back prefers a pair to an insertion to a deletion, and takes
//! the shortest gap.

use swathe_core::{Cigar, Costs, Mode, Operation, Trace};

use crate::gotoh::Source;
use crate::gotoh::{may_end, may_start};

/// The gaps along one row or one column. It is asked about, and then offered, each position in turn.
pub trait Line: Clone {
    /// The best score of a gap that ends at `end`, and its length; the shortest, if several tie.
    fn best(&mut self, end: usize) -> Option<(f64, usize)>;
    /// Notes that a gap may begin at `start`, after a path with this score.
    fn offer(&mut self, start: usize, score: f64);
}

/// One cell of the table.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entry {
    /// The best score of a path to it.
    pub score: f64,
    /// Whether a best path ends in a pair, whether one ends in an insertion, and in a deletion.
    pub arrows: [bool; 3],
}

/// How the walk back leaves a cell.
#[derive(Clone, Copy)]
struct Arrows {
    /// The lengths of the best insertion and the best deletion that end here.
    lengths: [u32; 2],
    best: Source,
    before_insertion: Source,
    before_deletion: Source,
}

/// An optimal alignment, in O(mn) space, with its score rounded to a whole unit.
///
/// `lines` are an unused line for insertions and one for deletions; the gap costs in `costs` are
/// ignored. `show` sees every cell, a target letter at a time.
pub fn align<C: Costs>(
    costs: &C,
    mode: Mode,
    [query, target]: [&[C::Letter]; 2],
    lines: [impl Line; 2],
    mut show: impl FnMut(Entry),
) -> Trace {
    const NONE: f64 = f64::NEG_INFINITY;
    let better = |a: (f64, Source), b: (f64, Source)| if b.0 > a.0 { b } else { a };
    let (m, n) = (query.len(), target.len());
    let [unused_insertions, unused_deletions] = lines;
    let mut rows = vec![(NONE, unused_deletions); m + 1];
    let mut table = Vec::with_capacity((m + 1) * (n + 1));
    let mut end = (NONE, [0, 0]);
    for j in 0..=n {
        let (mut diagonal, mut insertions) = (NONE, unused_insertions.clone());
        for (i, (left, deletions)) in rows.iter_mut().enumerate() {
            let start = if may_start(mode, [i, j]) { 0.0 } else { NONE };
            let pair = match (i, j) {
                (0, _) | (_, 0) => NONE,
                _ => diagonal + costs.score(query[i - 1], target[j - 1]) as f64,
            };
            let gaps = [insertions.best(i), deletions.best(j)].map(|gap| gap.unwrap_or((NONE, 0)));
            let [insertion, deletion] = gaps.map(|(score, _)| score);

            let ungapped = better((start, Source::Start), (pair, Source::Pair));
            let before_deletion = better(ungapped, (insertion, Source::Insertion));
            let before_insertion = better(ungapped, (deletion, Source::Deletion));
            let (score, best) = better(before_deletion, before_insertion);
            insertions.offer(i, before_insertion.0);
            deletions.offer(j, before_deletion.0);

            table.push(Arrows {
                lengths: gaps.map(|(_, length)| length as u32),
                best,
                before_insertion: before_insertion.1,
                before_deletion: before_deletion.1,
            });
            show(Entry { score, arrows: [pair, insertion, deletion].map(|way| way == score) });
            if score > end.0 && may_end(mode, [m - i, n - j]) {
                end = (score, [i, j]);
            }
            (diagonal, *left) = (*left, score);
        }
    }
    Trace { score: end.0.round() as i64, ..walk_back(costs, [query, target], &table, end.1) }
}

fn walk_back<C: Costs>(
    costs: &C,
    [query, target]: [&[C::Letter]; 2],
    table: &[Arrows],
    end: [usize; 2],
) -> Trace {
    let arrows = |i: usize, j: usize| table[j * (query.len() + 1) + i];
    let [mut i, mut j] = end;
    let (mut source, mut cigar) = (arrows(i, j).best, Cigar::default());
    loop {
        let [inserted, deleted] = arrows(i, j).lengths.map(|length| length as usize);
        source = match source {
            Source::Start => break,
            Source::Pair => {
                (i, j) = (i - 1, j - 1);
                cigar.push(Operation::pair(costs.same(query[i], target[j])), 1);
                arrows(i, j).best
            }
            Source::Insertion => {
                i -= inserted;
                cigar.push(Operation::Insertion, inserted);
                arrows(i, j).before_insertion
            }
            Source::Deletion => {
                j -= deleted;
                cigar.push(Operation::Deletion, deleted);
                arrows(i, j).before_deletion
            }
        };
    }
    cigar.reverse();
    Trace { score: 0, query: i..end[0], target: j..end[1], cigar }
}
