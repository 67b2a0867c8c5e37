//! The cuts on score, distance, identity and cover, and the best k of what passes them.

use swathe_core::alignment::Parts;
use swathe_core::alphabet::is_ambiguous;
use swathe_core::scheme::Metric;
use swathe_core::{Alphabet, Costs, Error, FreeEnds, Operation, Result, Score};

use super::tile::{Tile, Window};
use super::{Count, Run};
use crate::request::{Command, Identity, Job, Limit};

/// What an alignment must have. The arrays are of the query and the target.
#[derive(Clone, Debug)]
pub(crate) struct Cuts {
    /// In the scheme's units.
    pub min_score: Option<i64>,
    pub max_distance: Option<Score>,
    pub min_identity: f64,
    pub min_cover: [f64; 2],
    pub min_shorter_cover: f64,
    pub identity: Identity,
    pub counts_end_gaps: bool,
    /// Whether a cut needs more than the score.
    pub need_path: bool,
    /// Whether the identity is at most the shorter length over the longer.
    needs_equal_lengths: bool,
    is_translated: [bool; 2],
    alphabet: Alphabet,
}

impl Cuts {
    pub fn new(job: &Job) -> Result<Self> {
        let (settings, scheme) = (&job.settings, job.scoring.scheme());
        let shares @ [min_identity, min_cover @ .., min_shorter_cover] =
            settings.shares().map(|share| share.unwrap_or_default().0);
        if let Some(share) = shares.iter().find(|share| !(0.0..=1.0).contains(*share)) {
            return Err(Error::usage(format!("{share} is not an identity or a cover"))
                .with_hint("give a share from 0 to 1"));
        }
        let (identity, max_distance) =
            (settings.identity.unwrap_or_default(), settings.max_distance);
        let counts_all_letters = job.mode.free_ends() == FreeEnds::NONE
            || job.counts_end_gaps && job.command != Command::Search;
        Ok(Self {
            min_score: settings.cutoff().lowest_score(scheme)?,
            max_distance,
            min_identity,
            min_cover,
            min_shorter_cover,
            identity,
            counts_end_gaps: job.counts_end_gaps,
            need_path: shares != [0.0; 4]
                || max_distance.is_some() && scheme.metric() != Metric::Cost,
            needs_equal_lengths: min_identity > 0.0
                && settings.circular != Some(true)
                && (identity == Identity::Longer
                    || identity == Identity::Columns && counts_all_letters),
            is_translated: job.translated(),
            alphabet: job.scoring.alphabet(),
        })
    }

    /// The lowest score that passes.
    pub fn lowest_score(&self) -> i64 {
        self.min_score.unwrap_or(i64::MIN)
    }

