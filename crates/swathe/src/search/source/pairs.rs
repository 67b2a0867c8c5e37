//! What a source has found, on its way through the score stage.

use swathe_core::Result;
use swathe_simd::{LocalPaths, Wanted};

use super::grid::Grid;
use super::mirror::Mirror;
use crate::search::hit::Location;
use crate::search::hsp::Rectangle;
use crate::stage::cuts::Cuts;
use crate::stage::progress::Advance;
use crate::stage::tile::{Tile, Window, runs};
use crate::stage::{Count, Run, score};

/// A task ends at so many regions, or once they have so many cells.
const TASK_REGIONS: usize = 1 << 10;
const TASK_CELLS: usize = 1 << 26;

/// For a set against itself: its mirror, and the numbers in the file of a pair's two records.
pub(in crate::search) type Mirrored<'a> =
    (&'a Mirror, &'a (dyn Fn([&Window; 2]) -> [u64; 2] + Sync));

/// A part of the table of a query's context and a target's.
pub(super) struct Region<'a> {
    pub contexts: [&'a Window<'a>; 2],
    pub within: Rectangle,
}

impl Region<'_> {
    fn windows(&self) -> [Window<'_>; 2] {
        let Self { contexts: [query, target], within } = self;
        [query.part(within.rows.clone()), target.part(within.columns.clone())]
    }
}

pub(in crate::search) struct Pairs<'a> {
    pub grid: Grid<'a>,
    /// Strand by strand, and then query by query.
    pub(super) regions: Vec<Region<'a>>,
    /// Whether each region is traced as it is scored. That pays where many of them are hits.
    pub(super) are_traced: bool,
}

enum Task<'a> {
    Tile(Tile<'a>),
    /// Regions of any queries on one strand, which share the lanes.
    Regions(&'a [Region<'a>]),
}

impl Pairs<'_> {
    /// Whether each is of whole contexts.
    pub fn are_whole(&self) -> bool {
        self.regions.is_empty() && self.grid.is_uncut()
    }

    /// Gives `take` each pair that reaches its query's minimum, which may rise meanwhile, and may be higher
    /// for some targets. After that the job is `done` up to that share.
    pub fn score(
        self,
        run: &Run,
        cuts: &Cuts,
        done: Option<f64>,
        min_score: &(dyn Fn(&Window, &[Window]) -> i64 + Sync),
        mirror: Option<Mirrored>,
        take: impl Fn([&Window; 2], i64, Option<Location>) + Sync,
    ) -> Result<()> {
        let tiles = self.grid.tiles().into_iter().map(|tile| (tile.cells, Task::Tile(tile)));
        let cells = |one: &Region| one.within.cells();
        let strands = self.regions.chunk_by(|a, b| a.contexts[0].frame == b.contexts[0].frame);
        let lists =
            strands.flat_map(|all| runs(all, TASK_REGIONS, TASK_CELLS, |one| cells(one) as usize));
        let lists = lists.map(|some| (some.iter().map(cells).sum(), Task::Regions(some)));
        let tasks = Vec::from_iter(tiles.chain(lists));
        let score = |(_, task): &(u64, Task)| match task {
            Task::Tile(tile) => {
                let min_score = &|query: &Window| min_score(query, tile.targets);
                score::tile(run, cuts, tile, min_score, |pair, score, end| {
                    take(pair, score, end.map(Location::End))
                })
            }
            Task::Regions(regions) if self.are_traced => {
                for pair in regions.iter().map(Region::windows) {
                    let found = trace(run, pair.each_ref(), min_score(&pair[0], &[]), mirror);
                    found.into_iter().for_each(|(score, path)| take(pair.each_ref(), score, path));
                }
                Ok(())
            }
            Task::Regions(regions) => {
                let pairs = regions.iter().map(Region::windows);
                let listed =
                    pairs.clone().map(|pair| (pair.map(|one| one.codes), min_score(&pair[0], &[])));
                let solver = run.solver(regions[0].contexts[0].frame);
                for (pair, score) in pairs.zip(score::listed(solver, &Vec::from_iter(listed))?) {
                    score.inspect(|&score| take(pair.each_ref(), score, None));
                }
                run.count(Count::Scored, regions.len());
                Ok(())
            }
        };
        let advance = Advance { cells: tasks.iter().map(|task| task.0).sum(), fraction: done };
        run.for_each(&tasks, |task| task.0, advance, score)
    }
}

/// The local score of a pair, if it reaches the minimum, and its path if that costs little more.
fn trace(
    run: &Run,
    pair: [&Window; 2],
    min_score: i64,
    mirror: Option<Mirrored>,
) -> Option<(i64, Option<Location>)> {
    let (solver, codes) = (run.solver(pair[0].frame), pair.map(|one| one.codes));
    let mirror = mirror.map(|(mirror, numbers)| (mirror, numbers(pair)));
    let paths =
        mirror.and_then(|(mirror, numbers)| mirror.take(numbers, min_score)).or_else(|| {
            run.count(Count::Scored, 1);
            let mirror = mirror.filter(|(mirror, numbers)| mirror.wants(*numbers));
            let wanted =
                Wanted { min_score, gains: Some(run.bounds.by_code()), swapped: mirror.is_some() };
            let mut paths = solver.engine()?.best_paths(codes, wanted)?;
            mirror.inspect(|(mirror, numbers)| mirror.keep(*numbers, &mut paths));
            Some(paths)
        });
    let Some(LocalPaths { best, beside, .. }) = paths else {
        return Some((solver.score(codes[0], codes[1], min_score)?, None));
    };
    let path = best.filter(|path| path.score >= min_score)?.moved(pair.map(|one| one.start));
    Some((path.score, Some(Location::Path { path, beside })))
}
