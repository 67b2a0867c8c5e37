//! Collections of sequences, and the alphabet that they call for.

use std::path::PathBuf;

use pyo3::prelude::*;
use swathe::{Alphabet, Options, Runtime};
use swathe_io::read::{Guess, agree};

use crate::error::Result;
use crate::job;
use crate::letters::Letters;

/// Sequences in a file or in memory.
#[pyclass(frozen, from_py_object, module = "swathe._native")]
#[derive(Clone)]
pub struct Input {
    pub inner: swathe::Input,
    /// For sequences from memory, what their letters look like.
    guess: Option<Guess>,
}

#[pymethods]
impl Input {
    /// Records, each with a header or else its own, or else its place from 0.
    #[new]
    fn new(py: Python, name: &str, records: Vec<(Option<String>, Letters)>) -> Self {
        let header = |at: usize| {
            let (given, letters) = &records[at];
            given.as_ref().or(letters.header.as_ref()).cloned().unwrap_or_else(|| at.to_string())
        };
        let letters = || records.iter().map(|(_, letters)| letters.as_ref());
        py.detach(|| Self {
            inner: swathe::Input::from_records(name, (0..records.len()).map(header).zip(letters())),
            guess: Some(guess_of_many(letters())),
        })
    }

    /// A file, to be read when it is used.
    #[staticmethod]
    fn open(py: Python, path: PathBuf) -> Result<Self> {
        let inner = job::watched(py, &Runtime::default(), |_| swathe::Input::open(path))?;
        Ok(Self { inner, guess: None })
    }

    /// The same sequences, in memory.
    fn load(&self, py: Python) -> Result<Self> {
        let input = self.inner.clone();
        let inner = job::watched(py, &Runtime::default(), move |_| input.load())?;
        Ok(Self { inner, guess: self.guess })
    }
}

/// DNA or protein, by the letters alone. As with a file, a stray character in one of many sequences
/// is then refused, and does not turn them all into text.
pub fn guess_of_many<'a>(sequences: impl Iterator<Item = &'a [u8]>) -> Guess {
    let is_stray = |byte: &u8| !byte.is_ascii_alphabetic() && *byte != b'*';
    Guess::of_letters(sequences.flat_map(|letters| letters.split(is_stray)))
}

/// The alphabet for these inputs. It is text only if the options say so.
pub fn alphabet(
    options: &Options,
    inputs: &[Input],
    runtime: &Runtime,
) -> swathe::Result<Alphabet> {
    let all: Vec<_> = inputs.iter().map(|input| &input.inner).collect();
    let detected = options.detect_alphabet(&all, runtime)?;
    let are_strings = inputs.iter().all(|input| input.guess.is_some());
    if detected != Alphabet::Text || options.implied_alphabet(are_strings).is_some() {
        return Ok(detected);
    }
    let guesses = inputs.iter().filter_map(|input| Some((input.inner.name(), input.guess?)));
    agree(&Vec::from_iter(guesses))
}
