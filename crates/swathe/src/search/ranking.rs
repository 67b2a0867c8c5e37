//! How hits rank, what their E-values are, and what a raw score can still reach.
//!
//! A hit ranks by its *merit*, which only this module makes or reads. That is its score or, under
//! `--calibrate`, its significance. An HSP's raw score and its target's length bound its merit from
//! above; [`swathe_core::calibration`] has the proof. The merit that the E-value cut asks for never
//! falls as more of the database is seen, so what is skipped for it would not be reported in the end.

use std::cmp::Reverse;
use std::ops::Range;

use swathe_core::calibration::{
    Calibration, LETTERS_PER_PROTEIN, ProfileCalibration, QueryCalibration, Rating,
};
use swathe_core::profile::Position;
use swathe_core::scheme::Metric;
use swathe_core::statistics::{self, DatabaseSize, Program, Statistics};
use swathe_core::{Alphabet, Error, Mode, Result, Score, Scoring, alphabet};
use swathe_simd::Engine;

use super::frameshift::Shifting;
use super::hit::{Hit, Ordinal};
use crate::request::{DEFAULT_MAX_EVALUE, Job};
use crate::stage::context::{Context, Frame};

/// Where a hit ranks among those on other records. The lesser rank is the better one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank {
    pub merit: Reverse<i64>,
    pub target: Ordinal,
}

/// The merit of an HSP, which has a rating if the search is calibrated.
pub(super) fn merit(score: Score, rating: Option<Rating>) -> i64 {
    rating.map_or(score.thousandths(), |rating| rating.significance)
}

/// The size of a database, as far as it has been read.
#[derive(Clone, Copy)]
pub(crate) enum Seen {
    AtLeast(DatabaseSize),
    Exactly(DatabaseSize),
}

impl Seen {
    pub fn size(self) -> DatabaseSize {
        let (Self::AtLeast(size) | Self::Exactly(size)) = self;
        size
    }
}

#[derive(Clone, Debug)]
enum Basis {
    /// With BLAST's statistics, if it has some for the mode and the scoring.
    Score(Option<Statistics>),
    Significance(Box<Calibration>),
}

/// The order of a search's hits, and its E-value cut.
#[derive(Clone, Debug)]
pub(crate) struct Ranking {
    basis: Basis,
    pub max_evalue: f64,
    db_size: Option<u64>,
    scoring: Scoring,
    program: Program,
}

impl Ranking {
    /// For a search that aligns each pair in so many strands and frames.
    pub fn new(job: &Job, contexts: usize) -> Result<Self> {
        let basis = if job.settings.calibrate != Some(true) {
            Basis::Score(job.statistics())
        } else if job.mode == Mode::Local {
            let calibration = match Shifting::of(job) {
                None => {
                    Calibration::fit(&job.scoring, job.program(), contexts, |queries, targets| {
                        decoy_scores(job, None, queries, targets)
                    })?
                }
                // The three frames of a strand are one table.
                Some(own) => Calibration::fit(
                    &job.scoring,
                    job.program(),
                    contexts / 3,
                    |queries, targets| own.decoy_scores(&job.runtime, [queries, targets]),
                )
                .map_err(|error| {
                    error.with_hint("raise --frameshift or the gap costs, or use a usual matrix")
                })?,
            };
            Basis::Significance(calibration.into())
        } else {
            return Err(Error::usage("--calibrate fits E-values, which exist only in local mode")
                .with_hint("use --mode local, or cut with --min-score"));
        };
        let (db_size, scoring) = (job.settings.db_size, job.scoring.clone());
        Ok(Self { basis, max_evalue: max_evalue(job)?, db_size, scoring, program: job.program() })
    }

    /// Unless hits rank by score.
    pub fn calibration(&self) -> Option<&Calibration> {
        let Basis::Significance(calibration) = &self.basis else { return None };
        Some(calibration)
    }

