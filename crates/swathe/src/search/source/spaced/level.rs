//! What each sensitivity asks of a seed. `docs/internals/seeds.md` says how the figures were chosen.

use swathe_core::seeds::Shape;

use crate::request::Sensitivity;

#[derive(Clone, Copy, Debug)]
pub(in crate::search) struct Level {
    patterns: &'static [&'static str],
    /// The length of a key.
    pub bits: u32,
    /// What a seed's surroundings must have.
    pub likeness: u32,
    /// The bits that its diagonal must then hold, in a pair of usual size.
    pub gap_trigger: f64,
    /// The bits that an alignment around it must hold.
    pub trigger: f64,
}

const HIGH: Level = Level {
    patterns: &[
        "11011100110111",
        "1010010111011011",
        "100100110011110101",
        "111010111111",
        "1101000000110110111",
        "1100110001101111",
        "10011101000110111",
    ],
    bits: 19,
    likeness: 32,
    gap_trigger: 21.0,
    trigger: 30.0,
};
const MEDIUM: Level = Level {
    patterns: &["11101110011101", "11001011110111", "110100111011011"],
    bits: 20,
    likeness: 32,
    gap_trigger: 22.0,
    trigger: 33.0,
};
const LOW: Level = Level {
    patterns: &["1011110111111101"],
    bits: 26,
    likeness: 34,
    gap_trigger: 24.0,
    trigger: 39.0,
};

impl Level {
    /// `None` for the exact search.
    pub fn of(sensitivity: Sensitivity) -> Option<Self> {
        match sensitivity {
            Sensitivity::Exact => None,
            Sensitivity::High => Some(HIGH),
            Sensitivity::Medium => Some(MEDIUM),
            Sensitivity::Low => Some(LOW),
        }
    }

    pub fn shapes(self) -> Vec<Shape> {
        self.patterns.iter().map(|&pattern| Shape { pattern, bits: self.bits }).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::source::spaced::SHORTEST_QUERY;

    #[test]
    fn each_shape_fills_its_key_within_the_shortest_query() {
        for shape in [HIGH, MEDIUM, LOW].into_iter().flat_map(Level::shapes) {
            assert!(2 * shape.offsets().count() as u32 >= shape.bits, "{shape:?}");
            assert!(shape.pattern.len() < SHORTEST_QUERY, "{shape:?}");
        }
    }
}
