//! 128-bit vectors from the `wide` crate: SSE2, NEON or whatever the build target has.

use bytemuck::cast;
use wide::{i8x16, i16x8, i32x4, i64x2, u8x16, u16x8, u32x4, u64x2};

use super::{Cpu, Kernel, Lane, Vector};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Portable {
    /// Whether the CPU has the byte shuffle of SSSE3, as nearly every x86-64 does.
    shuffles: bool,
}

impl Portable {
    /// It uses nothing beyond what the program was built for.
    pub const BASELINE: Self = Self { shuffles: false };

    pub fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("ssse3") {
            return Self { shuffles: true };
        }
        Self::BASELINE
    }

    /// `table[code]` for each code, if a shuffle can give it.
    ///
    /// An intrinsic would not be inlined unless every kernel were compiled once more for SSSE3.
    #[inline(always)]
    fn shuffled(self, table: &[i8; 32], codes: &[u8]) -> Option<[i8; 16]> {
        let mut padded = [0; 16];
        padded[..codes.len()].copy_from_slice(codes);
        #[cfg(target_arch = "x86_64")]
        if self.shuffles {
            use std::arch::x86_64::__m128i;
            // A shuffle reads 16 entries, and gives zero for an index with its top bit set.
            let codes = u8x16::from_array(padded);
            let indices: [__m128i; 2] = cast([codes + 0x70, codes - 16]);
            let mut halves: [__m128i; 2] = cast(*table);
            for (half, indices) in halves.iter_mut().zip(indices) {
                // SAFETY: the instruction touches only these registers, and `detect` has found it.
                // The block is not `pure`, so that it is never moved ahead of the test.
                unsafe {
                    std::arch::asm!(
                        "pshufb {}, {}",
                        inout(xmm_reg) *half,
                        in(xmm_reg) indices,
                        options(nomem, nostack, preserves_flags),
                    );
                }
            }
            let [low, high]: [i8x16; 2] = cast(halves);
            return Some((low | high).to_array());
        }
        let _ = (self.shuffles, table, padded);
        None
    }
}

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
            fn lookup(cpu: Portable, table: &[i8; 32], codes: &[u8]) -> Self {
                let codes = &codes[..<Self as Vector>::LANES];
                if let Some(bytes) = cpu.shuffled(table, codes) {
                    return Self::from_array(std::array::from_fn(|lane| bytes[lane].into()));
                }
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
                Self::load(Portable::BASELINE, &both[LANES - lanes..])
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
