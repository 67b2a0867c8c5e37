//! The rounds of a block of queries, each with a profile of the hits of the round before.
//!
//! A round is an ordinary pass over the database. What a query does in it depends on no other query,
//! so neither does its outcome on how the blocks are cut.

use std::collections::HashSet;

use rayon::prelude::*;
use swathe_core::calibration::{Calibration, ProfileCalibration};
use swathe_core::profile::{self, Evidence, Profile};
use swathe_core::{Alphabet, Result, Sequences, mask};
use swathe_io::write::a3m;

use super::{Profiles, Rounds};
use crate::input::Records;
use crate::request::Detail;
use crate::search::database::Database;
use crate::search::driver::{Driver, Queries, Query, Report};
use crate::search::hit::{Hit, Ordinal};
use crate::search::plan::Plan;
use crate::search::ranking::decoy_scores;
use crate::search::{QueryHits, select};
use crate::stage::progress::Span;

/// A query between its rounds.
struct Learner<'a> {
    header: &'a str,
    codes: &'a [u8],
    /// What its file said of its positions.
    evidence: Option<&'a Evidence>,
    profile: Profile,
    calibration: ProfileCalibration,
    /// Every target that has passed the inclusion threshold, in any round.
    included: HashSet<Ordinal>,
    /// The hits of the latest round, which had that profile.
    results: Option<QueryHits>,
}

impl Profiles<'_> {
    /// Searches with a block of queries until none is left that gains, and reports their last hits.
    pub fn search(
        &mut self,
        driver: Driver,
        database: &mut Database,
        records: &Records,
        span: Span,
        report: &mut Report,
    ) -> Result<()> {
        let (&Self { plan, rounds, evidence, .. }, meter) = (&*self, &driver.run.meter);
        let start = |at: usize| {
            let (record, codes) = (records.range.start + at, records.codes(at));
            let (header, evidence) =
                (records.chunk.header(record), evidence.map(|all| &all[record]));
            let profile = estimate(plan, codes, evidence);
            let calibration = fit(plan, codes, &profile)?;
            let (included, results) = Default::default();
            Ok(Learner { header, codes, evidence, profile, calibration, included, results })
        };
        let mut all: Vec<_> =
            (0..records.len()).into_par_iter().map(start).collect::<Result<_>>()?;
        let mut active = Vec::from_iter(&mut all);
        for round in 1..=rounds.most {
            meter.set_round(plan.job.settings.iterations.map(|_| round));
            let own = Span(Some([round - 1, round].map(|done| done as f64 / rounds.most as f64)));
            let (mut sequences, mut found) = (Sequences::default(), Vec::new());
            active.iter().for_each(|query| sequences.push(query.header, query.codes, &[]));
            let records = &Records::all(sequences.into());
            let all: &Vec<_> = &active.par_iter().map(|query| query.query(driver.plan)).collect();
            let keep = &mut |results| {
                found.push(results);
                Ok(())
            };
            driver.pass(
                database,
                Queries { records, all, first: 0, span: span.part(own) },
                keep,
            )?;
            active.iter_mut().zip(found).for_each(|(query, results)| query.results = Some(results));

            let joined: Vec<usize> = active.iter_mut().map(|query| query.include(rounds)).collect();
            if plan.job.settings.iterations.is_some() {
                let (queries, targets) = (active.len(), joined.iter().sum::<usize>());
                let note = format!("round {round}: queries {queries}; new targets {targets}");
                plan.job.runtime.note(&note);
            }
            let gaining = active.into_par_iter().zip(joined);
            let gaining = gaining.filter(|&(_, joined)| joined > 0 && round < rounds.most);
            let changed = gaining.map(|(query, _)| Ok(query.learn(plan, rounds)?.then_some(query)));
            active = changed.filter_map(Result::transpose).collect::<Result<_>>()?;
            if active.is_empty() {
                break;
            }
        }
        span.at(1.0).into_iter().for_each(|end| meter.skip_to(end));
        for Learner { header, codes, profile, results, .. } in all {
            self.folder.iter_mut().try_for_each(|folder| folder.save(header, codes, &profile))?;
            let Some(mut results) = results else { continue };
            if rounds.most > 1 {
                // The user's limits choose among the hits that those of a round have left.
                results.hits.sort_by_key(Hit::rank);
                select::finish(plan.limits, &plan.ranking, &mut results);
                let unwanted = results.hits.iter_mut().filter(|_| plan.job.detail == Detail::Score);
                unwanted.for_each(|hit| hit.alignment = None);
            }
            report(results)?;
        }
        Ok(())
    }
}

