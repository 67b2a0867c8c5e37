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

mod audit;
#[doc(hidden)]
pub mod blast;
mod blocks;
mod candidates;
mod database;
mod driver;
mod frameshift;
pub(crate) mod hit;
pub(crate) mod hmm;
mod hsp;
mod plan;
mod profile;
mod pruning;
pub(crate) mod ranking;
mod reciprocal;
pub(crate) mod results;
pub(crate) mod select;
mod source;
pub(crate) mod taxa;
#[cfg(test)]
mod tests;
mod warnings;

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use swathe_core::{Mode, Result, Score, Scoring};

#[doc(inline)]
pub use crate::request::{MayOverlap, Pam, Sensitivity, Translate};
pub(crate) use database::Scope;
pub(crate) use driver::run;
pub use hit::Hit;
pub(crate) use plan::Plan;
pub use results::{DatabaseSummary, QueryHits};
pub(crate) use source::{SHORTEST_QUERY, Spaced};
pub use swathe_core::hmm::Domain;
pub use swathe_core::translate::GeneticCode;
pub(crate) use warnings::Warnings;

use crate::report::{Format, HitPrinter, Layout, Style, Writer};
use crate::request::{Command, Detail, Evalue, Identity, Job, Share};
use crate::{Input, Mask, OutputFormat, Runtime, Strands};

