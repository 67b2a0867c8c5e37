//! A search's settings, checked and turned into what its stages need.

use swathe_core::scheme::Metric;
use swathe_core::statistics::{self, Program, Statistics};
use swathe_core::{Alphabet, Costs, Encoding, Error, Mode, Result, Scheme, Strand, mode};
use swathe_io::read::Guess;

use super::view::{Reading, Side};
use super::{Search, Translate};
use crate::pair::Solver;
use crate::{Input, Strands, cutoff};

const DEFAULT_MAX_EVALUE: f64 = 1e-3;
const DEFAULT_MAX_HITS: usize = 500;

pub(super) struct Job<'a> {
    pub search: &'a Search,
    pub scheme: &'a Scheme,
    /// The minus strand is searched as the query's reverse complement, under this scheme.
    complemented: Option<Scheme>,
    pub queries: Side,
    pub targets: Side,
    pub statistics: Option<Statistics>,
    pub max_evalue: f64,
    pub max_hits: usize,
    /// The lowest score that the cuts other than the E-value allow.
    floor: i64,
    /// For each query code, the most that it can add to a score.
    best_of_letter: Vec<i64>,
}

impl<'a> Job<'a> {
    pub fn new(search: &'a Search) -> Result<Self> {
        let scheme = search.scoring.scheme();
        let [queries, targets] = sides(search)?;
        let statistics = statistics_of(search);
        let is_local = search.mode == Mode::Local;
        if search.max_distance.is_some() && (is_local || scheme.metric() != Metric::Cost) {
            return Err(Error::usage(
                "in a search, --max-distance needs costs alone and the whole query",
            )
            .with_hint("use --preset edit --mode semiglobal, or cut with --min-score"));
        }
        if [search.max_hits, Some(search.max_per_target)].contains(&Some(0))
            || search.database_size == Some(0)
        {
            return Err(Error::usage("--max-hits, --max-per-target and --db-size cannot be 0")
                .with_hint("give 1 or more"));
        }
        if is_local && scheme.max_score() <= 0 {
            search.runtime.warn(
                "nothing scores above zero, so a local search finds nothing; try --mode semiglobal",
            );
        }
        let usual_max_hits =
            if search.max_distance.is_some() { usize::MAX } else { DEFAULT_MAX_HITS };
        let floor = cutoff::floor(scheme, search.min_score, search.max_distance)?;
        let best_of = |code| scheme.row(code as u8).iter().copied().fold(0, i32::max).into();
        Ok(Self {
            search,
            scheme,
            complemented: (search.scoring.alphabet() == Alphabet::Dna)
                .then(|| scheme.complemented()),
            queries,
            targets,
            statistics,
            max_evalue: max_evalue(search, statistics.is_some())?,
            max_hits: search.max_hits.unwrap_or(usual_max_hits),
            floor: if is_local { floor.max(1) } else { floor },
            best_of_letter: (0..scheme.letters()).map(best_of).collect(),
        })
    }

