//! A search in shards, each of which has all the queries and a share of the database.
//!
//! A shard keeps each query's [list](crate::pipeline::select) of the best hits of its share, and
//! leaves the rest of the selection to the merge. That gives the results of one run:
//!
//! - A record lies in one share, so its hits are the same there, and their order is too.
//! - A hit among the best k of the database is among the best k of its share.
//! - A shard drops only hits below [`Plan::min_score_for`](crate::request::Plan::min_score_for) its own letters, which holds for any
//!   larger database. One that fails the cut yet scores more is kept, since it counts towards k.
//!   Under `--calibrate` the same holds of significance, which the part stores.
//! - A shard that has [prior hits](super::prior_hits) also drops what ranks below the kth of all
//!   that it knows. The merge checks that it has k hits at or above that rank, so none of those
//!   dropped is among the best k.

use std::io::Write;
use std::path::Path;

use swathe_core::{Error, Result};
use swathe_io::part::{Head, Tail, Version};

use super::entries;
use super::prior_hits::{self, PriorHits};
use super::recording::{Recording, describe};
use super::share::Share;
use crate::Input;
use crate::search::{self, Search};

/// Searches the share of the database that the head names, and writes its part. The inputs are the
/// queries and then the database. It leaves out what the parts in `learn_from` have already beaten.
pub fn write_search(
    search: &Search,
    inputs: &[Input],
    (mut head, learn_from): (Head, Option<&Path>),
    output: impl Write + Send,
) -> Result<()> {
    let plan = &search.plan(&inputs[0])?;
    if plan.rounds.is_some_and(|rounds| rounds.most > 1) {
        return Err(Error::usage("--iterations needs the hits of the whole database after each round, so it has no shards")
            .with_hint("split the queries instead; or merge one round with --format a3m, and give that to --profile"));
    } else if plan.job.profile_folder.is_some() {
        return Err(Error::usage("every shard would write the same files with --write-profile")
            .with_hint("write them in a run without --shard, against any small database"));
    }
    describe(plan, inputs, &mut head);
    let finished = learn_from
        .map_or(Ok(Vec::new()), |folder| prior_hits::find(plan, folder, &head, inputs))?;
    let settings = &plan.job.settings;
    if plan.keeps_ties
        || plan.calibration.is_some()
        || plan.is_circular
        || plan.seeding.is_some()
        || settings.max_targets.is_some()
        || settings.culling_limit.is_some()
    {
        head.version = Version::Selected;
    } else if !finished.is_empty() {
        head.version = Version::Learnt;
    }
    let share = Share::new(head.shard, inputs.len() - 1, PriorHits::new(plan, &finished));
    let (mut part, mut tail) = (Recording::start(output, &head, inputs)?, Tail::default());
    search::run(plan, (&inputs[0], &inputs[1..]), &share, &mut |results| {
        if tail.queries == 0 {
            (tail.letters, tail.records) = (results.database.letters(), results.database.records());
            entries::write_references(&mut part.body, &results.database.references)?;
        }
        tail.queries += 1;
        if head.shard.index() == 0 {
            entries::write_query(
                &mut part.body,
                results.query_record(),
                plan.encodings[0].alphabet(),
            );
        }
        entries::write_hits(&mut part.body, head.version, &results)
    })?;
    part.finish(Tail { division: share.division(), ..tail })
}
