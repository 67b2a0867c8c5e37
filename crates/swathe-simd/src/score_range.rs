//! The range of a table's scores, and which lane widths can hold it.

use swathe_core::{Costs, Mode};

use crate::{Engine, Width};

impl Engine<'_> {
    /// No `H` of an `m` x `n` table is below this, since gaps alone reach every cell.
    pub(crate) fn lowest_cell(&self, m: usize, n: usize) -> i64 {
        let (gaps, free) = (self.scheme.gaps(), self.mode.free_ends());
        match (free.query_start, free.target_start) {
            _ if self.mode == Mode::Local => 0,
            (true, true) => -gaps.cost(m.min(n)),
            (true, false) => -gaps.cost(n),
            (false, true) => -gaps.cost(m),
            (false, false) => -gaps.cost(m) - gaps.cost(n),
        }
    }

    /// Whether a kernel that stores [`lowest_cell`](Self::lowest_cell) as the lane's lowest value
    /// may run at this width.
    ///
    /// Saturating lanes must hold each score and cost. In local mode that is all, because the
    /// kernel watches the maximum and reports saturation; in other modes the whole range must fit.
    /// 32-bit lanes wrap, so the range and all that may be subtracted from it must fit.
    pub(crate) fn fits(&self, width: Width, m: usize, n: usize) -> bool {
        let (scheme, gaps) = (self.scheme, self.scheme.gaps());
        let step = gaps.first().max(scheme.max_score()).max(-scheme.min_score());
        let range = self.highest_cell(m, n) - self.lowest_cell(m, n);
        let max = i64::MAX >> (64 - width as u32);
        match width {
            Width::I8 | Width::I16 => step <= max && (self.mode == Mode::Local || range <= 2 * max),
            Width::I32 => range < max / 2 && 2 * step + gaps.cost(m + 64) < max / 4,
            Width::I64 => true,
        }
    }
}