    /// The tile's targets whose lengths and letters let them pass with one of its queries.
    pub fn possible_targets<'a>(
        &self,
        run: &Run,
        tile: &Tile<'a>,
        min_score: i64,
    ) -> Vec<Window<'a>> {
        let (free, gaps) = (run.mode.free_ends(), run.scheme.gaps());
        let lengths = tile.queries.iter().map(|query| query.length);
        let (shortest, longest) = (lengths.clone().min().unwrap_or(0), lengths.max().unwrap_or(0));
        let upper_bound = tile.queries.iter().map(|query| query.upper_bound).max().unwrap_or(0);
        let may_pass = |target: &&Window| {
            // Each letter is paired at most once. What one sequence has over the other faces gaps, which
            // cost least as a single run, unless it can overhang for free.
            let excess =
                |of: usize, over, is_free| if is_free { 0 } else { of.saturating_sub(over) };
            let unpaired = excess(shortest, target.length, free.query_start || free.query_end)
                + excess(target.length, longest, free.target_start || free.target_end);
            // There are no more matches than letters in the shorter sequence.
            let identity = || share(longest.min(target.length), shortest.max(target.length));
            upper_bound.min(target.upper_bound) - gaps.cost(unpaired) >= min_score
                && (!self.needs_equal_lengths || identity() >= self.min_identity)
        };
        let targets: Vec<Window> = tile.targets.iter().filter(may_pass).copied().collect();
        run.count(Count::Filtered, tile.queries.len() * (tile.targets.len() - targets.len()));
        targets
    }

    /// The identity of a path between records of these lengths, if it passes the cuts that need a
    /// path. [`Identity::Known`] needs the codes that the path runs through.
    pub fn identity_if_passing(
        &self,
        path: &Parts,
        lengths @ [m, n]: [usize; 2],
        codes: Option<[&[u8]; 2]>,
    ) -> Option<f64> {
        let identity = self.identity_of(path, lengths, codes);
        let is_near = self.max_distance.is_none_or(|most| path.distance <= most);
        let is_covered = share(path.query.len(), m) >= self.min_cover[0]
            && share(path.target.len(), n) >= self.min_cover[1]
            && (self.min_shorter_cover == 0.0
                || self.shorter_cover(path, lengths) >= self.min_shorter_cover);
        (is_near && is_covered && identity >= self.min_identity).then_some(identity)
    }

    /// The same, whatever the cuts. A translated sequence counts in codons.
    pub fn identity_of(&self, path: &Parts, lengths: [usize; 2], codes: Option<[&[u8]; 2]>) -> f64 {
        let (cigar, steps, [m, n]) = (&path.cigar, self.steps(), self.in_letters(lengths));
        let mut matches = cigar.count(Operation::Match);
        let whole = match (self.identity, codes) {
            (Identity::Known, Some(codes)) => {
                let [left_out, of_matches] = ambiguous_columns(self.alphabet, path, codes);
                matches -= of_matches;
                cigar.len() - left_out
            }
            (Identity::Columns, _) if self.counts_end_gaps => {
                let outside = |range: &std::ops::Range<usize>, side: usize| {
                    range.start / steps[side]
                        + lengths[side].saturating_sub(range.end) / steps[side]
                };
                cigar.len() + outside(&path.query, 0) + outside(&path.target, 1)
            }
            (Identity::Columns | Identity::Known, _) => cigar.len(),
            (Identity::Inner, _) => inner_columns(path, |_| true),
            (Identity::Shorter, _) => m.min(n),
            (Identity::Longer, _) => m.max(n),
        };
        share(matches, whole)
    }

    /// Of two sequences that are equally long, the one that is covered more counts.
    fn shorter_cover(&self, path: &Parts, lengths: [usize; 2]) -> f64 {
        let [m, n] = self.in_letters(lengths);
        let query = if m <= n { inner_columns(path, Operation::consumes_query) } else { 0 };
        let target = if n <= m { inner_columns(path, Operation::consumes_target) } else { 0 };
        share(query.max(target), m.min(n))
    }

    /// The positions that an aligned letter of each side takes.
    fn steps(&self) -> [usize; 2] {
        self.is_translated.map(|is_translated| if is_translated { 3 } else { 1 })
    }

    fn in_letters(&self, lengths: [usize; 2]) -> [usize; 2] {
        [0, 1].map(|side| lengths[side] / self.steps()[side])
    }
}

/// How many columns have an ambiguous letter, and how many of those count as matches.
fn ambiguous_columns(alphabet: Alphabet, path: &Parts, [query, target]: [&[u8]; 2]) -> [usize; 2] {
    let (mut query, mut target) =
        (query[path.query.start..].iter(), target[path.target.start..].iter());
    let is_left_out = |operation: &Operation| {
        let own = operation.consumes_query().then(|| query.next());
        let other = operation.consumes_target().then(|| target.next());
        [own, other].into_iter().flatten().flatten().any(|&code| is_ambiguous(alphabet, code))
    };
    let left_out = path.cigar.operations().filter(is_left_out);
    left_out.fold([0, 0], |[all, matches], operation| {
        [all + 1, matches + usize::from(operation == Operation::Match)]
    })
}

fn share(part: usize, whole: usize) -> f64 {
    part as f64 / whole.max(1) as f64
}

/// How many of the columns from the first pair of letters to the last are of some kinds.
fn inner_columns(path: &Parts, is_counted: impl Fn(Operation) -> bool) -> usize {
    let is_gap = |operation| matches!(operation, Operation::Insertion | Operation::Deletion);
    let (mut all, mut to_last_pair) = (0, 0);
    for (operation, length) in path.cigar.runs().skip_while(|run| is_gap(run.0)) {
        all += if is_counted(operation) { length } else { 0 };
        to_last_pair = if is_gap(operation) { to_last_pair } else { all };
    }
    to_last_pair
}

/// The highest key that the limit lets in, if there are so many.
pub(crate) fn kth<K: Ord>(keys: impl Iterator<Item = K>, limit: Limit) -> Option<K> {
    let at = limit.most()?.checked_sub(1)?;
    let mut keys = Some(Vec::from_iter(keys)).filter(|keys| at < keys.len())?;
    keys.select_nth_unstable(at);
    Some(keys.swap_remove(at))
}

/// Keeps the items with the lowest keys, in order. Equal items keep the order they had.
pub(crate) fn keep_best<T, K: Ord>(items: &mut Vec<T>, limit: Limit, key: impl Fn(&T) -> K) {
    if limit.is_reached(items.len() / 2)
        && let Some(last) = kth(items.iter().map(&key), limit)
    {
        items.retain(|item| key(item) <= last);
    }
    items.sort_by_key(key);
    items.truncate(limit.of(items.len()));
}
