//! The HSPs of one target, by falling score, each clear of those before it on its strand.
//!
//! Every alignment that is clear lies whole in one of some stretches. The one with the highest bound is aligned.
//! If that alignment is clear it is the next HSP, and in any case the stretch is then split around what it meets.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use swathe_core::Alignment;
use swathe_core::frameshift::ShiftedTrace;

use super::Finder;
use super::pair::Stretch;
use crate::search::hsp::Rectangle;
use crate::search::ranking::merit;
use crate::search::{Hit, MayOverlap};
use crate::stage::Count;
use crate::stage::cuts::{keep_best, kth};

/// The hits in some stretches, each of which comes with a bound on its score. None has less than the merit `needed`.
pub(super) fn find(
    finder: Finder,
    target: usize,
    stretches: Vec<(i64, Stretch)>,
    needed: Option<i64>,
) -> Vec<Hit> {
    let Finder { run, plan, threshold, targets, .. } = finder;
    let (pair, length) = ((finder.pair)(target), targets.length(target));
    // Of equal bounds, those that are not aligned yet go first, so that the order does not depend on the bounds.
    let mut queue = BTreeMap::new();
    let key = |score: i64, Stretch { strand, within }: &Stretch, path: &Option<ShiftedTrace>| {
        let end = path.as_ref().map(|own| (own.trace.query.end, own.trace.target.end));
        let Rectangle { rows, columns } = within;
        (Reverse(score), end, *strand, [rows.start, columns.start, rows.end, columns.end])
    };
    queue.extend(stretches.into_iter().map(|(bound, own)| (key(bound, &own, &None), (own, None))));
    let (mut taken, mut hits) = (Vec::<Stretch>::new(), Vec::<Hit>::new());
    // The parts that are in the queue or were found to hold nothing. Many others would lie within them.
    let mut parts = Vec::<Stretch>::new();
    let mut min_score = threshold.min_score(needed, length);
    while let Some(((Reverse(score), ..), (stretch, path))) = queue.pop_first()
        && score >= min_score
        && run.check().is_ok()
    {
        let Some(path) = path else {
            run.count(Count::Traced, 1);
            let path = pair.align(&stretch, min_score);
            let score = path.as_ref().map(|own| own.trace.score);
            queue.extend(score.map(|score| (key(score, &stretch, &path), (stretch, path))));
            continue;
        };
        let strand = stretch.strand;
        let own = Rectangle { rows: path.trace.query.clone(), columns: path.trace.target.clone() };
        let met = taken.iter().position(|other| other.strand == strand && other.within.meets(&own));
        if met.is_none() {
            let of_query = match plan.job.settings.may_overlap {
                Some(MayOverlap::Either) => {
                    pair.by_side([own.rows.clone(), own.columns.clone()])[0].clone()
                }
                _ => 0..usize::MAX,
            };
            let [_, of_target] = pair.by_side([own.rows, own.columns]);
            let [rows, columns] = pair.by_side([of_query, of_target]);
            taken.push(Stretch { strand, within: Rectangle { rows, columns } });

            let (path, frames, codes) = pair.describe(strand, path);
            let rating = threshold.query.rate_codes(score, [&codes[0], &codes[1]], length);
            let passes = plan
                .cuts
                .identity_if_passing(&path, [threshold.query.length, length], None)
                .is_some();
            if passes && threshold.allows(merit(path.score, rating), needed) {
                let hit = Hit::new(targets.keep(target, false), path.score, frames);
                hits.push(Hit {
                    rating,
                    alignment: Some(Alignment::from_parts(path).into()),
                    ..hit
                });
                let last =
                    kth(hits.iter().map(|hit| hit.rank().merit), plan.limits.on_one_target());
                min_score = threshold.min_score(last.map(|last| last.0), length).max(min_score);
            }
        }
        let other = &taken[met.unwrap_or(taken.len() - 1)].within;
        parts.retain(|own| *own != stretch);
        for within in stretch.within.beside(other).chain(stretch.within.above_and_below(other)) {
            if !parts.iter().any(|own| own.strand == strand && own.within.holds(&within)) {
                let part = Stretch { strand, within };
                parts.push(part.clone());
                queue.insert(key(score, &part, &None), (part, None));
            }
        }
    }
    let place = |hit: &Hit| {
        hit.alignment().map(|own| (own.target_range().start, hit.frames, own.query_range().start))
    };
    keep_best(&mut hits, plan.limits.per_target, |hit| (hit.rank(), place(hit)));
    hits
}
