//! Local scores, one target a lane: exact ones, and a cheaper upper bound.

mod area;
mod bound;
mod exact;
mod rows;
mod strips;
#[cfg(test)]
mod tests;

pub use area::Area;
pub(crate) use bound::Bound;
pub(crate) use strips::{LocalBatch, Report};
