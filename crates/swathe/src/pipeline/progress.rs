//! Tells the observer how far the job has come.

use std::sync::Mutex;

use crate::{Progress, Runtime, lock};

/// What some work adds to the job.
#[derive(Clone, Copy)]
pub(crate) struct Advance {
    pub cells: u64,
    /// The share of the job that is done after it, if that is known.
    pub fraction: Option<f64>,
}

pub(crate) struct Meter<'a> {
    runtime: &'a Runtime,
    /// The cells and the share of the job that are done once the latest step is.
    planned: Mutex<(u64, f64)>,
    round: Mutex<Option<usize>>,
}

impl<'a> Meter<'a> {
    pub fn new(runtime: &'a Runtime) -> Self {
        Self { runtime, planned: Mutex::default(), round: Mutex::default() }
    }

    /// Says which round the next steps belong to.
    pub fn set_round(&self, round: Option<usize>) {
        *lock(&self.round) = round;
    }

    /// Counts the job as done up to this share, although its last steps were not needed.
    pub fn skip_to(&self, fraction: f64) {
        drop(self.step(Advance { cells: 0, fraction: Some(fraction) }, 0));
    }

    /// The next advance as two steps, which share it equally if both have work to do.
    pub fn split(&self, next: Advance, has_first: bool, has_second: bool) -> [Advance; 2] {
        let share = if has_first && has_second { 0.5 } else { f64::from(u8::from(has_first)) };
        let (start, cells) = (lock(&self.planned).1, (next.cells as f64 * share) as u64);
        let fraction = next.fraction.map(|end| end - (end - start) * (1.0 - share));
        [Advance { cells, fraction }, Advance { cells: next.cells.saturating_sub(cells), ..next }]
    }

    /// Starts work of `total` units. The function is to be told of each part of it that is done.
    pub fn step(&self, Advance { cells, fraction }: Advance, total: u128) -> impl Fn(u64) + Sync {
        let mut planned = lock(&self.planned);
        let (last, start) = (planned.0.saturating_add(cells), planned.1);
        *planned = (last, fraction.unwrap_or(start));
        let (left, round) = (Mutex::new(total), *lock(&self.round));
        let report = move |size: u64| {
            let mut left = lock(&left);
            *left -= u128::from(size);
            let to_come = *left as f64 / total.max(1) as f64;
            let cells = last.saturating_sub((cells as f64 * to_come) as u64);
            let fraction = fraction.map(|end| end - (end - start) * to_come);
            self.runtime.report(Progress { cells, fraction, round });
        };
        if total == 0 {
            report(0);
        }
        report
    }
}
