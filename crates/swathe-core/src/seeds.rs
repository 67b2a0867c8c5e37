//! What spaced seeds are made of: classes of amino acids, and the shapes that pick letters out.
//!
//! Each class has a word of a prefix code, which is the longer the rarer the class is. A seed's *key*
//! is the words of the letters that its shape picks, end to end, cut off after a number of bits. So a
//! seed takes more letters where they are common, and all keys are about equally likely.

use crate::alphabet::PROTEIN;

/// The letters of each class, and its word. The last two are for what stands in no seed, in a query and
/// in a target, so that it never matches.
const CLASSES: [(&[u8], &str); 12] = [
    (b"KRQ", "000"),
    (b"EDN", "001"),
    (b"STA", "01"),
    (b"ILVM", "10"),
    (b"G", "1100"),
    (b"P", "1101"),
    (b"FY", "1110"),
    (b"H", "111100"),
    (b"C", "111101"),
    (b"W", "111110"),
    (b"", "1111110"),
    (b"", "1111111"),
];

/// The low bits of a letter's *tag* are its class. Those above tell the letters of a class apart.
pub const CLASS: u8 = 15;
/// Every tag is less.
pub const TAGS: usize = 64;
/// The tag of what stands in no seed, in a query and in a target.
pub const BLANK: [u8; 2] = [10, 11];

/// For each class, its word in the highest bits, and the word's length in the lowest five.
pub const WORDS: [u32; 16] = {
    let (mut all, mut class) = ([0; 16], 0);
    while class < CLASSES.len() {
        let word = CLASSES[class].1;
        let Ok(bits) = u32::from_str_radix(word, 2) else { panic!("a word is binary") };
        all[class] = bits << (32 - word.len()) | word.len() as u32;
        class += 1;
    }
    all
};

/// A seed's surroundings are so many letters, of which so many lie before its start.
pub const SURROUNDINGS: usize = 64;
/// See [`SURROUNDINGS`].
pub const BEFORE: usize = 26;
/// The blanks that keep a seed and its surroundings off the next sequence.
pub const MARGIN: usize = SURROUNDINGS - BEFORE;

/// A letter is part of a repeat if so many bits of words, up to its own, came so few letters before.
const REPEAT_BITS: u32 = 14;
const REPEAT_DISTANCE: u64 = 64;

/// Which letters make a seed.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// `1` for a letter that counts. It is within the [`MARGIN`], and has a `1` for every two bits.
    pub pattern: &'static str,
    /// The length of a key, which is from 5 to 27.
    pub bits: u32,
}

impl Shape {
    /// The places of the letters that a key can take in, from the seed's start.
    pub fn offsets(self) -> impl Iterator<Item = usize> {
        let all = self.pattern.bytes().enumerate().filter(|&(_, mark)| mark == b'1');
        all.map(|(offset, _)| offset).take(self.bits.div_ceil(2) as usize)
    }
}

/// The tag of each protein code, for side 0, the queries, or 1. Masked and ambiguous letters and stops are
/// blanks.
pub fn tags(side: usize) -> [u8; 256] {
    let mut tags = [BLANK[side]; 256];
    for (tag, letter) in tags.iter_mut().zip(PROTEIN) {
        for ((members, _), class) in CLASSES.iter().zip(0..) {
            let member = members.iter().position(|member| member == letter);
            member.inspect(|&member| *tag = class | (member as u8) << 4);
        }
    }
    tags
}

/// Turns the later copies of a query's simple and short repeats into blanks. Each of them would otherwise
/// meet each copy in a target.
pub fn blank_repeats<'a>(queries: impl Iterator<Item = &'a mut [u8]>) {
    let (mut last_seen, mut position) = (vec![0; 1 << REPEAT_BITS], 0_u64);
    for tags in queries {
        let mut recent = u32::MAX;
        position += REPEAT_DISTANCE;
        for tag in tags {
            let word = WORDS[usize::from(*tag & CLASS)];
            (position, recent) = (position + 1, word & !31 | recent.wrapping_shr(word));
            let last = &mut last_seen[(recent >> (32 - REPEAT_BITS)) as usize];
            if position - std::mem::replace(last, position) <= REPEAT_DISTANCE {
                *tag = BLANK[0];
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_words_are_a_prefix_code_of_all_the_amino_acids() {
        let words = CLASSES.map(|(_, word)| word);
        assert!(
            words.iter().all(|word| words.iter().filter(|one| one.starts_with(word)).count() == 1)
        );
        let mut distinct = tags(0)[..20].to_vec();
        distinct.sort_unstable();
        distinct.dedup();
        assert!(distinct.len() == 20 && distinct.iter().all(|&tag| tag & CLASS < BLANK[0]));
        assert!(distinct.iter().all(|&tag| usize::from(tag) < TAGS));
    }

    #[test]
    fn only_the_later_copies_of_a_repeat_in_the_same_query_are_blanked() {
        let tag = |letter| tags(0)[PROTEIN.iter().position(|&known| known == letter).unwrap()];
        let mut all =
            ["GPW".repeat(30), "GPWGP".into()].map(|one| Vec::from_iter(one.bytes().map(tag)));
        blank_repeats(all.iter_mut().map(Vec::as_mut_slice));
        assert_eq!(all.map(|tags| tags.iter().filter(|&&tag| tag != BLANK[0]).count()), [5, 5]);
    }
}
