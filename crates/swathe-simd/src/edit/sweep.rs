//! One pair of any size: strip after strip, each over the live part of the row above it.
//!
//! The narrower the limit, the narrower the band. So a *beam* first follows the most promising
//! cells, and the cost of the path that it finds is the limit for one exact sweep.

use std::cell::RefCell;

use swathe_core::End;

use super::band::{Band, Goal, SPAN, Span};
use super::crossing::{Crossing, Spare};
use super::profile::Letters;
use super::walk::better;
use crate::{Engine, Pool, Width};

/// How far above the best outlook of a row the first beam reaches.
const FIRST_BEAM: i64 = if cfg!(test) { 100 } else { 1024 };
/// A beam is tried only if the limit is this many times as wide, so that a useless one costs little.
const LIMITS_PER_BEAM: i64 = 6;
/// The bytes and the number of rows that one sweep may keep for the walk back.
const CHECKPOINT_BYTES: usize = 24 << 20;
const MOST_CHECKPOINTS: usize = if cfg!(test) { 3 } else { 64 };
/// Fewer spans than this are not worth a thread.
const LEAST_SHARE: usize = if cfg!(test) { 2 } else { 48 };

/// The most spans that a strip takes between polls.
const MOST_SHARE: usize = 1 << 14;

thread_local!(static SPARE: RefCell<(Vec<Span>, Spare)> = RefCell::default());

/// A pair, cut into strips. The first strip is the short one.
pub(super) struct Table<'a> {
    pub engine: &'a Engine<'a>,
    pub query: &'a [u8],
    pub target: &'a [u8],
    pub pool: &'a dyn Pool,
    pub in_target: Letters,
    /// The height of a strip, in words.
    pub words: usize,
    padding: usize,
}

impl<'a> Table<'a> {
    pub fn new(engine: &'a Engine, query: &'a [u8], target: &'a [u8], pool: &'a dyn Pool) -> Self {
        let lanes = engine.isa.lanes(Width::I64);
        let words = if query.len() <= 64 * lanes { lanes } else { 2 * lanes };
        let padding = query.len().next_multiple_of(64 * words) - query.len();
        let in_target = Letters::of(&[target], engine.scheme.letters());
        Self { engine, query, target, pool, in_target, words, padding }
    }

    /// The row above a strip.
    pub fn row(&self, strip: usize) -> usize {
        (strip * 64 * self.words).saturating_sub(self.padding)
    }

    /// The strip that holds row `i`, which is not row 0, and the row's bit in it.
    pub fn locate(&self, i: usize) -> (usize, usize) {
        let bit = self.padding + i - 1;
        (bit >> (64 * self.words).ilog2(), bit & (64 * self.words - 1))
    }

    /// The best end within the goal's limit. `checkpoints` gets rows for the walk back.
    pub fn search(&self, mut goal: Goal, checkpoints: Option<&mut Vec<Band>>) -> Option<End> {
        let strips = self.locate(goal.query).0 + 1;
        if strips == 1 && goal.target < SPAN * MOST_SHARE {
            return self.cross_once(&goal);
        }
        let top_edge = |goal: &Goal| Band::top_edge(goal, Vec::new());
        let (mut width, unavoidable) = (FIRST_BEAM, top_edge(&goal).best_outlook(&goal, 0));
        while width * LIMITS_PER_BEAM < goal.limit - unavoidable {
            if let Some(end) = self.beam(goal, width) {
                goal.limit = goal.limit.min(-end.score);
            }
            width *= 4;
        }
        let (last_row, end) = self.sweep(&goal, top_edge(&goal), strips, checkpoints);
        last_row.best_end(&goal, end).filter(|_| !self.pool.is_cancelled())
    }

    /// The best end of a table of one strip, in this thread's memory.
    fn cross_once(&self, goal: &Goal) -> Option<End> {
        let (spans, spare) = SPARE.take();
        let mut crossing = Crossing::new(self, goal, Band::top_edge(goal, spans), spare);
        crossing.close_input();
        crossing.advance(usize::MAX);
        let (end, (above, mut spare)) = (crossing.end, crossing.dissolve());
        let last_row = Band { strip: 1, first: above.first, spans: spare.spans };
        let best = last_row.best_end(goal, end);
        spare.spans = last_row.spans;
        SPARE.set((above.spans, spare));
        best
    }

