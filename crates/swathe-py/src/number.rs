//! Scores as Python numbers.

use pyo3::exceptions::PyOverflowError;
use pyo3::prelude::*;
use swathe::{Cutoff, Error, Score};

use crate::error::Raised;

/// An `int` if it is whole, and otherwise a `float`.
#[derive(Clone, Copy)]
pub struct Number(pub Score);

impl<'py> IntoPyObject<'py> for Number {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = std::convert::Infallible;

    fn into_pyobject(self, py: Python<'py>) -> Result<Self::Output, Self::Error> {
        Ok(match self.0.thousandths() {
            thousandths if thousandths % 1000 == 0 => {
                (thousandths / 1000).into_pyobject(py)?.into_any()
            }
            _ => self.0.to_f64().into_pyobject(py)?.into_any(),
        })
    }
}

impl FromPyObject<'_, '_> for Number {
    type Error = Raised;

    fn extract(value: Borrowed<PyAny>) -> Result<Self, Raised> {
        if let Ok(whole) = value.cast::<pyo3::types::PyInt>()
            && let Ok(whole) = whole.extract::<i32>()
        {
            return Ok(Self(whole.into()));
        }
        match value.extract::<f64>() {
            Err(error) if error.is_instance_of::<PyOverflowError>(value.py()) => {
                Err(Error::usage("the number is too large for a score").into())
            }
            number => Ok(Self(number?.try_into()?)),
        }
    }
}

/// `min_score` and `max_distance`.
pub type Cuts = (Option<Number>, Option<Number>);

pub fn cutoff(cuts: Cuts) -> Cutoff {
    let mut cutoff = Cutoff::default();
    [cutoff.min_score, cutoff.max_distance] = [cuts.0, cuts.1].map(|cut| Some(cut?.0));
    cutoff
}
