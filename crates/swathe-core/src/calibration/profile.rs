//! The chance scores of a profile, and the corrected score of its hits.
//!
//! No two profiles score chance alignments alike. So each meets the same decoys, and two measures of
//! a hit are each mapped onto the law that was fitted to the matrix: the raw score, by a scale; and the
//! sum over all alignments near the hit, by a shift.
//!
//! The sum tells relatives from chance better, so it is the one that counts. But it counts only up to
//! a ceiling that rises with the raw score. So the raw score bounds a
//! hit's significance, as it does for a plain query, and a search loses nothing by skipping on it.

use std::ops::Range;

use super::composition::Odds;
use super::decoys::{self, PROFILE_LENGTH};
use super::fit::Law;
use super::forward::{self, Step};
use super::{Calibration, QueryCalibration};
use crate::profile::Profile;
use crate::{Result, Scheme};

/// The decoys that are summed together.
const LANES: usize = 8;
/// The letters on each side of a hit that its sum takes in.
const FLANK: usize = 48;
/// How fast the chance of a sum falls with its logarithm. It would be 1 for independent letters.
const TAIL: f64 = 0.93;
/// These three are in the unit of [`surprise`](ProfileCalibration::surprise). The ceiling leaves the
/// raw score at the first, and rises above it by at most the second. From the third on a hit is beyond
/// doubt, and gets its ceiling without a sum.
const ONSET: f64 = 5.0;
const ALLOWANCE: f64 = 4.0;
const CERTAIN: f64 = 30.0;

/// What sets one profile's statistics apart from those of a plain query.
#[derive(Clone, Debug)]
pub struct ProfileCalibration {
    scale: f64,
    shift: f64,
    odds: Vec<Odds>,
    steps: Vec<Step>,
}

impl Calibration {
    /// Fits the statistics of a profile. `score` gives its local score against each of some decoys.
    pub fn fit_profile(
        &self,
        scheme: &Scheme,
        profile: &Profile,
        score: impl FnOnce(&[&[u8]]) -> Result<Vec<i64>>,
    ) -> Result<ProfileCalibration> {
        let decoys = self.profile_decoys.get_or_init(|| decoys::for_profiles(scheme));
        let odds = self.composition.profile_odds(&profile.positions);
        let steps: Vec<Step> =
            odds.iter().zip(&profile.gaps).map(|(odds, gaps)| Step::new(odds, gaps)).collect();

        // Equal scores take up the ranks between their own count and that of the next score.
        let scores = score(&Vec::from_iter(decoys.iter().map(Vec::as_slice)))?;
        let scores = scores.into_iter().map(|score| score as f64 + 0.5).collect();
        let scale = self.solve(steps.len(), scores, 0.0..2.0, |scale, score| scale * score);

        let unmasked = vec![0; steps.len()];
        let sums = decoys.as_chunks::<LANES>().0.iter().flat_map(|some| {
            let column = |at: usize| some.each_ref().map(|decoy| decoy[at]);
            forward::log_odds(&steps, &unmasked, &Vec::from_iter((0..PROFILE_LENGTH).map(column)))
        });
        let sums = sums.map(|sum| in_units(&self.law, sum)).collect();
        let reach = f64::from(f32::MAX_EXP) / self.law.lambda;
        let shift = self.solve(steps.len(), sums, -reach..reach, |shift, sum| sum + shift);
        Ok(ProfileCalibration { scale, shift, odds, steps })
    }

    /// The value with which `map` makes the higher half of the decoys' scores follow the law. The
    /// mapped scores must rise with it.
    fn solve(
        &self,
        positions: usize,
        mut scores: Vec<f64>,
        mut within: Range<f64>,
        map: impl Fn(f64, f64) -> f64,
    ) -> f64 {
        scores.sort_unstable_by(|a, b| b.total_cmp(a));
        let (higher, lengths) = (&scores[..scores.len() / 2], with_decoy(positions));
        // A pair reaches a score if it has one such alignment or more, which come as in a Poisson process.
        let count = |rank: usize| -libm::log1p(-(rank as f64 + 0.5) / scores.len() as f64);
        let wanted: f64 = (0..higher.len()).map(count).map(libm::log).sum();
        for _ in 0..16 {
            let middle = within.start.midpoint(within.end);
            let found: f64 =
                higher.iter().map(|&score| self.law.ln_count(map(middle, score), lengths)).sum();
            *(if found > wanted { &mut within.start } else { &mut within.end }) = middle;
        }
        within.end
    }

    /// The statistics of a query that is a profile.
    pub fn for_profile<'a>(&'a self, profile: &'a ProfileCalibration) -> QueryCalibration<'a> {
        let letters = profile.steps.len().max(1) as f64;
        QueryCalibration {
            calibration: self,
            letters,
            scale: profile.scale,
            profile: Some(profile),
        }
    }
}

/// The logarithm of a sum as a score, before its shift.
fn in_units(law: &Law, sum: f64) -> f64 {
    TAIL * sum / law.lambda
}

fn with_decoy(positions: usize) -> [f64; 2] {
    [positions.max(1) as f64, PROFILE_LENGTH as f64]
}

impl ProfileCalibration {
    /// `-ln` of how often a decoy would reach this raw score.
    fn surprise(&self, law: &Law, raw: f64) -> f64 {
        -law.ln_count(self.scale * raw, with_decoy(self.steps.len()))
    }

    /// The most that the corrected score can be. It rises with the raw score.
    pub(super) fn ceiling(&self, law: &Law, raw: f64) -> f64 {
        let allowance = (self.surprise(law, raw) - ONSET).clamp(0.0, ALLOWANCE);
        self.scale * raw + allowance / law.lambda
    }

    /// The corrected score of an alignment of these ranges of the query's and the target's codes.
    pub(super) fn corrected(
        &self,
        Calibration { law, composition, .. }: &Calibration,
        raw: f64,
        [query, target]: [&[u8]; 2],
        [rows, columns]: [Range<usize>; 2],
    ) -> f64 {
        let bias = composition.profile_bias(&self.odds[rows.clone()], &target[columns.clone()]);
        let mut score = self.ceiling(law, raw - bias);
        if self.surprise(law, raw) < CERTAIN {
            let around = |range: &Range<usize>, length: usize| {
                range.start.saturating_sub(FLANK)..length.min(range.end + FLANK)
            };
            let (rows, columns) = (around(&rows, query.len()), around(&columns, target.len()));
            let [sum] = forward::log_odds(
                &self.steps[rows.clone()],
                &query[rows],
                target[columns].as_chunks().0,
            );
            score = score.min(in_units(law, sum) + self.shift - bias);
        }
        score
    }
}
