//! Every query against every target, in tiles that divide the work among the threads, whether there
//! is one query or thousands.

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;
use swathe_core::Mode;

use crate::stage::context::Frame;
use crate::stage::tile::{LONG_SEQUENCE, MinScore, Tile, Window, longest_span, runs, windows};
use crate::stage::{Count, Run};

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

/// Some contexts are cut into no more windows than this.
pub(super) fn most_windows(contexts: &[Window]) -> usize {
    contexts.iter().map(|context| 1 + context.length / (3 * SHORTEST_WINDOW / 4)).sum()
}

/// The most letters of a target that an HSP of these queries can cover, if targets may be cut by that.
pub(crate) fn longest_hsp(run: &Run, queries: &[Window], min_score: &MinScore) -> Option<usize> {
    // A free query end may overhang only the target's own end, so a window would score too much.
    let free = run.mode.free_ends();
    let may_cut = run.mode == Mode::Local || !(free.query_start || free.query_end);
    let span = |query: &Window| {
        longest_span(run.scheme, run.mode, query.length, query.upper_bound, min_score(query))
    };
    queries.iter().try_fold(0, |longest, query| Some(span(query)?.max(longest))).filter(|_| may_cut)
}

/// Cuts long contexts into windows, so that every stretch of `overlap` letters lies whole in one.
/// They come longest first.
fn cut<'a>(contexts: &[Window<'a>], overlap: Option<usize>, best_pair: i64) -> Vec<Window<'a>> {
    let letters: usize = contexts.iter().map(|context| context.length).sum();
    // Long windows spend less on overlaps, but there must be enough to fill lanes and cores.
    let even_share = letters / (256 * rayon::current_num_threads());
    let size = |overlap: usize| even_share.clamp(4 * overlap, 32 * overlap).max(SHORTEST_WINDOW);
    let (size, overlap) = overlap.map_or((letters + 1, 0), |overlap| (size(overlap), overlap));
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
#[derive(Default)]
pub(in crate::search) struct Grid<'a> {
    /// Queries as rows, against targets in the lanes.
    plain: Vec<[Vec<Window<'a>>; 2]>,
    /// Windows of long queries in the lanes, one strand at a time, against short targets as rows.
    transposed: [Vec<Window<'a>>; 2],
    short_targets: Vec<Window<'a>>,
    /// Whether both strands are scored alike, so that they can share the work of laying the targets out.
    has_one_solver: bool,
}

impl<'a> Grid<'a> {
    /// A local search cuts a genome that is the query just as one that is the target.
    pub fn new(run: &Run, [queries, targets]: [&[Window<'a>]; 2], min_score: &MinScore) -> Self {
        let (scheme, mode, count) = (run.scheme, run.mode, queries.len());
        // A query that could not reach its minimum against a perfect partner needs no tiles.
        let mut queries = queries.to_vec();
        queries.retain(|query| query.upper_bound >= min_score(query));
        let targets =
            cut(targets, longest_hsp(run, &queries, min_score), scheme.max_score().max(0));
        run.count(Count::Filtered, (count - queries.len()) * targets.len());
        queries.sort_by_key(|query| query.frame == Frame::Minus);
        let (long, usual): (Vec<_>, Vec<_>) = queries.into_iter().partition(|query| {
            mode == Mode::Local && query.length > LONG_SEQUENCE && query.positions.is_none()
        });
        let has_one_solver = mode == Mode::Semiglobal && run.solver(Frame::Minus).scheme == scheme;
        let Some(lowest) = long.iter().map(min_score).min() else {
            return Self { plain: vec![[usual, targets]], has_one_solver, ..Self::default() };
        };
        let (mut short_targets, mut others, mut overlap) = (Vec::new(), Vec::new(), 0);
        for &target in &targets {
            let upper_bound = run.bounds.of(target.codes);
            match longest_span(scheme, mode, target.length, upper_bound, lowest) {
                Some(span @ ..=LONG_SEQUENCE) => {
                    short_targets.push(Window { upper_bound, ..target });
                    overlap = overlap.max(span);
                }
                _ => others.push(target),
            }
        }
        let windows = cut(&long, Some(overlap), scheme.max_score().max(0));
        let (minus, plus) = windows.into_iter().partition(|window| window.frame == Frame::Minus);
        let (plain, transposed) = (vec![[long, others], [usual, targets]], [plus, minus]);
        Self { plain, transposed, short_targets, has_one_solver }
    }

    /// Whether no context has more than one window.
    pub fn is_uncut(&self) -> bool {
        let mut all = self.plain.iter().flatten().chain(&self.transposed).flatten();
        all.all(|window| window.start == 0)
    }

    /// Lets each query for which there is a list of targets meet only those.
    pub fn narrow(&mut self, possible: impl Fn(&Window) -> Option<Vec<Window<'a>>> + Sync) {
        let mut listed = Vec::new();
        for [queries, _] in &mut self.plain {
            let lists: Vec<_> = queries.par_iter().map(&possible).collect();
            let mut lists = lists.into_iter();
            queries.retain(|&query| {
                let list = lists.next().flatten();
                list.map(|targets| listed.push([vec![query], targets])).is_none()
            });
        }
        self.plain.append(&mut listed);
    }

    pub fn tiles(&self) -> Vec<Tile<'_>> {
        let turned =
            self.transposed.iter().flat_map(|queries| divide(&self.short_targets, queries, true));
        let turned = turned.map(|tile| Tile {
            is_transposed: true,
            ..Tile::new(tile.targets, tile.queries, tile.cells)
        });
        let plain = self
            .plain
            .iter()
            .flat_map(|[queries, targets]| divide(queries, targets, !self.has_one_solver));
        turned.chain(plain).collect()
    }
}

/// Shorter targets pass an E-value cut with lower scores, so a tile has those of one class.
fn length_class(target: &Window) -> u32 {
    target.length.clamp(1, 256).ilog2()
}

/// Tiles to be started in order. They shrink towards the end, so that the threads finish together.
fn divide<'a>(
    queries: &'a [Window],
    targets: &'a [Window],
    are_strands_apart: bool,
) -> Vec<Tile<'a>> {
    let queries_fill_lanes = targets.len() < BATCH && queries.len() > 2 * targets.len();
    let step = if targets.len() < BATCH / 4 && !queries_fill_lanes { 1 } else { BATCH };
    let letters =
        |windows: &[Window]| windows.iter().map(|window| window.length as u64).sum::<u64>();
    let threads = rayon::current_num_threads() as u64;
    let mut cells_left = letters(queries) * letters(targets);

    // The queries of a tile share a solver.
    let strands = queries.chunk_by(|a, b| {
        !are_strands_apart || (a.frame == Frame::Minus) == (b.frame == Frame::Minus)
    });
    let rows = |query: &Window| if queries_fill_lanes { 0 } else { query.codes.len() + 1 };
    let (most, mut tiles) = (if queries_fill_lanes { IN_LANES } else { ROWS }, Vec::new());
    for queries in strands.flat_map(|all| runs(all, most, ROWS, rows)) {
        let (rows, mut end) = (letters(queries), 0);
        while end < targets.len() {
            let share = if threads == 1 { CELLS.end } else { cells_left / (2 * threads) };
            let wanted = share.clamp(CELLS.start, CELLS.end);
            let (start, mut cells) = (end, 0);
            let is_alike = |next: &Window| length_class(next) == length_class(&targets[start]);
            while cells < wanted && targets.get(end).is_some_and(is_alike) {
                let next = targets.len().min(end + step);
                cells += rows * letters(&targets[end..next]);
                end = next;
            }
            cells_left -= cells;
            tiles.push(Tile::new(queries, &targets[start..end], cells));
        }
    }
    tiles
}
