//! The fast path: lines that hold letters and nothing else, which is nearly all of a FASTA file.
//!
//! Letters are gathered into a small buffer 64 bytes at a time, leaving the line ends behind, and
//! then encoded two at a time. Whatever else turns up is left to the parser's line-by-line path.
//! FASTQ's lines are found by the same steps.

use swathe_core::alphabet::NO_LETTER;
use wide::i8x16;

use super::lines::{Line, is_line_end};

const STEP: usize = 64;
const GATHERED: usize = 8 << 10;
/// The bits that tell the bytes from `@` to DEL apart but for their case, for two bytes.
const PAIR_BITS: u16 = 0x1F1F;

pub struct PlainLines {
    /// The codes of two letters, at the index of their [`PAIR_BITS`].
    pairs: Box<[[u8; 2]; PAIR_BITS as usize + 1]>,
    gathered: Box<[u8; GATHERED]>,
}

impl PlainLines {
    /// For the code of every byte in DNA or protein, where case does not matter.
    pub fn new(table: &[u8; 256]) -> Self {
        let mut pairs = Box::new([[0; 2]; PAIR_BITS as usize + 1]);
        let upper_case = &table[0x40..0x60];
        for (row, &second) in pairs.chunks_mut(256).zip(upper_case) {
            row.iter_mut().zip(upper_case).for_each(|(pair, &first)| *pair = [first, second]);
        }
        Self { pairs, gathered: Box::new([0; GATHERED]) }
    }

    /// Appends the codes of plain lines from the start of `text`, and returns the bytes taken.
    /// It may stop anywhere.
    pub fn encode(&mut self, text: &[u8], codes: &mut Vec<u8>) -> usize {
        let mut taken = 0;
        loop {
            let (bytes, letters) = self.gather(&text[taken..]);
            let translated = self.translate(letters);
            if memchr::memchr(NO_LETTER, translated).is_some() {
                return taken;
            }
            codes.extend_from_slice(translated);
            taken += bytes;
            if letters + STEP <= GATHERED {
                return taken;
            }
        }
    }

    /// Gathers until the buffer is full, the text nearly ends, or a byte below `@` or above DEL is
    /// not a line end. Returns the bytes taken, and how many of them were gathered.
    #[inline]
    fn gather(&mut self, text: &[u8]) -> (usize, usize) {
        let (mut bytes, mut letters) = (0, 0);
        while let Some(from) = text[bytes..].first_chunk::<STEP>()
            && let Some(to) = self.gathered[letters..].first_chunk_mut::<STEP>()
        {
            *to = *from;
            let run = run_from(from, b'@');
            bytes += run;
            letters += run;
            match from.get(run) {
                Some(&byte) if is_line_end(byte) => bytes += 1,
                Some(_) => break,
                None => {}
            }
        }
        (bytes, letters)
    }

    /// Turns the first gathered letters into their codes.
    #[inline]
    fn translate(&mut self, letters: usize) -> &[u8] {
        for group in self.gathered[..letters.next_multiple_of(32)].as_chunks_mut::<32>().0 {
            for pair in group.as_chunks_mut().0 {
                *pair = self.pairs[usize::from(u16::from_le_bytes(*pair) & PAIR_BITS)];
            }
        }
        &self.gathered[..letters]
    }
}

/// The next line after the line end at `at`, if all of it is visible ASCII and its end is in sight.
#[inline]
pub fn visible_line(text: &[u8], at: usize) -> Option<Line<'_>> {
    let at = at + text[at..].iter().position(|&byte| !is_line_end(byte))?;
    let mut end = at;
    loop {
        let run = run_from(text[end..].first_chunk()?, b'!');
        end += run;
        if run < STEP {
            return is_line_end(text[end]).then(|| Line { at, bytes: &text[at..end] });
        }
    }
}

/// How many of the first bytes lie from `lowest` to DEL. As signed numbers the others are all lower.
#[inline]
fn run_from(bytes: &[u8; STEP], lowest: u8) -> usize {
    let (vectors, lowest): ([i8x16; 4], _) = (bytemuck::cast(*bytes), i8x16::splat(lowest as i8));
    let mask = |vector: &i8x16| u64::from(vector.simd_lt(lowest).to_bitmask());
    vectors.iter().rev().fold(0, |bits, vector| bits << 16 | mask(vector)).trailing_zeros() as usize
}
