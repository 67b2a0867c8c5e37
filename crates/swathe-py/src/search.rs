//! Queries against a database.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use swathe::report::{Output, Writer};
use swathe::request::{Command, Job, Request, Settings};
use swathe::search::{QueryHits, Search};

use crate::alignment::Alignment;
use crate::error::Result;
use crate::input::Input;
use crate::job;
use crate::settings::request;
use crate::view::{View, pair_layout};

/// The fields of `swathe.Hit`, in order. A tuple has room for the last three only as one.
type Hit = (
    String,
    String,
    Option<f64>,
    Option<f64>,
    String,
    Option<i8>,
    Option<i8>,
    usize,
    usize,
    String,
    Alignment,
    (Vec<u32>, Option<f64>, Option<Domain>),
);

/// Those of `swathe.Domain`.
type Domain = (usize, usize, f64, f64, f64, f64, f64, f64, String, String);

/// The hits of every query, in order. Their profiles and their alignments may be written out too.
#[pyfunction]
pub fn find_hits(
    py: Python,
    queries: Input,
    database: Vec<Input>,
    options: &Bound<PyDict>,
    profile_folder: Option<PathBuf>,
    a3m: Option<PathBuf>,
) -> Result<Vec<Hit>> {
    let request = request(options, Settings::of(Command::Search))?;
    let inputs: Vec<_> = [queries].into_iter().chain(database).map(|input| input.0).collect();
    let (writer, all) = job::watched(py, &request.runtime.clone(), move |runtime| {
        let job = Request { runtime, ..request }.resolve(Command::Search, &inputs)?;
        let writer = Arc::new(Writer::new(pair_layout()?, job.info(&[]))?);
        let paths: Vec<_> = inputs.iter().flat_map(swathe::Input::paths).collect();
        let mut a3m = a3m.map(|path| Output::create(path, &paths)).transpose()?;
        let (search, mut all) = (Search(Job { profile_folder, ..job }), Vec::new());
        search.for_each(&inputs[0], &inputs[1..], |hits| {
            a3m.iter_mut().try_for_each(|out| search.write_a3m(&hits, out))?;
            all.push(hits);
            Ok(())
        })?;
        a3m.map_or(Ok(()), Output::finish).map(|()| (writer, all))
    })?;
    let mut rows = Vec::new();
    for hits in all.into_iter().map(Arc::new) {
        py.check_signals()?;
        rows.extend((0..hits.hits().len()).filter_map(|at| row(&writer, &hits, at)));
    }
    Ok(rows)
}

fn row(writer: &Arc<Writer>, hits: &Arc<QueryHits>, at: usize) -> Option<Hit> {
    let hit = &hits.hits()[at];
    let domain = |own: &swathe::search::Domain| {
        let description = hits.query_header()[hits.query_id().len()..].trim().into();
        (
            own.envelope.start,
            own.envelope.end,
            own.bias,
            own.accuracy,
            own.conditional_evalue,
            own.full_evalue,
            own.full_bit_score,
            own.full_bias,
            own.model_accession.clone(),
            description,
        )
    };
    let view = View::Hit { writer: writer.clone(), hits: hits.clone(), at };
    Some((
        hits.query_id().into(),
        hit.target_id().into(),
        hit.evalue(),
        hit.bit_score(),
        hit.strand().to_string(),
        hit.query_frame(),
        hit.target_frame(),
        hits.query_length(),
        hit.target_length(),
        hit.target_header().into(),
        Alignment { path: hit.alignment()?.clone(), rotations: None, strand: hit.strand(), view },
        (hit.target_taxids(), hit.identity(), hit.domain().map(domain)),
    ))
}