    /// For a query in all its frames, or for the profile that it stands for.
    pub fn for_query<'a>(
        &'a self,
        query: &[Context],
        profile: Option<&'a ProfileCalibration>,
    ) -> QueryRanking<'a> {
        let length = query[0].given_length;
        let calibration = self.calibration().map(|all| match profile {
            Some(own) => all.for_profile(own),
            None => all.for_query(length, query.iter().map(|context| &*context.codes)),
        });
        QueryRanking { ranking: self, length, calibration }
    }

    /// A hit of less merit fails the E-value cut, in the database that has been seen and in any that
    /// it can grow to. Nor can one push a reported hit out of the best, which all have more.
    pub fn min_merit(&self, query_length: usize, seen: Seen) -> Option<i64> {
        let (cut, size) = (self.max_evalue, self.searched(seen.size()));
        let score = match (&self.basis, seen) {
            (Basis::Significance(own), _) => return Some(own.min_significance(cut, size)),
            (Basis::Score(_), _) if cut.is_infinite() => return None,
            (Basis::Score(all), Seen::Exactly(_)) => {
                (*all)?.lowest_passing_score_in(cut, query_length, size)
            }
            (Basis::Score(all), _) => {
                (*all)?.lowest_passing_score(cut, query_length, size.letters, 0)
            }
        };
        Some(merit(score, None))
    }

    /// Gives a query's hits their distances, E-values and bit scores, if there are such.
    pub fn evaluate(&self, query_length: usize, hits: &mut [Hit], database: DatabaseSize) {
        let (size, is_cost) =
            (self.searched(database), self.scoring.scheme().metric() == Metric::Cost);
        hits.iter_mut().for_each(|hit| hit.distance = is_cost.then_some(-hit.score));
        match &self.basis {
            Basis::Score(Some(all)) if !hits.is_empty() => {
                let own = all.for_query(query_length, size);
                for hit in hits {
                    let [query, target] = hit.frames.map(Frame::number);
                    let evalue = own.in_frames(query, target).evalue(hit.score, hit.target.length);
                    hit.significance = Some((evalue, all.bit_score(hit.score)));
                }
            }
            Basis::Score(_) => {}
            Basis::Significance(_) => {
                let significance = |rating: Rating| {
                    (
                        Calibration::evalue(self.program, rating.significance, size),
                        rating.bit_score(),
                    )
                };
                hits.iter_mut().for_each(|hit| hit.significance = hit.rating.map(significance));
            }
        }
    }

    /// Whether an evaluated hit passes the E-value cut.
    pub fn passes(&self, hit: &Hit) -> bool {
        hit.evalue().is_none_or(|evalue| evalue <= self.max_evalue)
    }

    /// The size for which E-values are computed, given the size that was read.
    fn searched(&self, read: DatabaseSize) -> DatabaseSize {
        match (self.db_size, &self.basis) {
            (None, _) => read,
            (Some(letters), Basis::Score(_)) => DatabaseSize { letters, ..read },
            (Some(letters), _) => {
                DatabaseSize { letters, records: letters.div_ceil(LETTERS_PER_PROTEIN) }
            }
        }
    }
}

/// The ranking of one query's hits. Raw scores are in the scheme's units.
#[derive(Clone, Copy)]
pub(crate) struct QueryRanking<'a> {
    ranking: &'a Ranking,
    /// Of the query as it was given.
    pub length: usize,
    calibration: Option<QueryCalibration<'a>>,
}

impl<'a> QueryRanking<'a> {
    /// No HSP with this raw score or less, on a target of this length or more, has more merit.
    pub fn best_merit(&self, raw: i64, target_length: usize) -> i64 {
        match self.calibration {
            Some(own) => own.upper_bound(raw, target_length),
            None => merit(self.ranking.scoring.scheme().to_score(raw), None),
        }
    }

    /// Nor has any a lower E-value.
    pub fn best_evalue(&self, raw: i64, target_length: usize, read: DatabaseSize) -> Option<f64> {
        let (Ranking { basis, program, scoring, .. }, size) =
            (self.ranking, self.ranking.searched(read));
        Some(match basis {
            Basis::Score(all) => (*all)?
                .for_query(self.length, size)
                .evalue(scoring.scheme().to_score(raw), target_length),
            Basis::Significance(_) => {
                Calibration::evalue(*program, self.best_merit(raw, target_length), size)
            }
        })
    }

    /// Rates an HSP from its stretches of the query's context and the target's, if the search is
    /// calibrated.
    pub fn rate(
        &self,
        raw: i64,
        [query, target]: [&Context; 2],
        stretches: impl FnOnce() -> [Range<usize>; 2],
    ) -> Option<Rating> {
        let (own, stretches) = (self.calibration?, stretches());
        let (whole, length) = ([&*query.codes, &*target.codes], target.given_length);
        own.rate_profile(raw, whole, stretches.clone(), length).or_else(|| {
            let codes = [0, 1].map(|side| &whole[side][stretches[side].clone()]);
            // A matrix need not score both strands alike, and is meant for the query read forwards.
            let turned =
                (query.frame == Frame::Minus).then(|| codes.map(alphabet::reverse_complement));
            let codes = turned.as_ref().map_or(codes, |[query, target]| [query, target]);
            Some(own.rate(raw, codes, length))
        })
    }

