//! The hits that other shards have already found.
//!
//! One run stops looking for what can no longer be among a query's best. A shard that knows the hits
//! of finished parts can do the same: it ranks them with its own, and keeps only what still has a
//! place. Its part gives the last place of each query, so that the merge need not take it on trust.

use swathe_core::Result;
use swathe_io::part::{Decoder, Finished, Head, Part};

use super::entries;
use crate::search::job::Job;
use crate::search::results::Place;
use crate::{Input, Runtime};

/// The parts from which this shard can learn. A bad one costs only time, so it is no error.
pub(super) fn find(job: &Job, head: &Head, inputs: &[&Input]) -> Result<Vec<Part>> {
    let Some(folder) = &job.search.learn_from else { return Ok(Vec::new()) };
    let runtime = &job.search.runtime;
    if job.max_hits == usize::MAX {
        runtime.note("every hit is kept, so there is nothing to learn from other parts");
        return Ok(Vec::new());
    }
    if let Some(pipe) = inputs.iter().find(|input| !input.is_rereadable()) {
        runtime.warn(&format!(
            "{}: a pipe is known only once it has been read, so --learn-from has no effect; save it to a file",
            pipe.name()
        ));
        return Ok(Vec::new());
    }
    let fingerprints =
        inputs.iter().map(|input| input.fingerprint()).collect::<Result<Vec<_>>>()?;
    let Finished { parts, unusable } = Finished::in_folder(folder, head, &fingerprints)?;
    if let Some(first) = unusable.first() {
        let count = unusable.len();
        runtime
            .warn(&format!("--learn-from passes over {count} of the files; the first is {first}"));
    }
    runtime.note(&format!("learning from {} of the other shards", parts.len()));
    Ok(parts)
}

/// Finished parts, read in step with the queries.
#[derive(Default)]
pub(in crate::search) struct Rivals<'a> {
    bodies: Vec<Decoder<'a>>,
}

impl<'a> Rivals<'a> {
    pub fn new(parts: &'a [Part], runtime: &Runtime) -> Self {
        let open = |part| {
            let mut body = Decoder::new(part)?;
            entries::read_references(&mut body, drop).map(|()| body)
        };
        Self { bodies: parts.iter().filter_map(|part| unless_lost(open(part), runtime)).collect() }
    }

    /// The best places that they take for the next query, best first.
    pub fn next(&mut self, job: &Job, query_length: usize) -> Vec<Place> {
        let mut places = Vec::new();
        let mut read = |body: &mut Decoder| {
            if body.head().shard.index() == 0 {
                entries::read_query(body, &job.queries.encoding)?;
            }
            entries::read_hits(body, query_length, |hit| places.push(hit.place()))
        };
        self.bodies.retain_mut(|body| unless_lost(read(body), &job.search.runtime).is_some());
        places.sort_unstable();
        places.truncate(job.max_hits);
        places.shrink_to_fit();
        places
    }
}

/// A part may be deleted or written again while this shard runs.
fn unless_lost<T>(read: Result<T>, runtime: &Runtime) -> Option<T> {
    read.inspect_err(|error| runtime.warn(&format!("--learn-from goes on without {error}"))).ok()
}
