//! Edit distance by bit-parallel kernels (Myers 1999), for schemes that are
//! [unit cost](swathe_core::Scheme::is_unit_cost), in every mode but local.
//!
//! Here `H(i, j)` is a distance: the score without its sign. Neighbouring cells differ by -1, 0 or
//! 1, so two bits hold a difference, and one addition carries a whole word of them a letter on.
//!
//! | Problem | Module | Bits run along |
//! |---|---|---|
//! | One pair with a short query | `short` | the query, in ordinary registers |
//! | Any other pair | `sweep`, and `path` for its path | the query, a `strip` of it across the lanes |
//! | Many pairs | `lanes` | the targets, one in each lane |
//! | Every pair of many, with targets of up to 32 letters | `words` | the same |
//! | Not distances, but common subsequences | `lcs` | the same |
//! | Short queries anywhere in many long targets | `sliced` | nothing: each is a table of its own |
//!
//! Ends and paths are those of the scalar crate's tie rule at every size.
//! [`Engine::edit_end`] and [`Engine::edit_trace`] choose between the first two, and suit any pair.

mod band;
mod lanes;
mod lcs;
mod many;
mod matches;
mod pass;
mod path;
mod pipeline;
mod profile;
mod remaining;
mod short;
mod sliced;
mod step;
mod strip;
mod sweep;
mod table;
#[cfg(test)]
mod tests;
mod walk;
mod words;

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use swathe_core::{End, Mode, Trace};

use crate::chain::Pieces;
use crate::pool::Unreported;
use crate::{Engine, Pair, Pool};
use band::Goal;
pub(crate) use matches::EditBatch;
pub(crate) use profile::Letters;
use table::StripTable;
pub(crate) use words::LONGEST_WORD;

/// A limit that is wider than this, beyond the gaps that the lengths force, is first lowered to the
/// cost of some path.
const CHAINED_FROM: i64 = if cfg!(test) { 600 } else { 4096 };
/// That path passes an exact match about every so many rows.
const SPACING: usize = CHAINED_FROM as usize / 4;
/// From this width, the band is worth narrowing by the edits that remain below each row.
const NARROWED_FROM: i64 = if cfg!(test) { 8 } else { 4096 };

impl Engine<'_> {
    /// The optimal edit score and where it ends, as the scalar crate gives them; `None` if the
    /// score is below `min_score`. Once the thread is warm, a pair of up to 384 letters each
    /// allocates nothing.
    pub(crate) fn edit_end(&self, pair: Pair, min_score: i64, pool: &dyn Pool) -> Option<End> {
        let ([query, target], goal) = (pair, self.edit_goal(pair, min_score, pool)?);
        if short::suits(self, query) {
            return Some(short::end(self, query, target, pool))
                .filter(|end| end.score >= min_score);
        }
        StripTable::new(self, query, target, pool).search(goal, None)
    }

    /// The alignment that the scalar crate gives, in memory linear in the lengths; `None` if its
    /// score is below `min_score`.
    pub(crate) fn edit_trace(&self, pair: Pair, min_score: i64, pool: &dyn Pool) -> Option<Trace> {
        let ([query, target], goal) = (pair, self.edit_goal(pair, min_score, pool)?);
        if short::suits(self, query) && target.len() <= short::LONGEST_TRACED {
            return short::trace(self, query, target, min_score);
        }
        let table = StripTable::new(self, query, target, pool);
        let mut checkpoints = Vec::new();
        let end = if short::suits(self, query) {
            self.edit_end(pair, min_score, pool)?
        } else {
            table.search(goal, Some(&mut checkpoints))?
        };
        table.trace(end, checkpoints)
    }

    /// `None` if the lengths alone put the score below `min_score`, or if the caller has given up.
    fn edit_goal(&self, pair: Pair, min_score: i64, pool: &dyn Pool) -> Option<Goal> {
        let [query, target] = pair;
        debug_assert!(self.scheme.is_unit_cost() && self.mode != Mode::Local);
        let (m, n, free) = (query.len() as i64, target.len() as i64, self.mode.free_ends());
        let insertions = if free.query_start || free.query_end { 0 } else { m - n };
        let deletions = if free.target_start || free.target_end { 0 } else { n - m };
        let gaps = insertions.max(deletions).max(0);
        let mut limit = min_score.saturating_neg().min(m.min(n) + gaps);
        let mut remaining = Vec::new();
        if limit > gaps + CHAINED_FROM {
            // That bound counts at most one edit a word, and pays if it explains most of the limit.
            let (word, explained) = (remaining::word_length(target), AtomicI64::new(0));
            let pieces =
                Pieces { spacing: SPACING, longest: (m.max(n) as usize / 16).max(2 * SPACING) };
            let align = |engine: &Engine, [rows, columns]: [&[u8]; 2]| {
                if rows.is_empty() || columns.is_empty() {
                    return Some(-((rows.len() + columns.len()) as i64));
                }
                let score = engine.edit_end([rows, columns], i64::MIN, &Unreported(pool))?.score;
                explained.fetch_add((-score).min((columns.len() / word) as i64), Relaxed);
                Some(score)
            };
            limit = limit.min(-self.feasible_score(pair, pieces, pool, &align)?);
            if !free.query_end && limit > gaps + NARROWED_FROM && 2 * explained.into_inner() > limit
            {
                remaining = self.remaining_edits(pair, word, pool);
            }
        }
        let (query, target) = (query.len(), target.len());
        (gaps <= limit).then_some(Goal { query, target, free, limit, remaining })
    }
}
