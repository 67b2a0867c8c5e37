//! The settings of a search with models, and which of its domains they keep.
//!
//! As in HMMER, the cut is on a whole target, and that then has a row for each domain that is not plainly
//! chance. Until [`Selection::finish`], each E-value of a hit is that for a database of one record.

use std::cmp::Reverse;
use std::sync::Arc;

use swathe_core::alignment::Parts;
use swathe_core::calibration::LETTERS_PER_PROTEIN;
use swathe_core::hmm::{Domain, Model};
use swathe_core::statistics::DatabaseSize;
use swathe_core::{Alignment, Alphabet, Costs, Error, Mode, Result, Score, Scoring};

use super::score::{Scored, ScoredDomain};
use crate::request::{Detail, Evalue, Job, Limit, Settings};
use crate::search::hit::{Hit, Ordinal, Target};
use crate::search::{Plan, QueryHits, Sensitivity};
use crate::stage::context::Frame;

/// The highest E-value of a reported domain among the reported targets, and that of an included one.
const REPORTED: f64 = 10.0;
const INCLUDED: f64 = 0.01;

/// The settings that a search with models takes. It refuses the others.
const TAKEN: &str = "profile cut_ga evalue sensitivity audit calibrate max_hits max_per_target max_targets \
                     identity min_identity min_query_cover min_target_cover min_shorter_cover min_score \
                     db_size taxids exclude_taxids strand";

#[derive(Clone, Debug)]
pub(crate) struct Selection {
    pub(super) sensitivity: Sensitivity,
    /// The gap costs of the scan.
    pub(super) scan_scoring: Scoring,
    pub(super) settings: Settings,
    /// Infinite under `--cut-ga`.
    pub(super) max_evalue: f64,
}

/// The plan of a job whose queries are models.
pub(crate) fn plan(job: Job) -> Result<Plan> {
    check(&job)?;
    let given = &job.settings;
    // The selection applies the limits. One of 0 is left for the plain plan to refuse.
    let if_zero = |limit: Option<Limit>| limit.filter(|&own| own == Limit::Most(0));
    let settings = Settings {
        profile: None,
        cut_ga: None,
        sensitivity: None,
        calibrate: None,
        evalue: if given.cut_ga == Some(true) { Some(Evalue(f64::INFINITY)) } else { given.evalue },
        max_hits: if_zero(given.max_hits).or(Some(Limit::All)),
        max_per_target: if_zero(given.max_per_target).or(Some(Limit::All)),
        max_targets: if_zero(given.max_targets),
        ..given.clone()
    };
    let plain = Plan::new(Job {
        settings,
        scoring: Scoring::blosum62(),
        has_models: false,
        ..job.clone()
    })?;
    let selection = Selection {
        sensitivity: given.sensitivity.unwrap_or(Sensitivity::High),
        scan_scoring: Scoring::blosum62().for_profiles().expect("its scores are small and whole"),
        settings: given.clone(),
        max_evalue: plain.ranking.max_evalue,
    };
    let job = job.with(|job| job.settings.sensitivity = Some(selection.sensitivity));
    Ok(Plan { job, models: Some(selection), ..plain })
}

fn check(job: &Job) -> Result<()> {
    let given = &job.settings;
    let refused = given.given().find(|(name, _)| !TAKEN.split(' ').any(|own| own == *name));
    let (cause, hint) = match (refused, given.evalue.filter(|_| given.cut_ga == Some(true))) {
        (Some(("translate", _)), _) => (
            "models cannot search translated DNA".into(),
            "give the proteins of its genes, or use the family's alignment",
        ),
        (Some((name, _)), _) => (
            format!(
                "--{} does not work with models, whose hits are all their domains",
                name.replace('_', "-")
            ),
            "leave it out, or use the family's alignment",
        ),
        (_, Some(Evalue(cut))) if cut.is_finite() => {
            ("--cut-ga takes the place of --evalue".into(), "keep one of them")
        }
        _ if job.profile_folder.is_some() => {
            ("--write-profile cannot save a model".into(), "leave it out")
        }
        _ if job.mode != Mode::Local || job.scoring.alphabet() != Alphabet::Protein => (
            "models search proteins, in local mode".into(),
            "leave out --mode, --alphabet and --preset",
        ),
        _ => return Ok(()),
    };
    Err(Error::usage(cause).with_hint(hint))
}

/// Targets go by their whole scores, and their domains along them.
pub(super) fn order(hit: &Hit) -> (Reverse<i64>, Ordinal, Option<[usize; 2]>) {
    let whole = hit.domain().map_or(0.0, |domain| domain.full_bit_score);
    let envelope = hit.domain().map(|domain| [domain.envelope.start, domain.envelope.end]);
    (Reverse((whole * 1e6) as i64), hit.target.ordinal, envelope)
}

impl Selection {
    fn has_gathering(&self) -> bool {
        self.settings.cut_ga == Some(true)
    }

