//! Traceback from `H` alone, by the scalar crate's tie rule.

use swathe_core::{Cigar, Costs, End, Mode, Operation, Trace};

use crate::Engine;

impl Engine<'_> {
    /// `H(0, j)`.
    #[inline(always)]
    pub(crate) fn top_edge(&self, j: usize) -> i64 {
        if self.mode.free_ends().target_start { 0 } else { -self.scheme.gaps().cost(j) }
    }

    /// Follows the table back from `end`. `cell(i, j)` is `H`, edges included.
    #[inline]
    pub(crate) fn walk_back(
        &self,
        query: &[u8],
        target: &[u8],
        end: End,
        cell: impl Fn(usize, usize) -> i64,
    ) -> Trace {
        self.walk_where(query, target, end, |i, j, score| cell(i, j) >= score)
    }

    /// The same, for a table that can only say whether `H(i, j)` `reaches` a score.
    #[inline]
    pub(crate) fn walk_where(
        &self,
        query: &[u8],
        target: &[u8],
        end: End,
        reaches: impl Fn(usize, usize, i64) -> bool,
    ) -> Trace {
        self.walk_outline(query, target, end, reaches)
            .respelled(|a, b| self.scheme.same(a, b), [query, target])
    }

    /// The same, with every pair as a match.
    #[inline]
    pub(crate) fn walk_outline(
        &self,
        query: &[u8],
        target: &[u8],
        end: End,
        reaches: impl Fn(usize, usize, i64) -> bool,
    ) -> Trace {
        let gaps = self.scheme.gaps();
        let local = self.mode == Mode::Local;
        let (mut i, mut j, mut score) = (end.query, end.target, end.score);
        let mut cigar = Cigar::default();
        while i > 0 && j > 0 && !(local && score == 0) {
            let (a, b) = (query[i - 1], target[j - 1]);
            let before = score - self.pair_score(i - 1, a, b);
            if reaches(i - 1, j - 1, before) {
                cigar.push(Operation::Match, 1);
                (i, j, score) = (i - 1, j - 1, before);
                continue;
            }
            // Each cell that an optimal insertion passes scores at least what the insertion has
            // there, so the search can stop at the first that does not.
            let insertion = (1..=i)
                .take_while(|&k| reaches(i - k, j, score + gaps.extend * k as i64))
                .find(|&k| reaches(i - k, j, score + gaps.cost(k)));
            let deletion =
                || (1..j).find(|&k| reaches(i, j - k, score + gaps.cost(k))).unwrap_or(j);
            let length = insertion.unwrap_or_else(deletion);
            score += gaps.cost(length);
            if insertion.is_some() {
                cigar.push(Operation::Insertion, length);
                i -= length;
            } else {
                cigar.push(Operation::Deletion, length);
                j -= length;
            }
        }
        self.close_walk(end, (i, j), cigar)
    }

    /// Completes a walk that has come to its start or to an edge. The `cigar` is still backwards.
    #[inline]
    pub(crate) fn close_walk(
        &self,
        end: End,
        (mut i, mut j): (usize, usize),
        mut cigar: Cigar,
    ) -> Trace {
        let free = self.mode.free_ends();
        if j == 0 && !free.query_start {
            cigar.push(Operation::Insertion, std::mem::take(&mut i));
        } else if i == 0 && !free.target_start {
            cigar.push(Operation::Deletion, std::mem::take(&mut j));
        }
        cigar.reverse();
        Trace { score: end.score, query: i..end.query, target: j..end.target, cigar }
    }
}
