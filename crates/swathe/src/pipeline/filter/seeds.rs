//! The filter of `--word-size`, which alone may lose a hit: a search aligns only around seeds.
//!
//! A word that two contexts share is extended without gaps, and then aligned with its flanks. If that
//! scores enough, the search gets the rectangle that the [X-drop](super::x_drop) leaves, and otherwise
//! only the flanks. The rectangles depend on the two contexts alone, so chunks and shards agree.

use std::cmp::Reverse;

use rayon::prelude::*;
use swathe_core::Scheme;

use super::positions::{Bases, LONGEST_WORD, PositionIndex, pieces};
use super::ungapped::{Extensions, MASKED, equal_after, equal_before};
use super::x_drop::{self, Cell};
use crate::pipeline::context::{Window, windows};
use crate::pipeline::rectangle::Rectangle;
use crate::pipeline::state::{Pipeline, Stage};
use crate::request::Seeding;

/// The letters that one task looks up.
const SCANNED: usize = 1 << 13;

/// A word, or the start of a longer run of equal bases.
struct Seed {
    /// The numbers of the query's context and of the target's.
    pair: [usize; 2],
    start: Cell,
    length: usize,
    /// Whether it is followed beyond its flanks.
    is_strong: bool,
}

/// Empties the whole contexts, and gives in their place pairs of a query's window and a target's.
pub(super) fn seeded<'a>(
    pipeline: &Pipeline,
    seeding: Seeding,
    contexts: [&mut Vec<Window<'a>>; 2],
    min_score: impl Fn(&Window) -> i64 + Sync,
) -> Vec<[Vec<Window<'a>>; 2]> {
    let contexts = contexts.map(std::mem::take);
    let min_scores = Vec::from_iter(contexts[0].iter().map(min_score));
    let extensions = Extensions::new(pipeline.plan.scheme());
    let mut seeds = Finder { pipeline, seeding, contexts: &contexts, min_scores, extensions }.all();
    seeds.par_sort_unstable_by_key(|seed| (seed.pair, seed.start));
    let by_pair = Vec::from_iter(seeds.chunk_by(|a, b| a.pair == b.pair));
    pipeline.count(Stage::Filtered, contexts[0].len() * contexts[1].len() - by_pair.len());
    let windows = by_pair.into_par_iter().with_max_len(1).flat_map_iter(|seeds| {
        let [query, target] = [0, 1].map(|side| contexts[side][seeds[0].pair[side]]);
        let scheme = pipeline.solver(query.frame).scheme;
        let all = rectangles(scheme, seeding, [query.codes, target.codes], seeds);
        all.into_iter().map(move |one| [vec![query.part(one.rows)], vec![target.part(one.columns)]])
    });
    windows.collect()
}

/// The rectangles of one pair's seeds, less those that lie within another.
fn rectangles(
    scheme: &Scheme,
    seeding: Seeding,
    pair: [&[u8]; 2],
    seeds: &[Seed],
) -> Vec<Rectangle> {
    let (strong, x_drop) = (seeds.iter().filter(|seed| seed.is_strong), seeding.x_drop);
    // Both sweeps run along the word, so an alignment may join it anywhere.
    let ends = strong.clone().map(|seed| seed.start.map(|at| at + seed.length));
    let starts = x_drop::reach::<true>(scheme, pair, ends, x_drop);
    let ends = x_drop::reach::<false>(scheme, pair, strong.map(|seed| seed.start), x_drop);
    let reached = starts.into_iter().zip(ends);
    let reached =
        reached.map(|(start, end)| Rectangle { rows: start[0]..end[0], columns: start[1]..end[1] });
    let weak = seeds.iter().filter(|seed| !seed.is_strong).map(|seed| seed.with_flanks(pair));
    let mut all = Vec::from_iter(reached.chain(weak));
    all.sort_unstable_by_key(|one| (one.rows.start, Reverse(one.cells())));
    let mut open: Vec<Rectangle> = Vec::new();
    all.retain(|one| {
        open.retain(|other| other.rows.end > one.rows.start);
        let is_new = !open.iter().any(|other| other.holds(one));
        open.extend(is_new.then(|| one.clone()));
        is_new
    });
    all
}

