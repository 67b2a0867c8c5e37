//! A query's best hits so far.

use swathe_core::Score;

use super::Hit;
use super::results::Place;

/// The holders of at most `limit` places, best first.
pub(super) struct Ranking {
    pub hits: Vec<Hit>,
    /// The places that hits of other shards hold.
    rivals: Vec<Place>,
    limit: usize,
}

impl Ranking {
    /// The rivals are best first, and no more than the limit.
    pub fn new(limit: usize, rivals: Vec<Place>) -> Self {
        Self { hits: Vec::new(), rivals, limit }
    }

    pub fn extend(&mut self, hits: impl IntoIterator<Item = Hit>) {
        self.hits.extend(hits);
        self.hits.sort_by_key(Hit::rank);
        while self.hits.len() + self.rivals.len() > self.limit {
            if self.hits.last().map(Hit::place) > self.rivals.last().copied() {
                self.hits.pop();
            } else {
                self.rivals.pop();
            }
        }
    }

    /// The last place, once all are taken.
    pub fn last(&self) -> Option<Place> {
        let last = self.hits.last().map(Hit::place).max(self.rivals.last().copied());
        last.filter(|_| self.hits.len() + self.rivals.len() == self.limit)
    }

    /// The score in the last place, once all are taken.
    pub fn lowest(&self) -> Option<Score> {
        self.last().map(Place::score)
    }
}
