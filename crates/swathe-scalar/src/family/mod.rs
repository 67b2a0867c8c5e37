//! The classic variations that the fast aligners leave out, each in a file of its own.
//!
//! Nothing here limits the size of a pair; that is the caller's part.

pub mod any_gaps;
pub mod circular;
pub mod concave_gaps;
pub mod gap_runs;
pub mod lazy;
pub mod letter_gaps;
pub mod optimal;
pub mod rotations;
pub mod subsequence;
pub mod two_piece;
