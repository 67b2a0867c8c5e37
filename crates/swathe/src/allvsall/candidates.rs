//! The pairs of a long run of the order that the word filter leaves, at one bit a pair.
//!
//! The run is then cut into blocks by the number of these, so that sparse results get long blocks.

use swathe_simd::EditFronts;

use super::order::PairBlock;
use super::set::PairSet;
use crate::pipeline::context::{Tile, Window};
use crate::pipeline::filter::{NearFilter, NearPair, WordSurvivors};

/// A tile has candidates with about this many query letters.
const TILE_LETTERS: usize = 1 << 19;

pub(super) struct Candidates<'a> {
    filter: &'a NearFilter<'a>,
    /// The ranks of the run's queries, in order, and the number of candidates of each.
    ranks: Vec<usize>,
    counts: Vec<usize>,
    /// For each of the filter's sides.
    survivors: Vec<WordSurvivors>,
}

impl<'a> Candidates<'a> {
    /// `None` if tiles of all the pairs would be quicker.
    pub fn new(
        filter: &'a NearFilter<'a>,
        set: &PairSet,
        windows: &[Window],
        run: &PairBlock,
    ) -> Option<Self> {
        let sides = set.sides(run);
        let queries: Vec<_> =
            windows.iter().copied().filter(|window| sides[window.record][0]).collect();
        let count = |side| filter.count_words(&queries, side, |target| sides[target.record][1]);
        let survivors: Vec<_> = filter.sides.iter().map(count).collect();
        (survivors.iter().map(|side| side.saving).sum::<f64>() > 0.0).then(|| Self {
            filter,
            ranks: queries.iter().map(|query| query.record).collect(),
            counts: Vec::from_iter(
                (0..queries.len()).map(|row| survivors.iter().map(|side| side.count(row)).sum()),
            ),
            survivors,
        })
    }

    fn row(&self, rank: usize) -> usize {
        self.ranks.partition_point(|&other| other < rank)
    }

    /// The number of candidates of one of the run's queries.
    pub fn count(&self, rank: usize) -> usize {
        self.counts[self.row(rank)]
    }

    /// Tiles with about equal work, for some of the run's queries.
    pub fn tiles(&self, mut queries: &'a [Window<'a>]) -> Vec<Tile<'a>> {
        let mut tiles = Vec::new();
        loop {
            let mut letters = 0;
            let size = |query: &Window| (self.count(query.record) + 1) * (query.length + 1);
            let fitting = queries.iter().take_while(|query| {
                letters += size(query);
                letters <= TILE_LETTERS
            });
            let Some(queries) = queries.split_off(..fitting.count().max(1)) else { return tiles };
            let letters: usize = queries.iter().map(size).sum();
            let parts = letters.div_ceil(TILE_LETTERS);
            for targets in self.filter.sides.iter().map(|side| &side.targets) {
                let parts = targets.chunks((targets.len() / parts + 1).next_multiple_of(64));
                let cells = (letters / parts.len().max(1)) as u64;
                tiles.extend(parts.map(|targets| Tile {
                    queries,
                    targets,
                    cells,
                    is_transposed: false,
                }));
            }
        }
    }

    /// Those candidates of one of the [tiles](Self::tiles) that are wanted, and pass the filter's
    /// second check.
    pub fn check<'t>(
        &self,
        tile: &Tile<'t>,
        is_wanted: impl Fn([usize; 2]) -> bool,
    ) -> Vec<NearPair<'t>> {
        let (first, mut fronts, mut near) = (&tile.targets[0], EditFronts::default(), Vec::new());
        let sides = self.filter.sides.iter().zip(&self.survivors);
        for (side, survivors) in sides.filter(|(side, _)| side.targets[0].frame == first.frame) {
            let start = side.targets.partition_point(|target| target.record < first.record);
            for query in tile.queries {
                let places =
                    survivors.of(self.row(query.record), start..start + tile.targets.len());
                let targets = places.map(|place| &tile.targets[place - start]);
                let wanted = targets.filter(|target| is_wanted([query.record, target.record]));
                near.extend(
                    wanted.filter_map(|target| self.filter.check([query, target], &mut fronts)),
                );
            }
        }
        near
    }
}
