//! One target a lane, in every mode but local.
//!
//! [`strip`] has the recurrence, and [`frame`] shows why it fits in 8 bits at any length.

mod ends;
mod frame;
mod profile;
mod scores;
mod strip;
#[cfg(test)]
mod tests;

use std::cell::RefCell;

use crate::backend::{Buffer, Kernel};
use crate::{Engine, Width};
use frame::Frame;
use scores::Scores;

/// Queries share each profile, up to this many letters. More would push their edges out of cache.
const SHARED_ROWS: usize = 1024;

#[derive(Default)]
struct Workspace {
    profile: Buffer,
    edges: Buffer,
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
