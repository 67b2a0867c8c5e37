//! Sixteen floats, on every back end alike.
//!
//! The number of lanes and the order of all sums are fixed, and no product is fused with a sum. So each back
//! end gives the same bits.

use std::ops::{Add, Mul};

use crate::backend::{Cpu, Floats, Vector};

pub(super) const LANES: usize = 16;

/// Floats in a back end's registers.
#[derive(Clone, Copy)]
pub(super) struct Loaded<C>(pub Floats, pub C);

impl<C: Cpu> Loaded<C> {
    #[inline(always)]
    pub fn splat(cpu: C, value: f32) -> Self {
        Self(Floats([value; LANES]), cpu)
    }

    /// Moves every lane up, with zeros coming in.
    #[inline(always)]
    pub fn shifted<const BY: usize>(self) -> Self {
        let (bits, width) = (bytemuck::cast::<_, [i32; LANES]>(self.0.0), C::I32::LANES);
        let (mut moved, mut below) = ([0; LANES], C::I32::of(self.1, 0));
        for at in (BY / width * width..LANES).step_by(width) {
            let own = C::I32::load(self.1, &bits[at - BY / width * width..]);
            (if BY < width { own.shift_in(below, BY) } else { own }).store(&mut moved[at..]);
            below = own;
        }
        Self(Floats(bytemuck::cast(moved)), self.1)
    }

    #[inline(always)]
    pub fn sum(mut self) -> f32 {
        self = self + self.shifted::<8>();
        self = self + self.shifted::<4>();
        self = self + self.shifted::<2>();
        self.0.0[LANES - 1] + self.0.0[LANES - 2]
    }
}

impl<C: Cpu> Add for Loaded<C> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(Floats(self.1.add_floats([self.0.0, other.0.0])), self.1)
    }
}

impl<C: Cpu> Mul<Floats> for Loaded<C> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Floats) -> Self {
        Self(Floats(self.1.multiply_floats([self.0.0, other.0])), self.1)
    }
}
