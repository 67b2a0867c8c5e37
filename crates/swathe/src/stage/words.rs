//! Which of some hundreds of targets lack too many of a query's words, all counted at once.
//!
//! Words are hashed into buckets. For each group of targets, a bucket has one bit a target, set if
//! the target has no word in that bucket, and then it surely lacks the word. A collision or a repeat
//! can only hide that a word is missing. The bits are added up as binary digits, one target a bit.
//! The index takes a few bytes a letter, whatever the letters are.

use std::ops::Range;

use rayon::prelude::*;
use swathe_core::words::{self, hashes};

/// The targets of a group: as many as a cache line has bits.
pub(crate) const GROUP: usize = 512;
/// The binary digits of a count.
const DIGITS: usize = 11;
/// The most missing words that can be counted.
pub(crate) const MOST_MISSING: usize = (1 << DIGITS) - 1;
/// A word is long enough once a target holds it by chance this seldom.
const CHANCE: f64 = 1.0 / 8.0;
/// With fewer buckets, a target would fill too many of them.
const BUCKETS_PER_LETTER: usize = 8;
const MOST_BUCKETS: usize = 1 << 18;

/// One bit for each target of a group.
#[derive(Clone, Copy, Default, PartialEq)]
#[repr(align(64))]
pub(crate) struct Bits(pub [u64; GROUP / 64]);

impl Bits {
    const NONE: Self = Self([0; GROUP / 64]);
    const ALL: Self = Self([!0; GROUP / 64]);

    pub fn of(is_set: impl Iterator<Item = bool>) -> Self {
        let mut bits = Self::NONE;
        is_set
            .enumerate()
            .for_each(|(at, is_set)| bits.0[at / 64] |= u64::from(is_set) << (at % 64));
        bits
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The places of the set bits in a range of whole words, counted through all the groups.
    pub fn places(groups: &[Self], words: Range<usize>) -> impl Iterator<Item = usize> {
        words.flat_map(|at| {
            let mut word = groups[at / (GROUP / 64)].0[at % (GROUP / 64)];
            std::iter::from_fn(move || {
                let bit = word.trailing_zeros() as usize;
                word &= word.checked_sub(1)?;
                Some(64 * at + bit)
            })
        })
    }

    #[inline(always)]
    pub fn with(&self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        Self(std::array::from_fn(|at| combine(self.0[at], other.0[at])))
    }
}

/// The words of some targets.
pub(crate) struct WordIndex {
    /// The number of letters in a word.
    pub word: usize,
    /// For each group, a power of two of buckets.
    groups: Vec<Vec<Bits>>,
}

impl WordIndex {
    /// A target that is `None` lacks no word. Those of a group should have similar lengths.
    pub fn new(targets: &[Option<&[u8]>]) -> Self {
        let word = words::length(targets.iter().map(|target| target.unwrap_or_default()), CHANCE);
        let groups = targets.par_chunks(GROUP).map(|group| {
            // A few long targets get fewer buckets, since most of their bits would be idle.
            let letters: usize = group.iter().flatten().map(|target| target.len()).sum();
            let wanted = BUCKETS_PER_LETTER * letters / group.len().max(GROUP / 8);
            let count = wanted.clamp(2, MOST_BUCKETS).next_power_of_two();
            let mut buckets = vec![Bits::of(group.iter().map(Option::is_some)); count];
            // Gathered 64 targets at a time, the bits stay in the cache.
            let mut present = vec![0_u64; count];
            for (part, targets) in group.chunks(64).enumerate() {
                for (bit, target) in targets.iter().enumerate() {
                    for hash in hashes(target.unwrap_or_default(), word) {
                        present[bucket(hash, count)] |= 1 << bit;
                    }
                }
                for (bits, present) in buckets.iter_mut().zip(&mut present) {
                    bits.0[part] &= !std::mem::take(present);
                }
            }
            buckets
        });
        Self { word, groups: groups.collect() }
    }

    /// The first letter of each of a few ways to cut a query into words.
    pub fn firsts(&self) -> impl Iterator<Item = usize> {
        [0, self.word / 2, self.word / 4, 3 * self.word / 4].into_iter().take(self.word)
    }

