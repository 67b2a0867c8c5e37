//! Memory for vectors, reused from call to call whatever their type.

use super::Vector;

#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct CacheLine([u8; 64]);

/// A cache line of floats.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(crate) struct Floats(pub [f32; 16]);

/// Their lanes, end to end.
#[inline(always)]
pub(crate) fn flat(all: &[Floats]) -> &[f32] {
    // SAFETY: each is 16 floats, without padding.
    unsafe { std::slice::from_raw_parts(all.as_ptr().cast(), 16 * all.len()) }
}

/// Aligned memory that only grows.
#[derive(Default)]
pub(crate) struct Buffer(Vec<CacheLine>);

impl Buffer {
    /// `count` vectors, holding whatever an earlier call left there.
    #[inline(always)]
    pub fn vectors<V: Vector>(&mut self, _: V::Cpu, count: usize) -> &mut [V] {
        let lines = count.div_ceil(size_of::<CacheLine>() / size_of::<V>());
        if self.0.capacity() < lines {
            // Nothing need be copied, and pages that are never written cost nothing.
            self.0 = Vec::with_capacity(lines.max(4 * self.0.capacity()));
        }
        if self.0.len() < lines {
            self.0.resize(lines, CacheLine([0; 64]));
        }
        // SAFETY: the lines are initialised, long enough and aligned for any vector, and every
        // pattern of bits is a vector. The caller has shown that the CPU supports it.
        unsafe { std::slice::from_raw_parts_mut(self.0.as_mut_ptr().cast(), count) }
    }

    /// `count` copies of a vector.
    #[inline(always)]
    pub fn filled<V: Vector>(&mut self, cpu: V::Cpu, count: usize, value: V) -> &mut [V] {
        let vectors = self.vectors(cpu, count);
        vectors.fill(value);
        vectors
    }
}

/// `N` equal parts.
#[inline(always)]
pub(crate) fn split<T, const N: usize>(mut all: &mut [T]) -> [&mut [T]; N] {
    let length = all.len() / N;
    std::array::from_fn(|_| all.split_off_mut(..length).unwrap_or_default())
}
