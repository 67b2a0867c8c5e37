//! The lengths at which one kernel gives way to another. Tests lower them, to reach both sides.

use crate::Engine;

/// The most cells that the striped kernel takes for a score. Beyond them, tiles are faster.
pub(super) const STRIPED_SCORE_CELLS: usize = if cfg!(test) { 1 << 17 } else { 1 << 22 };
/// The same for a path, for which it keeps every cell.
pub(super) const STRIPED_PATH_CELLS: usize = STRIPED_SCORE_CELLS / 2;
/// The same for a local pair that is to be scored and traced in one go, mostly at a byte a cell.
pub(super) const ONE_TABLE_CELLS: usize = 4 * STRIPED_SCORE_CELLS;

/// Up to this many pairs could not fill enough lanes to repay setting a batch up.
pub(super) const FEW_PAIRS: usize = 3;
/// Two sequences longer than this gain more from the pruning and the threads of a pair on its own.
const LONG_PAIR: usize = if cfg!(test) { 850 } else { 1 << 15 };
/// The longest query that meets targets in lanes, where each of its letters takes two vectors.
pub(super) const LONGEST_QUERY: usize = if cfg!(test) { 1100 } else { 1 << 18 };
/// The same for edit distance. Longer queries gain more from the narrower band of a single pair.
pub(super) const LONGEST_EDIT_QUERY: usize = if cfg!(test) { 700 } else { 16_000 };
/// Targets longer than this never change places with the queries.
pub(super) const LONGEST_TRANSPOSED: usize = LONGEST_QUERY / 4;
/// The most memory that a batch of edit distances may take.
pub(super) const EDIT_BATCH_BYTES: usize = 64 << 20;

/// The most cells of a table that is traced in lanes, which keep about four bytes for each.
const LANE_PATH_CELLS: usize = if cfg!(test) { 1 << 16 } else { 1 << 24 };
/// The longest sequence that is traced in lanes, which bounds the edges of a narrow table.
const LONGEST_LANE_PATH: usize = 1 << 16;
/// The most cells of a band in lanes, which keep a vector for each.
pub(super) const BAND_CELLS: usize = if cfg!(test) { 1 << 14 } else { 1 << 20 };
/// The longest sequence of a pair that has a lane of its own for its whole table.
pub(super) const LONGEST_LANE_PAIR: usize = if cfg!(test) { 150 } else { 512 };

impl Engine<'_> {
    /// How many query letters should share the work of laying a batch of targets out.
    ///
    /// Their edges take up to two vectors each, and should stay in L2. Edit distance keeps no edges,
    /// and its cells cost so little that the layout would take a third of the time.
    pub fn group_rows(&self) -> usize {
        if self.is_edit_distance() { 1 << 14 } else { 1 << 12 }
    }

    /// Whether [`score_batch`](Self::score_batch) takes a query and a target of these lengths as a
    /// pair on its own, so that a caller need not gather such pairs into batches.
    ///
    /// A caller who expects most of them to be unrelated still should. If both of the target's ends
    /// are free, as in local mode, long targets that do fill the lanes are scored there, sooner.
    pub fn is_long_pair(&self, m: usize, n: usize) -> bool {
        m > LONGEST_QUERY || m.min(n) > LONG_PAIR
    }
}

/// Whether an `m` x `n` table is small enough to be traced in lanes.
pub(super) fn suits_lane_path(m: usize, n: usize) -> bool {
    m.max(n) <= LONGEST_LANE_PATH && (m + 1).saturating_mul(n + 1) <= LANE_PATH_CELLS
}
