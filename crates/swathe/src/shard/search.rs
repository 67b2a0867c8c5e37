//! A search in shards, each of which has all the queries and a share of the database.
//!
//! A shard keeps each query's [list](crate::search::select) of the best hits of its share, and
//! leaves the rest of the selection to the merge. That gives the results of one run:
//!
//! - A record lies in one share, so its hits are the same there, and their order is too.
//! - A hit among the best k of the database is among the best k of its share.
//! - A shard drops only hits below the [least merit](crate::search::ranking::Ranking::min_merit) for
//!   its own letters, which holds for any larger database. One that fails the cut yet has more is
//!   kept, since it counts towards k.
//! - A shard that has [prior hits](super::prior_hits) also drops what ranks below the kth of all
//!   that it knows. The merge checks that it has k hits at or above that rank, so none of those
//!   dropped is among the best k.

use std::io::Write;
use std::path::Path;
use std::sync::{Mutex, OnceLock};

use swathe_core::{Error, Result};
use swathe_io::part::{Head, Shard, Tail, Version};

use super::entries;
use super::prior_hits::{self, PriorHits};
use super::recording::{Recording, describe};
use crate::input::Stream;
use crate::request::Settings;
use crate::search::ranking::Rank;
use crate::search::{self, Scope, Search};
use crate::{Input, lock};

/// Searches the share of the database that the head names, and writes its part. The inputs are the
/// queries and then the database. It leaves out what the parts in `learn_from` have already beaten.
pub fn write_search(
    search: &Search,
    inputs: &[Input],
    mut head: Head,
    learn_from: Option<&Path>,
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
    describe(&plan.spelled_out(), inputs, &mut head);
    let finished = learn_from
        .map_or(Ok(Vec::new()), |folder| prior_hits::find(plan, folder, &head, inputs))?;
    let Settings { keep_ties, calibrate, circular, word_size, max_targets, culling_limit, .. } =
        plan.job.settings;
    if plan.job.has_models {
        head.version = Version::Domains;
    } else if plan.job.settings.frameshift.is_some() {
        head.version = Version::Frameshifts;
    } else if [keep_ties, calibrate, circular].contains(&Some(true))
        || word_size.or(culling_limit).is_some()
        || max_targets.is_some()
    {
        head.version = Version::Selected;
    } else if !finished.is_empty() {
        head.version = Version::Learnt;
    }
    let (is_plain, prior_hits) =
        (vec![OnceLock::new(); inputs.len() - 1], PriorHits::new(plan, &finished).into());
    let share = ShardScope { shard: head.shard, is_plain, prior_hits };
    let (mut part, mut tail) = (Recording::start(output, &head, inputs)?, Tail::default());
    search::run(plan, &inputs[0], &inputs[1..], &share, &mut |results| {
        if tail.queries == 0 {
            (tail.letters, tail.records) = (results.database.letters(), results.database.records());
            entries::write_references(&mut part.body, &results.database.references)?;
        }
        tail.queries += 1;
        if head.shard.index() == 0 {
            let alphabet = plan.sides[0].encoding.alphabet();
            entries::write_query(&mut part.body, results.query_record(), alphabet);
        }
        entries::write_hits(&mut part.body, head.version, &results)
    })?;
    part.finish(Tail { division: share.division(), ..tail })
}

/// One shard's share of each file of the database.
struct ShardScope<'a> {
    shard: Shard,
    /// For each input, whether it is a plain file. FASTA is divided by bytes only if it is.
    is_plain: Vec<OnceLock<bool>>,
    prior_hits: Mutex<PriorHits<'a>>,
}

impl ShardScope<'_> {
    /// How each input was read, for the part's tail.
    fn division(&self) -> String {
        let word = |is_plain: &OnceLock<bool>| match is_plain.get() {
            Some(true) => "mapped",
            _ => "streamed",
        };
        self.is_plain.iter().map(word).collect::<Vec<_>>().join(" ")
    }

    /// Each input starts at the next shard, so that many small files spread evenly.
    fn index(&self, number: usize) -> usize {
        let count = self.shard.count();
        (self.shard.index() + count - number % count) % count
    }
}

impl Scope for ShardScope<'_> {
    fn stream(&self, number: usize, input: &Input) -> Result<Stream> {
        let mut stream = input.stream()?;
        let Stream::File(reader) = &mut stream else { return Ok(stream) };
        reader.restrict_to_share(self.index(number), self.shard.count());
        self.is_plain[number].get_or_init(|| reader.is_plain());
        Ok(stream)
    }

    fn prior_hits(&self, query_length: usize) -> Vec<Rank> {
        lock(&self.prior_hits).next(query_length)
    }

    fn is_whole(&self) -> bool {
        false
    }
}
