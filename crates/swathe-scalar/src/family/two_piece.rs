//! Gaps that cost the cheaper of two affine functions (Gotoh 1990), in linear space.
//!
//! Each piece has its own `I` and `D`. Neither opening cost is negative, so splitting a gap never
//! pays, and any gap may open from `H`.
//!
//! No table is kept. Instead every score carries a mark from its path. One sweep, marked with the
//! cells where paths start, finds both ends of the alignment. Between them, a sweep marked with the
//! step into the middle row finds one step of the path, and the two halves are solved alike.

use swathe_core::{Cigar, Costs, Gaps, Mode, Operation, Trace};

use crate::gotoh::IMPOSSIBLE;
use crate::gotoh::{may_end, may_start};

/// `H` is state 0, and states 1 and 2 are the `I` of each piece.
type State = u8;

/// A state of the cell after `i` query letters and `j` target letters.
#[derive(Clone, Copy, Default)]
struct Node {
    i: usize,
    j: usize,
    state: State,
}

/// A score, with the mark on its path: a cell, and the states before and after the step into it.
#[derive(Clone, Copy)]
struct Marked {
    score: i64,
    cell: [u32; 2],
    step: [State; 2],
}

const NOWHERE: Marked = Marked { score: IMPOSSIBLE, cell: [0; 2], step: [0; 2] };

impl Marked {
    fn plus(self, change: i64) -> Self {
        Self { score: self.score + change, ..self }
    }

    /// The better of the two; this one, if they tie.
    fn or(self, other: Self) -> Self {
        if other.score > self.score { other } else { self }
    }

    fn node(self) -> Node {
        Node { i: self.cell[0] as usize, j: self.cell[1] as usize, state: self.step[1] }
    }
}

struct Problem<'a, C: Costs> {
    costs: &'a C,
    pieces: [Gaps; 2],
    query: &'a [C::Letter],
    target: &'a [C::Letter],
    stop: &'a dyn Fn() -> bool,
}

/// An optimal alignment, in O(mn) time and O(m + n) space. The gap costs in `costs` are ignored.
/// Once `stop` says so, it returns soon, with anything.
pub fn align<C: Costs>(
    costs: &C,
    pieces: [Gaps; 2],
    mode: Mode,
    [query, target]: [&[C::Letter]; 2],
    stop: &dyn Fn() -> bool,
) -> Trace {
    let problem = Problem { costs, pieces, query, target, stop };
    let corner = Node { i: query.len(), j: target.len(), state: 0 };
    let (mut best, mut end) = (NOWHERE, corner);
    problem.sweep(mode, [Node::default(), corner], None, |[i, j], here| {
        let is_better = here.score > best.score || here.score == best.score && j < end.j;
        if is_better && may_end(mode, [corner.i - i, corner.j - j]) {
            (best, end) = (here, Node { i, j, state: 0 });
        }
    });
    let (start, mut cigar) = (best.node(), Cigar::default());
    problem.connect(start, end, &mut cigar);
    Trace { score: best.score, query: start.i..end.i, target: start.j..end.j, cigar }
}

impl<C: Costs> Problem<'_, C> {
    /// Appends a best path between two nodes.
    fn connect(&self, from: Node, to: Node, cigar: &mut Cigar) {
        if from.i == to.i {
            return cigar.push(Operation::Deletion, to.j - from.j);
        }
        let middle = from.i.midpoint(to.i) + 1;
        let Some(last) = self.sweep(Mode::Global, [from, to], Some(middle), |_, _| {}) else {
            return;
        };
        let crossing = last[usize::from(to.state)];
        let after = crossing.node();
        let is_pair = after.state == 0;
        let (i, j) = (after.i - 1, after.j - usize::from(is_pair));
        self.connect(from, Node { i, j, state: crossing.step[0] }, cigar);
        let pair = || Operation::pair(self.costs.same(self.query[i], self.target[j]));
        cigar.push(if is_pair { pair() } else { Operation::Insertion }, 1);
        self.connect(after, to, cigar);
    }

    /// Fills the rectangle between two nodes, shows `see` each `H`, and returns the states of the
    /// last cell unless it is stopped. Paths are marked where they start, and as they enter the row.
    fn sweep(
        &self,
        mode: Mode,
        [from, to]: [Node; 2],
        marked_row: Option<usize>,
        mut see: impl FnMut([usize; 2], Marked),
    ) -> Option<[Marked; 3]> {
        let mut row = vec![[NOWHERE; 3]; to.j - from.j + 1];
        for i in from.i..=to.i {
            if (self.stop)() {
                return None;
            }
            let (mut diagonal, mut left, mut deletions) = (NOWHERE, NOWHERE, [NOWHERE; 2]);
            for (j, states) in (from.j..).zip(&mut row) {
                let (above, cell) = (*states, [i as u32, j as u32]);
                let enter = |path: Marked, step| match marked_row == Some(i) {
                    true => Marked { cell, step, ..path },
                    false => path,
                };
                let mut best = NOWHERE;
                if may_start(mode, [i - from.i, j - from.j]) {
                    best = Marked { score: 0, cell, step: [0; 2] };
                }
                if i > from.i && j > from.j {
                    let score = self.costs.score(self.query[i - 1], self.target[j - 1]);
                    best = best.or(enter(diagonal.plus(score), [0, 0]));
                }
                for (state, gaps) in (1..).zip(self.pieces) {
                    let at = usize::from(state);
                    let opened = enter(above[0].plus(-gaps.open), [0, state]);
                    states[at] = opened.or(enter(above[at], [state, state])).plus(-gaps.extend);
                    if (i, j, state) == (from.i, from.j, from.state) {
                        states[at].score = 0;
                    }
                    best = best.or(states[at]);
                }
                for (deletion, gaps) in deletions.iter_mut().zip(self.pieces) {
                    *deletion = left.plus(-gaps.open).or(*deletion).plus(-gaps.extend);
                    best = best.or(*deletion);
                }
                (diagonal, left, states[0]) = (above[0], best, best);
                see([i, j], best);
            }
        }
        row.pop()
    }
}
