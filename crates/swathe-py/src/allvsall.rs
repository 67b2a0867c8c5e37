//! Every pair of one set, or of two, as an array.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use swathe::allvsall::{AllVsAll, Value};
use swathe::{Error, Strands};

use crate::error::Result;
use crate::input::{self, Input};
use crate::job;
use crate::keywords::Keywords;
use crate::number::cutoff;
use crate::settings::Settings;

/// Numbers that `numpy.asarray` takes over without a copy. Rust does not read them again.
#[pyclass(module = "swathe._native")]
pub struct Values {
    numbers: Vec<f64>,
    shape: Vec<usize>,
}

#[pymethods]
impl Values {
    #[getter]
    fn __array_interface__<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (address, is_read_only) = (self.numbers.as_mut_ptr().expose_provenance(), false);
        let interface = PyDict::new(py);
        interface.set_item("version", 3)?;
        interface.set_item("typestr", if cfg!(target_endian = "big") { ">f8" } else { "<f8" })?;
        interface.set_item("shape", pyo3::types::PyTuple::new(py, &self.shape)?)?;
        interface.set_item("data", (address, is_read_only))?;
        Ok(interface)
    }
}

/// The condensed values within the queries, or the table of the queries against the targets.
#[pyfunction]
pub fn compare(
    py: Python,
    queries: Input,
    targets: Option<Input>,
    options: &Bound<PyDict>,
) -> Result<Values> {
    let keywords = Keywords::new(options)?;
    let settings = Settings::take(&keywords)?;
    let value = keywords.parsed("value")?.unwrap_or(Value::Score);
    let strands = keywords.parsed("strand")?.unwrap_or(Strands::Plus);
    let identity = keywords.parsed("identity")?.unwrap_or_default();
    let min_identity = keywords.take_with("min_identity", share)?.unwrap_or(0.0);
    let cutoff = cutoff((keywords.take("min_score")?, keywords.take("max_distance")?));
    keywords.finish()?;

    let inputs: Vec<_> = [queries].into_iter().chain(targets).collect();
    job::watched(py, &settings.runtime.clone(), move |runtime| {
        let options = &settings.options;
        let scoring = options.scoring(input::alphabet(options, &inputs, &runtime)?)?;
        let mut job = AllVsAll::new(scoring, options.pair_mode())
            .with_runtime(runtime)
            .with_strands(strands)
            .with_identity(identity)
            .with_min_identity(min_identity)
            .with_cutoff(cutoff);
        if settings.counts_overhangs() {
            job = job.counting_overhangs();
        }
        let Some(targets) = inputs.get(1) else {
            let numbers = job.within(&inputs[0].inner)?.values(value)?;
            return Ok(Values { shape: vec![numbers.len()], numbers });
        };
        let pairs = job.between(&inputs[0].inner, &targets.inner)?;
        Ok(Values { numbers: pairs.values(value)?, shape: pairs.shape().into() })
    })
}

/// A share up to 1, or a percentage above it.
fn share(value: &Bound<PyAny>) -> Result<f64> {
    let number: f64 = value.extract()?;
    // Moving the point rounds once, so that 97.1 is exactly 0.971.
    let share = if number > 1.0 { format!("{number}e-2").parse().ok() } else { Some(number) };
    let refusal = || Error::usage("give a share such as 0.97, or a percentage such as 97").into();
    share.filter(|share| (0.0..=1.0).contains(share)).ok_or_else(refusal)
}
