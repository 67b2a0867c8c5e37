//! The course of a search.
//!
//! ```text
//! block of queries x wave of targets -> scan -> shortlists -> hits -> ranking -> E-values -> paths
//! ```

use std::sync::Arc;

use rayon::prelude::*;
use swathe_core::Result;
use swathe_core::scheme::Metric;
use swathe_core::statistics::DatabaseSize;

use super::database::{Wave, Waves};
use super::job::Job;
use super::progress::Meter;
use super::queries::{Block, Blocks, Query};
use super::scan::{Targets, scan};
use super::shard::Rivals;
use super::{DatabaseSummary, Hit, QueryHits, sites};
use crate::Input;

/// The queries of one pass. Reading the database again costs little beside aligning so many.
const BLOCK_BYTES: usize = 256 << 10;
/// The hits that are traced, and so held with their paths, at one time.
const HITS_AT_ONCE: usize = 1 << 14;

type Take<'a> = &'a mut (dyn FnMut(QueryHits) -> Result<()> + Send);

pub(super) fn run(
    job: &Job,
    (queries, database): (&Input, &[Input]),
    mut rivals: Rivals,
    take: Take,
) -> Result<()> {
    let mut waves = Waves::new(job, database);
    let mut first = waves.next()?;
    // A database of one wave stays in memory. A larger one that can be read only once must meet
    // all the queries at once.
    let is_small = first.is_last;
    let block_bytes =
        (is_small || database.iter().all(Input::is_rereadable)).then_some(BLOCK_BYTES);
    let mut summary = None;

    let (mut blocks, mut meter) = (Blocks::new(job, queries)?, Meter::new(&job.search.runtime));
    while let Some(block) = blocks.next(block_bytes)? {
        meter.start_block(block.fraction);
        let codes = block.records.clone().map(|record| block.sequences.codes(record));
        let rivalled: Vec<_> = codes.map(|codes| (codes, rivals.next(job, codes.len()))).collect();
        let query = |(codes, rivals)| Query::new(job, codes, rivals);
        let mut queries: Vec<Query> = rivalled.into_par_iter().map(query).collect();
        if is_small {
            rank_wave(job, &mut queries, &first, &mut meter)?;
        } else {
            if summary.is_some() {
                waves = Waves::new(job, database);
                first = waves.next()?;
            }
            rank_waves(job, &mut queries, (std::mem::take(&mut first), &mut waves), &mut meter)?;
        }
        let summary = summary.get_or_insert_with(|| Arc::new(std::mem::take(&mut waves.summary)));
        deliver(job, &block, queries, summary, take)?;
    }
    Ok(())
}

/// Each wave is scored while the next is read.
fn rank_waves(
    job: &Job,
    queries: &mut [Query],
    (mut wave, rest): (Wave, &mut Waves),
    meter: &mut Meter,
) -> Result<()> {
    while !wave.is_last {
        let (next, ranked) = rayon::join(|| rest.next(), || rank_wave(job, queries, &wave, meter));
        rest.recycle(std::mem::replace(&mut wave, ranked.and(next)?));
    }
    rank_wave(job, queries, &wave, meter)
}

fn rank_wave(job: &Job, queries: &mut [Query], wave: &Wave, meter: &mut Meter) -> Result<()> {
    meter.start_wave(wave.fraction);
    let floors: Vec<i64> = queries.par_iter().map(|query| query.floor(job, wave)).collect();
    let targets = Targets::new(job, wave);
    let shortlists = scan(job, queries, &floors, &targets, meter)?;
    queries
        .par_iter_mut()
        .zip(shortlists)
        .for_each(|(query, shortlist)| sites::rank(job, query, shortlist, &targets));
    job.search.runtime.check()
}

/// Applies the E-value cut, traces what is left, and hands it over in order.
fn deliver(
    job: &Job,
    block: &Block,
    queries: Vec<Query>,
    database: &Arc<DatabaseSummary>,
    take: Take,
) -> Result<()> {
    let finish = |(record, query): (usize, Query)| {
        let (last_place, mut hits) = (query.ranking.last(), query.ranking.hits);
        // A shard leaves the cut to the merge, which knows the size of the database.
        let is_whole = job.search.share.is_none();
        let may_have_more = is_whole && apply_cut(job, query.length, &mut hits, database);
        hits.par_iter_mut().for_each(|hit| match job.search.with_alignments {
            true => sites::trace(job, &query.views, hit),
            false => hit.alignment = None,
        });
        QueryHits {
            queries: block.sequences.clone(),
            record,
            database: database.clone(),
            hits,
            may_have_more,
            last_place,
        }
    };
    let mut queries = block.records.clone().zip(queries).peekable();
    while queries.peek().is_some() {
        let (mut some, mut hits) = (Vec::new(), 0);
        while hits < HITS_AT_ONCE
            && let Some((record, query)) = queries.next()
        {
            hits += query.ranking.hits.len();
            some.push((record, query));
        }
        let finished: Vec<QueryHits> = some.into_par_iter().with_max_len(1).map(finish).collect();
        job.search.runtime.check()?;
        finished.into_iter().try_for_each(&mut *take)?;
    }
    Ok(())
}

/// Rates a query's best hits and drops those past the cut. Says whether the last that the limit
/// allows is kept.
pub(super) fn apply_cut(
    job: &Job,
    query_length: usize,
    hits: &mut Vec<Hit>,
    database: &DatabaseSummary,
) -> bool {
    let size = DatabaseSize {
        letters: job.search.database_size.unwrap_or(database.letters()),
        records: database.records(),
    };
    let statistics = job
        .statistics
        .filter(|_| !hits.is_empty())
        .map(|all| (all, all.for_query(query_length, size)));
    for hit in hits.iter_mut() {
        let [query_frame, target_frame] = hit.readings.map(|reading| reading.frame());
        hit.distance = (job.scheme.metric() == Metric::Cost).then_some(-hit.score);
        hit.significance = statistics.map(|(all, own)| {
            (
                own.in_frames(query_frame, target_frame).evalue(hit.score, hit.target.length),
                all.bit_score(hit.score),
            )
        });
    }
    let passes = |hit: &Hit| hit.evalue().is_none_or(|evalue| evalue <= job.max_evalue);
    let may_have_more = hits.get(job.max_hits - 1).is_some_and(passes);
    hits.retain(passes);
    may_have_more
}
