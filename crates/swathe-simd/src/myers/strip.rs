//! A strip of rows, moving along the target with one 64-bit word of the query in each lane.
//!
//! Word `w` needs the carry of word `w - 1` in the same column, so it runs one column behind: at
//! step `t` it takes target letter `t - w`. A strip has two vectors, which hide each other's
//! latency, unless one holds the whole query. The first has the even words and the second the odd
//! ones, so only every other carry changes lanes.
//!
//! Until its first column a word takes an idle letter, which matches just the rows that equal the
//! row above, and so leaves the column as it is. What a word computes past the target's end is never
//! read.

use super::band::{Band, SPAN};
use super::profile::{Profile, left_edge};
use super::step::{Carry, Deltas, step};
use super::table::StripTable;
use crate::backend::{Buffer, Kernel, Vector, unrolled};

/// The most words that a strip has on any back end.
const WORDS: usize = 16;

/// The words of a strip, each in its [slot](StripTable::slot).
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

/// What one strip can leave to the next.
#[derive(Default)]
pub(super) struct StripMemory {
    profile: Profile,
    history: Buffer,
}

pub(super) struct Strip<'a> {
    table: &'a StripTable<'a>,
    pub memory: StripMemory,
    /// The column that the strip starts from.
    pub start: usize,
    pub front: Front,
}

impl<'a> Strip<'a> {
    /// The strip below a band, about to take its first span.
    pub fn new(table: &'a StripTable<'a>, above: &Band, mut memory: StripMemory) -> Self {
        let (number, first) = (above.strip, above.first);
        let query = &table.query[table.row(number)..table.row(number + 1)];
        let padding = 64 * table.words - query.len();
        let mut free = table.engine.mode.free_ends();
        free.query_start &= first == 0;
        let in_slots = |words: Words| {
            let mut slots = [0; WORDS];
            (0..table.words).for_each(|word| slots[table.slot(word)] = words[word]);
            slots
        };
        let rises = in_slots(std::array::from_fn(|word| left_edge(free, padding, word).rises));
        let rows = memory.profile.build::<WORDS>(table.engine, query, padding, &table.in_target);
        for code in table.in_target.codes().iter().map(|&code| usize::from(code)) {
            rows[code] = in_slots(rows[code]);
        }
        rows[table.engine.scheme.letters()] = rises.map(|bits| !bits);
        let along = Deltas { rises, falls: [0; WORDS] };
        let carry = Carry { no_rise: [1; WORDS], fall: [0; WORDS] };
        Self { table, memory, start: first * SPAN, front: Front { next: first, along, carry } }
    }

    /// One word of the differences down the column that the strip starts from.
    pub fn first_column(&self, word: usize) -> Deltas<u64> {
        let idle = &self.memory.profile.rows::<WORDS>()[self.table.engine.scheme.letters()];
        Deltas { rises: !idle[self.table.slot(word)], falls: 0 }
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
        let (front, rows, words) = (&mut self.front, self.memory.profile.rows(), self.table.words);
        let history = &mut self.memory.history;
        let steps = Steps::<RECORD> { front, rows, words, codes, above, records, history };
        self.table.engine.isa.run::<i64, _>(steps)
    }
}

/// Delays lane `k` of a stream of vectors by `k * PARTS` steps, with one blend for each bit of `k`.
/// That gives each lane the matches of its own column, for any alphabet and without a gather.
///
/// The first blend takes two letters' rows. What went into the others at each step is kept in memory,
/// which leaves the registers free.
struct Skew<'a, V, const PARTS: usize> {
    /// The rows of the latest letters, from the newest back.
    rows: [&'a Words; 4],
    history: &'a mut [[[V; PARTS]; 2]; WORDS + SPAN],
}

impl<'a, V: Vector, const PARTS: usize> Skew<'a, V, PARTS> {
    #[inline(always)]
    fn push(&mut self, row: &'a Words) {
        self.rows = [row, self.rows[0], self.rows[1], self.rows[2]];
    }

    /// The matches of one vector, when the newest letter is the one at this place of the span.
    #[inline(always)]
    fn matches(&mut self, cpu: V::Cpu, at: usize, part: usize) -> V {
        let row = |age: usize| &self.rows[age + part][part * V::LANES..];
        let mut vector = Self::blend(cpu, 1, load(cpu, row(PARTS)), load(cpu, row(0)));
        unrolled!(level in [0 1] => if 2 << level < V::LANES {
            self.history[at][level][part] = vector;
            let old = self.history[at.saturating_sub(PARTS * (2 << level))][level][part];
            vector = Self::blend(cpu, 2 << level, old, vector);
        });
        vector
    }

