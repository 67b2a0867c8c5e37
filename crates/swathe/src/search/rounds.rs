//! The rounds of a block of queries, each with a profile of the hits of the round before.
//!
//! A round is an ordinary pass over the database. What a query does in it depends on no other query,
//! so neither does its outcome on how the blocks are cut.

use std::collections::HashSet;
use std::sync::Arc;

use rayon::prelude::*;
use swathe_core::profile::Seed;
use swathe_core::{Result, Sequences};
use swathe_io::write::a3m;

use super::pass::Database;
use super::queries::Report;
use super::results::QueryHits;
use super::saved::ProfileFolder;
use crate::pipeline::hit::{Hit, Order};
use crate::pipeline::profile::{self, FittedProfile};
use crate::pipeline::select;
use crate::records::Records;
use crate::request::{Detail, Plan, Rounds};

/// A query between its rounds.
struct Query<'a> {
    header: &'a str,
    codes: &'a [u8],
    /// What its file said of its positions.
    seed: Option<&'a Seed>,
    profile: FittedProfile,
    /// Every target that has passed the inclusion threshold, in any round.
    included: HashSet<Order>,
    /// The hits of the latest round, which had that profile.
    results: Option<QueryHits>,
}

/// Searches with a block of queries until none is left that gains, and reports their last hits.
/// `plan` is the user's, and `span` the shares of the job that are done before and after.
pub(super) fn run(
    (plan, rounds): (&Plan, Rounds),
    database: &mut Database,
    (records, seeds): (&Records, Option<&[Seed]>),
    span: Option<[f64; 2]>,
    (folder, report): (&mut Option<ProfileFolder>, &mut Report),
) -> Result<()> {
    let start = |at: usize| {
        let (record, codes) = (records.range.start + at, records.codes(at));
        let seed = seeds.map(|seeds| &seeds[record]);
        let profile = FittedProfile::new(plan, codes, profile::from_seed(plan, codes, seed))?;
        let header = records.chunk.header(record);
        Ok(Query { header, codes, seed, profile, included: HashSet::new(), results: None })
    };
    let mut all: Vec<Query> =
        (0..records.len()).into_par_iter().map(start).collect::<Result<_>>()?;
    let mut active: Vec<&mut Query> = all.iter_mut().collect();
    for round in 1..=rounds.most {
        let done = |[start, end]: [f64; 2], done: usize| {
            start + (end - start) * done as f64 / rounds.most as f64
        };
        database.pipeline.meter.set_round(plan.job.settings.iterations.map(|_| round));
        let span = span.map(|span| [round - 1, round].map(|rounds| done(span, rounds)));
        search(database, &mut active, span)?;

        let joined: Vec<usize> = active.iter_mut().map(|query| query.include(rounds)).collect();
        if plan.job.settings.iterations.is_some() {
            let (queries, targets) = (active.len(), joined.iter().sum::<usize>());
            let note = format!("round {round}: queries {queries}; new targets {targets}");
            plan.job.runtime.note(&note);
        }
        let gaining = active
            .into_par_iter()
            .zip(joined)
            .filter(|&(_, joined)| joined > 0 && round < rounds.most);
        let changed = gaining.map(|(query, _)| Ok(query.learn(plan, rounds)?.then_some(query)));
        active = changed.filter_map(Result::transpose).collect::<Result<_>>()?;
        if active.is_empty() {
            break;
        }
    }
    span.into_iter().for_each(|[_, end]| database.pipeline.meter.skip_to(end));
    for Query { header, codes, profile, results, .. } in all {
        folder.iter_mut().try_for_each(|folder| folder.save(header, codes, &profile.profile))?;
        let Some(mut results) = results else { continue };
        if rounds.most > 1 {
            narrow(plan, &mut results);
        }
        report(results)?;
    }
    Ok(())
}

/// One round.
fn search(
    database: &mut Database,
    queries: &mut [&mut Query],
    span: Option<[f64; 2]>,
) -> Result<()> {
    let (mut sequences, mut all) = (Sequences::default(), Vec::new());
    queries.iter().for_each(|query| sequences.push(query.header, query.codes, &[]));
    let profiles: Vec<_> = queries.iter().map(|query| &query.profile).collect();
    database.search((&Records::all(Arc::new(sequences)), &profiles), span, &mut |results| {
        all.push(results);
        Ok(())
    })?;
    queries.iter_mut().zip(all).for_each(|(query, results)| query.results = Some(results));
    Ok(())
}

fn passing(results: &Option<QueryHits>, rounds: Rounds) -> impl Iterator<Item = &Hit> {
    let hits = results.iter().flat_map(QueryHits::hits);
    let within = |cut: f64| move |hit: &&Hit| hit.evalue().is_some_and(|evalue| evalue <= cut);
    let threshold = rounds.threshold(hits.clone().filter(within(rounds.strictest)).count());
    hits.filter(within(threshold))
}

impl Query<'_> {
    /// Notes the targets that pass the threshold, and counts those that never did before.
    fn include(&mut self, rounds: Rounds) -> usize {
        passing(&self.results, rounds).filter(|hit| self.included.insert(hit.target.order)).count()
    }

    /// Makes the next profile, from the hits that pass and the rows of a given alignment. Says
    /// whether it differs from the last, which would only give the same hits again.
    fn learn(&mut self, plan: &Plan, rounds: Rounds) -> Result<bool> {
        let mut rows =
            if let Some(Seed::Rows(given)) = self.seed { given.clone() } else { Vec::new() };
        let alignments = passing(&self.results, rounds).filter_map(Hit::alignment);
        rows.extend(alignments.map(|alignment| a3m::row(alignment, self.codes.len())));
        let next = profile::from_seed(plan, self.codes, Some(&Seed::Rows(rows)));
        let is_new = next != self.profile.profile;
        if is_new {
            self.profile = FittedProfile::new(plan, self.codes, next)?;
        }
        Ok(is_new)
    }
}

/// Keeps the hits that the user's limits leave of those that [a round's](Plan::for_rounds) did.
fn narrow(plan: &Plan, results: &mut QueryHits) {
    let (length, database) = (results.query_length(), results.database.size);
    results.hits.sort_by_key(Hit::rank);
    results.may_have_more = select::finish(plan, length, &mut results.hits, database);
    if plan.job.detail == Detail::Score {
        results.hits.iter_mut().for_each(|hit| hit.alignment = None);
    }
}
