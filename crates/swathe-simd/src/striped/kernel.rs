//! Gotoh's recurrence, a target letter at a time, with the query striped across the lanes.
//!
//! Lane `l` of vector `s` holds query row `l * segments + s`, so the vectors of a column depend on
//! each other only through insertions. One pass follows the insertions that stay within a lane.
//! Those that cross lanes are then found by a prefix maximum over the lanes, in place of Farrar's
//! lazy loop, whose time grows with the score. The next column's pass applies them as it reads.
//!
//! The lowest `H` that the mode allows is stored as the lane's lowest value. In local mode that is
//! zero, so saturation is the floor, and a maximum that reaches the lane's top is reported. In other
//! modes [`Engine::fits`] has shown that every `H` fits. A gap score may saturate at the bottom,
//! but is then no higher than any `H`.

use swathe_core::{Costs, End, Mode, Trace};

use super::Workspace;
use crate::Engine;
use crate::backend::{Kernel, Lane, Vector, each_power_of_two, lanes_of};

pub(super) struct Striped<'a, const TRACE: bool> {
    pub engine: &'a Engine<'a>,
    pub query: &'a [u8],
    pub target: &'a [u8],
    pub workspace: &'a mut Workspace,
}

/// The cost of extending a gap down many rows. It can be twice what a saturating lane holds.
#[derive(Clone, Copy)]
struct Decay<V>([V; 2]);

impl<V: Vector> Decay<V> {
    #[inline(always)]
    fn new(cpu: V::Cpu, cost: i64) -> Self {
        Self([V::of(cpu, cost), V::of(cpu, (cost - V::Lane::HIGHEST.into()).max(0))])
    }

    #[inline(always)]
    fn apply(self, gap: V) -> V {
        if V::Lane::SATURATES { gap.subs(self.0[0]).subs(self.0[1]) } else { gap.subs(self.0[0]) }
    }
}

