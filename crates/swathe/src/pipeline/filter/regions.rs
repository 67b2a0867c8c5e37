//! The filter of a DNA search with cuts on identity and cover, or on edit distance.
//!
//! The cuts make a passing HSP share many words with the sequence that it covers, on nearby diagonals.
//! So the other side is indexed, and each covered sequence is aligned only where it finds such a band.
//! An HSP that fails a cut on identity or cover can still block one that passes, so each region then
//! grows until no alignment that reaches the minimum score crosses its ends. What lies outside then
//! decides nothing within.

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;
use swathe_core::Mode;

use super::lemma::{CELL_COST, Cuts, HIT_COST, INDEX_COST};
use super::longest_span;
use super::positions::{Bases, LONGEST_WORD, PositionIndex, pieces};
use crate::pipeline::context::Window;
use crate::pipeline::state::{Pipeline, Stage};
use crate::request::{MayOverlap, Plan};

/// A context of the covered side, with the only windows of the other side that it need meet.
type Regions<'a> = (Window<'a>, Vec<Window<'a>>);
/// Parts of the contexts of the other side, each with the number of its context.
type Stretches = Vec<(usize, Range<usize>)>;

/// Takes out of the whole contexts of the queries or of the targets those that need not be scanned,
/// and gives what is to be scored in their place, as some queries against some targets.
pub(super) fn regions<'a>(
    pipeline: &Pipeline,
    [queries, targets]: [&mut Vec<Window<'a>>; 2],
    min_score: impl Fn(&Window) -> i64 + Sync,
) -> Vec<[Vec<Window<'a>>; 2]> {
    let plan = pipeline.plan;
    let choice = |side: usize, [covered, others]: [&[Window]; 2]| {
        Filter::new(plan, side, Cuts::of(plan, side)?, [covered, others])
    };
    let choices = [choice(0, [queries, targets]), choice(1, [targets, queries])];
    let Some(filter) = choices.into_iter().flatten().min_by(|a, b| a.cost.total_cmp(&b.cost))
    else {
        return Vec::new();
    };
    let (covered, others) = if filter.side == 0 { (queries, targets) } else { (targets, queries) };
    let found = filter.run(pipeline, covered, others, &min_score);
    let pairs = found.into_iter().filter(|(_, regions)| !regions.is_empty());
    let sides = |(one, all)| if filter.side == 0 { [vec![one], all] } else { [all, vec![one]] };
    pairs.map(sides).collect()
}

struct Filter {
    /// 0 if the queries are covered, and 1 if the targets are.
    side: usize,
    cuts: Cuts,
    word: usize,
    bases: Bases,
    /// Of the other side.
    letters: f64,
    cost: f64,
}

impl Filter {
    /// With the cheapest word length, if that is cheaper than the plain scan.
    fn new(
        plan: &Plan,
        side: usize,
        cuts: Cuts,
        [covered, others]: [&[Window]; 2],
    ) -> Option<Self> {
        let total = |all: &[Window]| all.iter().map(|one| one.length as f64).sum::<f64>();
        let (letters, step) = (total(others), covered.len().div_ceil(256).max(1));
        let cost = |word: usize| {
            let of_one = |one: &Window| {
                cuts.cost(one.length, word, letters).unwrap_or(cuts.scan_cost(one.length))
            };
            let sample: f64 = covered.iter().step_by(step).map(of_one).sum();
            let table = 4_f64.powi(word as i32) * HIT_COST;
            (sample * step as f64 + INDEX_COST) * letters + table
        };
        let costs = (3..=LONGEST_WORD).map(|word| (cost(word), word));
        let (cost, word) = costs.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let bases = Bases::matching(plan.scheme());
        let pays = cost < cuts.scan_cost(total(covered) as usize) * letters / 2.0;
        (pays && others.iter().all(|other| bases.can_index(other.codes))).then_some(Self {
            side,
            cuts,
            word,
            bases,
            letters,
            cost,
        })
    }

