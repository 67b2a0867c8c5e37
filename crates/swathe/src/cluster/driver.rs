//! The result of [`swathe_scalar::cluster`], from comparisons of many sequences with many representatives.
//!
//! To cluster a list, its first half is clustered. The second half meets those representatives, and what
//! joins none of them is clustered in its turn. What did join one then meets the new representatives,
//! since one that comes before it may be better. Only in the shortest lists do two members ever meet.
//!
//! All this takes one copy of each sequence. A later copy changes nothing for others, because the first
//! is as good a representative and earlier. So the later ones meet the representatives at the end.

use std::ops::RangeInclusive;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use swathe_core::Result;

use super::join::{Joiner, Tried};
use super::set::SequenceSet;
use crate::allvsall::Pair;
use crate::stage::progress::Span;

/// The lengths of a list in which every pair is compared.
const SHORT_LIST: RangeInclusive<usize> = 8..=256;

/// For each place, its pair with its representative, whose place is the target. A representative has none,
/// or perhaps its pair with itself.
pub(super) type Joins = Vec<Option<Arc<Pair>>>;

struct Driver<'a> {
    joiner: Joiner<'a>,
    set: &'a SequenceSet,
    joins: Joins,
    /// It grows while short lists are mostly representatives, whose pairs must be compared in any case.
    short_list: usize,
}

pub(super) fn run(joiner: Joiner, set: &SequenceSet, with_self_pairs: bool) -> Result<Joins> {
    let (count, tried, whole) = (set.entries.len(), joiner.tried, Span(Some([0.0, 1.0])));
    let (mut firsts, mut first_of, mut copies) = (Vec::new(), FxHashMap::default(), Vec::new());
    for place in set.given..count {
        match *first_of.entry(set.codes(place)).or_insert(place) {
            first if first == place => firsts.push(place),
            first => copies.push((first, place)),
        }
    }
    drop(first_of);
    let mut driver =
        Driver { joiner, set, joins: vec![None; count], short_list: *SHORT_LIST.start() };

    let start = 0.9 * set.given as f64 / count.max(1) as f64;
    let given = Vec::from_iter(0..set.given);
    let (_, left) = driver.join_each(&firsts, &given, part(whole, [0.0, start]))?;
    let new = match tried {
        Tried::Equal => left,
        _ => driver.cluster(&left, part(whole, [start, 0.9]))?,
    };

    copies.sort_unstable();
    copies.retain(|&(first, place)| {
        driver.joins[place] = driver.joins[first].clone().filter(|pair| pair.target < set.given);
        driver.joins[place].is_none()
    });
    let places = Vec::from_iter(copies.iter().map(|&(_, place)| place));
    let groups = Vec::from_iter(places.chunk_by(|&a, &b| set.codes(a) == set.codes(b)));
    driver.join(&groups, &new, part(whole, [0.9, 1.0]))?;

    let Driver { joiner, mut joins, .. } = driver;
    let own = Vec::from_iter(
        (set.given..count).filter(|&place| with_self_pairs && joins[place].is_none()),
    );
    let codes = &Vec::from_iter(own.iter().map(|&place| set.codes(place)));
    joiner.join(
        Tried::Equal,
        [codes; 2].map(Vec::as_slice),
        part(whole, [1.0; 2]),
        &mut |pair| {
            let place = own[pair.query];
            joins[place] = Some(Pair { target: place, ..pair }.into());
        },
    )?;
    Ok(joins)
}

fn part(span: Span, shares: [f64; 2]) -> Span {
    span.part(Span(Some(shares)))
}

impl Driver<'_> {
    /// Gives the representatives of a list, none of which passes with an earlier one outside it.
    fn cluster(&mut self, list: &[usize], span: Span) -> Result<Vec<usize>> {
        if list.len() <= self.short_list {
            let (_, representatives) = self.join_each(list, list, span)?;
            if 2 * list.len() > self.short_list {
                self.short_list =
                    (2 * representatives.len()).clamp(*SHORT_LIST.start(), *SHORT_LIST.end());
            }
            return Ok(representatives);
        }
        let (first, second) = list.split_at(list.len() / 2);
        let mut early = self.cluster(first, part(span, [0.0, 0.3]))?;
        let (joined, left) = self.join_each(second, &early, part(span, [0.3, 0.7]))?;
        let middle = 0.7 + 0.3 * left.len() as f64 / second.len() as f64;
        let mut late = self.cluster(&left, part(span, [0.7, middle]))?;
        self.join_each(&joined, &late, part(span, [middle, 1.0]))?;
        early.append(&mut late);
        Ok(early)
    }

    /// Gives those of a list that have then joined a representative, and the others.
    fn join_each(
        &mut self,
        list: &[usize],
        targets: &[usize],
        span: Span,
    ) -> Result<(Vec<usize>, Vec<usize>)> {
        self.join(&Vec::from_iter(list.chunks(1)), targets, span)?;
        Ok(list.iter().partition(|&&place| self.joins[place].is_some()))
    }

    /// Lets groups of copies meet some targets. Those that have joined nothing are representatives.
    fn join(&mut self, groups: &[&[usize]], targets: &[usize], span: Span) -> Result<()> {
        let Self { joiner, set, joins, .. } = self;
        let queries = Vec::from_iter(groups.iter().map(|group| set.codes(group[0])));
        let codes = Vec::from_iter(targets.iter().map(|&place| set.codes(place)));
        joiner.join(joiner.tried, [&queries, &codes], span, &mut |pair| {
            let (group, target) = (groups[pair.query], targets[pair.target]);
            let pair = Arc::new(Pair { target, ..pair });
            let is_better = |own: &Arc<Pair>| (pair.identity, own.target) > (own.identity, target);
            for &place in group {
                if target < place
                    && joins[target].is_none()
                    && joins[place].as_ref().is_none_or(is_better)
                {
                    joins[place] = Some(pair.clone());
                }
            }
        })
    }
}
