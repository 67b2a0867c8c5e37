//! Says once how long an exact search is going to take, if that is long.

use std::sync::Once;
use std::time::{Duration, Instant};

use swathe_core::{Alphabet, Mode};

use crate::search::plan::Plan;

/// The pace of a search is known after this long.
const PATIENCE: Duration = Duration::from_secs(5);
const LONG_MINUTES: f64 = 10.0;

pub(in crate::search) struct Forecast<'a> {
    plan: &'a Plan,
    start: Instant,
    said: Once,
}

impl<'a> Forecast<'a> {
    /// For a search that starts now.
    pub fn new(plan: &'a Plan) -> Self {
        Self { plan, start: Instant::now(), said: Once::new() }
    }

    /// Takes note that this share of the search is done.
    pub fn advance(&self, done: f64) {
        if let Some(line) = forecast(self.plan, self.start.elapsed(), done) {
            self.said.call_once(|| self.plan.job.runtime.warn(&line));
        }
    }
}

pub(in crate::search) fn forecast(plan: &Plan, elapsed: Duration, done: f64) -> Option<String> {
    let (job, minutes) = (&plan.job, elapsed.as_secs_f64() / done / 60.0);
    if plan.method.has_seeds() || elapsed < PATIENCE || done <= 0.0 || minutes <= LONG_MINUTES {
        return None;
    }
    let time = match minutes {
        ..120.0 => format!("{minutes:.0} minutes"),
        ..2880.0 => format!("{:.0} hours", minutes / 60.0),
        _ => format!("{:.0} days", minutes / 1440.0),
    };
    let takes_seeds =
        job.mode == Mode::Local && job.settings.circular != Some(true) && plan.rounds.is_none();
    let remedy = match job.scoring.alphabet() {
        _ if job.settings.audit.is_some() => "a smaller --audit is quicker",
        Alphabet::Protein if takes_seeds => {
            "--sensitivity high, medium or low is far quicker, but may miss hits"
        }
        Alphabet::Dna if takes_seeds => "--word-size 11 is far quicker, but may miss hits",
        _ => "more --threads, or machines, would shorten it",
    };
    Some(format!("this exact search will take about {time}; {remedy}"))
}