    /// `old` in the lanes whose number has the bit, and `new` in the others.
    #[inline(always)]
    fn blend(cpu: V::Cpu, bit: usize, old: V, new: V) -> V {
        let (numbers, mask) = (load::<V>(cpu, &[0, 1, 2, 3, 4, 5, 6, 7]), V::of(cpu, bit as i64));
        V::select(numbers.and(mask).eq(mask), old, new)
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

struct Steps<'a, const RECORD: bool> {
    front: &'a mut Front,
    rows: &'a [Words],
    words: usize,
    /// The span's letters, after the `WORDS` before them.
    codes: &'a [u8; WORDS + SPAN],
    above: Deltas<u64>,
    records: &'a mut [Record],
    history: &'a mut Buffer,
}

impl<const RECORD: bool> Steps<'_, RECORD> {
    /// Takes the steps of a span in a strip of so many vectors.
    #[inline(always)]
    fn span<V: Vector, const PARTS: usize>(self, cpu: V::Cpu) -> Deltas<u64> {
        let Self { front, rows, codes, above, records, history, .. } = self;
        let history = history.vectors::<V>(cpu, (WORDS + SPAN) * 2 * PARTS).as_chunks_mut().0;
        let history = history.as_chunks_mut().0.first_chunk_mut().expect("there are so many");
        let (row, zero) = (|at: usize| &rows[usize::from(codes[at])], V::of(cpu, 0));
        let first = WORDS - PARTS * (V::LANES - 2);
        let mut skew = Skew::<V, PARTS> { rows: [1, 2, 3, 4].map(|age| row(first - age)), history };
        for at in first..WORDS {
            skew.push(row(at));
            for part in 0..PARTS {
                skew.matches(cpu, at, part);
            }
        }
        let mut along = [Deltas { rises: zero, falls: zero }; PARTS];
        let mut carries = [Carry { no_rise: zero, fall: zero }; PARTS];
        for part in 0..PARTS {
            let slot = part * V::LANES;
            along[part].rises = load(cpu, &front.along.rises[slot..]);
            along[part].falls = load(cpu, &front.along.falls[slot..]);
            carries[part].no_rise = load(cpu, &front.carry.no_rise[slot..]);
            carries[part].fall = load(cpu, &front.carry.fall[slot..]);
        }
        // In the last lane, the row above leaves by the top bit as the row below enters by the lowest.
        let mut no_rises = load::<V>(cpu, &[!above.rises; WORDS]);
        let mut falls = load::<V>(cpu, &[above.falls; WORDS]);
        for t in 0..SPAN {
            skew.push(row(WORDS + t));
            let Carry { no_rise, fall } = carries[PARTS - 1];
            carries[PARTS - 1] = carries[0];
            carries[0].no_rise = no_rise.shift_in(no_rises.shift_right(63), 1);
            carries[0].fall = fall.shift_in(falls.shift_right(63), 1);
            unrolled!(part in [1 0] => if part < PARTS {
                let (matches, slot) = (skew.matches(cpu, WORDS + t, part), part * V::LANES);
                let level = step(&mut along[part], &mut carries[part], matches);
                if RECORD && let Some(record) = records.get_mut(t) {
                    store(along[part].rises, &mut record.along.rises[slot..]);
                    store(along[part].falls, &mut record.along.falls[slot..]);
                    store(level, &mut record.level[slot..]);
                }
            });
            no_rises = no_rises.add(no_rises).or(carries[PARTS - 1].no_rise);
            falls = falls.add(falls).or(carries[PARTS - 1].fall);
        }
        for part in 0..PARTS {
            let slot = part * V::LANES;
            store(along[part].rises, &mut front.along.rises[slot..]);
            store(along[part].falls, &mut front.along.falls[slot..]);
            store(carries[part].no_rise, &mut front.carry.no_rise[slot..]);
            store(carries[part].fall, &mut front.carry.fall[slot..]);
        }
        Deltas {
            rises: !no_rises.lane(V::LANES - 1) as u64,
            falls: falls.lane(V::LANES - 1) as u64,
        }
    }
}

impl<const RECORD: bool> Kernel for Steps<'_, RECORD> {
    type Output = Deltas<u64>;

    #[inline(always)]
    fn run<V: Vector>(self, cpu: V::Cpu) -> Deltas<u64> {
        if self.words > V::LANES { self.span::<V, 2>(cpu) } else { self.span::<V, 1>(cpu) }
    }
}
