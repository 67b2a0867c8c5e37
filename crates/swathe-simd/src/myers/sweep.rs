//! One pair of any size: strip after strip, each over the live part of the row above it.
//!
//! The narrower the limit, the narrower the band. So a *beam* first follows the most promising
//! cells, and the cost of the path that it finds is the limit for one exact sweep.

use std::cell::RefCell;

use swathe_core::End;

use super::band::{Band, Goal, SPAN, Span};
use super::pass::{Spare, StripPass};
use super::pipeline::{MOST_SHARE, Pipeline};
use super::table::StripTable;
use super::walk::better;

/// How far above the best outlook of a row the first beam reaches.
const FIRST_BEAM: i64 = if cfg!(test) { 100 } else { 1024 };
/// A beam is tried only if the limit is this many times as wide, so that a useless one costs little.
const LIMITS_PER_BEAM: i64 = 6;
/// The bytes and the number of rows that one sweep may keep for the walk back.
const CHECKPOINT_BYTES: usize = 24 << 20;
const MOST_CHECKPOINTS: usize = if cfg!(test) { 3 } else { 64 };

thread_local!(static SPARE: RefCell<(Vec<Span>, Spare)> = RefCell::default());

impl StripTable<'_> {
    /// The best end within the goal's limit. `checkpoints` gets rows for the walk back.
    pub fn search(&self, mut goal: Goal, checkpoints: Option<&mut Vec<Band>>) -> Option<End> {
        if self.strips() == 1 && goal.target < SPAN * MOST_SHARE {
            return self.pass_once(&goal);
        }
        let top_edge = |goal: &Goal| Band::top_edge(goal, Vec::new());
        let (mut width, unavoidable) = (FIRST_BEAM, top_edge(&goal).best_outlook(&goal, 0));
        while width * LIMITS_PER_BEAM < goal.limit - unavoidable {
            if let Some(end) = self.beam(goal, width) {
                goal.limit = goal.limit.min(-end.score);
            }
            width *= 4;
        }
        let (last_row, end) = self.sweep(&goal, top_edge(&goal), self.strips(), checkpoints);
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

    /// The end of some path, found among the cells within `width` of each row's best outlook.
    fn beam(&self, goal: Goal, width: i64) -> Option<End> {
        let (mut band, mut best) = (Band::top_edge(&goal, Vec::new()), None);
        // A wide beam goes several strips at a time, so that threads can share them.
        let (stride, strips) = ((width as usize / (256 * self.words)).max(1), self.strips());
        while band.strip < strips && !band.spans.is_empty() {
            let (i, last) = (self.row(band.strip), strips.min(band.strip + stride));
            let limit = goal.limit.min(band.best_outlook(&goal, i) + width);
            band.trim_start(&Goal { limit, ..goal }, i);
            band.trim_end(&Goal { limit, ..goal }, i);
            // The best outlook worsens by at most 2 a row, so the path that has it gets through.
            let limit = limit.max(limit - width + 2 * (self.row(last) - i) as i64);
            let end;
            (band, end) = self.sweep(&Goal { limit, ..goal }, band, last, None);
            best = best.into_iter().chain(end).reduce(better);
        }
        band.best_end(&goal, best)
    }

    /// Carries a band down to the row above strip `last`. Returns the band there, which is empty if
    /// nothing is live, and the best end passed in the last column.
    pub fn sweep(
        &self,
        goal: &Goal,
        top: Band,
        last: usize,
        mut checkpoints: Option<&mut Vec<Band>>,
    ) -> (Band, Option<End>) {
        let (first, stride) = (top.strip, self.stride(goal, last - top.strip));
        let (mut pipeline, mut best) = (Pipeline::new(self, goal, top, last), None);
        while pipeline.run_round() {
            if self.pool.is_cancelled() {
                return (Band::default(), None);
            }
            while let Some((above, end)) = pipeline.retire() {
                best = best.into_iter().chain(end).reduce(better);
                if let Some(rows) = &mut checkpoints
                    && (above.strip - first).is_multiple_of(stride)
                {
                    rows.push(above);
                }
            }
        }
        (pipeline.next, best)
    }

    /// How many strips lie between checkpoints.
    fn stride(&self, goal: &Goal, strips: usize) -> usize {
        let row_bytes = (goal.target / SPAN + 1) * size_of::<Span>();
        strips.div_ceil((CHECKPOINT_BYTES / row_bytes).clamp(2, MOST_CHECKPOINTS))
    }
}
