//! The traits that kernels are written over, and the widths of their lanes.

use std::fmt::Debug;
use std::ops::{Add, Mul};

use wide::f32x4;

/// The most lanes that any vector has.
pub(crate) const MAX_LANES: usize = 64;

/// A computation over vectors of any back end.
///
/// `run` and everything that it calls with vectors must be `#[inline(always)]`, and must keep
/// vector operations out of closures. Only inlined code is compiled for the back end's
/// instructions; anything else is still right, but many times slower.
pub(crate) trait Kernel {
    type Output;

    fn run<V: Vector>(self, cpu: V::Cpu) -> Self::Output;
}

/// Defines a [`Cpu`]'s sums and products of 16 floats, from those of one of its registers. Each lane is
/// rounded as IEEE 754 says, so all back ends agree.
macro_rules! float_operations {
    ($register:ty: $add:path, $multiply:path) => {
        $crate::backend::vector::float_operations!(add_floats, $register, $add);
        $crate::backend::vector::float_operations!(multiply_floats, $register, $multiply);
    };
    ($name:ident, $register:ty, $operation:path) => {
        #[inline(always)]
        #[allow(unused_unsafe)]
        fn $name(self, both: [[f32; 16]; 2]) -> [f32; 16] {
            let [mut all, others]: [[$register; 64 / size_of::<$register>()]; 2] =
                bytemuck::cast(both);
            for (own, other) in all.iter_mut().zip(others) {
                // SAFETY: it works on registers, and `self` shows that the CPU has the instruction.
                *own = unsafe { $operation(*own, other) };
            }
            bytemuck::cast(all)
        }
    };
}
pub(super) use float_operations;

/// A proof that the CPU has a back end's instructions.
pub(crate) trait Cpu: Copy {
    type I8: Vector<Lane = i8, Cpu = Self>;
    type I16: Vector<Lane = i16, Cpu = Self>;
    type I32: Vector<Lane = i32, Cpu = Self>;
    type I64: Vector<Lane = i64, Cpu = Self>;
    /// The number of vector registers, which limits how much a kernel should hold at once.
    const REGISTERS: usize;

    fn name(self) -> &'static str;

    fn bits(self) -> usize {
        8 * size_of::<Self::I8>()
    }

    /// Runs the kernel, compiled for this back end.
    fn run<L: Lane, K: Kernel>(self, kernel: K) -> K::Output;

    float_operations!(f32x4: Add::add, Mul::mul);
}

/// The integer in one lane.
pub(crate) trait Lane: bytemuck::Pod + Ord + Default + Debug + Into<i64> {
    type Vector<C: Cpu>: Vector<Lane = Self, Cpu = C>;
    /// Whether `adds` and `subs` saturate. Wider lanes wrap, and leave room at both ends instead.
    const SATURATES: bool;
    /// The lowest value that a kernel stores on purpose.
    const LOWEST: Self;
    /// The highest value that a kernel stores on purpose.
    const HIGHEST: Self;

    /// The low bits of `value`.
    fn wrap(value: i64) -> Self;

    /// The nearest value from `LOWEST` to `HIGHEST`.
    #[inline(always)]
    fn narrow(value: i64) -> Self {
        Self::wrap(value.clamp(Self::LOWEST.into(), Self::HIGHEST.into()))
    }
}

macro_rules! lane {
    ($lane:ty, $vector:ident, saturates: $saturates:literal) => {
        impl Lane for $lane {
            type Vector<C: Cpu> = C::$vector;
            const SATURATES: bool = $saturates;
            const LOWEST: Self = if $saturates { Self::MIN } else { Self::MIN / 2 };
            const HIGHEST: Self = if $saturates { Self::MAX } else { Self::MAX / 2 };

            #[inline(always)]
            fn wrap(value: i64) -> Self {
                value as Self
            }
        }
    };
}
lane!(i8, I8, saturates: true);
lane!(i16, I16, saturates: true);
lane!(i32, I32, saturates: false);
lane!(i64, I64, saturates: false);

/// Signed lanes, numbered from 0. Creating one takes a [`Cpu`], so holding one is a proof too.
///
/// # Safety
///
/// The type must be laid out as `[Self::Lane; Self::LANES]`, aligned to at most 64 bytes.
pub(crate) unsafe trait Vector: Copy {
    type Lane: Lane;
    type Cpu: Cpu;
    /// One truth value a lane.
    type Mask: Copy;
    const LANES: usize = size_of::<Self>() / size_of::<Self::Lane>();

