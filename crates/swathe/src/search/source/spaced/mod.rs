//! The filter of `--sensitivity`, which may lose a hit: a search aligns only the proteins that share a seed.
//!
//! The queries' spaced seeds are indexed, and the targets stream past. A hit must look alike around it,
//! and then pass the tests of [`extension`]. Two records that have such a seed are aligned whole, in all
//! their frames. Long DNA gets the rectangles that the seeds [reach](super::reach). All this depends on
//! the two records alone, so batches and shards agree.

mod extension;
mod level;
mod text;

use std::f64::consts::LN_2;
use std::ops::Range;

use rayon::prelude::*;
use swathe_core::calibration::ungapped_lambda;
use swathe_core::{Alphabet, Error, Mode, Result};
use swathe_simd::{Isa, SeedIndex};

use super::reach::{Seed, regions_around};
use super::{Finding, Region};
use crate::request::{Job, Sensitivity, Settings};
use crate::search::blocks::BlockSize;
use crate::search::hsp::Rectangle;
use crate::stage::Count;
use crate::stage::solver::Solver;
use crate::stage::tile::Window;
use extension::{Extender, TagScores};
use level::Level;
use text::Text;

/// A query with fewer letters in its first frame may hold no seed, and is searched exactly.
pub(in crate::search) const SHORTEST_QUERY: usize = 25;
/// DNA with more codons in a frame is long.
const LONG_DNA: usize = 1000;
/// The bits that a stretch of an alignment with long DNA may lose.
const X_DROP: f64 = 35.0;
/// The first block's hits fit in memory even if every query has 500.
const BLOCKS: BlockSize = BlockSize { first_bytes: 192 << 10, most_bytes: 4 << 20, hits: 1 << 19 };
/// The most places of the queries that are indexed at one time.
const INDEXED: usize = SeedIndex::LONGEST_TEXT / 2;
/// The places of the targets that one task scans.
const SCANNED: Range<usize> = 1 << 12..1 << 16;

#[derive(Clone, Copy, Debug)]
pub(in crate::search) struct Spaced {
    pub sensitivity: Sensitivity,
    pub block_size: BlockSize,
    level: Level,
    /// What a bit scores, by the λ of alignments without gaps.
    bit: f64,
    is_translated: [bool; 2],
}

/// The text of a batch's queries, and the indexes of the stretch of it that was last searched.
pub(super) struct QuerySeeds {
    text: Text,
    indexes: (Range<usize>, Vec<SeedIndex>),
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
                job.settings.calibrate =
                    job.settings.calibrate.max(job.blast.is_none().then_some(true));
                // Six frames of DNA have twice its letters.
                let is_translated = job.translated();
                let most_bytes = BLOCKS.most_bytes >> usize::from(is_translated[0]);
                let block_size = BlockSize { most_bytes, ..BLOCKS };
                return Ok(Some(Self {
                    sensitivity,
                    block_size,
                    level,
                    bit: LN_2 / lambda,
                    is_translated,
                }));
            }
        };
        Err(Error::usage(format!("--sensitivity {sensitivity} {cause}")).with_hint(hint))
    }

    /// The regions of the pairs that have seeds, unless those are too many; and the queries that are too
    /// short for seeds.
    pub(super) fn find<'w>(
        self,
        finding: &Finding<'_, 'w>,
        kept: &mut Option<QuerySeeds>,
    ) -> Option<(Vec<Region<'w>>, Vec<Window<'w>>)> {
        let Finding { run, contexts, frames, .. } = *finding;
        let is_short =
            |query: usize| contexts[0][query - query % frames[0]].length < SHORTEST_QUERY;
        let short = Vec::from_iter(
            (0..contexts[0].len()).filter(|&at| is_short(at)).map(|at| contexts[0][at]),
        );
        if short.len() == contexts[0].len() || !finding.has_room_for_grid([&short, contexts[1]]) {
            return Some((Vec::new(), short));
        }
        let queries = kept.get_or_insert_with(|| {
            let all = finding.seedable.iter().enumerate();
            let all = all.map(|(at, &codes)| if is_short(at) { &[] } else { codes });
            QuerySeeds { text: Text::new(&Vec::from_iter(all), 0), indexes: Default::default() }
        });
        let seeds = self.seeds(finding, queries)?;

        let (near, whole): (Vec<_>, Vec<_>) =
            seeds.into_iter().partition(|seed| is_long(finding, seed.pair));
        let (mut regions, long_pairs) = regions_around(finding, (X_DROP * self.bit) as i64, near);
        let whole = whole_pairs(finding, whole.into_iter().map(|seed| seed.pair).collect());
        let all = (contexts[0].len() - short.len()) * contexts[1].len();
        run.count(Count::Filtered, all - long_pairs - whole.len());
        regions.extend(whole);
        Some((regions, short))
    }

    /// One seed or more for each pair of contexts that has any, and all of them if it is long.
    fn seeds(self, finding: &Finding, queries: &mut QuerySeeds) -> Option<Vec<Seed>> {
        let (&Finding { run, contexts, .. }, QuerySeeds { text: queries, indexes }) =
            (finding, queries);
        let isa = run.runtime.isa.or(Isa::available().next()).unwrap_or_else(Isa::best);
        let targets = Text::new(&Vec::from_iter(contexts[1].iter().map(|one| one.codes)), 1);
        let size = targets.tags.len() / (32 * rayon::current_num_threads());
        let scores = &TagScores::new(run.scheme);
        let task = |scanned| (scanned, Extender::new(self, finding, [queries, &targets], scores));
        let mut tasks =
            Vec::from_iter(targets.stretches(size.clamp(SCANNED.start, SCANNED.end)).map(task));
        for indexed in queries.stretches(INDEXED) {
            let tags = &queries.tags[indexed.clone()];
            if indexes.0 != indexed {
                indexes.1.clear();
                run.count(Count::Indexed, tags.len());
                let shapes = self.level.shapes().into_par_iter();
                *indexes = (
                    indexed.clone(),
                    shapes.map(|shape| SeedIndex::new(isa, shape, tags)).collect(),
                );
            }
            // One shape at a time, so that its index stays in the cache.
            for index in &indexes.1 {
                tasks.par_iter_mut().with_max_len(1).try_for_each(|(scanned, extender)| {
                    run.check().ok()?;
                    let (texts, before) =
                        ([tags, &targets.tags[scanned.clone()]], extender.seeds.len());
                    index.find(texts, self.level.likeness, &mut |hits| {
                        for &[query, target] in hits {
                            extender.add([
                                indexed.start + query as usize,
                                scanned.start + target as usize,
                            ]);
                        }
                    });
                    finding.hold(extender.seeds.len() - before)
                })?;
            }
        }
        Some(tasks.into_iter().flat_map(|(_, extender)| extender.seeds).collect())
    }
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
