//! Many pairs, with one target in each lane.
//!
//! The bits run along the targets, so the matches of a query letter are one plain load from rows
//! that all queries share. Targets are pushed to the end of their words, which makes the carry out
//! of the last word the last column's difference. The padding before a target copies column 0, as
//! the padding of a query copies row 0 in [`super::profile`].
//!
//! In global mode, and under a limit in semiglobal mode, only the words that meet a band of diagonals
//! `column - row` are computed. A word
//! that the band has not reached rises throughout, and one that it has left keeps its differences
//! while its cells rise by one a row. Both are the costs of real paths, so [`super::band`]'s proof
//! holds. No value exceeds the two lengths together, and the lanes are chosen to hold that.

use std::ops::{Range, RangeInclusive};

use swathe_core::{FreeEnds, Mode};

use super::matches::{EditBatch, Matches};
use super::step::{Carry, Deltas, count_ones, lowest_and_total, step, total};
use crate::backend::{Buffer, Lane, MAX_LANES, Vector, lanes_of, unrolled};

/// The first band of a global pair allows an edit for this many query letters, beyond the difference
/// in length.
const LETTERS_PER_EDIT: i64 = 16;
/// With a limit or a length up to this, a first band would save nothing.
const NARROW: i64 = 96;
/// How many query letters pass over a word while it is in registers. Even where that spills some,
/// four are quicker than fewer.
const ROWS: usize = 4;
/// How many rows pass before the band is narrowed again.
const ROWS_PER_BAND: usize = if cfg!(test) { 16 } else { 64 };

type Diagonals = RangeInclusive<i64>;

/// A cell of the same row and column in every lane.
struct BandCell<V> {
    diagonal: i64,
    distances: V,
}

/// A batch of targets, ready for any query.
pub(super) struct Lanes<'a, V: Vector> {
    cpu: V::Cpu,
    free: FreeEnds,
    count: usize,
    lengths: V,
    matches: Matches<'a, V>,
    /// The rises along row 0.
    top_edge: &'a [V],
    /// The differences along the current row.
    row: Deltas<&'a mut [V]>,
    /// `H` in the last column, if paths may end there: in the current row, and the lowest so far.
    last_column: (V, V),
}

impl<'a, V: Vector> Lanes<'a, V> {
    const BITS: usize = 8 * size_of::<V::Lane>();

    #[inline(always)]
    pub fn new(cpu: V::Cpu, batch: EditBatch, buffer: &'a mut Buffer) -> Self {
        let (free, zero) = (batch.engine.mode.free_ends(), V::of(cpu, 0));
        let words = batch.longest_target.div_ceil(Self::BITS);
        let vectors = buffer.vectors(cpu, (batch.in_queries.codes().len() + 3) * words);
        let (top_edge, vectors) = vectors.split_at_mut(words);
        let (rises, vectors) = vectors.split_at_mut(words);
        let (falls, rows) = vectors.split_at_mut(words);
        let padding = V::of(cpu, -i64::from(free.query_start));
        let position = |length: usize, word, bit: usize| {
            (length + bit).wrapping_sub((words - word) * Self::BITS)
        };
        let matches = Matches::new(cpu, batch, rows, top_edge, padding, position);
        if free.target_start {
            top_edge.fill(zero);
        }
        let length =
            |lane: usize| Lane::wrap(batch.targets.get(lane).map_or(0, |t| t.len() as i64));
        let lengths = V::load(cpu, &std::array::from_fn::<_, MAX_LANES, _>(length));
        let (count, row) = (batch.targets.len(), Deltas { rises, falls });
        Self { cpu, free, count, lengths, matches, top_edge, row, last_column: (zero, zero) }
    }

