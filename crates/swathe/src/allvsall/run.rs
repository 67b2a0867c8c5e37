//! One pass over the pairs: bands are computed in parallel, and delivered in order.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rayon::prelude::*;
use swathe_core::scheme::Metric;
use swathe_core::{Alignment, Result, Strand, alphabet};

use super::band::{Band, Found};
use super::bounds::{Outline, outlines};
use super::distinct::Rank;
use super::order::Block;
use super::tiles::Tiling;
use super::{AllVsAll, Detail, Pair, Pairs, paths};
use crate::pair::Solver;
use crate::{Strands, cutoff, lock};

/// About what an alignment takes for itself, and for each letter of its target.
const ALIGNMENT_BYTES: [usize; 2] = [200, 10];

type Deliver<'a> = &'a mut (dyn FnMut(Pair) -> Result<()> + Send);

pub(super) struct Run<'a> {
    pairs: &'a Pairs,
    pub job: &'a AllVsAll,
    pub solver: Solver<'a>,
    pub detail: Detail,
    pub floor: i64,
    pub is_symmetric: bool,
    /// Whether a cut needs the path.
    cuts_by_path: bool,
    /// Whether scores are computed alone: either they are enough, or they choose what to trace.
    pub scores_first: bool,
    pub outlines: Vec<Outline>,
    /// The minus strand of each distinct sequence, if it is needed.
    minus: Vec<Vec<u8>>,
    /// The cells that are done, and all of them.
    progress: Mutex<[f64; 2]>,
    has_failed: AtomicBool,
}

impl<'a> Run<'a> {
    pub fn new(pairs: &'a Pairs, detail: Detail) -> Result<Self> {
        let Pairs { job, distinct, order, cells, blocks, .. } = pairs;
        let scheme = job.scoring.scheme();
        let floor = cutoff::floor(scheme, job.cutoff.min_score, job.cutoff.max_distance)?;
        let cuts_by_path = job.min_identity > 0.0
            || job.cutoff.max_distance.is_some() && scheme.metric() != Metric::Cost;
        let chooses = floor > i64::MIN
            || job.strands == Strands::Both
            || job.nearest.is_some() && !cuts_by_path;
        let sequences = || (0..distinct.len()).map(|rank| distinct.codes(rank));
        let minus = sequences().filter(|_| job.strands != Strands::Plus);
        let total: u128 = blocks.iter().map(|block| cells.of_block(order, block)).sum();
        Ok(Self {
            pairs,
            job,
            solver: Solver { runtime: &job.runtime, scheme, mode: job.mode },
            detail,
            floor,
            is_symmetric: job.is_symmetric(),
            cuts_by_path,
            scores_first: chooses || detail == Detail::Score && !cuts_by_path,
            outlines: outlines(scheme, sequences()),
            minus: minus.map(alphabet::reverse_complement).collect(),
            progress: Mutex::new([0.0, total as f64]),
            has_failed: AtomicBool::new(false),
        })
    }

