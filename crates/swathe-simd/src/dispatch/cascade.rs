//! Local scores by the cheapest kernel that settles each pair.
//!
//! The rungs are the bound, then exact scores in 8, 16 and 32 bits. A pair is settled when its
//! bound is below the floor, or when its lane does not saturate. Each query starts on the lowest
//! rung that should pay, and moves up once too many of its pairs are left over. Those are repacked
//! for the next rung, without the target's letters beyond the last at which the bound reached the
//! floor. Every route ends in the same exact score, so only the time depends on it.

use std::cmp::Reverse;

use super::plan::{BOUND_CELL, EXACT_CELL, Plan, Step};
use super::{AllPairs, ReportArea};
use crate::lanes::Letters;
use crate::local::{Batch, Bound};
use crate::{Area, Engine, Pool, Width};

/// A family of like length can fill a batch or two with hits, which says little about the rest.
const BAD_LUCK: usize = 96;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rung {
    Bound,
    Exact(Width),
}

const RUNGS: [Rung; 5] = [
    Rung::Bound,
    Rung::Exact(Width::I8),
    Rung::Exact(Width::I16),
    Rung::Exact(Width::I32),
    Rung::Exact(Width::I64),
];

/// A target's index, and as much of its start as could hold an alignment that reaches the floor.
type Target<'a> = (usize, &'a [u8]);

/// One query's way up.
struct Climber<'a> {
    rung: Rung,
    /// The pairs that were tried on this rung, and those that it left over.
    tried: usize,
    left_over: usize,
    /// The targets that wait, each for a width.
    waiting: Vec<(Width, Target<'a>)>,
}

struct Ladder<'a, 'r> {
    engine: &'a Engine<'a>,
    bound: Option<Bound>,
    queries: &'a [&'a [u8]],
    letters: Letters,
    floors: &'a [i64],
    targets: &'a [&'a [u8]],
    climbers: Vec<Climber<'a>>,
    /// The longest query and the longest target.
    longest: [usize; 2],
    pool: &'a dyn Pool,
    report: ReportArea<'r>,
    /// The pairs that the upper bound has rejected.
    rejected: u64,
}

/// Reports at least the pairs that reach their minimum scores. Returns the number that the upper
/// bound rejected.
pub(super) fn run(engine: &Engine, pairs: AllPairs, report: ReportArea) -> u64 {
    let AllPairs { queries, min_scores: floors, targets, pool } = pairs;
    let longest =
        [queries, targets].map(|all| all.iter().map(|codes| codes.len()).max().unwrap_or(0));
    let (bound, letters) = (Bound::new(engine), Letters::of(queries));
    let mut ladder = Ladder {
        engine,
        bound,
        queries,
        letters,
        floors,
        targets,
        climbers: Vec::new(),
        longest,
        pool,
        report,
        rejected: 0,
    };
    ladder.climbers = (0..queries.len())
        .map(|query| Climber {
            rung: ladder.first_rung(query),
            tried: 0,
            left_over: 0,
            waiting: Vec::new(),
        })
        .collect();

    let everyone: Vec<Target> = targets.iter().copied().enumerate().collect();
    let is_bounded = ladder.climbers.iter().all(|climber| climber.rung == Rung::Bound);
    let cell = if is_bounded { BOUND_CELL } else { EXACT_CELL };
    for step in Plan::new(engine, (Width::I8, cell), queries, targets) {
        match step {
            Step::Lanes(batch) => ladder.first_attempt(&everyone[batch]),
            Step::Alone(target) => (0..queries.len())
                .for_each(|query| ladder.alone(Width::I8, query, everyone[target])),
        }
    }
    (0..queries.len()).for_each(|query| ladder.settle(query));
    ladder.rejected
}

