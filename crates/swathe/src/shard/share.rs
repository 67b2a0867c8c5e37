//! One shard's share of each file of the database.

use std::sync::{Mutex, OnceLock};

use swathe_core::Result;
use swathe_io::part::Shard;

use super::prior_hits::PriorHits;
use crate::input::Stream;
use crate::pipeline::hit::Rank;
use crate::search::Scope;
use crate::{Input, lock};

pub(super) struct Share<'a> {
    shard: Shard,
    /// For each input, whether it is a plain file. FASTA is divided by bytes only if it is.
    is_plain: Vec<OnceLock<bool>>,
    prior_hits: Mutex<PriorHits<'a>>,
}

impl<'a> Share<'a> {
    pub fn new(shard: Shard, inputs: usize, prior_hits: PriorHits<'a>) -> Self {
        Self { shard, is_plain: vec![OnceLock::new(); inputs], prior_hits: prior_hits.into() }
    }

    /// How each input was read, for the part's tail.
    pub fn division(&self) -> String {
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

impl Scope for Share<'_> {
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
