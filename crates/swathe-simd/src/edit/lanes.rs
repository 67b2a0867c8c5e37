//! Many pairs, with one target in each lane.
//!
//! The bits run along the targets, so the matches of a query letter are one plain load from a
//! profile that all queries share. Targets are pushed to the end of their words, which makes the
//! carry out of the last word the last column's difference. The padding before a target copies
//! column 0, as the padding of a query copies row 0 in [`super::profile`].
//!
//! No distance exceeds the two lengths together, and the lanes are chosen to hold that.

use std::ops::{Range, RangeInclusive};

use swathe_core::{Costs, FreeEnds};

use super::profile::Letters;
use super::row::{lowest_and_total, total};
use super::step::{Carry, Deltas, step};
use crate::Engine;
use crate::backend::{Buffer, Lane, MAX_LANES, Vector};

/// The edits, beyond the difference in length, that the first band of a global pair allows.
const FIRST_BAND: i64 = 32;
/// How many query letters pass over a word while it is in registers.
const ROWS: usize = 4;

/// A vector's worth of targets, ready for any query.
pub(super) struct Batch<'a, V: Vector> {
    cpu: V::Cpu,
    free: FreeEnds,
    targets: &'a [&'a [u8]],
    lengths: V,
    /// For each query code, where its matches start in `profile`.
    starts: [u32; 256],
    profile: &'a [V],
    /// The rises along row 0.
    top_edge: &'a [V],
    /// The differences along the current row.
    row: Deltas<&'a mut [V]>,
}

impl<'a, V: Vector> Batch<'a, V> {
    const BITS: usize = 8 * size_of::<V::Lane>();

