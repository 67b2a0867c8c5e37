//! 256-bit vectors with AVX2.

use std::arch::x86_64::*;

use super::{Cpu, Kernel, Lane, Vector};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt")).then_some(Self(()))
    }
}

impl Cpu for Avx2 {
    type I8 = I8;
    type I16 = I16;
    type I32 = I32;
    type I64 = I64;
    const REGISTERS: usize = 16;

    fn name(self) -> &'static str {
        "avx2"
    }

    fn run<L: Lane, K: Kernel>(self, kernel: K) -> K::Output {
        #[target_feature(enable = "avx2,popcnt")]
        fn compiled<L: Lane, K: Kernel>(cpu: Avx2, kernel: K) -> K::Output {
            kernel.run::<L::Vector<Avx2>>(cpu)
        }
        // SAFETY: only `detect` creates `self`.
        unsafe { compiled::<L, K>(self, kernel) }
    }

    super::vector::float_operations!(__m256: _mm256_add_ps, _mm256_mul_ps);
}

/// A shuffle reads 16 entries, and gives zero for an index with its top bit set.
#[target_feature(enable = "avx2")]
#[inline]
fn lookup(table: &[i8; 32], codes: &[u8]) -> __m256i {
    let mut padded = [0; 32];
    padded[..codes.len()].copy_from_slice(codes);
    let codes: __m256i = bytemuck::cast(padded);
    let [low, high]: [__m128i; 2] = bytemuck::cast(*table);
    let (low, high) = (_mm256_broadcastsi128_si256(low), _mm256_broadcastsi128_si256(high));
    _mm256_or_si256(
        _mm256_shuffle_epi8(low, _mm256_add_epi8(codes, _mm256_set1_epi8(0x70))),
        _mm256_shuffle_epi8(high, _mm256_sub_epi8(codes, _mm256_set1_epi8(16))),
    )
}

#[target_feature(enable = "avx2")]
#[inline]
fn shift_in(vector: __m256i, fill: __m256i, bytes: usize) -> __m256i {
    let half_behind = _mm256_permute2x128_si256::<0x03>(vector, fill);
    match bytes {
        1 => _mm256_alignr_epi8::<15>(vector, half_behind),
        2 => _mm256_alignr_epi8::<14>(vector, half_behind),
        4 => _mm256_alignr_epi8::<12>(vector, half_behind),
        8 => _mm256_alignr_epi8::<8>(vector, half_behind),
        _ => half_behind,
    }
}

macro_rules! vector {
    (
        $name:ident($lane:ty), splat: $splat:ident, eq: $eq:ident, gt: $gt:ident,
        widen: |$bytes:ident| $widen:expr,
        bits: |$mask:ident| $bits:expr,
        shift_right: |$shifted:ident, $count:ident| $shift_right:expr,
        |$a:ident, $b:ident| { $($method:ident: $body:expr),+ $(,)? }
    ) => {
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        pub(crate) struct $name(__m256i);

        // SAFETY: the type is 32 bytes of lanes. Each `unsafe` block within calls AVX2 instructions
        // on registers, and has an `Avx2`, or a vector or mask made from one, to show they exist.
        #[allow(clippy::undocumented_unsafe_blocks)]
        unsafe impl Vector for $name {
            type Lane = $lane;
            type Cpu = Avx2;
            type Mask = Self;

            #[inline(always)]
            fn splat(_: Avx2, value: $lane) -> Self {
                Self(unsafe { $splat(value) })
            }

            #[inline(always)]
            fn lookup(_: Avx2, table: &[i8; 32], codes: &[u8]) -> Self {
                Self(unsafe {
                    let $bytes = lookup(table, &codes[..Self::LANES]);
                    $widen
                })
            }

            #[inline(always)]
            fn shift_right(self, bits: u32) -> Self {
                let ($shifted, $count) = (self.0, bits as i32);
                Self(unsafe { $shift_right })
            }

            #[inline(always)]
            fn select(mask: Self, if_true: Self, if_false: Self) -> Self {
                Self(unsafe { _mm256_blendv_epi8(if_false.0, if_true.0, mask.0) })
            }

            #[inline(always)]
            fn bits(Self($mask): Self) -> u64 {
                u64::from(unsafe { $bits } as u32)
            }

            #[inline(always)]
            fn shift_in(self, fill: Self, lanes: usize) -> Self {
                Self(unsafe { shift_in(self.0, fill.0, lanes * size_of::<$lane>()) })
            }

            vector!(|$a, $b| {
                eq: $eq($a, $b),
                gt: $gt($a, $b),
                and: _mm256_and_si256($a, $b),
                or: _mm256_or_si256($a, $b),
                xor: _mm256_xor_si256($a, $b),
                and_not: _mm256_andnot_si256($b, $a),
                $($method: $body),+
            });
        }
    };
    (|$a:ident, $b:ident| { $($method:ident: $body:expr),+ }) => {
        $(#[inline(always)]
        fn $method(self, other: Self) -> Self {
            let ($a, $b) = (self.0, other.0);
            Self(unsafe { $body })
        })+
    };
}