    /// The distance in each lane where it is within `limit`, and something higher in the others;
    /// `None` if no lane can be within it.
    #[inline(always)]
    pub fn distances(&mut self, query: &[u8], limit: i64) -> Option<V> {
        let (cpu, m, columns) = (self.cpu, query.len() as i64, self.columns());
        let mut diagonals = -m..=columns;
        let mut limits = V::of(cpu, limit.min(m.max(columns)));
        let mut is_narrowed = self.free == Mode::Semiglobal.free_ends() && 4 * limit.min(m) < m;
        if self.free == FreeEnds::NONE {
            let excess = self.lengths.sub(V::of(cpu, m));
            let gaps = excess.max(V::of(cpu, 0).sub(excess));
            is_narrowed = limit.min(m).min(columns) <= NARROW;
            let first =
                if is_narrowed { limits } else { gaps.adds(V::of(cpu, m / LETTERS_PER_EDIT)) };
            diagonals = self.first_band(m, first.min(limits))?;
        }
        loop {
            let found = self.fill(query, diagonals.clone(), is_narrowed.then_some(limits))?;
            if is_narrowed || self.free != FreeEnds::NONE {
                return Some(found);
            }
            // What a narrow band finds is the cost of a path, and so a limit for the next.
            limits = limits.min(found);
            let wide = self.first_band(m, limits)?;
            if diagonals.contains(wide.start()) && diagonals.contains(wide.end()) {
                return Some(found);
            }
            (diagonals, is_narrowed) = (wide, true);
        }
    }

    #[inline(always)]
    fn columns(&self) -> i64 {
        (self.top_edge.len() * Self::BITS) as i64
    }

    /// The band for paths from each lane's first cell.
    #[inline(always)]
    fn first_band(&self, m: i64, limits: V) -> Option<Diagonals> {
        let starts = V::of(self.cpu, self.columns()).sub(self.lengths);
        // These give `band` the sum and the difference that the first cell has.
        let left = BandCell { diagonal: 0, distances: starts };
        let right = BandCell { diagonal: 0, distances: V::of(self.cpu, 0).sub(starts) };
        self.band(self.columns() - m, [left, right], limits)
    }

    /// The diagonals that hold every path within its lane's limit, from a row's cells between `left`
    /// and `right` to the diagonal `end`.
    ///
    /// From a cell on diagonal `d`, a path that visits `x` pays at least `|d - x| + |x - end|` more.
    /// Along a row, neither `H + d` nor `d - H` falls, so the outer cells give the outer bounds.
    #[inline(always)]
    fn band(&self, end: i64, [left, right]: [BandCell<V>; 2], limits: V) -> Option<Diagonals> {
        let (mut lowest, mut highest) = (i64::MAX, i64::MIN);
        let vectors = [left.distances, right.distances, limits];
        for lane in 0..self.count.min(V::LANES) {
            let value =
                |vector: usize| -> i64 { lanes_of(&vectors)[vector * V::LANES + lane].into() };
            let from = left.diagonal + value(0) + end - value(2);
            let to = right.diagonal - value(1) + end + value(2);
            if (from..=to).contains(&(2 * end)) {
                (lowest, highest) = (lowest.min(from), highest.max(to));
            }
        }
        (lowest <= highest).then_some(lowest >> 1..=highest >> 1)
    }

    /// The same where a path may end in any column. It passes one of these words with a cell within the
    /// limit, and strays no further than that from there. `left` is the cell before them.
    #[inline(always)]
    fn around_live_words(
        &self,
        left: BandCell<V>,
        words: Range<usize>,
        limits: V,
    ) -> Option<Diagonals> {
        let (mut cell, mut live) = (left.distances, None);
        for (at, word) in words.enumerate() {
            let lowest = cell.sub(count_ones(self.cpu, self.row.falls[word]));
            if V::bits(lowest.gt(limits)).count_ones() < V::LANES as u32 {
                live = Some([live.map_or(at, |[first, _]: [usize; 2]| first), at + 1]);
            }
            cell = lowest.add(count_ones(self.cpu, self.row.rises[word]));
        }
        let [first, last] = live?.map(|at| left.diagonal + (at * Self::BITS) as i64);
        Some(first - limits.highest()..=last + limits.highest())
    }

