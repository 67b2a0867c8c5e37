//! Collections of sequences.

use std::path::PathBuf;

use pyo3::prelude::*;
use swathe::Runtime;

use crate::error::Result;
use crate::job;
use crate::letters::Letters;

/// Sequences in a file or in memory.
#[pyclass(frozen, from_py_object, module = "swathe._native")]
#[derive(Clone)]
pub struct Input(pub swathe::Input);

#[pymethods]
impl Input {
    /// Records, each with a header or else its own, or else its place from 0.
    #[new]
    fn new(py: Python, name: &str, records: Vec<(Option<String>, Letters)>) -> Self {
        let header = |at: usize| {
            let (given, letters) = &records[at];
            given.as_ref().or(letters.header.as_ref()).cloned().unwrap_or_else(|| at.to_string())
        };
        let letters = records.iter().map(|(_, letters)| letters.as_ref());
        py.detach(|| {
            Self(swathe::Input::from_records(name, (0..records.len()).map(header).zip(letters)))
        })
    }

    /// A file, to be read when it is used.
    #[staticmethod]
    fn open(py: Python, path: PathBuf, input_format: Option<&str>) -> Result<Self> {
        let format = input_format.map(str::parse).transpose()?.unwrap_or_default();
        job::watched(py, &Runtime::default(), move |_| swathe::Input::open_as(path, format))
            .map(Self)
    }

    /// The profiles of a file or a folder.
    #[staticmethod]
    fn open_profiles(py: Python, path: PathBuf, row: Option<String>) -> Result<Self> {
        let open = move |_| swathe::Input::open_profiles_on(path, row.as_deref());
        job::watched(py, &Runtime::default(), open).map(Self)
    }

    /// The same sequences, in memory.
    fn load(&self, py: Python) -> Result<Self> {
        let input = self.0.clone();
        job::watched(py, &Runtime::default(), move |_| input.load()).map(Self)
    }
}
