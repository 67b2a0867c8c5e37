//! The paths of a band's pairs, one query against a few batches of targets at a time.

use swathe_core::alignment::Parts;
use swathe_core::{Operation, Result, Strand, Trace};

use super::Detail;
use super::band::Found;
use super::run::Run;
use super::tiles::select;
use crate::pair::FULL_TABLE_CELLS;

/// The most targets of one task: a whole number of vectors.
const TARGETS: usize = 128;

/// Pairs with the same query and strand, by falling length of the target.
pub(super) struct Fan<'a> {
    pairs: &'a [Found],
    pub cells: u64,
}

pub(super) fn fans<'a>(run: &Run, pairs: &'a mut [Found]) -> Vec<Fan<'a>> {
    pairs.sort_unstable_by_key(|pair| (pair.query, pair.strand, pair.target));
    let cells = |pair: &Found| table_cells(run.codes(pair.query), run.codes(pair.target));
    // A pair too large for lanes is a task of its own.
    let runs = pairs.chunk_by(|a, b| {
        (a.query, a.strand) == (b.query, b.strand) && cells(a) <= FULL_TABLE_CELLS as u64
    });
    let fan = |pairs: &'a [Found]| Fan { pairs, cells: pairs.iter().map(cells).sum() };
    runs.flat_map(|run| run.chunks(TARGETS)).map(fan).collect()
}

fn table_cells(query: &[u8], target: &[u8]) -> u64 {
    (query.len() as u64 + 1) * (target.len() as u64 + 1)
}

impl Fan<'_> {
    /// The pairs that pass every cut, with their identities and perhaps their alignments.
    pub fn solve(&self, run: &Run) -> Result<Vec<Found>> {
        let query = run.codes(self.pairs[0].query);
        let targets: Vec<_> =
            self.pairs.iter().map(|pair| run.strand(pair.target, pair.strand)).collect();
        // Beyond a full table the path is the solver's own choice, so it must always be asked.
        let (places, direct) = select(&targets, |target| {
            run.is_direct(query)
                && run.is_direct(target)
                && table_cells(query, target) <= FULL_TABLE_CELLS as u64
        });
        let traces = run.solver.engine().map_or(Vec::new(), |engine| engine.traces(query, &direct));
        let mut traces = places.into_iter().zip(traces).peekable();

        let mut found = Vec::new();
        for (place, (pair, target)) in self.pairs.iter().zip(targets).enumerate() {
            let parts = match traces.next_if(|&(traced, _)| traced == place) {
                Some((_, trace)) => Some(describe(run, trace, [query, target])),
                None => run.solver.align_records(query, target, run.floor)?,
            };
            found.extend(parts.and_then(|parts| measure(run, pair, parts)));
        }
        Ok(found)
    }
}

/// Spells out the letters only if they are wanted.
fn describe(run: &Run, trace: Trace, [query, target]: [&[u8]; 2]) -> Parts {
    let scheme = run.solver.scheme;
    if run.detail == Detail::Alignment {
        return scheme.describe(trace, query, target);
    }
    let (score, distance) =
        (scheme.to_score(trace.score), scheme.distance(trace.score, &trace.cigar));
    let Trace { query, target, cigar, .. } = trace;
    Parts { score, distance, query, target, cigar, ..Parts::default() }
}

fn measure(run: &Run, pair: &Found, mut parts: Parts) -> Option<Found> {
    let job = run.job;
    let [m, n] = [pair.query, pair.target].map(|rank| run.outlines[rank].longest);
    let overhangs =
        if job.counts_overhangs { m + n - parts.query.len() - parts.target.len() } else { 0 };
    let identity = job.identity.of(&parts.cigar, [m, n], overhangs);
    if identity < job.min_identity
        || job.cutoff.max_distance.is_some_and(|most| parts.distance > most)
    {
        return None;
    }
    if pair.strand == Strand::Minus {
        parts.target = n - parts.target.end..n - parts.target.start;
    }
    let score = run.solver.scheme.units_reaching(parts.score);
    let alignment = (run.detail == Detail::Alignment).then(|| Box::new(parts));
    Some(Found { score, identity, alignment, ..*pair })
}

/// The same alignment, with its target as the query.
pub(super) fn swap(parts: &mut Parts, strand: Strand) {
    std::mem::swap(&mut parts.query, &mut parts.target);
    std::mem::swap(&mut parts.query_letters, &mut parts.target_letters);
    let swapped = parts.cigar.runs().map(|(operation, length)| match operation {
        Operation::Insertion => (Operation::Deletion, length),
        Operation::Deletion => (Operation::Insertion, length),
        pair => (pair, length),
    });
    parts.cigar = swapped.collect();
    if strand == Strand::Minus {
        parts.reverse_complement();
    }
}