    pub(super) fn warn_of_scoring(&self, job: &Job) {
        if job.scoring.recipe() != self.scan_scoring.recipe() {
            job.runtime.warn(
                "a model has its own scores and gap costs, so those that were given change no hit",
            );
        }
    }

    pub(super) fn check(&self, model: &Model) -> Result<()> {
        if self.has_gathering() && model.gathering.is_none() {
            return Err(Error::input(format!(
                "model \"{}\" has no GA line, which --cut-ga needs",
                model.name
            ))
            .with_hint("cut with --evalue"));
        }
        Ok(())
    }

    /// The number of targets that E-values are for.
    fn records(&self, read: DatabaseSize) -> f64 {
        self.settings.db_size.map_or(read.records, |letters| letters.div_ceil(LETTERS_PER_PROTEIN))
            as f64
    }

    /// No target that scores less passes the cut, in the database that has been seen or in a larger one.
    pub(super) fn min_bits(&self, model: &Model, seen: DatabaseSize) -> f64 {
        match (
            model.gathering.filter(|_| self.has_gathering()),
            self.max_evalue / self.records(seen),
        ) {
            (Some([whole, _]), _) => whole,
            (_, 1.0..) => f64::NEG_INFINITY,
            (_, chance) => model.forward.bits(chance.max(f64::MIN_POSITIVE)) - 1e-6,
        }
    }

    /// The domains of a target that pass the cuts on score, identity and cover.
    pub(super) fn hits(
        &self,
        plan: &Plan,
        model: &Model,
        [consensus, letters]: [&[u8]; 2],
        target: &Arc<Target>,
        whole: Scored,
    ) -> Vec<Hit> {
        let (scheme, tail) = (self.scan_scoring.scheme(), model.forward);
        let hit = |ScoredDomain { bits, bias, envelope, path, accuracy }| {
            let score = Score::from_thousandths((1000.0 * bits).round() as i64);
            let path = path.respelled(|a, b| scheme.same(a, b), [consensus, letters]);
            let path = Parts { score, ..scheme.describe(path, consensus, letters) };
            plan.cuts.identity_if_passing(&path, [consensus.len(), letters.len()], None)?;
            let mut domain = Domain::default();
            (domain.envelope, domain.bias, domain.accuracy) = (envelope, bias, accuracy);
            (domain.full_evalue, domain.full_bit_score) = (tail.chance(whole.bits), whole.bits);
            (domain.full_bias, domain.regions) = (whole.bias, whole.regions);
            domain.model_accession.clone_from(&model.accession);
            domain.is_reported = model.gathering.is_none_or(|[_, own]| bits >= own);
            (Some(score) >= self.settings.min_score).then(|| Hit {
                alignment: (plan.job.detail > Detail::Score)
                    .then(|| Alignment::from_parts(path).into()),
                significance: Some((tail.chance(bits), bits)),
                domain: Some(domain.into()),
                ..Hit::new(target.clone(), score, [Frame::Plus; 2])
            })
        };
        whole.domains.into_iter().filter_map(hit).collect()
    }

    /// Gives all of a model's hits their E-values, and applies the cuts on those and then the limits.
    pub fn finish(&self, results: &mut QueryHits) {
        let (records, mut hits) =
            (self.records(results.database.size), std::mem::take(&mut results.hits));
        let Settings { max_hits, max_per_target, max_targets, .. } = self.settings;
        let [most_hits, most_per_target, most_targets] = [max_hits, max_per_target, max_targets]
            .map(|limit| limit.unwrap_or(Limit::All).of(usize::MAX));
        hits.retain(|hit| {
            hit.domain().is_some_and(|own| own.full_evalue * records <= self.max_evalue)
        });
        hits.sort_by_key(order);
        let is_same = |a: &Hit, b: &Hit| a.target.ordinal == b.target.ordinal;
        let reported = hits.chunk_by(is_same).count() as f64;
        for own in hits.chunk_by_mut(is_same).take(most_targets) {
            own.sort_by_key(|hit| Reverse(hit.score));
            let mut kept = Vec::new();
            for (rank, hit) in own.iter_mut().take(most_per_target).enumerate() {
                let (Some(domain), Some((evalue, _))) = (&mut hit.domain, &mut hit.significance)
                else {
                    continue;
                };
                (domain.conditional_evalue, domain.full_evalue) =
                    (*evalue * reported, domain.full_evalue * records);
                *evalue *= records;
                (domain.is_reported, domain.is_included) = match self.has_gathering() {
                    true => (domain.is_reported, domain.is_reported),
                    false => (
                        domain.conditional_evalue <= REPORTED,
                        domain.conditional_evalue.max(domain.full_evalue) <= INCLUDED,
                    ),
                };
                match domain.is_reported {
                    true => kept.push(hit.clone()),
                    false => results.unreported.extend((rank == 0).then(|| hit.clone())),
                }
            }
            kept.truncate(most_hits - results.hits.len());
            kept.sort_by_key(order);
            results.hits.extend(kept);
            if results.hits.len() == most_hits {
                results.may_have_more = true;
                break;
            }
        }
    }
}