    fn splat(cpu: Self::Cpu, value: Self::Lane) -> Self;
    /// `table[code]` for each of the first `LANES` codes, which must be below 32.
    fn lookup(cpu: Self::Cpu, table: &[i8; 32], codes: &[u8]) -> Self;

    /// Wrapping sum.
    fn add(self, other: Self) -> Self;
    /// Wrapping difference.
    fn sub(self, other: Self) -> Self;
    /// Sum, saturating if [`Lane::SATURATES`].
    fn adds(self, other: Self) -> Self;
    /// Difference, saturating if [`Lane::SATURATES`].
    fn subs(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;

    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// `self & !other`.
    fn and_not(self, other: Self) -> Self;
    /// Shifts each lane right by fewer bits than it has, filling with zeros.
    fn shift_right(self, bits: u32) -> Self;

    fn eq(self, other: Self) -> Self::Mask;
    fn gt(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, if_true: Self, if_false: Self) -> Self;
    /// Bit `k` is lane `k` of the mask.
    fn bits(mask: Self::Mask) -> u64;

    /// Moves every lane up by `lanes`, a power of two below `LANES` that must be known when
    /// compiling. The top lanes of `fill` come in at the bottom.
    fn shift_in(self, fill: Self, lanes: usize) -> Self;

    /// `value` in every lane, or the nearest that fits.
    #[inline(always)]
    fn of(cpu: Self::Cpu, value: i64) -> Self {
        Self::splat(cpu, Self::Lane::narrow(value))
    }

    /// The first `LANES` values.
    #[inline(always)]
    fn load(_: Self::Cpu, lanes: &[Self::Lane]) -> Self {
        // SAFETY: the slice is cut to the vector's size, and the layouts agree.
        unsafe { lanes[..Self::LANES].as_ptr().cast::<Self>().read_unaligned() }
    }

    /// Overwrites the first `LANES` values.
    #[inline(always)]
    fn store(self, lanes: &mut [Self::Lane]) {
        // SAFETY: the slice is cut to the vector's size, and the layouts agree.
        unsafe { lanes[..Self::LANES].as_mut_ptr().cast::<Self>().write_unaligned(self) }
    }

    /// The value of one lane.
    #[inline(always)]
    fn lane(self, lane: usize) -> i64 {
        lanes_of(&[self])[lane].into()
    }

    /// The highest value of any lane.
    #[inline(always)]
    fn highest(self) -> i64 {
        let mut best = self;
        each_power_of_two!(lanes below Self::LANES => best = best.max(best.shift_in(best, lanes)));
        best.lane(0)
    }
}

/// Evaluates `$body` for 1, 2, 4 and so on, unrolled so that each is a constant.
macro_rules! each_power_of_two {
    ($power:ident below $limit:expr => $body:expr) => {
        $crate::backend::each_power_of_two!($power, $limit, $body, 1 2 4 8 16 32)
    };
    ($power:ident, $limit:expr, $body:expr, $($value:literal)+) => {
        $(if $value < $limit {
            let $power: usize = $value;
            $body;
        })+
    };
}
pub(crate) use each_power_of_two;

/// Evaluates `$body` for each of the numbers. Arrays that they index can then stay in registers.
macro_rules! unrolled {
    ($index:ident in [$($value:literal)+] => $body:expr) => {
        $({
            let $index: usize = $value;
            $body;
        })+
    };
}
pub(crate) use unrolled;

/// The lanes of the vectors, end to end.
#[inline(always)]
pub(crate) fn lanes_of<V: Vector>(vectors: &[V]) -> &[V::Lane] {
    // SAFETY: a vector is laid out as an array of its lanes.
    unsafe { std::slice::from_raw_parts(vectors.as_ptr().cast(), vectors.len() * V::LANES) }
}

/// The lanes of the vectors, end to end, to be written.
#[inline(always)]
pub(crate) fn lanes_of_mut<V: Vector>(vectors: &mut [V]) -> &mut [V::Lane] {
    // SAFETY: a vector is laid out as an array of its lanes, and every pattern of bits is a vector.
    unsafe { std::slice::from_raw_parts_mut(vectors.as_mut_ptr().cast(), vectors.len() * V::LANES) }
}

/// The size of one lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Width {
    /// 8 bits, saturating.
    I8 = 8,
    /// 16 bits, saturating.
    I16 = 16,
    /// 32 bits.
    I32 = 32,
    /// 64 bits.
    I64 = 64,
}

impl Width {
    /// Every width, narrowest first.
    pub const ALL: [Self; 4] = [Self::I8, Self::I16, Self::I32, Self::I64];

    /// This width and the wider ones.
    pub(crate) fn and_wider(self) -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(move |&width| width >= self)
    }
}
