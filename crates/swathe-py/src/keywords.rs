//! Keyword options, checked as the command line checks its flags.

use std::str::FromStr;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyInt};
use swathe::{Error, Score};

use crate::error::Result;
use crate::number::Number;

/// The options that nobody has taken yet. One that is `None` counts as not given.
pub struct Keywords<'py>(Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    pub fn new(options: &Bound<'py, PyDict>) -> Result<Self> {
        Ok(Self(options.copy()?))
    }

    pub fn take<T: FromPyObjectOwned<'py>>(&self, name: &str) -> Result<Option<T>> {
        self.take_with(name, |value| Ok(value.extract::<T>().map_err(Into::into)?))
    }

    pub fn score(&self, name: &str) -> Result<Option<Score>> {
        Ok(self.take::<Number>(name)?.map(|number| number.0))
    }

    /// A setting that is spelled as on the command line.
    pub fn parsed<T: FromStr<Err = Error>>(&self, name: &str) -> Result<Option<T>> {
        Ok(self.take::<String>(name)?.map(|text| text.parse()).transpose()?)
    }

    /// Refuses any option that is left.
    pub fn finish(self) -> Result<()> {
        let Some((name, _)) = self.0.iter().next() else { return Ok(()) };
        Err(PyTypeError::new_err(format!("unexpected keyword argument '{name}'")).into())
    }

    /// Converts an option, and puts its name in front of any complaint.
    pub fn take_with<T>(
        &self,
        name: &str,
        convert: impl FnOnce(&Bound<'py, PyAny>) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(value) = self.0.get_item(name)? else { return Ok(None) };
        self.0.del_item(name)?;
        (!value.is_none()).then(|| convert(&value)).transpose().map_err(|raised| {
            let (py, error) = (value.py(), PyErr::from(raised));
            let message = format!("{name}: {}", error.value(py));
            match error.is_instance_of::<PyTypeError>(py) {
                true => PyTypeError::new_err(message).into(),
                false => Error::usage(message).into(),
            }
        })
    }
}

/// A whole number from 1 to `most`.
pub fn count(value: &Bound<PyAny>, most: u64) -> Result<u64> {
    let count = digits(value)?.parse().ok().filter(|count| (1..=most).contains(count));
    count.ok_or_else(|| Error::usage(format!("{value} is not from 1 to {most}")).into())
}

/// An integer of any size and type, such as NumPy's, in decimal.
pub fn digits(value: &Bound<PyAny>) -> Result<String> {
    let py = value.py();
    let index = py.import("operator")?.call_method1("index", (value,))?;
    Ok(py.get_type::<PyInt>().call1((index,))?.to_string())
}
