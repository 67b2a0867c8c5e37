//! The HSPs of one pair of contexts, best first, each clear of those taken before.
//!
//! Every alignment that reaches the minimum score and is clear of what is taken lies whole in one
//! of a heap of rectangles, whose key is at least as good as its own score and end. The top
//! rectangle is split while it meets something taken, and scored when it does not. Once it is both
//! clear and scored, its end is the best of all. The HSPs are therefore those that
//! `swathe_scalar::hsps` defines on the whole table, however that was cut.
//!
//! If HSPs may overlap on both sequences, a rectangle that meets something taken is not split, but
//! scored in a [`Table`] without the taken pairs. They are then those of `swathe_scalar::waterman_eggert`.

use std::cell::LazyCell;
use std::cmp::{Ordering, Reverse};
use std::collections::{BTreeSet, BinaryHeap};

use swathe_core::alignment::Parts;
use swathe_core::{End, Trace};
use swathe_scalar::hsps::walk_order;
use swathe_simd::Area;

use super::pair::{ContextPair, Rectangle};
use super::table::{Table, TakenPairs};
use crate::request::MayOverlap;
use crate::search::candidates::Candidate;
use crate::search::hit::Location;
use crate::stage::tile::windows;

/// A side is cut again if it is this many times as long as an HSP can be, and [`SHORT`] or more.
/// Each HSP makes its rectangle be scored again, so with many HSPs they should be small.
const SPANS: usize = 8;
const SHORT: usize = 256;

/// Where HSPs may lie.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub may_overlap: MayOverlap,
    /// Whether none may leave the candidates.
    pub stays_within: bool,
    /// Whether an HSP needs more than its score and its outline.
    pub spells: bool,
}

struct Entry {
    /// Until it is scored, no alignment in it scores more, or ends sooner.
    best: End,
    is_scored: bool,
    within: Rectangle,
    /// The candidate that it is a part of.
    candidate: usize,
    /// Once it has been scored without some pairs.
    table: Option<Box<Table>>,
}

