//! The filter of `--word-size`, which alone may lose a hit: a search aligns only around seeds.
//!
//! A word that two contexts share is extended without gaps, and then aligned with its flanks. If that
//! scores enough, the search gets the rectangle that the [X-drop](super::reach) leaves, and otherwise
//! only the flanks. The rectangles depend on the two contexts alone, so batches and shards agree.

use std::f64::consts::LN_2;

use rayon::prelude::*;
use swathe_core::calibration::ungapped_lambda;
use swathe_core::{Alphabet, Error, Mode, Result};

use super::reach::{Seed, regions_around};
use super::ungapped::{Extensions, equal_after, equal_before};
use super::words::{Cell, RunIndex, Scan};
use super::{Finding, Region};
use crate::request::Job;
use crate::search::hsp::Rectangle;
use crate::stage::Count;

/// Shorter words are everywhere.
const SHORTEST_WORD: usize = 4;

/// What a seed must have. A bit is `ln 2 / λ` of a score, with the λ of
/// alignments without gaps.
#[derive(Clone, Copy, Debug)]
pub(in crate::search) struct Seeding {
    /// The equal bases in a row.
    pub word: usize,
    /// What they must score when extended without gaps, as in BLAST, to be aligned with their flanks.
    gap_trigger: i64,
    /// What the flanks must then hold, for the seed to be followed beyond them.
    trigger: i64,
    /// What a stretch of an alignment may lose.
    x_drop: i64,
}

impl Seeding {
    pub(super) fn new(job: &Job) -> Result<Option<Self>> {
        let Some(word) = job.settings.word_size.map(usize::from) else { return Ok(None) };
        let is_dna = job.scoring.alphabet() == Alphabet::Dna && job.mode == Mode::Local;
        let lambda = ungapped_lambda(job.scoring.scheme()).filter(|_| job.has_evalues());
        let (cause, hint) = match lambda {
            _ if !is_dna => ("--word-size is for a local search of DNA with DNA", "leave it out"),
            _ if word < SHORTEST_WORD => {
                ("--word-size is too small to skip anything", "give 4 or more")
            }
            _ if job.settings.circular == Some(true) => {
                ("--word-size cannot follow a circle across its origin", "leave one of them out")
            }
            None => (
                "--word-size needs a scoring that has E-values",
                "add --calibrate, which fits them, or use the default scoring",
            ),
            Some(lambda) => {
                let [gap_trigger, trigger, x_drop] =
                    [25.5, 35.0, 105.0].map(|bits| (bits * LN_2 / lambda).round() as i64);
                return Ok(Some(Self { word, gap_trigger, trigger, x_drop }));
            }
        };
        Err(Error::usage(cause).with_hint(hint))
    }

    /// The rectangles around the seeds, unless those are too many.
    pub(super) fn find<'w>(
        self,
        finding: &Finding<'_, 'w>,
        kept: &mut Option<RunIndex>,
    ) -> Option<Vec<Region<'w>>> {
        let Finding { run, contexts, .. } = *finding;
        let extensions = Extensions::new(run.scheme);
        let seeds = SeedFinder { finding, seeding: self, extensions }.all(kept)?;
        let (regions, pairs) = regions_around(finding, self.x_drop, seeds);
        run.count(Count::Filtered, contexts[0].len() * contexts[1].len() - pairs);
        Some(regions)
    }
}

struct SeedFinder<'a> {
    finding: &'a Finding<'a, 'a>,
    seeding: Seeding,
    extensions: Extensions,
}

impl SeedFinder<'_> {
    /// Indexes the smaller side, and looks up the words of the other.
    fn all(&self, of_queries: &mut Option<RunIndex>) -> Option<Vec<Seed>> {
        let Finding { run, contexts: [_, targets], seedable, .. } = *self.finding;
        let codes = [seedable, &Vec::from_iter(targets.iter().map(|one| one.codes))];
        let letters = codes.map(|all| all.iter().map(|codes| codes.len()).sum::<usize>());
        let (indexed, of_targets) = (usize::from(letters[1] < letters[0]), &mut None);
        let kept = if indexed == 0 { of_queries } else { of_targets };
        let index = kept.get_or_insert_with(|| {
            run.count(Count::Indexed, letters[indexed]);
            RunIndex::new(codes[indexed], self.seeding.word, letters[1 - indexed] as u64)
        });

        let scanned = codes[1 - indexed].iter().enumerate();
        let tasks =
            scanned.flat_map(|(at, codes)| Scan::all(codes, false).map(move |scan| (at, scan)));
        let is_wanted = || run.check().is_ok() && self.finding.hold(0).is_some();
        let wanted = Vec::from_iter(tasks).into_par_iter().filter(|_| is_wanted());
        let all = wanted.flat_map_iter(|(number, scan)| {
            let mut seeds = Vec::new();
            index.find(codes[indexed], scan, |other, mut start, length| {
                let mut pair = [other, number];
                if indexed == 1 {
                    pair.reverse();
                    start.reverse();
                }
                seeds.extend(self.seed(pair, start, length));
            });
            self.finding.hold(seeds.len()).map_or_else(Vec::new, |()| seeds)
        });
        Some(all.collect()).filter(|_| self.finding.hold(0).is_some())
    }

    /// The seed that a run of equal bases is, if it passes the first test.
    #[inline]
    fn seed(&self, pair: [usize; 2], start: Cell, length: usize) -> Option<Seed> {
        let [query, target] = self.finding.windows(pair);
        let codes = [query.codes, target.codes];
        let Seeding { gap_trigger, trigger, .. } = self.seeding;
        let sides = [equal_before(codes, start), equal_after(codes, start)];
        let score: i64 = sides.map(|mask| self.extensions.best_and_sum(mask)[0]).iter().sum();
        // A primer could not reach the trigger with a mismatch.
        let perfect = self.finding.run.scheme.max_score() * query.length.min(target.length) as i64;
        if score < gap_trigger.min(perfect / 2) {
            return None;
        }

        let mut seed = Seed { pair, start, length, is_strong: true };
        let min_score = (self.finding.min_score)(query);
        if query.upper_bound < min_score {
            return None;
        } else if score < trigger {
            let Rectangle { rows, columns } = seed.with_flanks(codes);
            let (solver, of_use) = (self.finding.run.solver(query.frame), trigger.min(min_score));
            seed.is_strong = solver.score(&codes[0][rows], &codes[1][columns], of_use)? >= trigger;
        }
        Some(seed)
    }
}
