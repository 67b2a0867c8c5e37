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
}

/// The best path to a cell: its score, its gap letters and its start.
type Path = (i64, Reverse<u32>, u32);

/// The sites that score at least `min_score`, by their starts, in O(mn) time.
///
/// ```
/// use swathe_core::{Alphabet, Scoring};
///
/// let sites = swathe_scalar::sites::find(Scoring::edit(Alphabet::Text).scheme(), b"abca", b"abcabcx", -1);
/// let found: Vec<_> = sites.into_iter().map(|site| (site.target, site.score)).collect();
/// assert_eq!(found, [(0..4, 0), (3..7, -1)]);
/// ```
pub fn find<C: Costs>(
    costs: &C,
    query: &[C::Letter],
    target: &[C::Letter],
    min_score: i64,
) -> Vec<Site> {
    let (gaps, none): (_, Path) = (costs.gaps(), (IMPOSSIBLE, Reverse(0), 0));
    let gap = |opened: Path, extended: Path| {
        let (score, Reverse(letters), start) =
            extended.max((opened.0 - gaps.open, opened.1, opened.2));
        (score - gaps.extend, Reverse(letters + 1), start)
    };
    // H and D of the previous column, below the first row.
    let inserted = |rows: usize| ((-gaps.cost(rows), Reverse(rows as u32), 0), none);
    let mut column: Vec<(Path, Path)> = (1..=query.len()).map(inserted).collect();
    let mut sites = BTreeMap::new();
    for (end, &letter) in (1..).zip(target) {
        let (mut diagonal, mut above, mut insertion) =
            ((0, Reverse(0), end - 1), (0, Reverse(0), end), none);
        for ((left, deletion), &own) in column.iter_mut().zip(query) {
            (insertion, *deletion) = (gap(above, insertion), gap(*left, *deletion));
            let pair = (diagonal.0 + costs.score(own, letter), diagonal.1, diagonal.2);
            above = pair.max(insertion).max(*deletion);
            diagonal = std::mem::replace(left, above);
        }
        let (score, gaps, start) = above;
        if score >= min_score && start < end {
            let site = (score, gaps, Reverse(end));
            sites.entry(start).and_modify(|best| *best = site.max(*best)).or_insert(site);
        }
    }
    let site = |(start, (score, Reverse(gaps), Reverse(end)))| Site {
        score,
        gaps: gaps as usize,
        target: start as usize..end as usize,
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
            gaps => align(&FewestGaps { costs, scale: gaps as i64 + 1 }, [query, letters]).cigar,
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
