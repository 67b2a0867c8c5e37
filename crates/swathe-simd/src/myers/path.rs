//! The path through a table of any size, from a few rows that were kept.
//!
//! The walk knows its cell and that cell's distance. With those as the goal, the band from the
//! nearest checkpoint is only as wide as the edits in between, so computing it again is cheap. That
//! sweep keeps checkpoints in its turn, until one strip is left, whose steps are recorded.

use std::cell::RefCell;

use swathe_core::{End, Trace};

use super::band::{Band, Goal, SPAN};
use super::strip::{Record, Strip, StripMemory};
use super::table::StripTable;
use super::walk::{CellBits, Walk};

/// How many spans of a strip are recorded at once.
const RECORDED_SPANS: usize = if cfg!(test) { 3 } else { 32 };

thread_local!(static RECORDS: RefCell<Vec<Record>> = RefCell::default());

impl StripTable<'_> {
    /// The path to `end`; `None` if the caller has given up.
    pub fn trace(&self, end: End, mut checkpoints: Vec<Band>) -> Option<Trace> {
        let free = self.engine.mode.free_ends();
        if checkpoints.is_empty() {
            checkpoints.push(Band::top_edge(&Goal::at(end, free), Vec::new()));
        }
        let mut walk = Walk::new(self.engine, self.query, self.target, end);
        while !walk.is_at_edge() {
            let (goal, strip) = (Goal::at(walk.at, free), self.strip_of(walk.at.query).0);
            let mut band = checkpoints.pop().filter(|_| !self.pool.is_cancelled())?;
            if band.strip < strip {
                band = self.sweep(&goal, band, strip, Some(&mut checkpoints)).0;
            }
            if band.strip == strip && !band.spans.is_empty() {
                band.trim_start(&goal, self.row(strip));
                RECORDS.with_borrow_mut(|records| self.walk_strip(&band, &mut walk, records));
            }
        }
        Some(walk.finish())
    }

    /// Walks at least up to the row of `above`, or to column 0.
    fn walk_strip(&self, above: &Band, walk: &mut Walk, records: &mut Vec<Record>) {
        let top = self.row(above.strip);
        let mut strip = Strip::new(self, above, StripMemory::default());
        // The step that computes a cell, and its bit. Steps only fall as the walk goes on.
        let place = |at: End| {
            let bit = self.strip_of(at.query).1;
            (at.target - 1 + bit / 64, bit)
        };
        let last = place(walk.at).0 / SPAN;
        let mut fronts = vec![strip.front];
        while strip.front.next + RECORDED_SPANS <= last {
            for _ in 0..RECORDED_SPANS {
                strip.advance(above.deltas(strip.front.next));
            }
            fronts.push(strip.front);
        }
        while let Some(front) = fronts.pop() {
            let (start, first_step) = (strip.start, front.next * SPAN);
            let is_within = |at: End| at.query > top && at.target > start;
            if !is_within(walk.at) {
                break;
            }
            let spans = (place(walk.at).0 / SPAN + 1).saturating_sub(front.next);
            records.resize(records.len().max(spans * SPAN), Record::default());
            strip.front = front;
            for records in records.chunks_mut(SPAN).take(spans) {
                strip.record(above.deltas(strip.front.next), records);
            }
            while is_within(walk.at) && place(walk.at).0 >= first_step {
                let (step, bit) = place(walk.at);
                walk.step(|| {
                    let Record { along, level } = &records[step - first_step];
                    let is_set = |words: &[u64]| words[self.slot(bit / 64)] >> (bit % 64) & 1 == 1;
                    CellBits { is_level: is_set(level), rises: is_set(&along.rises) }
                });
            }
        }
        // No optimal path lies left of the band, so from its first column the way is straight up.
        if walk.at.target > 0 && walk.at.query > top {
            walk.insert_up_to(top);
        }
    }
}
