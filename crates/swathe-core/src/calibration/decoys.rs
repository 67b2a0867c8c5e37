//! Seeded random sequences, whose scores show what chance gives under a scoring.
//!
//! Independent letters would make chance look smaller than it is, because real sequences drift in
//! composition along their length. So some letters copy one of those just before them.

use super::background::weights;
use crate::Scheme;
use crate::random::Random;

/// The lengths of the decoys, falling, as the kernels like them.
pub(super) const LENGTHS: [usize; 4] = [384, 192, 96, 48];
/// The decoys of each length on each side: as many as fill the lanes of a vector.
pub(super) const OF_EACH_LENGTH: usize = 32;
/// One letter in so many copies one of the last [`MEMORY`]. That gives chance scores about the
/// spread that they have between unrelated protein domains.
const COPY_EVERY: usize = 4;
const MEMORY: usize = 32;

/// The number and the length of the decoys that each profile meets.
const FOR_PROFILES: usize = 128;
pub(super) const PROFILE_LENGTH: usize = 192;

/// Queries and targets that are unrelated, and the same on every machine.
#[derive(Debug)]
pub(super) struct Decoys {
    pub queries: Vec<Vec<u8>>,
    pub targets: Vec<Vec<u8>>,
}

impl Decoys {
    /// The scheme must score at least one amino acid or base.
    pub fn new(scheme: &Scheme) -> Self {
        let (urn, mut random) = (urn(scheme), Random(1));
        let [queries, targets] = [(); 2].map(|()| {
            let lengths = LENGTHS.into_iter().flat_map(|length| [length; OF_EACH_LENGTH]);
            lengths.map(|length| sequence(&mut random, &urn, length)).collect()
        });
        Self { queries, targets }
    }
}

/// The targets that show what chance gives a profile.
pub(super) fn for_profiles(scheme: &Scheme) -> Vec<Vec<u8>> {
    let (urn, mut random) = (urn(scheme), Random(2));
    (0..FOR_PROFILES).map(|_| sequence(&mut random, &urn, PROFILE_LENGTH)).collect()
}

/// Each code as often as its usual frequency has it.
fn urn(scheme: &Scheme) -> Vec<u8> {
    let copies = |(weight, code): (u32, u8)| std::iter::repeat_n(code, weight as usize);
    weights(scheme).into_iter().zip(0..).flat_map(copies).collect()
}

/// The first letters only let the drift settle, and are dropped.
fn sequence(random: &mut Random, urn: &[u8], length: usize) -> Vec<u8> {
    let mut codes = Vec::with_capacity(2 * MEMORY + length);
    for at in 0..2 * MEMORY + length {
        codes.push(match at >= MEMORY && random.below(COPY_EVERY) == 0 {
            true => codes[at - 1 - random.below(MEMORY)],
            false => urn[random.below(urn.len())],
        });
    }
    codes.split_off(2 * MEMORY)
}
