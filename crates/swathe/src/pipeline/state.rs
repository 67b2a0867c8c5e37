//! What the stages of one run share.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;
use swathe_core::{Alphabet, Error, ErrorKind, Result, Scheme, mode};

use super::context::LetterBounds;
use super::progress::{Advance, Meter};
use super::solver::Solver;
use crate::request::{Frame, Plan};

/// What became of a pair, which is a window of a query's context with one of a target's.
pub(crate) enum Stage {
    /// Ruled out before any table was filled.
    Filtered,
    /// Ruled out by the kernels' upper bound.
    Bounded,
    Scored,
    Traced,
}

pub(crate) struct Pipeline<'a> {
    pub plan: &'a Plan,
    pub bounds: LetterBounds,
    /// The scheme for a query's reverse complement.
    complemented: Option<Scheme>,
    pub meter: Meter<'a>,
    counts: [AtomicU64; 4],
    is_abandoned: AtomicBool,
}

impl<'a> Pipeline<'a> {
    /// Does the work on the job's threads, and then notes what each stage did.
    pub fn start<T: Send>(
        plan: &'a Plan,
        work: impl FnOnce(&Self) -> Result<T> + Send,
    ) -> Result<T> {
        let (runtime, scheme) = (&plan.job.runtime, plan.scheme());
        let pipeline = Self {
            plan,
            bounds: LetterBounds::new(scheme),
            complemented: (plan.job.scoring.alphabet() == Alphabet::Dna)
                .then(|| scheme.complemented()),
            meter: Meter::new(runtime),
            counts: Default::default(),
            is_abandoned: AtomicBool::new(false),
        };
        let outcome = runtime.install(|| work(&pipeline))?;
        let [filtered, bounded, scored, traced] = pipeline.counts.map(AtomicU64::into_inner);
        let passed = format!("{scored} scored, {traced} traced");
        runtime.note(&format!("pairs: {filtered} filtered, {bounded} bounded, {passed}"));
        runtime.check().map(|()| outcome)
    }

    pub fn count(&self, stage: Stage, pairs: usize) {
        self.counts[stage as usize].fetch_add(pairs as u64, Relaxed);
    }

    /// What aligns a query in this frame.
    pub fn solver(&self, query: Frame) -> Solver<'_> {
        let (runtime, mode) = (&self.plan.job.runtime, self.plan.job.mode);
        match (&self.complemented, query) {
            (Some(scheme), Frame::Minus) => Solver::new(runtime, scheme, mode::mirrored(mode)),
            _ => Solver::new(runtime, self.plan.scheme(), mode),
        }
    }

    /// Runs tasks of known sizes in parallel, starting them in order.
    pub fn run_tasks<T: Send>(
        &self,
        tasks: Vec<(u64, T)>,
        advance: Advance,
        work: impl Fn(T) -> Result<()> + Sync,
    ) -> Result<()> {
        let step = self.meter.step(advance, tasks.iter().map(|&(size, _)| u128::from(size)).sum());
        if tasks.iter().all(|&(size, _)| size == 0) {
            step.finish();
        }
        tasks.into_iter().par_bridge().try_for_each(|(size, task)| {
            self.check()?;
            work(task).map(|()| step.add(size.into()))
        })?;
        self.check()
    }

    /// Passes on the outcome of a report. If it failed, the block in hand is given up.
    pub fn reported(&self, outcome: Result<()>) -> Result<()> {
        outcome.inspect_err(|_| self.is_abandoned.store(true, Relaxed))
    }

    /// Fails if the work is no longer wanted.
    pub fn check(&self) -> Result<()> {
        if self.is_abandoned.load(Relaxed) {
            return Err(Error::new(ErrorKind::Cancelled, "cancelled"));
        }
        self.plan.job.runtime.check()
    }
}
