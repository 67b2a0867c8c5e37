//! Memory for vectors, reused from call to call whatever their type.

use super::Vector;

#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Block([u8; 64]);

/// Aligned memory that only grows.
#[derive(Default)]
pub(crate) struct Buffer(Vec<Block>);

impl Buffer {
    /// `count` vectors, holding whatever an earlier call left there.
    #[inline(always)]
    pub fn vectors<V: Vector>(&mut self, _: V::Cpu, count: usize) -> &mut [V] {
        let blocks = count.div_ceil(size_of::<Block>() / size_of::<V>());
        if self.0.len() < blocks {
            self.0.resize(blocks, Block([0; 64]));
        }
        // SAFETY: the blocks are initialised, long enough and aligned for any vector, and every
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

/// `N` equal parts.
#[inline(always)]
pub(crate) fn split<T, const N: usize>(mut all: &mut [T]) -> [&mut [T]; N] {
    let length = all.len() / N;
    std::array::from_fn(|_| all.split_off_mut(..length).unwrap_or_default())
}