    /// Computes the words that meet the diagonals, and narrows those as far as `limits` allow.
    #[inline(always)]
    fn fill(&mut self, query: &[u8], mut diagonals: Diagonals, limits: Option<V>) -> Option<V> {
        let (cpu, zero, end) = (self.cpu, V::of(self.cpu, 0), self.columns() - query.len() as i64);
        self.row.rises.copy_from_slice(self.top_edge);
        self.row.falls.fill(zero);
        let corner = if self.free.target_start { zero } else { self.lengths };
        self.last_column = (corner, corner);
        // The words last computed, and how many before them have been added up.
        let (mut words, mut passed, mut sum) = (0..0, 0, zero);
        for (codes, i) in query.chunks(ROWS).zip((0..).step_by(ROWS)) {
            if let Some(limits) = limits
                && i > 0
                && i % ROWS_PER_BAND as i64 == 0
            {
                (passed, sum) = (words.start, sum.add(self.total(passed..words.start)));
                let distances = sum.add(V::of(cpu, i));
                let left = BandCell { diagonal: (words.start * Self::BITS) as i64 - i, distances };
                let band = if self.free.target_end {
                    self.around_live_words(left, words.clone(), limits)?
                } else {
                    let distances = distances.add(self.total(words.clone()));
                    let right =
                        BandCell { diagonal: (words.end * Self::BITS) as i64 - i, distances };
                    self.band(end, [left, right], limits)?
                };
                diagonals = *band.start().max(diagonals.start())..=*band.end().min(diagonals.end());
            }
            let word = |column: i64| (column.max(0) as usize / Self::BITS).min(self.top_edge.len());
            let first = word(i + diagonals.start());
            let last = word(i + diagonals.end() + (ROWS + Self::BITS - 1) as i64).max(first);
            for dropped in last..words.end {
                let rises =
                    if self.free.target_start { V::of(cpu, -1) } else { self.top_edge[dropped] };
                (self.row.rises[dropped], self.row.falls[dropped]) = (rises, zero);
            }
            words = first..last;
            match *codes {
                [a, b, c, d] => self.advance([a, b, c, d], words.clone()),
                _ => {
                    for &code in codes {
                        self.advance([code], words.clone());
                    }
                }
            }
        }
        let edge = V::of(cpu, if self.free.query_start { 0 } else { query.len() as i64 });
        let best = self.best_in_row(edge.add(sum), passed);
        Some(if self.free.query_end { best.min(self.last_column.1) } else { best })
    }

    /// The best end in the last row, given `H` before a word.
    #[inline(always)]
    fn best_in_row(&self, mut cell: V, word: usize) -> V {
        if !self.free.target_end {
            return cell.add(self.total(word..self.top_edge.len()));
        }
        let mut best = cell;
        for (&rises, &falls) in self.row.rises.iter().zip(&*self.row.falls).skip(word) {
            let (lowest, total) = lowest_and_total(self.cpu, Deltas { rises, falls });
            (best, cell) = (best.min(cell.add(lowest)), cell.add(total));
        }
        best
    }

    /// How much `H` changes over some words of the row.
    #[inline(always)]
    fn total(&self, words: Range<usize>) -> V {
        let mut sum = V::of(self.cpu, 0);
        for (&rises, &falls) in self.row.rises[words.clone()].iter().zip(&self.row.falls[words]) {
            sum = sum.add(total(self.cpu, Deltas { rises, falls }));
        }
        sum
    }

    /// Takes some words of the row down by `N` query letters.
    #[inline(always)]
    fn advance<const N: usize>(&mut self, codes: [u8; N], words: Range<usize>) {
        let no_rise = V::of(self.cpu, self.free.query_start.into());
        let mut carries = [Carry { no_rise, fall: V::of(self.cpu, 0) }; N];
        let (first, count) = (words.start, words.len());
        let mut matches = [self.top_edge; N];
        for k in 0..N {
            matches[k] = self.matches.of(codes[k], first, count);
        }
        let rises = &mut self.row.rises[first..][..count];
        let falls = &mut self.row.falls[first..][..count];
        // Each letter runs a word behind the one before, so that no step waits for another.
        let mut along = [Deltas { rises: no_rise, falls: no_rise }; N];
        for leading in 0..count + N - 1 {
            unrolled!(k in [3 2 1 0] => {
                let word = leading.wrapping_sub(k);
                if k < N && word < count {
                    let stored = Deltas { rises: rises[word], falls: falls[word] };
                    along[k] = if k == 0 { stored } else { along[k.saturating_sub(1)] };
                    step(&mut along[k], &mut carries[k], matches[k][word]);
                    if k == N - 1 {
                        (rises[word], falls[word]) = (along[k].rises, along[k].falls);
                    }
                }
            });
        }
        if self.free.query_end {
            let (cell, lowest) = &mut self.last_column;
            for Carry { no_rise, fall } in carries {
                *cell = cell.add(V::of(self.cpu, 1)).sub(no_rise).sub(fall);
                *lowest = lowest.min(*cell);
            }
        }
    }
}
