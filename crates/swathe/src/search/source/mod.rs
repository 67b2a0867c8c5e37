//! The source stage: which pairs of windows are worth scoring.
//!
//! A plain search scores a [`Grid`] of every query against every target. One that is led by words
//! scores only a list of regions, and the grid holds what is left.

mod grid;
mod index;
mod lemma;
mod mirror;
mod pairs;
mod reach;
mod regions;
mod relatives;
mod seeds;
mod spaced;
pub(super) mod ungapped;
pub(super) mod words;

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;
use swathe_core::Result;

use super::blocks::BlockSize;
use crate::request::{Job, Limit};
use crate::stage::Run;
use crate::stage::context::Context;
use crate::stage::cuts::Cuts;
use crate::stage::tile::{MinScore, Window};
use grid::Grid;
pub(super) use grid::longest_hsp;
use index::Indexes;
pub(super) use mirror::Mirror;
use pairs::{Pairs, Region};
pub(super) use reach::Seed;
use regions::Regions;
pub(super) use relatives::Relatives;
use seeds::Seeding;
use spaced::QuerySeeds;
pub(crate) use spaced::{LONG_DNA, SHORTEST_QUERY, Spaced};
use words::RunIndex;

/// How a search finds its pairs.
#[derive(Clone, Copy, Debug)]
pub(super) enum Method {
    All,
    /// Where the cuts make a hit share many words. It loses none.
    Regions(Regions),
    /// Around the seeds of `--word-size`.
    Seeds(Seeding),
    /// The proteins that share a seed of `--sensitivity`.
    Spaced(Spaced),
}

impl Method {
    /// With seeds for proteins, it turns the job's calibration on.
    pub fn new(job: &mut Job, cuts: &Cuts) -> Result<Self> {
        Ok(match (Spaced::apply(job)?, Seeding::new(job)?) {
            (Some(spaced), _) => Self::Spaced(spaced),
            (_, Some(seeding)) => Self::Seeds(seeding),
            _ => Self::exact(job, cuts),
        })
    }

    pub fn exact(job: &Job, cuts: &Cuts) -> Self {
        Regions::new(job, cuts).map_or(Self::All, Self::Regions)
    }

    /// Reading the database again costs little beside aligning 256 kB of queries with it. To look all its
    /// words up again costs more than the aligning, and so is done for more.
    pub fn block_size(self) -> BlockSize {
        match self {
            Self::All => BlockSize::fixed(256 << 10),
            Self::Regions(_) | Self::Seeds(_) => BlockSize::fixed(4 << 20),
            Self::Spaced(spaced) => spaced.block_size(),
        }
    }

    /// Whether it may lose hits. A hit must then lie within one of the pairs, because better ones may
    /// have been missed.
    pub fn has_seeds(self) -> bool {
        matches!(self, Self::Seeds(_) | Self::Spaced(_))
    }

    /// Whether it has spaced seeds for a query with these contexts.
    pub fn is_spaced_for(self, query: &[Context]) -> bool {
        matches!(self, Self::Spaced(_)) && query[0].codes.len() >= SHORTEST_QUERY
    }

    /// What to say, if it may lose hits.
    pub fn warning(self) -> Option<String> {
        match self {
            Self::All | Self::Regions(_) => None,
            Self::Seeds(Seeding { word, .. }) => Some(format!(
                "--word-size may miss hits, such as those without {word} matches in a row"
            )),
            Self::Spaced(Spaced { sensitivity, .. }) => Some(format!(
                "--sensitivity {sensitivity} may miss hits; --audit 100 measures how many"
            )),
        }
    }
}

/// The source of one block of queries. An index of their words serves every block of targets.
pub(super) struct PairSource<'q> {
    method: Method,
    /// The codes of each context in which seeds are sought.
    seedable: Vec<&'q [u8]>,
    indexes: Indexes,
    /// The contexts of the last batch, and the index of their seeds, of either kind.
    indexed: Indexed,
}

type Indexed = (Range<usize>, Option<RunIndex>, Option<QuerySeeds>);

impl<'q> PairSource<'q> {
    pub fn new(method: Method, queries: impl Iterator<Item = &'q Context<'q>>) -> Self {
        let (seedable, (indexes, indexed)) =
            (queries.map(Context::seedable).collect(), Default::default());
        Self { method, seedable, indexes, indexed }
    }

    /// The pairs of a batch that could reach their query's minimum. `None` after a cancellation, or if
    /// there are too many and the batch is to be [halved](Batch::halves).
    pub fn pairs<'a>(
        &mut self,
        run: &Run,
        batch @ &Batch { contexts, .. }: &Batch<'a>,
        min_score: &MinScore,
    ) -> Option<Pairs<'a>> {
        let finding = &Finding::new(run, batch, &self.seedable, min_score, &mut self.indexed);
        let (unfiltered, short);
        let (mut regions, left) = match self.method {
            Method::All => (Vec::new(), contexts),
            Method::Regions(filter) => {
                let regions;
                (regions, unfiltered) = filter.find(finding, &mut self.indexes)?;
                (regions, unfiltered.each_ref().map(Vec::as_slice))
            }
            Method::Seeds(seeds) => (seeds.find(finding, &mut self.indexed.1)?, Default::default()),
            Method::Spaced(spaced) => {
                let regions;
                (regions, short) = spaced.find(finding, &mut self.indexed.2)?;
                (regions, [&short[..], if short.is_empty() { &[] } else { contexts[1] }])
            }
        };
        finding.hold(most_pairs(left))?;
        regions.par_sort_by_key(|Region { contexts: [query, _], within }| {
            (query.frame, query.record, Reverse(within.columns.len()))
        });
        let are_traced = matches!(self.method, Method::Spaced(_));
        Some(Pairs { grid: Grid::new(run, left, min_score), regions, are_traced })
    }

    /// Only the spaced seeds of a batch, if the search has such. `None` as for its [pairs](Self::pairs).
    pub fn seeds(&mut self, run: &Run, batch: &Batch) -> Option<Vec<Seed>> {
        let Method::Spaced(spaced) = self.method else { return Some(Vec::new()) };
        let finding = &Finding::new(run, batch, &self.seedable, &|_| 1, &mut self.indexed);
        spaced.seeds(finding, &mut self.indexed.2)
    }
}