    pub fn codes(&self, rank: Rank) -> &'a [u8] {
        self.pairs.distinct.codes(rank)
    }

    pub fn strand(&self, rank: Rank, strand: Strand) -> &[u8] {
        if strand == Strand::Minus { &self.minus[rank] } else { self.codes(rank) }
    }

    /// Whether the vector kernels can take the sequence.
    pub fn is_direct(&self, codes: &[u8]) -> bool {
        self.solver.engine().is_some() && self.solver.takes_directly(codes)
    }

    /// Whether some pair has this sequence on both sides.
    pub fn meets_itself(&self, rank: Rank) -> bool {
        self.job.has_self_pairs || self.pairs.distinct.has_copies[rank]
    }

    pub fn deliver(&self, deliver: Deliver) -> Result<()> {
        let Pairs { distinct, order, blocks, .. } = self.pairs;
        let limit = self.band_pairs();
        let mut bands = blocks.iter().flat_map(|block| order.bands(block.clone(), distinct, limit));
        self.job.runtime.install(move || {
            let mut finished: Option<Band> = None;
            loop {
                let block = bands.next();
                let (delivered, next) = rayon::join(
                    || finished.map_or(Ok(()), |band| self.note(self.deliver_band(&band, deliver))),
                    || block.map(|block| self.compute(block)),
                );
                delivered?;
                let Some(next) = next else { return self.job.runtime.check() };
                finished = Some(next?);
            }
        })
    }

    fn band_pairs(&self) -> usize {
        let targets = &self.pairs.distinct.sets[1];
        let length = targets.all_codes().len() / targets.len().max(1);
        let [own, per_letter] =
            if self.detail == Detail::Alignment { ALIGNMENT_BYTES } else { [0; 2] };
        (self.job.band_bytes / (size_of::<Found>() + size_of::<u32>() + own + per_letter * length))
            .max(1)
    }

    fn compute(&self, block: Block) -> Result<Band<'a>> {
        let needs_paths = self.detail > Detail::Score || self.cuts_by_path;
        let cells = self.pairs.cells.of_block(&self.pairs.order, &block) as f64;
        let for_paths = match (needs_paths, self.scores_first) {
            (false, _) => 0.0,
            (true, false) => cells,
            (true, true) => cells / 2.0,
        };
        let mut band = Band::new(self.pairs, block, self.is_symmetric);
        let tiling = Tiling::new(self, &band);
        let tiles = tiling.tiles(self);
        self.fill(
            &mut band,
            cells - for_paths,
            tiles.iter().map(|tile| (tile.cells, || tile.solve(self))),
        )?;
        if needs_paths {
            let is_chosen = self.job.nearest.is_some() && !self.cuts_by_path;
            let mut wanted = if is_chosen { band.take_delivered() } else { band.take_all() };
            let fans = paths::fans(self, &mut wanted);
            self.fill(
                &mut band,
                for_paths,
                fans.iter().map(|fan| (fan.cells, || fan.solve(self))),
            )?;
        }
        Ok(band)
    }

    /// Runs tasks of known sizes, largest first, and counts them as so many cells in all.
    fn fill<F: Fn() -> Result<Vec<Found>> + Send>(
        &self,
        band: &mut Band,
        cells: f64,
        tasks: impl Iterator<Item = (u64, F)>,
    ) -> Result<()> {
        let mut tasks: Vec<_> = tasks.collect();
        tasks.sort_by_key(|&(size, _)| std::cmp::Reverse(size));
        let total: f64 = tasks.iter().map(|&(size, _)| size as f64).sum();
        if tasks.is_empty() {
            self.advance(cells);
        }
        let band = Mutex::new(band);
        tasks.into_iter().par_bridge().try_for_each(|(size, task)| {
            self.job.runtime.check()?;
            if !self.has_failed.load(Relaxed) {
                let found = task()?;
                let mut band = lock(&band);
                found.into_iter().for_each(|found| band.add(found));
                self.advance(cells * size as f64 / total);
            }
            Ok(())
        })
    }

    fn advance(&self, cells: f64) {
        let [done, total] = &mut *lock(&self.progress);
        *done = total.min(*done + cells);
        self.job.runtime.report(*done as u64, Some(*done / total.max(1.0)));
    }

    /// After a failure to deliver, the band in hand is abandoned.
    fn note(&self, outcome: Result<()>) -> Result<()> {
        outcome.inspect_err(|_| self.has_failed.store(true, Relaxed))
    }

    fn deliver_band(&self, band: &Band, deliver: Deliver) -> Result<()> {
        let mut row = Vec::new();
        for query in band.block.queries.clone() {
            self.job.runtime.check()?;
            band.read_row(query, &mut row);
            row.iter().try_for_each(|&(target, place)| {
                deliver(self.pair(query, target, band.found(place)))
            })?;
        }
        Ok(())
    }

    fn pair(&self, query: usize, target: usize, found: &Found) -> Pair {
        let mut parts = found.alignment.as_deref().cloned();
        if found.query != self.pairs.distinct.ranks[0][query] {
            parts.iter_mut().for_each(|parts| paths::swap(parts, found.strand));
        }
        Pair {
            query,
            target,
            score: self.solver.scheme.to_score(found.score),
            strand: found.strand,
            identity: (self.detail > Detail::Score).then_some(found.identity),
            alignment: parts.map(Alignment::from_parts),
        }
    }
}
