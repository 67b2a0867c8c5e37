//! Words of a few letters, for the bounds that count how many a sequence lacks.

const LONGEST_WORD: usize = 16;

/// The hash of each word in turn. It depends on the letters of that word alone: earlier ones have been
/// shifted out.
#[inline]
pub fn hashes(letters: &[u8], word: usize) -> impl Iterator<Item = u32> {
    let step = (64 / word).min(8);
    let (mask, mut window) = (u64::MAX >> (64 - step * word), 0_u64);
    let (first, rest) = letters.split_at(letters.len().min(word - 1));
    first.iter().for_each(|&letter| window = window << step ^ u64::from(letter));
    rest.iter().map(move |&letter| {
        window = window << step ^ u64::from(letter);
        ((window & mask).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32
    })
}

/// The length of the shortest words that one of these sequences holds by chance no more than so many
/// times, going by a sample of the letters.
pub fn length<'a>(sequences: impl ExactSizeIterator<Item = &'a [u8]>, chance: f64) -> usize {
    let (mut counts, mut letters, count) = ([0_usize; 256], 0, sequences.len());
    for sequence in sequences {
        sequence.iter().step_by(13).for_each(|&letter| counts[usize::from(letter)] += 1);
        letters += sequence.len();
    }
    let sampled = counts.iter().sum::<usize>().max(1) as f64;
    let equal: f64 = counts.iter().map(|&count| (count as f64 / sampled).powi(2)).sum();
    let length = letters as f64 / count.max(1) as f64;
    let is_rare = |&word: &usize| length * equal.powi(word as i32) <= chance;
    (1..LONGEST_WORD).find(is_rare).unwrap_or(LONGEST_WORD)
}