impl<const TRACE: bool> Kernel for Striped<'_, TRACE> {
    type Output = Option<Trace>;

    #[inline(always)]
    fn run<V: Vector>(self, cpu: V::Cpu) -> Option<Trace> {
        let Self { engine, query, target, workspace } = self;
        let (m, n, gaps) = (query.len(), target.len(), engine.scheme.gaps());
        let (local, free) = (engine.mode == Mode::Local, engine.mode.free_ends());
        let segments = m.div_ceil(V::LANES).max(1);
        let bias = V::Lane::LOWEST.into() - engine.lowest_cell(m, n);
        let place = |i: usize| (i - 1) % segments * V::LANES + (i - 1) / segments;
        let read = |column: &[V], i: usize, j: usize| match i {
            0 => engine.top_edge(j),
            _ => lanes_of(column)[place(i)].into() - bias,
        };

        let mut starts = [0; 256];
        let profile = workspace.profile.build::<V>(
            cpu,
            engine.scheme,
            (query, target),
            segments,
            &mut starts,
        );
        let table = workspace.table.vectors::<V>(cpu, if TRACE { (n + 1) * segments } else { 0 });
        let lowest = V::splat(cpu, V::Lane::LOWEST);
        let (column, rest) =
            workspace.columns.filled(cpu, 3 * segments, lowest).split_at_mut(segments);
        let (deletions, best_column) = rest.split_at_mut(segments);

        let (first, extend) = (V::of(cpu, gaps.first()), V::of(cpu, gaps.extend));
        let down = |rows: usize| gaps.extend * rows as i64;
        let mut across_lanes = [Decay::<V>::new(cpu, 0); 6];
        each_power_of_two!(lanes below V::LANES => {
            across_lanes[lanes.ilog2() as usize] = Decay::new(cpu, down(lanes * segments));
        });
        let to_last_segment = Decay::<V>::new(cpu, down(segments - 1));
        let (last_lane, last_segment) = ((m.max(1) - 1) / segments, (m.max(1) - 1) % segments);

        // The insertion score that enters each lane's first row. Applied to an empty column, an
        // insertion from the corner makes the left edge.
        let mut entering = lowest;
        if free.query_start {
            column.fill(V::of(cpu, bias));
        } else {
            entering = cross_lanes(
                lowest.shift_in(V::of(cpu, bias - gaps.first()), 1),
                lowest,
                &across_lanes,
            );
        }

        let mut best = End { score: if local { 0 } else { i64::MIN }, query: 0, target: 0 };
        let mut to_beat = lowest;
        for (j, &letter) in target.iter().enumerate() {
            if free.target_end && !local {
                let inserted = entering.lane(last_lane) - down(last_segment);
                let bottom = column[last_segment].lane(last_lane).max(inserted) - bias;
                let score = if m == 0 { engine.top_edge(j) } else { bottom };
                if score > best.score {
                    best = End { score, query: m, target: j };
                }
            }

            let scores = &profile[starts[usize::from(letter)]..][..segments];
            let recorded = if TRACE { &mut table[j * segments..][..segments] } else { &mut [] };
            let last = column[segments - 1].max(to_last_segment.apply(entering));
            let mut diagonal = last.shift_in(V::of(cpu, engine.top_edge(j) + bias), 1);
            let (mut insertion, mut highest) = (lowest, lowest);
            for s in 0..segments {
                let left = column[s].max(entering);
                entering = entering.subs(extend);
                if TRACE {
                    recorded[s] = left;
                }
                deletions[s] = deletions[s].subs(extend).max(left.subs(first));
                let mut cell = diagonal.adds(scores[s]).max(deletions[s]);
                if !V::Lane::SATURATES {
                    cell = cell.max(lowest);
                }
                highest = highest.max(cell);
                column[s] = cell.max(insertion);
                insertion = insertion.subs(extend).max(cell.subs(first));
                diagonal = left;
            }
            let from_top = V::of(cpu, engine.top_edge(j + 1) - gaps.first() + bias);
            entering = cross_lanes(insertion.shift_in(from_top, 1), lowest, &across_lanes);

            // The first best cell never ends in a gap, so `entering` cannot change which it is.
            if local && V::bits(highest.gt(to_beat)) != 0 {
                let stored = highest.highest();
                if stored == V::Lane::HIGHEST.into() {
                    return None;
                }
                (best.score, best.target, to_beat) = (stored - bias, j + 1, V::of(cpu, stored));
                if !TRACE {
                    best_column.copy_from_slice(column);
                }
            }
        }
        for cell in column.iter_mut() {
            *cell = cell.max(entering);
            entering = entering.subs(extend);
        }
        if TRACE {
            table[n * segments..].copy_from_slice(column);
        }

        if local && best.score > 0 {
            let column =
                if TRACE { &table[best.target * segments..][..segments] } else { best_column };
            best.query = 1 + first_row_with(column, V::of(cpu, best.score + bias));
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
            Trace {
                score: best.score,
                query: 0..best.query,
                target: 0..best.target,
                ..Trace::default()
            }
        })
    }
}

/// Lets the insertion that enters each lane run on into all the later lanes.
#[inline(always)]
fn cross_lanes<V: Vector>(mut entering: V, lowest: V, decays: &[Decay<V>; 6]) -> V {
    each_power_of_two!(lanes below V::LANES => {
        let decay = decays[lanes.ilog2() as usize];
        entering = entering.max(decay.apply(entering.shift_in(lowest, lanes)));
    });
    entering
}

/// The first row of a striped column that holds the value.
#[inline(always)]
fn first_row_with<V: Vector>(column: &[V], value: V) -> usize {
    let mut first = usize::MAX;
    for (segment, cells) in column.iter().enumerate() {
        let lane = V::bits(cells.eq(value)).trailing_zeros() as usize;
        first = first.min(lane * column.len() + segment);
    }
    first
}
