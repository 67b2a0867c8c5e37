//! A job's settings, checked, and with every default filled in.

use std::sync::OnceLock;

use swathe_core::calibration::{Calibration, LETTERS_PER_PROTEIN};
use swathe_core::scheme::Metric;
use swathe_core::statistics::{self, DatabaseSize, Statistics};
use swathe_core::{Alphabet, Encoding, Error, Mode, Result, Scheme};
use swathe_io::read::Guess;
use swathe_io::write::Command;

use super::calibration;
use super::job::{DEFAULT_MAX_EVALUE, Job};
use super::masking::Masking;
use super::profiles::Rounds;
use super::seeding::Seeding;
use super::settings::Settings;
use super::values::{Detail, Evalue, Frame, Identity, Limit, MayOverlap, Strands, Translate};
use crate::Input;

const DEFAULT_MAX_HITS: usize = 500;

/// What the stages go by. The arrays are of the queries and the targets.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub job: Job,
    pub encodings: [Encoding; 2],
    pub frames: [Vec<Frame>; 2],
    pub masking: Option<Masking>,
    /// BLAST's statistics, or those of `--calibrate`, but never both.
    pub statistics: Option<Statistics>,
    pub calibration: Option<Calibration>,
    /// If set, these give the bit scores of a calibrated search.
    pub bit_scale: Option<Statistics>,
    pub seeding: Option<Seeding>,
    /// If the search takes or makes profiles.
    pub rounds: Option<Rounds>,
    pub max_evalue: f64,
    pub max_hits: usize,
    pub max_per_target: usize,
    pub max_targets: usize,
    /// The limits that a query's list applies while the database is read; at most one is set.
    pub listed_hits: usize,
    pub listed_targets: usize,
    pub keeps_ties: bool,
    pub may_overlap: MayOverlap,
    pub is_circular: bool,
    pub min_cover: [f64; 2],
    /// The lowest score that the cuts other than the E-value allow, in the scheme's units.
    pub min_score: i64,
    pub min_identity: f64,
    /// Set once a search has read the whole database.
    pub database_size: OnceLock<DatabaseSize>,
}

impl Plan {
    pub fn new(mut job: Job) -> Result<Self> {
        // As mismatches, two runs of N would draw the path away from the columns that are counted.
        if job.settings.identity == Some(Identity::Known) {
            job.scoring = job.scoring.neutral_on_ambiguity();
        }
        let rounds = Rounds::apply(&mut job)?;
        let masking = Masking::apply(&mut job)?;
        let (settings, scheme) = (&job.settings, job.scoring.scheme());
        let is_search = job.command == Command::Search;
        let frames = frames(&job)?;
        if is_search {
            check_search(&job)?;
        }
        let shares @ [min_identity, min_cover @ ..] = settings.shares();
        if let Some(share) = shares.iter().find(|share| !(0.0..=1.0).contains(*share)) {
            return Err(Error::usage(format!("{share} is not an identity or a cover"))
                .with_hint("give a share from 0 to 1"));
        }
        // The stages give a tie to the earlier target, so they must keep both for the later to win.
        let keeps_ties = settings.keep_ties == Some(true) || job.follows_blast;
        if keeps_ties && !is_search && settings.nearest.is_none() {
            return Err(Error::usage("--keep-ties needs --nearest").with_hint("add --nearest K"));
        }
        let min_score = settings.cutoff().lowest_score(scheme)?;
        let calibration = calibration::fit(&job, frames[0].len() * frames[1].len())?;
        let has_tables = job.command != Command::AllVsAll && calibration.is_none();
        let statistics = has_tables.then(|| job.statistics()).flatten();
        let has_evalues = is_search && (statistics.is_some() || calibration.is_some());
        let may_overlap = settings.may_overlap.unwrap_or_default();
        let limit = |given: Option<Limit>, usual, is_off| {
            given.map_or(if is_off { usize::MAX } else { usual }, |limit| limit.0)
        };
        let by_targets = settings.max_targets.is_some();
        let max_hits = limit(
            settings.max_hits,
            DEFAULT_MAX_HITS,
            !is_search || by_targets || settings.max_distance.is_some(),
        );
        let max_per_target =
            limit(settings.max_per_target, 1, by_targets || may_overlap != MayOverlap::Query);
        let max_targets = limit(settings.max_targets, usize::MAX, true);
        let culls = settings.culling_limit.is_some();
        let encoding = |is_dna| match (is_dna, &masking) {
            (false, _) => scheme.encoding().clone(),
            (true, Some(mask)) if mask.lowercase => {
                Encoding::new(Alphabet::Dna).masking_lower_case()
            }
            (true, _) => Encoding::new(Alphabet::Dna),
        };
        Ok(Self {
            encodings: job.translated().map(encoding),
            frames,
            masking,
            statistics,
            seeding: Seeding::of(&job, has_evalues)?,
            max_evalue: max_evalue(&job, has_evalues)?,
            calibration,
            bit_scale: job.follows_blast.then(|| job.statistics()).flatten(),
            rounds,
            max_hits,
            max_per_target,
            max_targets,
            listed_hits: if culls { usize::MAX } else { max_hits },
            listed_targets: if culls || max_hits < usize::MAX { usize::MAX } else { max_targets },
            keeps_ties,
            may_overlap,
            is_circular: settings.circular == Some(true),
            min_cover,
            min_score: if is_search && job.mode == Mode::Local {
                min_score.max(1)
            } else {
                min_score
            },
            min_identity,
            database_size: OnceLock::new(),
            job,
        })
    }

