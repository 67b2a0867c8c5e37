//! Spaced seeds: an index of the queries' keys, and a scan of the targets for the hits that
//! `swathe_scalar::seeds` defines.
//!
//! Both take a *text*, which is the tags of sequences with a [`MARGIN`] of blanks around each. They leave
//! out the margins at its two ends, so any stretch of a text is one too.
//!
//! A scan takes a run of places through one step after another. No step has a branch that is hard to
//! predict, or a load that depends on the one before, so that many cache misses overlap.

#[cfg(test)]
mod tests;

use swathe_core::seeds::{BEFORE, BLANK, CLASS, MARGIN, SURROUNDINGS, Shape, WORDS};

use crate::Isa;
use crate::backend::{Kernel, Vector};

/// The places that go through a step together.
const RUN: usize = 1 << 10;
/// The keys that are put together in registers.
const KEYS: usize = 32;
/// So many of a key's places are copied at a time, whether or not it has them.
const FEW: usize = 4;
/// The bits of a place. An index leaves out up to eight low bits of each key, which go above them.
const PLACE_BITS: u32 = 24;
/// An index tells about so many keys apart for each place, so that most look-ups find nothing.
const SPARSENESS: usize = 8;

/// Where the queries have each key of one shape.
pub struct SeedIndex {
    isa: Isa,
    shape: Shape,
    /// The bits that it leaves out of each key.
    low_bits: u32,
    /// For every 32 keys, a bit for each that occurs, and the number of lower keys that do.
    present: Vec<u32>,
    lower: Vec<u32>,
    /// For each key that occurs, where its places start; and then where the last one's end.
    starts: Vec<u32>,
    places: Vec<u32>,
}

impl SeedIndex {
    /// The most tags of a text, on either side.
    pub const LONGEST_TEXT: usize = 1 << PLACE_BITS;

    /// The index of a text of queries.
    pub fn new(isa: Isa, shape: Shape, text: &[u8]) -> Self {
        assert!(text.len() <= Self::LONGEST_TEXT);
        let enough = (SPARSENESS * text.len()).max(32).ilog2() + 1;
        let low_bits = shape.bits.saturating_sub(enough).min(32 - PLACE_BITS);
        let (present, [lower, starts, places]) =
            (vec![0; 1 << (shape.bits - low_bits - 5)], Default::default());
        isa.run::<i8, _>(Build {
            index: Self { isa, shape, low_bits, present, lower, starts, places },
            text,
        })
    }

    /// Gives `take` the places of the hits, in the indexed text and in the targets', some at a time.
    pub fn find(&self, texts: [&[u8]; 2], likeness: u32, take: &mut dyn FnMut(&[[u32; 2]])) {
        assert!(texts[1].len() <= Self::LONGEST_TEXT);
        self.isa.run::<i8, _>(Scan { index: self, texts, likeness, take });
    }

    /// The high bits of a key, and a place with the low ones.
    #[inline(always)]
    fn split(&self, key: u32, place: u32) -> (u32, u32) {
        (key >> self.low_bits, place | (key & ((1 << self.low_bits) - 1)) << PLACE_BITS)
    }

    /// The number of lower keys that occur.
    #[inline(always)]
    fn rank(&self, key: u32) -> usize {
        let [bits, lower] = [self.present[key as usize / 32], self.lower[key as usize / 32]];
        (lower + (bits & ((1 << (key % 32)) - 1)).count_ones()) as usize
    }
}

/// The keys of a text, a run at a time.
struct Keys<'a> {
    text: &'a [u8],
    by_class: [u32; 16],
    offsets: Vec<usize>,
    bits: u32,
    next: usize,
    words: [u32; RUN + MARGIN],
    keys: [u32; RUN],
}

impl<'a> Keys<'a> {
    #[inline(always)]
    fn new(shape: Shape, by_class: [u32; 16], text: &'a [u8]) -> Self {
        let (offsets, bits) = (shape.offsets().collect(), shape.bits);
        Self { text, by_class, offsets, bits, next: MARGIN, words: [0; _], keys: [0; _] }
    }

    /// The place of the next run's first key, and its keys.
    #[inline(always)]
    fn next(&mut self) -> Option<(u32, &[u32])> {
        let (first, tags) = (self.next, self.text.get(self.next..)?);
        let count = tags.len().saturating_sub(MARGIN).min(RUN);
        for (word, &tag) in self.words.iter_mut().zip(tags) {
            *word = self.by_class[usize::from(tag & CLASS)];
        }
        for (keys, start) in self.keys.as_chunks_mut().0.iter_mut().zip((0..count).step_by(KEYS)) {
            // A word's length stays among the low bits, which no key reaches.
            let mut own = [0_u32; KEYS];
            for &offset in self.offsets.iter().rev() {
                let words = &self.words[start + offset..][..KEYS];
                for at in 0..KEYS {
                    own[at] = words[at] | own[at].wrapping_shr(words[at]);
                }
            }
            own.iter_mut().for_each(|key| *key >>= 32 - self.bits);
            *keys = own;
        }
        self.next += RUN;
        (count > 0).then_some((first as u32, &self.keys[..count]))
    }
}

struct Build<'a> {
    index: SeedIndex,
    text: &'a [u8],
}

