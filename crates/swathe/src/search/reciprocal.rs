//! `--reciprocal`: the pairs in which each sequence is the other's best hit.
//!
//! The search keeps every hit, so each target's best query is known once the last query is done. Until
//! then each query waits with the hits on its best target.

use std::cmp::Reverse;
use std::collections::HashMap;

use swathe_core::{Error, Result};

use super::database::Scope;
use super::driver::Report;
use super::hit::Ordinal;
use super::plan::Plan;
use super::results::QueryHits;
use crate::request::{Job, Limit};

pub(super) struct Reciprocal {
    keeps_ties: bool,
    waiting: Vec<QueryHits>,
    /// For each target, the merit of its best hit and the number of the first query that has it.
    best: HashMap<Ordinal, (Reverse<i64>, usize)>,
}

impl Reciprocal {
    /// If the job is one, lifts the limits on a query's hits. A target's best query may have better targets.
    pub fn apply(Job { settings, .. }: &mut Job) {
        if settings.reciprocal == Some(true) {
            settings.max_hits = Some(Limit::All);
            settings.max_targets = settings.max_targets.and(Some(Limit::All));
        }
    }

    /// If the plan is one.
    pub fn new(plan: &Plan, scope: &dyn Scope) -> Result<Option<Self>> {
        if plan.job.settings.reciprocal != Some(true) {
            return Ok(None);
        } else if !scope.is_whole() {
            let cause = "--reciprocal needs the hits of the whole database, so it has no shards";
            return Err(Error::usage(cause)
                .with_hint("run it without --shard; --sensitivity makes it quicker"));
        }
        Ok(Some(Self {
            keeps_ties: plan.limits.keeps_ties(),
            waiting: vec![],
            best: HashMap::new(),
        }))
    }

    /// Takes the next query's results.
    pub fn add(&mut self, mut results: QueryHits) {
        for rank in results.hits.iter().map(|hit| hit.rank()) {
            let own = (rank.merit, self.waiting.len());
            self.best.entry(rank.target).and_modify(|best| *best = own.min(*best)).or_insert(own);
        }
        let ranks = results.hits.iter().map(|hit| hit.rank());
        let first = ranks.clone().min();
        let is_best = ranks.filter(|&rank| {
            Some(rank) == first || self.keeps_ties && Some(rank.merit) == first.map(|one| one.merit)
        });
        let targets = Vec::from_iter(is_best.map(|rank| rank.target));
        results.hits.retain(|hit| targets.contains(&hit.target.ordinal));
        results.hits.shrink_to_fit();
        self.waiting.push(results);
    }

    /// Reports every query, with its hits on the targets whose best it is.
    pub fn finish(self, report: &mut Report) -> Result<()> {
        self.waiting.into_iter().enumerate().try_for_each(|(number, mut results)| {
            let own = results.hits.iter().map(|hit| hit.rank().merit).min();
            results.hits.retain(|hit| {
                let (merit, query) = self.best[&hit.target.ordinal];
                query == number || self.keeps_ties && Some(merit) == own
            });
            report(results)
        })
    }
}