    /// The end of some path, found among the cells within `width` of each row's best outlook.
    fn beam(&self, goal: Goal, width: i64) -> Option<End> {
        let (mut band, mut best) = (Band::top_edge(&goal, Vec::new()), None);
        while self.row(band.strip) < goal.query && !band.spans.is_empty() {
            let (strip, i) = (band.strip, self.row(band.strip));
            let limit = goal.limit.min(band.best_outlook(&goal, i) + width);
            band.trim_start(&Goal { limit, ..goal }, i);
            band.trim_end(&Goal { limit, ..goal }, i);
            // The best outlook worsens by at most 2 a row, so the path that has it gets through.
            let limit = limit.max(limit - width + 2 * (self.row(strip + 1) - i) as i64);
            let end;
            (band, end) = self.sweep(&Goal { limit, ..goal }, band, strip + 1, None);
            best = best.into_iter().chain(end).reduce(better);
        }
        band.best_end(&goal, best)
    }

    /// Carries a band down to the row above strip `last`. Returns the band there, which is empty if
    /// nothing is live, and the best end passed in the last column.
    ///
    /// Given threads, strips follow each other along the band, each a share of it behind the one
    /// before. Between rounds, each hands on what it has finished.
    pub fn sweep(
        &self,
        goal: &Goal,
        top: Band,
        last: usize,
        mut checkpoints: Option<&mut Vec<Band>>,
    ) -> (Band, Option<End>) {
        let (first, stride) = (top.strip, self.stride(goal, last - top.strip));
        let (mut share, mut best) = (self.share(&top), None);
        // `next` is the row above the first strip that has not started.
        let (mut crossings, mut next) = (Vec::<Crossing>::new(), top);
        let mut spare = Spare::default();
        loop {
            next.trim_start(goal, self.row(next.strip));
            if next.strip < last && !next.spans.is_empty() {
                let below = Band { strip: next.strip + 1, first: next.first, spans: Vec::new() };
                let above = std::mem::replace(&mut next, below);
                crossings.push(Crossing::new(self, goal, above, std::mem::take(&mut spare)));
            }
            let Some(leader) = crossings.first_mut() else { return (next, best) };
            if self.pool.is_cancelled() {
                return (Band::default(), None);
            }
            leader.close_input();
            self.advance_all(&mut crossings, share);
            let mut receiver = &mut next;
            for crossing in crossings.iter_mut().rev() {
                receiver.spans.append(&mut crossing.below);
                receiver = &mut crossing.above;
            }
            if crossings[0].is_finished {
                best = best.into_iter().chain(crossings[0].end).reduce(better);
                let above;
                (above, spare) = crossings.remove(0).dissolve();
                share = self.share(&above);
                if let Some(rows) = &mut checkpoints
                    && (above.strip - first).is_multiple_of(stride)
                {
                    rows.push(above);
                }
            }
        }
    }

    /// How many strips lie between checkpoints.
    fn stride(&self, goal: &Goal, strips: usize) -> usize {
        let row_bytes = (goal.target / SPAN + 1) * size_of::<Span>();
        strips.div_ceil((CHECKPOINT_BYTES / row_bytes).clamp(2, MOST_CHECKPOINTS))
    }

    /// How many spans a strip takes in one round.
    fn share(&self, band: &Band) -> usize {
        match self.pool.threads().min(band.spans.len() / LEAST_SHARE) {
            0 | 1 => MOST_SHARE,
            threads => MOST_SHARE.min((band.spans.len() + 2 * self.words) / threads + 4),
        }
    }

    fn advance_all(&self, crossings: &mut [Crossing], share: usize) {
        if let [crossing] = crossings {
            return crossing.advance(share);
        }
        let (ahead, behind) = crossings.split_at_mut(crossings.len() / 2);
        self.pool
            .join(&mut || self.advance_all(ahead, share), &mut || self.advance_all(behind, share));
    }
}
