//! One tile by anti-diagonals, on score differences (Suzuki and Kasahara 2018).
//!
//! Add `extend * (i + j)` to every score, so that gaps extend for free and a pair scores
//! `s = score + 2 * extend`. Then take each score less the `H` diagonally before the cell:
//!
//! ```text
//! u, v    H of the cell to the left, and of the cell above
//! d, n    the gap scores that come from them
//! h  = max(s, d, n)
//! u' = h - v      d' = max(h - open, d) - v      for the cell to the right
//! v' = h - u      n' = max(h - open, n) - u      for the cell below
//! ```
//!
//! A lane holds a run of rows, and is one column behind the lane before it, so each step covers an
//! anti-diagonal of runs and only `v` and `n` cross lanes.
//!
//! Nothing overflows at any length. Let `S` be `2 * extend` plus the highest score, or plus zero if
//! that is more. By induction, from edges that are free or one gap, a gap score exceeds that of the
//! parallel gap one cell earlier by at most `S`. So `h`, `d` and `n` are at most `S`. A gap score is
//! within `open` below its `H`, so `u` and `v` lie from `-open` to `S + open`, and `h`, `d` and `n`
//! are at least `-2 * open`.

use swathe_core::{Costs, Gaps, Scheme};

use super::grid::{Grid, TilePlan};
use super::tile::{Edge, Tile};
use crate::Width;
use crate::backend::{Buffer, Kernel, Lane, Vector, lanes_of, lanes_of_mut, split};
use crate::striped::{WORKSPACE, places};
use crate::uniform::Uniform;

/// The pair's scoring, if its differences fit in bytes and a comparison of letters gives its scores.
pub(super) fn scoring_for(scheme: &Scheme, pair: [&[u8]; 2], plan: TilePlan) -> Option<Uniform> {
    let fits = scheme.max_score().max(0) + 2 * scheme.gaps().first() <= i8::MAX.into();
    (fits && pair[1].len() >= plan.diagonal_from).then(|| Uniform::new(scheme, pair)).flatten()
}

impl Grid<'_> {
    /// Replaces the tile's edges with the opposite ones, if this kernel suits it.
    pub fn try_diagonal(&self, tile: &mut Tile) -> bool {
        let ((height, width), isa) = (tile.size(), self.engine.isa);
        let suits = height.is_multiple_of(isa.lanes(Width::I8)) && width >= self.plan.diagonal_from;
        let Some(uniform) = self.uniform.as_ref().filter(|_| suits) else { return false };
        debug_assert!(
            [&tile.top, &tile.left].iter().all(|edge| is_bounded(edge, self.engine.scheme))
        );
        WORKSPACE.with_borrow_mut(|workspace| {
            isa.run::<i8, _>(Diagonal {
                grid: self,
                uniform,
                tile,
                memory: &mut workspace.columns,
            });
        });
        true
    }
}

/// Whether the edge's differences are within the bounds that keep them from overflowing.
fn is_bounded(edge: &Edge, scheme: &Scheme) -> bool {
    let Gaps { open, extend } = scheme.gaps();
    let most = scheme.max_score().max(0) + 2 * extend;
    differences::<i64>(edge, extend)
        .all(|[u, d]| u >= -open && (u - open..=u.min(most)).contains(&d))
}

struct Diagonal<'a> {
    grid: &'a Grid<'a>,
    uniform: &'a Uniform,
    tile: &'a mut Tile,
    memory: &'a mut Buffer,
}

/// The lanes as they move along their rows.
struct Front<'a, V> {
    /// The letters of the rows, striped, and their `u` and `d`.
    rows: [&'a mut [V]; 3],
    /// The `v` and `n` that each lane's last row has made.
    below: [V; 2],
    reward: V,
    penalty: V,
    open: V,
}

impl<V: Vector> Front<'_, V> {
    /// Moves each lane on by a column. The first lane takes its `v` and `n` from `above`.
    /// With `PARTIAL`, the lanes that are not `inside` the tile stay as they are.
    #[inline(always)]
    fn step<const PARTIAL: bool>(&mut self, letters: V, above: [V; 2], inside: V::Mask) {
        let (mut v, mut n) =
            (self.below[0].shift_in(above[0], 1), self.below[1].shift_in(above[1], 1));
        let [codes, steps, deletions] = &mut self.rows;
        for ((code, step), deletion) in codes.iter().zip(steps.iter_mut()).zip(deletions.iter_mut())
        {
            let (u, d) = (*step, *deletion);
            let paired = V::select(code.eq(letters), self.reward, self.penalty);
            // An insertion never gains by opening from itself, so `n` need not wait for `h`.
            let uninserted = paired.max(d);
            let h = uninserted.max(n);
            (*step, *deletion) = (h.sub(v), h.subs(self.open).max(d).sub(v));
            (v, n) = (h.sub(u), uninserted.subs(self.open).max(n).sub(u));
            if PARTIAL {
                (*step, *deletion) = (V::select(inside, *step, u), V::select(inside, *deletion, d));
            }
        }
        self.below = [v, n];
    }
}

