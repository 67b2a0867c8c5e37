//! 128-bit vectors from the `wide` crate: SSE2, NEON or whatever the build target has.

use bytemuck::cast;
use wide::{i8x16, i16x8, i32x4, i64x2, u8x16, u16x8, u32x4, u64x2};

use super::{Cpu, Kernel, Lane, Vector};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Portable;

impl Cpu for Portable {
    type I8 = i8x16;
    type I16 = i16x8;
    type I32 = i32x4;
    type I64 = i64x2;
    const REGISTERS: usize = if cfg!(target_arch = "aarch64") { 32 } else { 16 };

    fn name(self) -> &'static str {
        "portable"
    }

    #[inline(never)]
    fn run<L: Lane, K: Kernel>(self, kernel: K) -> K::Output {
        kernel.run::<L::Vector<Self>>(self)
    }
}

macro_rules! vector {
    ($vector:ident($lane:ty), unsigned: $unsigned:ty, adds: $adds:path, subs: $subs:path, max: $max:path) => {
        // SAFETY: `wide` lays its vectors out as arrays of lanes.
        unsafe impl Vector for $vector {
            type Lane = $lane;
            type Cpu = Portable;
            type Mask = Self;

            #[inline(always)]
            fn splat(_: Portable, value: $lane) -> Self {
                $vector::splat(value)
            }

            #[inline(always)]
            fn lookup(_: Portable, table: &[i8; 32], codes: &[u8]) -> Self {
                let codes = &codes[..<Self as Vector>::LANES];
                Self::from_array(std::array::from_fn(|lane| table[usize::from(codes[lane] & 31)].into()))
            }

            #[inline(always)]
            fn shift_right(self, bits: u32) -> Self {
                cast(cast::<Self, $unsigned>(self) >> bits)
            }

            #[inline(always)]
            fn select(mask: Self, if_true: Self, if_false: Self) -> Self {
                mask.bitselect(if_true, if_false)
            }

            #[inline(always)]
            fn bits(mask: Self) -> u64 {
                mask.to_bitmask().into()
            }

            #[inline(always)]
            fn shift_in(self, fill: Self, lanes: usize) -> Self {
                const LANES: usize = <$vector as Vector>::LANES;
                let both: [$lane; 2 * LANES] = cast([fill, self]);
                Self::load(Portable, &both[LANES - lanes..])
            }

            vector!(|a, b| {
                add: a + b, adds: $adds(a, b), max: $max(a, b), eq: a.simd_eq(b),
                sub: a - b, subs: $subs(a, b), min: $vector::min(a, b), gt: a.simd_gt(b),
                and: a & b, or: a | b, xor: a ^ b, and_not: a & !b
            });
        }
    };
    (|$a:ident, $b:ident| { $($method:ident: $body:expr),+ }) => {
        $(#[inline(always)]
        fn $method(self, $b: Self) -> Self {
            let $a = self;
            $body
        })+
    };
}

/// SSE2 has a maximum only for unsigned bytes. In a chain of these, the inner flips cancel.
#[inline(always)]
fn max_bytes(a: i8x16, b: i8x16) -> i8x16 {
    if !cfg!(all(target_feature = "sse2", not(target_feature = "sse4.1"))) {
        return a.max(b);
    }
    let sign = u8x16::splat(0x80);
    cast((cast::<_, u8x16>(a) ^ sign).max(cast::<_, u8x16>(b) ^ sign) ^ sign)
}

vector! {
    i8x16(i8), unsigned: u8x16,
    adds: i8x16::saturating_add, subs: i8x16::saturating_sub, max: max_bytes
}
vector! {
    i16x8(i16), unsigned: u16x8,
    adds: i16x8::saturating_add, subs: i16x8::saturating_sub, max: i16x8::max
}
vector!(i32x4(i32), unsigned: u32x4, adds: Vector::add, subs: Vector::sub, max: i32x4::max);
vector!(i64x2(i64), unsigned: u64x2, adds: Vector::add, subs: Vector::sub, max: i64x2::max);
