//! One shard's share of each file of the database.

use std::sync::{Mutex, OnceLock};

use swathe_core::{Error, Result};
use swathe_io::part::Shard;

use super::prior_hits::PriorHits;
use crate::input::Stream;
use crate::pipeline::hit::Rank;
use crate::search::Scope;
use crate::{Input, lock};

pub(super) struct Share<'a> {
    shard: Shard,
    /// For each input, whether it is mapped. Plain FASTA is divided by bytes only if it is, so one
    /// shard that could not map it would not fit with the rest.
    is_mapped: Vec<OnceLock<bool>>,
    prior_hits: Mutex<PriorHits<'a>>,
}

impl<'a> Share<'a> {
    pub fn new(shard: Shard, inputs: usize, prior_hits: PriorHits<'a>) -> Self {
        Self { shard, is_mapped: vec![OnceLock::new(); inputs], prior_hits: prior_hits.into() }
    }

    /// How each input was read, for the part's tail.
    pub fn division(&self) -> String {
        let word = |is_mapped: &OnceLock<bool>| match is_mapped.get() {
            Some(true) => "mapped",
            _ => "streamed",
        };
        self.is_mapped.iter().map(word).collect::<Vec<_>>().join(" ")
    }

    /// Each input starts at the next shard, so that many small files spread evenly.
    fn index(&self, number: usize) -> usize {
        let count = self.shard.count();
        (self.shard.index() + count - number % count) % count
    }
}

impl Scope for Share<'_> {
    fn stream(&self, number: usize, input: &Input) -> Result<Stream> {
        let mut stream = input.stream()?;
        let Stream::File(reader) = &mut stream else { return Ok(stream) };
        reader.restrict_to_share(self.index(number), self.shard.count());
        // Only a map can be looked into without consuming it.
        let is_mapped = input.is_rereadable() && reader.progress().0 == 0;
        if *self.is_mapped[number].get_or_init(|| is_mapped) != is_mapped {
            return Err(Error::input("the file could be mapped in one pass, but not in another")
                .at(input.name())
                .with_hint("raise the limit on virtual memory above the file's size"));
        }
        Ok(stream)
    }

    fn has_records_elsewhere(&self, number: usize, input: &Input) -> Result<bool> {
        match input.is_rereadable() {
            true => Ok(input.stream()?.next(1)?.is_some()),
            // A pipe's first records go to its first share, whose shard will refuse an empty one.
            false => Ok(self.index(number) > 0),
        }
    }

    fn prior_hits(&self, query_length: usize) -> Vec<Rank> {
        lock(&self.prior_hits).next(query_length)
    }

    fn is_whole(&self) -> bool {
        false
    }
}
