//! One sequence from Python.

use pyo3::exceptions::PyTypeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::{PyBytes, PyString};

/// A `str`, `bytes`, `Seq` or `SeqRecord`. It can be read without the GIL.
pub struct Letters {
    bytes: Bytes,
    /// A `SeqRecord`'s ID and description.
    pub header: Option<String>,
}

enum Bytes {
    Text(PyBackedStr),
    Raw(PyBackedBytes),
}

impl AsRef<[u8]> for Letters {
    fn as_ref(&self) -> &[u8] {
        match &self.bytes {
            Bytes::Text(text) => text.as_bytes(),
            Bytes::Raw(bytes) => bytes,
        }
    }
}

impl FromPyObject<'_, '_> for Letters {
    type Error = PyErr;

    fn extract(value: Borrowed<PyAny>) -> PyResult<Self> {
        if let Some(bytes) = bytes_of(&value)? {
            return Ok(Self { bytes, header: None });
        }
        let letters = value.getattr_opt(intern!(value.py(), "seq"))?;
        let Some(bytes) = letters.map(|letters| bytes_of(&letters)).transpose()?.flatten() else {
            return Err(PyTypeError::new_err(format!(
                "a sequence must be str, bytes, or a Seq or SeqRecord with letters, not {}",
                value.get_type().name()?
            )));
        };
        Ok(Self { bytes, header: header_of(&value)? })
    }
}

fn bytes_of(value: &Bound<PyAny>) -> PyResult<Option<Bytes>> {
    let py = value.py();
    Ok(if value.is_instance_of::<PyString>() {
        Some(Bytes::Text(value.extract()?))
    } else if let Ok(bytes) = value.extract() {
        Some(Bytes::Raw(bytes))
    } else if value.hasattr(intern!(py, "seq"))? || value.hasattr(intern!(py, "__fspath__"))? {
        // The `bytes` of a SeqRecord lack its header, and those of a path are no letters.
        None
    } else if value.hasattr(intern!(py, "__bytes__"))? {
        Some(Bytes::Raw(py.get_type::<PyBytes>().call1((value,))?.extract()?))
    } else {
        None
    })
}

/// The header that Biopython would write for a record, unless it has no ID.
fn header_of(record: &Bound<PyAny>) -> PyResult<Option<String>> {
    let text = |name: &str| -> PyResult<Option<String>> {
        let value = record.getattr_opt(name)?.filter(|value| !value.is_none());
        let text = value.map(|value| value.str()?.extract::<String>()).transpose()?;
        Ok(text.filter(|text| !text.is_empty() && !text.starts_with("<unknown ")))
    };
    let description = text("description")?;
    Ok(text("id")?.map(|id| match description {
        Some(whole) if whole.split_whitespace().next() == Some(&id) => whole,
        Some(description) => format!("{id} {description}"),
        None => id,
    }))
}
