//! From the parts of a search to its results, one query at a time.

use std::sync::Arc;

use swathe_core::{Error, Result};
use swathe_io::part::{Decoder, Part};
use swathe_io::write::Printable;

use super::entries;
use super::recording::described;
use crate::Runtime;
use crate::pipeline::hit::{Hit, Rank};
use crate::pipeline::rescore;
use crate::pipeline::select::{self, HitList};
use crate::request::Plan;
use crate::search::{self, DatabaseSummary, QueryHits};

/// Hands over what one run of the search would have, from all its parts in order.
pub fn merge_search(
    parts: &[Part],
    runtime: &Runtime,
    mut take: impl FnMut(QueryHits) -> Result<()> + Send,
) -> Result<()> {
    let Some(Part { name, head, tail, .. }) = parts.first() else { return Ok(()) };
    let plan = &described(head, runtime).map_err(|error| error.at(name))?;
    let mut bodies = parts.iter().map(Decoder::new).collect::<Result<Vec<_>>>()?;
    let database = Arc::new(whole_database(parts, &mut bodies)?);
    search::with_warnings(plan, &mut take, |take| {
        for _ in 0..tail.queries {
            let queries = Arc::new(entries::read_query(&mut bodies[0], &plan.encodings[0])?);
            let length = queries.codes(0).len();
            let (HitList { mut hits, last: last_rank, .. }, relied_on) =
                best_hits(plan, &mut bodies, length)?;
            // Below the minimum nothing is reported, and a shard that was run again may have less.
            let may_pass = |rank: Rank| match rescore::min_significance(plan, database.size) {
                Some(least) => rank.significance() >= least,
                None => {
                    plan.scheme().units_reaching(rank.score.0)
                        >= plan.min_score_for(length, database.letters())
                }
            };
            let is_unfilled =
                |rank: Rank| last_rank.is_none_or(|last| last > rank) && may_pass(rank);
            if let Some(part) = relied_on.iter().position(|rank| rank.is_some_and(is_unfilled)) {
                return Err(misled(&parts[part], queries.id(0)));
            }
            let may_have_more = select::finish(plan, length, &mut hits, database.size);
            take(QueryHits {
                queries,
                record: 0,
                database: database.clone(),
                hits,
                may_have_more,
                biased: 0,
                last_rank,
            })?;
        }
        bodies.into_iter().try_for_each(Decoder::finish)
    })
}

fn whole_database(parts: &[Part], bodies: &mut [Decoder]) -> Result<DatabaseSummary> {
    let mut database = DatabaseSummary::default();
    for (part, body) in parts.iter().zip(bodies) {
        database.size.letters = database.letters().saturating_add(part.tail.letters);
        database.size.records = database.records().saturating_add(part.tail.records);
        entries::read_references(body, |reference| database.references.push(reference))?;
    }
    database.references.sort_by_key(|reference| reference.order);
    Ok(database)
}

/// The next query's best hits in all the parts, and the last rank that each part relies on.
fn best_hits(
    plan: &Plan,
    bodies: &mut [Decoder],
    query_length: usize,
) -> Result<(HitList, Vec<Option<Rank>>)> {
    // Equal hits on one target stay as their shard ranked them. It knew their positions even if the
    // part has no alignments.
    let (mut list, mut hits, mut relied_on) =
        (HitList::new(plan, Vec::new()), Vec::<Hit>::new(), Vec::new());
    for body in bodies {
        relied_on.push(entries::read_hits(body, plan, query_length, |hit| hits.push(hit))?);
        if hits.len() > list.hits.len() {
            list.extend(plan, std::mem::take(&mut hits));
        }
    }
    list.extend(plan, hits);
    Ok((list, relied_on))
}

fn misled(part: &Part, query: &str) -> Error {
    let query = Printable(query);
    Error::input(format!(
        "the part leaves out hits of query \"{query}\" for better ones that the other parts do not have"
    ))
    .at(&part.name)
    .with_hint("its shard learnt from a part of other data; delete the parts, and run the shards again")
}
