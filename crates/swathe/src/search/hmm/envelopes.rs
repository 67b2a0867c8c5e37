//! Where a target's domains may lie (Eddy 2011, and HMMER's guide, whose thresholds these are).
//!
//! A *region* is a stretch that is likely to be within domains. Most hold one, and are its envelope. From the
//! others paths are drawn at random, and each cluster of their domains gives an envelope.

use std::ops::Range;

use swathe_core::hmm::{Flanks, Regions, ln};
use swathe_simd::hmm::{Hmm, Kept};

use super::sample::{SAMPLES, Sampled, sample};

/// A region has a letter that is so likely to be in a domain, and ends where that falls below the second.
const WITHIN: [f64; 2] = [0.25, 0.1];
/// It is divided if so many domains are expected both to end before some letter and to begin after it.
const SEVERAL: f64 = 0.2;
/// A cluster counts if it has a domain in so many of the samples.
const SUPPORT: usize = SAMPLES / 4;
/// An end of an envelope is the furthest that one in so many of a cluster's samples have.
const RAREST_END: usize = 50;
/// Domains are linked if they overlap, and start or end within so many diagonals of each other.
const DIAGONALS: usize = 4;

pub(super) struct Envelopes {
    /// Along the target, each with whether its region was sampled.
    pub all: Vec<(Range<usize>, bool)>,
    pub regions: Regions,
    /// For each letter of such a region, what it scores under the second null model, over all the samples.
    pub composition: Vec<f64>,
}

/// From the probabilities that a domain begins and ends with each letter.
pub(super) fn find(hmm: &Hmm, target: &[u8], ends: &[[f64; 2]]) -> Envelopes {
    let mut composition = vec![0.0; target.len()];
    let (mut all, mut regions, mut divided) = (Vec::new(), 0, 0);
    let (mut start, mut within, mut has_peak) = (0, 0.0, false);
    for (letter, [begin, end]) in ends.iter().enumerate() {
        if !has_peak && within < WITHIN[1] {
            start = letter;
        }
        let is_closed = has_peak && within + begin - end < WITHIN[1];
        has_peak |= within + begin >= WITHIN[0];
        within += begin - end;
        if is_closed || has_peak && letter + 1 == ends.len() {
            let region = start..letter + 1;
            if has_several(&ends[region.clone()]) {
                let forward = hmm.forward(
                    &target[region.clone()],
                    Flanks::of_many(target.len()),
                    Kept::Cells,
                );
                let (sampled, odds) = sample(&forward, hmm.odds(), &target[region.clone()]);
                composition.splice(region, odds.into_iter().map(ln));
                all.extend(
                    clusters(sampled)
                        .into_iter()
                        .map(|own| (start + own.start..start + own.end, true)),
                );
                divided += 1;
            } else {
                all.push((region, false));
            }
            (regions, has_peak, start) = (regions + 1, false, letter + 1);
        }
    }
    let overlaps = all.windows(2).filter(|pair| pair[1].0.start < pair[0].0.end).count();
    let expected = ends.iter().map(|[begin, _]| begin).sum();
    let counts = [regions, divided, overlaps, all.len()];
    Envelopes { all, regions: Regions { expected, counts }, composition }
}

fn has_several(ends: &[[f64; 2]]) -> bool {
    let (mut to_begin, mut ended) = (ends.iter().map(|[begin, _]| begin).sum::<f64>(), 0.0);
    ends.iter().any(|[begin, end]| {
        ended += end;
        to_begin -= begin;
        ended.min(to_begin + begin) >= SEVERAL
    })
}

/// Whether two ranges share four fifths of the shorter.
fn overlap(a: &Range<usize>, b: &Range<usize>) -> bool {
    5 * a.end.min(b.end).saturating_sub(a.start.max(b.start)) >= 4 * a.len().min(b.len())
}

impl Sampled {
    fn is_linked(&self, other: &Self) -> bool {
        let is_near = |end: fn(&Range<usize>) -> usize| {
            (end(&self.letters) + end(&other.nodes))
                .abs_diff(end(&other.letters) + end(&self.nodes))
                <= DIAGONALS
        };
        (is_near(|own| own.start) || is_near(|own| own.end))
            && overlap(&self.letters, &other.letters)
            && overlap(&self.nodes, &other.nodes)
    }
}

/// The envelope of each cluster under single linkage, unless a likelier one overlaps it.
fn clusters(mut left: Vec<Sampled>) -> Vec<Range<usize>> {
    let mut found = Vec::new();
    left.sort_by_key(|own| own.letters.end);
    while let Some(first) = left.pop() {
        let (mut members, mut done) = (vec![first], 0);
        while let Some(own) = members.get(done) {
            let near = left.partition_point(|other| other.letters.end <= own.letters.start);
            let linked = Vec::from_iter(left.extract_if(near.., |other| own.is_linked(other)));
            members.extend(linked);
            done += 1;
        }
        let sorted = |of: fn(&Sampled) -> usize| {
            let mut all = Vec::from_iter(members.iter().map(of));
            all.sort_unstable();
            all
        };
        let support = sorted(|own| own.sample).chunk_by(usize::eq).count();
        let (starts, ends) = (sorted(|own| own.letters.start), sorted(|own| own.letters.end));
        let is_common = |run: &&[usize]| run.len() >= support.div_ceil(RAREST_END);
        let start = starts
            .chunk_by(usize::eq)
            .find(is_common)
            .map_or(starts[starts.len() / 2], |run| run[0]);
        let end =
            ends.chunk_by(usize::eq).rfind(is_common).map_or(ends[ends.len() / 2], |run| run[0]);
        found.extend((support >= SUPPORT && start < end).then_some((support, start..end)));
    }
    found.sort_by_key(|(support, envelope)| (std::cmp::Reverse(*support), envelope.start));
    let mut kept = Vec::new();
    for (_, envelope) in found {
        if !kept.iter().any(|other| overlap(&envelope, other)) {
            kept.push(envelope);
        }
    }
    kept.sort_by_key(|envelope| (envelope.start, envelope.end));
    kept
}
