//! Plain arrays of 64 bytes: what each operation means, and AVX-512's shape on any machine.

use super::{Cpu, Kernel, Lane, Vector};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Model;

impl Cpu for Model {
    type I8 = Array<i8, 64>;
    type I16 = Array<i16, 32>;
    type I32 = Array<i32, 16>;
    type I64 = Array<i64, 8>;
    const REGISTERS: usize = 32;

    fn name(self) -> &'static str {
        "model"
    }

    #[inline(never)]
    fn run<L: Lane, K: Kernel>(self, kernel: K) -> K::Output {
        kernel.run::<L::Vector<Self>>(self)
    }
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Array<L, const N: usize>([L; N]);

/// What is left of an exact sum or difference in a lane.
fn fit<L: Lane>(value: i64) -> L {
    if L::SATURATES { L::narrow(value) } else { L::wrap(value) }
}

/// The operations stay out of line, or every kernel would take minutes to compile.
macro_rules! lanewise {
    (|$a:ident, $b:ident| { $($method:ident: $body:expr),+ $(,)? }) => {
        $(#[inline(never)]
        fn $method(mut self, other: Self) -> Self {
            for lane in 0..N {
                let ($a, $b): (i64, i64) = (self.0[lane].into(), other.0[lane].into());
                self.0[lane] = $body;
            }
            self
        })+
    };
}

// SAFETY: the type is an array of its lanes.
unsafe impl<L: Lane, const N: usize> Vector for Array<L, N> {
    type Lane = L;
    type Cpu = Model;
    type Mask = u64;

    lanewise!(|a, b| {
        add: L::wrap(a.wrapping_add(b)), adds: fit(a.wrapping_add(b)), max: L::wrap(a.max(b)),
        sub: L::wrap(a.wrapping_sub(b)), subs: fit(a.wrapping_sub(b)), min: L::wrap(a.min(b)),
        and: L::wrap(a & b), or: L::wrap(a | b), xor: L::wrap(a ^ b), and_not: L::wrap(a & !b),
    });

    #[inline(never)]
    fn splat(_: Model, value: L) -> Self {
        Self([value; N])
    }

    #[inline(never)]
    fn lookup(_: Model, table: &[i8; 32], codes: &[u8]) -> Self {
        Self(std::array::from_fn(|lane| L::wrap(table[usize::from(codes[lane])].into())))
    }

    #[inline(never)]
    fn shift_right(self, bits: u32) -> Self {
        let ones = u64::MAX >> (64 - 8 * size_of::<L>());
        Self(self.0.map(|lane| L::wrap(((lane.into() as u64 & ones) >> bits) as i64)))
    }

    #[inline(never)]
    fn eq(self, other: Self) -> u64 {
        (0..N).map(|lane| u64::from(self.0[lane] == other.0[lane]) << lane).sum()
    }

    #[inline(never)]
    fn gt(self, other: Self) -> u64 {
        (0..N).map(|lane| u64::from(self.0[lane] > other.0[lane]) << lane).sum()
    }

    #[inline(never)]
    fn select(mask: u64, if_true: Self, if_false: Self) -> Self {
        Self(std::array::from_fn(|lane| {
            if mask >> lane & 1 == 1 { if_true.0[lane] } else { if_false.0[lane] }
        }))
    }

    fn bits(mask: u64) -> u64 {
        mask
    }

    #[inline(never)]
    fn shift_in(self, fill: Self, lanes: usize) -> Self {
        Self(std::array::from_fn(|lane| {
            if lane < lanes { fill.0[N - lanes + lane] } else { self.0[lane - lanes] }
        }))
    }
}
