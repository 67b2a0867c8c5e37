//! The rescore stage of `--calibrate`: it rates each HSP, and says what a raw score can still reach.
//!
//! Hits then rank by significance, which an HSP's raw score and its target's length only bound from
//! above; [`swathe_core::calibration`] has the proof. So the best raw score promises no hit of any
//! rank, and the k-th best prunes nothing. A pair or an HSP is skipped only if its bound is below
//!
//! - the least significance that could pass the cut, in the part of the database seen so far; or
//! - that of the last hit of a full list, or of the last that `--max-per-target` allows.
//!
//! Neither ever falls as the search goes on, so what is skipped would not be reported in the end.

use std::ops::Range;

use swathe_core::alphabet;
use swathe_core::calibration::{Calibration, QueryCalibration, Rating};
use swathe_core::statistics::DatabaseSize;

use super::context::Context;
use super::hit::Rank;
use crate::request::{Frame, Plan};

/// The statistics of a query, if the search is calibrated.
pub(crate) fn for_query<'a>(plan: &'a Plan, query: &[Context<'a>]) -> Option<QueryCalibration<'a>> {
    let calibration = plan.calibration.as_ref()?;
    if let Some(profile) = query[0].profile {
        return Some(calibration.for_profile(&profile.calibration));
    }
    Some(calibration.for_query(query[0].given_length, query.iter().map(|context| &*context.codes)))
}

/// A hit of less significance fails the E-value cut, in any database of this size or more.
pub(crate) fn min_significance(plan: &Plan, seen: DatabaseSize) -> Option<i64> {
    Some(plan.calibration.as_ref()?.min_significance(plan.max_evalue, plan.searched(seen)))
}

pub(crate) fn evalue(plan: &Plan, significance: i64, database: DatabaseSize) -> f64 {
    Calibration::evalue(plan.job.program(), significance, plan.searched(database))
}

pub(crate) fn bit_score(plan: &Plan, rating: Rating) -> f64 {
    match plan.bit_scale.zip(plan.calibration.as_ref()) {
        Some((scale, own)) => scale.bit_score(plan.scheme().to_score(own.corrected_score(rating))),
        None => rating.bit_score(),
    }
}

/// One query against one chunk of the database.
#[derive(Clone, Copy)]
pub(crate) struct Rescorer<'a> {
    query: QueryCalibration<'a>,
    /// The least significance that the cut allows, and the least that could enter the list.
    of_cut: i64,
    to_rank: i64,
    /// If the list counts targets, only a target's best hit need enter it.
    by_targets: bool,
}

impl<'a> Rescorer<'a> {
    pub fn new(plan: &Plan, query: QueryCalibration<'a>, seen: DatabaseSize) -> Self {
        let of_cut = min_significance(plan, seen).unwrap_or(i64::MIN);
        Self { query, of_cut, to_rank: of_cut, by_targets: plan.listed_targets < usize::MAX }
    }

    /// Takes note of the last rank of the query's list, if that is full.
    pub fn raise(&mut self, last: Option<Rank>) {
        self.to_rank = last.map_or(self.to_rank, |last| self.to_rank.max(last.significance()));
    }

    /// The raw scores that the cut and the list need, on a target of this length or more.
    pub fn min_scores(&self, target_length: usize) -> [i64; 2] {
        [self.of_cut, self.to_rank].map(|needed| self.min_score(needed, target_length))
    }

    pub fn min_score(&self, significance: i64, target_length: usize) -> i64 {
        self.query.min_score(significance, target_length)
    }

    /// No HSP with this raw score or less is more significant.
    pub fn upper_bound(&self, raw: i64, target_length: usize) -> i64 {
        self.query.upper_bound(raw, target_length)
    }

    /// Whether a target with this best score could enter the list.
    pub fn may_rank(&self, raw: i64, target_length: usize) -> bool {
        self.upper_bound(raw, target_length) >= self.to_rank
    }

    /// The least significance of a hit that may be reported.
    pub fn needed(&self) -> i64 {
        if self.by_targets { self.of_cut } else { self.to_rank }
    }

    /// Rates an HSP from its stretches of the query's context and the target's.
    pub fn rate(
        &self,
        raw: i64,
        [query, target]: [&Context; 2],
        stretches: [Range<usize>; 2],
    ) -> Rating {
        let (whole, length) = ([&*query.codes, &*target.codes], target.given_length);
        if let Some(rating) = self.query.rate_profile(raw, whole, stretches.clone(), length) {
            return rating;
        }
        let codes = [0, 1].map(|side| &whole[side][stretches[side].clone()]);
        // A matrix need not score both strands alike, and is meant for the query read forwards.
        let turned = (query.frame == Frame::Minus).then(|| codes.map(alphabet::reverse_complement));
        let codes = turned.as_ref().map_or(codes, |[query, target]| [query, target]);
        self.query.rate(raw, codes, length)
    }
}
