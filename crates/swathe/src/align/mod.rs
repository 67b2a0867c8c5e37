//! The pairs of `swathe align` and of Python's `Aligner`, by any method.

mod method;
mod stream;

pub use method::{Aligned, Method};
pub use stream::{PairStream, RecordPair};
