//! Every pair of one set, or of two, as an array.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use swathe::allvsall::Pairs;
use swathe::request::{Command, Request, Settings};

use crate::error::Result;
use crate::input::Input;
use crate::job;
use crate::settings::request;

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

/// The condensed values within the queries, or the table of the queries against the targets. If it
/// is sparse, it has a row of two numbers and a value for each pair that passes the cuts.
#[pyfunction]
pub fn compare(
    py: Python,
    queries: Input,
    targets: Option<Input>,
    value: Option<&str>,
    options: &Bound<PyDict>,
    is_sparse: bool,
) -> Result<Values> {
    let (request, value) =
        (request(options, Settings::of(Command::AllVsAll))?, value.unwrap_or("score").parse()?);
    let inputs: Vec<_> = [queries].into_iter().chain(targets).map(|input| input.0).collect();
    job::watched(py, &request.runtime.clone(), move |runtime| {
        let job = Request { runtime, ..request }.resolve(Command::AllVsAll, &inputs)?;
        let pairs = Pairs::new(job, &inputs[0], inputs.get(1))?;
        if is_sparse {
            let edges = pairs.edges(value)?;
            let numbers = edges
                .iter()
                .flat_map(|&(query, target, value)| [query as f64, target as f64, value]);
            return Ok(Values { shape: vec![edges.len(), 3], numbers: numbers.collect() });
        }
        let numbers = pairs.values(value)?;
        let shape = if inputs.len() == 1 { vec![numbers.len()] } else { pairs.shape().into() };
        Ok(Values { shape, numbers })
    })
}
