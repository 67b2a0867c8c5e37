//! The path of a local alignment, in lanes that are too narrow for its score.
//!
//! A lane holds `H` above a floor, which starts at zero and rises whenever a cell nears the lane's top.
//! So no sum saturates upwards. One that saturates downwards starts a path from the floor, with a score
//! that it has not earned. Each cell is therefore an upper bound on the true `H`.
//!
//! The recurrence is that of a [`Column`](super::Column), but deletions do not open after insertions,
//! since the two may swap places at the same cost. The columns are computed where the table keeps them,
//! each with the insertions that enter its lanes.
//!
//! # Why the path is the tie rule's
//!
//! The walk back keeps count of the score that is left to explain. If that comes to zero, the path is a
//! real one, with a score that bounds all others. No earlier cell can truly have as much, or its bound
//! would. At each step the walk had all the choices of the true table, and took the first of them that
//! seemed open, which then proved to be. If the count does not come to zero, wider lanes take over.

use std::cell::Cell;
use std::hint::select_unpredictable;

use swathe_core::{Costs, End, Trace};

use super::Workspace;
use super::column::{Descent, first_row_with};
use crate::Engine;
use crate::backend::{Kernel, Lane, Vector, lanes_of};

/// The floor rises by this share of a lane's range, and by the highest score of a pair.
const RISE: i64 = 8;

/// What one table says of a pair's local alignments.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LocalPaths {
    /// No alignment scores more.
    pub upper_bound: i64,
    /// The [outline](swathe_core::Cigar::outline) of the tie rule's alignment, if it reaches the minimum score.
    pub best: Option<Trace>,
    /// No alignment scores more that shares no letter of the target with that one.
    pub beside: i64,
    /// The outline of the best with the two in each other's places, if it was asked for and is known.
    pub swapped: Option<Trace>,
}

/// Which paths are wanted.
#[derive(Clone, Copy, Default)]
pub struct Wanted<'a> {
    /// The lowest score that is of use.
    pub min_score: i64,
    /// For each code, the most that it can add to a score. The table ends once the target's letters that are
    /// left could not bring any path up to the minimum. Without them it is filled whole.
    pub gains: Option<&'a [i64]>,
    /// Whether the path the other way round is wanted too, which takes a symmetric scheme.
    pub swapped: bool,
}

pub(super) struct Local<'a> {
    pub engine: &'a Engine<'a>,
    pub pair: [&'a [u8]; 2],
    pub wanted: Wanted<'a>,
    pub workspace: &'a mut Workspace,
}

