//! Sequences grouped around representatives.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use swathe::allvsall::AllVsAll;
use swathe::cluster::{Cluster, Clustering, Member};
use swathe::request::{Command, Request, Settings};

use crate::error::Result;
use crate::input::Input;
use crate::job;
use crate::settings::request;

/// Its members' IDs and identities, its size, and whether its representative was given.
type Found = (Vec<(String, Option<f64>)>, u64, bool);

/// The clusters of some sequences, given some representatives.
#[pyfunction]
pub fn find_clusters(
    py: Python,
    sequences: Vec<Input>,
    against: Vec<Input>,
    options: &Bound<PyDict>,
) -> Result<Vec<Found>> {
    let (request, count) = (request(options, Settings::of(Command::Cluster))?, sequences.len());
    let inputs: Vec<_> = sequences.into_iter().chain(against).map(|input| input.0).collect();
    job::watched(py, &request.runtime.clone(), move |runtime| {
        let job = Request { runtime, ..request }.resolve(Command::Cluster, &inputs)?;
        let clustering =
            inputs[count..].iter().fold(Clustering::new(AllVsAll(job)), Clustering::against);
        let member = |member: Member| (member.id.into(), member.identity);
        let found =
            |one: Cluster| (one.members().map(member).collect(), one.size(), one.is_given());
        Ok(clustering.run(&inputs[..count])?.iter().map(found).collect())
    })
}
