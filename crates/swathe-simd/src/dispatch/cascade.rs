//! Local scores by the cheapest kernel that settles each pair.
//!
//! The stages are the upper bound, then exact scores in 8, 16 and 32 bits. A pair is settled when
//! its bound is below the minimum score, or when its lane does not saturate. Each query starts at
//! the first stage that should pay, and moves on once too many of its pairs are left over, until
//! the targets have become much shorter. The pairs that are left over are repacked for the next
//! stage, without the target's letters beyond the last at which the bound reached the minimum score.
//! Under a high minimum score, the bound is taken only of the query's [first rows](Cascade::bounded_rows).
//! Every route ends in the same exact score, so only the time depends on it.

use std::cmp::Reverse;

use super::plan::{BOUND_CELL, BatchPlan, EXACT_CELL, Step};
use super::{AllPairs, ReportArea};
use crate::interseq::local::{Bound, LocalBatch};
use crate::interseq::{Letters, longest};
use crate::{Area, Engine, Width};

/// A family of like length can fill a batch or two with hits, which says little about the rest.
const BAD_LUCK: usize = 96;
/// A minimum score near the top of the bound's range.
const AMPLE_SCORE: i64 = 200;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Bound,
    Exact(Width),
}

const STAGES: [Stage; 5] = [
    Stage::Bound,
    Stage::Exact(Width::I8),
    Stage::Exact(Width::I16),
    Stage::Exact(Width::I32),
    Stage::Exact(Width::I64),
];

/// A target's index, and as much of its start as could hold an alignment that reaches the minimum
/// score.
type Target<'a> = (usize, &'a [u8]);

/// The stage that a query has come to, and its pairs that are not settled.
struct QueryState<'a> {
    stage: Stage,
    /// The rows that the bound takes, and what they must score.
    bounded: (&'a [u8], i64),
    /// The pairs that were tried at this stage, and those that it left over.
    tried: usize,
    left_over: usize,
    /// Shorter targets score less, so one below this length takes the query back to its first stage.
    returns_below: usize,
    /// The targets that wait, each for a width.
    waiting: Vec<(Width, Target<'a>)>,
}

impl QueryState<'_> {
    fn move_to(&mut self, stage: Stage, returns_below: usize) {
        (self.stage, self.tried, self.left_over, self.returns_below) = (stage, 0, 0, returns_below);
    }
}

struct Cascade<'a, 'r> {
    engine: &'a Engine<'a>,
    bound: Option<Bound>,
    letters: Letters,
    pairs: AllPairs<'a>,
    states: Vec<QueryState<'a>>,
    /// The longest query and the longest target.
    longest: [usize; 2],
    report: ReportArea<'r>,
    /// The pairs that the upper bound has rejected.
    rejected: u64,
}

/// Reports at least the pairs that reach their minimum scores. Returns the number that the upper
/// bound rejected.
pub(super) fn run(engine: &Engine, pairs: AllPairs, report: ReportArea) -> u64 {
    let AllPairs { queries, targets, .. } = pairs;
    let (bound, letters) = (Bound::new(engine), Letters::of(queries));
    let (longest, states) = ([queries, targets].map(longest), Vec::new());
    let mut cascade =
        Cascade { engine, bound, letters, pairs, states, longest, report, rejected: 0 };
    for query in 0..queries.len() {
        let bounded = cascade.bounded_rows(query);
        let (stage, waiting) = (cascade.first_stage(query), Vec::new());
        cascade.states.push(QueryState {
            stage,
            bounded,
            tried: 0,
            left_over: 0,
            returns_below: 0,
            waiting,
        });
    }

    let everyone: Vec<Target> = targets.iter().copied().enumerate().collect();
    let is_bounded = cascade.states.iter().all(|state| state.stage == Stage::Bound);
    let cell = if is_bounded { BOUND_CELL } else { EXACT_CELL };
    for step in BatchPlan::new(engine, Width::I8, cell, [queries, targets]) {
        match step {
            Step::Lanes(batch) => cascade.first_attempt(&everyone[batch]),
            Step::Alone(target) => (0..queries.len())
                .for_each(|query| cascade.alone(Width::I8, query, everyone[target])),
        }
    }
    (0..queries.len()).for_each(|query| cascade.settle(query));
    cascade.rejected
}

