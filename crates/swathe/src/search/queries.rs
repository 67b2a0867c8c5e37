//! A block of queries during its pass over the database.

use std::sync::{Arc, Mutex};

use rayon::prelude::*;
use swathe_core::Result;

use super::bias::BiasCheck;
use super::database::Scope;
use super::results::{DatabaseSummary, QueryHits};
use crate::lock;
use crate::pipeline::candidates::add_other_frames;
use crate::pipeline::context::Context;
use crate::pipeline::hit::Hit;
use crate::pipeline::profile::FittedProfile;
use crate::pipeline::select::{self, HitList};
use crate::pipeline::{Pipeline, hsp};
use crate::records::Records;
use crate::request::Detail;

/// The hits that are traced, and so held with their paths, at one time.
const HITS_AT_ONCE: usize = 1 << 14;
/// The search for a further copy may take this share of a query's cells. For the first few queries
/// of a block it may take so many cells in any case.
const COPY_SHARE: u64 = 100;
const FIRST_QUERIES: usize = 64;
const COPY_CELLS: u64 = 1 << 22;

pub(super) type Report<'a> = dyn FnMut(QueryHits) -> Result<()> + Send + 'a;

pub(super) struct Queries<'a> {
    pub pipeline: &'a Pipeline<'a>,
    pub records: &'a Records,
    pub contexts: Vec<Vec<Context<'a>>>,
    pub lists: Mutex<Vec<HitList>>,
    is_whole_database: bool,
    bias: Option<BiasCheck<'a>>,
    report: Mutex<&'a mut Report<'a>>,
}

impl<'a> Queries<'a> {
    /// There is a profile for each record, or else there are none.
    pub fn new(
        pipeline: &'a Pipeline,
        (records, profiles): (&'a Records, &[&'a FittedProfile]),
        scope: &dyn Scope,
        report: &'a mut Report<'a>,
    ) -> Self {
        let (plan, all) = (pipeline.plan, 0..records.len());
        let contexts = |at: usize| {
            let profile = profiles.get(at).copied();
            plan.frames[0]
                .iter()
                .map(|&frame| Context { profile, ..Context::new(plan, records.codes(at), frame) })
                .collect()
        };
        let lists =
            all.clone().map(|at| HitList::new(plan, scope.prior_hits(records.codes(at).len())));
        let (lists, report) = (Mutex::new(lists.collect()), Mutex::new(report));
        let contexts = all.into_par_iter().map(contexts).collect();
        let (is_whole_database, bias) = (scope.is_whole(), BiasCheck::new(plan));
        Self { pipeline, records, contexts, lists, is_whole_database, bias, report }
    }

    /// The cells that may be spent on a warning about this query.
    pub fn spare_cells(&self, at: usize, letters_seen: u64) -> u64 {
        let share = (self.records.codes(at).len() as u64).saturating_mul(letters_seen) / COPY_SHARE;
        share.max(if at < FIRST_QUERIES { COPY_CELLS } else { 0 })
    }

    /// Finishes the lists, and reports them as it goes, so that few paths are held at once.
    pub fn report(&self, lists: Vec<HitList>, database: &Arc<DatabaseSummary>) -> Result<()> {
        let mut lists = lists.into_iter().enumerate().peekable();
        while lists.peek().is_some() {
            let mut hits = 0;
            let next = || {
                lists.next_if(|_| hits < HITS_AT_ONCE).inspect(|(_, list)| hits += list.hits.len())
            };
            let some = Vec::from_iter(std::iter::from_fn(next)).into_par_iter().with_max_len(1);
            let finished: Vec<_> = some.map(|(at, list)| self.finish(at, list, database)).collect();
            self.pipeline.check()?;
            finished.into_iter().try_for_each(&mut **lock(&self.report))?;
        }
        Ok(())
    }

    /// Ends the selection of a query's hits, and traces what is left. A shard leaves the first to
    /// the merge, which needs the paths if it culls.
    fn finish(&self, at: usize, list: HitList, database: &Arc<DatabaseSummary>) -> QueryHits {
        let (plan, length, mut hits) =
            (self.pipeline.plan, self.records.codes(at).len(), list.hits);
        let may_have_more =
            self.is_whole_database && select::finish(plan, length, &mut hits, database.size);
        let merge_culls = !self.is_whole_database && plan.job.settings.culling_limit.is_some();
        hits.par_iter_mut().enumerate().for_each(|(rank, hit)| {
            if rank == 0 && !hit.target.codes.is_empty() {
                self.look_for_copy(at, hit, database.letters());
            }
            match plan.job.detail > Detail::Score || merge_culls {
                true => hsp::complete(self.pipeline, &self.contexts[at], hit),
                false => hit.alignment = None,
            }
        });
        let check = self.bias.as_ref();
        let biased =
            check.map_or(0, |check| check.count(self.records.codes(at), &hits, database.size));
        let (queries, record) = (self.records.chunk.clone(), self.records.range.start + at);
        QueryHits {
            queries,
            record,
            database: database.clone(),
            hits,
            may_have_more,
            biased,
            last_rank: list.last,
        }
    }

    /// For a hit whose traceback was put off. Any other was looked at with its candidates.
    fn look_for_copy(&self, at: usize, hit: &mut Hit, letters: u64) {
        let (plan, query, most_cells) =
            (self.pipeline.plan, &self.contexts[at], self.spare_cells(at, letters));
        let (kept, length) = (hit.target.clone(), self.records.codes(at).len());
        if length as u64 * kept.length as u64 > most_cells {
            return;
        }
        hsp::complete(self.pipeline, query, hit);
        let target = Vec::from_iter(
            plan.frames[1].iter().map(|&frame| Context::new(plan, &kept.codes, frame)),
        );
        let (mut all, min_score) = (Vec::new(), plan.min_score_for(length, letters));
        add_other_frames(&mut all, 0, [query, &target]);
        hit.further_copy =
            hsp::copies::find(self.pipeline, [query, &target], (hit, &all), min_score, most_cells);
    }
}
