//! A score that some alignment reaches, found quickly.
//!
//! Exact matches are chained by a rough guess at what lies between them. The chain is only a list
//! of cells for a path to pass: the score comes from aligning the pieces between those cells, so a
//! poor guess costs time and nothing else.

use rustc_hash::FxHashMap;
use swathe_core::mode::transposed;
use swathe_core::{Alphabet, Costs, Mode};

use crate::{Engine, Pool, pool};

type Point = (usize, usize);

/// Words are indexed at every so many columns.
const WORD_STEP: usize = 16;
/// The rows that are tried for each anchor.
const PROBES: usize = 8 * WORD_STEP;
/// Chaining takes time in the square of this.
const MOST_ANCHORS: usize = 4096;

/// Gives the global score of a piece of the pair; `None` if cancelled.
type AlignPiece<'a> = &'a (dyn Fn(&Engine, [&[u8]; 2]) -> Option<i64> + Sync);

/// The sizes of the pieces. No result depends on them.
#[derive(Clone, Copy)]
pub(crate) struct Pieces {
    /// The fewest rows between two anchors.
    pub spacing: usize,
    /// A longer stretch without anchors is cut along a straight line.
    pub longest: usize,
}

impl Engine<'_> {
    /// A score that is at most the optimum, and mostly near it. `None` if cancelled.
    pub(crate) fn feasible_score(
        &self,
        [rows, columns]: [&[u8]; 2],
        pieces: Pieces,
        pool: &dyn Pool,
        align: AlignPiece,
    ) -> Option<i64> {
        if rows.len() < columns.len() {
            let scheme = &self.scheme.transposed();
            let engine = Engine { scheme, mode: transposed(self.mode), ..*self };
            return engine.feasible_score([columns, rows], pieces, pool, align);
        }
        let table = Table { engine: *self, rows, columns, pieces, align };
        let spacing = pieces.spacing.max(rows.len() / MOST_ANCHORS);
        let chain = table.chain(&table.anchors(spacing), spacing);
        let (first, last) = chain.first().zip(chain.last()).unwrap_or((&(0, 0), &(0, 0)));
        let anchors =
            [&[table.start_before(*first)], &chain[..], &[table.end_after(*last)]].concat();
        let mut cells = vec![anchors[0]];
        cells.extend(anchors.windows(2).flat_map(|link| table.along_line(link[0], link[1])));
        let mut scores = vec![None; cells.len() - 1];
        pool::fill(pool, &mut scores, &|at| table.align_between(cells[at], cells[at + 1]));

        let (mut total, mut best) = (0, 0);
        for score in scores {
            total = if table.is_local() { 0.max(total + score?) } else { total + score? };
            best = best.max(total);
        }
        Some(if table.is_local() { best } else { total })
    }
}

/// A pair with no more columns than rows.
struct Table<'a> {
    engine: Engine<'a>,
    rows: &'a [u8],
    columns: &'a [u8],
    pieces: Pieces,
    align: AlignPiece<'a>,
}

impl Table<'_> {
    fn is_local(&self) -> bool {
        self.engine.mode == Mode::Local
    }

    /// The score from one cell to another.
    fn align_between(&self, from: Point, to: Point) -> Option<i64> {
        let global = Engine { mode: Mode::Global, ..self.engine };
        let (rows, columns) = (&self.rows[from.0..to.0], &self.columns[from.1..to.1]);
        if rows == columns {
            Some(rows.iter().map(|&code| global.scheme.score(code, code)).sum())
        } else {
            (self.align)(&global, [rows, columns])
        }
    }

    /// For each stretch of rows, at most one cell where a word starts that the index has only once.
    fn anchors(&self, spacing: usize) -> Vec<Point> {
        let length = if self.engine.scheme.encoding().alphabet() == Alphabet::Dna { 16 } else { 8 };
        let mut index = FxHashMap::default();
        index.reserve(self.columns.len() / WORD_STEP);
        for (j, word) in self.columns.windows(length).enumerate().step_by(WORD_STEP) {
            index.entry(word).and_modify(|place| *place = None).or_insert(Some(j));
        }
        let anchor = |start: usize| {
            let mut words =
                (start..).zip(self.rows[start..].windows(length)).take(PROBES.min(spacing));
            words.find_map(|(i, word)| Some((i, (*index.get(word)?)?)))
        };
        (0..self.rows.len()).step_by(spacing).filter_map(anchor).collect()
    }

    /// The ascending anchors that promise most. Each stands for `spacing` related pairs, and all
    /// other pairs are taken to score as unrelated letters do.
    fn chain(&self, anchors: &[Point], spacing: usize) -> Vec<Point> {
        let (scheme, gaps) = (self.engine.scheme, self.engine.scheme.gaps());
        let related = scheme.max_score() as f64;
        let unrelated =
            (0.4 * related + 0.6 * scheme.min_score() as f64).max(-2.0 * gaps.extend as f64);
        let bonus = (related - unrelated) * spacing as f64;
        let link = |from: Point, to: Point| {
            let (rows, columns) = (to.0 - from.0, to.1 - from.1);
            unrelated * rows.min(columns) as f64 - gaps.cost(rows.abs_diff(columns)) as f64
        };
        let flank = |from, to| if self.is_local() { 0.0 } else { link(from, to) };

        let mut best: Vec<(f64, Option<usize>)> = Vec::with_capacity(anchors.len());
        for &anchor in anchors {
            let mut choice = (flank(self.start_before(anchor), anchor), None);
            for (at, (&earlier, &(promise, _))) in anchors.iter().zip(&best).enumerate() {
                if earlier.1 < anchor.1 && promise + link(earlier, anchor) > choice.0 {
                    choice = (promise + link(earlier, anchor), Some(at));
                }
            }
            best.push((choice.0 + bonus, choice.1));
        }
        let whole = |&at: &usize| best[at].0 + flank(anchors[at], self.end_after(anchors[at]));
        let last = (0..anchors.len()).max_by(|a, b| whole(a).total_cmp(&whole(b)));
        let mut chain: Vec<Point> =
            std::iter::successors(last, |&at| best[at].1).map(|at| anchors[at]).collect();
        chain.reverse();
        chain
    }

    /// Where the cell's diagonal enters the table, if a path may start there, or else the corner.
    fn start_before(&self, (i, j): Point) -> Point {
        let free = self.engine.mode.free_ends();
        let is_free = if i > j { free.query_start } else { free.target_start };
        if is_free { (i - i.min(j), j - i.min(j)) } else { (0, 0) }
    }

    /// Where the cell's diagonal leaves the table, if a path may end there, or else the corner.
    fn end_after(&self, (i, j): Point) -> Point {
        let (m, n, free) = (self.rows.len(), self.columns.len(), self.engine.mode.free_ends());
        let is_free = if m - i > n - j { free.query_end } else { free.target_end };
        let pairs = (m - i).min(n - j);
        if is_free { (i + pairs, j + pairs) } else { (m, n) }
    }

    /// Cells on the straight line that ends in `to`, near enough for each piece to be quick.
    fn along_line(&self, from: Point, to: Point) -> impl Iterator<Item = Point> {
        let (rows, columns) = (to.0 - from.0, to.1 - from.1);
        let pieces = rows.max(columns).div_ceil(self.pieces.longest);
        let share = move |length: usize, piece: usize| {
            (length as u128 * piece as u128 / pieces as u128) as usize
        };
        (1..=pieces).map(move |piece| (from.0 + share(rows, piece), from.1 + share(columns, piece)))
    }
}
