//! Keywords as a request.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use swathe::request::{Kind, Request, Setting, Settings};
use swathe::{Matrix, Options, Runtime, load_matrix};

use crate::error::Result;
use crate::keywords::{Keywords, count, digits};
use crate::number::Number;

const MAX_THREADS: u64 = 1024;

/// A matrix's name, its letters, and its scores row by row.
type MatrixParts = (String, String, Vec<Number>);

/// The scoring options, the runtime and these settings. Any other keyword is refused.
pub fn request(
    keywords: &Bound<PyDict>,
    known: impl Iterator<Item = &'static Setting>,
) -> Result<Request> {
    let keywords = Keywords::new(keywords)?;
    with_options(options(&keywords)?, keywords, known)
}

/// The same for a command that has its own scoring.
pub fn unscored_request(
    keywords: &Bound<PyDict>,
    known: impl Iterator<Item = &'static Setting>,
) -> Result<Request> {
    with_options(Options::default(), Keywords::new(keywords)?, known)
}

fn with_options(
    options: Options,
    keywords: Keywords,
    known: impl Iterator<Item = &'static Setting>,
) -> Result<Request> {
    let threads = keywords.take_with("threads", |value| count(value, MAX_THREADS))?;
    let runtime = Runtime::default()
        .with_backend(keywords.parsed("backend")?.unwrap_or_default())?
        .with_threads(threads.unwrap_or(0) as usize);
    let mut settings = Settings::default();
    for &Setting { name, kind, .. } in known {
        keywords.take_with(name, |value| Ok(settings.set(name, &spelled(value, kind)?)?))?;
    }
    keywords.finish().map(|()| Request { options, settings, runtime })
}

/// A value as the command line would spell it.
fn spelled(value: &Bound<PyAny>, kind: Kind) -> Result<String> {
    Ok(match kind {
        Kind::Word | Kind::OneOf(_) => value.extract()?,
        Kind::Limit | Kind::Share if value.is_instance_of::<PyString>() => value.extract()?,
        Kind::Limit => digits(value)?,
        Kind::Count => count(value, u64::MAX)?.to_string(),
        Kind::Score => value.extract::<Number>()?.0.to_string(),
        Kind::Number | Kind::Share => value.extract::<f64>()?.to_string(),
        Kind::Flag => value.extract::<bool>()?.to_string(),
    })
}

fn options(keywords: &Keywords) -> Result<Options> {
    let mut options = Options::default();
    (options.preset, options.mode) = (keywords.parsed("preset")?, keywords.parsed("mode")?);
    let alphabet = keywords.take::<String>("alphabet")?.filter(|name| name != "auto");
    options.alphabet = alphabet.map(|name| name.parse()).transpose()?;
    options.matrix = keywords.take_with("matrix", matrix)?;
    options.match_score = keywords.score("match")?;
    options.mismatch = keywords.score("mismatch")?;
    options.gap_open = keywords.score("gap_open")?;
    options.gap_first = keywords.score("gap_first")?;
    options.gap_extend = keywords.score("gap_extend")?;
    options.iupac = keywords.take("iupac")?.unwrap_or(false);
    Ok(options
        .with_alternatives(keywords.parsed("free_ends")?, keywords.take_with("costs", matrix)?)?)
}

/// A built-in matrix's name, or a [`MatrixParts`].
fn matrix(value: &Bound<PyAny>) -> Result<Matrix> {
    if value.is_instance_of::<PyString>() {
        return Ok(Matrix::named(&value.extract::<String>()?)?);
    }
    let (name, letters, scores): MatrixParts = value.extract()?;
    Ok(Matrix::new(&name, &letters, scores.iter().map(|score| score.0).collect())?)
}

/// The names of the built-in matrices.
#[pyfunction]
pub fn matrix_names() -> Vec<&'static str> {
    Matrix::names().collect()
}

/// The matrix that `--matrix` would load.
#[pyfunction]
pub fn read_matrix(path: PathBuf) -> Result<MatrixParts> {
    let matrix = load_matrix(path)?;
    let letters = matrix.letters();
    let pairs = letters.iter().flat_map(|&a| letters.iter().map(move |&b| (a, b)));
    let scores = pairs.filter_map(|(a, b)| matrix.score(a, b)).map(Number).collect();
    Ok((matrix.name().into(), letters.iter().collect(), scores))
}
