//! From the parts of a search to its results, one query at a time.

use std::cmp::Reverse;
use std::sync::Arc;

use swathe_core::Result;
use swathe_io::part::{Decoder, Part};

use super::{described, entries};
use crate::search::job::Job;
use crate::search::pass::apply_cut;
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
            let mut hits = best_hits(&mut bodies, length, job.max_hits)?;
            let may_have_more = apply_cut(&job, length, &mut hits, &database);
            take(QueryHits {
                queries,
                record: 0,
                database: database.clone(),
                hits,
                may_have_more,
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
        entries::read_references(body, &mut database.references)?;
    }
    database.references.sort_by_key(|reference| reference.order);
    Ok(database)
}

/// The next query's best hits in all the parts.
fn best_hits(bodies: &mut [Decoder], query_length: usize, limit: usize) -> Result<Vec<Hit>> {
    // The sort is stable, so equal hits on one target stay as their shard ranked them. It knew
    // their positions even if the part has no alignments.
    let keep_best = |hits: &mut Vec<Hit>| {
        hits.sort_by_key(|hit| (Reverse(hit.score), hit.target.order));
        hits.truncate(limit);
    };
    let mut hits = Vec::new();
    for body in bodies {
        entries::read_hits(body, query_length, &mut hits)?;
        if hits.len() / 2 > limit {
            keep_best(&mut hits);
        }
    }
    keep_best(&mut hits);
    Ok(hits)
}
