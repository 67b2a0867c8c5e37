//! The HSPs of one pair of contexts, best first, each clear of those taken before.
//!
//! Every alignment that reaches the minimum score and is clear of what is taken lies whole in one of a heap
//! of windows, whose score is at least its own. So if the top window is itself clear, its best
//! alignment is the best of all. Among equal windows the earliest is on top, and any alignment that
//! ended sooner than its best would lie within it too. The hits are therefore those of the tie rule
//! on the whole target, however it was cut.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::ops::Range;

use swathe_core::End;
use swathe_core::alignment::Parts;

use super::pair::ContextPair;
use crate::pipeline::candidates::Candidate;
use crate::pipeline::context::windows;

/// A window is cut again if it is this many times as long as a hit can be, and [`SHORT`] or more.
/// Each hit makes its window be scored again, so with many hits windows should be short.
const SPANS: usize = 8;
const SHORT: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct ScoredWindow {
    score: i64,
    start: Reverse<usize>,
    stop: usize,
    /// Where its best alignment ends on the query and the target, once that is known.
    best_end: Option<(usize, usize)>,
}

pub(super) struct HspQueue<'a> {
    pub pair: ContextPair<'a>,
    min_score: i64,
    windows: BinaryHeap<ScoredWindow>,
    /// The end and start of each stretch that earlier hits cover. They do not overlap.
    taken: BTreeMap<usize, usize>,
    /// The top window's alignment, once it is traced.
    hsp: Option<Parts>,
}

impl<'a> HspQueue<'a> {
    pub fn new(pair: ContextPair<'a>, candidates: &[Candidate], min_score: i64) -> Self {
        let window = |Candidate { score, window, .. }: &Candidate| ScoredWindow {
            score: *score,
            start: Reverse(window.start),
            stop: window.end,
            best_end: None,
        };
        let windows = candidates
            .iter()
            .filter(|candidate| candidate.score >= min_score)
            .map(window)
            .collect();
        Self { pair, min_score, windows, taken: BTreeMap::new(), hsp: None }
    }

    /// The score of the next hit.
    pub fn next_score(&mut self) -> Option<i64> {
        loop {
            let top = *self.windows.peek()?;
            let window = top.start.0..top.stop;
            if self.taken_within(&window).next().is_none() {
                return Some(top.score);
            }
            self.windows.pop();
            self.hsp = None;
            if self.pair.has_windows() {
                self.clear_parts(window).into_iter().for_each(|part| self.add(part));
            }
        }
    }

    /// The next hit, if it has this score. Call [`next_score`](Self::next_score) first.
    pub fn next_hsp(&mut self, score: i64) -> Option<&Parts> {
        let top = *self.windows.peek().filter(|top| top.score == score)?;
        if self.hsp.is_none() {
            let end = match top.best_end {
                Some((query, target)) => End { score, query, target },
                None => self.pair.end(top.start.0..top.stop, score)?,
            };
            let earliest = self.taken.range(..=top.start.0).next_back().map_or(0, |(&end, _)| end);
            self.hsp = self.pair.align_ending(earliest, end);
        }
        self.hsp.as_ref()
    }

    /// Keeps later hits off a range of the target as it was given.
    pub fn exclude(&mut self, range: Range<usize>) {
        let mut range = self.pair.target.touching(range);
        // Hits in other frames can touch the same codon.
        for neighbour in self.taken_within(&range).collect::<Vec<_>>() {
            self.taken.remove(&neighbour.end);
            range = range.start.min(neighbour.start)..range.end.max(neighbour.end);
        }
        if !range.is_empty() {
            self.taken.insert(range.end, range.start);
        }
        self.hsp = None;
    }

    fn taken_within(&self, window: &Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let after = self.taken.range(window.start + 1..).map(|(&end, &start)| start..end);
        after.take_while(move |taken| taken.start < window.end)
    }

    fn clear_parts(&self, window: Range<usize>) -> Vec<Range<usize>> {
        let (mut parts, mut start) = (Vec::new(), window.start);
        for taken in self.taken_within(&window) {
            parts.push(start..taken.start);
            start = taken.end;
        }
        parts.push(start..window.end);
        parts.retain(|part| !part.is_empty());
        parts
    }

    fn add(&mut self, part: Range<usize>) {
        let span = self.pair.span(self.min_score);
        let (size, overlap) = span.map_or((usize::MAX, 0), |span| (SHORT.max(SPANS * span), span));
        for window in windows(part, size, overlap) {
            if let Some(End { score, query, target }) =
                self.pair.end(window.clone(), self.min_score)
            {
                let best_end = Some((query, target));
                self.windows.push(ScoredWindow {
                    score,
                    start: Reverse(window.start),
                    stop: window.end,
                    best_end,
                });
            }
        }
    }
}
