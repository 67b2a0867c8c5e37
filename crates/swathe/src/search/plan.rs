//! A search's settings, checked, with every default filled in, and divided among the stages.

use swathe_core::mask::{Dust, Seg};
use swathe_core::scheme::Metric;
use swathe_core::{Alphabet, Error, Mode, Result};
use swathe_io::read::Guess;

use super::blast::{Blast, BlastMask};
use super::frameshift::Shifting;
use super::hmm;
use super::hsp::prepare_sites;
use super::profile::Rounds;
use super::pruning::Pruning;
use super::ranking::Ranking;
use super::reciprocal::Reciprocal;
use super::select::Limits;
use super::source::Method;
use super::warnings::CopyCheck;
use crate::request::{Evalue, Identity, Job, Limit, MayOverlap, Settings, Strands};
use crate::stage::context::{Frame, Reading};
use crate::stage::cuts::Cuts;
use crate::{Input, Mask};

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub job: Job,
    /// Of the queries and of the targets.
    pub sides: [Reading; 2],
    pub(super) method: Method,
    pub cuts: Cuts,
    pub ranking: Ranking,
    pub limits: Limits,
    pub pruning: Pruning,
    /// If the search takes or makes profiles.
    pub rounds: Option<Rounds>,
    /// If it stands in for BLAST. The other parts are then those of its preliminary search.
    pub(super) blast: Option<Blast>,
    pub(super) shifting: Option<Shifting>,
    pub(super) copy_check: Option<CopyCheck>,
    /// If the queries are models. The other parts then only say how the database is read.
    pub models: Option<hmm::Selection>,
}

impl Plan {
    pub fn new(mut job: Job) -> Result<Self> {
        if job.has_models {
            return hmm::plan(job);
        }
        Shifting::check(&mut job)?;
        prepare_sites(&mut job)?;
        let (rounds, blast) = (Rounds::apply(&mut job)?, Blast::apply(&mut job)?);
        let sides = sides(&mut job)?;
        check(&job)?;
        Reciprocal::apply(&mut job);
        let (mut cuts, limits) = (Cuts::new(&job)?, Limits::new(&job));
        if job.mode == Mode::Local {
            cuts.min_score = cuts.min_score.max(Some(1));
        }
        Ok(Self {
            method: Method::new(&mut job, &cuts)?,
            ranking: Ranking::new(&job, sides[0].frames.len() * sides[1].frames.len())?,
            pruning: Pruning::new(&job, &cuts, limits),
            copy_check: CopyCheck::new(&job, &cuts, limits),
            shifting: Shifting::of(&job),
            job,
            sides,
            cuts,
            limits,
            rounds,
            blast,
            models: None,
        })
    }

    /// The same search without its seeds.
    pub(super) fn exact(&self) -> Self {
        let job = self
            .job
            .clone()
            .with(|job| (job.settings.sensitivity, job.settings.word_size) = (None, None));
        let (method, pruning) =
            (Method::exact(&job, &self.cuts), Pruning::new(&job, &self.cuts, self.limits));
        Self { job, method, pruning, copy_check: None, ..self.clone() }
    }

    /// The settings with their defaults spelled out, so that a part keeps its meaning if they change.
    pub fn spelled_out(&self) -> Settings {
        let given = &self.job.settings;
        Settings {
            strand: Some(self.job.strands()),
            evalue: Some(Evalue(self.ranking.max_evalue)),
            max_hits: given.max_hits.or(Some(self.limits.hits)),
            max_per_target: given.max_per_target.or(Some(self.limits.per_target)),
            genetic_code: given.translate.map(|_| given.genetic_code.unwrap_or_default()),
            ..given.clone()
        }
    }

    /// Refuses a search of nothing. In a translated search, refuses DNA that would be read as
    /// protein, and the reverse.
    pub fn check_inputs(&self, queries: &Input, database: &[Input]) -> Result<()> {
        if database.is_empty() {
            return Err(Error::usage("no database is given").with_hint("name at least one input"));
        }
        // BLAST takes a file as what the program says it is, and has no flag to overrule a guess.
        let translate = self.job.settings.translate.filter(|_| self.blast.is_none());
        let Some(translate) = translate else { return Ok(()) };
        for (input, side) in
            [(queries, 0)].into_iter().chain(database.iter().map(|input| (input, 1)))
        {
            let (looks, wanted) = match (input.guess(), self.sides[side].encoding.alphabet()) {
                (Guess::Dna, Alphabet::Protein) => ("DNA", "protein"),
                (Guess::Protein, Alphabet::Dna) => ("protein", "DNA"),
                _ => continue,
            };
            let cause =
                format!("it looks like {looks}, but --translate {translate} takes it as {wanted}");
            return Err(Error::input(cause)
                .at(input.name())
                .with_hint("name the DNA side: query, target or both"));
        }
        Ok(())
    }
}

