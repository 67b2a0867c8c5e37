//! Lane widths.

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
