//! Which paths are alignments, such that none is counted twice.
//!
//! - A gap along a free end would only be the overhang again, so there is none.
//! - A local alignment neither starts nor ends with a stretch that scores zero.
//! - For distinct pairs, the letters between two pairs are laid out in one way: the insertions, then
//!   the deletions. That opens the fewest gaps, so it is optimal if any layout is. What lies before
//!   the first pair and after the last is priced in one piece, by its cheapest layout.

use swathe_core::{Gaps, Mode};

use crate::gotoh::{may_end, may_start};

/// What makes two alignments different.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Distinct {
    /// Their columns.
    Paths,
    /// The positions that they pair.
    Pairs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    Start,
    Pair,
    Insertion,
    Deletion,
}

pub(super) const STATES: [State; 4] =
    [State::Start, State::Pair, State::Insertion, State::Deletion];

/// A state of the cell after `i` query letters and `j` target letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Node {
    pub i: usize,
    pub j: usize,
    pub state: State,
}

impl Node {
    /// That state of the cell from which this node is entered, if there is such a cell.
    #[inline]
    pub fn before(self, state: State) -> Option<Self> {
        let [up, back] = match self.state {
            State::Start => return None,
            State::Pair => [1, 1],
            State::Insertion => [1, 0],
            State::Deletion => [0, 1],
        };
        Some(Self { i: self.i.checked_sub(up)?, j: self.j.checked_sub(back)?, state })
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rules {
    pub m: usize,
    pub n: usize,
    pub gaps: Gaps,
    pub mode: Mode,
    pub distinct: Distinct,
}

impl Rules {
    /// Whether a path runs from its first pair to its last, and no further.
    fn spans_pairs(&self) -> bool {
        self.mode == Mode::Local || self.distinct == Distinct::Pairs
    }

    /// The score with which a path may start in this node.
    #[inline]
    pub fn start(&self, node: Node) -> Option<i64> {
        let may = self.spans_pairs() || may_start(self.mode, [node.i, node.j]);
        (may && node.state == State::Start).then(|| -self.cost(self.head(node)))
    }

    /// What the step into a node adds, if it may be taken. `pair` is the score of its letters.
    #[inline]
    pub fn step(&self, from: State, to: Node, pair: i64) -> Option<i64> {
        let free = self.mode.free_ends();
        let is_barred = match (from, to.state) {
            (_, State::Pair) => return Some(pair),
            (State::Start, _) if self.spans_pairs() => true,
            (State::Deletion, State::Insertion) if self.distinct == Distinct::Pairs => true,
            (_, State::Insertion) => {
                to.j == 0 && free.query_start || to.j == self.n && free.query_end
            }
            _ => to.i == 0 && free.target_start || to.i == self.m && free.target_end,
        };
        (!is_barred).then(|| if from == to.state { -self.gaps.extend } else { -self.gaps.first() })
    }

    /// Whether a path with this score so far may be extended.
    #[inline]
    pub fn goes_on(&self, state: State, score: i64, best: i64) -> bool {
        self.mode != Mode::Local || best > 0 && (state == State::Start || 0 < score && score < best)
    }

    /// What ending in this node adds, if a path may end there.
    #[inline]
    pub fn finish(&self, node: Node) -> Option<i64> {
        let may = match node.state {
            _ if !self.spans_pairs() => may_end(self.mode, [self.m - node.i, self.n - node.j]),
            State::Start => [[self.m, 0], [0, self.n]].contains(&[node.i, node.j]),
            state => state == State::Pair,
        };
        may.then(|| -self.cost(self.tail(node)))
    }

    /// Keeps one end of those that spell the same alignment without any pair.
    pub fn drop_repeats(&self, ends: &mut Vec<Node>) {
        if self.spans_pairs() || self.m == 0 || self.n == 0 {
            let mut is_first = true;
            ends.retain(|end| end.state != State::Start || std::mem::take(&mut is_first));
        }
    }

    /// The insertions and deletions that are paid for before a path starts in this node.
    #[inline]
    pub fn head(&self, start: Node) -> [usize; 2] {
        let free = self.mode.free_ends();
        self.paid([start.i, start.j], [free.query_start, free.target_start])
    }

    /// The insertions and deletions that are paid for after a path ends in this node.
    #[inline]
    pub fn tail(&self, end: Node) -> [usize; 2] {
        let free = self.mode.free_ends();
        self.paid([self.m - end.i, self.n - end.j], [free.query_end, free.target_end])
    }

    #[inline]
    fn paid(&self, [in_query, in_target]: [usize; 2], free: [bool; 2]) -> [usize; 2] {
        match free {
            _ if self.mode == Mode::Local => [0, 0],
            [true, true] if in_query < in_target => [in_query, 0],
            [true, _] => [0, in_target],
            [false, true] => [in_query, 0],
            [false, false] => [in_query, in_target],
        }
    }

    #[inline]
    fn cost(&self, lengths: [usize; 2]) -> i64 {
        lengths.into_iter().map(|length| self.gaps.cost(length)).sum()
    }
}
