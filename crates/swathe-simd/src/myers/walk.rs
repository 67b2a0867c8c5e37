//! The walk back by the tie rule, from two bits a cell.

use swathe_core::{Cigar, Costs, End, Operation, Trace};

use crate::Engine;

/// What the walk asks of a cell whose letters differ.
pub(super) struct CellBits {
    /// `H(i, j) = H(i-1, j-1)`, so that a mismatch does not explain it.
    pub is_level: bool,
    /// `H(i, j) = H(i-1, j) + 1`, so that an insertion does.
    pub rises: bool,
}

/// A path, from its end back to the cell that the walk has reached.
pub(super) struct Walk<'a> {
    engine: &'a Engine<'a>,
    query: &'a [u8],
    target: &'a [u8],
    end: End,
    cigar: Cigar,
    /// The cell reached, and the score up to it.
    pub at: End,
}

impl<'a> Walk<'a> {
    pub fn new(engine: &'a Engine<'a>, query: &'a [u8], target: &'a [u8], end: End) -> Self {
        Self { engine, query, target, end, cigar: Cigar::default(), at: end }
    }

    /// Takes a run of matches or one edit, from a cell that is on neither edge. A match is always
    /// optimal, since `H` never falls along a diagonal.
    #[inline]
    pub fn step(&mut self, cell: impl FnOnce() -> CellBits) {
        let (scheme, End { query: i, target: j, .. }) = (self.engine.scheme, self.at);
        let (a, b) = (self.query[i - 1], self.target[j - 1]);
        let is_edit = scheme.score(a, b) != 0;
        let operation = match is_edit.then(cell) {
            Some(CellBits { is_level: true, rises: true }) => Operation::Insertion,
            Some(CellBits { is_level: true, rises: false }) => Operation::Deletion,
            _ => Operation::pair(scheme.same(a, b)),
        };
        let mut length = 1;
        if !is_edit && a == b {
            let pairs = self.query[..i].iter().rev().zip(self.target[..j].iter().rev());
            length = pairs.take_while(|&(&a, &b)| a == b && scheme.score(a, b) == 0).count();
        }
        self.cigar.push(operation, length);
        self.at.score += i64::from(is_edit);
        self.at.query -= length * usize::from(operation.consumes_query());
        self.at.target -= length * usize::from(operation.consumes_target());
    }

    /// Goes straight up to `row`.
    pub fn insert_up_to(&mut self, row: usize) {
        let length = self.at.query - row;
        self.cigar.push(Operation::Insertion, length);
        (self.at.query, self.at.score) = (row, self.at.score + length as i64);
    }

    /// Whether the walk has reached row 0 or column 0.
    #[inline]
    pub fn is_at_edge(&self) -> bool {
        self.at.query == 0 || self.at.target == 0
    }

    /// Follows the edge, unless the path may start on it.
    pub fn finish(mut self) -> Trace {
        let free = self.engine.mode.free_ends();
        if self.at.target == 0 && !free.query_start {
            self.insert_up_to(0);
        } else if self.at.query == 0 && !free.target_start {
            self.cigar.push(Operation::Deletion, std::mem::take(&mut self.at.target));
        }
        self.cigar.reverse();
        let (query, target) = (self.at.query..self.end.query, self.at.target..self.end.target);
        Trace { score: self.end.score, query, target, cigar: self.cigar }
    }
}

/// The better of two ends by the tie rule.
#[inline]
pub(super) fn better(one: End, other: End) -> End {
    std::cmp::min_by_key(one, other, |end| (-end.score, end.target, end.query))
}