vector! {
    I8(i8), splat: _mm256_set1_epi8, eq: _mm256_cmpeq_epi8, gt: _mm256_cmpgt_epi8,
    widen: |bytes| bytes,
    bits: |mask| _mm256_movemask_epi8(mask),
    shift_right: |a, bits| _mm256_and_si256(
        _mm256_srl_epi16(a, _mm_cvtsi32_si128(bits)),
        _mm256_set1_epi8((0xFF_u8 >> bits) as i8),
    ),
    |a, b| {
        add: _mm256_add_epi8(a, b), adds: _mm256_adds_epi8(a, b), max: _mm256_max_epi8(a, b),
        sub: _mm256_sub_epi8(a, b), subs: _mm256_subs_epi8(a, b), min: _mm256_min_epi8(a, b),
    }
}

vector! {
    I16(i16), splat: _mm256_set1_epi16, eq: _mm256_cmpeq_epi16, gt: _mm256_cmpgt_epi16,
    widen: |bytes| _mm256_cvtepi8_epi16(_mm256_castsi256_si128(bytes)),
    bits: |mask| _mm_movemask_epi8(
        _mm_packs_epi16(_mm256_castsi256_si128(mask), _mm256_extracti128_si256::<1>(mask)),
    ),
    shift_right: |a, bits| _mm256_srl_epi16(a, _mm_cvtsi32_si128(bits)),
    |a, b| {
        add: _mm256_add_epi16(a, b), adds: _mm256_adds_epi16(a, b), max: _mm256_max_epi16(a, b),
        sub: _mm256_sub_epi16(a, b), subs: _mm256_subs_epi16(a, b), min: _mm256_min_epi16(a, b),
    }
}

vector! {
    I32(i32), splat: _mm256_set1_epi32, eq: _mm256_cmpeq_epi32, gt: _mm256_cmpgt_epi32,
    widen: |bytes| _mm256_cvtepi8_epi32(_mm256_castsi256_si128(bytes)),
    bits: |mask| _mm256_movemask_ps(_mm256_castsi256_ps(mask)),
    shift_right: |a, bits| _mm256_srl_epi32(a, _mm_cvtsi32_si128(bits)),
    |a, b| {
        add: _mm256_add_epi32(a, b), adds: _mm256_add_epi32(a, b), max: _mm256_max_epi32(a, b),
        sub: _mm256_sub_epi32(a, b), subs: _mm256_sub_epi32(a, b), min: _mm256_min_epi32(a, b),
    }
}

vector! {
    I64(i64), splat: _mm256_set1_epi64x, eq: _mm256_cmpeq_epi64, gt: _mm256_cmpgt_epi64,
    widen: |bytes| _mm256_cvtepi8_epi64(_mm256_castsi256_si128(bytes)),
    bits: |mask| _mm256_movemask_pd(_mm256_castsi256_pd(mask)),
    shift_right: |a, bits| _mm256_srl_epi64(a, _mm_cvtsi32_si128(bits)),
    |a, b| {
        add: _mm256_add_epi64(a, b), adds: _mm256_add_epi64(a, b),
        sub: _mm256_sub_epi64(a, b), subs: _mm256_sub_epi64(a, b),
        max: _mm256_blendv_epi8(b, a, _mm256_cmpgt_epi64(a, b)),
        min: _mm256_blendv_epi8(a, b, _mm256_cmpgt_epi64(a, b)),
    }
}
