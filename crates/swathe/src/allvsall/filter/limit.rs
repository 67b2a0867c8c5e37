//! How many edits the cuts allow between two sequences, and how many matches they ask for.
//!
//! An edit is a column of an alignment that is not a match, or a letter that the alignment leaves
//! out. Each bound holds for every alignment that passes the cuts, and so for the optimal one if it
//! does. Below, a path has `M` matches between sequences of `m` and `n` letters.

use std::borrow::Cow;
use std::ops::Range;

use swathe_core::alphabet::{self, is_ambiguous};
use swathe_core::scheme::Metric;
use swathe_core::{Alphabet, Costs, Mode, Scheme};
use swathe_simd::EditFronts;

use crate::request::Identity;
use crate::stage::Run;
use crate::stage::cuts::Cuts;
use crate::stage::tile::Window;

/// More edits than any pair can have. A few of these can be added up.
const ANY: usize = usize::MAX / 8;

/// The cuts, as far as they limit edits.
pub(crate) struct EditLimit {
    /// The most edits within an alignment that a cut on its distance or cost allows.
    distance: usize,
    identity: Identity,
    min_identity: f64,
    counts_end_gaps: bool,
    /// The share of the query, and of the target, that an alignment must cover.
    min_cover: [f64; 2],
    min_shorter_cover: f64,
    is_local: bool,
}

/// The most edits that a pair can have and still pass.
#[derive(Clone, Copy)]
pub(crate) struct Edits {
    /// Between the whole sequences.
    pub whole: usize,
    /// Among the columns of the alignment.
    inner: usize,
    /// The query's letters outside the alignment.
    overhang: usize,
}

/// A stretch of a query, and the most edits that an alignment has in it.
pub(super) type Core = (Range<usize>, usize);

impl Edits {
    /// How many of some words of the query, which do not overlap, the target can lack.
    ///
    /// A word that no edit touches is in the target too, and an edit touches at most one of the
    /// words. The two overhangs touch the words that fit in them, and one more each.
    pub fn missing_words(self, word: usize) -> usize {
        let outside = if self.overhang == 0 { 0 } else { self.overhang / word + 2 };
        self.whole.min(self.inner + outside)
    }
}

impl EditLimit {
    /// `None` if the cuts would let even the longest sequences be unrelated.
    pub fn new(run: &Run, cuts: &Cuts) -> Option<Self> {
        let free = run.mode.free_ends();
        let distance = match (run.scheme.metric(), cuts.max_distance) {
            (Metric::Cost, _) => {
                cuts.min_score.and_then(|score| (-score).checked_div(cheapest_edit(run.scheme)))
            }
            // Both other distances count each column that is not a match at least once.
            (_, most) => most.map(|most| most.thousandths() / 1000),
        };
        let is_free = [free.query_start || free.query_end, free.target_start || free.target_end];
        let limit = Self {
            distance: distance.map_or(ANY, |most| (most.max(0) as usize).min(ANY)),
            identity: cuts.identity,
            min_identity: lowered(cuts.min_identity),
            counts_end_gaps: cuts.counts_end_gaps,
            min_cover: [0, 1]
                .map(|side| if is_free[side] { lowered(cuts.min_cover[side]) } else { 1.0 }),
            min_shorter_cover: lowered(cuts.min_shorter_cover),
            is_local: run.mode == Mode::Local,
        };
        let long = 1 << 30;
        let limits_edits = limit.of(long, [long; 2], [0; 2]).missing_words(1) < long / 2;
        (limits_edits || limit.matches([long; 2]) > 0).then_some(limit)
    }

    /// The fewest matches of a passing alignment. They never fall as a length rises.
    pub fn matches(&self, [m, n]: [usize; 2]) -> usize {
        let of_shorter = self.min_shorter_cover * m.min(n) as f64;
        let [query, target] = [self.min_cover[0] * m as f64, self.min_cover[1] * n as f64];
        let divisor = match self.identity {
            Identity::Shorter => m.min(n) as f64,
            Identity::Longer => m.max(n) as f64,
            Identity::Columns if self.counts_end_gaps => m.max(n) as f64,
            Identity::Columns => query.max(target).max(of_shorter),
            Identity::Inner => of_shorter,
            Identity::Known => 0.0,
        };
        least(self.min_identity * divisor, 1)
    }

    /// Whether the limit on edits says no more than that on matches.
    pub fn follows_from_matches(&self) -> bool {
        matches!(self.identity, Identity::Shorter | Identity::Longer) && self.distance == ANY
    }

    /// Cores of a query, of which a passing alignment holds one whole, by the cover of the shorter sequence.
    /// The first arguments are those of [`of`](Self::of).
    ///
    /// The letters of the query that an alignment may span are divided into so many `classes`. It has no
    /// more matches than those, so the short ones have fewer edits. Outside local mode, an alignment that
    /// leaves out both ends of the query holds all of the target. So it has the query's start or its end,
    /// but for what the query has over the target.
    pub fn cores(
        &self,
        m: usize,
        [shortest, longest]: [usize; 2],
        [loose, unknown]: [usize; 2],
        classes: usize,
    ) -> Option<Vec<Core>> {
        let edits = |span: usize| self.by_columns(span.min(longest)) + loose + unknown;
        let is_by_columns = !matches!(self.identity, Identity::Shorter | Identity::Longer);
        let covered = is_by_columns.then(|| least(self.min_shorter_cover, m.min(shortest)))?;
        let covered = covered.checked_sub(if shortest <= m { edits(m) } else { 0 })?;
        let (mut cores, over) = (Vec::new(), m.saturating_sub(shortest) + edits(m));
        for class in 0..classes {
            let [span, most] =
                [class, class + 1].map(|class| covered + (m - covered) * class / classes);
            // Columns between the end gaps may lie anywhere.
            let (start, end) = match self.is_local || self.identity == Identity::Inner {
                true => (m - span, span),
                false => (over, span.min(m.checked_sub(over)?)),
            };
            (end.checked_sub(start)? > 4 * edits(most)).then_some(())?;
            cores.extend([start..end, m - end..m - start].map(|range| (range, edits(most))));
        }
        cores.dedup();
        Some(cores)
    }

