//! Global or overlap alignment in a band of diagonals, with a pair of its own in each 16-bit lane.
//!
//! Slot `s` of row `i` is the cell `(i, i + lowest + s)`, where `lowest` is the lane's first
//! diagonal. So Gotoh's recurrence reads the same slot of the row above for a pair of letters, the
//! next slot for an insertion, and the slot before in its own row for a deletion. Every `H` is kept. A letter
//! scores zero outside the target, which carries the zeros of a free first row down to the first column.
//!
//! No score passes the top of a lane, because [`Scores::of`] limits the rows. One that falls below the
//! bottom stays there, as do the cells outside the band, and a path gains at most the best score a row from
//! there. So a result above that is the score of a real path, and no other is handed out.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::ops::RangeInclusive;

use swathe_core::{Costs, End, FreeEnds, Trace};

use crate::Engine;
use crate::backend::{Buffer, Kernel, Lane, Vector, lanes_of, lanes_of_mut};
use crate::myers::Letters;
use crate::uniform::Uniform;

thread_local!(pub(super) static WORKSPACE: RefCell<Buffer> = RefCell::default());

/// A pair, and how many diagonals its band has on each side of those from its first cell to its last.
#[derive(Clone, Copy)]
pub(crate) struct Band<'a> {
    pub pair: [&'a [u8]; 2],
    pub margin: usize,
}

impl Band<'_> {
    pub fn rows(&self) -> usize {
        self.pair[0].len()
    }

    pub fn width(&self) -> usize {
        self.rows().abs_diff(self.pair[1].len()) + 2 * self.margin + 1
    }

    /// The first diagonal `j - i`, without its sign.
    fn below(&self) -> usize {
        self.rows().saturating_sub(self.pair[1].len()) + self.margin
    }
}

/// What the letters of some pairs score with each other.
pub(crate) struct Scores {
    /// If there are only two scores. Otherwise each is looked up on its own.
    pub uniform: Option<Uniform>,
    /// For each code of the queries, the most that it adds to a score; and the most that any does.
    pub best: [i64; 256],
    most: i64,
}

impl Scores {
    /// `None` unless 16 bits can hold the scores of all their rows.
    pub fn of(engine: &Engine, pairs: &[[&[u8]; 2]]) -> Option<Self> {
        const RANGE: RangeInclusive<i64> = -(i16::MAX as i64)..=i16::MAX as i64;
        let (scheme, mut best) = (engine.scheme, [0; 256]);
        let [queries, targets] = [0, 1].map(|side| {
            Letters::of(&Vec::from_iter(pairs.iter().map(|pair| pair[side])), scheme.letters())
        });
        for &a in queries.codes() {
            best[usize::from(a)] =
                targets.codes().iter().map(|&b| scheme.score(a, b)).fold(0, i64::max);
        }
        let (most, rows) = (*best.iter().max()?, pairs.iter().map(|pair| pair[0].len()).max()?);
        let extremes = [most * rows.max(1) as i64, scheme.min_score(), scheme.gaps().first()];
        let uniform = Uniform::new(scheme, [queries.codes(), targets.codes()]);
        extremes.iter().all(|value| RANGE.contains(value)).then_some(Self { uniform, best, most })
    }
}

/// One lane of a filled table.
pub(crate) struct Filled<'a> {
    engine: &'a Engine<'a>,
    band: Band<'a>,
    /// `H`, or the lowest value outside the band.
    cells: &'a [i16],
    /// The steps in `cells` from slot to slot, and the slots from row to row.
    steps: [usize; 2],
    /// The best end within the band.
    pub end: End,
}

impl Filled<'_> {
    #[inline]
    fn cell(&self, i: usize, j: usize) -> i64 {
        let [lanes, slots] = self.steps;
        let slot = (j + self.band.below()).wrapping_sub(i).min(slots - 1);
        self.cells[(i * slots + slot) * lanes].into()
    }

    /// The tie rule's end among the band's cells in the last row and the last column.
    fn free_end(&self) -> End {
        let ([m, n], below, width) =
            (self.band.pair.map(<[u8]>::len), self.band.below(), self.band.width());
        let in_row = (m.saturating_sub(below)..=n).map(|j| (m, j));
        let in_column = ((n + below + 1).saturating_sub(width)..m).map(|i| (i, n));
        let ends = in_row.chain(in_column).map(|(query, target)| End {
            score: self.cell(query, target),
            query,
            target,
        });
        ends.min_by_key(|end| (Reverse(end.score), end.target, end.query)).unwrap_or_default()
    }

    /// The tie rule's path, if the band holds every optimal path. The walk only asks whether a cell
    /// lies on one of those, and there the band's `H` is the whole table's.
    pub fn trace(&self) -> Trace {
        let [query, target] = self.band.pair;
        self.engine.walk_back(query, target, self.end, |i, j| self.cell(i, j))
    }
}