    pub fn scheme(&self) -> &Scheme {
        self.job.scoring.scheme()
    }

    /// The plan for rounds whose hits may go into a profile, if there are such. A tighter `--evalue`
    /// or limit on the output does not weaken the profile.
    pub fn for_rounds(&self) -> Option<Self> {
        let (rounds, mut plan) = (self.rounds.filter(|rounds| rounds.most > 1)?, self.clone());
        let Self { max_hits, max_targets, listed_hits, listed_targets, .. } = &mut plan;
        for limit in [max_hits, max_targets, listed_hits, listed_targets] {
            *limit = DEFAULT_MAX_HITS.max(*limit);
        }
        (plan.max_evalue, plan.job.detail) =
            (self.max_evalue.max(rounds.loosest), Detail::Alignment);
        Some(plan)
    }

    /// The settings with their defaults spelled out, so that a part keeps its meaning if they change.
    pub fn spelled_out(&self) -> Settings {
        let mut settings =
            Settings { strand: Some(self.job.strands()), ..self.job.settings.clone() };
        if self.job.command == Command::Search {
            settings.evalue = Some(Evalue(self.max_evalue));
            settings.max_hits = Some(Limit(self.max_hits));
            settings.max_per_target = Some(Limit(self.max_per_target));
            settings.genetic_code =
                settings.translate.map(|_| settings.genetic_code.unwrap_or_default());
        } else {
            settings.identity.get_or_insert_default();
        }
        settings
    }

    /// Whether a cut needs the path of a hit.
    pub fn cuts_by_path(&self) -> bool {
        self.min_identity > 0.0
            || self.min_cover != [0.0; 2]
            || self.job.settings.max_distance.is_some() && self.scheme().metric() != Metric::Cost
    }

    /// Whether a target is sure to give a hit that ranks by the score of its best window.
    pub fn best_window_gives_hit(&self) -> bool {
        !self.cuts_by_path() && self.may_overlap != MayOverlap::Both && self.calibration.is_none()
    }

    /// Whether a target gives just that hit, and nothing needs its path until it is reported.
    pub fn puts_paths_off(&self) -> bool {
        let is_one = self.max_per_target == 1 || self.listed_hits == 1 && !self.keeps_ties;
        is_one
            && self.best_window_gives_hit()
            && !self.is_circular
            && self.seeding.is_none()
            && self.job.settings.culling_limit.is_none()
    }

