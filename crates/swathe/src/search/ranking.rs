//! A query's best hits so far.

use swathe_core::Score;

use super::Hit;

/// At most `limit` hits, best first.
pub(super) struct Ranking {
    pub hits: Vec<Hit>,
    limit: usize,
}

impl Ranking {
    pub fn new(limit: usize) -> Self {
        Self { hits: Vec::new(), limit }
    }

    pub fn extend(&mut self, hits: impl IntoIterator<Item = Hit>) {
        self.hits.extend(hits);
        self.hits.sort_by_key(Hit::rank);
        self.hits.truncate(self.limit);
    }

    /// The score of the last hit, once there is no room for more.
    pub fn lowest(&self) -> Option<Score> {
        self.hits.get(self.limit - 1).map(Hit::score)
    }
}