    #[inline(always)]
    pub fn new(
        cpu: V::Cpu,
        engine: &Engine,
        targets: &'a [&'a [u8]],
        in_queries: &Letters,
        buffer: &'a mut Buffer,
    ) -> Self {
        let (scheme, free, zero) = (engine.scheme, engine.mode.free_ends(), V::of(cpu, 0));
        let longest = targets.iter().map(|target| target.len()).max().unwrap_or(0);
        let (words, mut starts) = (longest.div_ceil(Self::BITS), [0; 256]);
        let vectors = buffer.vectors(cpu, (in_queries.codes().len() + 3) * words);
        let (top_edge, vectors) = vectors.split_at_mut(words);
        let (rises, vectors) = vectors.split_at_mut(words);
        let (falls, profile) = vectors.split_at_mut(words);

        let (in_targets, mut pairs) = (Letters::of(targets, scheme.letters()), Vec::new());
        for (rank, &letter) in in_queries.codes().iter().enumerate() {
            starts[usize::from(letter)] = (rank * words) as u32;
            let matched = in_targets.codes().iter().filter(|&&b| scheme.score(letter, b) == 0);
            pairs.extend(matched.map(|&code| (rank * words, usize::from(code))));
        }
        let mut places = [[V::Lane::default(); MAX_LANES / 2]; 256];
        for word in 0..words {
            Self::mark(targets, (words - word) * Self::BITS, &mut places);
            let mut letters = zero;
            for &code in in_targets.codes() {
                letters = letters.or(V::load(cpu, &places[usize::from(code)]));
            }
            top_edge[word] = if free.target_start { zero } else { letters };
            let padding = if free.query_start { V::of(cpu, -1).and_not(letters) } else { zero };
            for rank in 0..in_queries.codes().len() {
                profile[rank * words + word] = padding;
            }
            for &(start, code) in &pairs {
                profile[start + word] = profile[start + word].or(V::load(cpu, &places[code]));
            }
            for &code in in_targets.codes() {
                zero.store(&mut places[usize::from(code)]);
            }
        }
        let length = |lane| V::Lane::wrap(targets.get(lane).map_or(0, |t: &&[u8]| t.len() as i64));
        let lengths = V::load(cpu, &std::array::from_fn::<_, MAX_LANES, _>(length));
        let row = Deltas { rises, falls };
        Self { cpu, free, targets, lengths, starts, profile, top_edge, row }
    }

    /// Sets, for each code and lane, the bits that hold the code in the word that starts `from_end`
    /// letters before the targets end.
    #[inline(always)]
    fn mark(targets: &[&[u8]], from_end: usize, places: &mut [[V::Lane; MAX_LANES / 2]; 256]) {
        for (target, lane) in targets.iter().zip(0..V::LANES) {
            let mut mark = |code: u8, bit: usize| {
                let place = &mut places[usize::from(code)][lane];
                *place = Lane::wrap((*place).into() | 1 << bit);
            };
            if let Some(start) = target.len().checked_sub(from_end) {
                let codes = &target[start..][..Self::BITS];
                (0..Self::BITS).for_each(|bit| mark(codes[bit], bit));
            } else {
                let bits = from_end - target.len()..Self::BITS;
                target.iter().zip(bits).for_each(|(&code, bit)| mark(code, bit));
            }
        }
    }

    /// The distance in each lane where it is within `limit`, and something higher in the others;
    /// `None` if the lengths rule out every lane.
    #[inline(always)]
    pub fn distances(&mut self, query: &[u8], limit: i64) -> Option<V> {
        let (m, columns) = (query.len() as i64, (self.top_edge.len() * Self::BITS) as i64);
        let mut diagonals = -m..=columns;
        if self.free == FreeEnds::NONE && m.min(columns) > 2 * FIRST_BAND {
            let limit = V::of(self.cpu, limit.min(m.max(columns)));
            let excess = self.lengths.sub(V::of(self.cpu, m));
            let gaps = excess.max(V::of(self.cpu, 0).sub(excess));
            let narrow = limit.min(gaps.adds(V::of(self.cpu, FIRST_BAND)));
            diagonals = self.band(m, narrow)?;
            // What a narrow band finds is the cost of a path, and so a limit for the next.
            let found = self.fill(query, diagonals.clone());
            let wide = self.band(m, found.min(limit))?;
            if diagonals.contains(wide.start()) && diagonals.contains(wide.end()) {
                return Some(found);
            }
            diagonals = wide;
        }
        Some(self.fill(query, diagonals))
    }

    /// The diagonals `column - row` that hold every global path within its lane's limit: a path
    /// pays for each diagonal from its start to any of its cells, and from there to its end.
    #[inline(always)]
    fn band(&self, m: i64, limits: V) -> Option<RangeInclusive<i64>> {
        let columns = (self.top_edge.len() * Self::BITS) as i64;
        let (mut lowest, mut highest) = (i64::MAX, i64::MIN);
        for (lane, target) in self.targets.iter().enumerate() {
            let (start, end, limit) =
                (columns - target.len() as i64, columns - m, limits.lane(lane));
            if (start - end).abs() <= limit {
                lowest = lowest.min((start + end - limit) >> 1);
                highest = highest.max((start + end + limit) >> 1);
            }
        }
        (lowest <= highest).then_some(lowest..=highest)
    }

    /// Computes the words that meet the diagonals, which must be all of them unless the mode is
    /// global. A word that the band has not reached still rises, and one that it has left keeps its
    /// differences while its cells rise by one a row. Both are costs of real paths.
    #[inline(always)]
    fn fill(&mut self, query: &[u8], diagonals: RangeInclusive<i64>) -> V {
        let (zero, words) = (V::of(self.cpu, 0), self.top_edge.len() as i64);
        self.row.rises.copy_from_slice(self.top_edge);
        self.row.falls.fill(zero);
        let corner = if self.free.target_start { zero } else { self.lengths };
        let mut column = LastColumn { cell: corner, lowest: corner };
        for (codes, i) in query.chunks(ROWS).zip((0..).step_by(ROWS)) {
            let word = |column: i64| (column / Self::BITS as i64).clamp(0, words) as usize;
            let last = i + (ROWS + Self::BITS - 1) as i64 + diagonals.end();
            let words = word(i + diagonals.start())..word(last);
            match *codes {
                [a, b, c, d] => self.advance([a, b, c, d], words, &mut column),
                [a, b, c] => self.advance([a, b, c], words, &mut column),
                [a, b] => self.advance([a, b], words, &mut column),
                _ => self.advance([codes[0]], words, &mut column),
            }
        }
        let mut cell = V::of(self.cpu, if self.free.query_start { 0 } else { query.len() as i64 });
        let mut best = if self.free.query_end { column.lowest } else { V::of(self.cpu, i64::MAX) };
        for (&rises, &falls) in self.row.rises.iter().zip(&*self.row.falls) {
            if self.free.target_end {
                let (lowest, total) = lowest_and_total(self.cpu, Deltas { rises, falls });
                (best, cell) = (best.min(cell.add(lowest)), cell.add(total));
            } else {
                cell = cell.add(total(self.cpu, Deltas { rises, falls }));
            }
        }
        best.min(cell)
    }

    /// Takes some words of the row down by `N` query letters.
    #[inline(always)]
    fn advance<const N: usize>(
        &mut self,
        codes: [u8; N],
        words: Range<usize>,
        column: &mut LastColumn<V>,
    ) {
        let no_rise = V::of(self.cpu, self.free.query_start.into());
        let mut carries = [Carry { no_rise, fall: V::of(self.cpu, 0) }; N];
        let (first, count) = (words.start, words.len());
        let mut matches = [self.profile; N];
        for k in 0..N {
            let start = self.starts[usize::from(codes[k])] as usize;
            matches[k] = &self.profile[start + first..][..count];
        }
        let rises = &mut self.row.rises[first..][..count];
        let falls = &mut self.row.falls[first..][..count];
        for word in 0..count {
            let mut along = Deltas { rises: rises[word], falls: falls[word] };
            for k in 0..N {
                step(&mut along, &mut carries[k], matches[k][word]);
            }
            (rises[word], falls[word]) = (along.rises, along.falls);
        }
        if self.free.query_end {
            for Carry { no_rise, fall } in carries {
                column.cell = column.cell.add(V::of(self.cpu, 1)).sub(no_rise).sub(fall);
                column.lowest = column.lowest.min(column.cell);
            }
        }
    }
}

/// `H` in the last column: at the current row, and the lowest so far.
struct LastColumn<V> {
    cell: V,
    lowest: V,
}
