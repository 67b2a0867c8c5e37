//! How work is run: instructions, threads, and who is told about it. None of it changes a result.

use std::fmt;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use swathe_core::{Error, ErrorKind, Result};
use swathe_simd::{Isa, Pool};

/// The instructions that compute the scores.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// The fastest that this CPU has.
    #[default]
    Auto,
    /// The plain reference algorithms.
    Scalar,
    /// 128-bit vectors, on any CPU.
    Portable,
    /// 256-bit vectors, on x86-64 with AVX2.
    Avx2,
    /// 512-bit vectors, on x86-64 with AVX-512 BW.
    Avx512,
    /// 128-bit vectors with table look-ups, on 64-bit ARM.
    Neon,
}

swathe_core::named!(Backend, "back end", {
    "auto" => Auto, "scalar" => Scalar, "portable" => Portable, "avx2" => Avx2, "avx512" => Avx512,
    "neon" => Neon,
});

impl Backend {
    /// The back ends that this CPU can run, slowest first.
    pub fn available() -> Vec<Self> {
        let vector = Isa::available().filter_map(|isa| isa.name().parse().ok());
        [Self::Scalar].into_iter().chain(vector).collect()
    }
}

/// How far a long job has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The table cells covered so far: query length times target length, summed over the pairs.
    pub cells: u64,
    /// The share of the job that is done, from 0 to 1, if its size is known.
    pub fraction: Option<f64>,
    /// The round that the queries in hand are in, from 1, if the search has iterations.
    pub round: Option<usize>,
}

/// Hears from a running job, on any of its threads. Every method does nothing by default.
pub trait Observer: Send + Sync {
    /// Something was accepted that the user should know about, such as a duplicate ID.
    fn warning(&self, _message: &str) {}
    /// A choice was made, such as the alphabet.
    fn note(&self, _message: &str) {}
    /// More of the job is done.
    fn progress(&self, _progress: Progress) {}
    /// Asked often. Once it says yes, the job ends with [`ErrorKind::Cancelled`].
    fn is_cancelled(&self) -> bool {
        false
    }
}

/// The back end, the number of threads and the observer of a job.
///
/// The default is the fastest back end on all cores, unobserved.
#[derive(Clone)]
pub struct Runtime {
    /// `None` is the scalar back end.
    pub(crate) isa: Option<Isa>,
    threads: Option<NonZeroUsize>,
    observer: Option<Arc<dyn Observer>>,
    /// Hears how far the one pair that this runtime serves has come.
    pair_progress: Option<PairProgress>,
}

type PairProgress = Arc<dyn Fn(f64) + Send + Sync>;

impl Default for Runtime {
    fn default() -> Self {
        Self { isa: Some(Isa::best()), threads: None, observer: None, pair_progress: None }
    }
}

/// More threads than this are surely a slip, and could exhaust the process.
const MAX_THREADS: usize = 1024;

impl Runtime {
    /// Uses that back end, or fails if this CPU lacks it.
    pub fn with_backend(self, backend: Backend) -> Result<Self> {
        let isa = match backend {
            Backend::Auto => Some(Isa::best()),
            Backend::Scalar => None,
            _ => Isa::available().find(|isa| isa.name() == backend.to_string()),
        };
        if isa.is_none() && backend != Backend::Scalar {
            let names = Vec::from_iter(Backend::available().iter().map(Backend::to_string));
            return Err(Error::usage(format!("this CPU cannot run the {backend} back end"))
                .with_hint(format!("choose auto or one of {}", names.join(", "))));
        }
        Ok(Self { isa, ..self })
    }

