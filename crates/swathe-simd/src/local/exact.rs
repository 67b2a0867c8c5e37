//! Exact local scores by Gotoh's recurrence, in nine operations a cell.
//!
//! ```text
//! C = max(H(i-1,j-1) + score, I)      H = max(C, D)      best = max(best, C)
//! I' = max(I - extend, C - first)     D' = max(D - extend, C - first)
//! ```
//!
//! Gaps open from `C` and not from `H`, which keeps the chain along a row short. That leaves out an
//! insertion straight after a deletion, but the two may swap places at the same cost.
//!
//! A lane holds one target. Zero is stored as the lane's lowest value, so in saturating lanes the
//! floor is free; `best` sees every sum, so one that reaches the top is reported. 32-bit lanes
//! apply the floor themselves, and [`Engine::fits`] has shown that they cannot reach the top.

use swathe_core::Costs;

use super::{Batch, Report, State, WORKSPACE, Workspace, is_saturated};
use crate::backend::{Cpu, Kernel, Lane, Vector};
use crate::lanes::{Columns, fill_profile};
use crate::{Engine, Width};

impl Engine<'_> {
    /// Reports the scores that reach their floors, and the lanes that saturated. The width must
    /// [fit](Self::fits), and be at most 32 bits.
    pub(crate) fn local_scores(&self, width: Width, batch: Batch, floors: &[i64], report: Report) {
        WORKSPACE.with_borrow_mut(|workspace| {
            let kernel = Exact { engine: self, batch, floors, report, workspace };
            match width {
                Width::I8 => self.isa.run::<i8, _>(kernel),
                Width::I16 => self.isa.run::<i16, _>(kernel),
                Width::I32 | Width::I64 => self.isa.run::<i32, _>(kernel),
            }
        });
    }
}

struct Exact<'a, 'r> {
    engine: &'a Engine<'a>,
    batch: Batch<'a>,
    floors: &'a [i64],
    report: Report<'r>,
    workspace: &'a mut Workspace,
}

impl Kernel for Exact<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, cpu: V::Cpu) {
        if const { V::Cpu::REGISTERS >= 32 } {
            self.strips::<V, 8>(cpu)
        } else {
            self.strips::<V, 4>(cpu)
        }
    }
}

impl Exact<'_, '_> {
    #[inline(always)]
    fn strips<V: Vector, const W: usize>(self, cpu: V::Cpu) {
        let Self { engine: Engine { scheme, .. }, batch, floors, report, workspace } = self;
        let state = State::<V, W>::new(cpu, workspace, batch);
        let costs = [V::of(cpu, scheme.gaps().first()), V::of(cpu, scheme.gaps().extend)];
        let mut columns = Columns::new(batch.targets);
        for first in (0..columns.len()).step_by(W) {
            fill_profile(cpu, scheme, batch.letters, (&mut columns, first), state.profile);
            let mut edges = &mut *state.edges;
            for (query, best) in batch.queries.iter().zip(&mut *state.best) {
                let (own, rest) = edges.split_at_mut(query.len());
                edges = rest;
                if !is_saturated(cpu, *best, batch) {
                    *best = best.max(sweep(cpu, query, own, state.profile, costs));
                }
            }
        }
        state.report(batch, 0, floors, report);
    }
}

/// One query through one strip. Gives the strip's highest cell.
#[inline(always)]
fn sweep<V: Vector, const W: usize>(
    cpu: V::Cpu,
    query: &[u8],
    edges: &mut [[V; 2]],
    profile: &[[V; W]; 256],
    [first, extend]: [V; 2],
) -> V {
    let zero = V::splat(cpu, V::Lane::LOWEST);
    let (mut diagonal, mut insertion, mut best) = ([zero; W], [zero; W], zero);
    for (&letter, edge) in query.iter().zip(edges) {
        let scores = &profile[usize::from(letter)];
        let [mut left, mut deletion] = *edge;
        let mut row_best = zero;
        for j in 0..W {
            let mut cell = diagonal[j].adds(scores[j]).max(insertion[j]);
            if !V::Lane::SATURATES {
                cell = cell.max(zero);
            }
            row_best = if j == 0 { cell } else { row_best.max(cell) };
            diagonal[j] = left;
            left = cell.max(deletion);
            let opened = cell.subs(first);
            deletion = deletion.subs(extend).max(opened);
            insertion[j] = insertion[j].subs(extend).max(opened);
        }
        best = best.max(row_best);
        *edge = [left, deletion];
    }
    best
}
