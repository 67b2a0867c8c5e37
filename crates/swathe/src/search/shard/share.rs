//! One shard's share of each file of the database.

use std::sync::OnceLock;

use swathe_core::{Error, Result};
use swathe_io::part::Shard;

use crate::Input;
use crate::input::Stream;

#[derive(Debug)]
pub(in crate::search) struct Share {
    shard: Shard,
    /// For each input, whether it is mapped. Plain FASTA is divided by bytes only if it is, so one
    /// shard that could not map it would not fit with the rest.
    is_mapped: Vec<OnceLock<bool>>,
}

impl Share {
    pub fn new(shard: Shard, inputs: usize) -> Self {
        Self { shard, is_mapped: vec![OnceLock::new(); inputs] }
    }

    /// Starts a pass over the share of the input with this number.
    pub fn stream(&self, number: usize, input: &Input) -> Result<Stream> {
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

    /// Whether an input whose share was empty has records in other shares, as far as can be told.
    pub fn has_records_elsewhere(&self, number: usize, input: &Input) -> Result<bool> {
        match input.is_rereadable() {
            true => Ok(input.stream()?.next(1)?.is_some()),
            // A pipe's first records go to its first share, whose shard will refuse an empty one.
            false => Ok(self.index(number) > 0),
        }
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
