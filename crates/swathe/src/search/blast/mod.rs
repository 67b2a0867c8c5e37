//! The search of the BLAST commands. As in BLAST, a query's targets are ranked by their preliminary HSPs,
//! the best of them get final HSPs, and only those meet the cuts and the limits.
//!
//! | | Seeds | Preliminary HSPs | Final HSPs |
//! |---|---|---|---|
//! | `blastn.rs` | Words (`seeds.rs`) | Extended with a small X-drop | Extended again with a large one (`gapped.rs`) |
//! | `proteins.rs` | All, on the targets that the exact search lists | The same | The same, under adjusted scores (`adjust.rs`) |

mod adjust;
mod blastn;
mod extend;
mod gapped;
mod overlap;
mod preliminary;
mod proteins;
mod rules;
mod seeds;
mod select;

use std::sync::Arc;

use swathe_core::adjustment::Adjustment;
use swathe_core::statistics::{DatabaseSize, Statistics};
use swathe_core::{Error, Result};

use super::blocks::BlockSize;
use super::database::Database;
use super::driver::{Driver, Queries};
use super::results::DatabaseSummary;
use super::select::HitList;
use crate::request::{Detail, Evalue, Job, Limit, MayOverlap, Settings};
use crate::stage::cuts::Cuts;
pub use rules::*;

const BLASTN_BLOCKS: BlockSize =
    BlockSize { first_bytes: 32 << 10, most_bytes: 4 << 20, hits: 1 << 16 };

/// A job of the BLAST commands, with the cuts and limits that its final HSPs meet.
#[derive(Clone, Debug)]
pub(super) struct Blast {
    rules: BlastRules,
    /// `None` for a scoring that BLAST would refuse, whose E-values are calibrated.
    statistics: Option<Statistics>,
    adjustment: Option<Adjustment>,
    cuts: Cuts,
    max_evalue: f64,
    preliminary_evalue: f64,
    db_letters: Option<u64>,
    max_targets: Limit,
    max_hsps: Limit,
}

impl Blast {
    /// If the job has BLAST's rules, leaves it with the settings of the preliminary search.
    pub fn apply(job: &mut Job) -> Result<Option<Self>> {
        let Some(rules) = job.blast.clone() else { return Ok(None) };
        let (statistics, given) = (job.statistics(), job.settings.clone());
        let is_calibrated = statistics.is_none() && rules.adjustment.is_some();
        if statistics.is_none() && !is_calibrated {
            return Err(Error::usage(format!("BLAST has no E-values for {}", job.scoring))
                .with_hint(
                    "change -gapopen and -gapextend; docs/statistics.md lists those that have",
                ));
        }
        let rule = rules.adjustment.filter(|_| !is_calibrated);
        let adjustment = rule.and_then(|rule| Adjustment::new(&job.scoring, rule));
        let (max_evalue, cuts) = (given.evalue.map_or(10.0, |cut| cut.0), Cuts::new(job)?);
        let max_targets = given.max_targets.unwrap_or(Limit::All);
        let shortlist =
            max_targets.most().filter(|_| rules.dominance.is_none()).map(
                |most| match &adjustment {
                    Some(_) => most.max(500).saturating_mul(2).saturating_add(50),
                    None if rules.is_ungapped => most,
                    None => most.saturating_mul(2).clamp(10, most.saturating_add(50)),
                },
            );
        // An adjusted score may be higher than the preliminary one.
        let stretch = if adjustment.is_some() && rule != Some(Rule::Scale) { 5.0 } else { 1.0 };
        let preliminary_evalue = stretch * max_evalue;
        // With BLAST's statistics, the exact search has only to score each target.
        job.detail = if is_calibrated { Detail::Alignment } else { Detail::Score };
        job.settings = Settings {
            evalue: Some(Evalue(preliminary_evalue)),
            calibrate: is_calibrated.then_some(true),
            may_overlap: is_calibrated.then_some(MayOverlap::Either),
            max_targets: Some(shortlist.map_or(Limit::All, Limit::Most)),
            max_per_target: (!is_calibrated).then_some(Limit::Most(1)),
            min_identity: None,
            min_query_cover: None,
            ..given
        };
        let (db_letters, max_hsps) = (given.db_size, given.max_per_target.unwrap_or(Limit::All));
        Ok(Some(Self {
            rules,
            statistics,
            adjustment,
            cuts,
            max_evalue,
            preliminary_evalue,
            db_letters,
            max_targets,
            max_hsps,
        }))
    }

    /// If it has no use for the search's own.
    pub fn block_size(&self) -> Option<BlockSize> {
        self.rules.extension.as_ref().map(|_| BLASTN_BLOCKS)
    }

    /// The final HSPs of each query, target by target.
    pub fn find(
        &self,
        driver: Driver,
        database: &mut Database,
        queries: Queries,
    ) -> Result<(Vec<HitList>, Arc<DatabaseSummary>)> {
        match (self.statistics, &self.rules.extension) {
            (Some(statistics), Some(extension)) => {
                blastn::find(self, extension, statistics, driver, database, queries)
            }
            (Some(statistics), None) => proteins::find(self, statistics, driver, database, queries),
            (None, _) => driver.find(database, queries, &|_, _| {}),
        }
    }

    /// The size for which E-values are computed, given the size that was read.
    fn searched(&self, read: DatabaseSize) -> DatabaseSize {
        let records = self.rules.db_records.unwrap_or(read.records);
        DatabaseSize { letters: self.db_letters.unwrap_or(read.letters), records }
    }
}
