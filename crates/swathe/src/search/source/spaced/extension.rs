//! The tests that make a seed of a hit of the index: an extension without gaps, and then one with them.
//!
//! Hits that lie close together on one diagonal share their tests, which depend on nothing but that
//! stretch of the diagonal. So it does not matter which of them comes first.

use rustc_hash::FxHashSet;
use swathe_core::Costs;

use super::{Spaced, is_long};
use crate::search::source::Finding;
use crate::search::source::reach::Seed;
use crate::search::source::words::Cell;

/// The hits in so many letters of a diagonal share their tests.
const SHARED: usize = 32;
/// The extension without gaps takes in so many more letters before those, and after them.
const UNGAPPED: [usize; 2] = [26, 38];
/// The one with gaps takes in so many letters on each side of the middle of the best stretch.
const GAPPED: usize = 64;
/// The cells of a pair of usual size. Twice as many hold twice as many chance seeds, and need a bit more.
const USUAL_CELLS: u64 = 1 << 17;

/// One task's seeds.
pub(super) struct Extender<'a> {
    spaced: Spaced,
    finding: &'a Finding<'a, 'a>,
    /// The pairs that have a seed, and need no other.
    settled: FxHashSet<[u32; 2]>,
    /// Each pair with the first cell of a shared stretch.
    tested: FxHashSet<[u32; 4]>,
    pub seeds: Vec<Seed>,
    /// Those that it had at the last pause.
    counted: usize,
}

impl<'a> Extender<'a> {
    pub fn new(spaced: Spaced, finding: &'a Finding) -> Self {
        let (settled, tested, seeds, counted) = Default::default();
        Self { spaced, finding, settled, tested, seeds, counted }
    }

    /// Takes a hit in a pair of contexts.
    #[inline]
    pub fn add(&mut self, pair: [usize; 2], cell: Cell) {
        let (numbers, back) = (pair.map(|at| at as u32), cell[0].min(cell[1]) % SHARED);
        let first = cell.map(|at| at - back);
        if self.settled.contains(&numbers)
            || !self.tested.insert([numbers[0], numbers[1], first[0] as u32, first[1] as u32])
        {
            return;
        }
        if let Some(seed) = self.extend(pair, first) {
            self.seeds.push(seed);
            if !is_long(self.finding, pair) {
                self.settled.insert(numbers);
            }
        }
    }

    /// Forgets the tests that failed, which are many. Gives the number of new seeds.
    pub fn pause(&mut self) -> usize {
        self.tested = FxHashSet::default();
        self.seeds.len() - std::mem::replace(&mut self.counted, self.seeds.len())
    }

    fn extend(&self, pair: [usize; 2], first: Cell) -> Option<Seed> {
        let (run, windows) = (self.finding.run, self.finding.windows(pair));
        let (codes, before) =
            (windows.map(|one| one.codes), UNGAPPED[0].min(first[0]).min(first[1]));
        let [query, target] = [0, 1].map(|side| &codes[side][first[side] - before..]);
        let pairs = query.iter().zip(target).take(before + SHARED + UNGAPPED[1]);
        let scores = pairs.map(|(&a, &b)| run.scheme.score(a, b));
        let (mut sum, mut score) = (0, 0);
        for one in scores.clone() {
            sum = (sum + one).max(0);
            score = score.max(sum);
        }
        let Spaced { level, bit, .. } = self.spaced;
        let cells: u64 = windows.map(|one| super::aligned_length(one) as u64).iter().product();
        let size = f64::from(cells.max(1).ilog2()) - f64::from(USUAL_CELLS.ilog2());
        if (score as f64) < (level.gap_trigger + size / 2.0) * bit {
            return None;
        }

        let (mut sum, mut stretch) = (0, 0..0);
        for one in scores {
            (sum, stretch.end) = ((sum + one).max(0), stretch.end + 1);
            stretch.start = if sum == 0 { stretch.end } else { stretch.start };
            if sum == score {
                break;
            }
        }
        let start = first.map(|at| at - before + stretch.start);
        let seed = Seed { pair, start, length: stretch.len(), is_strong: true };
        let trigger = ((level.trigger + size) * bit) as i64;
        let around = |side: usize| {
            let middle = start[side] + seed.length / 2;
            &codes[side][middle.saturating_sub(GAPPED)..codes[side].len().min(middle + GAPPED)]
        };
        let solver = run.solver(windows[0].frame);
        (score >= trigger || solver.score(around(0), around(1), trigger).is_some()).then_some(seed)
    }
}
