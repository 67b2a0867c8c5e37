//! The stages that the drivers of `search` and `allvsall` both call, and what they share in one run.

pub(crate) mod blast_mask;
pub(crate) mod context;
pub(crate) mod cuts;
pub(crate) mod mask;
pub(crate) mod progress;
pub(crate) mod score;
pub(crate) mod solver;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod tile;
pub(crate) mod traceback;
pub(crate) mod words;

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;
use swathe_core::{Alphabet, Error, ErrorKind, Mode, Result, Scheme, mode};

use crate::Runtime;
use crate::request::{Detail, Job};
use context::Frame;
use progress::{Advance, Meter};
use solver::Solver;
use tile::LetterBounds;

/// What `--verbose` counts. A pair is a window of a query's context with one of a target's.
pub(crate) enum Count {
    /// Pairs that were ruled out before any table was filled.
    Filtered,
    /// Pairs that the kernels' upper bound ruled out.
    Bounded,
    Scored,
    Traced,
    /// Letters that a search put into an index of words.
    Indexed,
    /// The most candidates, and the most hits, that a search held at one time.
    Candidates,
    Hits,
}

/// One run of a job: how its pairs are scored, and how far it has come.
pub(crate) struct Run<'a> {
    pub runtime: &'a Runtime,
    pub scheme: &'a Scheme,
    pub mode: Mode,
    pub detail: Detail,
    pub bounds: LetterBounds,
    pub meter: Meter<'a>,
    /// The scheme for a query's reverse complement.
    complemented: Option<Scheme>,
    counts: [AtomicU64; 7],
    is_abandoned: AtomicBool,
}

impl<'a> Run<'a> {
    /// Does the work on the job's threads, and then notes what each stage did.
    pub fn start<T: Send>(job: &'a Job, work: impl FnOnce(&Self) -> Result<T> + Send) -> Result<T> {
        let (runtime, scheme) = (&job.runtime, job.scoring.scheme());
        let run = Self {
            runtime,
            scheme,
            mode: job.mode,
            detail: job.detail,
            bounds: LetterBounds::new(scheme),
            meter: Meter::new(runtime),
            complemented: (job.scoring.alphabet() == Alphabet::Dna).then(|| scheme.complemented()),
            counts: Default::default(),
            is_abandoned: AtomicBool::new(false),
        };
        let outcome = runtime.install(|| work(&run))?;
        let [filtered, bounded, scored, traced, indexed, candidates, hits] =
            run.counts.map(AtomicU64::into_inner);
        let passed = format!("{scored} scored, {traced} traced");
        runtime.note(&format!("pairs: {filtered} filtered, {bounded} bounded, {passed}"));
        if indexed + candidates > 0 {
            let held = format!("at most {candidates} candidates and {hits} hits held");
            runtime.note(&format!("search: {indexed} letters indexed; {held}"));
        }
        runtime.check().map(|()| outcome)
    }

    pub fn count(&self, what: Count, more: usize) {
        self.counts[what as usize].fetch_add(more as u64, Relaxed);
    }

    /// For the counts that say the most at one time.
    pub fn count_held(&self, what: Count, now: usize) {
        self.counts[what as usize].fetch_max(now as u64, Relaxed);
    }

    /// What aligns a query in this frame.
    pub fn solver(&self, query: Frame) -> Solver<'_> {
        match (&self.complemented, query) {
            (Some(scheme), Frame::Minus) => {
                Solver::new(self.runtime, scheme, mode::mirrored(self.mode))
            }
            _ => Solver::new(self.runtime, self.scheme, self.mode),
        }
    }

    /// Works on some tasks in parallel, starting them in order. Their sizes divide the advance.
    pub fn for_each<T: Sync>(
        &self,
        tasks: &[T],
        size: impl Fn(&T) -> u64 + Sync,
        advance: Advance,
        work: impl Fn(&T) -> Result<()> + Sync,
    ) -> Result<()> {
        let total = tasks.iter().map(|task| u128::from(size(task))).sum();
        let step = self.meter.step(advance, total);
        if total == 0 {
            step.finish();
        }
        tasks.iter().par_bridge().try_for_each(|task| {
            self.check()?;
            work(task).map(|()| step.add(size(task).into()))
        })?;
        self.check()
    }

    /// Hands each item to `deliver` while the next is produced. If that fails, the next is given up.
    pub fn overlapped<T: Send>(
        &self,
        mut produce: impl FnMut() -> Result<Option<T>> + Send,
        mut deliver: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<()> {
        let mut ready = produce()?;
        while let Some(item) = ready {
            let abandon = |_: &Error| self.is_abandoned.store(true, Relaxed);
            let (delivered, next) =
                rayon::join(|| deliver(item).inspect_err(abandon), &mut produce);
            ready = delivered.and(next)?;
        }
        Ok(())
    }

    /// Fails if the work is no longer wanted.
    pub fn check(&self) -> Result<()> {
        if self.is_abandoned.load(Relaxed) {
            return Err(Error::new(ErrorKind::Cancelled, "cancelled"));
        }
        self.runtime.check()
    }
}
