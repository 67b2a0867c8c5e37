//! One pair, by the kernel that suits its size and scoring.

use swathe_core::{Cigar, Costs, End, Mode, Trace};

use super::limits::{ONE_TABLE_CELLS, STRIPED_PATH_CELLS, STRIPED_SCORE_CELLS};
use crate::{Engine, LocalPaths, Pool, Wanted};

enum Method {
    /// The table is only an edge.
    Empty,
    /// Bit-parallel edit distance.
    Myers,
    /// The whole table at once.
    Striped,
    /// Wavefronts if the pair turns out to be nearly identical, and otherwise tiles.
    Long,
}

impl Engine<'_> {
    /// The optimal score of a query and a target of any size, and the cell where the tie rule ends
    /// it; `None` if the score is below `min_score`.
    pub fn best_end(&self, pair: [&[u8]; 2], min_score: i64, pool: &dyn Pool) -> Option<End> {
        let [query, target] = pair;
        let end = match self.method(pair, min_score, STRIPED_SCORE_CELLS)? {
            Method::Empty => self.end_of_edge(query.len(), target.len()),
            Method::Myers => self.edit_end(pair, min_score, pool)?,
            Method::Striped => self.end(query, target),
            Method::Long => {
                self.wavefront_end(pair).or_else(|| self.tiled_end(pair, min_score, pool))?
            }
        };
        (end.score >= min_score).then_some(end)
    }

    /// The tie rule's alignment of a query and a target of any size; `None` if its score is below
    /// `min_score`.
    pub fn best_path(&self, pair: [&[u8]; 2], min_score: i64, pool: &dyn Pool) -> Option<Trace> {
        let [query, target] = pair;
        let trace = match self.method(pair, min_score, STRIPED_PATH_CELLS)? {
            Method::Empty => {
                let end = self.end_of_edge(query.len(), target.len());
                self.close_walk(end, (end.query, end.target), Cigar::default())
            }
            Method::Myers => self.edit_trace(pair, min_score, pool)?,
            Method::Striped => self.trace(query, target),
            Method::Long => {
                self.wavefront_trace(pair).or_else(|| self.tiled_trace(pair, min_score, pool))?
            }
        };
        (trace.score >= min_score).then_some(trace)
    }

    /// In local mode, all that one table says of a pair, unless that would be too large.
    pub fn best_paths(&self, pair: [&[u8]; 2], wanted: Wanted) -> Option<LocalPaths> {
        let is_striped = matches!(self.method(pair, 0, ONE_TABLE_CELLS)?, Method::Striped);
        is_striped.then(|| self.local_paths(pair, wanted))
    }

    /// Whether the bit-parallel kernels apply.
    pub(super) fn is_edit_distance(&self) -> bool {
        self.scheme.is_unit_cost() && self.mode != Mode::Local
    }

    /// The fastest method for a pair, or `None` if its lengths alone keep it below `min_score`.
    fn method(&self, pair: [&[u8]; 2], min_score: i64, striped_cells: usize) -> Option<Method> {
        let [m, n] = pair.map(<[u8]>::len);
        if self.upper_bound(m, n) < min_score {
            None
        } else if m == 0 || n == 0 {
            Some(Method::Empty)
        } else if self.is_edit_distance() {
            Some(Method::Myers)
        // A striped column is whole vectors, and the profile is as large as some tens of columns.
        } else if (m + 64).saturating_mul(n + 64) <= striped_cells {
            Some(Method::Striped)
        } else {
            Some(Method::Long)
        }
    }

    /// The end when one sequence is empty: the first cell if the other's end is free, since no gap
    /// gains, and otherwise the last.
    fn end_of_edge(&self, m: usize, n: usize) -> End {
        let (gaps, free) = (self.scheme.gaps(), self.mode.free_ends());
        let query = if free.query_end { 0 } else { m };
        let target = if free.target_end { 0 } else { n };
        let insertion = if free.query_start { 0 } else { gaps.cost(query) };
        End { score: self.top_edge(target) - insertion, query, target }
    }
}
