//! Queries against a database, with every cell accounted for.
//!
//! ```
//! use swathe::{Input, Scoring, search::Search};
//!
//! let queries = Input::from_records("queries", [("q", "MKTAYIAKQRQISFVKSHFSRQ")]);
//! let database = Input::from_records(
//!     "database",
//!     [("other", "GGGPPPWWWCCC"), ("relative", "LLMKTAWIAKQRQISFVKSHFSRQDD")],
//! );
//! let results = Search::new(Scoring::blosum62()).run(&queries, &[database])?;
//!
//! let [hit] = results[0].hits() else { panic!("one target passes the E-value cut") };
//! assert_eq!(hit.target_id(), "relative");
//! assert_eq!(hit.alignment().unwrap().cigar().to_string(), "4=1X17=");
//! # Ok::<(), swathe::Error>(())
//! ```

mod database;
mod job;
mod pass;
mod progress;
mod queries;
mod ranking;
mod results;
mod scan;
mod shard;
mod sites;
mod view;

use std::path::PathBuf;
use std::sync::Arc;

use swathe_core::{Mode, Result, Score, Scoring};

pub use results::{DatabaseSummary, Hit, QueryHits};
pub use swathe_core::translate::GeneticCode;

use crate::{Input, Runtime, Strands};

/// Which side of a search is DNA that is to be read as protein, in six frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Translate {
    /// The queries, as in blastx.
    Query,
    /// The database, as in tblastn.
    Target,
    /// Both.
    Both,
}

swathe_core::named!(Translate, "translation", { "query" => Query, "target" => Target, "both" => Both });

/// The settings of a search. It can be run many times.
///
/// A search takes time in proportion to the letters of the queries times those of the database.
/// The database is streamed, so memory follows only the hits and its longest record.
#[derive(Clone, Debug)]
#[must_use]
pub struct Search {
    scoring: Scoring,
    mode: Mode,
    runtime: Runtime,
    max_evalue: Option<f64>,
    max_hits: Option<usize>,
    max_per_target: usize,
    min_score: Option<Score>,
    max_distance: Option<Score>,
    database_size: Option<u64>,
    strands: Option<Strands>,
    translate: Option<Translate>,
    genetic_code: GeneticCode,
    with_alignments: bool,
    with_references: bool,
    /// Set while a shard runs.
    share: Option<Arc<shard::Share>>,
    learn_from: Option<PathBuf>,
}

impl Search {
    /// A local search that keeps each query's best 500 hits, one a target, up to an E-value of 0.001.
    pub fn new(scoring: Scoring) -> Self {
        Self {
            scoring,
            mode: Mode::Local,
            runtime: Runtime::default(),
            max_evalue: None,
            max_hits: None,
            max_per_target: 1,
            min_score: None,
            max_distance: None,
            database_size: None,
            strands: None,
            translate: None,
            genetic_code: GeneticCode::default(),
            with_alignments: true,
            with_references: false,
            share: None,
            learn_from: None,
        }
    }

    /// Aligns in another mode. E-values exist only in local mode.
    pub fn with_mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }

    /// Chooses the back end, the threads and the observer.
    pub fn with_runtime(self, runtime: Runtime) -> Self {
        Self { runtime, ..self }
    }

    /// Drops hits with a higher E-value from the best ones; [`f64::INFINITY`] drops none. Where the
    /// mode or the scoring has no E-values, the default cut is off and a finite one is an error.
    pub fn with_max_evalue(self, max_evalue: f64) -> Self {
        Self { max_evalue: Some(max_evalue), ..self }
    }

    /// Keeps so many of each query's best hits; [`usize::MAX`] keeps all.
    pub fn with_max_hits(self, max_hits: usize) -> Self {
        Self { max_hits: Some(max_hits), ..self }
    }

    /// Keeps so many hits on each target: the best, then the best that overlaps no earlier one on
    /// that strand, and so on. [`usize::MAX`] keeps all.
    pub fn with_max_per_target(self, max_per_target: usize) -> Self {
        Self { max_per_target, ..self }
    }

    /// Drops hits that score less.
    pub fn with_min_score(self, min_score: impl Into<Score>) -> Self {
        Self { min_score: Some(min_score.into()), ..self }
    }

    /// Drops hits that are further away, and by default keeps all the rest. It needs a scoring in
    /// which nothing scores above zero, such as [`Scoring::edit`].
    pub fn with_max_distance(self, max_distance: impl Into<Score>) -> Self {
        Self { max_distance: Some(max_distance.into()), ..self }
    }

    /// Computes E-values as if the database had so many letters.
    pub fn with_database_size(self, letters: u64) -> Self {
        Self { database_size: Some(letters), ..self }
    }

    /// Searches these strands of DNA, in place of both. In a translated search they are the
    /// strands of the query, or of the target if it alone is translated.
    pub fn with_strands(self, strands: Strands) -> Self {
        Self { strands: Some(strands), ..self }
    }

    /// Reads DNA as protein with this code. The scoring must be for protein.
    pub fn with_translation(self, translate: Translate, genetic_code: GeneticCode) -> Self {
        Self { translate: Some(translate), genetic_code, ..self }
    }

    /// Skips the traceback, so that [`Hit::alignment`] is `None`.
    pub fn without_alignments(self) -> Self {
        Self { with_alignments: false, ..self }
    }

    /// Lists every target in the [`DatabaseSummary`], as a SAM header must.
    #[doc(hidden)]
    pub fn with_references(self) -> Self {
        Self { with_references: true, ..self }
    }

    /// The hits of every query, in input order. The inputs of `database` count as one.
    pub fn run(&self, queries: &Input, database: &[Input]) -> Result<Vec<QueryHits>> {
        let mut all = Vec::new();
        self.for_each(queries, database, |results| {
            all.push(results);
            Ok(())
        })?;
        Ok(all)
    }

    /// Hands over each query's hits, in input order, without keeping them. An error from `take`
    /// ends the search.
    pub fn for_each(
        &self,
        queries: &Input,
        database: &[Input],
        take: impl FnMut(QueryHits) -> Result<()> + Send,
    ) -> Result<()> {
        self.for_each_among((queries, database), shard::Rivals::default(), take)
    }

    /// The same, but for the hits that the rivals push out of the best.
    fn for_each_among(
        &self,
        (queries, database): (&Input, &[Input]),
        rivals: shard::Rivals,
        mut take: impl FnMut(QueryHits) -> Result<()> + Send,
    ) -> Result<()> {
        let job = job::Job::new(self)?;
        job.check_inputs(queries, database)?;
        self.runtime.install(|| pass::run(&job, (queries, database), rivals, &mut take))
    }
}
