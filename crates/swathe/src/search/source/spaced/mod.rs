//! The filter of `--sensitivity`, which may lose a hit: a search aligns only the proteins that share a seed.
//!
//! The queries' spaced seeds are indexed, and the targets stream past. A hit must look alike around it,
//! and then pass the tests of [`extension`]. Two records that have such a seed are aligned whole, in all
//! their frames. Long DNA gets the rectangles that the seeds [reach](super::reach). All this depends on
//! the two records alone, so batches and shards agree.

mod extension;
mod level;
mod scan;
mod text;

use std::f64::consts::LN_2;

use rayon::prelude::*;
use swathe_core::calibration::ungapped_lambda;
use swathe_core::{Alphabet, Error, Mode, Result};

use super::reach::{Seed, regions_around};
use super::{Finding, Region};
use crate::request::{Job, Limit, Sensitivity, Settings};
use crate::search::blocks::BlockSize;
use crate::search::hsp::Rectangle;
use crate::stage::solver::Solver;
use crate::stage::tile::Window;
use crate::stage::{Count, Run};
use level::Level;
pub(super) use scan::QuerySeeds;

/// A query with fewer letters in its first frame may hold no seed, and is searched exactly.
pub(crate) const SHORTEST_QUERY: usize = 25;
/// DNA with more codons in a frame is long.
pub(crate) const LONG_DNA: usize = 1000;
/// The bits that a stretch of an alignment with long DNA may lose.
const X_DROP: f64 = 35.0;
/// The first block's hits fit in memory even if every query has 500.
const BLOCKS: BlockSize = BlockSize { first_bytes: 192 << 10, most_bytes: 4 << 20, hits: 1 << 19 };

#[derive(Clone, Copy, Debug)]
pub(crate) struct Spaced {
    pub sensitivity: Sensitivity,
    level: Level,
    /// What a bit scores, by the λ of alignments without gaps.
    bit: f64,
    is_translated: [bool; 2],
}

impl Spaced {
    /// If the job has seeds, turns calibration on. BLAST's rules have their own statistics.
    pub fn apply(job: &mut Job) -> Result<Option<Self>> {
        let Settings { sensitivity, circular, profile, iterations, .. } = job.settings;
        let sensitivity = sensitivity.unwrap_or_default();
        let Some(level) = Level::of(sensitivity) else { return Ok(None) };
        let (cause, hint) = match ungapped_lambda(job.scoring.scheme()) {
            _ if job.scoring.alphabet() != Alphabet::Protein => {
                ("is for proteins", "for DNA, use --word-size 11, or add --translate")
            }
            _ if job.mode != Mode::Local => ("works only in local mode", "use --mode local"),
            _ if circular == Some(true) => {
                ("cannot follow a circle across its origin", "leave out --circular")
            }
            _ if profile == Some(true) || iterations.is_some() => {
                ("has no seeds for profiles", "leave it out, or search without a profile")
            }
            None => ("needs a scoring under which random letters lose", "use a usual matrix"),
            Some(lambda) => {
                if job.blast.is_none() {
                    job.settings.calibrate = Some(true);
                }
                let (bit, is_translated) = (LN_2 / lambda, job.translated());
                return Ok(Some(Self { sensitivity, level, bit, is_translated }));
            }
        };
        Err(Error::usage(format!("--sensitivity {sensitivity} {cause}")).with_hint(hint))
    }

    /// Six frames of DNA have twice its letters.
    pub(in crate::search) fn block_size(self) -> BlockSize {
        BlockSize { most_bytes: BLOCKS.most_bytes >> usize::from(self.is_translated[0]), ..BLOCKS }
    }

    /// The numbers of the proteins that share a seed, in a run in local mode. A pair may come twice.
    pub fn pairs(self, run: &Run, contexts: [&[Window]; 2]) -> Option<Vec<[usize; 2]>> {
        let seedable = &Vec::from_iter(contexts[0].iter().map(|one| one.codes));
        let (frames, min_score, limit, held) = ([1; 2], &|_: &Window| 1, Limit::All, 0.into());
        let finding = &Finding { run, contexts, frames, seedable, min_score, limit, held };
        Some(QuerySeeds::new(seedable).find(self, finding)?.iter().map(|seed| seed.pair).collect())
    }

