//! The scores of a band, a few queries against many targets at a time.

use swathe_core::{Result, Strand};

use super::band::{Band, Found};
use super::bounds::{Outline, may_pass};
use super::distinct::Rank;
use super::run::Run;

/// A tile's queries stop at this many, or this many letters. More would share more of the work on
/// each batch of targets, but also waste more on the far side of the diagonal.
const QUERIES: usize = 32;
const QUERY_LETTERS: usize = 2048;
/// A tile's targets come in multiples of this, which fills whole vectors, up to these limits.
const LANES: usize = 64;
const TARGETS: usize = 64 * LANES;
const CELLS: usize = 1 << 30;
/// Two sequences longer than this are left to the methods for one long pair.
const LONG: usize = 1 << 15;

pub(super) struct Tile<'a> {
    queries: &'a [Rank],
    targets: &'a [Rank],
    /// Whether the pairs whose target ranks below their query belong to other tiles.
    is_triangle: bool,
    pub cells: u64,
}

/// A band's sequences, parted so that no pair is scored both ways round without need.
pub(super) struct Tiling {
    /// The sequences that are both queries and targets, under symmetric settings.
    shared: Vec<Rank>,
    other_queries: Vec<Rank>,
    other_targets: Vec<Rank>,
    targets: Vec<Rank>,
}

impl Tiling {
    pub fn new(run: &Run, band: &Band) -> Self {
        let is_shared = |&rank: &Rank| {
            run.is_symmetric && band.queries.place(rank).and(band.targets.place(rank)).is_some()
        };
        let (shared, other_queries) = band.queries.ranks.iter().copied().partition(is_shared);
        let targets = band.targets.ranks.clone();
        let other_targets = targets.iter().copied().filter(|rank| !is_shared(rank)).collect();
        Self { shared, other_queries, other_targets, targets }
    }

    pub fn tiles(&self, run: &Run) -> Vec<Tile<'_>> {
        let (mut tiles, mut done) = (Vec::new(), 0);
        for queries in groups(run, &self.shared) {
            let first = done + usize::from(!run.meets_itself(queries[0]));
            tiles.extend(
                cut(run, queries, &self.shared[first..])
                    .map(|tile| Tile { is_triangle: true, ..tile }),
            );
            tiles.extend(cut(run, queries, &self.other_targets));
            done += queries.len();
        }
        for queries in groups(run, &self.other_queries) {
            tiles.extend(cut(run, queries, &self.targets));
        }
        tiles
    }
}

fn groups<'a>(run: &Run, mut ranks: &'a [Rank]) -> impl Iterator<Item = &'a [Rank]> {
    std::iter::from_fn(move || {
        let mut letters = 0;
        let fitting = ranks.iter().take(QUERIES).take_while(|&&rank| {
            letters += run.codes(rank).len();
            letters <= QUERY_LETTERS
        });
        ranks.split_off(..fitting.count().max(1))
    })
}

fn cut<'a>(
    run: &Run,
    queries: &'a [Rank],
    mut targets: &'a [Rank],
) -> impl Iterator<Item = Tile<'a>> {
    let rows: usize = queries.iter().map(|&rank| run.codes(rank).len() + 1).sum();
    std::iter::from_fn(move || {
        let columns = run.codes(*targets.first()?).len() + 1;
        let fitting = (CELLS / rows / columns).clamp(1, TARGETS);
        let is_by_pair = rows.min(columns) > LONG || run.solver.engine().is_none();
        let count = if is_by_pair { fitting } else { fitting.next_multiple_of(LANES) };
        let targets = targets.split_off(..count.min(targets.len()))?;
        let columns = columns.midpoint(run.codes(targets[targets.len() - 1]).len() + 1);
        let cells = (rows as u64 * columns as u64).saturating_mul(targets.len() as u64);
        Some(Tile { queries, targets, is_triangle: false, cells })
    })
}

impl Tile<'_> {
    /// The pairs that reach the floor. If the run goes straight to paths, their scores are not set.
    pub fn solve(&self, run: &Run) -> Result<Vec<Found>> {
        let outlines = self.queries.iter().map(|&query| run.outlines[query]);
        let Some(outline) = outlines.reduce(Outline::union) else { return Ok(Vec::new()) };
        let may_pass = |&target: &Rank| may_pass(run.job, run.floor, outline, run.outlines[target]);
        let targets: Vec<Rank> = self.targets.iter().copied().filter(may_pass).collect();
        let tile = Tile { targets: &targets, ..*self };

        let mut best = vec![None; self.queries.len() * targets.len()];
        for &strand in run.job.strands.list() {
            if !run.scores_first {
                best.fill(Some((0, strand)));
                continue;
            }
            tile.score(run, strand, &mut |query, target, score| {
                let best = &mut best[query * targets.len() + target];
                if best.is_none_or(|(best, _)| score > best) {
                    *best = Some((score, strand));
                }
            })?;
        }

        let mut found = Vec::new();
        for (&query, row) in self.queries.iter().zip(best.chunks(targets.len().max(1))) {
            for (&target, best) in targets.iter().zip(row) {
                let Some((score, strand)) = best.filter(|_| self.has(run, query, target)) else {
                    continue;
                };
                let is_swapped = run.is_symmetric && target < query;
                let (query, target) = if is_swapped { (target, query) } else { (query, target) };
                found.push(Found { query, target, score, strand, ..Found::default() });
            }
        }
        Ok(found)
    }

    fn has(&self, run: &Run, query: Rank, target: Rank) -> bool {
        if query == target { run.meets_itself(query) } else { !self.is_triangle || query < target }
    }

    /// Reports the places and the score of at least the tile's own pairs that reach the floor.
    fn score(
        &self,
        run: &Run,
        strand: Strand,
        report: &mut dyn FnMut(usize, usize, i64),
    ) -> Result<()> {
        let queries: Vec<_> = self.queries.iter().map(|&query| run.codes(query)).collect();
        let targets: Vec<_> =
            self.targets.iter().map(|&target| run.strand(target, strand)).collect();
        let has_long_query = queries.iter().any(|query| query.len() > LONG);
        let (query_places, direct_queries) = select(&queries, |query| run.is_direct(query));
        let is_for_lanes =
            |target: &[u8]| run.is_direct(target) && !(has_long_query && target.len() > LONG);
        let (target_places, direct_targets) = select(&targets, is_for_lanes);
        if let Some(engine) = run.solver.engine() {
            let floors = vec![run.floor; direct_queries.len()];
            engine.sieve(&direct_queries, &floors, &direct_targets, &mut |query, target, score| {
                report(query_places[query], target_places[target], score);
            });
        }
        if direct_queries.len() == queries.len() && direct_targets.len() == targets.len() {
            return Ok(());
        }
        for (row, query) in queries.iter().enumerate() {
            for (column, target) in targets.iter().enumerate() {
                let is_left = !(run.is_direct(query) && is_for_lanes(target));
                if is_left && self.has(run, self.queries[row], self.targets[column]) {
                    let score = run.solver.score_records(query, target, run.floor)?;
                    score.into_iter().for_each(|score| report(row, column, score));
                }
            }
        }
        Ok(())
    }
}

/// The places of the sequences that pass a test, and those sequences.
pub(super) fn select<'a>(
    sequences: &[&'a [u8]],
    test: impl Fn(&[u8]) -> bool,
) -> (Vec<usize>, Vec<&'a [u8]>) {
    sequences.iter().copied().enumerate().filter(|(_, codes)| test(codes)).unzip()
}
