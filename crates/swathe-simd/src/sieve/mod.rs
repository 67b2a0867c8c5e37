//! Many queries against many targets: the choice among the kernels.

mod ladder;
mod plan;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use swathe_core::{Mode, mode};

use crate::{Area, Engine, Width};
use plan::{EXACT_CELL, Plan, Step};

/// The query letters that share a profile. Their edges take 128 bytes each, and should stay in L2.
const GROUP_ROWS: usize = 2048;
/// Targets longer than this never change places with the queries.
const LONGEST_ROW: usize = 1 << 16;

/// Takes a query's index, a target's, and their exact score.
type Report<'a> = &'a mut dyn FnMut(usize, usize, i64);
/// Also takes where the tie rule's local alignment ends, if the kernel has seen that.
type Locate<'a> = &'a mut dyn FnMut(usize, usize, i64, Option<Area>);

impl Engine<'_> {
    /// Reports, once and in any order, every pair whose score reaches its query's floor.
    ///
    /// It is quickest with the targets sorted by falling length, and some hundreds of them or more.
    pub fn sieve(&self, queries: &[&[u8]], floors: &[i64], targets: &[&[u8]], report: Report) {
        self.locate(queries, floors, targets, &mut |query, target, score, _| {
            report(query, target, score)
        });
    }

    /// The same as [`sieve`](Self::sieve), for a caller who will trace some of the pairs.
    pub fn locate(&self, queries: &[&[u8]], floors: &[i64], targets: &[&[u8]], report: Locate) {
        let has_idle_lanes = targets.len() < self.isa.lanes(Width::I8);
        if has_idle_lanes
            && queries.len() > 2 * targets.len()
            && targets.iter().all(|target| target.len() <= LONGEST_ROW)
        {
            // With the sequences in each other's places, a tie would end elsewhere.
            self.sieve_transposed(queries, floors, targets, &mut |query, target, score| {
                report(query, target, score, None)
            });
        } else {
            self.sieve_groups(queries, floors, targets, report);
        }
    }

    /// Fills the lanes with the queries.
    fn sieve_transposed(
        &self,
        queries: &[&[u8]],
        floors: &[i64],
        targets: &[&[u8]],
        report: Report,
    ) {
        let mut order: Vec<usize> = (0..queries.len()).collect();
        order.sort_by_key(|&query| Reverse(queries[query].len()));
        let lanes: Vec<&[u8]> = order.iter().map(|&query| queries[query]).collect();
        let lowest = vec![floors.iter().copied().min().unwrap_or(0); targets.len()];
        let engine = Engine {
            isa: self.isa,
            scheme: &self.scheme.transposed(),
            mode: mode::transposed(self.mode),
        };
        engine.sieve_groups(targets, &lowest, &lanes, &mut |target, lane, score, _| {
            if score >= floors[order[lane]] {
                report(order[lane], target, score);
            }
        });
    }

    fn sieve_groups(&self, queries: &[&[u8]], floors: &[i64], targets: &[&[u8]], report: Locate) {
        let mut first = 0;
        while first < queries.len() {
            let mut rows = 0;
            let fitting = queries[first..].iter().take_while(|query| {
                rows += query.len() + 1;
                rows <= GROUP_ROWS
            });
            let group = first..first + fitting.count().max(1);
            let (queries, floors) = (&queries[group.clone()], &floors[group.clone()]);
            let locate = &mut |query: usize, target, score, area| {
                if score >= floors[query] {
                    report(first + query, target, score, area);
                }
            };
            let report = &mut |query, target, score| locate(query, target, score, None);
            if self.mode == Mode::Local {
                ladder::climb(self, queries, floors, targets, locate);
            } else if self.scheme.is_unit_cost() {
                self.edit_scores(
                    queries,
                    targets,
                    floors.iter().copied().min().unwrap_or(0),
                    report,
                );
            } else {
                self.sieve_global(queries, targets, report);
            }
            first = group.end;
        }
    }

    fn sieve_global(&self, queries: &[&[u8]], targets: &[&[u8]], report: Report) {
        for step in Plan::new(self, (Width::I8, EXACT_CELL), queries, targets) {
            match step {
                Step::Lanes(batch) => {
                    let report = &mut |query, lane, score| report(query, batch.start + lane, score);
                    self.global_scores(queries, &targets[batch.clone()], report);
                }
                Step::Alone(target) => {
                    for (index, query) in queries.iter().enumerate() {
                        report(index, target, self.end(query, targets[target]).score);
                    }
                }
            }
        }
    }
}
