//! The one place that chooses a kernel, and between lanes and one pair at a time.
//!
//! | To get | For one pair | For many | For a list of similar pairs |
//! |---|---|---|---|
//! | Scores | [`Engine::best_end`](crate::Engine::best_end) | [`Engine::score_batch`](crate::Engine::score_batch), [`score_all`](crate::Engine::score_all) | [`Engine::score_near`](crate::Engine::score_near) |
//! | Paths | [`Engine::best_path`](crate::Engine::best_path) | [`Engine::trace_batch`](crate::Engine::trace_batch) | [`Engine::trace_near`](crate::Engine::trace_near) |
//!
//! Every kernel gives the scalar crate's answer, so only time and memory depend on the choice. The
//! lengths that decide it are in `limits`, and the costs of a batch of lanes in `plan`.

mod cascade;
mod edit;
mod global;
mod limits;
mod near;
mod pair;
mod paths;
mod plan;
mod scores;
#[cfg(test)]
mod tests;

use crate::{Area, Pool};
pub use near::ListedPair;

/// Takes a query's index, a target's, and their exact score.
type ReportScore<'a> = &'a mut dyn FnMut(usize, usize, i64);
/// Also takes where the tie rule's local alignment ends, if the kernel has seen that.
type ReportArea<'a> = &'a mut dyn FnMut(usize, usize, i64, Option<Area>);

/// Every query against every target.
#[derive(Clone, Copy)]
pub(crate) struct AllPairs<'a> {
    pub queries: &'a [&'a [u8]],
    /// For each query, the lowest score that must be reported.
    pub min_scores: &'a [i64],
    pub targets: &'a [&'a [u8]],
    pub pool: &'a dyn Pool,
}

impl AllPairs<'_> {
    /// The minimum score for a kernel that takes one for all the queries.
    fn lowest_min_score(&self) -> i64 {
        self.min_scores.iter().copied().min().unwrap_or(0)
    }
}
