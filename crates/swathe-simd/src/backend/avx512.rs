//! 512-bit vectors with AVX-512 F and BW.

use std::arch::x86_64::*;

use super::{Cpu, Kernel, Lane, Vector};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Avx512(());

impl Avx512 {
    pub fn detect() -> Option<Self> {
        let detected = is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512bw");
        (detected && is_x86_feature_detected!("popcnt")).then_some(Self(()))
    }
}

impl Cpu for Avx512 {
    type I8 = I8;
    type I16 = I16;
    type I32 = I32;
    type I64 = I64;
    const REGISTERS: usize = 32;

    fn name(self) -> &'static str {
        "avx512"
    }

    fn run<L: Lane, K: Kernel>(self, kernel: K) -> K::Output {
        #[target_feature(enable = "avx512f,avx512bw,popcnt")]
        fn compiled<L: Lane, K: Kernel>(cpu: Avx512, kernel: K) -> K::Output {
            kernel.run::<L::Vector<Avx512>>(cpu)
        }
        // SAFETY: only `detect` creates `self`.
        unsafe { compiled::<L, K>(self, kernel) }
    }

    super::vector::float_operations!(__m512: _mm512_add_ps, _mm512_mul_ps);
}

/// A shuffle reads 16 entries, so the upper half of the table is shuffled in under a mask.
#[target_feature(enable = "avx512f,avx512bw")]
#[inline]
fn lookup(table: &[i8; 32], codes: &[u8]) -> __m512i {
    let mut padded = [0_u8; 64];
    padded[..codes.len()].copy_from_slice(codes);
    // SAFETY: `padded` has the 64 bytes that are read.
    let codes = unsafe { _mm512_loadu_si512(padded.as_ptr().cast()) };
    let [low, high]: [__m128i; 2] = bytemuck::cast(*table);
    let is_high = _mm512_test_epi8_mask(codes, _mm512_set1_epi8(16));
    let from_low = _mm512_shuffle_epi8(_mm512_broadcast_i32x4(low), codes);
    _mm512_mask_shuffle_epi8(from_low, is_high, _mm512_broadcast_i32x4(high), codes)
}

#[target_feature(enable = "avx512f,avx512bw")]
#[inline]
fn shift_in(vector: __m512i, fill: __m512i, bytes: usize) -> __m512i {
    let quarter_behind = _mm512_alignr_epi32::<12>(vector, fill);
    match bytes {
        1 => _mm512_alignr_epi8::<15>(vector, quarter_behind),
        2 => _mm512_alignr_epi8::<14>(vector, quarter_behind),
        4 => _mm512_alignr_epi32::<15>(vector, fill),
        8 => _mm512_alignr_epi32::<14>(vector, fill),
        16 => quarter_behind,
        _ => _mm512_alignr_epi32::<8>(vector, fill),
    }
}

