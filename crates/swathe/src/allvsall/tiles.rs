//! Divides a pair block among the threads, a few queries against many targets at a time.

use std::cmp::Reverse;

use crate::stage::solver::Solver;
use crate::stage::tile::{Tile, Window, runs};

/// A tile's queries stop at this many, or at the letters that the kernels take together. More would
/// share more of the work on each batch of targets, but also waste more beyond the diagonal.
const QUERIES: usize = 128;
/// The filter's check of a tile takes so many letters together.
const CHECKED_ROWS: usize = 1 << 14;
/// A tile's targets come in multiples of this, which fills whole vectors, up to these limits.
const LANES: usize = 64;
const TARGETS: usize = 64 * LANES;
const PAIRS: usize = 32 * TARGETS;
const CELLS: usize = 1 << 30;

/// The distinct sequences of a block, in rank order, against one strand of the targets.
pub(super) struct Tiling<'a> {
    /// As queries and as targets: those that are both under symmetric settings, whose pairs need be
    /// scored only one way round; and the others.
    shared: [Vec<Window<'a>>; 2],
    others: [Vec<Window<'a>>; 2],
    all_targets: Vec<Window<'a>>,
}

impl<'a> Tiling<'a> {
    pub fn new(
        queries: &[Window<'a>],
        targets: Vec<Window<'a>>,
        is_shared: impl Fn(&Window) -> bool,
    ) -> Self {
        let [(a, b), (c, d)] =
            [queries, &targets].map(|all| all.iter().copied().partition(&is_shared));
        Self { shared: [a, c], others: [b, d], all_targets: targets }
    }
}

/// The tiles, largest first.
pub(super) fn divide<'a>(
    tilings: &'a [Tiling],
    solver: Solver,
    is_checked: bool,
    meets_itself: impl Fn(usize) -> bool,
) -> Vec<Tile<'a>> {
    let mut tiles = Vec::new();
    let rows = solver.engine().map_or(0, |engine| engine.group_rows());
    let rows = if is_checked { rows.max(CHECKED_ROWS) } else { rows };
    let groups = |queries| runs(queries, QUERIES, rows, |query: &Window| query.length + 1);
    for Tiling { shared, others, all_targets } in tilings {
        let mut done = 0;
        for queries in groups(&shared[0]) {
            let first = done + usize::from(!meets_itself(queries[0].record));
            tiles.extend(cut(solver, queries, &shared[1][first..]));
            tiles.extend(cut(solver, queries, &others[1]));
            done += queries.len();
        }
        tiles.extend(groups(&others[0]).flat_map(|queries| cut(solver, queries, all_targets)));
    }
    tiles.sort_by_key(|tile| Reverse(tile.cells));
    tiles
}

fn cut<'a>(
    solver: Solver,
    queries: &'a [Window],
    mut targets: &'a [Window],
) -> impl Iterator<Item = Tile<'a>> {
    let rows: usize = queries.iter().map(|query| query.length + 1).sum();
    std::iter::from_fn(move || {
        let columns = targets.first()?.length + 1;
        let fitting = (CELLS / rows / columns).clamp(1, TARGETS.min(PAIRS / queries.len()));
        let is_by_pair = solver.engine().is_none_or(|engine| engine.is_long_pair(rows, columns));
        let count = if is_by_pair { fitting } else { fitting.next_multiple_of(LANES) };
        let targets = targets.split_off(..count.min(targets.len()))?;
        let columns = columns.midpoint(targets[targets.len() - 1].length + 1);
        let cells = (rows as u64 * columns as u64).saturating_mul(targets.len() as u64);
        Some(Tile::new(queries, targets, cells))
    })
}