    /// The hashes of the words of each.
    pub fn cuts(&self, query: &[u8]) -> Vec<Vec<u32>> {
        // A longer query has more words than there are buckets to tell them apart.
        let query = &query[..query.len().min(MOST_BUCKETS)];
        let (all, word) = (Vec::from_iter(hashes(query, self.word)), self.word);
        self.firsts().map(|first| all.iter().skip(first).step_by(word).copied().collect()).collect()
    }

    /// Those of the `live` targets of a group that may lack no more than `most` of the words.
    pub fn survivors(&self, group: usize, live: Bits, hashes: &[u32], most: usize) -> Bits {
        if most > MOST_MISSING || most >= hashes.len() {
            return live;
        }
        // Each count starts where one more than `most` will carry out of its top digit.
        let used = (most + 1).next_power_of_two().ilog2().max(3) as usize;
        let start = (1 << used) - (most + 1);
        let mut digits = [Bits::NONE; DIGITS];
        (0..used).filter(|at| start >> at & 1 == 1).for_each(|at| digits[at] = Bits::ALL);

        let mut live = live;
        for hashes in hashes.chunks(8) {
            let carry = self.add(group, hashes, &mut digits, used);
            live = live.with(&carry, |live, carry| live & !carry);
            if live.0.iter().fold(0, |any, word| any | word) == 0 {
                break;
            }
        }
        live
    }

    /// How many of the words each target lacks, up to [`MOST_MISSING`].
    pub fn missing(&self, hashes: &[u32]) -> Vec<u16> {
        let hashes = &hashes[..hashes.len().min(MOST_MISSING)];
        let used = (hashes.len() + 1).next_power_of_two().ilog2().max(3) as usize;
        let mut counts = vec![0; GROUP * self.groups.len()];
        for (group, counts) in counts.chunks_mut(GROUP).enumerate() {
            let mut digits = [Bits::NONE; DIGITS];
            hashes.chunks(8).for_each(|hashes| _ = self.add(group, hashes, &mut digits, used));
            for (place, digit) in digits[..used].iter().enumerate() {
                let parts = digit.0.iter().flat_map(|word| [0, 16, 32, 48].map(|at| word >> at));
                for (counts, part) in counts.as_chunks_mut::<16>().0.iter_mut().zip(parts) {
                    for (bit, count) in counts.iter_mut().enumerate() {
                        *count |= u16::from(part as u16 & 1 << bit != 0) << place;
                    }
                }
            }
        }
        counts
    }

    /// Counts up to eight more words in the digits that are used, and gives the carry out of those.
    #[inline(always)]
    fn add(&self, group: usize, hashes: &[u32], digits: &mut [Bits; DIGITS], used: usize) -> Bits {
        let buckets = &self.groups[group];
        let missing: [&Bits; 8] = std::array::from_fn(|at| {
            hashes.get(at).map_or(&Bits::NONE, |&hash| &buckets[bucket(hash, buckets.len())])
        });
        let mut carry = add_eight(digits, missing);
        for digit in &mut digits[3..used] {
            (*digit, carry) = (digit.with(&carry, |a, b| a ^ b), digit.with(&carry, |a, b| a & b));
        }
        carry
    }
}

/// Adds to the three lowest digits by carry-save adders, and gives the carry out of them.
#[inline(always)]
fn add_eight([ones, twos, fours, ..]: &mut [Bits; DIGITS], bits: [&Bits; 8]) -> Bits {
    let add = |digit: &mut u64, a: u64, b: u64| {
        let carry = a & b | *digit & (a ^ b);
        *digit ^= a ^ b;
        carry
    };
    let mut eights = Bits::NONE;
    for at in 0..GROUP / 64 {
        let mut pair =
            |first: usize| add(&mut ones.0[at], bits[first].0[at], bits[first + 1].0[at]);
        let (a, b, c, d) = (pair(0), pair(2), pair(4), pair(6));
        let (low, high) = (add(&mut twos.0[at], a, b), add(&mut twos.0[at], c, d));
        eights.0[at] = add(&mut fours.0[at], low, high);
    }
    eights
}

#[inline(always)]
fn bucket(hash: u32, buckets: usize) -> usize {
    ((u64::from(hash) * buckets as u64) >> 32) as usize
}
