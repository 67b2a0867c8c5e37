//! Edit distance up to a small limit, by diagonal fronts (Ukkonen 1985).
//!
//! The front of `e` edits holds, for each diagonal `j - i`, the last row that they reach. Only the
//! diagonals from which the last cell is within the remaining edits are kept, so a limit of `k`
//! takes about `k * k / 2` steps, whatever the lengths.

use super::{UNREACHED, common_prefix};

/// Memory for one pair after another.
#[derive(Default)]
pub struct EditFronts(Vec<i32>);

impl EditFronts {
    /// The most letters that a sequence may have.
    pub const LONGEST: usize = 1 << 29;

    /// The edit distance of two whole strings of bytes, if it is at most `limit`.
    pub fn distance(&mut self, [query, target]: [&[u8]; 2], limit: usize) -> Option<usize> {
        let (m, n) = (query.len(), target.len());
        assert!(m.max(n) <= Self::LONGEST, "a row would not fit in a front");
        let limit = limit.min(m.max(n));
        if m.abs_diff(n) > limit {
            return None;
        }
        // Diagonal 0 is at `middle`, and the last cell's is at `end`.
        let (middle, rows) = (limit + 1, &mut self.0);
        let end = middle + n - m;
        rows.clear();
        rows.resize(2 * middle + 1, UNREACHED);
        rows[middle] = -1;
        (0..=limit).find(|&edits| {
            let first = (middle - edits).max(end.saturating_sub(limit - edits));
            let last = (middle + edits).min(end + limit - edits);
            let front = &mut rows[first - 1..=last + 1];
            let (mut left, mut own) = (front[0], front[1]);
            for at in 1..front.len() - 1 {
                // Past the ends nothing matches, so a front may harmlessly leave the table.
                let right = front[at + 1];
                let i = left.max(own.max(right) + 1) as usize;
                front[at] = (i + run([query, target], i, i + first + at - 1 - middle)) as i32;
                (left, own) = (own, right);
            }
            rows[end] >= m as i32
        })
    }
}

/// The number of matches from a cell on. Nearly all runs end within their first eight letters.
#[inline(always)]
fn run([query, target]: [&[u8]; 2], i: usize, j: usize) -> usize {
    let eight = |letters: &[u8], at: usize| {
        Some(u64::from_le_bytes(*letters.get(at..at + 8)?.first_chunk()?))
    };
    match (eight(query, i), eight(target, j)) {
        (Some(a), Some(b)) if a != b => (a ^ b).trailing_zeros() as usize / 8,
        _ => common_prefix(query.get(i..).unwrap_or_default(), target.get(j..).unwrap_or_default()),
    }
}