fn passing(results: &Option<QueryHits>, rounds: Rounds) -> impl Iterator<Item = &Hit> {
    let hits = results.iter().flat_map(QueryHits::hits);
    let within = |cut: f64| move |hit: &&Hit| hit.evalue().is_some_and(|evalue| evalue <= cut);
    let threshold = rounds.threshold(hits.clone().filter(within(rounds.strictest)).count());
    hits.filter(within(threshold))
}

impl Learner<'_> {
    /// It has scores of its own unless its letters give the same, which is quicker.
    fn query<'a>(&'a self, plan: &'a Plan) -> Query<'a> {
        let (positions, mut contexts) =
            (&self.profile.positions, plan.sides[0].contexts(self.codes));
        let is_plain = *positions == estimate(plan, self.codes, None).positions;
        contexts[0].positions = (!is_plain).then_some(positions);
        Query { ranking: plan.ranking.for_query(&contexts, Some(&self.calibration)), contexts }
    }

    /// Notes the targets that pass the threshold, and counts those that never did before.
    fn include(&mut self, rounds: Rounds) -> usize {
        let hits = passing(&self.results, rounds);
        hits.filter(|hit| self.included.insert(hit.target.ordinal)).count()
    }

    /// Makes the next profile, from the hits that pass and the rows of a given alignment. Says
    /// whether it differs from the last, which would only give the same hits again.
    fn learn(&mut self, plan: &Plan, rounds: Rounds) -> Result<bool> {
        let mut rows = match self.evidence {
            Some(Evidence::Rows(given)) => given.clone(),
            _ => Vec::new(),
        };
        let alignments = passing(&self.results, rounds).filter_map(Hit::alignment);
        rows.extend(alignments.map(|alignment| a3m::row(alignment, self.codes.len())));
        let next = estimate(plan, self.codes, Some(&Evidence::Rows(rows)));
        let is_new = next != self.profile;
        if is_new {
            (self.calibration, self.profile) = (fit(plan, self.codes, &next)?, next);
        }
        Ok(is_new)
    }
}

/// The profile of a query with these codes.
fn estimate(plan: &Plan, codes: &[u8], evidence: Option<&Evidence>) -> Profile {
    let scheme = plan.job.scoring.scheme();
    match evidence {
        Some(Evidence::Scores(all)) => {
            let both = codes.iter().zip(all);
            let (positions, gaps) = both
                .map(|(&code, (scores, gaps))| (profile::position(scheme, code, scores), *gaps))
                .unzip();
            Profile { positions, gaps }
        }
        Some(Evidence::Rows(rows)) => Profile::estimate(scheme, calibration(plan), codes, rows),
        None => Profile::plain(scheme, codes),
    }
}

fn fit(plan: &Plan, codes: &[u8], profile: &Profile) -> Result<ProfileCalibration> {
    // The decoys meet it without its masks.
    let codes = mask::removed(Alphabet::Protein, codes);
    calibration(plan).fit_profile(plan.job.scoring.scheme(), profile, |decoys| {
        decoy_scores(&plan.job, Some(&profile.positions), &[&codes], decoys)
    })
}

fn calibration(plan: &Plan) -> &Calibration {
    plan.ranking.calibration().expect("a search with profiles is calibrated")
}
