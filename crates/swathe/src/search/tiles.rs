//! Divides a search among the threads, whether it has one query or thousands.

use std::ops::Range;

use crate::pipeline::context::{Tile, Window};
use crate::request::Frame;

/// The most lanes that any back end has.
const BATCH: usize = 64;
/// The query letters of one tile.
const ROWS: usize = 2000;
/// The queries of one tile when they, and not the targets, fill the lanes.
const IN_LANES: usize = 4 * BATCH;
/// Large tiles repack their leftover pairs better. Small ones report and cancel sooner.
const CELLS: Range<u64> = 50_000_000..60_000_000_000;
/// The most target letters of one tile.
const LETTERS: u64 = 3_000_000;

/// Tiles to be started in order. They shrink towards the end, so that the threads finish together.
pub(super) fn divide<'a>(queries: &'a [Window], targets: &'a [Window]) -> Vec<Tile<'a>> {
    let queries_fill_lanes = targets.len() < BATCH && queries.len() > 2 * targets.len();
    let step = if targets.len() < BATCH / 4 && !queries_fill_lanes { 1 } else { BATCH };
    let letters =
        |windows: &[Window]| windows.iter().map(|window| window.length as u64).sum::<u64>();
    let threads = rayon::current_num_threads() as u64;
    let mut cells_left = letters(queries) * letters(targets);

    let mut tiles = Vec::new();
    for queries in groups(queries, queries_fill_lanes) {
        let (rows, mut end) = (letters(queries), 0);
        while end < targets.len() {
            let share = if threads == 1 { u64::MAX } else { cells_left / (2 * threads) };
            let wanted = share.min(rows * LETTERS).clamp(CELLS.start, CELLS.end);
            let (start, mut cells) = (end, 0);
            while cells < wanted && end < targets.len() {
                let next = targets.len().min(end + step);
                cells += rows * letters(&targets[end..next]);
                end = next;
            }
            cells_left -= cells;
            tiles.push(Tile { queries, targets: &targets[start..end], cells });
        }
    }
    tiles
}

/// Runs of queries that share a solver, and are few enough for one tile.
fn groups<'a>(
    mut queries: &'a [Window<'a>],
    fill_lanes: bool,
) -> impl Iterator<Item = &'a [Window<'a>]> {
    let is_minus = |query: &Window| query.frame == Frame::Minus;
    std::iter::from_fn(move || {
        let (first, mut rows) = (queries.first()?, 0);
        let fitting = queries.iter().enumerate().take_while(|&(count, query)| {
            rows += query.codes.len() + 1;
            is_minus(query) == is_minus(first)
                && if fill_lanes { count < IN_LANES } else { rows <= ROWS }
        });
        queries.split_off(..fitting.count().max(1))
    })
}
