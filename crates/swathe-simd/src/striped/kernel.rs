//! A whole table, a striped [`Column`] at a time. The paths of local mode have a kernel of their own.
//!
//! The lowest `H` that the mode allows is stored as the lane's lowest value. In local mode that is
//! zero, so saturation is the zero floor, and a maximum that reaches the lane's top is reported. In
//! other modes [`Engine::fits`] has shown that every `H` fits. A gap score may saturate at the
//! bottom, but is then no higher than any `H`.

use std::cell::RefCell;

use swathe_core::{Costs, End, Mode, Trace};

use super::column::{Column, empty_columns, first_row_with};
use super::profile::Profile;
use crate::Engine;
use crate::backend::{Buffer, Kernel, Lane, Vector, lanes_of};

pub(super) struct Striped<'a, const TRACE: bool> {
    pub engine: &'a Engine<'a>,
    pub query: &'a [u8],
    pub target: &'a [u8],
    pub workspace: &'a mut Workspace,
}

impl<const TRACE: bool> Kernel for Striped<'_, TRACE> {
    type Output = Option<Trace>;

    #[inline(always)]
    fn run<V: Vector>(self, cpu: V::Cpu) -> Option<Trace> {
        let Self { engine, query, target, workspace } = self;
        let (m, n, gaps) = (query.len(), target.len(), engine.scheme.gaps());
        let (local, free) = (!TRACE && engine.mode == Mode::Local, engine.mode.free_ends());
        let segments = m.div_ceil(V::LANES).max(1);
        let bias = V::Lane::LOWEST.into() - engine.lowest_cell(m, n);
        let place = |i: usize| (i - 1) % segments * V::LANES + (i - 1) / segments;
        let read = |column: &[V], i: usize, j: usize| match i {
            0 => engine.top_edge(j),
            _ => lanes_of(column)[place(i)].into() - bias,
        };

        let mut starts = [0; 256];
        let profile =
            workspace.profile.build::<V>(cpu, engine, [query, target], segments, &mut starts);
        let table = workspace.table.vectors::<V>(cpu, if TRACE { (n + 1) * segments } else { 0 });
        let [cells, deletions, best_column] = empty_columns(cpu, &mut workspace.columns, segments);
        let mut column = Column::new(cpu, gaps, m, [cells, deletions]);
        if free.query_start {
            column.cells.fill(V::of(cpu, bias));
        } else {
            column.insert(V::of(cpu, bias - gaps.first()));
        }

        let mut best = End { score: if local { 0 } else { i64::MIN }, query: 0, target: 0 };
        let mut to_beat = V::splat(cpu, V::Lane::LOWEST);
        for (j, &letter) in target.iter().enumerate() {
            if free.target_end && !local {
                let score = if m == 0 { engine.top_edge(j) } else { column.bottom() - bias };
                if score > best.score {
                    best = End { score, query: m, target: j };
                }
            }

            let scores = &profile[starts[usize::from(letter)]..];
            let recorded = if TRACE { &mut table[j * segments..] } else { &mut [] };
            let corner = V::of(cpu, engine.top_edge(j) + bias);
            let from_top = V::of(cpu, engine.top_edge(j + 1) - gaps.first() + bias);
            let highest = column.advance::<TRACE>(scores, [corner, from_top], recorded);

            // The first best cell never ends in a gap, so insertions cannot change which it is.
            if local && V::bits(highest.gt(to_beat)) != 0 {
                let stored = highest.highest();
                if stored == V::Lane::HIGHEST.into() {
                    return None;
                }
                (best.score, best.target, to_beat) = (stored - bias, j + 1, V::of(cpu, stored));
                best_column.copy_from_slice(column.cells);
            }
        }
        column.finish();
        let column = &*column.cells;
        if TRACE {
            table[n * segments..].copy_from_slice(column);
        }

        if local && best.score > 0 {
            best.query = 1 + first_row_with(best_column, V::of(cpu, best.score + bias));
        } else if !local {
            for i in if free.query_end { 0 } else { m }..=m {
                if read(column, i, n) > best.score {
                    best = End { score: read(column, i, n), query: i, target: n };
                }
            }
        }
        Some(if TRACE {
            engine.walk_back(query, target, best, |i, j| read(&table[j * segments..], i, j))
        } else {
            let End { score, query, target } = best;
            Trace { score, query: 0..query, target: 0..target, ..Trace::default() }
        })
    }
}

/// The memory that a thread's kernels reuse.
#[derive(Default)]
pub(crate) struct Workspace {
    pub profile: Profile,
    pub columns: Buffer,
    pub table: Buffer,
    pub peaks: Vec<[i64; 2]>,
}

thread_local!(pub(crate) static WORKSPACE: RefCell<Workspace> = RefCell::default());