impl<'a> Cascade<'a, '_> {
    fn bound_pays(&self, query: usize, min_score: i64) -> bool {
        let AllPairs { queries, targets, .. } = self.pairs;
        let typical = targets.get(targets.len() / 2).map_or(0, |target| target.len());
        let cells = queries[query].len() as f64 * typical as f64;
        self.bound.as_ref().is_some_and(|bound| bound.should_pay(cells, min_score))
    }

    /// The first rows of a query, and a score that every alignment which reaches the minimum has among
    /// them. It can gain no more in the other rows than the best score of each.
    fn bounded_rows(&self, query: usize) -> (&'a [u8], i64) {
        let (mut rows, mut min_score) = (self.pairs.queries[query], self.pairs.min_scores[query]);
        let may_cut = self.engine.positions.is_none() && self.bound_pays(query, AMPLE_SCORE);
        while let Some((&last, before)) = rows.split_last()
            && may_cut
            && min_score > AMPLE_SCORE
        {
            let best = self.engine.scheme.row(last).iter().fold(0, |best, &score| score.max(best));
            (rows, min_score) = (before, min_score - i64::from(best));
        }
        (rows, min_score)
    }

    fn first_stage(&self, query: usize) -> Stage {
        let pays = self.bound_pays(query, self.pairs.min_scores[query]);
        if pays { Stage::Bound } else { Stage::Exact(self.width_above(Stage::Bound)) }
    }

    /// The narrowest width above the stage that the scheme fits.
    fn width_above(&self, stage: Stage) -> Width {
        let fits = |&width: &Width| {
            Stage::Exact(width) > stage && self.engine.fits(width, self.longest[0], self.longest[1])
        };
        Width::ALL.into_iter().find(fits).unwrap_or(Width::I64)
    }

    /// Takes every query, at its own stage, through one batch.
    fn first_attempt(&mut self, batch: &[Target<'a>]) {
        let length = batch[0].1.len();
        for query in 0..self.states.len() {
            if length < self.states[query].returns_below {
                let first = self.first_stage(query);
                self.states[query].move_to(first, 0);
            }
        }
        // From the last stage back, so that a query that moves on does not meet the batch again.
        for stage in STAGES.into_iter().rev() {
            let is_at_stage = |&query: &usize| self.states[query].stage == stage;
            let at_stage = Vec::from_iter((0..self.states.len()).filter(is_at_stage));
            if at_stage.is_empty() {
                continue;
            }
            self.attempt(stage, &at_stage, batch);
            let above = Stage::Exact(self.width_above(stage));
            for query in at_stage {
                let state = &mut self.states[query];
                state.tried += batch.len();
                if state.left_over > BAD_LUCK + state.tried / 2 {
                    state.move_to(above, length * 2 / 3);
                }
            }
        }
    }

    /// Repacks the targets that wait for one query, narrowest first.
    fn settle(&mut self, query: usize) {
        let (engine, codes) = (self.engine, self.pairs.queries[query]);
        let is_long = |first: &[u8]| engine.is_long_pair(codes.len(), first.len());
        for width in Width::ALL {
            let waiting = self.states[query].waiting.iter().filter(|waiting| waiting.0 == width);
            let mut waiting: Vec<Target> = waiting.map(|waiting| waiting.1).collect();
            waiting.sort_by_key(|(_, letters)| Reverse(letters.len()));
            let targets: Vec<&[u8]> = waiting.iter().map(|&(_, letters)| letters).collect();
            for step in BatchPlan::new(engine, width, EXACT_CELL, [&[codes], &targets]) {
                match step {
                    // Tiles keep 16-bit lanes at any score, and skip most of a related pair.
                    Step::Lanes(batch) if width > Width::I16 && is_long(targets[batch.start]) => {
                        batch.for_each(|at| self.alone(width, query, waiting[at]))
                    }
                    Step::Lanes(batch) => {
                        self.attempt(Stage::Exact(width), &[query], &waiting[batch])
                    }
                    Step::Alone(at) => self.alone(width, query, waiting[at]),
                }
            }
        }
    }

    /// Runs one stage's kernel. What it cannot settle is put in line for a later one.
    fn attempt(&mut self, stage: Stage, queries: &[usize], targets: &[Target<'a>]) {
        let width = match stage {
            Stage::Bound => Width::I8,
            Stage::Exact(Width::I64) => {
                return queries.iter().for_each(|&query| {
                    targets.iter().for_each(|&target| self.alone(Width::I64, query, target))
                });
            }
            Stage::Exact(width) => width,
        };
        // A bound that saturated is most likely a score that would, too.
        let (if_in_doubt, if_saturated) =
            (self.width_above(Stage::Bound), self.width_above(Stage::Exact(width)));
        let taken = |&query: &usize| match stage {
            Stage::Bound => self.states[query].bounded,
            _ => (self.pairs.queries[query], self.pairs.min_scores[query]),
        };
        let (rows, min_scores): (Vec<&[u8]>, Vec<i64>) = queries.iter().map(taken).unzip();
        for targets in targets.chunks(self.engine.isa.lanes(width)) {
            if self.pairs.pool.is_cancelled() {
                return;
            }
            let mut left_over = 0;
            let lanes: Vec<&[u8]> = targets.iter().map(|&(_, letters)| letters).collect();
            let batch = LocalBatch { queries: &rows, letters: &self.letters, targets: &lanes };
            let report = &mut |row: usize, lane: usize, value: Option<(i64, Area)>| {
                let (query, (target, letters)) = (queries[row], targets[lane]);
                let next = match value {
                    Some((score, area)) if stage != Stage::Bound => {
                        return (self.report)(query, target, score, Some(area));
                    }
                    // The alignment may go on in the rows that were left out.
                    Some(_) if rows[row].len() < self.pairs.queries[query].len() => {
                        let is_wide = self.pairs.min_scores[query] >= u8::MAX.into();
                        (if is_wide { if_saturated } else { if_in_doubt }, (target, letters))
                    }
                    Some((_, area)) => (if_in_doubt, (target, &letters[..area.target.end])),
                    None => (if_saturated, (target, letters)),
                };
                self.states[query].waiting.push(next);
                self.states[query].left_over += 1;
                left_over += 1;
            };
            match self.bound.as_ref().filter(|_| stage == Stage::Bound) {
                Some(bound) => bound.run(batch, &min_scores, report),
                None => self.engine.local_scores(width, batch, &min_scores, report),
            }
            if stage == Stage::Bound {
                self.rejected += (queries.len() * targets.len() - left_over) as u64;
            }
        }
    }

    fn alone(&mut self, narrowest: Width, query: usize, (target, letters): Target) {
        let (engine, codes) = (self.engine, self.pairs.queries[query]);
        let end = if self.pairs.pool.is_cancelled() {
            None
        } else if engine.is_long_pair(codes.len(), letters.len()) {
            engine.best_end([codes, letters], self.pairs.min_scores[query], self.pairs.pool)
        } else {
            Some(engine.end_from(narrowest, codes, letters))
        };
        if let Some(end) = end {
            (self.report)(query, target, end.score, Some(Area::of(end)));
        }
    }
}
