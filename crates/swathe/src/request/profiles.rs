//! What a search needs to take profiles, or to make them.

use swathe_core::{Alphabet, Error, Mode, Result};

use super::job::Job;
use super::values::Translate;

/// The least and the greatest inclusion threshold, unless one is given.
const DEFAULT_INCLUSION: [f64; 2] = [0.002, 0.02];

/// The rounds of a search with profiles, of which there may be just one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rounds {
    pub most: usize,
    /// The range of the inclusion [threshold](Self::threshold).
    pub strictest: f64,
    pub loosest: f64,
}

impl Rounds {
    /// The highest E-value that joins a profile, if so many hits pass the strictest threshold. In
    /// proportion to them, it keeps the expected share of false rows the same.
    pub fn threshold(self, sure_hits: usize) -> f64 {
        (self.strictest * sure_hits as f64).clamp(self.strictest, self.loosest)
    }

    /// If the job has profiles, turns calibration on, and makes room for them in its scoring.
    pub fn apply(job: &mut Job) -> Result<Option<Self>> {
        let Job { settings, scoring, mode, profile_folder, .. } = job;
        let refusal = |cause: String, hint: &str| Err(Error::usage(cause).with_hint(hint));
        if settings.inclusion_evalue.is_some() && settings.iterations.is_none() {
            return refusal("--inclusion-evalue needs --iterations".into(), "add --iterations 3");
        }
        let flag = match (settings.profile, settings.iterations) {
            (Some(true), _) => "--profile",
            (_, Some(_)) => "--iterations",
            _ if profile_folder.is_none() => return Ok(None),
            _ => {
                return refusal(
                    "--write-profile has no profile to write".into(),
                    "add --iterations or --profile",
                );
            }
        };
        let [strictest, loosest] =
            settings.inclusion_evalue.map_or(DEFAULT_INCLUSION, |given| [given.0; 2]);
        if scoring.alphabet() != Alphabet::Protein {
            let cause =
                format!("{flag} is for proteins, but the alphabet is {}", scoring.alphabet());
            return refusal(
                cause,
                "give protein queries; for a DNA database, add --translate target",
            );
        } else if matches!(settings.translate, Some(Translate::Query | Translate::Both)) {
            let cause = format!("{flag} needs a query that is one protein, and not six frames");
            return refusal(cause, "translate the queries first; --translate target works");
        } else if *mode != Mode::Local {
            return refusal(format!("{flag} works only in local mode"), "use --mode local");
        } else if !(0.0..f64::INFINITY).contains(&strictest) {
            let cause = format!("--inclusion-evalue cannot be {strictest}");
            return refusal(cause, "give a small number, such as 1e-3");
        }
        let Some(widened) = scoring.for_profiles() else {
            return refusal(
                format!("{flag} cannot work in the units of {scoring}"),
                "give whole scores and gap costs of at most 100, with no common factor",
            );
        };
        (*scoring, settings.calibrate) = (widened, Some(true));
        Ok(Some(Self { most: settings.iterations.map_or(1, usize::from), strictest, loosest }))
    }
}
