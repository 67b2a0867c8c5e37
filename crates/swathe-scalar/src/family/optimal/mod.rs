//! Every optimal alignment: counted exactly, or listed one at a time.
//!
//! Each cell has a state for each way in which a path can end there: in its start, a pair, an
//! insertion or a deletion. An alignment is then exactly one path through the states, and it is
//! optimal if each of its steps is a best way into the state that it reaches. The table keeps those
//! steps as arrows. Every arrow leads on to a start, so a walk back never meets a dead end.

mod rules;

pub use num_bigint::BigUint;
use swathe_core::{Cigar, Costs, Mode, Operation, Trace};

use crate::gotoh::IMPOSSIBLE;
pub use rules::Distinct;
use rules::{Node, Rules, STATES, State};

/// The arrows of a cell: four bits for each state, one for each state that it may come from. No
/// arrow leads into a start, so the lowest bit says instead whether the cell's letters match.
#[derive(Clone, Copy, Debug)]
struct Arrows(u16);

impl Arrows {
    fn bit(from: State, to: State) -> u16 {
        1 << (4 * to as u16 + from as u16)
    }

    fn sources(self, to: State) -> impl DoubleEndedIterator<Item = State> {
        STATES
            .into_iter()
            .filter(move |&from| to != State::Start && self.0 & Self::bit(from, to) != 0)
    }

    fn is_match(self) -> bool {
        self.0 & 1 != 0
    }
}

/// The optimal alignments of a pair, as a graph.
#[derive(Clone, Debug)]
pub struct Optima {
    rules: Rules,
    score: i64,
    table: Vec<Arrows>,
    /// The last nodes of the paths, in the order of the table.
    ends: Vec<Node>,
}

impl Optima {
    /// Builds the graph, in O(mn) time and space.
    pub fn new<C: Costs>(
        costs: &C,
        mode: Mode,
        [query, target]: [&[C::Letter]; 2],
        distinct: Distinct,
    ) -> Self {
        let (m, n) = (query.len(), target.len());
        let rules = Rules { m, n, gaps: costs.gaps(), mode, distinct };
        let best = crate::best_end(costs, mode, query, target).score;
        let (mut table, mut ends) = (Vec::with_capacity((m + 1) * (n + 1)), Vec::new());
        let mut columns = [(); 2].map(|()| vec![[IMPOSSIBLE; 4]; m + 1]);
        for (j, i) in (0..=n).flat_map(|j| (0..=m).map(move |i| (j, i))) {
            let letters = (i > 0 && j > 0).then(|| (query[i - 1], target[j - 1]));
            let mut arrows = u16::from(letters.is_some_and(|(a, b)| costs.same(a, b)));
            let pair = letters.map_or(0, |(a, b)| costs.score(a, b));
            for state in STATES {
                let node = Node { i, j, state };
                let (reached, into) = match node.before(state) {
                    Some(cell) => best_ways(&rules, &columns[cell.j % 2][cell.i], node, pair),
                    None => (rules.start(node), 0),
                };
                arrows |= into;
                if reached.zip(rules.finish(node)).is_some_and(|(path, rest)| path + rest == best) {
                    ends.push(node);
                }
                let kept = reached.filter(|&score| rules.goes_on(state, score, best));
                columns[j % 2][i][state as usize] = kept.unwrap_or(IMPOSSIBLE);
            }
            table.push(Arrows(arrows));
        }
        rules.drop_repeats(&mut ends);
        Self { rules, score: best, table, ends }
    }

    /// How many there are, in O(mn) additions of big numbers.
    pub fn count(&self) -> BigUint {
        let Rules { m, n, .. } = self.rules;
        // For two columns, the number of ways from each node to an end.
        let mut columns = [(); 2].map(|()| vec![[BigUint::ZERO; 4]; m + 1]);
        let (mut ends, mut total) = (self.ends.iter().rev().peekable(), BigUint::ZERO);
        for (j, i) in (0..=n).rev().flat_map(|j| (0..=m).rev().map(move |i| (j, i))) {
            for state in STATES.into_iter().rev() {
                let node = Node { i, j, state };
                let ways = &mut columns[j % 2][i][state as usize];
                if ends.next_if_eq(&&node).is_some() {
                    *ways += 1_u8;
                }
                if ways.bits() == 0 {
                    continue;
                }
                let ways = std::mem::take(ways);
                if state == State::Start {
                    total += &ways;
                }
                for before in self.sources(node) {
                    columns[before.j % 2][before.i][before.state as usize] += &ways;
                }
            }
        }
        total
    }

    /// Lists them, each in O(m + n) time.
    pub fn list(self) -> Paths {
        let pending = self.ends.iter().rev().map(|&end| (0, end)).collect();
        Paths { optima: self, path: Vec::new(), pending }
    }

    fn arrows(&self, node: Node) -> Arrows {
        self.table[node.j * (self.rules.m + 1) + node.i]
    }

    fn sources(&self, node: Node) -> impl DoubleEndedIterator<Item = Node> {
        self.arrows(node).sources(node.state).filter_map(move |from| node.before(from))
    }

    /// The alignment of a path, which runs from its end back to its start.
    fn trace(&self, path: &[Node]) -> Trace {
        let (start, end) = (path[path.len() - 1], path[0]);
        let [head, tail] = [self.rules.head(start), self.rules.tail(end)];
        let column = |node: &Node| match node.state {
            State::Start => None,
            State::Pair => Some((Operation::pair(self.arrows(*node).is_match()), 1)),
            State::Insertion => Some((Operation::Insertion, 1)),
            State::Deletion => Some((Operation::Deletion, 1)),
        };
        let gaps = |lengths| [Operation::Insertion, Operation::Deletion].into_iter().zip(lengths);
        let cigar: Cigar =
            gaps(head).chain(path.iter().rev().filter_map(column)).chain(gaps(tail)).collect();
        let query = start.i - head[0]..end.i + tail[0];
        Trace { score: self.score, query, target: start.j - head[1]..end.j + tail[1], cigar }
    }
}

/// The best score of a node, from the states of the cell before it, and the arrows that reach it.
#[inline]
fn best_ways(rules: &Rules, before: &[i64; 4], node: Node, pair: i64) -> (Option<i64>, u16) {
    let (mut best, mut arrows) = (IMPOSSIBLE, 0);
    for from in STATES.into_iter().filter(|&from| before[from as usize] > IMPOSSIBLE) {
        let Some(change) = rules.step(from, node, pair) else { continue };
        let score = before[from as usize] + change;
        if score >= best {
            let tied = if score == best { arrows } else { 0 };
            (best, arrows) = (score, tied | Arrows::bit(from, node.state));
        }
    }
    ((arrows != 0).then_some(best), arrows)
}

/// A depth-first walk back through the [`Optima`].
#[derive(Clone, Debug)]
pub struct Paths {
    optima: Optima,
    path: Vec<Node>,
    /// The branches not yet taken, each with the length of the path that leads to it.
    pending: Vec<(usize, Node)>,
}

impl Iterator for Paths {
    type Item = Trace;

    fn next(&mut self) -> Option<Trace> {
        loop {
            let (depth, node) = self.pending.pop()?;
            self.path.truncate(depth);
            self.path.push(node);
            if node.state == State::Start {
                return Some(self.optima.trace(&self.path));
            }
            self.pending.extend(self.optima.sources(node).rev().map(|before| (depth + 1, before)));
        }
    }
}
