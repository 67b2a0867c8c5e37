//! The pieces of a wave that could hold one query's hits.

use std::cmp::Reverse;
use std::ops::Range;

use swathe_simd::Area;

/// A piece of a target, and the best score within it.
#[derive(Clone)]
pub(in crate::search) struct Found {
    /// The target's index in the wave.
    pub record: usize,
    /// Which reading of the query, and which of the target.
    pub views: [u8; 2],
    pub range: Range<usize>,
    pub score: i64,
    /// Where the best alignment ends, if the piece is a whole reading and that will be of use.
    pub end: Option<Box<Area>>,
}

#[derive(Default)]
pub(in crate::search) struct Shortlist {
    found: Vec<Found>,
    /// No hit that scores less is wanted. It rises as the list fills.
    pub floor: i64,
    max_hits: usize,
    prune_at: usize,
}

impl Shortlist {
    pub fn new(floor: i64, max_hits: usize) -> Self {
        Self { found: Vec::new(), floor, max_hits, prune_at: max_hits }
    }

    pub fn push(&mut self, found: Found) {
        if found.score >= self.floor {
            self.found.push(found);
        }
        if self.found.len() >= self.prune_at {
            self.prune();
            self.prune_at = self.found.len() + self.found.len() / 8 + 1;
        }
    }

    /// Each target's best piece gives one hit with that score. So with `max_hits` targets, nothing
    /// below the last of them can be among the best.
    fn prune(&mut self) {
        let mut best: Vec<i64> = self.by_target().map(|pieces| pieces[0].score).collect();
        if best.len() >= self.max_hits {
            let (_, &mut floor, _) =
                best.select_nth_unstable_by_key(self.max_hits - 1, |&score| Reverse(score));
            self.floor = floor;
            self.found.retain(|found| found.score >= floor);
        }
    }

    /// The pieces of each target, best first. The targets are in database order.
    pub fn by_target(&mut self) -> impl Iterator<Item = &[Found]> {
        self.found.sort_unstable_by_key(|found| (found.record, Reverse(found.score)));
        self.found.chunk_by(|a, b| a.record == b.record)
    }
}