impl Ord for Entry {
    fn cmp(&self, other: &Self) -> Ordering {
        let key = |entry: &Self| {
            (entry.best.score, Reverse((entry.best.target, entry.best.query)), entry.is_scored)
        };
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for Entry {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Entry {}

pub(super) struct HspQueue<'a> {
    pub pair: ContextPair<'a>,
    rules: Rules,
    min_score: i64,
    candidates: &'a [Candidate],
    heap: BinaryHeap<Entry>,
    /// Parts above and beside an HSP overlap, so many would lie within others. For each candidate,
    /// these are the parts that are in the heap or were found to hold nothing.
    parts: Vec<Vec<Rectangle>>,
    /// What earlier HSPs take up, as the end and start of the columns, and then of the rows.
    taken: BTreeSet<[usize; 4]>,
    widest_taken: usize,
    /// If HSPs may overlap on both sequences: all that later ones must leave out.
    taken_pairs: Option<TakenPairs>,
    /// Then also the next HSP in the positions of the contexts.
    next_in_table: Option<Parts>,
    /// The next HSP, once it is traced, and whether it starts in a circle's second turn.
    next: Option<(Parts, bool)>,
}

impl<'a> HspQueue<'a> {
    pub fn new(pair: ContextPair<'a>, rules: Rules, all: &'a [Candidate], min_score: i64) -> Self {
        let (heap, taken, widest_taken, next, next_in_table) = Default::default();
        let parts = vec![Vec::new(); all.len()];
        let taken_pairs = (rules.may_overlap == MayOverlap::Both).then(TakenPairs::default);
        let mut queue = Self {
            pair,
            rules,
            min_score,
            heap,
            parts,
            candidates: all,
            taken,
            widest_taken,
            taken_pairs,
            next_in_table,
            next,
        };
        for (at, one) in all.iter().enumerate().filter(|(_, one)| one.score >= min_score) {
            let known = known_path(one).map(|(path, _)| end_of(path));
            let best = known.unwrap_or(unscored(&one.within, one.score));
            queue.add(one.within.clone(), best, known.is_some(), at);
        }
        queue
    }

    /// Whether HSPs may share columns.
    fn splits_rows(&self) -> bool {
        self.rules.may_overlap == MayOverlap::Either
    }

    /// Gives up the HSPs that score less.
    pub fn raise(&mut self, min_score: i64) {
        if min_score > self.min_score {
            self.min_score = min_score;
            self.heap.retain(|entry| entry.best.score >= min_score);
        }
    }

    /// No further HSP scores more.
    pub fn upper_bound(&self) -> Option<i64> {
        self.heap.peek().map(|top| top.best.score)
    }

    /// The next HSP as it would be reported, if it has this score and none scores more. One that
    /// starts in a circle's second turn is left for its twin in the first.
    pub fn next_hsp(&mut self, score: i64) -> Option<&Parts> {
        while self.next.is_none() && self.upper_bound()? == score && self.pair.run.check().is_ok() {
            self.refine();
        }
        let (path, is_second_turn) = self.next.as_ref()?;
        (self.upper_bound()? == score && !is_second_turn).then_some(path)
    }

    /// Keeps later HSPs clear of one that is reported.
    pub fn exclude(&mut self, given: &Parts) {
        for Rectangle { rows, columns } in self.pair.touching(given) {
            self.take(Rectangle {
                rows: if self.splits_rows() { rows } else { 0..usize::MAX },
                columns,
            });
        }
        self.next = None;
    }

    /// Keeps later HSPs from the pairs of its own next one, and leaves them the rest of its rectangle.
    pub fn exclude_pairs(&mut self) {
        let Some((path, pairs)) = self.next_in_table.take().zip(self.taken_pairs.as_mut()) else {
            return;
        };
        pairs.add(&path);
        let taken = Rectangle { rows: path.query, columns: path.target };
        let mut all = std::mem::take(&mut self.heap).into_vec();
        for entry in all.iter_mut().filter(|entry| entry.within.meets(&taken)) {
            entry.table.iter_mut().for_each(|table| table.spoil(&taken.columns));
            (entry.best, entry.is_scored) = (unscored(&entry.within, entry.best.score), false);
        }
        self.heap = all.into();
        self.take(taken);
        self.next = None;
    }

    fn take(&mut self, Rectangle { rows, columns }: Rectangle) {
        self.widest_taken = self.widest_taken.max(columns.len());
        self.taken.insert([columns.end, columns.start, rows.end, rows.start]);
    }

    fn refine(&mut self) {
        let Some(mut top) = self.heap.pop() else { return };
        let (best, within, candidate) = (top.best, &top.within, top.candidate);
        let taken = self.taken_in(within).next();
        let is_met = taken.is_some();
        let parts: Vec<Rectangle> = match taken.filter(|_| self.taken_pairs.is_none()) {
            Some(_) if !self.pair.has_windows() => Vec::new(),
            Some(taken) => within.beside(&taken).chain(within.above_and_below(&taken)).collect(),
            None if top.is_scored => {
                self.next = match &self.taken_pairs {
                    None => self.trace(best),
                    Some(pairs) => {
                        self.next_in_table = self.trace_without(pairs, &top);
                        self.next_in_table.clone().map(|path| (self.pair.to_given(path), false))
                    }
                };
                return self.heap.extend(self.next.is_some().then_some(top));
            }
            None if top.table.is_some() => vec![within.clone()],
            None => self.cut(within),
        };
        if parts.len() == 1 && parts[0] == *within {
            let least = if self.taken.is_empty() { best.score } else { self.min_score };
            let best = match self.taken_pairs.as_ref().filter(|_| is_met) {
                None => self.pair.end(within, least),
                Some(pairs) => {
                    let table =
                        top.table.get_or_insert_with(|| Table::new(&self.pair, within).into());
                    table.end(&self.pair, pairs).filter(|end| end.score >= least)
                }
            };
            return self.heap.extend(best.map(|best| Entry { best, is_scored: true, ..top }));
        }
        self.parts[candidate].retain(|part| part != within);
        for part in parts {
            let is_beside = |(path, _): &(&Trace, i64)| {
                part.columns.end <= path.target.start || path.target.end <= part.columns.start
            };
            let known = known_path(&self.candidates[candidate]).filter(is_beside);
            let score = known.map_or(best.score, |(_, beside)| beside.min(best.score));
            if score >= self.min_score {
                self.add(part.clone(), unscored(&part, score), false, candidate);
            }
        }
    }

    fn add(&mut self, within: Rectangle, best: End, is_scored: bool, candidate: usize) {
        if self.splits_rows() {
            if self.parts[candidate].iter().any(|part| part.holds(&within)) {
                return;
            }
            self.parts[candidate].push(within.clone());
        }
        self.heap.push(Entry { best, is_scored, within, candidate, table: None });
    }

    /// Smaller rectangles, such that each HSP lies whole in one. A candidate is cut only once an
    /// HSP has been taken, since until then just its best is wanted.
    fn cut(&self, within: &Rectangle) -> Vec<Rectangle> {
        let cut = |range: &std::ops::Range<usize>, span: Option<usize>| {
            let span = span.filter(|_| !self.taken.is_empty());
            let (size, overlap) =
                span.map_or((range.len() + 1, 0), |span| (SHORT.max(SPANS * span), span));
            windows(range.clone(), size, overlap)
        };
        let parts =
            cut(&within.columns, self.pair.column_span(self.min_score)).flat_map(|columns| {
                let rows = cut(&within.rows, self.pair.row_span(&columns, self.min_score));
                rows.map(move |rows| Rectangle { rows, columns: columns.clone() })
            });
        parts.collect()
    }

    fn taken_in(&self, within: &Rectangle) -> impl Iterator<Item = Rectangle> {
        let ends = [within.columns.start + 1, 0, 0, 0]
            ..[within.columns.end + self.widest_taken + 1, 0, 0, 0];
        let all = self.taken.range(ends).map(|&[right, left, bottom, top]| Rectangle {
            rows: top..bottom,
            columns: left..right,
        });
        // An empty query has no rows to meet, but its hits take their columns all the same.
        let within =
            Rectangle { rows: within.rows.start..within.rows.end.max(1), ..within.clone() };
        all.filter(move |taken| taken.meets(&within))
    }

    /// The tie rule's path to this end, among those that are clear.
    fn trace(&self, end @ End { score, query, target }: End) -> Option<(Parts, bool)> {
        let area = Area { query: query..query, target: target..target };
        let all = LazyCell::new(|| self.pair.before(&area, score));
        let within = |one: &Candidate| {
            let is_clear = |path: &Trace| {
                let taken = Rectangle { rows: path.query.clone(), columns: path.target.clone() };
                end_of(path) == end && self.taken_in(&taken).next().is_none()
            };
            match known_path(one).filter(|(path, _)| is_clear(path)) {
                Some((path, _)) if self.rules.spells => vec![self.pair.spelled(path.clone())],
                Some((path, _)) => {
                    let (Trace { query, target, cigar, .. }, scheme) =
                        (path.clone(), self.pair.run.scheme);
                    vec![Parts {
                        score: scheme.to_score(score),
                        query,
                        target,
                        cigar,
                        ..Parts::default()
                    }]
                }
                None => all
                    .end_within(&one.within)
                    .map_or_else(Vec::new, |part| self.clear_paths(&part, score)),
            }
        };
        let mut paths = match self.rules.stays_within {
            false => self.clear_paths(&all, score),
            true => self.candidates.iter().flat_map(within).collect(),
        };
        if paths.len() > 1 {
            paths.sort_by_cached_key(|path| walk_order(self.pair.run.scheme, &path.cigar));
        }
        let path = paths.into_iter().next()?;
        let is_second_turn = self.pair.target.is_second_turn(path.target.start);
        Some((self.pair.to_given(path), is_second_turn))
    }

    /// The same among those without these pairs. It lies whole in an entry that has the same best end.
    fn trace_without(&self, pairs: &TakenPairs, top: &Entry) -> Option<Parts> {
        let End { score, query, target } = top.best;
        let all = self.pair.before(&Area { query: query..query, target: target..target }, score);
        let tied = self.heap.iter().chain([top]).filter(|entry| entry.best == top.best);
        let paths = tied.filter_map(|entry| match &entry.table {
            Some(table) => table.path(&self.pair, pairs, top.best),
            None => self.pair.align(&all.end_within(&entry.within)?, score),
        });
        paths.min_by_key(|path| walk_order(self.pair.run.scheme, &path.cigar))
    }

    /// Paths with this score to a rectangle's last cell, with the tie rule's among them. A clear one
    /// lies in a part that starts, for every HSP in the way, either to its right or below it.
    fn clear_paths(&self, all: &Rectangle, score: i64) -> Vec<Parts> {
        let in_the_way: Vec<Rectangle> = self.taken_in(all).collect();
        let lefts =
            [all.columns.start].into_iter().chain(in_the_way.iter().map(|taken| taken.columns.end));
        let (mut paths, mut lowest_top) = (Vec::new(), usize::MAX);
        for left in lefts.filter(|&left| left <= all.columns.end) {
            let crossed = in_the_way.iter().filter(|taken| taken.columns.end > left);
            let top = crossed.map(|taken| taken.rows.end).fold(all.rows.start, usize::max);
            if top < lowest_top && top <= all.rows.end {
                lowest_top = top;
                let within = Rectangle { rows: top..all.rows.end, columns: left..all.columns.end };
                paths.extend(self.pair.align(&within, score));
            }
        }
        paths
    }
}

/// The best path of a candidate, and the most that another scores in other columns.
fn known_path(candidate: &Candidate) -> Option<(&Trace, i64)> {
    let Location::Path { path, beside } = candidate.location.as_deref()? else { return None };
    Some((path, *beside))
}

fn end_of(path: &Trace) -> End {
    End { score: path.score, query: path.query.end, target: path.target.end }
}

/// The key of a rectangle in which nothing scores more than this.
fn unscored(within: &Rectangle, score: i64) -> End {
    End { score, query: 0, target: within.columns.start }
}
