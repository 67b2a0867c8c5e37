//! From a target's shortlisted pieces to its hits.

mod track;
mod window;

use std::cmp::Reverse;

use rayon::prelude::*;
use swathe_core::Alignment;

use super::Hit;
use super::job::Job;
use super::queries::{Query, QueryView};
use super::scan::{Found, Shortlist, Targets};
use track::Track;
use window::Pair;

/// A longer target is traced at once, rather than kept until the best hits are known.
const LONGEST_KEPT: usize = 1 << 16;

/// Adds a wave's hits to the query's ranking.
pub(super) fn rank(job: &Job, query: &mut Query, mut shortlist: Shortlist, targets: &Targets) {
    let mut floor = shortlist.floor;
    let mut candidates: Vec<&[Found]> = shortlist.by_target().collect();
    candidates.sort_by_key(|pieces| Reverse(pieces[0].score));
    // Each of these gives a hit that outranks every hit on the rest.
    candidates.truncate(job.max_hits);

    // The best targets go first, so that their hits raise the floor for the others.
    let (mut rest, mut count) = (&candidates[..], 16);
    while let Some(some) = rest.split_off(..count.min(rest.len())).filter(|some| !some.is_empty()) {
        let hits = |pieces: &&[Found]| hits_on_target(job, &query.views, pieces, targets, floor);
        let hits: Vec<Hit> =
            some.par_iter().filter(|pieces| pieces[0].score >= floor).flat_map_iter(hits).collect();
        query.ranking.extend(hits);
        floor = query
            .ranking
            .lowest()
            .map_or(floor, |lowest| floor.max(job.scheme.units_reaching(lowest)));
        count *= 2;
    }
}

/// The hits on one target that score at least `floor`, from its pieces, best first.
fn hits_on_target(
    job: &Job,
    query: &[QueryView],
    pieces: &[Found],
    targets: &Targets,
    floor: i64,
) -> Vec<Hit> {
    let (best, limit) = (&pieces[0], job.search.max_per_target.min(job.max_hits));
    let target = targets.views_of(best.record);
    let pair = |views: [u8; 2]| Pair {
        job,
        query: &query[usize::from(views[0])],
        target: &target[usize::from(views[1])],
    };

    let is_tied = pieces
        .iter()
        .take_while(|piece| piece.score == best.score)
        .any(|piece| piece.views != best.views);
    if limit == 1 && !is_tied && target[0].given_length <= LONGEST_KEPT {
        let kept = if job.search.with_alignments {
            targets.whole(best.record)
        } else {
            targets.label(best.record)
        };
        let hit = Hit::new(kept, job.scheme.to_score(best.score), pair(best.views).readings());
        return vec![Hit { end: best.end.clone(), ..hit }];
    }

    let mut pieces = pieces.to_vec();
    pieces.sort_by_key(|piece| piece.views);
    let by_views = pieces.chunk_by(|a, b| a.views == b.views);
    let mut tracks: Vec<Track> =
        by_views.map(|pieces| Track::new(pair(pieces[0].views), pieces, floor)).collect();
    let mut hits = Vec::new();
    while hits.len() < limit && job.search.runtime.check().is_ok() {
        let Some(score) = tracks.iter_mut().filter_map(Track::next_score).max() else { break };
        let tied = tracks.iter_mut().enumerate().filter_map(|(at, track)| {
            let site = track.next_site(score)?;
            Some((site.target.start, at, site.clone()))
        });
        let Some((_, at, site)) = tied.min_by_key(|&(start, at, _)| (start, at)) else { break };
        let (range, winner) = (site.target.clone(), tracks[at].pair);
        // An alignment that covers no target letter overlaps nothing, and would come for ever.
        if range.is_empty() && !hits.is_empty() {
            tracks.remove(at);
            continue;
        }
        let mut hit = Hit::new(targets.label(best.record), site.score, winner.readings());
        hit.alignment = Some(Box::new(Alignment::from_parts(site)));
        hits.push(hit);
        if range.is_empty() {
            break;
        }
        tracks
            .iter_mut()
            .filter(|track| track.pair.strand() == winner.strand())
            .for_each(|track| track.exclude(range.clone()));
    }
    hits
}

/// Gives a hit the alignment that was put off.
pub(super) fn trace(job: &Job, query: &[QueryView], hit: &mut Hit) {
    let view = query.iter().find(|view| view.view.reading == hit.readings[0]);
    if let (None, Some(query)) = (&hit.alignment, view) {
        let target = &job.targets.view(&hit.target.codes, hit.readings[1]);
        let score = job.scheme.units_reaching(hit.score);
        let pair = Pair { job, query, target };
        let parts = match hit.end.take() {
            Some(end) => pair.align_ending_in(&end, score),
            None => pair.align(0..target.codes.len(), score),
        };
        hit.alignment = parts.map(|parts| Box::new(Alignment::from_parts(parts)));
    }
}