    /// The edits among the columns, from M >= identity * (M + edits), where M is at most the shorter length.
    fn by_columns(&self, shorter: usize) -> usize {
        let identity = self.min_identity;
        if identity == 0.0 {
            ANY
        } else {
            ((shorter as f64 * (1.0 - identity) / identity) as usize).min(ANY)
        }
    }

    /// The limits for a query and any target in a range of lengths, where only equal letters match.
    ///
    /// `loose` query letters may also match others, and so each may add an edit. `unknown` letters
    /// of the two sequences are left out of the identity, each with a column that may be an edit.
    pub fn of(
        &self,
        m: usize,
        [shortest, longest]: [usize; 2],
        [loose, unknown]: [usize; 2],
    ) -> Edits {
        let identity = self.min_identity;
        let by_columns = || self.by_columns(m.min(longest));
        // Every letter outside the matches is at most one edit.
        let by_matches = |length: usize| (m + longest).saturating_sub(2 * least(identity, length));
        let (inner, whole) = match self.identity {
            _ if identity == 0.0 => (ANY, ANY),
            Identity::Columns if self.counts_end_gaps => (ANY, by_columns()),
            Identity::Columns | Identity::Known => (by_columns() + unknown, ANY),
            Identity::Shorter => (ANY, by_matches(m.min(shortest))),
            Identity::Longer => (ANY, by_matches(m.max(shortest))),
            // End gaps are not counted, however long they are.
            Identity::Inner => (ANY, ANY),
        };
        let inner = inner.min(self.distance) + loose;
        // What need not be covered never falls as the length rises.
        let [overhang, other] = [(m, 0), (longest, 1)]
            .map(|(length, side)| length - least(self.min_cover[side], length));
        Edits { whole: (whole + loose).min(inner + overhang + other), inner, overhang }
    }
}

/// The cuts compare rounded quotients. A share that passes one is at least this, in exact terms.
fn lowered(share: f64) -> f64 {
    share * (1.0 - 1e-12)
}

/// The fewest letters that are a share of a length.
fn least(share: f64, length: usize) -> usize {
    let letters = share * length as f64;
    letters as usize + usize::from(((letters as usize) as f64) < letters)
}

/// The least that a gap letter, or a pair of letters that is not free, costs.
fn cheapest_edit(scheme: &Scheme) -> i64 {
    let scores = (0..scheme.letters()).flat_map(|code| scheme.row(code as u8));
    let costs = scores.filter(|&&score| score < 0).map(|&score| -i64::from(score));
    costs.fold(scheme.gaps().extend, i64::min)
}

/// A sequence as the filter compares it, with the counts that the limit on edits takes.
pub(super) struct Unmasked<'a> {
    pub letters: Cow<'a, [u8]>,
    pub loose: usize,
    pub unknown: usize,
}

/// What prepares a sequence for the filter.
pub(super) fn unmasker<'a>(
    scheme: &Scheme,
    identity: Identity,
) -> impl Fn(&Window<'a>) -> Option<Unmasked<'a>> + Sync {
    let alphabet = scheme.encoding().alphabet();
    let offset = alphabet::mask_offset(alphabet);
    let has_masks = offset > 0 && scheme.letters() > offset.into();
    let leaves_out = identity == Identity::Known;
    let is_unknown = |code: u8| {
        leaves_out && usize::from(code) < scheme.letters() && is_ambiguous(alphabet, code)
    };
    let kinds = [
        Vec::from_iter((0..=u8::MAX).map(|code| is_loose(scheme, code))),
        (0..=u8::MAX).map(is_unknown).collect(),
    ];
    let kinds = kinds.map(|is_one| is_one.contains(&true).then_some(is_one));
    move |&Window { codes, length, .. }| {
        if length != codes.len() || length > EditFronts::LONGEST {
            return None;
        }
        let letters: Cow<[u8]> = match has_masks {
            true => codes.iter().map(|&code| alphabet::unmasked(code, offset)).collect(),
            false => codes.into(),
        };
        let count =
            |is_one: &Vec<bool>| codes.iter().filter(|&&code| is_one[usize::from(code)]).count();
        let [loose, unknown] = kinds.each_ref().map(|kind| kind.as_ref().map_or(0, count));
        Some(Unmasked { letters, loose, unknown })
    }
}

/// Whether a query letter can match another letter, or where scores are costs, whether those that it
/// meets for free are any but itself.
fn is_loose(scheme: &Scheme, query: u8) -> bool {
    let alphabet = scheme.encoding().alphabet();
    let codes = 0..if alphabet == Alphabet::Text { 128 } else { scheme.letters() as u8 };
    let unmasked = |code| alphabet::unmasked(code, alphabet::mask_offset(alphabet));
    codes.contains(&query)
        && codes.into_iter().any(|target| {
            let is_equal = unmasked(query) == unmasked(target);
            scheme.same(query, target) && !is_equal
                || scheme.metric() == Metric::Cost && (scheme.score(query, target) == 0) != is_equal
        })
}