macro_rules! vector {
    (
        $name:ident($lane:ty), mask: $mask:ty, splat: $splat:ident, eq: $eq:ident, gt: $gt:ident,
        blend: $blend:ident,
        widen: |$bytes:ident| $widen:expr,
        shift_right: |$shifted:ident, $count:ident| $shift_right:expr,
        $($method:ident: $intrinsic:ident),+ $(,)?
    ) => {
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        pub(crate) struct $name(__m512i);

        // SAFETY: the type is 64 bytes of lanes. Each `unsafe` block within calls AVX-512
        // instructions on registers, and has an `Avx512`, or a vector made from one, to show that
        // they exist.
        #[allow(clippy::undocumented_unsafe_blocks)]
        unsafe impl Vector for $name {
            type Lane = $lane;
            type Cpu = Avx512;
            type Mask = $mask;

            #[inline(always)]
            fn splat(_: Avx512, value: $lane) -> Self {
                Self(unsafe { $splat(value) })
            }

            #[inline(always)]
            fn lookup(_: Avx512, table: &[i8; 32], codes: &[u8]) -> Self {
                Self(unsafe {
                    let $bytes = lookup(table, &codes[..Self::LANES]);
                    $widen
                })
            }

            #[inline(always)]
            fn and_not(self, other: Self) -> Self {
                Self(unsafe { _mm512_andnot_si512(other.0, self.0) })
            }

            #[inline(always)]
            fn shift_right(self, bits: u32) -> Self {
                let ($shifted, $count) = (self.0, bits as i32);
                Self(unsafe { $shift_right })
            }

            #[inline(always)]
            fn eq(self, other: Self) -> $mask {
                unsafe { $eq(self.0, other.0) }
            }

            #[inline(always)]
            fn gt(self, other: Self) -> $mask {
                unsafe { $gt(self.0, other.0) }
            }

            #[inline(always)]
            fn select(mask: $mask, if_true: Self, if_false: Self) -> Self {
                Self(unsafe { $blend(mask, if_false.0, if_true.0) })
            }

            #[inline(always)]
            fn bits(mask: $mask) -> u64 {
                mask.into()
            }

            #[inline(always)]
            fn shift_in(self, fill: Self, lanes: usize) -> Self {
                Self(unsafe { shift_in(self.0, fill.0, lanes * size_of::<$lane>()) })
            }

            vector!(and: _mm512_and_si512, or: _mm512_or_si512, xor: _mm512_xor_si512);
            vector!($($method: $intrinsic),+);
        }
    };
    ($($method:ident: $intrinsic:ident),+) => {
        $(#[inline(always)]
        fn $method(self, other: Self) -> Self {
            Self(unsafe { $intrinsic(self.0, other.0) })
        })+
    };
}

vector! {
    I8(i8), mask: u64, splat: _mm512_set1_epi8,
    eq: _mm512_cmpeq_epi8_mask, gt: _mm512_cmpgt_epi8_mask, blend: _mm512_mask_blend_epi8,
    widen: |bytes| bytes,
    shift_right: |a, bits| _mm512_and_si512(
        _mm512_srl_epi16(a, _mm_cvtsi32_si128(bits)),
        _mm512_set1_epi8((0xFF_u8 >> bits) as i8),
    ),
    add: _mm512_add_epi8, adds: _mm512_adds_epi8, max: _mm512_max_epi8,
    sub: _mm512_sub_epi8, subs: _mm512_subs_epi8, min: _mm512_min_epi8,
}

vector! {
    I16(i16), mask: u32, splat: _mm512_set1_epi16,
    eq: _mm512_cmpeq_epi16_mask, gt: _mm512_cmpgt_epi16_mask, blend: _mm512_mask_blend_epi16,
    widen: |bytes| _mm512_cvtepi8_epi16(_mm512_castsi512_si256(bytes)),
    shift_right: |a, bits| _mm512_srl_epi16(a, _mm_cvtsi32_si128(bits)),
    add: _mm512_add_epi16, adds: _mm512_adds_epi16, max: _mm512_max_epi16,
    sub: _mm512_sub_epi16, subs: _mm512_subs_epi16, min: _mm512_min_epi16,
}

vector! {
    I32(i32), mask: u16, splat: _mm512_set1_epi32,
    eq: _mm512_cmpeq_epi32_mask, gt: _mm512_cmpgt_epi32_mask, blend: _mm512_mask_blend_epi32,
    widen: |bytes| _mm512_cvtepi8_epi32(_mm512_castsi512_si128(bytes)),
    shift_right: |a, bits| _mm512_srl_epi32(a, _mm_cvtsi32_si128(bits)),
    add: _mm512_add_epi32, adds: _mm512_add_epi32, max: _mm512_max_epi32,
    sub: _mm512_sub_epi32, subs: _mm512_sub_epi32, min: _mm512_min_epi32,
}

vector! {
    I64(i64), mask: u8, splat: _mm512_set1_epi64,
    eq: _mm512_cmpeq_epi64_mask, gt: _mm512_cmpgt_epi64_mask, blend: _mm512_mask_blend_epi64,
    widen: |bytes| _mm512_cvtepi8_epi64(_mm512_castsi512_si128(bytes)),
    shift_right: |a, bits| _mm512_srl_epi64(a, _mm_cvtsi32_si128(bits)),
    add: _mm512_add_epi64, adds: _mm512_add_epi64, max: _mm512_max_epi64,
    sub: _mm512_sub_epi64, subs: _mm512_sub_epi64, min: _mm512_min_epi64,
}
