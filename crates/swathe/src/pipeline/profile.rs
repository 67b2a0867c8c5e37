//! A query's position-specific scores, as the stages take them.

use swathe_core::calibration::{Calibration, ProfileCalibration};
use swathe_core::profile::{self, Position, Profile, Seed};
use swathe_core::{Alphabet, Result, mask};

use crate::request::{Plan, decoy_scores};

pub(crate) struct FittedProfile {
    pub profile: Profile,
    pub calibration: ProfileCalibration,
    is_plain: bool,
}

/// The profile of a query with these codes.
pub(crate) fn from_seed(plan: &Plan, codes: &[u8], seed: Option<&Seed>) -> Profile {
    let scheme = plan.scheme();
    match seed {
        Some(Seed::Scores(all)) => {
            let both = codes.iter().zip(all);
            let (positions, gaps) = both
                .map(|(&code, (scores, gaps))| (profile::position(scheme, code, scores), *gaps))
                .unzip();
            Profile { positions, gaps }
        }
        Some(Seed::Rows(rows)) => Profile::estimate(scheme, calibration(plan), codes, rows),
        None => Profile::plain(scheme, codes),
    }
}

impl FittedProfile {
    pub fn new(plan: &Plan, codes: &[u8], profile: Profile) -> Result<Self> {
        let is_plain = profile.positions == Profile::plain(plan.scheme(), codes).positions;
        // The decoys meet it without its masks.
        let codes = mask::removed(Alphabet::Protein, codes);
        let calibration = calibration(plan).fit_profile(plan.scheme(), &profile, |decoys| {
            decoy_scores(&plan.job, Some(&profile.positions), &[&codes], decoys)
        })?;
        Ok(Self { profile, calibration, is_plain })
    }

    /// The scores for the kernels, unless the query's letters give the same, which is quicker.
    pub fn positions(&self) -> Option<&[Position]> {
        (!self.is_plain).then_some(&self.profile.positions)
    }
}

fn calibration(plan: &Plan) -> &Calibration {
    plan.calibration.as_ref().expect("a search with profiles is calibrated")
}
