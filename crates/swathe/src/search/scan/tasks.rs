//! Divides a scan among the threads, whether it has one query or thousands.

use std::ops::Range;

use super::{Probe, Reading};

/// The most lanes that any back end has.
const BATCH: usize = 64;
/// The query letters of one task.
const ROWS: usize = 2000;
/// The queries of one task when they, and not the targets, fill the lanes.
const IN_LANES: usize = 4 * BATCH;
/// Large tasks repack their leftover pairs better. Small ones report and cancel sooner.
const CELLS: Range<u64> = 50_000_000..60_000_000_000;
/// The most target letters of one task.
const LETTERS: u64 = 3_000_000;

/// Some probes against some pieces.
pub(super) struct Task<'a> {
    pub probes: &'a [Probe<'a>],
    pub pieces: Range<usize>,
    pub cells: u64,
}

/// Tasks to be started in order. They shrink towards the end, so that the threads finish together.
pub(super) fn divide<'a>(probes: &'a [Probe<'a>], pieces: &[&[u8]]) -> Vec<Task<'a>> {
    let queries_fill_lanes = pieces.len() < BATCH && probes.len() > 2 * pieces.len();
    let step = if pieces.len() < BATCH / 4 && !queries_fill_lanes { 1 } else { BATCH };
    let rows = |probes: &[Probe]| probes.iter().map(|probe| probe.codes.len() as u64).sum::<u64>();
    let letters = |pieces: &[&[u8]]| pieces.iter().map(|piece| piece.len() as u64).sum::<u64>();
    let threads = rayon::current_num_threads() as u64;
    let mut cells_left = rows(probes) * letters(pieces);

    let mut tasks = Vec::new();
    for probes in groups(probes, queries_fill_lanes) {
        let (rows, mut end) = (rows(probes), 0);
        while end < pieces.len() {
            let share = if threads == 1 { u64::MAX } else { cells_left / (2 * threads) };
            let wanted = share.min(rows * LETTERS).clamp(CELLS.start, CELLS.end);
            let (start, mut cells) = (end, 0);
            while cells < wanted && end < pieces.len() {
                let next = pieces.len().min(end + step);
                cells += rows * letters(&pieces[end..next]);
                end = next;
            }
            cells_left -= cells;
            tasks.push(Task { probes, pieces: start..end, cells });
        }
    }
    tasks
}

/// Runs of probes that share a solver, and are few enough for one task.
fn groups<'a>(
    mut probes: &'a [Probe<'a>],
    fill_lanes: bool,
) -> impl Iterator<Item = &'a [Probe<'a>]> {
    let is_minus = |probe: &Probe| probe.reading == Reading::ReverseComplement;
    std::iter::from_fn(move || {
        let (first, mut rows) = (probes.first()?, 0);
        let fitting = probes.iter().enumerate().take_while(|&(count, probe)| {
            rows += probe.codes.len() + 1;
            is_minus(probe) == is_minus(first)
                && if fill_lanes { count < IN_LANES } else { rows <= ROWS }
        });
        probes.split_off(..fitting.count().max(1))
    })
}
