//! A strip of rows, moving along the target with one 64-bit word of the query in each lane.
//!
//! Word `w` needs the carry of word `w - 1` in the same column, so it runs one column behind: at
//! step `t` it takes target letter `t - w`. A strip has two vectors, which hide each other's
//! latency, unless one holds the whole query.
//!
//! Until its first
//! column a word takes an idle letter, which matches just the rows that equal the row above, and so
//! leaves the column as it is. What a word computes past the target's end is never read.

use super::band::{Band, SPAN};
use super::profile::{Profile, left_edge};
use super::step::{Carry, Deltas, step};
use super::table::StripTable;
use crate::backend::{Kernel, Vector};

/// The most words that a strip has on any back end.
const WORDS: usize = 16;

type Words = [u64; WORDS];

/// All that a strip needs to go on from one span to the next.
#[derive(Clone, Copy)]
pub(super) struct Front {
    /// The number of the next span.
    pub next: usize,
    along: Deltas<Words>,
    carry: Carry<Words>,
}

/// The state of every word after one step.
#[derive(Clone, Copy, Default)]
pub(super) struct Record {
    pub along: Deltas<Words>,
    pub level: Words,
}

pub(super) struct Strip<'a> {
    table: &'a StripTable<'a>,
    pub profile: Profile,
    /// The column that the strip starts from.
    pub start: usize,
    pub front: Front,
}

impl<'a> Strip<'a> {
    /// The strip below a band, about to take its first span.
    pub fn new(table: &'a StripTable<'a>, above: &Band, mut profile: Profile) -> Self {
        let (number, first) = (above.strip, above.first);
        let query = &table.query[table.row(number)..table.row(number + 1)];
        let padding = 64 * table.words - query.len();
        let mut free = table.engine.mode.free_ends();
        free.query_start &= first == 0;
        let rises = std::array::from_fn(|word| left_edge(free, padding, word).rises);
        let rows = profile.build::<WORDS>(table.engine, query, padding, &table.in_target);
        rows[table.engine.scheme.letters()] = rises.map(|bits| !bits);
        let along = Deltas { rises, falls: [0; WORDS] };
        let carry = Carry { no_rise: [1; WORDS], fall: [0; WORDS] };
        Self { table, profile, start: first * SPAN, front: Front { next: first, along, carry } }
    }

    /// One word of the differences down the column that the strip starts from.
    pub fn first_column(&self, word: usize) -> Deltas<u64> {
        let idle = &self.profile.rows::<WORDS>()[self.table.engine.scheme.letters()];
        Deltas { rises: !idle[word], falls: 0 }
    }

    /// Takes a span's worth of steps under the differences `above`. Returns the differences that
    /// leave the last word, which lag by a column for each word before it.
    pub fn advance(&mut self, above: Deltas<u64>) -> Deltas<u64> {
        self.run::<false>(above, &mut [])
    }

    /// The same as [`advance`](Self::advance), with a record of each step.
    pub fn record(&mut self, above: Deltas<u64>, records: &mut [Record]) -> Deltas<u64> {
        self.run::<true>(above, records)
    }

    fn run<const RECORD: bool>(
        &mut self,
        above: Deltas<u64>,
        records: &mut [Record],
    ) -> Deltas<u64> {
        let (left, target) = (self.front.next * SPAN, &self.table.target[self.start..]);
        let from = (left - self.start).wrapping_sub(WORDS);
        let padded: [u8; WORDS + SPAN];
        let codes = match target.get(from..).and_then(<[u8]>::first_chunk) {
            Some(codes) => codes,
            None => {
                let idle = self.table.engine.scheme.letters() as u8;
                padded =
                    std::array::from_fn(|k| *target.get(from.wrapping_add(k)).unwrap_or(&idle));
                &padded
            }
        };
        self.front.next += 1;
        let (front, rows, words) = (&mut self.front, self.profile.rows(), self.table.words);
        let steps = Steps::<RECORD> { front, rows, words, codes, above, records };
        self.table.engine.isa.run::<i64, _>(steps)
    }
}

/// Delays lane `k` of a stream of vectors by `k` steps, with one blend for each bit of `k`. That
/// gives each lane the matches of its own column, for any alphabet and without a gather.
#[derive(Clone, Copy)]
struct Skew<V>([V; 7]);

impl<V: Vector> Skew<V> {
    #[inline(always)]
    fn push(&mut self, cpu: V::Cpu, a: V) -> V {
        // Each is numbered by its age in steps.
        let [a1, b1, b2, c1, c2, c3, c4] = self.0;
        let b = Self::blend(cpu, 1, a1, a);
        let c = Self::blend(cpu, 2, b2, b);
        self.0 = [a, b, b1, c, c1, c2, c3];
        Self::blend(cpu, 4, c4, c)
    }

    /// `old` in the lanes whose number has the bit, and `new` in the others.
    #[inline(always)]
    fn blend(cpu: V::Cpu, bit: usize, old: V, new: V) -> V {
        let (numbers, mask) = (load::<V>(cpu, &[0, 1, 2, 3, 4, 5, 6, 7]), V::of(cpu, bit as i64));
        if bit < V::LANES { V::select(numbers.and(mask).eq(mask), old, new) } else { new }
    }
}

