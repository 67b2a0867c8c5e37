//! The best score without gaps of a profile, in two operations for a vector of cells (as in HMMER's SSV filter).
//!
//! ```text
//! H(i,k) = max(0, H(i-1,k-1) + score(k, letter i))
//! ```
//!
//! The positions lie on a ring, striped across 8-bit lanes: lane `l` of vector `q` is position
//! `l * stripes + q`. Some neighbouring vectors of diagonals stay in registers for a whole target, and with each
//! letter move on by one stripe. After the last stripe they move up by a lane.
//!
//! A lane's lowest value stands for 0, so a saturating sum takes the maximum too. The ring has a position beyond
//! the last, which takes [`Ungapped::ENOUGH`] off. So nothing passes it unless the result is that much already.

use swathe_core::hmm::CODES;
use swathe_core::profile::Position;

use crate::backend::{Kernel, MAX_LANES, Vector};
use crate::{Isa, Width};

/// The most vectors that stay in registers.
const BAND: usize = 12;

/// A profile that is ready for the kernel.
pub struct Ungapped {
    isa: Isa,
    stripes: usize,
    band: usize,
    /// Code by code: the stripes, and then the first `band` of them again, a lane further on.
    scores: Vec<i8>,
    /// Where they start, so that no vector lies in two cache lines.
    start: usize,
}

impl Ungapped {
    /// Any higher score is given as this.
    pub const ENOUGH: i64 = 128;

    /// It gives the same scores on every back end.
    pub fn new(isa: Isa, positions: &[Position]) -> Self {
        let lanes = isa.lanes(Width::I8);
        let fewest = (positions.len() + 1).div_ceil(lanes);
        let band = fewest.div_ceil(fewest.div_ceil(BAND)).next_multiple_of(2);
        let stripes = fewest.next_multiple_of(band);
        let row = (stripes + band) * lanes;
        let mut scores = vec![i8::MIN; CODES * row + MAX_LANES];
        let start = scores.as_ptr().addr().wrapping_neg() % MAX_LANES;
        for at in 0..row {
            let position = positions.get((at % lanes * stripes + at / lanes) % (stripes * lanes));
            for (code, &score) in position.into_iter().flat_map(|all| &all[..CODES]).enumerate() {
                scores[start + code * row + at] = score;
            }
        }
        Self { isa, stripes, band, scores, start }
    }

    /// For a protein without masks.
    pub fn score(&self, target: &[u8]) -> i64 {
        self.isa.run::<i8, _>((self, target)).min(Self::ENOUGH)
    }

    #[inline(always)]
    fn sweep<V: Vector, const W: usize>(&self, cpu: V::Cpu, target: &[u8]) -> i64 {
        let (zero, row) = (V::of(cpu, i8::MIN.into()), (self.stripes + W) * V::LANES);
        let scores: &[V::Lane] = bytemuck::cast_slice(&self.scores[self.start..]);
        let mut best = zero;
        for first in (0..self.stripes).step_by(W) {
            let (mut band, mut at) = ([zero; W], first * V::LANES);
            for &code in target {
                let own = &scores[usize::from(code) * row + at..][..W * V::LANES];
                let mut highest = zero;
                for (w, sums) in band.iter_mut().enumerate() {
                    *sums = sums.adds(V::load(cpu, &own[w * V::LANES..]));
                    highest = highest.max(*sums);
                }
                best = best.max(highest);
                at += V::LANES;
                if at == self.stripes * V::LANES {
                    at = 0;
                    for sums in &mut band {
                        *sums = sums.shift_in(*sums, 1);
                    }
                }
            }
        }
        best.highest() - i64::from(i8::MIN)
    }
}

impl Kernel for (&Ungapped, &[u8]) {
    type Output = i64;

    #[inline(always)]
    fn run<V: Vector>(self, cpu: V::Cpu) -> i64 {
        let (profile, target) = self;
        match profile.band {
            2 => profile.sweep::<V, 2>(cpu, target),
            4 => profile.sweep::<V, 4>(cpu, target),
            6 => profile.sweep::<V, 6>(cpu, target),
            8 => profile.sweep::<V, 8>(cpu, target),
            10 => profile.sweep::<V, 10>(cpu, target),
            _ => profile.sweep::<V, BAND>(cpu, target),
        }
    }
}