    /// In a translated search, refuses DNA that would be read as protein, and the reverse.
    pub fn check_inputs(&self, queries: &Input, database: &[Input]) -> Result<()> {
        if database.is_empty() {
            return Err(Error::usage("no database is given").with_hint("name at least one input"));
        }
        let Some(translate) = self.search.translate else { return Ok(()) };
        let targets = database.iter().map(|input| (input, &self.targets));
        for (input, side) in [(queries, &self.queries)].into_iter().chain(targets) {
            let (looks, wanted) = match (input.guess(), side.encoding.alphabet()) {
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

    /// What aligns a query that is read this way.
    pub fn solver(&self, query: Reading) -> Solver<'_> {
        let (runtime, mode) = (&self.search.runtime, self.search.mode);
        match (&self.complemented, query) {
            (Some(scheme), Reading::ReverseComplement) => {
                Solver { runtime, scheme, mode: mode::mirrored(mode) }
            }
            _ => Solver { runtime, scheme: self.scheme, mode },
        }
    }

    /// No hit that scores less is reported, in any database of at least `letters_seen`. Nor can
    /// one push a reported hit out of the best, since those all score more.
    pub fn floor(&self, query_length: usize, letters_seen: u64) -> i64 {
        let Some(statistics) = self.statistics.filter(|_| self.max_evalue.is_finite()) else {
            return self.floor;
        };
        let letters = self.search.database_size.unwrap_or(letters_seen);
        let lowest = statistics.lowest_passing_score(self.max_evalue, query_length, letters, 0);
        self.floor.max(self.scheme.units_reaching(lowest))
    }

    /// The most that a query can score, as it is read on the plus strand.
    pub fn best_possible(&self, codes: &[u8]) -> i64 {
        codes.iter().map(|&code| self.best_of_letter[usize::from(code)]).sum()
    }

    /// The most target letters that a hit of at least `score` can cover, if there is a limit.
    ///
    /// Beyond one for each query letter, they are deletions, and each costs `extend` of the most
    /// that the pairs can give. Where the target's ends are free, the best alignment in any stretch
    /// of it scores at least what inserting the whole query would.
    pub fn span(&self, query_length: usize, best_possible: i64, score: i64) -> Option<usize> {
        let (gaps, free) = (self.scheme.gaps(), self.search.mode.free_ends());
        if gaps.extend == 0 || !(free.target_start && free.target_end) {
            return None;
        }
        let spare = best_possible - score.max(-gaps.cost(query_length)) - gaps.open;
        Some(query_length + (spare.max(0) / gaps.extend) as usize)
    }
}

fn sides(search: &Search) -> Result<[Side; 2]> {
    let (alphabet, code) = (search.scoring.alphabet(), search.genetic_code);
    let strands = search.strands.unwrap_or(Strands::Both).list();
    let given =
        |readings| Side { encoding: search.scoring.scheme().encoding().clone(), readings, code };
    let translated = |strands: &[Strand]| {
        let signs = strands.iter().map(|&strand| if strand == Strand::Plus { 1 } else { -1 });
        let readings =
            signs.flat_map(|sign| [1, 2, 3].map(|frame| Reading::Frame(sign * frame))).collect();
        Side { encoding: Encoding::new(Alphabet::Dna), readings, code }
    };
    let plain = || given(vec![Reading::Given]);
    match (search.translate, alphabet) {
        (None, Alphabet::Dna) => {
            let reading = |&strand| {
                if strand == Strand::Plus { Reading::Given } else { Reading::ReverseComplement }
            };
            Ok([given(strands.iter().map(reading).collect()), plain()])
        }
        (None, _) if search.strands == Some(Strands::Minus) => {
            Err(Error::usage(format!("{alphabet} has no minus strand"))
                .with_hint("leave out --strand"))
        }
        (None, _) => Ok([plain(), plain()]),
        (Some(_), Alphabet::Protein) if !can_score_translations(search.scoring.scheme()) => {
            Err(Error::usage("a translated search needs scores for stops and unknown codons")
                .with_hint("give the matrix a row and a column for X"))
        }
        (Some(Translate::Query), Alphabet::Protein) => Ok([translated(strands), plain()]),
        (Some(Translate::Target), Alphabet::Protein) => Ok([plain(), translated(strands)]),
        (Some(Translate::Both), Alphabet::Protein) => {
            Ok([translated(strands), translated(Strands::Both.list())])
        }
        (Some(_), _) => {
            Err(Error::usage(format!("a translated search aligns proteins, not {alphabet}"))
                .with_hint("leave out --alphabet, and score with a protein matrix"))
        }
    }
}

fn can_score_translations(scheme: &Scheme) -> bool {
    scheme.encoding().encode(b"X", &mut Vec::new()).is_ok()
}

fn statistics_of(search: &Search) -> Option<Statistics> {
    let program = match search.translate {
        None if search.scoring.alphabet() == Alphabet::Dna => Program::Blastn,
        None => Program::Blastp,
        Some(Translate::Query) => Program::Blastx,
        Some(Translate::Target) => Program::Tblastn,
        Some(Translate::Both) => Program::Tblastx,
    };
    Statistics::of(&search.scoring, program).filter(|_| search.mode == Mode::Local)
}

fn max_evalue(search: &Search, has_evalues: bool) -> Result<f64> {
    match search.max_evalue {
        None => Ok(if has_evalues { DEFAULT_MAX_EVALUE } else { f64::INFINITY }),
        Some(cut) if cut.is_nan() || cut < 0.0 => {
            Err(Error::usage(format!("an E-value cannot be {cut}"))
                .with_hint("give a number such as 1e-3, or inf"))
        }
        Some(cut) if has_evalues || cut.is_infinite() => Ok(cut),
        Some(_) if search.mode != Mode::Local => {
            Err(Error::usage("E-values exist only in local mode")
                .with_hint("use --mode local, or cut with --min-score"))
        }
        Some(_) => Err(Error::usage(format!("no E-values are known for {}", search.scoring))
            .with_hint(statistics::supported(&search.scoring))),
    }
}
