//! Scores a block of queries against a wave of targets, and shortlists what could be a hit.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

use rayon::prelude::*;
use swathe_core::{Mode, Result, Sequences};
use swathe_simd::Area;

use super::database::Wave;
use super::job::Job;
use super::progress::Meter;
use super::queries::Query;
use super::results::{Order, Target};
use super::view::{Reading, View, pieces};
use crate::lock;

mod shortlist;
mod tasks;

pub(super) use shortlist::{Found, Shortlist};

/// No target is cut into pieces shorter than this.
pub(super) const SHORTEST_PIECE: usize = 4096;
/// Longer queries go pair by pair, where their length is met with other methods.
const LONGEST_IN_LANES: usize = 1 << 18;

/// The targets of a wave, in every reading.
pub(super) struct Targets<'a> {
    records: Vec<(Order, &'a Sequences, usize)>,
    /// Record by record.
    views: Vec<View<'a>>,
    readings: usize,
    /// What hits keep of each record: with its codes, and without.
    kept: Vec<[OnceLock<Arc<Target>>; 2]>,
}

impl<'a> Targets<'a> {
    pub fn new(job: &Job, wave: &'a Wave) -> Self {
        let mut records = Vec::new();
        for (first, sequences) in &wave.runs {
            let order = |record| Order { position: first.position + record as u64, ..*first };
            records
                .extend((0..sequences.len()).map(|record| (order(record), &**sequences, record)));
        }
        let readings = &job.targets.readings;
        let view = |at: usize| {
            let (_, sequences, record) = records[at / readings.len()];
            job.targets.view(sequences.codes(record), readings[at % readings.len()])
        };
        let views = (0..records.len() * readings.len()).into_par_iter().map(view).collect();
        let kept = records.iter().map(|_| Default::default()).collect();
        Self { records, views, readings: readings.len(), kept }
    }

    pub fn views_of(&self, record: usize) -> &[View<'a>] {
        &self.views[record * self.readings..][..self.readings]
    }

    /// What a hit that has its alignment keeps of a record.
    pub fn label(&self, record: usize) -> Arc<Target> {
        self.kept[record][0].get_or_init(|| Arc::new(self.target(record, 0))).clone()
    }

    /// What a hit that is still to be traced keeps of a record.
    pub fn whole(&self, record: usize) -> Arc<Target> {
        self.kept[record][1].get_or_init(|| Arc::new(self.target(record, usize::MAX))).clone()
    }

    fn target(&self, record: usize, most_codes: usize) -> Target {
        let (order, sequences, record) = self.records[record];
        let (header, codes) = (sequences.header(record).into(), sequences.codes(record));
        Target {
            order,
            header,
            length: codes.len(),
            codes: codes[..codes.len().min(most_codes)].into(),
        }
    }

    /// The views, longest first, with long ones cut so that every hit lies whole in some piece.
    fn pieces(&self, overlap: Option<usize>) -> Vec<Piece> {
        let letters: usize = self.views.iter().map(|view| view.codes.len()).sum();
        // Long pieces spend less on overlaps, but there must be enough to fill lanes and cores.
        let even_share = letters / (256 * rayon::current_num_threads());
        let size = |overlap: usize| even_share.clamp(4 * overlap, 32 * overlap).max(SHORTEST_PIECE);
        let (size, overlap) = overlap.map_or((usize::MAX, 0), |overlap| (size(overlap), overlap));
        let mut all = Vec::with_capacity(self.views.len());
        for (view, View { codes, .. }) in self.views.iter().enumerate() {
            all.extend(pieces(0..codes.len(), size, overlap).map(|range| Piece { view, range }));
        }
        all.par_sort_unstable_by_key(|piece| Reverse(piece.range.len()));
        all
    }
}

struct Piece {
    view: usize,
    range: Range<usize>,
}

/// One reading of one query.
#[derive(Clone, Copy)]
struct Probe<'a> {
    query: usize,
    view: usize,
    reading: Reading,
    codes: &'a [u8],
}

/// For each query, the pieces that score at least its floor.
pub(super) fn scan(
    job: &Job,
    queries: &[Query],
    floors: &[i64],
    targets: &Targets,
    meter: &Meter,
) -> Result<Vec<Shortlist>> {
    let mut probes = Vec::new();
    for (query, Query { views, .. }) in queries.iter().enumerate() {
        // A view that could not reach the floor against a perfect partner needs no scan.
        let views =
            views.iter().enumerate().filter(|(_, view)| view.best_possible >= floors[query]);
        probes.extend(views.map(|(view, read)| Probe {
            query,
            view,
            reading: read.view.reading,
            codes: &read.view.codes,
        }));
    }
    probes.sort_by_key(|probe| probe.reading == Reading::ReverseComplement);

    // A free query end may overhang only the target's own end, so a piece would score too much.
    let free = job.search.mode.free_ends();
    let may_cut = job.search.mode == Mode::Local || !(free.query_start || free.query_end);
    let span =
        |probe: &Probe| queries[probe.query].views[probe.view].span(job, floors[probe.query]);
    let overlap = probes
        .iter()
        .try_fold(0, |longest, probe| Some(span(probe)?.max(longest)))
        .filter(|_| may_cut);
    let pieces = targets.pieces(overlap);
    let codes: Vec<&[u8]> =
        pieces.iter().map(|piece| &targets.views[piece.view].codes[piece.range.clone()]).collect();

    let shortlists: Vec<_> =
        floors.iter().map(|&floor| Mutex::new(Shortlist::new(floor, job.max_hits))).collect();
    let tasks = tasks::divide(&probes, &codes);
    let cells = tasks.iter().map(|task| task.cells).sum();
    tasks.into_iter().par_bridge().try_for_each(|task| {
        let floors: Vec<i64> =
            task.probes.iter().map(|probe| lock(&shortlists[probe.query]).floor).collect();
        score(
            job,
            task.probes,
            &floors,
            &codes[task.pieces.clone()],
            &mut |probe, piece, score, end| {
                let (probe, Piece { view, range }) =
                    (task.probes[probe], &pieces[task.pieces.start + piece]);
                let (record, views) = (
                    view / targets.readings,
                    [probe.view, view % targets.readings].map(|view| view as u8),
                );
                let is_whole = range.len() == targets.views[*view].codes.len();
                let end = end.filter(|_| is_whole && job.search.with_alignments).map(Box::new);
                lock(&shortlists[probe.query]).push(Found {
                    record,
                    views,
                    range: range.clone(),
                    score,
                    end,
                });
            },
        );
        meter.add(task.cells, cells);
        job.search.runtime.check()
    })?;
    Ok(shortlists.iter().map(|shortlist| std::mem::take(&mut *lock(shortlist))).collect())
}

/// Reports each probe and piece whose score reaches the probe's floor. The probes share a solver.
fn score(
    job: &Job,
    probes: &[Probe],
    floors: &[i64],
    pieces: &[&[u8]],
    report: &mut dyn FnMut(usize, usize, i64, Option<Area>),
) {
    let solver = job.solver(probes[0].reading);
    let queries: Vec<&[u8]> = probes.iter().map(|probe| probe.codes).collect();
    if let Some(engine) =
        solver.engine().filter(|_| queries.iter().all(|query| query.len() <= LONGEST_IN_LANES))
    {
        return engine.locate(&queries, floors, pieces, report);
    }
    for (probe, query) in queries.iter().enumerate() {
        for (piece, target) in
            pieces.iter().enumerate().take_while(|_| solver.runtime.check().is_ok())
        {
            solver
                .score(query, target, floors[probe])
                .into_iter()
                .for_each(|score| report(probe, piece, score, None));
        }
    }
}
