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
use swathe_core::{Alphabet, Costs, Error, Mode, Result, alphabet};
use swathe_scalar::sites::{self, Rules, Site};

use super::pair::{ContextPair, Rectangle};
use crate::request::{Job, Limit, MayOverlap, Settings};
use crate::search::candidates::Candidate;
use crate::stage::Count;
use crate::stage::context::Frame;
use crate::stage::cuts::keep_best;
use crate::stage::solver::Solver;
use crate::stage::tile::windows;

/// Each site makes its window be scanned again, so none is longer than so many sites can be.
const SPANS: usize = 64;

/// Fewer cells are quicker to go through once than to narrow down again and again.
const FEW_CELLS: u64 = 1 << 12;

/// Checks the settings for primers and guides, and adds what they imply.
pub(in crate::search) fn prepare_sites(job: &mut Job) -> Result<()> {
    let (settings, is_dna) = (&mut job.settings, job.scoring.alphabet() == Alphabet::Dna);
    if settings.ambiguous_targets == Some(true) {
        if !job.scoring.recipe().iupac {
            return Err(Error::usage(
                "--ambiguous-targets needs a scoring in which ambiguity codes match",
            )
            .with_hint("add --preset primer or --iupac"));
        }
        job.scoring = job.scoring.with_ambiguous_targets();
    }
    let flags = [
        ("--pam", settings.pam.is_some()),
        ("--ungapped", settings.ungapped == Some(true)),
        ("--exact-3p", settings.exact_3p.is_some()),
    ];
    let Some((flag, _)) = flags.into_iter().find(|&(_, is_given)| is_given) else { return Ok(()) };
    let is_semiglobal =
        job.mode != Mode::Local && job.mode.free_ends() == Mode::Semiglobal.free_ends();
    if !is_semiglobal || *settings.may_overlap.get_or_insert(MayOverlap::Both) != MayOverlap::Both {
        return Err(Error::usage(format!("{flag} chooses among the sites of a whole query"))
            .with_hint("use --preset primer, without --mode or --may-overlap"));
    } else if settings.pam.is_some() && !is_dna {
        return Err(Error::usage("--pam is for DNA").with_hint("use --preset primer"));
    }
    Ok(())
}

/// Falling scores from the best that a site could have to the minimum. Once one gives the `most` sites that are
/// wanted, the weaker ones, which are far more, need not be found.
pub(super) fn minimums<'a>(
    pairs: impl Iterator<Item = (ContextPair<'a>, &'a [Candidate])> + Clone,
    min_score: i64,
    most: Limit,
) -> Vec<i64> {
    let all = pairs.clone().flat_map(|(_, all)| all);
    let best = all.clone().map(|one| one.score).max();
    let best = best.filter(|_| {
        most != Limit::All && all.map(|one| one.within.cells()).sum::<u64>() > FEW_CELLS
    });
    // No end scores less than the whole query against a gap, unless the rules forbid that.
    let lowest = pairs
        .map(|(pair, _)| -pair.run.scheme.gaps().cost(pair.query.codes.len()))
        .fold(min_score, i64::max);
    let drops = std::iter::successors(Some(0), |drop| Some(drop + 1 + drop / 4));
    drops
        .map_while(|drop| best.map(|best| best - drop).filter(|&own| own > lowest))
        .chain([min_score])
        .collect()
}

/// The sites in these windows of one pair, as they are reported. Those that could not be among the
/// `most` best may be left out.
pub(super) fn find(
    pair: ContextPair,
    settings: &Settings,
    candidates: &[Candidate],
    min_score: i64,
    most: Limit,
) -> Vec<Parts> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    let narrow = |one: &Candidate| narrowed(pair, one.columns_with_sites(), min_score);
    let mut windows: Vec<_> =
        candidates.par_iter().filter(|one| one.score >= min_score).flat_map_iter(narrow).collect();
    windows.sort_by_key(|window| window.start);
    for window in windows {
        match runs.last_mut() {
            Some(last) if window.start <= last.end => last.end = last.end.max(window.end),
            _ => runs.push(window),
        }
    }
    runs.into_par_iter().flat_map_iter(|run| in_run(pair, settings, run, min_score, most)).collect()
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

fn in_run(
    pair: ContextPair,
    settings: &Settings,
    run: Range<usize>,
    min_score: i64,
    most: Limit,
) -> Vec<Parts> {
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
    // The letter at a place of `target`, or beyond its ends.
    let letter = |at: isize| {
        let offset = if is_minus { target.len() as isize - 1 - at } else { at };
        let place = run.start as isize - margin as isize + offset;
        let place =
            if context.is_circle { place.checked_rem_euclid(length as isize)? } else { place };
        let code = *context.codes.get(usize::try_from(place).ok()?)?;
        Some(if is_minus { alphabet::COMPLEMENT[usize::from(code)] } else { code })
    };
    let is_beside = |is_start: bool, at: usize| {
        let pam = settings.pam.as_ref().filter(|pam| pam.is_at_5p() == is_start);
        pam.is_none_or(|pam| {
            pam.adjoins(
                |offset| letter(at as isize + offset),
                settings.ambiguous_targets == Some(true),
            )
        })
    };
    let rules = Rules {
        is_ungapped: settings.ungapped == Some(true),
        exact_end: settings.exact_3p.unwrap_or(0),
        may_start: &|at| is_beside(true, at),
        may_end: &|at| is_beside(false, at),
    };
    let all = sites::find(solver.scheme, [&query, &target], min_score, rules).into_iter();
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