    /// Uses that many threads, up to 1024. Zero means all cores.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads: NonZeroUsize::new(threads.min(MAX_THREADS)), ..self }
    }

    /// Sends warnings and progress to the observer, and lets it cancel.
    #[must_use]
    pub fn with_observer(self, observer: Arc<dyn Observer>) -> Self {
        Self { observer: Some(observer), ..self }
    }

    pub(crate) fn with_pair_progress(self, hear: PairProgress) -> Self {
        Self { pair_progress: Some(hear), ..self }
    }

    /// The back end in use; never [`Backend::Auto`].
    pub fn backend(&self) -> Backend {
        self.isa.and_then(|isa| isa.name().parse().ok()).unwrap_or(Backend::Scalar)
    }

    /// For work that the scalar back end would take too long over, the portable one stands in for it.
    pub(crate) fn vector_isa(&self) -> Isa {
        self.isa.or(Isa::available().next()).unwrap_or_else(Isa::best)
    }

    /// The number of threads in use.
    pub fn threads(&self) -> usize {
        static CORES: OnceLock<usize> = OnceLock::new();
        let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        self.threads.map_or_else(|| *CORES.get_or_init(cores), NonZeroUsize::get)
    }

    /// Runs a job on a pool of its own. A pool that outlived its job would not survive a fork.
    pub(crate) fn install<T: Send>(&self, job: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let failure = |error| {
            let error = std::io::Error::other(format!("cannot start threads: {error}"));
            Error::from(error).with_hint("ask for fewer with --threads")
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads()).build();
        pool.map_err(failure)?.install(job)
    }

    /// Fails if the observer has cancelled the job.
    pub(crate) fn check(&self) -> Result<()> {
        if self.is_cancelled() {
            Err(Error::new(ErrorKind::Cancelled, "cancelled"))
        } else {
            Ok(())
        }
    }

    pub(crate) fn warn(&self, message: &str) {
        self.observer.iter().for_each(|observer| observer.warning(message));
    }

    /// Flushes an output, and then gives the warnings about it.
    pub(crate) fn finish(&self, mut out: impl std::io::Write, warnings: &[String]) -> Result<()> {
        Ok(out.flush().map(|()| warnings.iter().for_each(|warning| self.warn(warning)))?)
    }

    pub(crate) fn note(&self, message: &str) {
        self.observer.iter().for_each(|observer| observer.note(message));
    }

    pub(crate) fn report(&self, progress: Progress) {
        self.observer.iter().for_each(|observer| observer.progress(progress));
    }
}

/// The pool that the calling thread belongs to. A thread outside any pool works alone.
impl Pool for Runtime {
    fn threads(&self) -> usize {
        rayon::current_thread_index().map_or(1, |_| rayon::current_num_threads())
    }

    fn join(&self, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
        if rayon::current_thread_index().is_some() {
            rayon::join(first, second);
        } else {
            swathe_simd::Serial.join(first, second);
        }
    }

    fn is_cancelled(&self) -> bool {
        self.observer.as_ref().is_some_and(|observer| observer.is_cancelled())
    }

    fn advance(&self, share: f64) {
        self.pair_progress.iter().for_each(|hear| hear(share));
    }
}

impl fmt::Debug for Runtime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Runtime({}, {} threads)", self.backend(), self.threads())
    }
}

/// The outcomes of `count` tasks, in order, up to the first that fails.
pub(crate) fn in_order<T: Send>(
    count: usize,
    task: impl Fn(usize) -> Result<T> + Sync,
) -> Vec<Result<T>> {
    let first_failure = AtomicUsize::new(usize::MAX);
    let attempt = |at: usize| {
        let note_failure = |_: &_| _ = first_failure.fetch_min(at, Relaxed);
        (at < first_failure.load(Relaxed)).then(|| task(at).inspect_err(note_failure))
    };
    // Short shares keep every thread busy when the pairs differ in size.
    let share = (count / (64 * rayon::current_num_threads())).max(1);
    let outcomes: Vec<_> = (0..count).into_par_iter().with_max_len(share).map(attempt).collect();
    outcomes.into_iter().take(first_failure.into_inner().saturating_add(1)).flatten().collect()
}