    pub fn needs_paths(&self) -> bool {
        self.job.detail > Detail::Score || self.cuts_by_path()
    }

    /// Whether each pair's score is wanted, and nothing else.
    pub fn keeps_every_score(&self) -> bool {
        self.job.command != Command::Search
            && !self.needs_paths()
            && self.min_score == i64::MIN
            && self.frames[1].len() == 1
            && self.job.settings.nearest.is_none()
    }

    /// Whether scores are computed alone: either they are enough, or they choose what to trace.
    pub fn scores_first(&self) -> bool {
        self.job.command == Command::Search
            || !self.needs_paths()
            || self.min_score > i64::MIN
            || self.frames[1].len() > 1
            || self.job.settings.nearest.is_some() && !self.cuts_by_path()
    }

    /// The size for which E-values are computed, given the size that was read.
    pub fn searched(&self, database: DatabaseSize) -> DatabaseSize {
        match self.job.settings.db_size {
            None => database,
            Some(letters) if self.calibration.is_none() => DatabaseSize { letters, ..database },
            Some(letters) => {
                DatabaseSize { letters, records: letters.div_ceil(LETTERS_PER_PROTEIN) }
            }
        }
    }

    /// No hit that scores less is reported, in any database of at least `letters_seen`, or in the
    /// one whose size is known. Nor can one push a reported hit out of the best, which all score more.
    pub fn min_score_for(&self, query_length: usize, letters_seen: u64) -> i64 {
        let Some(statistics) = self.statistics.filter(|_| self.max_evalue.is_finite()) else {
            return self.min_score;
        };
        let letters = self.job.settings.db_size.unwrap_or(letters_seen);
        let lowest = match self.database_size.get() {
            Some(&size) => statistics.lowest_passing_score_in(
                self.max_evalue,
                query_length,
                self.searched(size),
            ),
            None => statistics.lowest_passing_score(self.max_evalue, query_length, letters, 0),
        };
        self.min_score.max(self.scheme().units_reaching(lowest))
    }

    /// The same for a protein's hits on one target after its best, if those that fail the E-value cut
    /// decide nothing about others. On a long target it is much higher.
    pub fn min_further_score(&self, [query_length, target_length]: [usize; 2]) -> Option<i64> {
        let is_idle = self.max_hits == usize::MAX && self.job.settings.culling_limit.is_none();
        let is_protein = self.job.scoring.alphabet() == Alphabet::Protein;
        let statistics =
            self.statistics.filter(|_| is_idle && is_protein && self.max_evalue.is_finite())?;
        let read = self.database_size.get().map_or(target_length as u64, |size| size.letters);
        let letters = self.job.settings.db_size.unwrap_or(read);
        let lowest =
            statistics.lowest_passing_score(self.max_evalue, query_length, letters, target_length);
        Some(self.scheme().units_reaching(lowest))
    }

