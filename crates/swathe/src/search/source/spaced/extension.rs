//! The tests that make a seed of a hit of the index: an extension without gaps, and then one with them.
//!
//! Hits that lie close together on one diagonal share their tests, which depend on nothing but that
//! stretch of the diagonal. So it does not matter which of them comes first.

use std::ops::Range;

use rustc_hash::FxHashSet;
use swathe_core::seeds::{self, BLANK, TAGS};
use swathe_core::{Costs, Scheme};

use super::text::Text;
use super::{Spaced, aligned_length, is_long};
use crate::search::source::Finding;
use crate::search::source::reach::Seed;
use crate::search::source::words::Cell;

/// The hits in so many letters of a diagonal share their tests.
const SHARED: usize = 16;
/// The extension without gaps takes in so many more letters before those, and after them.
const UNGAPPED: [usize; 2] = [26, 38];
/// The one with gaps takes in so many letters on each side of the middle of the best stretch.
const GAPPED: usize = 64;
/// The cells of a pair of usual size. Twice as many hold twice as many chance seeds, and need a bit more.
const USUAL_CELLS: u64 = 1 << 17;

/// The score of each pair of tags. A blank scores nothing.
pub(super) struct TagScores([[i32; TAGS]; TAGS]);

impl TagScores {
    pub fn new(scheme: &Scheme) -> Self {
        let (mut all, tags) = ([[0; TAGS]; TAGS], seeds::tags(0));
        let letters = (0..scheme.letters() as u8).zip(tags).filter(|&(_, tag)| tag != BLANK[0]);
        for (query, row) in letters.clone() {
            for (target, column) in letters.clone() {
                all[usize::from(row)][usize::from(column)] = scheme.score(query, target) as i32;
            }
        }
        Self(all)
    }

    /// The best score of a stretch that ends at each pair.
    #[inline]
    fn sums(&self, [query, target]: [&[u8]; 2]) -> impl Iterator<Item = i64> {
        query.iter().zip(target).scan(0, |sum, (&a, &b)| {
            *sum = (*sum + i64::from(self.0[usize::from(a) % TAGS][usize::from(b) % TAGS])).max(0);
            Some(*sum)
        })
    }

    /// The first stretch with this score, which is the best.
    fn stretch(&self, tags: [&[u8]; 2], score: i64) -> Range<usize> {
        let before = self.sums(tags).take_while(|&sum| sum < score).zip(1..);
        before.fold(0..1, |own, (sum, end)| if sum == 0 { end } else { own.start }..end + 1)
    }
}

/// One task's seeds.
pub(super) struct Extender<'a> {
    spaced: Spaced,
    finding: &'a Finding<'a, 'a>,
    texts: [&'a Text; 2],
    scores: &'a TagScores,
    /// The pairs that have a seed, and need no other.
    settled: FxHashSet<[usize; 2]>,
    /// The stretches that were extended with gaps, by pair, start and length.
    tested: FxHashSet<[u32; 5]>,
    pub seeds: Vec<Seed>,
}

impl<'a> Extender<'a> {
    pub fn new(
        spaced: Spaced,
        finding: &'a Finding,
        texts: [&'a Text; 2],
        scores: &'a TagScores,
    ) -> Self {
        let (settled, tested, seeds) = Default::default();
        Self { spaced, finding, texts, scores, settled, tested, seeds }
    }

    /// Takes a hit at these places of the texts.
    #[inline]
    pub fn add(&mut self, places: [usize; 2]) {
        let [(query, row), (target, column)] =
            [self.texts[0].locate(places[0]), self.texts[1].locate(places[1])];
        let pair = [query, target];
        if self.settled.contains(&pair) {
            return;
        }
        let (whole, along) =
            ([self.texts[0].context(query), self.texts[1].context(target)], row.min(column));
        let before = along.min(along % SHARED + UNGAPPED[0]);
        let length = before - along % SHARED + SHARED + UNGAPPED[1];
        let first = [row - before, column - before];
        let tags = [0, 1]
            .map(|side| &whole[side][first[side]..whole[side].len().min(first[side] + length)]);
        let score = self.scores.sums(tags).fold(0, i64::max);

        let Spaced { level, bit, is_translated, .. } = self.spaced;
        let [m, n] =
            [0, 1].map(|side| aligned_length(whole[side].len(), is_translated[side]) as u64);
        let size = f64::from((m * n).max(1).ilog2()) - f64::from(USUAL_CELLS.ilog2());
        if score as f64 >= (level.gap_trigger + size / 2.0) * bit {
            let stretch = self.scores.stretch(tags, score);
            let trigger = ((level.trigger + size) * bit) as i64;
            self.extend(pair, first.map(|at| at + stretch.start), stretch.len(), [score, trigger]);
        }
    }

    /// Keeps a stretch with this score as a seed, if an alignment around it reaches the trigger.
    fn extend(&mut self, pair: [usize; 2], start: Cell, length: usize, [score, trigger]: [i64; 2]) {
        if !self.tested.insert([pair[0], pair[1], start[0], start[1], length].map(|at| at as u32)) {
            return;
        }
        let windows = self.finding.windows(pair);
        let [query, target] = [0, 1].map(|side| {
            let (codes, middle) = (windows[side].codes, start[side] + length / 2);
            &codes[middle.saturating_sub(GAPPED)..codes.len().min(middle + GAPPED)]
        });
        let solver = self.finding.run.solver(windows[0].frame);
        if score >= trigger || solver.score(query, target, trigger).is_some() {
            self.seeds.push(Seed { pair, start, length, is_strong: true });
            self.settled.extend((!is_long(self.finding, pair)).then_some(pair));
        }
    }
}
