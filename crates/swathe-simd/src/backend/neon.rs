//! 128-bit vectors with NEON, on 64-bit ARM.

use std::arch::aarch64::*;
use std::mem::transmute;

use super::{Cpu, Kernel, Lane, Vector};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Neon(());

impl Neon {
    /// The kernels are inlined only if the whole program is built for NEON, as it is by default.
    /// Lanes of one width are read as those of another, which takes little-endian order.
    pub fn detect() -> Option<Self> {
        cfg!(all(target_feature = "neon", target_endian = "little")).then_some(Self(()))
    }
}

impl Cpu for Neon {
    type I8 = I8;
    type I16 = I16;
    type I32 = I32;
    type I64 = I64;
    const REGISTERS: usize = 32;

    fn name(self) -> &'static str {
        "neon"
    }

    #[inline(never)]
    fn run<L: Lane, K: Kernel>(self, kernel: K) -> K::Output {
        kernel.run::<L::Vector<Self>>(self)
    }
}

macro_rules! vector {
    (
        $name:ident($lane:ty, $signed:ty, $unsigned:ty),
        splat: $splat:ident, eq: $eq:ident, gt: $gt:ident, select: $select:ident, shift: $shift:ident,
        widen: |$bytes:ident| $widen:expr,
        sum: |$weights:ident| $sum:expr,
        |$a:ident, $b:ident| { $($method:ident: $body:expr),+ $(,)? }
    ) => {
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        pub(crate) struct $name($signed);

        // SAFETY: the type is 16 bytes of lanes. Each `unsafe` block within calls NEON instructions on
        // registers, and has a `Neon`, or a vector or mask made from one, to show they exist. What it
        // transmutes is integers, to others of the same total size.
        #[allow(clippy::undocumented_unsafe_blocks, clippy::missing_transmute_annotations)]
        #[allow(clippy::useless_transmute)]
        unsafe impl Vector for $name {
            type Lane = $lane;
            type Cpu = Neon;
            type Mask = $unsigned;

            #[inline(always)]
            fn splat(_: Neon, value: $lane) -> Self {
                Self(unsafe { $splat(value) })
            }

            #[inline(always)]
            fn lookup(_: Neon, table: &[i8; 32], codes: &[u8]) -> Self {
                let mut padded = [0; 16];
                padded[..Self::LANES].copy_from_slice(&codes[..Self::LANES]);
                Self(unsafe {
                    let $bytes = vqtbl2q_s8(transmute(*table), transmute(padded));
                    $widen
                })
            }

            #[inline(always)]
            fn shift_right(self, bits: u32) -> Self {
                Self(unsafe { transmute($shift(transmute(self.0), $splat(-(bits as $lane)))) })
            }

            #[inline(always)]
            fn eq(self, other: Self) -> $unsigned {
                unsafe { $eq(self.0, other.0) }
            }

            #[inline(always)]
            fn gt(self, other: Self) -> $unsigned {
                unsafe { $gt(self.0, other.0) }
            }

            #[inline(always)]
            fn select(mask: $unsigned, if_true: Self, if_false: Self) -> Self {
                Self(unsafe { $select(mask, if_true.0, if_false.0) })
            }

            /// Each lane is given its bit's weight, and the lanes are added up.
            #[inline(always)]
            fn bits(mask: $unsigned) -> u64 {
                let each: [$lane; Self::LANES] = std::array::from_fn(|lane| 1 << (lane % 8));
                unsafe {
                    let $weights: $unsigned = transmute(vandq_u8(transmute(mask), transmute(each)));
                    $sum.into()
                }
            }

            #[inline(always)]
            fn shift_in(self, fill: Self, lanes: usize) -> Self {
                unsafe {
                    let (low, high) = (transmute(fill), transmute(self));
                    transmute(match lanes * size_of::<$lane>() {
                        1 => vextq_u8::<15>(low, high),
                        2 => vextq_u8::<14>(low, high),
                        4 => vextq_u8::<12>(low, high),
                        _ => vextq_u8::<8>(low, high),
                    })
                }
            }

            vector!(|$a, $b| {
                and: transmute(vandq_u8(transmute($a), transmute($b))),
                or: transmute(vorrq_u8(transmute($a), transmute($b))),
                xor: transmute(veorq_u8(transmute($a), transmute($b))),
                and_not: transmute(vbicq_u8(transmute($a), transmute($b))),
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
    I8(i8, int8x16_t, uint8x16_t),
    splat: vdupq_n_s8, eq: vceqq_s8, gt: vcgtq_s8, select: vbslq_s8, shift: vshlq_u8,
    widen: |bytes| bytes,
    sum: |weights| u16::from_le_bytes([vaddv_u8(vget_low_u8(weights)), vaddv_u8(vget_high_u8(weights))]),
    |a, b| {
        add: vaddq_s8(a, b), adds: vqaddq_s8(a, b), max: vmaxq_s8(a, b),
        sub: vsubq_s8(a, b), subs: vqsubq_s8(a, b), min: vminq_s8(a, b),
    }
}

vector! {
    I16(i16, int16x8_t, uint16x8_t),
    splat: vdupq_n_s16, eq: vceqq_s16, gt: vcgtq_s16, select: vbslq_s16, shift: vshlq_u16,
    widen: |bytes| vmovl_s8(vget_low_s8(bytes)),
    sum: |weights| vaddvq_u16(weights),
    |a, b| {
        add: vaddq_s16(a, b), adds: vqaddq_s16(a, b), max: vmaxq_s16(a, b),
        sub: vsubq_s16(a, b), subs: vqsubq_s16(a, b), min: vminq_s16(a, b),
    }
}

vector! {
    I32(i32, int32x4_t, uint32x4_t),
    splat: vdupq_n_s32, eq: vceqq_s32, gt: vcgtq_s32, select: vbslq_s32, shift: vshlq_u32,
    widen: |bytes| vmovl_s16(vget_low_s16(vmovl_s8(vget_low_s8(bytes)))),
    sum: |weights| vaddvq_u32(weights),
    |a, b| {
        add: vaddq_s32(a, b), adds: vaddq_s32(a, b), max: vmaxq_s32(a, b),
        sub: vsubq_s32(a, b), subs: vsubq_s32(a, b), min: vminq_s32(a, b),
    }
}

vector! {
    I64(i64, int64x2_t, uint64x2_t),
    splat: vdupq_n_s64, eq: vceqq_s64, gt: vcgtq_s64, select: vbslq_s64, shift: vshlq_u64,
    widen: |bytes| vmovl_s32(vget_low_s32(vmovl_s16(vget_low_s16(vmovl_s8(vget_low_s8(bytes)))))),
    sum: |weights| vaddvq_u64(weights),
    |a, b| {
        add: vaddq_s64(a, b), adds: vaddq_s64(a, b), max: vbslq_s64(vcgtq_s64(a, b), a, b),
        sub: vsubq_s64(a, b), subs: vsubq_s64(a, b), min: vbslq_s64(vcgtq_s64(a, b), b, a),
    }
}