    /// In a translated search, refuses DNA that would be read as protein, and the reverse.
    pub fn check_inputs(&self, queries: &Input, database: &[Input]) -> Result<()> {
        if database.is_empty() {
            return Err(Error::usage("no database is given").with_hint("name at least one input"));
        }
        let rereads = self.rounds.is_some_and(|rounds| rounds.most > 1);
        if let Some(pipe) = database.iter().find(|input| rereads && !input.is_rereadable()) {
            return Err(Error::usage(
                "--iterations reads the database in each round, but a pipe can be read only once",
            )
            .at(pipe.name())
            .with_hint("save it to a file, which may be compressed"));
        } else if self.job.settings.profile == Some(true) && queries.seeds().is_none() {
            return Err(Error::usage("these queries were not read as profiles")
                .at(queries.name())
                .with_hint("give the name of a file or folder"));
        }
        // BLAST takes a file as what the program says it is, and has no flag to overrule a guess.
        let translate = self.job.settings.translate.filter(|_| !self.job.follows_blast);
        let Some(translate) = translate else { return Ok(()) };
        for (input, side) in
            [(queries, 0)].into_iter().chain(database.iter().map(|input| (input, 1)))
        {
            let (looks, wanted) = match (input.guess(), self.encodings[side].alphabet()) {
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

fn check_search(Job { settings, scoring, mode, .. }: &Job) -> Result<()> {
    let is_cost = *mode != Mode::Local && scoring.scheme().metric() == Metric::Cost;
    let is_circular = settings.circular == Some(true);
    let is_semiglobal = mode.free_ends() == Mode::Semiglobal.free_ends();
    let may_overlap = settings.may_overlap.unwrap_or_default();
    let (cause, hint) = if settings.max_distance.is_some() && !is_cost {
        (
            "in a search, --max-distance needs costs alone and the whole query",
            "use --preset edit --mode semiglobal, or cut with --min-score",
        )
    } else if [settings.max_hits, settings.max_per_target].contains(&Some(Limit(0)))
        || settings.db_size == Some(0)
    {
        ("--max-hits, --max-per-target and --db-size cannot be 0", "give 1 or more")
    } else if settings.max_targets == Some(Limit(0)) {
        ("--max-targets cannot be 0", "give 1 or more")
    } else if may_overlap == MayOverlap::Both && !is_semiglobal {
        (
            "--may-overlap both, as in --preset primer, finds sites of the whole query",
            "use --mode semiglobal, or --may-overlap either",
        )
    } else if may_overlap == MayOverlap::Both
        && is_circular
        && matches!(settings.translate, Some(Translate::Target | Translate::Both))
    {
        (
            "--may-overlap both cannot follow a translated circle across its origin",
            "use --may-overlap either",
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

/// A search turns the query round for the minus strand, and the other commands the target.
fn frames(job: &Job) -> Result<[Vec<Frame>; 2]> {
    let (alphabet, strands, given) = (job.scoring.alphabet(), job.strands(), vec![Frame::Plus]);
    let scores_stops = job.scoring.scheme().encoding().encode(b"X", &mut Vec::new()).is_ok();
    let (cause, hint) = match (job.command, job.translated(), alphabet) {
        (Command::Search, [false, false], Alphabet::Dna) => {
            return Ok([strands.frames(false), given]);
        }
        (Command::Search, [false, false], _) if strands == Strands::Minus => {
            (format!("{alphabet} has no minus strand"), "leave out --strand")
        }
        (Command::Search, [false, false], _) => return Ok([given.clone(), given]),
        (Command::Search, _, Alphabet::Protein) if !scores_stops => (
            "a translated search needs scores for stops and unknown codons".into(),
            "give the matrix a row and a column for X",
        ),
        (Command::Search, translated, Alphabet::Protein) => {
            return Ok(match translated {
                [true, true] => [strands.frames(true), Strands::Both.frames(true)],
                [true, false] => [strands.frames(true), given],
                [false, _] => [given, strands.frames(true)],
            });
        }
        (Command::Search, ..) => (
            format!("a translated search aligns proteins, not {alphabet}"),
            "leave out --alphabet, and score with a protein matrix",
        ),
        _ if alphabet == Alphabet::Dna || strands == Strands::Plus => {
            return Ok([given, strands.frames(false)]);
        }
        _ => ("only DNA has a minus strand".into(), "leave out --strand"),
    };
    Err(Error::usage(cause).with_hint(hint))
}

fn max_evalue(job: &Job, has_evalues: bool) -> Result<f64> {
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
        Some(_) => Err(Error::usage(format!("no E-values are known for {}", job.scoring))
            .with_hint(match job.scoring.alphabet() {
                Alphabet::Text => statistics::supported(&job.scoring),
                _ => format!(
                    "add --calibrate, which fits them; without it, {}",
                    statistics::supported(&job.scoring)
                ),
            })),
    }
}