impl<'a> Ladder<'a, '_> {
    fn first_rung(&self, query: usize) -> Rung {
        let typical = self.targets.get(self.targets.len() / 2).map_or(0, |target| target.len());
        let cells = self.queries[query].len() as f64 * typical as f64;
        let pays =
            self.bound.as_ref().is_some_and(|bound| bound.should_pay(cells, self.floors[query]));
        if pays { Rung::Bound } else { Rung::Exact(self.width_above(Rung::Bound)) }
    }

    /// The narrowest width above the rung that the scheme fits.
    fn width_above(&self, rung: Rung) -> Width {
        let fits = |&width: &Width| {
            Rung::Exact(width) > rung && self.engine.fits(width, self.longest[0], self.longest[1])
        };
        Width::ALL.into_iter().find(fits).unwrap_or(Width::I64)
    }

    /// Takes every query, on its own rung, through one batch.
    fn first_attempt(&mut self, batch: &[Target<'a>]) {
        // From the top down, so that a query that moves up does not meet the batch again.
        for rung in RUNGS.into_iter().rev() {
            let on_rung: Vec<usize> = (0..self.queries.len())
                .filter(|&query| self.climbers[query].rung == rung)
                .collect();
            if on_rung.is_empty() {
                continue;
            }
            self.attempt(rung, &on_rung, batch);
            let above = Rung::Exact(self.width_above(rung));
            for query in on_rung {
                let climber = &mut self.climbers[query];
                climber.tried += batch.len();
                if climber.left_over > BAD_LUCK + climber.tried / 3 {
                    (climber.rung, climber.tried, climber.left_over) = (above, 0, 0);
                }
            }
        }
    }

    /// Repacks the targets that wait for one query, narrowest first.
    fn settle(&mut self, query: usize) {
        let (engine, m) = (self.engine, self.queries[query].len());
        let is_long = |targets: &[&[u8]]| engine.is_long_pair(m, targets[0].len());
        for width in Width::ALL {
            let waiting = self.climbers[query].waiting.iter().filter(|waiting| waiting.0 == width);
            let mut waiting: Vec<Target> = waiting.map(|waiting| waiting.1).collect();
            waiting.sort_by_key(|(_, letters)| Reverse(letters.len()));
            let targets: Vec<&[u8]> = waiting.iter().map(|&(_, letters)| letters).collect();
            for step in
                Plan::new(self.engine, (width, EXACT_CELL), &[self.queries[query]], &targets)
            {
                match step {
                    // Tiles keep 16-bit lanes at any score, and skip most of a related pair.
                    Step::Lanes(batch)
                        if width > Width::I16 && is_long(&targets[batch.clone()]) =>
                    {
                        batch.for_each(|at| self.alone(width, query, waiting[at]))
                    }
                    Step::Lanes(batch) => {
                        self.attempt(Rung::Exact(width), &[query], &waiting[batch])
                    }
                    Step::Alone(at) => self.alone(width, query, waiting[at]),
                }
            }
        }
    }

    /// Runs one rung's kernel. What it cannot settle is put in line for a higher one.
    fn attempt(&mut self, rung: Rung, queries: &[usize], targets: &[Target<'a>]) {
        let width = match rung {
            Rung::Bound => Width::I8,
            Rung::Exact(Width::I64) => {
                return queries.iter().for_each(|&query| {
                    targets.iter().for_each(|&target| self.alone(Width::I64, query, target))
                });
            }
            Rung::Exact(width) => width,
        };
        // A bound that saturated is most likely a score that would, too.
        let (if_in_doubt, if_saturated) =
            (self.width_above(Rung::Bound), self.width_above(Rung::Exact(width)));
        let rows: Vec<&[u8]> = queries.iter().map(|&query| self.queries[query]).collect();
        let floors: Vec<i64> = queries.iter().map(|&query| self.floors[query]).collect();
        for targets in targets.chunks(self.engine.isa.lanes(width)) {
            if self.pool.is_cancelled() {
                return;
            }
            let mut left_over = 0;
            let lanes: Vec<&[u8]> = targets.iter().map(|&(_, letters)| letters).collect();
            let batch = Batch { queries: &rows, letters: &self.letters, targets: &lanes };
            let report = &mut |row: usize, lane: usize, value: Option<(i64, Area)>| {
                let (query, (target, letters)) = (queries[row], targets[lane]);
                let next = match value {
                    Some((score, area)) if rung != Rung::Bound => {
                        return (self.report)(query, target, score, Some(area));
                    }
                    Some((_, area)) => (if_in_doubt, (target, &letters[..area.target.end])),
                    None => (if_saturated, (target, letters)),
                };
                self.climbers[query].waiting.push(next);
                self.climbers[query].left_over += 1;
                left_over += 1;
            };
            match self.bound.as_ref().filter(|_| rung == Rung::Bound) {
                Some(bound) => bound.run(batch, &floors, report),
                None => self.engine.local_scores(width, batch, &floors, report),
            }
            if rung == Rung::Bound {
                self.rejected += (queries.len() * targets.len() - left_over) as u64;
            }
        }
    }

    fn alone(&mut self, narrowest: Width, query: usize, (target, letters): Target) {
        let (engine, codes) = (self.engine, self.queries[query]);
        let end = if self.pool.is_cancelled() {
            None
        } else if engine.is_long_pair(codes.len(), letters.len()) {
            engine.best_end([codes, letters], self.floors[query], self.pool)
        } else {
            Some(engine.end_from(narrowest, codes, letters))
        };
        if let Some(end) = end {
            (self.report)(query, target, end.score, Some(Area::of(end)));
        }
    }
}
