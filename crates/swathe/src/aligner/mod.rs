//! One pair, or many in step.

mod batch;
mod cursor;
mod stream;

use std::cell::Cell;

use swathe_core::scheme::Metric;
use swathe_core::{Alignment, Mode, Result, Score, Scoring};

use crate::pair::Solver;
use crate::{Runtime, cutoff};

#[doc(hidden)]
pub use stream::{PairStream, Pairing, RecordPair};

/// A pair with fewer cells than this gains too little from threads to pay for starting them.
const PARALLEL_CELLS: u64 = 1 << 28;
/// A thread keeps its buffer of codes between pairs, unless it has grown past this.
const KEPT_CODES: usize = 1 << 24;

thread_local!(static CODES: Cell<Vec<u8>> = Cell::default());

/// Finds optimal alignments of pairs of any size, and chooses the method itself.
///
/// It can be shared between threads, and clones are cheap. A small pair is aligned on the calling
/// thread, and a large one on all the threads of the [`Runtime`].
///
/// ```
/// use swathe::{Aligner, Mode, Scoring};
///
/// let aligner = Aligner::new(Scoring::blosum62(), Mode::Local);
/// let alignment = aligner.align(b"MKTAYIAKQR", b"MKTAWIAKQR")?;
/// assert_eq!(alignment.cigar().to_string(), "4=1X5=");
/// assert_eq!(aligner.score("MKTAYIAKQR", "MKTAWIAKQR")?, 44);
/// # Ok::<(), swathe::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Aligner {
    scoring: Scoring,
    mode: Mode,
    runtime: Runtime,
}

/// What a pair must reach to be reported. The default lets every pair pass.
///
/// ```
/// use swathe::{Aligner, Alphabet, Cutoff, Mode, Scoring};
///
/// let edit = Aligner::new(Scoring::edit(Alphabet::Text), Mode::Global);
/// let within = |limit| edit.score_within("kitten", "sitting", Cutoff::max_distance(limit));
/// assert_eq!((within(2)?, within(3)?), (None, Some((-3).into())));
/// # Ok::<(), swathe::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cutoff {
    /// The lowest score that passes.
    pub min_score: Option<Score>,
    /// The greatest [distance](Alignment::distance) that passes. It needs a scoring that measures
    /// one: [`Scoring::lcs`], or any in which nothing scores above zero.
    pub max_distance: Option<Score>,
}

impl Cutoff {
    /// Passes the pairs that score at least this.
    pub fn min_score(score: impl Into<Score>) -> Self {
        Self { min_score: Some(score.into()), ..Self::default() }
    }

    /// Passes the pairs that are at most this far apart.
    pub fn max_distance(distance: impl Into<Score>) -> Self {
        Self { max_distance: Some(distance.into()), ..Self::default() }
    }

    /// Whether the alignment passes.
    pub fn passes(&self, alignment: &Alignment) -> bool {
        self.min_score.is_none_or(|lowest| alignment.score() >= lowest)
            && self.max_distance.is_none_or(|greatest| alignment.distance() <= greatest)
    }

    /// Refuses a cut-off that means nothing under this scoring.
    #[doc(hidden)]
    pub fn check(&self, scoring: &Scoring) -> Result<()> {
        self.floor(scoring).map(drop)
    }

    fn floor(&self, scoring: &Scoring) -> Result<i64> {
        cutoff::floor(scoring.scheme(), self.min_score, self.max_distance)
    }
}

impl Aligner {
    /// An aligner that uses the default [`Runtime`].
    pub fn new(scoring: Scoring, mode: Mode) -> Self {
        Self { scoring, mode, runtime: Runtime::default() }
    }

    /// Uses that back end, those threads and that observer.
    #[must_use]
    pub fn with_runtime(self, runtime: Runtime) -> Self {
        Self { runtime, ..self }
    }

    /// How pairs are scored.
    pub fn scoring(&self) -> &Scoring {
        &self.scoring
    }

    /// What an alignment must cover.
    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// How the work is run.
    pub fn runtime(&self) -> &Runtime {
        &self.runtime
    }

