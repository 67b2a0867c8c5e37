//! Seeded random numbers.

/// Knuth's 64-bit congruential generator, of which only the high bits are used. A library's could change
/// its stream, and so E-values and domains.
pub struct Random(pub u64);

impl Random {
    #[inline]
    fn advance(&mut self) -> u64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        self.0
    }

    /// From 0 to below the limit.
    #[inline]
    pub fn below(&mut self, limit: usize) -> usize {
        (((self.advance() >> 32) * limit as u64) >> 32) as usize
    }

    /// From 0 to below 1.
    #[inline]
    pub fn share(&mut self) -> f32 {
        (self.advance() >> 40) as f32 / (1 << 24) as f32
    }
}
