//! Every site of a whole query, as `swathe_scalar::sites` defines them.
//!
//! The sites are sought in the query's own direction, so that both strands are treated alike. Each
//! alignment that reaches the minimum score lies in a candidate window, and with it all the others
//! with its end that score as much. The kernels narrow the windows down under the same rule. So runs of
//! overlapping windows give the sites of the whole target. A run on a circle is taken with enough of the
//! circle on either side.

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;
use swathe_core::alignment::Parts;
use swathe_core::{Mode, alphabet};
use swathe_scalar::sites::{self, Site};

use super::pair::{ContextPair, Rectangle};
use crate::request::Limit;
use crate::search::candidates::Candidate;
use crate::stage::Count;
use crate::stage::context::Frame;
use crate::stage::cuts::keep_best;
use crate::stage::solver::Solver;
use crate::stage::tile::windows;

/// Each site makes its window be scanned again, so none is longer than so many sites can be.
const SPANS: usize = 64;

/// The sites in these windows of one pair, as they are reported. Those that could not be among the
/// `most` best may be left out.
pub(super) fn find(
    pair: ContextPair,
    candidates: &[Candidate],
    min_score: i64,
    most: Limit,
) -> Vec<Parts> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    let narrow = |one: &Candidate| narrowed(pair, one.within.columns.clone(), min_score);
    let mut windows: Vec<_> = candidates.par_iter().flat_map_iter(narrow).collect();
    windows.sort_by_key(|window| window.start);
    for window in windows {
        match runs.last_mut() {
            Some(last) if window.start <= last.end => last.end = last.end.max(window.end),
            _ => runs.push(window),
        }
    }
    runs.into_par_iter().flat_map_iter(|run| in_run(pair, run, min_score, most)).collect()
}

/// Parts of some columns, such that each alignment that reaches the minimum score lies whole in one.
fn narrowed(pair: ContextPair, columns: Range<usize>, min_score: i64) -> Vec<Range<usize>> {
    let span = pair.column_span(min_score).filter(|&span| span > 0);
    let Some(span) = span.filter(|_| pair.run.runtime.isa.is_some()) else { return vec![columns] };
    let (mut left, mut parts) = (Vec::from_iter(windows(columns, SPANS * span, span)), Vec::new());
    while let Some(columns @ Range { start, end }) = left.pop() {
        let Some(best) = pair.end(&Rectangle { columns, ..pair.whole() }, min_score) else {
            continue;
        };
        // The margins take in the other ends of the same site.
        let margin = span.div_ceil(4);
        let first = best.target.saturating_sub(span + margin).max(start);
        let last = end.min(first + span + 2 * margin);
        parts.push(first..last);
        // Of equal ends, the best is the first.
        left.extend((first > start && best.score > min_score).then(|| start..first + span));
        left.extend((last < end).then(|| last - span..end));
    }
    parts
}

fn in_run(pair: ContextPair, run: Range<usize>, min_score: i64, most: Limit) -> Vec<Parts> {
    let (context, length) = (pair.target, pair.target.given_length);
    let margin =
        if context.is_circle { 2 * pair.column_span(min_score).unwrap_or(length) } else { 0 };
    let mut target = match context.is_circle && length > 0 {
        true => {
            let first = run.start + length - margin % length;
            (first..first + run.len() + 2 * margin).map(|at| context.codes[at % length]).collect()
        }
        false => context.codes[run.clone()].to_vec(),
    };
    let (mut query, is_minus) = (pair.query.codes.to_vec(), pair.query.frame == Frame::Minus);
    if is_minus {
        [query, target] = [query, target].map(|codes| alphabet::reverse_complement(&codes));
    }
    // Where a site lies in the context, unless it starts in a margin or belongs to another turn.
    let place = |site: &Site| {
        let offset = if is_minus { target.len() - site.target.end } else { site.target.start };
        let start = run.start + offset.checked_sub(margin).filter(|&offset| offset < run.len())?;
        let range = start..start + site.target.len();
        (!context.is_circle || start < length && range.end < 2 * length).then_some(range)
    };
    let solver = Solver { mode: Mode::Global, ..pair.run.solver(Frame::Plus) };
    let all = sites::find(solver.scheme, &query, &target, min_score).into_iter();
    let mut all: Vec<_> =
        all.filter_map(|site| Some((context.to_given(place(&site)?), site))).collect();
    keep_best(&mut all, most, |(given, site)| (Reverse(site.score), given.start, given.end));
    pair.run.count(Count::Traced, all.len());
    let describe = |(given, site): (Range<usize>, Site)| {
        let trace = site
            .path(solver.scheme, [&query, &target], |costs, pair| solver.scalar_trace(costs, pair));
        let path = solver.scheme.describe(trace, &query, &target);
        Parts { query: pair.query.to_given(path.query.clone()), target: given, ..path }
    };
    all.into_iter().map(describe).collect()
}
