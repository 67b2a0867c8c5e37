//! Gotoh's recurrence, keeping one row.

use std::cell::Cell;
use std::ops::ControlFlow;

use swathe_core::{Costs, End, Mode};

use crate::gotoh::{IMPOSSIBLE, may_start};

/// The cells between two questions about cancellation: a few milliseconds of work.
const CELLS_PER_POLL: usize = 1 << 20;

/// The best scores of the paths that end in a cell.
#[derive(Clone, Copy)]
pub(super) struct Scores {
    /// Of all of them.
    pub any: i64,
    /// Of those that end in an insertion.
    pub insertion: i64,
}

/// Makes passes over tables until it is cancelled.
pub(super) struct Sweeper<'a, C> {
    pub costs: &'a C,
    is_cancelled: &'a dyn Fn() -> bool,
    cells_since_poll: Cell<usize>,
}

impl<'a, C: Costs> Sweeper<'a, C> {
    pub fn new(costs: &'a C, is_cancelled: &'a dyn Fn() -> bool) -> Self {
        Self { costs, is_cancelled, cells_since_poll: Cell::new(0) }
    }

    /// Shows `visit` the `H` of each cell and returns the last row, unless the pass is cut short.
    /// An insertion that leaves the corner opens for `corner_open`.
    pub fn sweep<'s>(
        &self,
        [mut query, target]: [impl ExactSizeIterator<Item = &'s C::Letter> + Clone; 2],
        mode: Mode,
        corner_open: i64,
        mut visit: impl FnMut(End) -> ControlFlow<()>,
    ) -> Option<Vec<Scores>>
    where
        C::Letter: 's,
    {
        let gaps = self.costs.gaps();
        let mut row = vec![Scores { any: IMPOSSIBLE, insertion: IMPOSSIBLE }; target.len() + 1];
        for i in 0..=query.len() {
            self.spend(row.len())?;
            let a = if i > 0 { query.next() } else { None };
            let mut letters = target.clone();
            let (mut diagonal, mut left, mut deletion) = (IMPOSSIBLE, IMPOSSIBLE, IMPOSSIBLE);
            for (j, cell) in row.iter_mut().enumerate() {
                let b = if j > 0 { letters.next() } else { None };
                let open = if j == 0 { corner_open } else { gaps.open };
                let insertion = cell.insertion.max(cell.any - open) - gaps.extend;
                deletion = deletion.max(left - gaps.open) - gaps.extend;
                let start = if may_start(mode, [i, j]) { 0 } else { IMPOSSIBLE };
                let pair =
                    a.zip(b).map_or(IMPOSSIBLE, |(&a, &b)| diagonal + self.costs.score(a, b));
                let any = start.max(pair).max(insertion).max(deletion);
                visit(End { score: any, query: i, target: j }).continue_value()?;
                (diagonal, left, *cell) = (cell.any, any, Scores { any, insertion });
            }
        }
        Some(row)
    }

    /// Counts work that is about to be done. `None` if it should not be.
    fn spend(&self, cells: usize) -> Option<()> {
        self.cells_since_poll.update(|so_far| so_far + cells);
        if self.cells_since_poll.get() >= CELLS_PER_POLL {
            if (self.is_cancelled)() {
                return None;
            }
            self.cells_since_poll.set(0);
        }
        Some(())
    }
}