/// Fills the bands, of which there are no more than lanes, and lends each lane whose score is real.
pub(crate) fn fill(
    engine: &Engine,
    scores: &Scores,
    bands: &[Band],
    lend: &mut dyn FnMut(usize, Filled),
) {
    WORKSPACE.with_borrow_mut(|buffer| {
        engine.isa.run::<i16, _>(Fill { engine, scores, bands, buffer, lend });
    });
}

struct Fill<'a> {
    engine: &'a Engine<'a>,
    scores: &'a Scores,
    bands: &'a [Band<'a>],
    buffer: &'a mut Buffer,
    lend: &'a mut dyn FnMut(usize, Filled),
}

impl Kernel for Fill<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, cpu: V::Cpu) {
        let Self { engine, scores, bands, buffer, lend } = self;
        let rows = bands.iter().map(Band::rows).max().unwrap_or(0);
        let width = bands.iter().map(Band::width).max().unwrap_or(0);
        // Each row ends with a slot that stays outside the band.
        let (slots, gaps, outside) = (width + 1, engine.scheme.gaps(), V::of(cpu, i64::MIN));
        let (zero, is_free) = (V::of(cpu, 0), engine.mode.free_ends() != FreeEnds::NONE);
        let vectors = buffer.vectors::<V>(cpu, 3 * (rows + slots) + (rows + 2) * slots);
        let (edges, table) = vectors.split_at_mut(2 * (rows + slots));
        let (penalties, table) = table.split_at_mut(rows + slots);
        let (paired, table) = table.split_at_mut(slots);
        edges.fill(outside);
        penalties.fill(zero);
        table[..slots].fill(outside);
        let (queries, edges) = edges.split_at_mut(rows);
        let (targets, insertions) = edges.split_at_mut(rows + slots);
        for (lane, band) in bands.iter().enumerate() {
            let ([query, target], below) = (band.pair, band.below());
            if let Some(uniform) = &scores.uniform {
                spread(queries, lane, query.iter().map(|&code| uniform.recode(code).into()));
                spread(&mut targets[below..], lane, target.iter().map(|&code| code.into()));
                spread(&mut penalties[below..], lane, target.iter().map(|_| uniform.penalty));
            }
            spread(
                &mut table[if is_free { 0 } else { below }..width],
                lane,
                (0..).map(|j| engine.top_edge(j)),
            );
        }

        let reward = V::of(cpu, scores.uniform.as_ref().map_or(0, |uniform| uniform.reward));
        let (first, extend) = (V::of(cpu, gaps.first()), V::of(cpu, gaps.extend));
        for (i, &letter) in queries.iter().enumerate() {
            let (above, row) = table[i * slots..][..2 * slots].split_at_mut(slots);
            let (paired, insertions) = (&mut paired[..width], &mut insertions[..slots]);
            if scores.uniform.is_some() {
                for ((score, &target), &penalty) in
                    paired.iter_mut().zip(&targets[i..]).zip(&penalties[i..])
                {
                    *score = V::select(letter.eq(target), reward, penalty);
                }
            } else {
                paired.fill(zero);
                for (lane, band) in bands.iter().enumerate().filter(|(_, band)| i < band.rows()) {
                    let (own, below) = (engine.scheme.row(band.pair[0][i]), band.below());
                    let letters = band.pair[1].iter().skip(i.saturating_sub(below));
                    spread(
                        &mut paired[below.saturating_sub(i)..],
                        lane,
                        letters.map(|&code| own[usize::from(code)].into()),
                    );
                }
            }
            let mut deletion = outside;
            for slot in 0..width {
                insertions[slot] =
                    above[slot + 1].subs(first).max(insertions[slot + 1].subs(extend));
                let best = above[slot].adds(paired[slot]).max(insertions[slot]);
                row[slot] = best.max(deletion);
                deletion = best.subs(first).max(deletion.subs(extend));
            }
            row[width] = outside;
        }

        let cells: &[i16] = bytemuck::cast_slice(lanes_of(table));
        for (lane, &band) in bands.iter().enumerate() {
            let (cells, steps, [query, target]) =
                (&cells[lane..], [V::LANES, slots], band.pair.map(<[u8]>::len));
            let mut filled = Filled { engine, band, cells, steps, end: End::default() };
            filled.end = if is_free {
                filled.free_end()
            } else {
                End { score: filled.cell(query, target), query, target }
            };
            if filled.end.score > i64::from(i16::MIN) + scores.most * band.rows() as i64 {
                lend(lane, filled);
            }
        }
    }
}

/// Writes values down one lane.
#[inline(always)]
pub(super) fn spread<V: Vector>(vectors: &mut [V], lane: usize, values: impl Iterator<Item = i64>) {
    for (lanes, value) in lanes_of_mut(vectors).chunks_exact_mut(V::LANES).zip(values) {
        lanes[lane] = Lane::narrow(value);
    }
}