/// The settings of a search. It can be run many times.
///
/// A search takes time in proportion to the letters of the queries times those of the database.
/// The database is streamed, so memory follows only the hits and its longest record.
#[derive(Clone, Debug)]
#[must_use]
pub struct Search(#[doc(hidden)] pub Job);

impl Search {
    /// A local search that keeps each query's best 500 hits, one a target, up to an E-value of 0.001.
    pub fn new(scoring: Scoring) -> Self {
        Self(Job::new(Command::Search, scoring, Mode::Local))
    }

    /// Aligns in another mode. E-values exist only in local mode.
    pub fn with_mode(self, mode: Mode) -> Self {
        Self(self.0.with(|job| job.mode = mode))
    }

    /// Chooses the back end, the threads and the observer.
    pub fn with_runtime(self, runtime: Runtime) -> Self {
        Self(self.0.with(|job| job.runtime = runtime))
    }

    /// Drops hits with a higher E-value from the best ones; [`f64::INFINITY`] drops none. Where the
    /// mode or the scoring has no E-values, the default cut is off and a finite one is an error.
    pub fn with_max_evalue(self, max_evalue: f64) -> Self {
        Self(self.0.with(|job| job.settings.evalue = Some(Evalue(max_evalue))))
    }

    /// Keeps so many of each query's best hits; [`usize::MAX`] keeps all.
    pub fn with_max_hits(self, max_hits: usize) -> Self {
        Self(self.0.with(|job| job.settings.max_hits = Some(max_hits.into())))
    }

    /// Keeps so many hits on each target: the best, then the best that overlaps no earlier one on
    /// that strand, and so on. [`usize::MAX`] keeps all.
    pub fn with_max_per_target(self, max_per_target: usize) -> Self {
        Self(self.0.with(|job| job.settings.max_per_target = Some(max_per_target.into())))
    }

    /// Says where two hits on one target and strand may overlap. With any but the default, every hit
    /// on a target is kept unless [`with_max_per_target`](Self::with_max_per_target) says otherwise.
    pub fn with_may_overlap(self, may_overlap: MayOverlap) -> Self {
        Self(self.0.with(|job| job.settings.may_overlap = Some(may_overlap)))
    }

    /// Keeps the hits on so many of each query's best targets, target by target. The limits on hits
    /// are then off, unless they are set.
    pub fn with_max_targets(self, max_targets: usize) -> Self {
        Self(self.0.with(|job| job.settings.max_targets = Some(max_targets.into())))
    }

    /// Also keeps what scores as much as the last of the best hits or targets.
    pub fn with_ties(self) -> Self {
        Self(self.0.with(|job| job.settings.keep_ties = Some(true)))
    }

    /// Drops a hit whose query range lies within those of so many better hits.
    pub fn with_culling_limit(self, limit: NonZeroUsize) -> Self {
        Self(self.0.with(|job| job.settings.culling_limit = Some(limit)))
    }

    /// Drops hits whose identity, from 0 to 1, is lower, before any limit counts them.
    pub fn with_min_identity(self, share: f64) -> Self {
        Self(self.0.with(|job| job.settings.min_identity = Some(Share(share))))
    }

    /// The same for hits that cover less of the query.
    pub fn with_min_query_cover(self, share: f64) -> Self {
        Self(self.0.with(|job| job.settings.min_query_cover = Some(Share(share))))
    }

    /// The same for hits that cover less of the target.
    pub fn with_min_target_cover(self, share: f64) -> Self {
        Self(self.0.with(|job| job.settings.min_target_cover = Some(Share(share))))
    }

    /// The same for hits that cover less of the shorter of the two.
    pub fn with_min_shorter_cover(self, share: f64) -> Self {
        Self(self.0.with(|job| job.settings.min_shorter_cover = Some(Share(share))))
    }

    /// Chooses the denominator of identity. [`Identity::Known`] is refused.
    pub fn with_identity(self, identity: Identity) -> Self {
        Self(self.0.with(|job| job.settings.identity = Some(identity)))
    }

    /// Takes the targets as circles. A hit across the origin ends beyond its target's length.
    pub fn with_circular_targets(self) -> Self {
        Self(self.0.with(|job| job.settings.circular = Some(true)))
    }

    /// Keeps only the sites of a DNA query that this PAM adjoins. It needs [`Mode::Semiglobal`], and implies
    /// [`MayOverlap::Both`], as the next two do.
    pub fn with_pam(self, pam: Pam) -> Self {
        Self(self.0.with(|job| job.settings.pam = Some(pam)))
    }

    /// Allows a site only mismatches.
    pub fn without_gaps(self) -> Self {
        Self(self.0.with(|job| job.settings.ungapped = Some(true)))
    }

    /// So many of the query's last letters must match.
    pub fn with_exact_3p(self, letters: usize) -> Self {
        Self(self.0.with(|job| job.settings.exact_3p = Some(letters)))
    }

    /// Under a scoring [with IUPAC codes](Scoring::with_iupac), a code in the target matches too, unless it is N.
    pub fn with_ambiguous_targets(self) -> Self {
        Self(self.0.with(|job| job.settings.ambiguous_targets = Some(true)))
    }

    /// Drops hits that score less.
    pub fn with_min_score(self, min_score: impl Into<Score>) -> Self {
        Self(self.0.with(|job| job.settings.min_score = Some(min_score.into())))
    }

    /// Drops hits that are further away, and by default keeps all the rest. It needs a scoring in
    /// which nothing scores above zero, such as [`Scoring::edit`].
    pub fn with_max_distance(self, max_distance: impl Into<Score>) -> Self {
        Self(self.0.with(|job| job.settings.max_distance = Some(max_distance.into())))
    }

    /// Computes E-values as if the database had so many letters.
    pub fn with_database_size(self, letters: u64) -> Self {
        Self(self.0.with(|job| job.settings.db_size = Some(letters)))
    }

    /// Searches only the records that have one of these taxids. Each input must be a BLAST database.
    /// A taxid does not stand for those below it. E-values are for the records that are left.
    pub fn with_taxids(self, taxids: impl IntoIterator<Item = u32>) -> Self {
        Self(self.0.with(|job| job.settings.taxids = Some(taxids.into_iter().collect())))
    }

    /// The same, but leaves those records out.
    pub fn without_taxids(self, taxids: impl IntoIterator<Item = u32>) -> Self {
        Self(self.0.with(|job| job.settings.exclude_taxids = Some(taxids.into_iter().collect())))
    }

    /// Searches these strands of DNA, in place of both. In a translated search they are the
    /// strands of the query, or of the target if it alone is translated.
    pub fn with_strands(self, strands: Strands) -> Self {
        Self(self.0.with(|job| job.settings.strand = Some(strands)))
    }

    /// Reads DNA as protein with this code. The scoring must be for protein.
    pub fn with_translation(self, translate: Translate, genetic_code: GeneticCode) -> Self {
        let job = self.0.with(|job| job.settings.translate = Some(translate));
        Self(job.with(|job| job.settings.genetic_code = Some(genetic_code)))
    }

    /// Lets an alignment change frame at this cost, such as 15. One side must be
    /// [translated](Self::with_translation), and the search is calibrated.
    pub fn with_frameshift(self, cost: impl Into<Score>) -> Self {
        Self(self.0.with(|job| job.settings.frameshift = Some(cost.into())))
    }

    /// Corrects E-values for biased composition, and fits them to the scoring, which may be any local
    /// one for protein or DNA. They then decide the order of the hits as well as the cut. A DNA query also
    /// has its repeats masked, but the targets do not.
    pub fn with_calibration(self) -> Self {
        Self(self.0.with(|job| job.settings.calibrate = Some(true)))
    }

    /// Masks these letters: [`Mask::REPEATS`] and [`Mask::LOWERCASE`] in the queries and in the targets,
    /// [`Mask::DUST`] and [`Mask::SEG`] in the queries alone. DUST needs a [word size](Self::with_word_size).
    /// The observer is warned if most of a query is masked.
    pub fn with_mask(self, mask: Mask) -> Self {
        Self(self.0.with(|job| job.settings.mask = Some(mask)))
    }

    /// Aligns DNA only around words of so many equal bases, as blastn does. It is much quicker, but
    /// may lose hits.
    pub fn with_word_size(self, bases: NonZeroUsize) -> Self {
        Self(self.0.with(|job| job.settings.word_size = Some(bases)))
    }

    /// Aligns only the proteins that share a seed, which is much quicker but may lose hits. It works with a
    /// [translation](Self::with_translation) too, and the search is calibrated. With
    /// [models](Input::open_profiles) it sets the filters, and is high by default.
    pub fn with_sensitivity(self, sensitivity: Sensitivity) -> Self {
        Self(self.0.with(|job| job.settings.sensitivity = Some(sensitivity)))
    }

    /// After a search with seeds, searches exactly with so many evenly spaced queries. The observer gets a
    /// warning that says what share of their hits the seeds found.
    pub fn with_audit(self, queries: NonZeroUsize) -> Self {
        Self(self.0.with(|job| job.settings.audit = Some(queries)))
    }

    /// Keeps only the pairs in which each sequence is the other's best hit. No query is handed over until
    /// all have been searched.
    pub fn with_reciprocal_best_hits(self) -> Self {
        Self(self.0.with(|job| job.settings.reciprocal = Some(true)))
    }

    /// Searches with each protein query up to so many times, each time with a profile of its last
    /// hits, and gives the hits of its last round. The search is calibrated.
    pub fn with_iterations(self, rounds: NonZeroUsize) -> Self {
        Self(self.0.with(|job| job.settings.iterations = Some(rounds)))
    }

    /// Keeps hits with a higher E-value out of the next round's profile. By default the threshold
    /// is 0.002 for each hit that passes 0.002, and at most 0.02.
    pub fn with_inclusion_evalue(self, evalue: f64) -> Self {
        Self(self.0.with(|job| job.settings.inclusion_evalue = Some(Evalue(evalue))))
    }

    /// Saves the profile of each query's last round in this folder, for [`Input::open_profiles`].
    pub fn with_profile_folder(self, folder: impl Into<PathBuf>) -> Self {
        Self(self.0.with(|job| job.profile_folder = Some(folder.into())))
    }

    /// With [models](Input::open_profiles), keeps what passes each one's gathering cut-offs, in place of the
    /// cut on E-values.
    pub fn with_gathering_cutoffs(self) -> Self {
        Self(self.0.with(|job| job.settings.cut_ga = Some(true)))
    }

    /// Skips the traceback, so that [`Hit::alignment`] is `None`.
    pub fn without_alignments(self) -> Self {
        Self(self.0.with(|job| job.detail = Detail::Score))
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
        mut take: impl FnMut(QueryHits) -> Result<()> + Send,
    ) -> Result<()> {
        run(&self.plan(queries)?, queries, database, &database::Whole, &mut take)
    }

    /// Writes the hits as `swathe search` does. Warnings about the output go to the observer.
    pub fn write(
        &self,
        queries: &Input,
        database: &[Input],
        format: &OutputFormat,
        mut out: impl Write + Send,
    ) -> Result<()> {
        let (mut search, layout) = (self.clone(), format.layout(Command::Search)?);
        search.0.has_models = queries.library().is_some();
        Style::Rows(layout.clone()).prepare(&mut search.0, 1 + database.len())?;
        let mut printer = HitPrinter::new(Writer::new(layout, search.0.info(database))?);
        search.for_each(queries, database, |results| printer.print(&mut out, &results))?;
        let warnings = printer.finish(&mut out)?;
        self.0.runtime.finish(out, &warnings)
    }

    /// Writes a protein query and the hits that this search gave it as an alignment, in A3M format.
    pub fn write_a3m(&self, results: &QueryHits, mut out: impl Write) -> Result<()> {
        let writer = Writer::new(Layout::new(Format::A3m, None, "")?, self.0.info(&[]))?;
        let rows: Vec<_> = results.hits().iter().map(Hit::row).collect();
        writer.query(&mut out, results.query_record(), &rows)
    }

    pub(crate) fn plan(&self, queries: &Input) -> Result<Plan> {
        let profile = queries.evidence().map(|_| true).or(self.0.settings.profile);
        let job = Job { has_models: queries.library().is_some(), ..self.0.clone() };
        Plan::new(job.with(|job| job.settings.profile = profile))
    }
}
