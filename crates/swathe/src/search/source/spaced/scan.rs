//! The index of a batch's queries, and the scan of its targets on all threads.

use std::ops::Range;

use rayon::prelude::*;
use swathe_simd::SeedIndex;

use super::Spaced;
use super::extension::{Extender, TagScores};
use super::text::Text;
use crate::search::source::Finding;
use crate::search::source::reach::Seed;
use crate::stage::Count;

/// The most places of the queries that are indexed at one time.
const INDEXED: usize = SeedIndex::LONGEST_TEXT / 2;
/// The places of the targets that one task scans.
const SCANNED: Range<usize> = 1 << 12..1 << 16;

pub(in crate::search::source) struct QuerySeeds {
    text: Text,
    /// The stretch of the text that was last searched, and its index for each shape.
    indexed: Range<usize>,
    indexes: Vec<SeedIndex>,
}

impl QuerySeeds {
    pub(super) fn new(contexts: &[&[u8]]) -> Self {
        Self { text: Text::new(contexts, 0), indexed: 0..0, indexes: Vec::new() }
    }

    /// One seed or more for each pair of contexts that has any, and all of them if it is long. `None` if
    /// they are too many.
    pub(super) fn find(&mut self, spaced: Spaced, finding: &Finding) -> Option<Vec<Seed>> {
        let (Self { text: queries, indexed, indexes }, run) = (self, finding.run);
        let targets = Vec::from_iter(finding.contexts[1].iter().map(|one| one.codes));
        let (targets, scores) = (&Text::new(&targets, 1), &TagScores::new(run.scheme));
        let size = targets.tags.len() / (32 * rayon::current_num_threads());
        let tasks = targets.stretches(size.clamp(SCANNED.start, SCANNED.end));
        let extender = || Extender::new(spaced, finding, [queries, targets], scores);
        let mut tasks = Vec::from_iter(tasks.map(|scanned| (scanned, extender())));
        // Once most keys occur, more places would save few look-ups, and only crowd the cache.
        for stretch in queries.stretches(INDEXED.min(1 << spaced.level.bits)) {
            let tags = &queries.tags[stretch.clone()];
            if *indexed != stretch {
                indexes.clear();
                run.count(Count::Indexed, tags.len());
                let index = |shape| SeedIndex::new(run.runtime.vector_isa(), shape, tags);
                indexes.par_extend(spaced.level.shapes().into_par_iter().map(index));
                *indexed = stretch;
            }
            // One shape at a time, so that its index stays in the cache.
            for index in &*indexes {
                tasks.par_iter_mut().with_max_len(1).try_for_each(|(scanned, extender)| {
                    run.check().ok()?;
                    let (starts, before) = ([indexed.start, scanned.start], extender.seeds.len());
                    let take = &mut |hits: &[[u32; 2]]| {
                        for hit in hits {
                            extender.add([0, 1].map(|side| starts[side] + hit[side] as usize));
                        }
                    };
                    index.find([tags, &targets.tags[scanned.clone()]], spaced.level.likeness, take);
                    finding.hold(extender.seeds.len() - before)
                })?;
            }
        }
        Some(tasks.into_iter().flat_map(|(_, extender)| extender.seeds).collect())
    }
}
