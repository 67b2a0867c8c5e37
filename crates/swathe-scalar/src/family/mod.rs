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

use swathe_core::Mode;

/// Whether an alignment may start after `i` query letters and `j` target letters.
#[inline]
fn may_start(mode: Mode, [i, j]: [usize; 2]) -> bool {
    let free = mode.free_ends();
    mode == Mode::Local || j == 0 && (i == 0 || free.query_start) || i == 0 && free.target_start
}

/// Whether an alignment may end with `i` query letters and `j` target letters still to come.
#[inline]
fn may_end(mode: Mode, rest: [usize; 2]) -> bool {
    may_start(swathe_core::mode::mirrored(mode), rest)
}