fn check(job @ Job { settings, scoring, mode, .. }: &Job) -> Result<()> {
    let is_cost = *mode != Mode::Local && scoring.scheme().metric() == Metric::Cost;
    let is_circular = settings.circular == Some(true);
    let is_translated_circle = is_circular && job.translated()[1];
    let is_semiglobal = mode.free_ends() == Mode::Semiglobal.free_ends();
    let (may_overlap, mask) =
        (settings.may_overlap.unwrap_or_default(), settings.mask.unwrap_or(Mask::NONE));
    let (cause, hint) = if settings.max_distance.is_some() && !is_cost {
        (
            "in a search, --max-distance needs costs alone and the whole query",
            "use --preset edit --mode semiglobal, or cut with --min-score",
        )
    } else if [settings.max_hits, settings.max_per_target].contains(&Some(Limit::Most(0)))
        || settings.db_size == Some(0)
    {
        ("--max-hits, --max-per-target and --db-size cannot be 0", "give 1 or more")
    } else if settings.max_targets == Some(Limit::Most(0)) {
        ("--max-targets cannot be 0", "give 1 or more")
    } else if settings.identity == Some(Identity::Known) {
        (
            "--identity known would change the scores, and so the E-values, of a search",
            "use swathe allvsall with two files",
        )
    } else if settings.cut_ga == Some(true) {
        (
            "--cut-ga takes the cut-offs of HMMER's models, and the queries are none",
            "give a .hmm file with --profile, or cut with --evalue",
        )
    } else if settings.profile_row.is_some() && settings.profile != Some(true) {
        ("--profile-row needs --profile", "add --profile, and give an alignment as the query")
    } else if mask.dust && settings.word_size.is_none() {
        (
            "--mask dust only keeps seeds out, so it needs --word-size",
            "add --word-size 11, or use --mask repeats",
        )
    } else if mask.seg && (scoring.alphabet() != Alphabet::Protein || !scores_unknown(job)) {
        (
            "--mask seg is for proteins, whose letters it turns into X",
            "for DNA use --mask dust or repeats; a matrix needs a row for X",
        )
    } else if mask.seg && (settings.profile == Some(true) || settings.iterations.is_some()) {
        ("--mask seg cannot mask the positions of a profile", "use --mask repeats")
    } else if may_overlap == MayOverlap::Both && !is_semiglobal && *mode != Mode::Local {
        (
            "--may-overlap both, as in --preset primer, needs hits that may lie anywhere in the target",
            "use --mode semiglobal for sites of the whole query, or --mode local",
        )
    } else if may_overlap == MayOverlap::Both && is_circular && *mode == Mode::Local {
        (
            "in local mode, --may-overlap both cannot follow a circle across its origin",
            "leave out --circular, or use --may-overlap either",
        )
    } else if may_overlap == MayOverlap::Both && is_translated_circle {
        (
            "--may-overlap both cannot follow a translated circle across its origin",
            "use --may-overlap either",
        )
    } else if mask.repeats && is_translated_circle {
        (
            "--mask repeats cannot follow a translated circle across its origin",
            "leave out --circular, or mask the file and use --mask lowercase",
        )
    } else if (is_circular || may_overlap == MayOverlap::Either)
        && !is_semiglobal
        && *mode != Mode::Local
    {
        (
            "--circular and --may-overlap either need hits that may lie anywhere in the target",
            "use --mode local or semiglobal",
        )
    } else if settings.genetic_code.is_some() && settings.translate.is_none() {
        ("--genetic-code needs --translate", "name the DNA side: query, target or both")
    } else {
        return Ok(());
    };
    Err(Error::usage(cause).with_hint(hint))
}

/// How the queries and the targets are read, with their masks.
fn sides(job: &mut Job) -> Result<[Reading; 2]> {
    // Tandem repeats in DNA need not be biased in composition, so `--calibrate` masks them. It leaves
    // the targets alone, where the copies of a query that is no repeat may lie in an array. Under a
    // scoring that rewards nothing it has its own refusal.
    let is_implied = job.settings.calibrate == Some(true)
        && job.scoring.alphabet() == Alphabet::Dna
        && job.scoring.scheme().max_score() > 0;
    let given = job.settings.mask.unwrap_or(Mask::NONE);
    let mask = if is_implied { given | Mask::REPEATS } else { given };
    let [mut queries, mut targets] = Reading::both(job, frames(job)?, Some(mask))?;
    if let Some(masking) = targets.masking.as_mut().filter(|_| !given.repeats) {
        masking.repeats = None;
    }
    let (dust, seg) = (mask.dust.then(Dust::default), mask.seg.then(Seg::default));
    let of_search = BlastMask { dust, seg, lowercase: false, is_soft: mask.dust };
    let of_queries = job.blast.as_ref().map_or(of_search, |rules| rules.mask);
    let lowercase = of_queries.lowercase && job.scoring.alphabet() == Alphabet::Dna;
    queries.add_mask(of_queries);
    targets.add_mask(BlastMask { lowercase, is_soft: true, ..BlastMask::default() });
    Ok([queries, targets])
}

fn scores_unknown(job: &Job) -> bool {
    job.scoring.scheme().encoding().encode(b"X", &mut Vec::new()).is_ok()
}

/// The query is turned round for the minus strand, unless the target alone is translated.
fn frames(job: &Job) -> Result<[Vec<Frame>; 2]> {
    let (alphabet, strands, given) = (job.scoring.alphabet(), job.strands(), vec![Frame::Plus]);
    let codons = |strands| Frame::all(strands, true);
    let (cause, hint) = match (job.translated(), alphabet) {
        ([false, false], Alphabet::Dna) => return Ok([Frame::all(strands, false), given]),
        ([false, false], _) if strands != Strands::Minus => return Ok([given.clone(), given]),
        ([false, false], _) => (format!("{alphabet} has no minus strand"), "leave out --strand"),
        (_, Alphabet::Protein) if !scores_unknown(job) => (
            "a translated search needs scores for stops and unknown codons".into(),
            "give the matrix a row and a column for X",
        ),
        ([true, true], Alphabet::Protein) => return Ok([codons(strands), codons(Strands::Both)]),
        ([true, false], Alphabet::Protein) => return Ok([codons(strands), given]),
        (_, Alphabet::Protein) => return Ok([given, codons(strands)]),
        _ => (
            format!("a translated search aligns proteins, not {alphabet}"),
            "leave out --alphabet, and score with a protein matrix",
        ),
    };
    Err(Error::usage(cause).with_hint(hint))
}