impl Seed {
    fn with_flanks(&self, pair: [&[u8]; 2]) -> Rectangle {
        let [rows, columns] = [0, 1].map(|side| {
            let (start, end) = (self.start[side], self.start[side] + self.length);
            start.saturating_sub(Seeding::FLANK)..pair[side].len().min(end + Seeding::FLANK)
        });
        Rectangle { rows, columns }
    }
}

struct Finder<'a> {
    pipeline: &'a Pipeline<'a>,
    seeding: Seeding,
    contexts: &'a [Vec<Window<'a>>; 2],
    /// For each context of the queries.
    min_scores: Vec<i64>,
    extensions: Extensions,
}

impl Finder<'_> {
    /// Indexes the smaller side, and looks up a sample of the other's words that no seed can miss.
    fn all(&self) -> Vec<Seed> {
        let letters = |side: usize| self.contexts[side].iter().map(|one| one.length).sum::<usize>();
        let indexed = usize::from(letters(1) < letters(0));
        let (scanned, bases) = (&self.contexts[1 - indexed], Bases::plain());
        // A table of more words than there are letters to look up is not worth clearing.
        let useful = letters(1 - indexed).max(1).ilog2() as usize / 2 + 1;
        let word = self.seeding.word.min(LONGEST_WORD).min(useful);
        let stride = 1 << (self.seeding.word - word + 1).min(MASKED).ilog2();
        let cut = |(at, one): (usize, &Window)| {
            windows(0..one.length, SCANNED + word - 1, word - 1).map(move |range| (at, range))
        };
        let tasks = Vec::from_iter(scanned.iter().enumerate().flat_map(cut));

        let mut seeds = Vec::new();
        for pieces in pieces(&self.contexts[indexed], word - 1) {
            let index = PositionIndex::new(&bases, word, &pieces);
            let tasks = tasks.par_iter().filter(|_| self.pipeline.check().is_ok());
            seeds.par_extend(tasks.flat_map_iter(|(number, range)| {
                let words = bases.words(&scanned[*number].codes[range.clone()], word);
                let mut seeds = Vec::new();
                for (at, places) in index.look_up(words.filter(|(at, _)| at & (stride - 1) == 0)) {
                    seeds.extend(places.iter().filter_map(|&place| {
                        let (other, other_at) = pieces.locate(place as usize);
                        let (mut pair, mut cell) = ([other; 2], [other_at; 2]);
                        (pair[1 - indexed], cell[1 - indexed]) = (*number, range.start + at);
                        self.seed(pair, cell, stride)
                    }));
                }
                seeds
            }));
        }
        seeds
    }

    /// The seed around an indexed word, unless the one that was looked up before it lies there too.
    #[inline]
    fn seed(&self, pair: [usize; 2], cell: Cell, stride: usize) -> Option<Seed> {
        let [query, target] = [&self.contexts[0][pair[0]], &self.contexts[1][pair[1]]];
        let codes = [query.codes, target.codes];
        let (mut start, mut before) = (cell, equal_before(codes, cell));
        match before.trailing_ones() as usize {
            0 => {}
            left if left >= stride => return None,
            left => {
                start = cell.map(|at| at - left);
                before = equal_before(codes, start);
            }
        }
        let after = equal_after(codes, start);
        let Seeding { word, gap_trigger, trigger, .. } = self.seeding;
        let score = self.extensions.best(before) + self.extensions.best(after);
        // A primer could not reach the trigger with a mismatch.
        let perfect =
            self.pipeline.plan.scheme().max_score() * query.length.min(target.length) as i64;
        if score < gap_trigger.min(perfect / 2)
            || (after.trailing_ones() as usize) < word.min(MASKED)
        {
            return None;
        }

        let run = codes[0][start[0]..].iter().zip(&codes[1][start[1]..]);
        let length = run.take_while(|&(a, b)| a == b && *a < 4).count();
        let mut seed = Seed { pair, start, length, is_strong: true };
        if length < word {
            return None;
        } else if score < trigger {
            let Rectangle { rows, columns } = seed.with_flanks(codes);
            let (solver, of_use) =
                (self.pipeline.solver(query.frame), trigger.min(self.min_scores[pair[0]]));
            seed.is_strong = solver.score(&codes[0][rows], &codes[1][columns], of_use)? >= trigger;
        }
        Some(seed)
    }
}
