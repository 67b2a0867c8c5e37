//! The pairs of a long stretch of the order that the word filter leaves, at one bit a pair.
//!
//! The stretch is then cut into blocks by the number of these, so that sparse results get long blocks.

use swathe_simd::EditFronts;

use super::{NearFilter, NearPair, WordSurvivors};
use crate::stage::tile::{Tile, Window, runs};

/// A tile has survivors with about this many query letters.
const TILE_LETTERS: usize = 1 << 19;

pub(in crate::allvsall) struct Survivors<'a> {
    filter: &'a NearFilter<'a>,
    /// The ranks of the stretch's queries, in order, and the number of survivors of each.
    ranks: Vec<usize>,
    counts: Vec<usize>,
    /// For each of the filter's sides.
    survivors: Vec<WordSurvivors>,
}

impl<'a> Survivors<'a> {
    /// `sides` says of each rank whether it is among the queries, and whether among the targets.
    /// `None` if tiles of all the pairs would be quicker.
    pub fn new(filter: &'a NearFilter<'a>, sides: &[[bool; 2]], all: &[Window]) -> Option<Self> {
        let queries = Vec::from_iter(all.iter().copied().filter(|one| sides[one.record][0]));
        let count = |side| filter.count_words(&queries, side, |target| sides[target.record][1]);
        let survivors: Vec<_> = filter.sides.iter().map(count).collect();
        let count = |row| survivors.iter().map(|side| side.count(row)).sum();
        let pays = survivors.iter().map(|side| side.saving).sum::<f64>() > 0.0;
        let counts = pays.then(|| (0..queries.len()).map(count).collect())?;
        Some(Self {
            filter,
            ranks: queries.iter().map(|one| one.record).collect(),
            counts,
            survivors,
        })
    }

    fn row(&self, rank: usize) -> usize {
        self.ranks.partition_point(|&other| other < rank)
    }

    /// The number of survivors of one of the stretch's queries.
    pub fn count(&self, rank: usize) -> usize {
        self.counts[self.row(rank)]
    }

    /// Tiles with about equal work, for some of the stretch's queries.
    pub fn tiles(&self, all: &'a [Window<'a>]) -> Vec<Tile<'a>> {
        let size = |query: &Window| (self.count(query.record) + 1) * (query.length + 1);
        let mut tiles = Vec::new();
        for queries in runs(all, all.len(), TILE_LETTERS, size) {
            let letters: usize = queries.iter().map(size).sum();
            let parts = letters.div_ceil(TILE_LETTERS);
            for targets in self.filter.sides.iter().map(|side| &side.targets) {
                let parts = targets.chunks((targets.len() / parts + 1).next_multiple_of(64));
                let cells = (letters / parts.len().max(1)) as u64;
                tiles.extend(parts.map(|targets| Tile::new(queries, targets, cells)));
            }
        }
        tiles
    }

    /// Those survivors of one of the [tiles](Self::tiles) that are wanted, and pass the filter's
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
                self.filter.check(query, wanted, &mut fronts, &mut near);
            }
        }
        near
    }
}
