//! The scores of many queries against many targets.

use std::cmp::Reverse;

use swathe_core::{FreeEnds, Mode, mode};

use super::limits::{FEW_PAIRS, LONGEST_QUERY, LONGEST_TRANSPOSED};
use super::{AllPairs, ReportArea, ReportScore, cascade};
use crate::myers::LONGEST_WORD;
use crate::{Area, Engine, Pool, Width};

impl Engine<'_> {
    /// Reports, once and in any order, every pair whose score reaches its query's minimum: the
    /// query's index, the target's, the exact score, and [where it lies](Area) if the kernel
    /// has seen that. Returns the number of pairs that the 8-bit upper bound rejected, and that
    /// so never got an exact score.
    ///
    /// It is quickest with the targets sorted by falling length, and some hundreds of them or more.
    pub fn score_batch(
        &self,
        queries: &[&[u8]],
        min_scores: &[i64],
        targets: &[&[u8]],
        pool: &dyn Pool,
        report: &mut dyn FnMut(usize, usize, i64, Option<Area>),
    ) -> u64 {
        let pairs = AllPairs { queries, min_scores, targets, pool };
        // A profile in lanes needs codes that a byte shuffle can look up, which masked ones are not.
        let lacks_lanes = self.positions.is_some() && self.scheme.byte_tables().is_none();
        if queries.len().saturating_mul(targets.len()) <= FEW_PAIRS || lacks_lanes {
            self.score_each(pairs, report);
            0
        } else if targets.len() < self.isa.lanes(Width::I8)
            && queries.len() > 2 * targets.len()
            && targets.iter().all(|target| target.len() <= LONGEST_TRANSPOSED)
            && queries.iter().all(|query| query.len() <= LONGEST_QUERY)
        {
            // With the sequences in each other's places, a tie would end elsewhere.
            self.score_transposed(pairs, &mut |query, target, score| {
                report(query, target, score, None)
            })
        } else {
            self.score_groups(pairs, report)
        }
    }

    /// The score of every pair, row by row. For short strings that is much quicker than a report of each.
    pub fn score_all(&self, queries: &[&[u8]], targets: &[&[u8]], pool: &dyn Pool) -> Vec<i64> {
        let (mut scores, width) = (vec![0; queries.len() * targets.len()], targets.len());
        let has_words = self.is_edit_distance()
            && self.mode.free_ends() == FreeEnds::NONE
            && !scores.is_empty();
        let others = targets.iter().rposition(|target| !has_words || target.len() > LONGEST_WORD);
        let (others, words) = targets.split_at(others.map_or(0, |last| last + 1));
        let report =
            &mut |query: usize, target: usize, score, _| scores[query * width + target] = score;
        self.score_batch(queries, &vec![i64::MIN; queries.len()], others, pool, report);
        if !words.is_empty() {
            self.word_scores([queries, words], &mut scores[others.len()..], width);
        }
        scores
    }

    /// One pair at a time.
    pub(super) fn score_each(&self, pairs: AllPairs, report: ReportArea) {
        let AllPairs { queries, min_scores, targets, pool } = pairs;
        for (row, (query, &min_score)) in queries.iter().zip(min_scores).enumerate() {
            for (column, target) in targets.iter().enumerate() {
                if pool.is_cancelled() {
                    return;
                }
                if let Some(end) = self.best_end([query, target], min_score, pool) {
                    let area = (self.mode == Mode::Local).then(|| Area::of(end));
                    report(row, column, end.score, area);
                }
            }
        }
    }

    /// Fills the lanes with the queries.
    fn score_transposed(&self, pairs: AllPairs, report: ReportScore) -> u64 {
        let AllPairs { queries, min_scores, targets, pool } = pairs;
        let mut order: Vec<usize> = (0..queries.len()).collect();
        order.sort_by_key(|&query| Reverse(queries[query].len()));
        let lanes: Vec<&[u8]> = order.iter().map(|&query| queries[query]).collect();
        let lowest = vec![pairs.lowest_min_score(); targets.len()];
        let scheme = self.scheme.transposed();
        let engine = Engine::new(self.isa, &scheme, mode::transposed(self.mode));
        let transposed = AllPairs { queries: targets, min_scores: &lowest, targets: &lanes, pool };
        engine.score_groups(transposed, &mut |target, lane, score, _| {
            if score >= min_scores[order[lane]] {
                report(order[lane], target, score);
            }
        })
    }

    /// Takes the queries in groups that share the work of laying the targets out.
    fn score_groups(&self, pairs: AllPairs, report: ReportArea) -> u64 {
        let (mut first, mut rejected) = (0, 0);
        while first < pairs.queries.len() && !pairs.pool.is_cancelled() {
            let mut rows = 0;
            let fitting = pairs.queries[first..].iter().take_while(|query| {
                rows += query.len() + 1;
                rows <= self.group_rows() && !self.is_long_pair(query.len(), usize::MAX)
            });
            let group = first..first + fitting.count().max(1);
            let (queries, min_scores) = (&pairs.queries[group.clone()], &pairs.min_scores[first..]);
            let min_scores = &min_scores[..queries.len()];
            let report = &mut |query: usize, target, score, area| {
                if score >= min_scores[query] {
                    report(first + query, target, score, area);
                }
            };
            let pairs = AllPairs { queries, min_scores, ..pairs };
            if queries[0].len() > LONGEST_QUERY {
                self.score_each(pairs, report);
            } else if self.mode == Mode::Local {
                rejected += cascade::run(self, pairs, report);
            } else {
                self.score_to_edges(pairs, report);
            }
            first = group.end;
        }
        rejected
    }

    /// A group in any mode but local. A query that can be in a long pair has a group to itself.
    fn score_to_edges(&self, pairs: AllPairs, report: ReportArea) {
        // Where a path may lie anywhere in the target, tiles skip too little to beat full lanes.
        let (m, free) = (pairs.queries[0].len(), self.mode.free_ends());
        let goes_alone = |target: &[u8]| {
            self.is_long_pair(m, target.len()) && !(free.target_start && free.target_end)
        };
        let runs = pairs.targets.chunk_by(|a, b| goes_alone(a) == goes_alone(b));
        let mut first = 0;
        for targets in runs {
            let pairs = AllPairs { targets, ..pairs };
            let report =
                &mut |query, target, score, area| report(query, first + target, score, area);
            if goes_alone(targets[0]) {
                self.score_each(pairs, report);
            } else if self.is_edit_distance() {
                self.edit_scores(pairs, report);
            } else {
                self.planned_global_scores(pairs, &mut |query, target, score| {
                    report(query, target, score, None)
                });
            }
            first += targets.len();
        }
    }
}
