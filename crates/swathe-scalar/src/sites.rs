//! Every site of a whole query in a target, which `--may-overlap both` reports.
//!
//! Each position of the target has a best alignment of the whole query that ends there: by score,
//! then the fewest gap letters, then the latest start. Two of these that share a pair of letters
//! agree from there back, and so have the same start: they are one site, with its end shifted or
//! padded. A site is therefore the best of those with one start, and of equal ones the shortest.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use swathe_core::{Costs, Gaps, Operation, Trace};

use crate::gotoh::IMPOSSIBLE;

/// Where the whole query lies on the target.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Site {
    /// The score of the alignment.
    pub score: i64,
    /// How many of its letters face a gap.
    pub gaps: usize,
    /// The target letters that it covers; at least one.
    pub target: Range<usize>,
    /// The query's letters before those that had to match.
    free: usize,
}

/// Which alignments count. The sites are those of the definition above, among these alone.
#[derive(Clone, Copy)]
pub struct Rules<'a> {
    /// Whether none may have a gap.
    pub is_ungapped: bool,
    /// So many of the query's last letters must match the site's last letters, one by one.
    pub exact_end: usize,
    /// Whether one may start after so many letters of the target.
    pub may_start: &'a dyn Fn(usize) -> bool,
    /// Whether one may end after so many.
    pub may_end: &'a dyn Fn(usize) -> bool,
}

impl Rules<'_> {
    /// Every alignment counts.
    pub const ANY: Rules<'static> =
        Rules { is_ungapped: false, exact_end: 0, may_start: &|_| true, may_end: &|_| true };
}

/// The best path to a cell: its score, its gap letters and its start.
type Path = (i64, Reverse<u32>, u32);

/// The sites that score at least `min_score`, by their starts, in O(mn) time.
///
/// ```
/// use swathe_core::{Alphabet, Scoring};
/// use swathe_scalar::sites::{Rules, find};
///
/// let sites = find(Scoring::edit(Alphabet::Text).scheme(), [b"abca", b"abcabcx"], -1, Rules::ANY);
/// let found: Vec<_> = sites.into_iter().map(|site| (site.target, site.score)).collect();
/// assert_eq!(found, [(0..4, 0), (3..7, -1)]);
/// ```
pub fn find<C: Costs>(
    costs: &C,
    [query, target]: [&[C::Letter]; 2],
    min_score: i64,
    rules: Rules,
) -> Vec<Site> {
    let (gaps, none): (_, Path) = (costs.gaps(), (IMPOSSIBLE, Reverse(0), 0));
    let gap = |opened: Path, extended: Path| {
        let (score, Reverse(letters), start) =
            extended.max((opened.0 - gaps.open, opened.1, opened.2));
        (score - gaps.extend, Reverse(letters + 1), start)
    };
    let (free, mut sites) = (query.len().saturating_sub(rules.exact_end), BTreeMap::new());
    // Gaps may lie in the rows up to this one.
    let gapped = (!rules.is_ungapped).then_some(free);
    let fresh = |at: u32| if (rules.may_start)(at as usize) { (0, Reverse(0), at) } else { none };
    // H and D of the previous column, in the first row and below it.
    let inserted = |rows: usize| match Some(rows) <= gapped {
        true => ((fresh(0).0 - gaps.cost(rows), Reverse(rows as u32), 0), none),
        false => (none, none),
    };
    let (mut top, mut column) = ((fresh(0), none), Vec::from_iter((1..=query.len()).map(inserted)));
    for (end, &letter) in (1..).zip(target) {
        let (mut diagonal, mut insertion) = (top.0, none);
        let deletion = if rules.is_ungapped { none } else { gap(top.0, top.1) };
        top = (fresh(end).max(deletion), deletion);
        let mut above = top.0;
        for (row, ((left, deletion), &own)) in (1..).zip(column.iter_mut().zip(query)) {
            let pair = (diagonal.0 + costs.score(own, letter), diagonal.1, diagonal.2);
            if Some(row) <= gapped {
                (insertion, *deletion) = (gap(above, insertion), gap(*left, *deletion));
                above = pair.max(insertion).max(*deletion);
            } else {
                above = if row <= free || costs.same(own, letter) { pair } else { none };
            }
            diagonal = std::mem::replace(left, above);
        }
        let (score, gaps, start) = above;
        if score >= min_score.max(IMPOSSIBLE / 2) && start < end && (rules.may_end)(end as usize) {
            let site = (score, gaps, Reverse(end));
            sites.entry(start).and_modify(|best| *best = site.max(*best)).or_insert(site);
        }
    }
    let site = |(start, (score, Reverse(gaps), Reverse(end)))| Site {
        score,
        gaps: gaps as usize,
        target: start as usize..end as usize,
        free,
    };
    sites.into_iter().map(site).collect()
}

impl Site {
    /// Its path, given a way to align the query globally with its letters of the target.
    pub fn path<C: Costs>(
        &self,
        costs: &C,
        [query, target]: [&[C::Letter]; 2],
        align: impl FnOnce(&FewestGaps<C>, [&[C::Letter]; 2]) -> Trace,
    ) -> Trace {
        let letters = &target[self.target.clone()];
        let cigar = match self.gaps {
            0 => query
                .iter()
                .zip(letters)
                .map(|(&a, &b)| (Operation::pair(costs.same(a, b)), 1))
                .collect(),
            gaps => {
                let (costs, exact) =
                    (FewestGaps { costs, scale: gaps as i64 + 1 }, query.len() - self.free);
                let mut cigar =
                    align(&costs, [&query[..self.free], &letters[..letters.len() - exact]]).cigar;
                cigar.push(Operation::Match, exact);
                cigar
            }
        };
        Trace { score: self.score, query: 0..query.len(), target: self.target.clone(), cigar }
    }
}

/// Costs under which the best path is, of the best ones, that with the fewest gap letters. Each of
/// those costs one more, and a point of the score is worth more than all that this path has.
pub struct FewestGaps<'a, C> {
    costs: &'a C,
    scale: i64,
}

impl<C: Costs> Costs for FewestGaps<'_, C> {
    type Letter = C::Letter;

    fn score(&self, query: C::Letter, target: C::Letter) -> i64 {
        self.scale * self.costs.score(query, target)
    }

    fn same(&self, query: C::Letter, target: C::Letter) -> bool {
        self.costs.same(query, target)
    }

    fn gaps(&self) -> Gaps {
        let Gaps { open, extend } = self.costs.gaps();
        Gaps { open: self.scale * open, extend: self.scale * extend + 1 }
    }
}
