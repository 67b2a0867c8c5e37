//! A search in shards, each of which has all the queries and a share of the database.
//!
//! A shard keeps each query's best `max_hits` hits of its share, and leaves the E-value cut to the
//! merge. That gives the results of one run:
//!
//! - A record lies in one share, so its hits are the same there, and their order is too.
//! - A hit among the best k of the database is among the best k of its share.
//! - A shard drops only hits below [`Job::floor`] for its own letters, which holds for any larger
//!   database. One that fails the cut yet scores more is kept, since it takes up one of the k places.
//! - A shard that has [rivals] also drops what ranks below its last place. The merge checks that it
//!   has k hits at or above that place, so none of those dropped is among the best k.

mod entries;
mod merge;
mod rivals;
mod share;

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use swathe_core::Result;
use swathe_io::part::{Head, Settings, Tail, Version};
use swathe_io::write::Context;

use super::Search;
use super::job::Job;
use crate::Input;
use crate::shard::Recording;
pub(super) use rivals::Rivals;
pub(super) use share::Share;

impl Search {
    /// Lets a shard leave out what the finished parts in this folder have already beaten.
    #[doc(hidden)]
    pub fn learning_from(self, folder: PathBuf) -> Self {
        Self { learn_from: Some(folder), ..self }
    }

    /// Searches the share of the database that the head names, and writes its part.
    #[doc(hidden)]
    pub fn write_part(
        &self,
        (queries, database): (&Input, &[Input]),
        mut head: Head,
        output: impl Write + Send,
    ) -> Result<()> {
        let share = Arc::new(Share::new(head.shard, database.len()));
        let search = Self { share: Some(share.clone()), ..self.clone() };
        let job = Job::new(&search)?;
        describe(&job, &mut head.settings);
        let inputs: Vec<_> = [queries].into_iter().chain(database).collect();
        let finished = rivals::find(&job, &head, &inputs)?;
        if !finished.is_empty() {
            head.version = Version::Learnt;
        }
        let mut part = Recording::start(output, &head, inputs.into_iter())?;
        let mut tail = Tail::default();
        let query_alphabet = head.settings.get("query_alphabet")?;
        let rivals = Rivals::new(&finished, &self.runtime);
        search.for_each_among((queries, database), rivals, |results| {
            if tail.queries == 0 {
                (tail.letters, tail.records) = (results.database.letters, results.database.records);
                entries::write_references(&mut part.body, &results.database.references)?;
            }
            tail.queries += 1;
            if head.shard.index() == 0 {
                entries::write_query(&mut part.body, results.query_record(), query_alphabet);
            }
            entries::write_hits(&mut part.body, head.version, &results)
        })?;
        part.finish(Tail { division: share.division(), ..tail })
    }
}

/// Defaults are spelled out, so that they may change without changing what a part means.
fn describe(job: &Job, settings: &mut Settings) {
    let search = job.search;
    let limit = |limit| Some(limit).filter(|&limit| limit != usize::MAX);
    settings.set("evalue", format_args!("{:e}", job.max_evalue));
    settings.set_if_given("max_hits", limit(job.max_hits));
    settings.set_if_given("max_per_target", limit(search.max_per_target));
    settings.set_if_given("min_score", search.min_score);
    settings.set_if_given("max_distance", search.max_distance);
    settings.set_if_given("db_size", search.database_size);
    settings.set("strand", search.strands.unwrap_or(crate::Strands::Both));
    settings.set_if_given("translate", search.translate);
    settings.set_if_given("genetic_code", search.translate.map(|_| search.genetic_code.id()));
}

/// As much of the described search as ranks and rates hits that have been found.
fn described(settings: &Settings, context: &Context) -> Result<Search> {
    Ok(Search {
        mode: context.mode,
        max_evalue: Some(settings.get("evalue")?),
        max_hits: Some(settings.get_if_given("max_hits")?.unwrap_or(usize::MAX)),
        database_size: settings.get_if_given("db_size")?,
        translate: settings.get_if_given("translate")?,
        ..Search::new(context.scoring.clone())
    })
}