    /// The same from the letters of an HSP of a plain query.
    pub fn rate_codes(&self, raw: i64, codes: [&[u8]; 2], target_length: usize) -> Option<Rating> {
        Some(self.calibration?.rate(raw, codes, target_length))
    }

    /// With the lowest score that the other cuts allow.
    pub fn threshold(self, min_score: i64, seen: Seen) -> Threshold<'a> {
        let min_merit = self.ranking.min_merit(self.length, seen);
        Threshold { query: self, seen, min_score, min_merit }
    }
}

/// What the cuts ask of one query's hits, while a part of the database is searched.
#[derive(Clone, Copy)]
pub(crate) struct Threshold<'a> {
    pub query: QueryRanking<'a>,
    pub seen: Seen,
    min_score: i64,
    min_merit: Option<i64>,
}

impl Threshold<'_> {
    /// Whether an HSP of this merit may pass the cuts, and has the merit that is `needed`.
    pub fn allows(&self, merit: i64, needed: Option<i64>) -> bool {
        Some(merit) >= needed.max(self.min_merit)
    }

    /// No HSP that scores less, on a target of this length or more, is [allowed](Self::allows).
    pub fn min_score(&self, needed: Option<i64>, target_length: usize) -> i64 {
        let raw = |merit| match self.query.calibration {
            Some(own) => own.min_score(merit, target_length),
            None => {
                self.query.ranking.scoring.scheme().units_reaching(Score::from_thousandths(merit))
            }
        };
        needed.max(self.min_merit).map_or(self.min_score, |merit| raw(merit).max(self.min_score))
    }

    /// No protein's HSP that scores less passes the E-value cut on a target of this length. On a long
    /// one that is much more than it takes to rank, since the order by score ignores lengths.
    pub fn min_passing_score(&self, target_length: usize) -> Option<i64> {
        let ranking @ Ranking { basis, max_evalue, scoring, .. } = self.query.ranking;
        let Basis::Score(Some(all)) = basis else { return None };
        let letters = ranking.searched(self.seen.size()).letters;
        let lowest =
            || all.lowest_passing_score(*max_evalue, self.query.length, letters, target_length);
        (scoring.alphabet() == Alphabet::Protein && max_evalue.is_finite())
            .then(|| scoring.scheme().units_reaching(lowest()))
    }
}

fn max_evalue(job: &Job) -> Result<f64> {
    let has_evalues = job.has_evalues();
    match job.settings.evalue.map(|cut| cut.0) {
        None => Ok(if has_evalues { DEFAULT_MAX_EVALUE } else { f64::INFINITY }),
        Some(cut) if cut.is_nan() || cut < 0.0 => {
            Err(Error::usage(format!("an E-value cannot be {cut}"))
                .with_hint("give a number such as 1e-3, or inf"))
        }
        Some(cut) if has_evalues || cut.is_infinite() => Ok(cut),
        Some(_) if job.mode != Mode::Local => {
            Err(Error::usage("E-values exist only in local mode")
                .with_hint("use --mode local, or cut with --min-score"))
        }
        Some(_) => {
            let mut hint = statistics::supported(&job.scoring);
            if job.scoring.alphabet() != Alphabet::Text {
                hint.insert_str(0, "add --calibrate, which fits them; without it, ");
            }
            Err(Error::usage(format!("no E-values are known for {}", job.scoring)).with_hint(hint))
        }
    }
}

/// The local score of each query against each target, row by row. None of them may be masked.
pub(super) fn decoy_scores(
    job: &Job,
    positions: Option<&[Position]>,
    queries: &[&[u8]],
    targets: &[&[u8]],
) -> Result<Vec<i64>> {
    // They go quicker without the codes for masks.
    let unmasked = job.scoring.scheme().unmasked();
    let scheme = unmasked.as_ref().unwrap_or(job.scoring.scheme());
    let engine = Engine { isa: job.runtime.vector_isa(), scheme, mode: Mode::Local, positions };
    let mut scores = vec![0; queries.len() * targets.len()];
    let report = &mut |query, target, score, _| scores[query * targets.len() + target] = score;
    engine.score_batch(queries, &vec![1; queries.len()], targets, &job.runtime, report);
    job.runtime.check().map(|()| scores)
}