impl Kernel for Local<'_> {
    type Output = Option<LocalPaths>;

    #[inline(always)]
    fn run<V: Vector>(self, cpu: V::Cpu) -> Option<LocalPaths> {
        let Self { engine, pair: pair @ [query, target], wanted, workspace } = self;
        let (gaps, reward) = (engine.scheme.gaps(), engine.scheme.max_score());
        let (lowest, top): (i64, i64) = (V::Lane::LOWEST.into(), V::Lane::HIGHEST.into());
        let (zero, rise) = (V::of(cpu, lowest), (top / (RISE / 2) + reward).min(top));
        let segments = query.len().div_ceil(V::LANES).max(1);

        let (mut starts, stride) = ([0; 256], segments + 1);
        let profile = workspace.profile.build::<V>(cpu, engine, pair, segments, &mut starts);
        let table = workspace.table.vectors::<V>(cpu, (target.len() + 1) * stride);
        let deletions = &mut workspace.columns.filled(cpu, segments, zero)[..segments];
        // For each column: its highest `H`, and what turns a lane into an `H`.
        let (peaks, mut offset) = (&mut workspace.peaks, -lowest);
        peaks.clear();
        peaks.resize(target.len() + 1, [0, offset]);

        let (first, extend) = (V::of(cpu, gaps.first()), V::of(cpu, gaps.extend));
        let descent = Descent::new(cpu, gaps, segments);
        let (mut previous, later) = table.split_at_mut(stride);
        previous.fill(zero);
        let (mut entering, mut last) = (zero, zero);
        let gain = |letter: u8| wanted.gains.map_or(0, |gains| gains[usize::from(letter)]);
        // What a column's highest `H` must be, until one has reached the minimum.
        let all = wanted.gains.map(|_| target.iter().copied().map(gain).sum::<i64>());
        let mut needed = all.map_or(0, |all| wanted.min_score.saturating_sub(all));
        for ((&letter, column), peak) in
            target.iter().zip(later.chunks_exact_mut(stride)).zip(&mut peaks[1..])
        {
            let scores = &profile[starts[usize::from(letter)]..][..segments];
            let (left, cells) = (&previous[..segments], &mut column[..segments]);
            let mut diagonal = last.max(descent.in_last_segment(entering)).shift_in(zero, 1);
            let (mut insertion, mut highest) = (zero, zero);
            for s in 0..segments {
                let mut cell = diagonal.adds(scores[s]).max(deletions[s]);
                if !V::Lane::SATURATES {
                    cell = cell.max(zero);
                }
                (diagonal, entering) = (left[s].max(entering), entering.subs(extend));
                let opened = cell.subs(first);
                deletions[s] = deletions[s].subs(extend).max(opened);
                (last, highest) = (cell.max(insertion), highest.max(cell));
                (cells[s], insertion) = (last, insertion.subs(extend).max(opened));
            }
            entering = descent.across_lanes(insertion.shift_in(zero, 1));
            column[segments] = entering;
            let highest = highest.highest();
            peak[0] = highest + offset;
            needed += gain(letter);
            if peak[0] < needed {
                return Some(LocalPaths {
                    upper_bound: wanted.min_score - 1,
                    ..LocalPaths::default()
                });
            }
            needed = select_unpredictable(peak[0] < wanted.min_score, needed, i64::MIN);
            if highest > top - reward {
                for cell in column.iter_mut().chain(&mut *deletions) {
                    *cell = cell.subs(V::of(cpu, rise));
                }
                (entering, last, offset) = (column[segments], column[segments - 1], offset + rise);
            }
            (peak[1], previous) = (offset, column);
        }

        let score = peaks.iter().map(|peak| peak[0]).max().unwrap_or(0);
        let mut paths = LocalPaths { upper_bound: score, ..LocalPaths::default() };
        if score < wanted.min_score {
            return Some(paths);
        }
        // The first best cell of each column that has one, as column and row. The first never ends in a gap.
        let mut ends = Vec::new();
        for (j, peak) in peaks.iter().enumerate().filter(|(_, peak)| peak[0] == score && score > 0)
        {
            let best = V::of(cpu, score - peak[1]);
            ends.push([j, 1 + first_row_with(&table[j * stride..][..segments], best)]);
        }
        let [last, row] = ends.first().copied().unwrap_or_default();
        let lanes = lanes_of(table);
        let cell = |i: usize, j: usize| {
            let Some(row) = (i as u32).checked_sub(1) else { return 0 };
            let (lane, s) = ((row / segments as u32) as usize, (row % segments as u32) as usize);
            let [own, entering] =
                [s, segments].map(|at| lanes[(j * stride + at) * V::LANES + lane].into());
            own.max(entering - gaps.extend * s as i64) + peaks[j][1]
        };
        let path = walk(engine, pair, End { score, query: row, target: last }, cell)?;

        // After the path's end its own score lingers, but a rival has had only so many columns.
        let before = peaks[..=path.target.start].iter().map(|peak| peak[0]);
        let after = peaks[last..].iter().zip(0..).map(|(peak, width)| peak[0].min(reward * width));
        (paths.beside, paths.best) = (before.chain(after).max().unwrap_or(0), Some(path));

        if wanted.swapped {
            let [last, row] = ends.into_iter().min_by_key(|end| end[1]).unwrap_or_default();
            let end = End { score, query: last, target: row };
            paths.swapped = walk(engine, [target, query], end, |j, i| cell(i, j));
        }
        Some(paths)
    }
}

/// The path back from an end, if it is a real one.
fn walk(
    engine: &Engine,
    [query, target]: [&[u8]; 2],
    end: End,
    cell: impl Fn(usize, usize) -> i64,
) -> Option<Trace> {
    let is_explained = Cell::new(end.score == 0);
    let path = engine.walk_outline(query, target, end, |i, j, score| {
        is_explained.set(score == 0);
        cell(i, j) >= score
    });
    is_explained.get().then_some(path)
}
