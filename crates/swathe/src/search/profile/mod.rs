//! Searches that take profiles, or make them. The driver sees only queries with scores of their own.

mod rounds;
mod saved;

use swathe_core::profile::Evidence;
use swathe_core::{Alphabet, Error, Mode, Result};

use super::blocks::BlockSize;
use super::plan::Plan;
use super::pruning::Pruning;
use super::select::DEFAULT_MAX_HITS;
use super::warnings::warn_of_other_scoring;
use crate::Input;
use crate::request::{Detail, Job, Translate};
use saved::ProfileFolder;

/// The queries of one block: few, since each letter has its own scores, and the paths of all hits wait
/// for the last round.
pub(super) const PROFILE_BLOCKS: BlockSize = BlockSize::fixed(32 << 10);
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
                let cause = "--write-profile has no profile to write".into();
                return refusal(cause, "add --iterations or --profile");
            }
        };
        let [strictest, loosest] =
            settings.inclusion_evalue.map_or(DEFAULT_INCLUSION, |given| [given.0; 2]);
        let (alphabet, translate) = (scoring.alphabet(), settings.translate);
        let (cause, hint) = match scoring.for_profiles() {
            _ if alphabet != Alphabet::Protein => (
                format!("{flag} is for proteins, but the alphabet is {alphabet}"),
                "give protein queries; for a DNA database, add --translate target",
            ),
            _ if matches!(translate, Some(Translate::Query | Translate::Both)) => (
                format!("{flag} needs a query that is one protein, and not six frames"),
                "translate the queries first; --translate target works",
            ),
            _ if *mode != Mode::Local => {
                (format!("{flag} works only in local mode"), "use --mode local")
            }
            _ if !(0.0..f64::INFINITY).contains(&strictest) => (
                format!("--inclusion-evalue cannot be {strictest}"),
                "give a small number, such as 1e-3",
            ),
            None => (
                format!("{flag} cannot work in the units of {scoring}"),
                "give whole scores and gap costs of at most 100, with no common factor",
            ),
            Some(widened) => {
                (*scoring, settings.calibrate) = (widened, Some(true));
                let most = settings.iterations.map_or(1, usize::from);
                return Ok(Some(Self { most, strictest, loosest }));
            }
        };
        refusal(cause, hint)
    }
}

/// What the blocks of queries share in a search with profiles.
pub(super) struct Profiles<'a> {
    /// The user's.
    plan: &'a Plan,
    rounds: Rounds,
    /// What each query's file says of its positions.
    evidence: Option<&'a [Evidence]>,
    folder: Option<ProfileFolder<'a>>,
}

impl<'a> Profiles<'a> {
    /// `None` for a search without profiles.
    pub fn new(plan: &'a Plan, queries: &'a Input, database: &[Input]) -> Result<Option<Self>> {
        let Some(rounds) = plan.rounds else { return Ok(None) };
        if let Some(pipe) = database.iter().find(|one| rounds.most > 1 && !one.is_rereadable()) {
            let cause =
                "--iterations reads the database in each round, but a pipe can be read only once";
            return Err(Error::usage(cause)
                .at(pipe.name())
                .with_hint("save it to a file, which may be compressed"));
        } else if plan.job.settings.profile == Some(true) && queries.evidence().is_none() {
            return Err(Error::usage("these queries were not read as profiles")
                .at(queries.name())
                .with_hint("give the name of a file or folder"));
        }
        warn_of_other_scoring(&plan.job, queries);
        let paths = || database.iter().chain([queries]).flat_map(Input::paths).collect();
        let folder = plan.job.profile_folder.as_ref().map(|path| ProfileFolder::new(path, paths()));
        Ok(Some(Self { plan, rounds, evidence: queries.evidence(), folder: folder.transpose()? }))
    }

    /// Where hits may go into a profile, a tighter `--evalue` or limit on the output does not weaken it.
    pub fn plan_of_rounds(&self) -> Plan {
        let mut plan = self.plan.clone();
        if self.rounds.most > 1 {
            plan.limits.hits = plan.limits.hits.max(DEFAULT_MAX_HITS);
            plan.limits.targets = plan.limits.targets.map(|most| most.max(DEFAULT_MAX_HITS));
            plan.ranking.max_evalue = plan.ranking.max_evalue.max(self.rounds.loosest);
            plan.job.detail = Detail::Alignment;
            plan.pruning = Pruning::new(&plan.job, &plan.cuts, plan.limits);
        }
        plan
    }
}
