//! Global edit distance by diagonal fronts (Ukkonen 1985), for costs where a pair scores 0 or -1
//! and a gap letter -1.
//!
//! The distance never falls along a diagonal `d = j - i`, so it is enough to know `F(e, d)`, the
//! last row of the diagonal that `e` edits reach:
//!
//! ```text
//! F(e,d) = max(F(e-1,d) + 1, F(e-1,d+1) + 1, F(e-1,d-1)), and then on through the matches
//! ```
//!
//! An edit moves a path by at most one diagonal. So a front keeps only the diagonals from which the
//! edits that are left can reach the goal, and those depend on no others.

use swathe_core::{Cigar, Costs, Operation, Trace};

/// The edit distance `e`, or `None` if it is above `limit`. It takes O(m + n + e²) expected time,
/// O(e min(m, n)) at worst, and O(e) space.
///
/// ```
/// use swathe_core::{Alphabet, Scoring};
/// use swathe_scalar::fronts;
///
/// let edit = Scoring::edit(Alphabet::Text);
/// assert_eq!(fronts::distance(edit.scheme(), b"kitten", b"sitting", usize::MAX), Some(3));
/// assert_eq!(fronts::distance(edit.scheme(), b"kitten", b"sitting", 2), None);
/// ```
pub fn distance<C: Costs>(
    costs: &C,
    query: &[C::Letter],
    target: &[C::Letter],
    limit: usize,
) -> Option<usize> {
    let (pair, m, n) = (EditPair { costs, query, target }, query.len(), target.len());
    let goal = FrontCell { i: m, j: n, edits: limit.min(m.max(n)) };
    if m.abs_diff(n) > goal.edits {
        return None;
    }
    let (mut front, mut spare) = (pair.first_front(), Front::default());
    while !front.reaches(m, n) {
        if front.edits == goal.edits {
            return None;
        }
        pair.advance(&front, goal, &mut spare);
        std::mem::swap(&mut front, &mut spare);
    }
    Some(front.edits)
}

/// The global alignment that the tie rule picks, or `None` if the distance is above `limit`. It
/// takes O((m + n) log e + e²) expected time, and O(e) space.
pub fn align<C: Costs>(
    costs: &C,
    query: &[C::Letter],
    target: &[C::Letter],
    limit: usize,
) -> Option<Trace> {
    let (pair, m, n) = (EditPair { costs, query, target }, query.len(), target.len());
    let edits = distance(costs, query, target, limit)?;
    let (mut at, mut cigar) = (FrontCell { i: m, j: n, edits }, Cigar::default());
    pair.walk_matches(&mut at, &mut cigar);
    pair.walk_back(&pair.first_front(), &mut at, &mut cigar);
    cigar.reverse();
    Some(Trace { score: -(edits as i64), query: 0..m, target: 0..n, cigar })
}

/// A cell, and its distance or a limit on it.
#[derive(Clone, Copy)]
struct FrontCell {
    i: usize,
    j: usize,
    edits: usize,
}

/// `F(edits, d)` for the diagonals from `first` on.
#[derive(Default)]
struct Front {
    edits: usize,
    first: isize,
    rows: Vec<isize>,
}

impl Front {
    /// Negative for a diagonal that the front does not hold, even with one added.
    fn row(&self, diagonal: isize) -> isize {
        *self.rows.get((diagonal - self.first) as usize).unwrap_or(&-2)
    }

    fn reaches(&self, i: usize, j: usize) -> bool {
        self.row(j as isize - i as isize) >= i as isize
    }
}

struct EditPair<'a, C: Costs> {
    costs: &'a C,
    query: &'a [C::Letter],
    target: &'a [C::Letter],
}

impl<C: Costs> EditPair<'_, C> {
    fn first_front(&self) -> Front {
        Front { edits: 0, first: 0, rows: vec![self.slide(0, 0)] }
    }

    /// The row at which the matches end, from a row of a diagonal.
    fn slide(&self, row: isize, diagonal: isize) -> isize {
        let pairs =
            self.query[row as usize..].iter().zip(&self.target[(row + diagonal) as usize..]);
        row + pairs.take_while(|&(&a, &b)| self.costs.score(a, b) == 0).count() as isize
    }

    /// Makes `next` the front of one edit more.
    fn advance(&self, front: &Front, goal: FrontCell, next: &mut Front) {
        let (m, n) = (self.query.len() as isize, self.target.len() as isize);
        let (edits, aim) = (front.edits as isize + 1, goal.j as isize - goal.i as isize);
        let left = goal.edits as isize - edits;
        let diagonals = (aim - left).max(-edits).max(-m)..(aim + left).min(edits).min(n) + 1;
        (next.edits, next.first) = (front.edits + 1, diagonals.start);
        next.rows.clear();
        next.rows.extend(diagonals.map(|d| {
            let row = (front.row(d) + 1).max(front.row(d + 1) + 1).max(front.row(d - 1));
            self.slide(row.min(m).min(n - d), d)
        }));
    }

    /// Walks back until the cell has as few edits as `front`. The later half of the edits is walked
    /// first, from a front halfway, which is half as wide.
    fn walk_back(&self, front: &Front, at: &mut FrontCell, cigar: &mut Cigar) {
        while at.edits > front.edits + 1 {
            let (mut middle, mut spare) = (Front::default(), Front::default());
            self.advance(front, *at, &mut middle);
            while middle.edits < front.edits.midpoint(at.edits) {
                self.advance(&middle, *at, &mut spare);
                std::mem::swap(&mut middle, &mut spare);
            }
            self.walk_back(&middle, at, cigar);
        }
        if at.edits > front.edits {
            self.walk_edit(front, at, cigar);
            self.walk_matches(at, cigar);
        }
    }

    /// Steps back over one edit, to a cell that `front` reaches.
    fn walk_edit(&self, front: &Front, at: &mut FrontCell, cigar: &mut Cigar) {
        let FrontCell { i, j, .. } = *at;
        let operation = if i > 0 && j > 0 && front.reaches(i - 1, j - 1) {
            Operation::pair(self.costs.same(self.query[i - 1], self.target[j - 1]))
        } else if i > 0 && front.reaches(i - 1, j) {
            Operation::Insertion
        } else {
            Operation::Deletion
        };
        cigar.push(operation, 1);
        at.i -= usize::from(operation.consumes_query());
        at.j -= usize::from(operation.consumes_target());
        at.edits -= 1;
    }

    fn walk_matches(&self, at: &mut FrontCell, cigar: &mut Cigar) {
        let pairs = self.query[..at.i].iter().rev().zip(self.target[..at.j].iter().rev());
        for (&a, &b) in pairs.take_while(|&(&a, &b)| self.costs.score(a, b) == 0) {
            cigar.push(Operation::pair(self.costs.same(a, b)), 1);
            (at.i, at.j) = (at.i - 1, at.j - 1);
        }
    }
}
