//! Global alignment by halving the query (Hirschberg 1975; Myers and Miller 1988).
//!
//! A pass from each corner meets the other in the middle row, and the best sum shows where an
//! optimal path crosses it. That is all for linear gaps. An affine insertion may span the row, and
//! then both passes have paid to open it: one opening is given back, and each half is told that an
//! insertion at that corner is already open.

use std::ops::ControlFlow::Continue;

use swathe_core::{Cigar, Costs, Mode, Operation};

use super::sweep::Sweeper;

/// Two substrings to align from end to end.
pub(super) struct Piece<'a, L> {
    pub query: &'a [L],
    pub target: &'a [L],
    /// What it costs to open an insertion at the first corner, and at the last.
    pub opens: [i64; 2],
}

/// Where an optimal path crosses the middle row.
struct Crossing {
    column: usize,
    is_in_insertion: bool,
}

impl<C: Costs> Sweeper<'_, C> {
    /// Appends an optimal path through the piece.
    pub fn halve(&self, piece: Piece<C::Letter>, cigar: &mut Cigar) {
        let Piece { query, target, opens: [first, last] } = piece;
        if query.is_empty() || target.is_empty() {
            cigar.push(Operation::Insertion, query.len());
            return cigar.push(Operation::Deletion, target.len());
        }
        if let [letter] = *query {
            return self.place(letter, &piece, cigar);
        }
        let middle = query.len() / 2;
        let Some(Crossing { column, is_in_insertion }) = self.cross(&piece, middle) else { return };
        let (left, right) = target.split_at(column);
        let (inserted, open) = if is_in_insertion { (1, 0) } else { (0, self.costs.gaps().open) };
        let (above, below) = (&query[..middle - inserted], &query[middle + inserted..]);
        self.halve(Piece { query: above, target: left, opens: [first, open] }, cigar);
        cigar.push(Operation::Insertion, 2 * inserted);
        self.halve(Piece { query: below, target: right, opens: [open, last] }, cigar);
    }

    fn cross(&self, piece: &Piece<C::Letter>, middle: usize) -> Option<Crossing> {
        let (above, below) = piece.query.split_at(middle);
        let forwards = [above.iter(), piece.target.iter()];
        let backwards = [below.iter().rev(), piece.target.iter().rev()];
        let down = self.sweep(forwards, Mode::Global, piece.opens[0], |_| Continue(()))?;
        let up = self.sweep(backwards, Mode::Global, piece.opens[1], |_| Continue(()))?;
        let sums = down.iter().zip(up.iter().rev()).enumerate().flat_map(|(column, (down, up))| {
            let spanning = down.insertion + up.insertion + self.costs.gaps().open;
            [(spanning, true), (down.any + up.any, false)]
                .map(|(sum, is_in_insertion)| (sum, Crossing { column, is_in_insertion }))
        });
        sums.max_by_key(|&(sum, _)| sum).map(|(_, crossing)| crossing)
    }

    /// Aligns a query of one letter: it pairs with a target letter, or is inserted at a corner.
    fn place(&self, letter: C::Letter, piece: &Piece<C::Letter>, cigar: &mut Cigar) {
        let (gaps, n, [first, last]) = (self.costs.gaps(), piece.target.len(), piece.opens);
        let paired = |j: usize| {
            self.costs.score(letter, piece.target[j]) - gaps.cost(j) - gaps.cost(n - 1 - j)
        };
        let inserted = -first.min(last) - gaps.extend - gaps.cost(n);
        let best = (0..n).max_by_key(|&j| paired(j)).filter(|&j| paired(j) >= inserted);
        let (before, operation, after) = match best {
            Some(j) => (j, Operation::pair(self.costs.same(letter, piece.target[j])), n - 1 - j),
            None if first <= last => (0, Operation::Insertion, n),
            None => (n, Operation::Insertion, 0),
        };
        cigar.push(Operation::Deletion, before);
        cigar.push(operation, 1);
        cigar.push(Operation::Deletion, after);
    }
}
