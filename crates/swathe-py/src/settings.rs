//! The options that every call shares: scoring, mode, threads and back end.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyString;
use swathe::{Alphabet, Error, Matrix, Mode, Options, Preset, Runtime, Scoring, load_matrix};
use swathe_io::write::{Command, Context};

use crate::error::Result;
use crate::keywords::Keywords;
use crate::number::Number;

const MAX_THREADS: usize = 1024;

/// A matrix's name, its letters, and its scores row by row.
type Table = (String, String, Vec<Number>);

#[derive(Clone)]
pub struct Settings {
    pub options: Options,
    pub runtime: Runtime,
}

impl Settings {
    pub fn take(keywords: &Keywords) -> Result<Self> {
        let runtime = Runtime::default()
            .with_backend(keywords.parsed("backend")?.unwrap_or_default())?
            .with_threads(keywords.count("threads", MAX_THREADS)?.unwrap_or(0));
        Ok(Self { options: options(keywords)?, runtime })
    }

    /// What the pair view needs to know.
    pub fn context(&self, command: Command, scoring: Scoring, mode: Mode) -> Context {
        let count_end_gaps = self.counts_overhangs() && mode != Mode::Local;
        Context { count_end_gaps, ..Context::new(command, scoring, mode) }
    }

    pub fn counts_overhangs(&self) -> bool {
        self.options.preset == Some(Preset::Needle)
    }
}

fn options(keywords: &Keywords) -> Result<Options> {
    let mut options = Options::default();
    options.preset = keywords.parsed("preset")?;
    options.mode = match (keywords.parsed("mode")?, keywords.parsed("free_ends")?) {
        (mode, None) => mode,
        (None | Some(Mode::Global), Some(ends)) => Some(Mode::FreeEnds(ends)),
        (Some(mode), _) => {
            let refusal = Error::usage(format!("{mode} mode has its own free ends"));
            return Err(refusal.with_hint("give either --mode or --free-ends").into());
        }
    };
    let alphabet = keywords.take::<String>("alphabet")?.filter(|name| name != "auto");
    options.alphabet = alphabet.map(|name| name.parse()).transpose()?;
    options.matrix = keywords.take_with("matrix", matrix)?;
    if let Some(costs) = keywords.take_with("costs", matrix)? {
        if options.matrix.replace(costs.negated()).is_some() {
            return Err(Error::usage("--costs cannot be used with --matrix").into());
        }
        options.alphabet.get_or_insert(Alphabet::Text);
    }
    options.match_score = keywords.score("match")?;
    options.mismatch = keywords.score("mismatch")?;
    options.gap_open = keywords.score("gap_open")?;
    options.gap_first = keywords.score("gap_first")?;
    options.gap_extend = keywords.score("gap_extend")?;
    options.iupac = keywords.take("iupac")?.unwrap_or(false);
    Ok(options)
}

/// A built-in matrix's name, or a [`Table`].
fn matrix(value: &Bound<PyAny>) -> Result<Matrix> {
    if value.is_instance_of::<PyString>() {
        return Ok(Matrix::named(&value.extract::<String>()?)?);
    }
    let (name, letters, scores): Table = value.extract()?;
    Ok(Matrix::new(&name, &letters, scores.iter().map(|score| score.0).collect())?)
}

/// The names of the built-in matrices.
#[pyfunction]
pub fn matrix_names() -> Vec<&'static str> {
    Matrix::names().collect()
}

/// The matrix that `--matrix` would load.
#[pyfunction]
pub fn read_matrix(path: PathBuf) -> Result<Table> {
    let matrix = load_matrix(path)?;
    let letters = matrix.letters();
    let pairs = letters.iter().flat_map(|&a| letters.iter().map(move |&b| (a, b)));
    let scores = pairs.filter_map(|(a, b)| matrix.score(a, b)).map(Number).collect();
    Ok((matrix.name().into(), letters.iter().collect(), scores))
}
