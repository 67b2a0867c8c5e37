//! The library's errors and warnings as Python's.

use std::ffi::CString;

use pyo3::exceptions::{PyUserWarning, PyValueError};
use pyo3::prelude::*;
use swathe::{Error, ErrorKind};

pyo3::create_exception!(
    swathe,
    SwatheWarning,
    PyUserWarning,
    "Something was accepted that you should know about, such as a duplicate ID."
);

/// An exception on its way to Python, so that `?` takes the errors of both sides.
pub struct Raised(PyErr);

pub type Result<T> = std::result::Result<T, Raised>;

impl From<Error> for Raised {
    fn from(error: Error) -> Self {
        Self(match error.kind() {
            // PyO3 picks the subclass of OSError.
            ErrorKind::Io(kind) => std::io::Error::new(kind, error.to_string()).into(),
            _ => PyValueError::new_err(error.to_string()),
        })
    }
}

impl From<PyErr> for Raised {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Raised> for PyErr {
    fn from(raised: Raised) -> Self {
        raised.0
    }
}

/// Names keywords in place of flags, and blames whoever called the Python function that called us.
pub fn warn(py: Python, message: &str) -> PyResult<()> {
    let keyword =
        |word: &str| word.strip_prefix("--").map_or(word.into(), |flag| flag.replace('-', "_"));
    let message = message.split(' ').map(keyword).collect::<Vec<String>>().join(" ");
    let message = CString::new(message.replace("`all`", "\"all\"").replace('\0', "\\0"))?;
    PyErr::warn(py, &py.get_type::<SwatheWarning>(), &message, 2)
}
