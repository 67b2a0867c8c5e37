//! Whether the default of one hit a target hides a further copy.

use swathe_core::Mode;

use crate::request::{Job, Limit, MayOverlap};
use crate::search::candidates::Candidate;
use crate::search::hit::{FurtherCopy, Hit};
use crate::search::hsp::{self, ContextPair, Rectangle, strand};
use crate::search::ranking::Threshold;
use crate::search::select::Limits;
use crate::stage::Run;
use crate::stage::context::{Context, Reading};
use crate::stage::cuts::Cuts;

/// The search for a further copy may take this share of a query's cells. For the first few queries
/// of a block it may take so many cells in any case.
const SHARE: u64 = 100;
const FIRST_QUERIES: usize = 64;
const FIRST_CELLS: u64 = 1 << 22;

/// Where a default could hide a copy.
#[derive(Clone, Copy, Debug)]
pub(in crate::search) struct CopyCheck {
    in_query: bool,
    in_target: bool,
    has_cut: bool,
    /// Whether the search spends time on all its cells, of which the check may then take a share.
    has_share: bool,
}

impl CopyCheck {
    /// `None` if copies are reported, or if the user asked for one hit.
    pub fn new(Job { settings, mode, .. }: &Job, cuts: &Cuts, limits: Limits) -> Option<Self> {
        let wants_one =
            [settings.max_hits, settings.max_per_target].contains(&Some(Limit::Most(1)));
        let is_usual = settings.may_overlap.unwrap_or_default() == MayOverlap::Query;
        (is_usual && !wants_one && !cuts.need_path).then_some(Self {
            in_query: settings.may_overlap.is_none() && *mode == Mode::Local,
            in_target: limits.per_target == Limit::Most(1),
            has_cut: cuts.min_score.is_some(),
            has_share: !settings.has_spaced_seeds(),
        })
    }

    /// For the query with this number in its block.
    pub fn of_query(self, number: usize, threshold: Threshold) -> CopyFinder {
        CopyFinder { check: self, threshold, is_early: number < FIRST_QUERIES }
    }
}

#[derive(Clone, Copy)]
pub(in crate::search) struct CopyFinder<'a> {
    check: CopyCheck,
    threshold: Threshold<'a>,
    is_early: bool,
}

impl CopyFinder<'_> {
    /// No larger rectangle is scored.
    fn most_cells(&self, query: &[Context]) -> u64 {
        let all = (query[0].given_length as u64).saturating_mul(self.threshold.seen.size().letters);
        (u64::from(self.check.has_share) * all / SHARE).max(if self.is_early {
            FIRST_CELLS
        } else {
            0
        })
    }

    /// For a hit whose traceback was put off. Any other was looked at with its candidates.
    pub fn look_at_deferred(&self, run: &Run, targets: &Reading, query: &[Context], hit: &mut Hit) {
        let kept = hit.target.clone();
        let cells = query[0].given_length as u64 * kept.codes.len() as u64;
        if (1..=self.most_cells(query)).contains(&cells) {
            hsp::complete(run, targets, query, hit);
            let contexts = [query, &targets.contexts(&kept.codes)];
            let score = run.scheme.units_reaching(hit.score);
            let mut all = vec![ContextPair::new(run, contexts, hit.frames).as_candidate(0, score)];
            let of_cuts = self.threshold.min_score(None, kept.length);
            hsp::add_other_frames(run, contexts, &mut all, of_cuts);
            self.look_at(run, contexts, &all, hit);
        }
    }

    /// Notes if there is an alignment beside the hit with half its score, or within a cut on distance.
    pub fn look_at(&self, run: &Run, contexts: [&[Context]; 2], all: &[Candidate], hit: &mut Hit) {
        let Some(path) = hit.alignment.as_ref().map(|alignment| alignment.parts()) else { return };
        let (CopyCheck { in_query, in_target, has_cut, .. }, most_cells) =
            (self.check, self.most_cells(contexts[0]));
        let of_cuts = self.threshold.min_score(None, hit.target.length);
        let enough = match run.scheme.units_reaching(hit.score) {
            score @ 1.. => of_cuts.max(score / 2),
            _ if has_cut => of_cuts,
            score => score,
        };
        for Candidate { within, frames, .. } in all.iter().filter(|one| one.score >= enough) {
            let pair = ContextPair::new(run, contexts, *frames);
            let holds_copy = |part: Rectangle| {
                part == *within || part.cells() <= most_cells && pair.end(&part, enough).is_some()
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
                    hit.further_copy = Some(FurtherCopy::InQuery);
                    return;
                }
            }
            let is_open = in_target && hit.further_copy.is_none() && pair.has_windows();
            if is_open && beside.into_iter().any(holds_copy) {
                hit.further_copy = Some(FurtherCopy::InTarget);
            }
        }
    }
}