    /// The regions of the pairs that have seeds, unless those are too many; and the queries that are too
    /// short for seeds.
    pub(super) fn find<'w>(
        self,
        finding: &Finding<'_, 'w>,
        kept: &mut Option<QuerySeeds>,
    ) -> Option<(Vec<Region<'w>>, Vec<Window<'w>>)> {
        let Finding { run, contexts, .. } = *finding;
        let short = Vec::from_iter(
            (0..contexts[0].len()).filter(|&at| is_short(finding, at)).map(|at| contexts[0][at]),
        );
        if short.len() == contexts[0].len() || !finding.has_room_for_grid([&short, contexts[1]]) {
            return Some((Vec::new(), short));
        }
        let seeds = self.seeds(finding, kept)?;

        let (near, whole): (Vec<_>, Vec<_>) =
            seeds.into_iter().partition(|seed| is_long(finding, seed.pair));
        let (mut regions, long_pairs) = regions_around(finding, (X_DROP * self.bit) as i64, near);
        let whole = whole_pairs(finding, whole.into_iter().map(|seed| seed.pair).collect());
        let all = (contexts[0].len() - short.len()) * contexts[1].len();
        run.count(Count::Filtered, all - long_pairs - whole.len());
        regions.extend(whole);
        Some((regions, short))
    }

    /// Those of the queries that are long enough, unless they are too many.
    pub(super) fn seeds(
        self,
        finding: &Finding,
        kept: &mut Option<QuerySeeds>,
    ) -> Option<Vec<Seed>> {
        let queries = kept.get_or_insert_with(|| {
            let all = finding.seedable.iter().enumerate();
            let all = all.map(|(at, &codes)| if is_short(finding, at) { &[] } else { codes });
            QuerySeeds::new(&Vec::from_iter(all))
        });
        queries.find(self, finding)
    }
}

/// Whether the query with this context is too short for seeds.
fn is_short(Finding { contexts, frames, .. }: &Finding, query: usize) -> bool {
    contexts[0][query - query % frames[0]].length < SHORTEST_QUERY
}

/// These pairs of contexts, and the other frames of their records that score enough.
fn whole_pairs<'w>(finding: &Finding<'_, 'w>, mut seeded: Vec<[usize; 2]>) -> Vec<Region<'w>> {
    let Finding { run, frames, min_score, .. } = *finding;
    let transposed = &run.scheme.transposed();
    // Few do, and a score is quickest with the longer sequence as the query.
    let scores_enough = |[query, target]: [&Window; 2]| {
        let (solver, least) = (run.solver(query.frame), min_score(query));
        match query.length < target.length {
            true => Solver { scheme: transposed, ..solver }.score(target.codes, query.codes, least),
            false => solver.score(query.codes, target.codes, least),
        }
    };
    seeded.par_sort_unstable_by_key(|&pair| finding.first_frames(pair));
    let by_records =
        seeded.par_chunk_by(|&a, &b| finding.first_frames(a) == finding.first_frames(b));
    let all = by_records.flat_map_iter(|seeded| {
        let first = finding.first_frames(seeded[0]);
        let all = (0..frames[0] * frames[1])
            .map(move |at| [first[0] + at / frames[1], first[1] + at % frames[1]]);
        all.filter(|pair| seeded.contains(pair) || scores_enough(finding.windows(*pair)).is_some())
    });
    let region = |contexts @ [query, target]: [&'w Window; 2]| Region {
        contexts,
        within: Rectangle { rows: 0..query.length, columns: 0..target.length },
    };
    all.map(|pair| region(finding.windows(pair))).collect()
}

/// How many letters of a context may be aligned with a seed.
fn aligned_length(length: usize, is_translated: bool) -> usize {
    if is_translated { length.min(LONG_DNA) } else { length }
}

/// Whether one of a pair's records is long DNA.
fn is_long(finding: &Finding, pair: [usize; 2]) -> bool {
    let first = finding.windows(finding.first_frames(pair));
    first.iter().any(|one| aligned_length(one.length, one.frame.number() != 0) < one.length)
}