/// The contexts that each record has.
fn frames_of(contexts: &[Window]) -> usize {
    contexts.iter().take_while(|one| one.record == contexts[0].record).count()
}

/// A grid of these has no more pairs of windows.
fn most_pairs(contexts: [&[Window]; 2]) -> usize {
    grid::most_windows(contexts[0]).saturating_mul(grid::most_windows(contexts[1]))
}

/// Some queries against some targets, as the whole contexts of each.
pub(super) struct Batch<'a> {
    pub contexts: [&'a [Window<'a>]; 2],
    most_pairs: usize,
    /// Its share of the batch that it was halved from at first.
    span: [f64; 2],
}

impl<'a> Batch<'a> {
    pub fn new(contexts: [&'a [Window<'a>]; 2], most_pairs: usize) -> Self {
        Self { contexts, most_pairs, span: [0.0, 1.0] }
    }

    pub fn queries(&self) -> Range<usize> {
        let all = self.contexts[0];
        all.first().zip(all.last()).map_or(0..0, |(first, last)| first.record..last.record + 1)
    }

    /// The record of each of the targets' contexts.
    pub fn targets(&self) -> impl Iterator<Item = usize> + Clone {
        self.contexts[1].iter().map(|one| one.record)
    }

    /// The share of the first batch that is done once this one is.
    pub fn done_after(&self) -> f64 {
        self.span[1]
    }

    /// In order. A batch with nothing to divide is its own only part.
    pub fn halves(self) -> Vec<Self> {
        let Some((side, parts)) = self.division() else { return vec![self] };
        let ([start, end], [first, second]) = (self.span, parts.map(letters));
        let middle = start + (end - start) * first as f64 / (first + second) as f64;
        let half = |(part, span)| {
            let mut contexts = self.contexts;
            contexts[side] = part;
            Self { contexts, span, ..self }
        };
        parts.into_iter().zip([[start, middle], [middle, end]]).map(half).collect()
    }

    /// The queries go first, so that each meets many targets at once and takes the best of them first.
    /// Each half keeps whole records, and enough letters to fill a tile's rows.
    fn division(&self) -> Option<(usize, [&'a [Window<'a>]; 2])> {
        self.contexts.into_iter().enumerate().find_map(|(side, all)| {
            let frames = frames_of(all);
            (all.len() > frames && letters(all) > self.most_pairs / 64)
                .then(|| (side, all.split_at(all.len() / frames / 2 * frames).into()))
        })
    }
}

fn letters(contexts: &[Window]) -> usize {
    contexts.iter().map(|one| one.length + 1).sum()
}

/// A method at work on one batch.
struct Finding<'a, 'w> {
    run: &'a Run<'a>,
    contexts: [&'w [Window<'w>]; 2],
    /// The contexts of each query, and of each target.
    frames: [usize; 2],
    /// The queries' codes in which seeds are sought.
    seedable: &'a [&'a [u8]],
    min_score: &'a MinScore<'a>,
    limit: Limit,
    held: AtomicUsize,
}

impl<'a, 'w> Finding<'a, 'w> {
    /// Drops an index that is of other queries.
    fn new(
        run: &'a Run,
        batch: &Batch<'w>,
        seedable: &'a [&[u8]],
        min_score: &'a MinScore,
        indexed: &mut Indexed,
    ) -> Self {
        let limit = batch.division().map_or(Limit::All, |_| Limit::Most(batch.most_pairs));
        let (frames, queries) = (batch.contexts.map(frames_of), batch.queries());
        let own = queries.start * frames[0]..queries.end * frames[0];
        if indexed.0 != own {
            *indexed = (own.clone(), None, None);
        }
        let (contexts, seedable) = (batch.contexts, &seedable[own]);
        Self { run, contexts, frames, seedable, min_score, limit, held: 0.into() }
    }

    /// The contexts with these numbers.
    fn windows(&self, pair: [usize; 2]) -> [&'w Window<'w>; 2] {
        [0, 1].map(|side| &self.contexts[side][pair[side]])
    }

    /// The numbers of the first contexts of the same records.
    fn first_frames(&self, pair: [usize; 2]) -> [usize; 2] {
        [0, 1].map(|side| pair[side] - pair[side] % self.frames[side])
    }

    fn has_room_for_grid(&self, contexts: [&[Window]; 2]) -> bool {
        Limit::Most(most_pairs(contexts)) <= self.limit
    }

    /// Counts so many more seeds or pairs of windows. `None` once there are too many.
    fn hold(&self, more: usize) -> Option<()> {
        let before =
            if more == 0 { self.held.load(Relaxed) } else { self.held.fetch_add(more, Relaxed) };
        (Limit::Most(before.saturating_add(more)) <= self.limit).then_some(())
    }
}