    /// Leaves in `covered` the sequences for which the filter does not pay.
    fn run<'a>(
        &self,
        pipeline: &Pipeline,
        covered: &mut Vec<Window<'a>>,
        others: &[Window<'a>],
        min_score: &(impl Fn(&Window) -> i64 + Sync),
    ) -> Vec<Regions<'a>> {
        let seeds = self.seeds(pipeline, covered, others);
        let regions = covered.par_iter().zip(seeds).with_max_len(1).map(|(one, seeds)| {
            let (seeds, mut regions) = (seeds?, Vec::new());
            let mut budget = self.budget(one);
            let by_other = seeds.chunk_by(|a, b| a.0 == b.0);
            for seeds in by_other.clone() {
                let seeded = seeds.iter().map(|(_, range)| range.clone());
                let other = &others[seeds[0].0];
                regions.extend(self.grown(
                    pipeline,
                    [one, other],
                    seeded,
                    min_score,
                    &mut budget,
                )?);
            }
            pipeline.count(Stage::Filtered, others.len() - by_other.count());
            regions.sort_by_key(|region: &Window| (region.frame, Reverse(region.length)));
            Some(regions)
        });
        let (regions, mut found): (Vec<_>, _) = (regions.collect(), Vec::new());
        for (one, regions) in std::mem::take(covered).into_iter().zip(regions) {
            match regions {
                Some(regions) => found.push((one, regions)),
                None => covered.push(one),
            }
        }
        found
    }

    /// The letters of regions that cost a sequence half as much as the plain scan.
    fn budget(&self, one: &Window) -> usize {
        // The memory for a sequence's regions stays in proportion to its length.
        ((self.letters / (2.0 * CELL_COST)) as usize).min(16 * one.length.max(256).pow(2))
    }

    /// For each covered sequence, the stretches of the others that may hold a passing HSP, by the
    /// other's number and in order of their starts. `None` for one that is better scanned.
    fn seeds(
        &self,
        pipeline: &Pipeline,
        covered: &[Window],
        others: &[Window],
    ) -> Vec<Option<Stretches>> {
        let start = |one: &Window| {
            self.cuts.cost(one.length, self.word, self.letters)?;
            let readable = self.bases.words(one.codes, self.word).count();
            let unreadable = (one.length + 1).saturating_sub(self.word) - readable;
            Some((
                self.cuts.shared(one.length, self.word, unreadable)?,
                self.budget(one),
                Vec::new(),
            ))
        };
        let mut all: Vec<_> = covered.par_iter().map(start).collect();
        let lengths =
            covered.iter().zip(&all).filter_map(|(one, own)| own.as_ref().map(|_| one.length));
        let Some(longest) = lengths.max() else { return vec![None; covered.len()] };
        let sets = pieces(others, longest + self.cuts.edits(longest));
        for pieces in sets.take_while(|_| pipeline.check().is_ok()) {
            let (index, letters) =
                (PositionIndex::new(&self.bases, self.word, &pieces), pieces.letters());
            all.par_iter_mut().zip(covered).for_each(|(state, one)| {
                *state = state.take().and_then(|(shared, mut budget, mut seeds)| {
                    let lists = index.look_up(self.bases.words(one.codes, self.word));
                    let hits: usize = lists.iter().map(|(_, places)| places.len()).sum();
                    if hits as f64 * HIT_COST > self.cuts.scan_cost(one.length) * self.letters {
                        return None;
                    }
                    for stretch in shared.stretches(&lists, one.length, letters) {
                        budget = budget.checked_sub(stretch.len())?;
                        seeds.extend(pieces.split(stretch));
                    }
                    Some((shared, budget, seeds))
                });
            });
        }
        let sorted = |(_, _, mut seeds): (_, _, Stretches)| {
            seeds.sort_by_key(|(at, range)| (*at, range.start));
            seeds
        };
        all.into_iter().map(|state| state.map(sorted)).collect()
    }

    /// Windows of `other` around the seeds, whose ends no alignment that reaches the minimum score
    /// crosses. `None` once they have more letters than the budget.
    fn grown<'a>(
        &self,
        pipeline: &Pipeline,
        [one, other]: [&Window<'a>; 2],
        seeds: impl Iterator<Item = Range<usize>>,
        min_score: &impl Fn(&Window) -> i64,
        budget: &mut usize,
    ) -> Option<Vec<Window<'a>>> {
        if let Cuts::Distance(_) = self.cuts {
            return Some(seeds.map(|range| other.part(range)).collect());
        }
        let (plan, query) = (pipeline.plan, [one, other][self.side]);
        let (solver, min_score) = (pipeline.solver(query.frame), min_score(query));
        let upper_bound = pipeline.bounds.of(one.codes);
        let span = longest_span(plan.scheme(), Mode::Local, one.length, upper_bound, min_score)?;
        let mut holds_hsp = |range: Range<usize>| {
            let codes = &other.codes[range.start..range.end.min(other.length)];
            *budget = budget.checked_sub(codes.len())?;
            let [query, target] =
                if self.side == 0 { [one.codes, codes] } else { [codes, one.codes] };
            Some(solver.score(query, target, min_score).is_some())
        };
        let around = |at: usize| at.saturating_sub(span)..at + span;
        let mut regions: Vec<Range<usize>> = Vec::new();
        for seed in seeds {
            let before = regions.last().map_or(0, |last| last.end);
            if seed.end <= before || !holds_hsp(seed.clone())? {
                continue;
            }
            // An HSP in any rows of the query can block one in these columns of the target.
            let Range { mut start, mut end } = match (self.side, plan.may_overlap) {
                (1, MayOverlap::Query) => 0..other.length,
                _ => seed.start.saturating_sub(span)..other.length.min(seed.end + span),
            };
            while start > before && holds_hsp(around(start))? {
                start = start.saturating_sub(span);
            }
            while end < other.length && holds_hsp(around(end))? {
                end = other.length.min(end + span);
            }
            match regions.last_mut().filter(|last| start <= last.end) {
                Some(last) => last.end = end,
                None => regions.push(start..end),
            }
        }
        *budget = budget.checked_sub(regions.iter().map(Range::len).sum())?;
        Some(regions.into_iter().map(|range| other.part(range)).collect())
    }
}
