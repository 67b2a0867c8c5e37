//! One target a lane, in every mode but local.
//!
//! [`strip`] has the recurrence, and [`frame`] shows why it fits in 8 bits at any length.

mod ends;
mod frame;
mod paths;
mod profile;
mod scores;
mod strip;
#[cfg(test)]
mod tests;
mod walker;

use std::cell::RefCell;

use swathe_core::{Costs, Mode, Trace};

use crate::backend::{Buffer, Kernel};
use crate::{Engine, Width};
use frame::Frame;
use paths::Paths;
use scores::Scores;

/// Queries share each profile, up to this many letters. More would push their edges out of cache.
const SHARED_ROWS: usize = 1024;

/// Paths are traced in lanes up to this many letters, which bounds the edges of a narrow table.
const LONGEST_TRACED: usize = 1 << 16;

#[derive(Default)]
struct Workspace {
    profile: Buffer,
    edges: Buffer,
    tops: Buffer,
    arrows: Vec<strip::Arrows>,
}

thread_local!(static WORKSPACE: RefCell<Workspace> = RefCell::default());

impl Engine<'_> {
    /// Reports the score of every query against every target, each pair once and in no set order.
    /// The mode is not local. It is quickest if the targets fill the lanes and have similar lengths.
    pub(crate) fn global_scores(
        &self,
        queries: &[&[u8]],
        targets: &[&[u8]],
        report: &mut dyn FnMut(usize, usize, i64),
    ) {
        let frame = Frame::narrowest(self, longest(queries), longest(targets));
        let lanes = self.isa.lanes(frame.map_or(Width::I8, |frame| frame.width));
        for (first, batch) in (0..).step_by(lanes).zip(targets.chunks(lanes)) {
            let mut report = |query, lane, score| report(query, first + lane, score);
            match frame.filter(|_| self.is_worth_lanes(batch)) {
                Some(frame) => self.scores_in_lanes(frame, queries, batch, &mut report),
                None => self.scores_by_pair(queries, batch, &mut report),
            }
        }
    }

    /// The alignment that the scalar crate gives, for each target. Tables are kept at about four
    /// bytes for each cell of the largest, so the caller must bound them. It is quickest with a few
    /// dozen targets or more, sorted by falling length.
    pub fn traces(&self, query: &[u8], targets: &[&[u8]]) -> Vec<Trace> {
        let frame = Frame::narrowest(self, query.len(), longest(targets)).filter(|_| {
            self.traces_in_lanes() && query.len().max(longest(targets)) <= LONGEST_TRACED
        });
        let lanes = self.isa.lanes(frame.map_or(Width::I8, |frame| frame.width));
        let mut traces = Vec::with_capacity(targets.len());
        while traces.len() < targets.len() {
            let batch = &targets[traces.len()..targets.len().min(traces.len() + lanes)];
            match frame.filter(|_| self.is_worth_lanes(batch)) {
                Some(frame) => traces.extend(self.paths_in_lanes(frame, query, batch)),
                None => traces.push(self.trace(query, batch[0])),
            }
        }
        traces
    }

    /// Whether the lanes can tell where the tie rule ends a path.
    fn traces_in_lanes(&self) -> bool {
        self.mode != Mode::Local
            && (self.scheme.gaps().extend > 0 || !self.mode.free_ends().query_end)
    }

    fn paths_in_lanes(&self, frame: Frame, query: &[u8], targets: &[&[u8]]) -> Vec<Trace> {
        WORKSPACE.with_borrow_mut(|workspace| {
            self.run_in(frame, Paths { engine: self, frame, query, targets, workspace })
        })
    }

    /// Whether enough lanes would be busy to beat the striped kernel.
    fn is_worth_lanes(&self, targets: &[&[u8]]) -> bool {
        let letters: usize = targets.iter().map(|target| target.len()).sum();
        10 * letters >= self.isa.lanes(Width::I8) * longest(targets)
    }

    fn scores_in_lanes(
        &self,
        frame: Frame,
        queries: &[&[u8]],
        targets: &[&[u8]],
        report: &mut dyn FnMut(usize, usize, i64),
    ) {
        let mut first = 0;
        while first < queries.len() {
            let mut rows = 0;
            let fitting = queries[first..].iter().take_while(|query| {
                rows += query.len().max(1);
                rows <= SHARED_ROWS
            });
            let queries = &queries[first..][..fitting.count().max(1)];
            let ends = WORKSPACE.with_borrow_mut(|workspace| {
                self.run_in(frame, Scores { engine: self, frame, queries, targets, workspace })
            });
            for (query, ends) in (first..).zip(&ends) {
                (0..targets.len()).for_each(|lane| report(query, lane, ends.score(lane)));
            }
            first += queries.len();
        }
    }

    fn scores_by_pair(
        &self,
        queries: &[&[u8]],
        targets: &[&[u8]],
        report: &mut dyn FnMut(usize, usize, i64),
    ) {
        for (row, query) in queries.iter().enumerate() {
            for (lane, target) in targets.iter().enumerate() {
                report(row, lane, self.end(query, target).score);
            }
        }
    }

    fn run_in<K: Kernel>(&self, frame: Frame, kernel: K) -> K::Output {
        match frame.width {
            Width::I8 => self.isa.run::<i8, K>(kernel),
            _ => self.isa.run::<i16, K>(kernel),
        }
    }
}

fn longest(sequences: &[&[u8]]) -> usize {
    sequences.iter().map(|sequence| sequence.len()).max().unwrap_or(0)
}
