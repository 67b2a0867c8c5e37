//! The stages that `search`, `allvsall` and `align` share.
//!
//! ```text
//! request -> contexts -> filter -> score -> HSPs -> rescore -> select -> traceback -> report
//! ```
//!
//! A command only says which pairs there are, and in what order. It cuts them into [`Block`]s that
//! fit in memory, and [`run`] takes each block through the stages.

pub(crate) mod candidates;
pub(crate) mod context;
pub(crate) mod filter;
pub(crate) mod hit;
pub(crate) mod hsp;
pub(crate) mod mask;
pub(crate) mod orientation;
mod parallel;
pub(crate) mod profile;
mod progress;
mod rectangle;
pub(crate) mod rescore;
pub(crate) mod score;
pub(crate) mod select;
mod solver;
mod state;
#[cfg(test)]
mod tests;
pub(crate) mod traceback;

use swathe_core::Result;

use context::{Tile, Window};
use filter::NearPair;
pub(crate) use parallel::{in_order, overlapped};
pub(crate) use progress::Advance;
use score::Scored;
pub(crate) use solver::{Solver, characters};
pub(crate) use state::{Pipeline, Stage};

/// Some queries and targets, and what has been found of them so far. A search keeps a ranked list
/// for each query, and the other commands a table with one alignment a pair.
pub(crate) trait Block: Sync {
    /// The pairs, as tasks to be started in order, and how far scoring them takes the job.
    fn tiles(&self) -> (Vec<Tile<'_>>, Advance);
    /// What a pair of this query must score to be of use. It may rise while the block is scored.
    fn min_score(&self, query: &Window) -> i64;
    /// The few pairs of a tile that can pass the cuts, if the block has a filter that lists them.
    fn near_pairs<'t>(&self, _: &Tile<'t>) -> Option<Vec<NearPair<'t>>> {
        None
    }
    /// Takes pairs that reach their minimum score, from any thread.
    fn collect(&self, pairs: &mut Vec<Scored>);
    /// Takes the scores of a whole tile, row by row, where the plan keeps every score.
    fn collect_all(&self, _: &Tile, _: &[i64]) {
        unreachable!("only a table of pairs keeps every score")
    }
    /// Finds and rescores the HSPs of the best pairs that are left, and says whether more pairs are left.
    fn find_hsps(&mut self) -> bool;
    /// Keeps the HSPs that may still be reported.
    fn select(&mut self);
    /// Gives the HSPs that will be reported their paths, if those are wanted.
    fn traceback(&mut self) -> Result<()>;
}

/// Takes a block through the stages.
pub(crate) fn run(pipeline: &Pipeline, block: &mut impl Block) -> Result<()> {
    let (tiles, advance) = block.tiles();
    pipeline.run_tasks(
        tiles.into_iter().map(|tile| (tile.cells, tile)).collect(),
        advance,
        |tile| {
            if pipeline.plan.keeps_every_score()
                && let Some(scores) = score::all(pipeline, &tile)
            {
                block.collect_all(&tile, &scores);
                return pipeline.check();
            }
            if let Some(near) = block.near_pairs(&tile) {
                let mut pairs = score::listed(pipeline, near, |query| block.min_score(query))?;
                block.collect(&mut pairs);
                return Ok(());
            }
            let min_scores: Vec<i64> =
                tile.queries.iter().map(|query| block.min_score(query)).collect();
            let targets = filter::targets(pipeline, &tile, &min_scores);
            score::run(pipeline, &Tile { targets: &targets, ..tile }, &min_scores, |pairs| {
                block.collect(pairs)
            })
        },
    )?;
    // The best pairs go first, so that their HSPs raise the minimum score for the others.
    let mut has_more = true;
    while has_more {
        has_more = block.find_hsps();
        block.select();
        pipeline.check()?;
    }
    block.traceback()
}
