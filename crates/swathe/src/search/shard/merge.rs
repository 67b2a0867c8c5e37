//! From the parts of a search to its results, one query at a time.

use std::sync::Arc;

use swathe_core::{Error, Result};
use swathe_io::part::{Decoder, Part};
use swathe_io::write::Printable;

use super::{described, entries};
use crate::search::job::Job;
use crate::search::pass::apply_cut;
use crate::search::results::Place;
use crate::search::{DatabaseSummary, Hit, QueryHits, Search};

impl Search {
    /// Hands over what [`for_each`](Self::for_each) would have, from all the parts in order.
    #[doc(hidden)]
    pub fn merge(parts: &[Part], mut take: impl FnMut(QueryHits) -> Result<()>) -> Result<()> {
        let Some(Part { name, head, tail, .. }) = parts.first() else { return Ok(()) };
        let search = head.context().and_then(|context| described(&head.settings, &context));
        let search = search.map_err(|error| error.at(name))?;
        let job = Job::new(&search).map_err(|error| error.at(name))?;

        let mut bodies = parts.iter().map(Decoder::new).collect::<Result<Vec<_>>>()?;
        let database = Arc::new(whole_database(parts, &mut bodies)?);
        for _ in 0..tail.queries {
            let queries = Arc::new(entries::read_query(&mut bodies[0], &job.queries.encoding)?);
            let length = queries.codes(0).len();
            let (mut hits, relied_on) = best_hits(&mut bodies, length, job.max_hits)?;
            let last_place = hits.get(job.max_hits - 1).map(Hit::place);
            // Below the floor nothing is reported, and a shard that was run again may have less.
            let is_unfilled = |place: Place| {
                last_place.is_none_or(|last| last > place)
                    && job.scheme.units_reaching(place.score())
                        >= job.floor(length, database.letters)
            };
            if let Some(part) = relied_on.iter().position(|place| place.is_some_and(is_unfilled)) {
                return Err(misled(&parts[part], queries.id(0)));
            }
            let may_have_more = apply_cut(&job, length, &mut hits, &database);
            take(QueryHits {
                queries,
                record: 0,
                database: database.clone(),
                hits,
                may_have_more,
                last_place,
            })?;
        }
        bodies.into_iter().try_for_each(Decoder::finish)
    }
}

fn whole_database(parts: &[Part], bodies: &mut [Decoder]) -> Result<DatabaseSummary> {
    let mut database = DatabaseSummary::default();
    for (part, body) in parts.iter().zip(bodies) {
        database.letters = database.letters.saturating_add(part.tail.letters);
        database.records = database.records.saturating_add(part.tail.records);
        entries::read_references(body, |reference| database.references.push(reference))?;
    }
    database.references.sort_by_key(|reference| reference.order);
    Ok(database)
}

/// The next query's best hits in all the parts, and the last place that each part relies on.
fn best_hits(
    bodies: &mut [Decoder],
    query_length: usize,
    limit: usize,
) -> Result<(Vec<Hit>, Vec<Option<Place>>)> {
    // The sort is stable, so equal hits on one target stay as their shard ranked them. It knew
    // their positions even if the part has no alignments.
    let keep_best = |hits: &mut Vec<Hit>| {
        hits.sort_by_key(Hit::place);
        hits.truncate(limit);
    };
    let (mut hits, mut relied_on) = (Vec::new(), Vec::new());
    for body in bodies {
        relied_on.push(entries::read_hits(body, query_length, |hit| hits.push(hit))?);
        if hits.len() / 2 > limit {
            keep_best(&mut hits);
        }
    }
    keep_best(&mut hits);
    Ok((hits, relied_on))
}

fn misled(part: &Part, query: &str) -> Error {
    let query = Printable(query);
    Error::input(format!(
        "the part leaves out hits of query \"{query}\" for better ones that the other parts do not have"
    ))
    .at(&part.name)
    .with_hint("its shard learnt from a part of other data; delete the parts, and run the shards again")
}