    /// An optimal alignment, in O(mn) time at worst and, for large pairs, O(m + n) space.
    ///
    /// It fails on a letter that the scoring lacks, or if the observer cancels.
    pub fn align(&self, query: impl AsRef<[u8]>, target: impl AsRef<[u8]>) -> Result<Alignment> {
        Ok(self.align_within(query, target, Cutoff::default())?.expect("nothing is cut off"))
    }

    /// The optimal score alone, which is faster. Once a thread has scored a pair as large, a small
    /// pair of protein, DNA or ASCII text allocates nothing.
    pub fn score(&self, query: impl AsRef<[u8]>, target: impl AsRef<[u8]>) -> Result<Score> {
        Ok(self.score_within(query, target, Cutoff::default())?.expect("nothing is cut off"))
    }

    /// An optimal alignment, if it passes the cut-off. A pair that fails may be given up early.
    pub fn align_within(
        &self,
        query: impl AsRef<[u8]>,
        target: impl AsRef<[u8]>,
        cutoff: Cutoff,
    ) -> Result<Option<Alignment>> {
        self.with_codes([query.as_ref(), target.as_ref()], |codes| self.align_codes(codes, cutoff))
    }

    /// The optimal score, if it passes the cut-off. A pair that fails may be given up early.
    pub fn score_within(
        &self,
        query: impl AsRef<[u8]>,
        target: impl AsRef<[u8]>,
        cutoff: Cutoff,
    ) -> Result<Option<Score>> {
        self.with_codes([query.as_ref(), target.as_ref()], |codes| self.score_codes(codes, cutoff))
    }

    /// [`align_within`](Self::align_within), for the records of a [`PairStream`].
    #[doc(hidden)]
    pub fn align_codes(&self, codes: [&[u8]; 2], cutoff: Cutoff) -> Result<Option<Alignment>> {
        let ([query, target], floor) = (codes, cutoff.floor(&self.scoring)?);
        let parts = self.run(codes, || self.solver().align_records(query, target, floor))?;
        Ok(parts.map(Alignment::from_parts).filter(|alignment| cutoff.passes(alignment)))
    }

    /// [`score_within`](Self::score_within), for the records of a [`PairStream`].
    #[doc(hidden)]
    pub fn score_codes(&self, codes: [&[u8]; 2], cutoff: Cutoff) -> Result<Option<Score>> {
        let scheme = self.scoring.scheme();
        if cutoff.max_distance.is_some() && scheme.metric() == Metric::Indels {
            return Ok(self.align_codes(codes, cutoff)?.map(|alignment| alignment.score()));
        }
        let ([query, target], floor) = (codes, cutoff.floor(&self.scoring)?);
        let score = self.run(codes, || self.solver().score_records(query, target, floor))?;
        Ok(score.map(|units| scheme.to_score(units)))
    }

    pub(crate) fn solver(&self) -> Solver<'_> {
        Solver { runtime: &self.runtime, scheme: self.scoring.scheme(), mode: self.mode }
    }

    /// Runs the work on one pair: on a pool if the pair is large and this thread is in none yet.
    pub(crate) fn run<T: Send>(
        &self,
        [query, target]: [&[u8]; 2],
        work: impl FnOnce() -> Result<T> + Send,
    ) -> Result<T> {
        self.runtime.check()?;
        let wants_pool = cells(query, target) >= PARALLEL_CELLS
            && self.runtime.threads() > 1
            && rayon::current_thread_index().is_none();
        if wants_pool { self.runtime.install(work) } else { work() }
    }

    /// Lends `work` the codes of a query and a target.
    pub(crate) fn with_codes<T>(
        &self,
        [query, target]: [&[u8]; 2],
        work: impl FnOnce([&[u8]; 2]) -> Result<T>,
    ) -> Result<T> {
        // Taken and not borrowed: a thread that waits for tiles may start on another pair.
        let mut codes = CODES.take();
        codes.clear();
        let encoding = self.scoring.scheme().encoding();
        encoding.encode(query, &mut codes).map_err(|error| error.at("query"))?;
        encoding.encode(target, &mut codes).map_err(|error| error.at("target"))?;
        let outcome = work(codes.split_at(query.len()).into());
        if codes.capacity() <= KEPT_CODES {
            CODES.set(codes);
        }
        outcome
    }
}

fn cells(query: &[u8], target: &[u8]) -> u64 {
    query.len() as u64 * target.len() as u64
}
