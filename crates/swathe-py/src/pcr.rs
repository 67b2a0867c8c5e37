//! The products of pairs of primers.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use swathe::pcr::{Pcr, Product};
use swathe::request::{Command, Request, Settings};

use crate::error::Result;
use crate::input::Input;
use crate::job;
use crate::settings::unscored_request;

/// The fields of `swathe.Product`, in order.
type Found = (String, String, usize, usize, String, (String, String), (usize, usize), String);

/// The products of every assay, in order.
#[pyfunction]
pub fn find_products(
    py: Python,
    primers: Input,
    targets: Vec<Input>,
    options: &Bound<PyDict>,
) -> Result<Vec<Found>> {
    let request = unscored_request(options, Settings::of(Command::Pcr))?;
    let targets = Vec::from_iter(targets.into_iter().map(|input| input.0));
    job::watched(py, &request.runtime.clone(), move |runtime| {
        let found =
            |Product { assay, target_id, range, strand, primers, distances, sequence, .. }| {
                (
                    assay,
                    target_id,
                    range.start,
                    range.end,
                    strand.to_string(),
                    primers.into(),
                    distances.into(),
                    sequence,
                )
            };
        Ok(Pcr::of(Request { runtime, ..request })
            .run(&primers.0, &targets)?
            .into_iter()
            .map(found)
            .collect())
    })
}