impl Kernel for Diagonal<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, cpu: V::Cpu) {
        let Self { grid, uniform, tile, memory } = self;
        let ((top, left), (height, width)) = (tile.corner, tile.size());
        let (gaps, margin) = (grid.engine.scheme.gaps(), V::LANES - 1);
        let (segments, padded) = (height / V::LANES, width.div_ceil(V::LANES) + 2);
        let zero = V::of(cpu, 0);
        let memory = memory.filled(cpu, 3 * segments + 4 * padded, zero);
        let (by_row, by_column) = memory.split_at_mut(3 * segments);
        let [codes, steps, deletions] = split(by_row);
        let [letters, is_column, vs, ns] = split(lanes_of_mut(by_column));

        for (&code, place) in grid.rows[top..][..height].iter().zip(places::<V>(segments)) {
            lanes_of_mut(codes)[place] = V::Lane::wrap(uniform.recode(code).into());
        }
        for ([u, d], place) in differences(&tile.left, gaps.extend).zip(places::<V>(segments)) {
            (lanes_of_mut(steps)[place], lanes_of_mut(deletions)[place]) = (u, d);
        }
        // The columns lie backwards between two margins, so that one load serves every lane.
        let inner = margin..margin + width;
        for (letter, &code) in letters[inner.clone()].iter_mut().rev().zip(&grid.columns[left..]) {
            *letter = V::Lane::wrap(code.into());
        }
        is_column[inner.clone()].fill(V::Lane::wrap(1));
        let places_above = vs[inner.clone()].iter_mut().zip(&mut ns[inner.clone()]).rev();
        for ((v, n), above) in places_above.zip(differences(&tile.top, gaps.extend)) {
            [*v, *n] = above;
        }

        let mut front = Front {
            rows: [codes, steps, deletions],
            below: [zero; 2],
            reward: V::of(cpu, uniform.reward + 2 * gaps.extend),
            penalty: V::of(cpu, uniform.penalty + 2 * gaps.extend),
            open: V::of(cpu, gaps.open),
        };
        for at in (0..inner.end).rev() {
            let above = [V::splat(cpu, vs[at]), V::splat(cpu, ns[at])];
            let (letters, inside) = (V::load(cpu, &letters[at..]), V::load(cpu, &is_column[at..]));
            if (margin..width).contains(&at) {
                front.step::<false>(letters, above, inside.gt(zero));
            } else {
                front.step::<true>(letters, above, inside.gt(zero));
            }
            // The last lane to pass a column writes last, and leaves the bottom edge there.
            front.below[0].store(&mut vs[at..]);
            front.below[1].store(&mut ns[at..]);
        }

        let (steps, deletions) = (lanes_of(front.rows[1]), lanes_of(front.rows[2]));
        (tile.top.scores[0], tile.left.scores[0]) =
            (tile.left.scores[height], tile.top.scores[width]);
        let right = places::<V>(segments).map(|place| [steps[place], deletions[place]]);
        add_up(&mut tile.left, gaps.extend, right);
        add_up(
            &mut tile.top,
            gaps.extend,
            vs[inner.clone()].iter().zip(&ns[inner]).rev().map(|(&v, &n)| [v, n]),
        );
    }
}

/// The `u` and `d`, or `v` and `n`, of an edge.
#[inline(always)]
fn differences<L: Lane>(edge: &Edge, extend: i64) -> impl Iterator<Item = [L; 2]> {
    let cells = edge.scores[1..].iter().zip(&edge.gaps[1..]).zip(&edge.scores);
    cells.map(move |((score, gap), before)| {
        [L::wrap(score - before + extend), L::wrap(gap - before + extend)]
    })
}

/// Rebuilds an edge from its first score and its differences.
#[inline(always)]
fn add_up<L: Lane>(edge: &mut Edge, extend: i64, differences: impl Iterator<Item = [L; 2]>) {
    let mut before = edge.scores[0];
    let cells = edge.scores[1..].iter_mut().zip(&mut edge.gaps[1..]);
    for ((score, gap), [to_score, to_gap]) in cells.zip(differences) {
        *gap = before + (to_gap.into() - extend);
        before += to_score.into() - extend;
        *score = before;
    }
}