impl Kernel for Build<'_> {
    type Output = SeedIndex;

    #[inline(always)]
    fn run<V: Vector>(self, _: V::Cpu) -> SeedIndex {
        let Self { mut index, text } = self;
        // A key that depends on which side's blanks it is given holds one, and so can match nothing.
        let (mut other_words, mut seeds) = (WORDS, Vec::with_capacity(text.len()));
        other_words.swap(BLANK[0].into(), BLANK[1].into());
        let [mut runs, mut others] =
            [WORDS, other_words].map(|words| Keys::new(index.shape, words, text));
        while let (Some((first, keys)), Some((_, others))) = (runs.next(), others.next()) {
            let all = keys.iter().zip(others).zip(first..).filter(|((key, other), _)| key == other);
            seeds.extend(all.map(|((&key, _), place)| index.split(key, place)));
        }
        for &(key, _) in &seeds {
            index.present[key as usize / 32] |= 1 << (key % 32);
        }
        let mut distinct = 0;
        for bits in &index.present {
            index.lower.push(distinct);
            distinct += bits.count_ones();
        }
        for (key, _) in &mut seeds {
            *key = index.rank(*key) as u32;
        }
        let (mut ends, mut places) = (vec![0; distinct as usize + 1], vec![0; seeds.len() + FEW]);
        seeds.iter().for_each(|&(rank, _)| ends[rank as usize] += 1);
        (1..ends.len()).for_each(|at| ends[at] += ends[at - 1]);
        for &(rank, place) in &seeds {
            ends[rank as usize] -= 1;
            places[ends[rank as usize] as usize] = place;
        }
        SeedIndex { starts: ends, places, ..index }
    }
}

struct Scan<'a> {
    index: &'a SeedIndex,
    texts: [&'a [u8]; 2],
    likeness: u32,
    take: &'a mut dyn FnMut(&[[u32; 2]]),
}

impl Kernel for Scan<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, cpu: V::Cpu) {
        let Self { index, texts, likeness, take } = self;
        let (present, starts, places) = (&index.present[..], &index.starts[..], &index.places[..]);
        let (mut runs, low_bits) = (Keys::new(index.shape, WORDS, texts[1]), index.low_bits);
        let (mut shared, mut hits) = ([[0; 3]; RUN], [[0; 2]; RUN * FEW]);
        while let Some((first, keys)) = runs.next() {
            let mut count = 0;
            for (keys, first) in keys.chunks(64).zip((first..).step_by(64)) {
                let is_present = |key: u32| present[key as usize / 32] >> (key % 32) & 1;
                let marks = keys.iter().rev().map(|&key| u64::from(is_present(key >> low_bits)));
                for at in ones(marks.fold(0, |all, mark| 2 * all + mark)) {
                    (shared[count % RUN], count) = ([first + at as u32, keys[at], 0], count + 1);
                }
            }
            for one in &mut shared[..count] {
                let (key, place) = index.split(one[1], one[0]);
                let rank = index.rank(key);
                *one = [place, starts[rank], starts[rank + 1]];
            }
            while count > 0 {
                let mut held = 0;
                for at in 0..std::mem::take(&mut count) {
                    let [place, start, end] = shared[at];
                    let own = &places[start as usize..][..FEW];
                    hits[held..][..FEW]
                        .iter_mut()
                        .zip(own)
                        .for_each(|(hit, &own)| *hit = [own, place]);
                    held += FEW.min((end - start) as usize);
                    shared[count] = [place, start + FEW as u32, end];
                    count += usize::from(start + (FEW as u32) < end);
                }
                take(alike::<V>(cpu, texts, likeness, &mut hits[..held]));
            }
        }
    }
}

/// Keeps the hits whose whole keys are the same, and whose surroundings have this likeness. A lane holds a tag.
#[inline(always)]
fn alike<'a, V: Vector>(
    cpu: V::Cpu,
    texts: [&[u8]; 2],
    least: u32,
    hits: &'a mut [[u32; 2]],
) -> &'a [[u32; 2]] {
    let [queries, targets]: [&[V::Lane]; 2] = texts.map(bytemuck::cast_slice);
    let (zero, class, mut count) = (V::of(cpu, 0), V::of(cpu, CLASS.into()), 0);
    for first in (0..hits.len()).step_by(64) {
        let (some, mut marks) = (first..hits.len().min(first + 64), 0);
        for hit in hits[some].iter_mut().rev() {
            let is_same_key = (hit[0] ^ hit[1]) >> PLACE_BITS == 0;
            *hit = [hit[0] % (1 << PLACE_BITS), hit[1] % (1 << PLACE_BITS)];
            let query = &queries[hit[0] as usize - BEFORE..][..SURROUNDINGS];
            let target = &targets[hit[1] as usize - BEFORE..][..SURROUNDINGS];
            let mut likeness = 0;
            for first in (0..SURROUNDINGS / V::LANES).map(|vector| vector * V::LANES) {
                let differences = V::load(cpu, &query[first..]).xor(V::load(cpu, &target[first..]));
                likeness += V::bits(differences.eq(zero)).count_ones();
                likeness += V::bits(differences.and(class).eq(zero)).count_ones();
            }
            marks = 2 * marks + u64::from(is_same_key & (likeness >= least));
        }
        for at in ones(marks) {
            (hits[count], count) = (hits[first + at], count + 1);
        }
    }
    &hits[..count]
}

/// The places of the bits that are set.
#[inline(always)]
fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let at = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(at)
    })
}
