//! Which shortcuts a search may take. Each of them changes no hit, where it is allowed.

use swathe_core::Mode;

use super::select::{Limits, Listed};
use crate::request::{Detail, Job, Limit, MayOverlap, Settings};
use crate::stage::cuts::Cuts;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pruning {
    /// So many targets with a better window rule a window out. It takes each target to be sure of a
    /// hit that ranks by the score of its best window.
    pub enough_targets: Limit,
    /// A target's HSPs come by falling score, and after so many that pass no more are sought.
    pub enough_hsps: Limit,
    /// A target gives only the hit of its best window, whose path nothing needs until it is reported.
    pub defers_paths: bool,
    /// The ends of those hits are worth keeping for their traceback.
    pub keeps_ends: bool,
    /// A hit holds only the outline of its path until it is reported, so that more fit in memory.
    pub defers_letters: bool,
    /// A target's later HSPs that fail the E-value cut decide nothing about other hits.
    pub skips_failing_hsps: bool,
    /// Nor does a target that has only such HSPs, since it takes no place among BLAST's best.
    pub skips_failing_targets: bool,
    /// A target's hits are sites of the whole query, which come all at once and not in turn.
    pub finds_sites: bool,
}

impl Pruning {
    pub fn new(job: &Job, cuts: &Cuts, limits: Limits) -> Self {
        // This names every setting, so that a new one does not compile until it has its place here.
        let Settings {
            // A target's best window may give no hit, or one of another rank.
            may_overlap,
            calibrate,
            // These imply sites, and choose among them.
            pam: _,
            ungapped: _,
            exact_3p: _,
            // A hit is not all that its window's score and end say.
            circular,
            word_size,
            sensitivity: _,
            // The best HSP by raw score is the hit, although a later one might rank higher.
            profile,
            iterations,
            // These are in the cuts, which say whether a window's path may fail them.
            min_identity: _,
            min_query_cover: _,
            min_target_cover: _,
            min_shorter_cover: _,
            identity: _,
            max_distance: _,
            // These are in the limits.
            max_hits: _,
            max_per_target: _,
            max_targets: _,
            culling_limit: _,
            keep_ties: _,
            // These look at the results.
            audit: _,
            reciprocal: _,
            // These change the scores or the least of them, and forbid nothing.
            evalue: _,
            db_size: _,
            min_score: _,
            mask: _,
            strand: _,
            translate: _,
            genetic_code: _,
            ambiguous_targets: _,
            inclusion_evalue: _,
            // These choose the targets.
            taxids: _,
            exclude_taxids: _,
            // This has its own stages, which take no shortcut from here.
            frameshift: _,
            // These are for the reader of profiles, and for the search with models.
            profile_row: _,
            cut_ga: _,
            // A search does not take these.
            order: _,
            nearest: _,
            gap_cost: _,
            max_length: _,
        } = job.settings;
        let ranks_by_score = calibrate != Some(true);
        let finds_sites = may_overlap == Some(MayOverlap::Both) && job.mode != Mode::Local;
        let best_window_gives_hit = ranks_by_score && !cuts.need_path && !finds_sites;
        let listed = limits.listed();
        let enough_hsps = match listed {
            // Sites come all at once, and are counted before they meet the cuts.
            _ if finds_sites && (cuts.need_path || limits.keeps_ties()) => Limit::All,
            _ if profile == Some(true) || iterations.is_some() => limits.per_target,
            _ if !ranks_by_score => Limit::All,
            Listed::Hits(most) if !limits.keeps_ties() => limits.per_target.min(Limit::Most(most)),
            _ => limits.per_target,
        };
        let enough_targets = match listed {
            Listed::Hits(most) | Listed::Targets(most) if best_window_gives_hit => {
                Limit::Most(most)
            }
            _ => Limit::All,
        };
        let has_spaced_seeds = job.settings.has_spaced_seeds();
        let defers_letters = has_spaced_seeds && limits.culling.is_none() && job.blast.is_none();
        let defers_paths = best_window_gives_hit
            && !has_spaced_seeds
            && enough_hsps == Limit::Most(1)
            && (circular != Some(true) && word_size.is_none() && limits.culling.is_none());
        let keeps_ends = defers_paths && job.detail > Detail::Score;
        let skips_failing_hsps = matches!(listed, Listed::Targets(_) | Listed::All);
        Self {
            enough_targets,
            enough_hsps,
            defers_paths,
            keeps_ends,
            defers_letters,
            skips_failing_hsps,
            skips_failing_targets: job.blast.is_some(),
            finds_sites,
        }
    }
}
