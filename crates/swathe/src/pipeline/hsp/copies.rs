//! Whether the default of one hit a target hides a further copy. It decides only a warning.

use swathe_core::Mode;

use super::pair::{ContextPair, strand};
use crate::pipeline::candidates::{Candidate, UNSCORED};
use crate::pipeline::context::Context;
use crate::pipeline::hit::{FurtherCopy, Hit};
use crate::pipeline::rectangle::Rectangle;
use crate::pipeline::state::Pipeline;
use crate::request::MayOverlap;

/// Where there is an alignment beside the hit with half its score, or within a cut on distance. No
/// rectangle of more than `most_cells` is scored for this.
pub(crate) fn find(
    pipeline: &Pipeline,
    contexts: [&[Context]; 2],
    (hit, candidates): (&Hit, &[Candidate]),
    min_score: i64,
    most_cells: u64,
) -> Option<FurtherCopy> {
    let (plan, path) = (pipeline.plan, hit.alignment()?.parts());
    let (settings, score) = (&plan.job.settings, plan.scheme().units_reaching(hit.score));
    let in_target = settings.max_per_target.is_none() && plan.max_per_target == 1;
    let in_query = settings.may_overlap.is_none() && plan.job.mode == Mode::Local;
    if plan.may_overlap != MayOverlap::Query || plan.cuts_by_path() {
        return None;
    }
    let enough = if score > 0 {
        min_score.max(score / 2)
    } else if min_score > i64::MIN {
        min_score
    } else {
        score
    };
    let mut found = None;
    for candidate @ Candidate { within, frames, .. } in
        candidates.iter().filter(|one| one.score >= enough)
    {
        let pair = ContextPair::new(pipeline, contexts, *frames);
        let holds_copy = |part: Rectangle| {
            part == *within && candidate.score != UNSCORED
                || part.cells() <= most_cells && pair.end(&part, enough).is_some()
        };
        let taken: Vec<Rectangle> =
            pair.touching(path).filter(|_| strand(*frames) == strand(hit.frames)).collect();
        let mut beside = vec![within.clone()];
        for taken in &taken {
            beside = beside.iter().flat_map(|part| part.beside(taken)).collect();
            let columns = within.columns.start.max(taken.columns.start)
                ..within.columns.end.min(taken.columns.end);
            let shared = Rectangle { rows: within.rows.clone(), columns };
            if in_query && shared.cells() > 0 && shared.above_and_below(taken).any(holds_copy) {
                return Some(FurtherCopy::InQuery);
            }
        }
        if in_target && found.is_none() && pair.has_windows() && beside.into_iter().any(holds_copy)
        {
            found = Some(FurtherCopy::InTarget);
        }
    }
    found
}
