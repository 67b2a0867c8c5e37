//! One pair of any size: strip after strip, each over the live part of the row above it.

use std::cell::RefCell;
use std::sync::{Mutex, PoisonError};

use swathe_core::End;

use super::band::{Band, Goal, SPAN, Span};
use super::pass::{Spare, StripPass};
use super::pipeline::{self, MOST_SPANS};
use super::table::StripTable;
use super::walk::better;

/// One sweep keeps so many bytes of rows for the walk back, or else so many rows.
const CHECKPOINT_BYTES: usize = if cfg!(test) { 500 } else { 6 << 20 };
const FEW_CHECKPOINTS: usize = 3;

thread_local!(static SPARE: RefCell<(Vec<Span>, Spare)> = RefCell::default());

impl StripTable<'_> {
    /// The best end within the goal's limit. `checkpoints` gets rows for the walk back.
    pub fn search(&self, goal: Goal, checkpoints: Option<&mut Vec<Band>>) -> Option<End> {
        if self.strips() == 1 && goal.target < SPAN * MOST_SPANS {
            return self.pass_once(&goal);
        }
        let top_edge = Band::top_edge(&goal, Vec::new());
        let (last_row, end) = self.sweep(&goal, top_edge, self.strips(), checkpoints);
        last_row.best_end(&goal, end).filter(|_| !self.pool.is_cancelled())
    }

    /// The best end of a table of one strip, in this thread's memory.
    fn pass_once(&self, goal: &Goal) -> Option<End> {
        let (spans, spare) = SPARE.take();
        let mut pass = StripPass::new(self, goal, Band::top_edge(goal, spans), spare);
        pass.close_input();
        pass.advance(usize::MAX);
        let (end, (above, mut spare)) = (pass.end, pass.dissolve());
        let last_row = Band { strip: 1, first: above.first, spans: spare.spans };
        let best = last_row.best_end(goal, end);
        spare.spans = last_row.spans;
        SPARE.set((above.spans, spare));
        best
    }

    /// Carries a band down to the row above strip `last`. Returns the band there, which is empty if
    /// nothing is live, and the best end passed in the last column.
    pub fn sweep(
        &self,
        goal: &Goal,
        top: Band,
        last: usize,
        checkpoints: Option<&mut Vec<Band>>,
    ) -> (Band, Option<End>) {
        let kept = Checkpoints { first: top.strip, stride: 1, bytes: 0, rows: Vec::new() };
        let (keeps_rows, found) = (checkpoints.is_some(), Mutex::new((None, kept)));
        let below = pipeline::run(self, goal, top, last, &|above, end| {
            // The band narrows as the edits use the limit up, so the work left is a triangle.
            let rows_left = 1.0 - above.strip as f64 / self.strips() as f64;
            self.pool.advance(1.0 - rows_left * rows_left);
            let (best, kept) = &mut *found.lock().unwrap_or_else(PoisonError::into_inner);
            *best = best.take().into_iter().chain(end).reduce(better);
            if keeps_rows {
                kept.offer(above);
            }
        });
        if self.pool.is_cancelled() {
            return (Band::default(), None);
        }
        let (best, Checkpoints { mut rows, .. }) =
            found.into_inner().unwrap_or_else(PoisonError::into_inner);
        rows.sort_by_key(|row| row.strip);
        checkpoints.into_iter().for_each(|all| all.append(&mut rows));
        (below, best)
    }
}

/// The rows above evenly spaced strips. Every other one is dropped when they fill their memory.
struct Checkpoints {
    first: usize,
    stride: usize,
    bytes: usize,
    rows: Vec<Band>,
}

impl Checkpoints {
    fn offer(&mut self, mut row: Band) {
        let (first, bytes) = (self.first, |row: &Band| size_of_val(&row.spans[..]));
        if (row.strip - first).is_multiple_of(self.stride) {
            row.spans.shrink_to_fit();
            self.bytes += bytes(&row);
            self.rows.push(row);
        }
        if self.bytes > CHECKPOINT_BYTES && self.rows.len() > FEW_CHECKPOINTS {
            self.stride *= 2;
            self.rows.retain(|row| (row.strip - first).is_multiple_of(self.stride));
            self.bytes = self.rows.iter().map(bytes).sum();
        }
    }
}
