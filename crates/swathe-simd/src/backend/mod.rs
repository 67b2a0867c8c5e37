//! The back ends, and the choice between them at run time. All of the crate's `unsafe` is here.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod buffer;
#[cfg(test)]
mod model;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
#[cfg(test)]
mod tests;
mod vector;

pub(crate) use buffer::{Buffer, Floats, flat, split};
pub use vector::Width;
pub(crate) use vector::{
    Cpu, Kernel, Lane, MAX_LANES, Vector, each_power_of_two, lanes_of, lanes_of_mut, unrolled,
};

/// An instruction set that this CPU has. Only detection creates one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Isa(Token);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Token {
    Portable(portable::Portable),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(neon::Neon),
    #[cfg(test)]
    Model(model::Model),
}

/// Evaluates `$body` with `$cpu` bound to the token of whichever back end this is.
macro_rules! with_cpu {
    ($isa:expr, $cpu:ident => $body:expr) => {
        match $isa.0 {
            Token::Portable($cpu) => $body,
            #[cfg(target_arch = "x86_64")]
            Token::Avx2($cpu) => $body,
            #[cfg(target_arch = "x86_64")]
            Token::Avx512($cpu) => $body,
            #[cfg(target_arch = "aarch64")]
            Token::Neon($cpu) => $body,
            #[cfg(test)]
            Token::Model($cpu) => $body,
        }
    };
}

impl Isa {
    /// Every instruction set that this CPU has, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let tokens = [
            Some(Token::Portable(portable::Portable::detect())),
            #[cfg(target_arch = "x86_64")]
            avx2::Avx2::detect().map(Token::Avx2),
            #[cfg(target_arch = "x86_64")]
            avx512::Avx512::detect().map(Token::Avx512),
            #[cfg(target_arch = "aarch64")]
            neon::Neon::detect().map(Token::Neon),
        ];
        tokens.into_iter().flatten().map(Self)
    }

    /// The fastest instruction set that this CPU has.
    pub fn best() -> Self {
        Self::available().last().unwrap_or(Self(Token::Portable(portable::Portable::detect())))
    }

    /// Plain arrays with as many lanes as AVX-512.
    #[cfg(test)]
    pub(crate) fn model() -> Self {
        Self(Token::Model(model::Model))
    }

    /// `portable`, `avx2`, `avx512` or `neon`.
    pub fn name(self) -> &'static str {
        with_cpu!(self, cpu => cpu.name())
    }

    /// The number of lanes of that width in one vector.
    pub fn lanes(self, width: Width) -> usize {
        with_cpu!(self, cpu => cpu.bits()) / width as usize
    }

    /// Runs a kernel on lanes of type `L`.
    pub(crate) fn run<L: Lane, K: Kernel>(self, kernel: K) -> K::Output {
        with_cpu!(self, cpu => cpu.run::<L, K>(kernel))
    }

    /// Runs a kernel on lanes of a width that is chosen at run time.
    pub(crate) fn run_at<K: Kernel>(self, width: Width, kernel: K) -> K::Output {
        match width {
            Width::I8 => self.run::<i8, K>(kernel),
            Width::I16 => self.run::<i16, K>(kernel),
            Width::I32 => self.run::<i32, K>(kernel),
            Width::I64 => self.run::<i64, K>(kernel),
        }
    }
}
