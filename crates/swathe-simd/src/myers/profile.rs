//! Which query letters each target letter matches, as bits.
//!
//! The query is pushed to the end of its words, so that its last letter is the top bit and the
//! carry out is the last row's difference. The rows of padding before it copy row 0. They start with
//! no differences; where row 0 is all zeros they match everything, and so stay zero, and where it
//! is `j` they match nothing, and so reach `j` by the diagonal and by no cheaper way.

use swathe_core::FreeEnds;

use super::step::Deltas;
use crate::Engine;

/// The distinct codes of some sequences.
pub(crate) struct Letters {
    codes: [u8; 256],
    count: usize,
}

impl Letters {
    #[inline]
    pub fn of(sequences: &[&[u8]], alphabet: usize) -> Self {
        let (mut letters, mut seen) = (Self { codes: [0; 256], count: 0 }, [false; 256]);
        match sequences {
            [sequence] if sequence.len() < alphabet => {
                for &code in *sequence {
                    letters.add(code, !std::mem::replace(&mut seen[usize::from(code)], true));
                }
            }
            _ => {
                for sequence in sequences {
                    sequence.iter().for_each(|&code| seen[usize::from(code)] = true);
                }
                (0..alphabet).for_each(|code| letters.add(code as u8, seen[code]));
            }
        }
        letters
    }

    /// Has no branch, since `is_new` cannot be predicted.
    #[inline]
    fn add(&mut self, code: u8, is_new: bool) {
        self.codes[self.count % 256] = code;
        self.count += usize::from(is_new);
    }

    #[inline]
    pub fn codes(&self) -> &[u8] {
        &self.codes[..self.count]
    }
}

/// The bits of a word that lie among the first `padding` of all.
#[inline]
fn padding_bits(padding: usize, word: usize) -> u64 {
    !u64::MAX.unbounded_shl(padding.saturating_sub(64 * word).min(64) as u32)
}

/// One word of the differences down column 0.
#[inline]
pub(super) fn left_edge(free: FreeEnds, padding: usize, word: usize) -> Deltas<u64> {
    Deltas { rises: if free.query_start { 0 } else { !padding_bits(padding, word) }, falls: 0 }
}

/// Memory for a profile.
#[derive(Default)]
pub(super) struct Profile {
    words: Vec<u64>,
    /// The first word that starts a cache line.
    start: usize,
}

impl Profile {
    /// For each of the target's codes, the bits of `query` that it matches, after `padding` bits.
    /// Other rows hold anything, and there is one spare row after the scheme's last code.
    #[inline]
    pub fn build<const WORDS: usize>(
        &mut self,
        engine: &Engine,
        query: &[u8],
        padding: usize,
        in_target: &Letters,
    ) -> &mut [[u64; WORDS]] {
        let alphabet = engine.scheme.letters();
        if self.words.len() < (2 * alphabet + 1) * WORDS + 7 {
            self.words.resize((2 * alphabet + 1) * WORDS + 7, 0);
            self.start = self.words.as_ptr().addr().wrapping_neg() % 64 / 8;
        }
        let both = self.words[self.start..].as_chunks_mut::<WORDS>().0;
        let (rows, places) = both.split_at_mut(alphabet + 1);
        let in_query = Letters::of(&[query], alphabet);
        in_query.codes().iter().for_each(|&code| places[usize::from(code)] = [0; WORDS]);
        for (&code, bit) in query.iter().zip(padding..) {
            places[usize::from(code)][bit / 64] |= 1 << (bit % 64);
        }
        let matching = if engine.mode.free_ends().target_start { padding } else { 0 };
        let blank = std::array::from_fn(|word| padding_bits(matching, word));
        in_target.codes().iter().for_each(|&code| rows[usize::from(code)] = blank);
        for &letter in in_query.codes() {
            let (scores, places) = (engine.scheme.row(letter), &places[usize::from(letter)]);
            for code in in_target.codes().iter().map(|&code| usize::from(code)) {
                // For one word, masking by the score of 0 or -1 is cheaper than a branch.
                if WORDS == 1 || scores[code] == 0 {
                    let mask = !i64::from(scores[code]) as u64;
                    rows[code].iter_mut().zip(places).for_each(|(row, bits)| *row |= bits & mask);
                }
            }
        }
        rows
    }

    /// The rows that [`build`](Self::build) made.
    #[inline]
    pub fn rows<const WORDS: usize>(&self) -> &[[u64; WORDS]] {
        self.words[self.start..].as_chunks().0
    }
}
