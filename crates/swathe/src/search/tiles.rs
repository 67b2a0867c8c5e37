//! Divides a search among the threads, whether it has one query or thousands.

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;
use swathe_core::Mode;

use crate::pipeline::context::{LONG_SEQUENCE, Tile, Window, windows};
use crate::pipeline::{Pipeline, filter};
use crate::request::Frame;

/// The most lanes that any back end has.
const BATCH: usize = 64;
/// The query letters of one tile.
const ROWS: usize = 4000;
/// The queries of one tile when they, and not the targets, fill the lanes.
const IN_LANES: usize = 4 * BATCH;
/// Large tiles repack their leftover pairs better. Small ones report and cancel sooner.
const CELLS: Range<u64> = 50_000_000..60_000_000_000;

/// No sequence is cut into windows shorter than this.
const SHORTEST_WINDOW: usize = 4096;

/// Cuts long contexts into windows, so that every stretch of `overlap` letters lies whole in one.
/// They come longest first.
pub(super) fn cut<'a>(
    contexts: Vec<Window<'a>>,
    overlap: Option<usize>,
    best_pair: i64,
) -> Vec<Window<'a>> {
    let letters: usize = contexts.iter().map(|context| context.length).sum();
    // Long windows spend less on overlaps, but there must be enough to fill lanes and cores.
    let even_share = letters / (256 * rayon::current_num_threads());
    let size = |overlap: usize| even_share.clamp(4 * overlap, 32 * overlap).max(SHORTEST_WINDOW);
    let (size, overlap) = overlap.map_or((usize::MAX, 0), |overlap| (size(overlap), overlap));
    let mut all = Vec::with_capacity(contexts.len());
    for context in contexts {
        all.extend(windows(0..context.length, size, overlap).map(|range| Window {
            upper_bound: context.upper_bound.min(best_pair * range.len() as i64),
            ..context.part(range)
        }));
    }
    all.par_sort_unstable_by_key(|window| Reverse(window.length));
    all
}

/// The windows of some queries and targets, grouped by how they are to meet.
pub(super) struct Tiling<'a> {
    /// Queries as rows, against targets in the lanes.
    plain: Vec<[Vec<Window<'a>>; 2]>,
    /// Windows of long queries in the lanes, one strand at a time, against short targets as rows.
    transposed: [Vec<Window<'a>>; 2],
    short_targets: Vec<Window<'a>>,
}

impl<'a> Tiling<'a> {
    /// A local search cuts a genome that is the query just as one that is the target.
    pub fn new(
        pipeline: &Pipeline,
        [mut queries, targets]: [Vec<Window<'a>>; 2],
        min_score: impl Fn(&Window) -> i64,
    ) -> Self {
        let (scheme, mode) = (pipeline.plan.scheme(), pipeline.plan.job.mode);
        queries.sort_by_key(|query| query.frame == Frame::Minus);
        let (long, usual): (Vec<_>, Vec<_>) = queries.into_iter().partition(|query| {
            mode == Mode::Local && query.length > LONG_SEQUENCE && query.profile.is_none()
        });
        let Some(lowest) = long.iter().map(min_score).min() else {
            return Self {
                plain: vec![[usual, targets]],
                transposed: Default::default(),
                short_targets: Vec::new(),
            };
        };
        let (mut short_targets, mut others, mut overlap) = (Vec::new(), Vec::new(), 0);
        for &target in &targets {
            let upper_bound = pipeline.bounds.of(target.codes);
            match filter::longest_span(scheme, mode, target.length, upper_bound, lowest) {
                Some(span @ ..=LONG_SEQUENCE) => {
                    short_targets.push(Window { upper_bound, ..target });
                    overlap = overlap.max(span);
                }
                _ => others.push(target),
            }
        }
        let windows = cut(long.clone(), Some(overlap), scheme.max_score().max(0));
        let (minus, plus) = windows.into_iter().partition(|window| window.frame == Frame::Minus);
        Self {
            plain: vec![[long, others], [usual, targets]],
            transposed: [plus, minus],
            short_targets,
        }
    }

    /// Adds groups of queries that are each to meet their own targets.
    pub fn with_pairs(mut self, groups: Vec<[Vec<Window<'a>>; 2]>) -> Self {
        self.plain.extend(groups);
        self
    }

    /// Whether no context has more than one window.
    pub fn is_uncut(&self) -> bool {
        self.plain
            .iter()
            .flatten()
            .chain(&self.transposed)
            .flatten()
            .all(|window| window.start == 0)
    }

    pub fn tiles(&self) -> Vec<Tile<'_>> {
        let transposed =
            self.transposed.iter().flat_map(|queries| divide(&self.short_targets, queries));
        let turned = transposed.map(|tile| Tile {
            queries: tile.targets,
            targets: tile.queries,
            is_transposed: true,
            ..tile
        });
        turned
            .chain(self.plain.iter().flat_map(|[queries, targets]| divide(queries, targets)))
            .collect()
    }
}

/// Tiles to be started in order. They shrink towards the end, so that the threads finish together.
fn divide<'a>(queries: &'a [Window], targets: &'a [Window]) -> Vec<Tile<'a>> {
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
            let wanted = share.clamp(CELLS.start, CELLS.end);
            let (start, mut cells) = (end, 0);
            while cells < wanted && end < targets.len() {
                let next = targets.len().min(end + step);
                cells += rows * letters(&targets[end..next]);
                end = next;
            }
            cells_left -= cells;
            tiles.push(Tile {
                queries,
                targets: &targets[start..end],
                cells,
                is_transposed: false,
            });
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