#[inline(always)]
fn load<V: Vector>(cpu: V::Cpu, words: &[u64]) -> V {
    V::load(cpu, bytemuck::cast_slice(words))
}

#[inline(always)]
fn store<V: Vector>(vector: V, words: &mut [u64]) {
    vector.store(bytemuck::cast_slice_mut(words));
}

/// One vector of a strip, in registers.
#[derive(Clone, Copy)]
struct Part<V> {
    along: Deltas<V>,
    carry: Carry<V>,
    skew: Skew<V>,
}

struct Steps<'a, const RECORD: bool> {
    front: &'a mut Front,
    rows: &'a [Words],
    words: usize,
    /// The span's letters, after the `WORDS` before them.
    codes: &'a [u8; WORDS + SPAN],
    above: Deltas<u64>,
    records: &'a mut [Record],
}

impl<const RECORD: bool> Steps<'_, RECORD> {
    /// The vector that starts at `word`.
    #[inline(always)]
    fn resume<V: Vector>(&self, cpu: V::Cpu, word: usize) -> Part<V> {
        let (Front { along, carry, .. }, zero) = (&*self.front, V::of(cpu, 0));
        let mut skew = Skew([zero; 7]);
        for &code in &self.codes[WORDS + 1 - word - V::LANES..WORDS - word] {
            skew.push(cpu, load(cpu, &self.rows[usize::from(code)][word..]));
        }
        let (rises, falls) = (load(cpu, &along.rises[word..]), load(cpu, &along.falls[word..]));
        let (no_rise, fall) = (load(cpu, &carry.no_rise[word..]), load(cpu, &carry.fall[word..]));
        Part { along: Deltas { rises, falls }, carry: Carry { no_rise, fall }, skew }
    }

    #[inline(always)]
    fn suspend<V: Vector>(&mut self, part: &Part<V>, word: usize) {
        store(part.along.rises, &mut self.front.along.rises[word..]);
        store(part.along.falls, &mut self.front.along.falls[word..]);
        store(part.carry.no_rise, &mut self.front.carry.no_rise[word..]);
        store(part.carry.fall, &mut self.front.carry.fall[word..]);
    }

    /// Takes step `t` in the vector that starts at `word`, under the carries of the vector above.
    #[inline(always)]
    fn step<V: Vector>(
        &mut self,
        cpu: V::Cpu,
        part: &mut Part<V>,
        above: Carry<V>,
        (t, word): (usize, usize),
    ) {
        let row = &self.rows[usize::from(self.codes[WORDS + t - word])];
        let matches = part.skew.push(cpu, load(cpu, &row[word..]));
        part.carry.no_rise = part.carry.no_rise.shift_in(above.no_rise, 1);
        part.carry.fall = part.carry.fall.shift_in(above.fall, 1);
        let level = step(&mut part.along, &mut part.carry, matches);
        if RECORD {
            let record = &mut self.records[t];
            store(part.along.rises, &mut record.along.rises[word..]);
            store(part.along.falls, &mut record.along.falls[word..]);
            store(level, &mut record.level[word..]);
        }
    }

    #[inline(always)]
    fn span<V: Vector, const IS_DOUBLE: bool>(&mut self, cpu: V::Cpu) -> Deltas<u64> {
        let mut upper = self.resume::<V>(cpu, 0);
        let mut lower = if IS_DOUBLE { self.resume::<V>(cpu, V::LANES) } else { upper };
        let (no_rises, falls) = (!self.above.rises, self.above.falls);
        let mut below = Carry { no_rise: V::of(cpu, 0), fall: V::of(cpu, 0) };
        for t in 0..SPAN {
            if IS_DOUBLE {
                self.step(cpu, &mut lower, upper.carry, (t, V::LANES));
            }
            let [no_rise, fall] = [no_rises, falls].map(|bits| (bits >> (SPAN - 1 - t) & 1) as i64);
            let above = Carry { no_rise: V::of(cpu, no_rise), fall: V::of(cpu, fall) };
            self.step(cpu, &mut upper, above, (t, 0));
            let out = if IS_DOUBLE { lower.carry } else { upper.carry };
            below.no_rise = below.no_rise.add(below.no_rise).or(out.no_rise);
            below.fall = below.fall.add(below.fall).or(out.fall);
        }
        self.suspend(&upper, 0);
        if IS_DOUBLE {
            self.suspend(&lower, V::LANES);
        }
        let last = V::LANES - 1;
        Deltas { rises: !below.no_rise.lane(last) as u64, falls: below.fall.lane(last) as u64 }
    }
}

impl<const RECORD: bool> Kernel for Steps<'_, RECORD> {
    type Output = Deltas<u64>;

    #[inline(always)]
    fn run<V: Vector>(mut self, cpu: V::Cpu) -> Deltas<u64> {
        if self.words > V::LANES { self.span::<V, true>(cpu) } else { self.span::<V, false>(cpu) }
    }
}
