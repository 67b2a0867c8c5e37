//! A lower bound on the edits that the rest of a long query needs, wherever in the target it lies.
//!
//! The query is cut into *segments* from its end, and each of those into `W` words. A path's cost is at
//! least the sum of what it spends within segments. Where it spends `c < W` on one, at least `W - c` words
//! stay whole, on diagonals at most `c` apart. So their places in the target lie in one *cluster*, whose
//! neighbouring diagonals are at most `W` apart. A cluster of `n` places therefore costs at least `W - n`,
//! and at least the distance of the segment to the letters around it. The segment's bound is that of its
//! cheapest cluster, or `W`. A word with too many places is not counted.
//!
//! A related segment has one large cluster, so the bound is nearly the true cost while edits are rarer
//! than words.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use swathe_core::{Costs, Mode, words};

use super::profile::Letters;
use crate::pool::{self, Unreported};
use crate::{Engine, Pair, Pool};

pub(super) const SEGMENT: usize = if cfg!(test) { 64 } else { 512 };
/// The most places of a word that counts.
const PLACES: usize = 7;
/// The clusters of a segment that are aligned, and the most letters of each.
const ALIGNED: usize = 4;
const WIDEST: usize = 4 * SEGMENT;
const LETTERS_BETWEEN_POLLS: usize = 1 << 22;

/// The length of words that the target holds about once by chance.
pub(super) fn word_length(target: &[u8]) -> usize {
    words::length([target].into_iter(), 1.0)
}

/// Where a word starts in the target.
#[derive(Clone, Copy, Default)]
struct Places {
    count: u32,
    first: [u32; PLACES],
}

impl Engine<'_> {
    /// The fewest edits in the query's last 0, 1, 2 and more segments. It is empty if unequal letters
    /// match, or if the caller has given up.
    pub(super) fn remaining_edits(&self, pair: Pair, word: usize, pool: &dyn Pool) -> Vec<i64> {
        let [query, target] = pair;
        let [own, others] = pair.map(|codes| Letters::of(&[codes], self.scheme.letters()));
        let is_wild =
            |&a: &u8| others.codes().iter().any(|&b| a != b && self.scheme.score(a, b) == 0);
        if own.codes().iter().any(is_wild) || u32::try_from(target.len()).is_err() {
            return Vec::new();
        }
        let mut numbers = FxHashMap::default();
        numbers.reserve(query.len() / word);
        let all = query.rchunks_exact(SEGMENT).flat_map(|segment| segment.chunks_exact(word));
        let of_words = Vec::from_iter(all.flat_map(|one| words::hashes(one, word)).map(|hash| {
            let next = numbers.len() as u32;
            *numbers.entry(hash).or_insert(next)
        }));
        let mut places = vec![Places::default(); numbers.len()];
        for (start, hash) in words::hashes(target, word).enumerate() {
            if let Some(&number) = numbers.get(&hash) {
                let Places { count, first } = &mut places[number as usize];
                first[(*count as usize).min(PLACES - 1)] = start as u32;
                *count += 1;
            }
            if start % LETTERS_BETWEEN_POLLS == 0 && pool.is_cancelled() {
                return Vec::new();
            }
        }
        let (mut edits, count) = (vec![0; query.len() / SEGMENT + 1], SEGMENT / word);
        pool::fill(pool, &mut edits[1..], &|at| {
            let segment = &query[query.len() - (at + 1) * SEGMENT..][..SEGMENT];
            let own = of_words[at * count..][..count].iter().map(|&one| places[one as usize]);
            self.least_edits([segment, target], (0..).step_by(word).zip(own), pool)
        });
        (1..edits.len()).for_each(|at| edits[at] += edits[at - 1]);
        edits
    }

    /// The bound of one segment, given where each of its words starts in it and in the target.
    fn least_edits(
        &self,
        [segment, target]: Pair,
        words: impl Iterator<Item = (i64, Places)>,
        pool: &dyn Pool,
    ) -> i64 {
        let (mut words_counted, mut diagonals) = (0, Vec::new());
        for (row, Places { count, first }) in words {
            if let Some(places) = first.get(..count as usize) {
                words_counted += 1;
                diagonals.extend(places.iter().map(|&place| i64::from(place) - row));
            }
        }
        diagonals.sort_unstable();
        let mut clusters = Vec::from_iter(diagonals.chunk_by(|a, b| b - a <= words_counted));
        clusters.sort_by_key(|cluster| Reverse(cluster.len()));
        let (engine, mut least) = (Engine { mode: Mode::Semiglobal, ..*self }, words_counted);
        for (rank, cluster) in clusters.into_iter().enumerate() {
            let by_words = (words_counted - cluster.len() as i64).max(0);
            let start = (cluster[0] - words_counted).max(0) as usize;
            let end = (cluster[cluster.len() - 1] + words_counted + SEGMENT as i64) as usize;
            // Aligning a few words that lie together by chance would gain as few edits.
            if by_words >= least || rank >= ALIGNED || end - start > WIDEST || cluster.len() <= 2 {
                return least.min(by_words);
            }
            let pair = [segment, &target[start..end.min(target.len())]];
            least =
                engine.edit_end(pair, -least, &Unreported(pool)).map_or(least, |end| -end.score);
        }
        least
    }
}
