//! Local scores, one target a lane: exact ones, and a cheaper upper bound.
//!
//! Both kernels take the targets a strip of columns at a time. The strip stays in registers while
//! every query streams past it, so one profile serves them all, and only the strip's right edge
//! goes through memory.

mod bound;
mod exact;
#[cfg(test)]
mod tests;

use std::cell::RefCell;

use crate::backend::{Buffer, Lane, Vector, lanes_of};
use crate::lanes::Letters;

pub(crate) use bound::Bound;

/// Some queries, each against the same targets. There are no more targets than lanes.
#[derive(Clone, Copy)]
pub(crate) struct Batch<'a> {
    pub queries: &'a [&'a [u8]],
    /// At least the letters of the queries.
    pub letters: &'a Letters,
    pub targets: &'a [&'a [u8]],
}

/// Takes a query's index, a target's, and their result; `None` if the lane saturated.
pub(crate) type Report<'a> = &'a mut dyn FnMut(usize, usize, Option<i64>);

#[derive(Default)]
struct Workspace {
    profile: Buffer,
    edges: Buffer,
    best: Buffer,
}

thread_local!(static WORKSPACE: RefCell<Workspace> = RefCell::default());

/// What a kernel keeps between strips. Zero is stored as the lane's lowest value.
struct State<'a, V, const W: usize> {
    /// For each code, its scores against the strip.
    profile: &'a mut [[V; W]; 256],
    /// For each row of each query, `H` and the gap score at the strip's right edge.
    edges: &'a mut [[V; 2]],
    /// For each query, the highest value so far.
    best: &'a mut [V],
}

impl<'a, V: Vector, const W: usize> State<'a, V, W> {
    #[inline(always)]
    fn new(cpu: V::Cpu, workspace: &'a mut Workspace, batch: Batch) -> Self {
        let zero = V::splat(cpu, V::Lane::LOWEST);
        let rows: usize = batch.queries.iter().map(|query| query.len()).sum();
        let profile = workspace.profile.vectors(cpu, 256 * W).as_chunks_mut().0;
        Self {
            profile: profile.first_chunk_mut().expect("there are 256"),
            edges: workspace.edges.filled(cpu, 2 * rows, zero).as_chunks_mut().0,
            best: workspace.best.filled(cpu, batch.queries.len(), zero),
        }
    }

    /// Reports each lane's best value plus `slack`, if that reaches the query's floor.
    #[inline(always)]
    fn report(&self, batch: Batch, slack: i64, floors: &[i64], report: Report) {
        let (lowest, highest): (i64, i64) = (V::Lane::LOWEST.into(), V::Lane::HIGHEST.into());
        for (query, (lanes, &floor)) in lanes_of(self.best).chunks(V::LANES).zip(floors).enumerate()
        {
            for (target, &stored) in lanes[..batch.targets.len()].iter().enumerate() {
                let value = stored.into() - lowest + slack;
                if stored.into() == highest {
                    report(query, target, None);
                } else if value >= floor {
                    report(query, target, Some(value));
                }
            }
        }
    }
}

/// Whether every target's lane has reached the top, so that more columns can tell nothing new.
#[inline(always)]
fn is_saturated<V: Vector>(cpu: V::Cpu, best: V, batch: Batch) -> bool {
    V::bits(best.eq(V::splat(cpu, V::Lane::HIGHEST))).count_ones() as usize == batch.targets.len()
}
