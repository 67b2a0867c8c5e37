//! From BLAST's flags and defaults to a request.

use swathe::request::{Evalue, Limit, Request, Sensitivity, Settings, Share};
use swathe::{Error, Matrix, Mode, Options, Result, Runtime, Score};

use super::arguments::Arguments;
use super::program::{DnaTask, Program, Scores, Task};

/// The dearest gap that a scoring can have. It pays only between two stretches that each score more.
const NO_GAP: i32 = 1_000_000;
const SENSITIVITY: &str = "SWATHE_SENSITIVITY";
const IDENTITY: &str = "IDENTITY";
/// As many as `--threads` takes.
const MOST_THREADS: usize = 1024;

pub(super) fn new(arguments: &Arguments, task: Task, max_targets: usize) -> Result<Request> {
    check_fixed_values(arguments)?;
    let threads = arguments.whole("num_threads", 1)?.unwrap_or(1).min(MOST_THREADS);
    Ok(Request {
        options: options(arguments, task)?,
        settings: settings(arguments, max_targets)?,
        runtime: Runtime::default().with_threads(threads),
    })
}

/// These flags are honoured at the one value that says what swathe does anyway.
fn check_fixed_values(arguments: &Arguments) -> Result<()> {
    arguments.number("max_intron_length", 0..=0, "only 0 in swathe")?;
    if arguments.boolean("sum_stats")? == Some(true) {
        return Err(arguments.misuse("-sum_stats takes only false in swathe"));
    }
    Ok(())
}

pub(super) fn task(arguments: &Arguments) -> Result<Task> {
    let tasks = arguments.program.tasks();
    let wanted = format!("one of {}", arguments.program.task_names());
    let find = |name: &str| tasks.iter().find(|task| task.name == name).copied();
    Ok(arguments.read("task", &wanted, find)?.unwrap_or(tasks[0]))
}

fn options(arguments: &Arguments, task: Task) -> Result<Options> {
    let mut options = Options::default();
    options.mode = Some(Mode::Local);
    let gaps = [arguments.whole("gapopen", 0)?, arguments.whole("gapextend", 0)?];
    match task.scores {
        Scores::Matrix(usual) => {
            let given = arguments.parsed("matrix", protein_matrix)?;
            let matrix = given.map_or_else(|| Matrix::named(usual), Ok)?;
            let costs = match gaps {
                _ if arguments.has("ungapped") => [Some(NO_GAP); 2],
                [open, extend] if matrix.name() == IDENTITY => {
                    [open.or(Some(15)), extend.or(Some(2))]
                }
                costs => costs,
            };
            options.matrix = Some(matrix);
            [options.gap_open, options.gap_extend] = costs.map(|cost| cost.map(Score::from));
        }
        Scores::Dna(DnaTask { reward, penalty, gaps: usual, .. }) => {
            let reward = arguments.whole("reward", 1)?.unwrap_or(reward);
            let penalty =
                arguments.number("penalty", ..0, "a whole number below 0")?.unwrap_or(penalty);
            let linear =
                Score::from_thousandths(500 * i64::from(reward) - 1000 * i64::from(penalty));
            let costs = match [0, 1].map(|at| gaps[at].unwrap_or(usual[at])) {
                _ if arguments.has("ungapped") => [NO_GAP; 2].map(Score::from),
                [0, 0] => [Score::ZERO, linear],
                costs => costs.map(Score::from),
            };
            (options.match_score, options.mismatch) = (Some(reward.into()), Some(penalty.into()));
            [options.gap_open, options.gap_extend] = costs.map(Some);
        }
    }
    Ok(options)
}

/// BLAST's IDENTITY scores 9 for a letter against itself, unless it is X, and otherwise -5.
fn identity_matrix() -> Result<Matrix> {
    let letters = "ARNDCQEGHILKMFPSTWYVBJZX*";
    let score =
        |pair: (char, char)| Score::from(if pair.0 == pair.1 && pair.0 != 'X' { 9 } else { -5 });
    let pairs = letters.chars().flat_map(|one| letters.chars().map(move |other| (one, other)));
    Matrix::new(IDENTITY, letters, pairs.map(score).collect())
}

fn protein_matrix(name: &str) -> Result<Matrix> {
    if name.eq_ignore_ascii_case(IDENTITY) {
        return identity_matrix();
    }
    let matrix = Matrix::named(name)?;
    match matrix.usual_gaps() {
        Some(_) => Ok(matrix),
        None => Err(Error::usage(format!("{name} is not for proteins"))
            .with_hint("give one such as BLOSUM62")),
    }
}

fn settings(arguments: &Arguments, max_targets: usize) -> Result<Settings> {
    let evalue = arguments.read("evalue", "a number above 0", |text| {
        text.parse().ok().filter(|&cut: &f64| cut > 0.0 && cut.is_finite())
    })?;
    let code = |name| arguments.parsed(name, str::parse);
    Ok(Settings {
        evalue: Some(Evalue(evalue.unwrap_or(10.0))),
        max_targets: Some(max_targets.into()),
        max_per_target: arguments.whole::<usize>("max_hsps", 1)?.map(Limit::from),
        min_score: arguments.whole("min_raw_gapped_score", 0)?.map(Score::from),
        min_identity: percent(arguments, "perc_identity")?.map(share).transpose()?,
        min_query_cover: percent(arguments, "qcov_hsp_perc")?
            .map(least_cover)
            .map(share)
            .transpose()?,
        db_size: arguments.whole("dbsize", 0)?.filter(|&letters| letters > 0),
        strand: arguments.parsed("strand", str::parse)?,
        translate: arguments.program.translate(),
        sensitivity: sensitivity(arguments.program)?,
        genetic_code: code("query_gencode")?.or(code("db_gencode")?),
        ..Settings::default()
    })
}

/// It comes from the environment, since a pipeline's command lines cannot be edited. blastn has its words.
fn sensitivity(program: Program) -> Result<Option<Sensitivity>> {
    let given = std::env::var_os(SENSITIVITY)
        .filter(|given| !given.is_empty() && program != Program::Blastn);
    given
        .map(|given| given.to_string_lossy().parse().map_err(|error: Error| error.at(SENSITIVITY)))
        .transpose()
}

fn percent(arguments: &Arguments, name: &str) -> Result<Option<f64>> {
    let given = arguments.number(name, 0.0..=100.0, "a percentage from 0 to 100")?;
    Ok(given.filter(|&percent| percent > 0.0))
}

fn share(percent: f64) -> Result<Share> {
    format!("{percent}%").parse()
}

/// BLAST rounds a cover before it compares it, but never up to 100.
fn least_cover(percent: f64) -> f64 {
    if percent > 99.0 { percent } else { (percent - 0.5).max(0.0) }
}
