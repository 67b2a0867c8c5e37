//! From the parts of a search to its results, one query at a time.

use std::sync::Arc;

use swathe_core::{Error, Result};
use swathe_io::part::{Decoder, Part};
use swathe_io::write::Printable;

use super::entries;
use super::recording::described;
use crate::Runtime;
use crate::input::Records;
use crate::search::ranking::{Rank, Seen};
use crate::search::select::{self, DEFAULT_MAX_HITS, HitList};
use crate::search::taxa::nothing_left;
use crate::search::{DatabaseSummary, Hit, Plan, QueryHits, Warnings};

/// Hands over what one run of the search would have, from all its parts in order.
pub fn merge_search(
    parts: &[Part],
    runtime: &Runtime,
    mut take: impl FnMut(QueryHits) -> Result<()> + Send,
) -> Result<()> {
    let Some(Part { name, head, tail, .. }) = parts.first() else { return Ok(()) };
    let mut plan = described(head, runtime).map_err(|error| error.at(name))?;
    // For the warnings: a part spells this default out, so it cannot tell it from the same number given.
    plan.job.settings.max_hits.take_if(|most| *most == DEFAULT_MAX_HITS);
    let mut bodies = parts.iter().map(Decoder::new).collect::<Result<Vec<_>>>()?;
    let database = Arc::new(whole_database(parts, &mut bodies)?);
    if database.records() == 0 {
        return Err(nothing_left(&plan).at(name));
    }
    let mut warnings = Warnings::default();
    for _ in 0..tail.queries {
        let query = entries::read_query(&mut bodies[0], &plan.sides[0].encoding)?;
        let length = query.codes(0).len();
        let (list, relied_on) = best_hits(&plan, &mut bodies, length)?;
        // Below the minimum nothing is reported, and a shard that was run again may have less.
        let least = || plan.ranking.min_merit(length, Seen::AtLeast(database.size));
        let is_unfilled =
            |rank: Rank| list.last.is_none_or(|last| last > rank) && Some(rank.merit.0) >= least();
        if let Some(part) = relied_on.iter().position(|rank| rank.is_some_and(is_unfilled)) {
            return Err(misled(&parts[part], query.id(0)));
        }
        let mut results = QueryHits::new(&Records::all(query.into()), 0, &database, list);
        match &plan.models {
            Some(selection) => selection.finish(&mut results),
            None => select::finish(plan.limits, &plan.ranking, &mut results),
        }
        results.set_identities(&plan.cuts);
        take(warnings.add(&plan, results))?;
    }
    bodies.into_iter().try_for_each(Decoder::finish).map(|()| warnings.give(&plan))
}

fn whole_database(parts: &[Part], bodies: &mut [Decoder]) -> Result<DatabaseSummary> {
    let mut database = DatabaseSummary::default();
    for (part, body) in parts.iter().zip(bodies) {
        database.size.letters = database.letters().saturating_add(part.tail.letters);
        database.size.records = database.records().saturating_add(part.tail.records);
        entries::read_references(body, |reference| database.references.push(reference))?;
    }
    database.references.sort_by_key(|reference| reference.ordinal);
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
        (HitList::new(plan.limits, Vec::new()), Vec::<Hit>::new(), Vec::new());
    for body in bodies {
        relied_on.push(entries::read_hits(body, plan, query_length, |hit| hits.push(hit))?);
        if hits.len() > list.hits.len() {
            list.extend(std::mem::take(&mut hits));
        }
    }
    list.extend(hits);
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
