//! What the exact kernel and the upper bound share.
//!
//! Both kernels take the targets a strip of columns at a time. The strip stays in registers while
//! every query streams past it, so one profile serves them all, and only the strip's right edge
//! goes through memory.

use std::cell::Cell;

use swathe_core::profile::Position;

use super::area::{Area, BAND, best_bands};
use super::rows::{Profile, StripScores};
use crate::Isa;
use crate::backend::{Buffer, Cpu, Kernel, Lane, Vector, lanes_of};
use crate::interseq::{Columns, Letters};

/// Some queries, each against the same targets. There are no more targets than lanes.
#[derive(Clone, Copy)]
pub(crate) struct LocalBatch<'a> {
    pub queries: &'a [&'a [u8]],
    /// At least the letters of the queries.
    pub letters: &'a Letters,
    pub targets: &'a [&'a [u8]],
}

/// Takes a query's index, a target's, and their result; `None` if the lane saturated.
///
/// An exact score comes with the area of the tie rule's alignment. A bound comes with one that holds
/// the end of every alignment that reaches the minimum score.
pub(crate) type Report<'a> = &'a mut dyn FnMut(usize, usize, Option<(i64, Area)>);

#[derive(Default)]
struct Workspace {
    /// For each code, its scores against the strip.
    profile: Buffer,
    /// For each query, `H` and the gap scores at the strip's right edge.
    edges: Buffer,
    /// For each query, the highest value so far.
    best: Buffer,
    /// For each band of one query, the highest value in the latest strip.
    bands: Buffer,
    /// For each query and each target.
    areas: Vec<Area>,
}

thread_local!(static WORKSPACE: Cell<Workspace> = Cell::default());

/// What the two kernels do differently. In their results, zero is the lane's lowest value. A plain
/// query's [`Profile`] has so many `VARIANTS`.
pub(super) trait Recurrence<const VARIANTS: usize> {
    const IS_EXACT: bool;

    /// The rows of the one query, if that is a profile.
    fn positions(&self) -> Option<&[Position]>;

    /// The vectors that a query with so many rows keeps from strip to strip.
    fn edges(rows: usize) -> usize;

    /// Scores the letters against the strip of columns from `first`.
    fn profile<V: Vector, const W: usize>(
        &self,
        cpu: V::Cpu,
        letters: &Letters,
        columns: &mut Columns,
        first: usize,
        profile: &mut Profile<V, W, VARIANTS>,
    );

    /// Takes one query through one strip, and gives the highest value there. The exact kernel also
    /// leaves that of each band in `bands`.
    fn sweep<V: Vector, S: StripScores<V>, const W: usize>(
        &self,
        cpu: V::Cpu,
        query: &[S::Letter],
        edges: &mut [V],
        scores: &S,
        bands: &mut [V],
    ) -> V;

    /// What the edges hold for zero, with strips of that width. By default it is the lane's lowest value.
    fn floor(&self, _width: usize) -> i64 {
        i64::MIN
    }

    /// What must be added to the highest value, with strips of that width.
    fn slack(&self, width: usize) -> i64;
}

/// A batch under a recurrence, whose strips are `WIDE` with 32 vector registers, or else `NARROW`.
pub(super) struct Strips<'a, 'r, R, const WIDE: usize, const NARROW: usize, const VARIANTS: usize> {
    pub recurrence: &'a R,
    pub batch: LocalBatch<'a>,
    pub min_scores: &'a [i64],
    pub report: Report<'r>,
}

/// Plain queries and profiles are compiled apart, so that neither takes the other's registers.
struct Compiled<S, const IS_PROFILE: bool>(S);

impl<
    R: Recurrence<VARIANTS>,
    const WIDE: usize,
    const NARROW: usize,
    const VARIANTS: usize,
    const IS_PROFILE: bool,
> Kernel for Compiled<Strips<'_, '_, R, WIDE, NARROW, VARIANTS>, IS_PROFILE>
{
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, cpu: V::Cpu) {
        let mut workspace = WORKSPACE.take();
        if const { V::Cpu::REGISTERS >= 32 } {
            self.0.across::<V, WIDE, IS_PROFILE>(cpu, &mut workspace);
        } else {
            self.0.across::<V, NARROW, IS_PROFILE>(cpu, &mut workspace);
        }
        WORKSPACE.set(workspace);
    }
}

impl<R: Recurrence<VARIANTS>, const WIDE: usize, const NARROW: usize, const VARIANTS: usize>
    Strips<'_, '_, R, WIDE, NARROW, VARIANTS>
{
    pub fn run<L: Lane>(self, isa: Isa) {
        match self.recurrence.positions() {
            Some(_) => isa.run::<L, _>(Compiled::<_, true>(self)),
            None => isa.run::<L, _>(Compiled::<_, false>(self)),
        }
    }

    #[inline(always)]
    fn across<V: Vector, const W: usize, const IS_PROFILE: bool>(
        self,
        cpu: V::Cpu,
        workspace: &mut Workspace,
    ) {
        let Self { recurrence, batch, .. } = self;
        let (zero, top) = (V::splat(cpu, V::Lane::LOWEST), V::splat(cpu, V::Lane::HIGHEST));
        let rows: usize = batch.queries.iter().map(|query| query.len()).sum();
        let profile =
            workspace.profile.vectors::<V>(cpu, 256 * VARIANTS * W).as_chunks_mut::<W>().0;
        let profile = profile.as_chunks_mut().0.first_chunk_mut().expect("there are 256");
        let edges = batch.queries.iter().map(|query| R::edges(query.len())).sum();
        let edges = workspace.edges.filled(cpu, edges, V::of(cpu, recurrence.floor(W)));
        let best = workspace.best.filled(cpu, batch.queries.len(), zero);
        let bands = workspace.bands.vectors::<V>(cpu, rows.div_ceil(BAND));
        let (areas, lanes) = (&mut workspace.areas, batch.targets.len());
        areas.clear();
        areas.resize(batch.queries.len() * lanes, Area::default());
        let (slack, in_use) = (recurrence.slack(W), u64::MAX >> (64 - lanes.max(1)));

        let mut columns = Columns::new(batch.targets);
        for first in (0..columns.len()).step_by(W) {
            if !IS_PROFILE {
                recurrence.profile(cpu, batch.letters, &mut columns, first, profile);
            }
            let mut later = &mut *edges;
            for (at, (query, best)) in batch.queries.iter().zip(&mut *best).enumerate() {
                let (own, rest) = later.split_at_mut(R::edges(query.len()));
                later = rest;
                // Once every target's lane has reached the top, more columns can tell nothing new.
                if V::bits(best.eq(top)) == in_use {
                    continue;
                }
                let bands = &mut bands[..query.len().div_ceil(BAND)];
                let highest = if IS_PROFILE {
                    let positions = recurrence.positions().unwrap_or_default();
                    let strip = *columns.strip::<W>(first);
                    recurrence.sweep::<V, _, W>(cpu, positions, own, &strip, bands)
                } else {
                    recurrence.sweep::<V, _, W>(cpu, query, own, &*profile, bands)
                };

                // The tie rule ends in the first strip that has the best score. Any strip whose
                // bound reaches the minimum score may be that one.
                let wanted = self.min_scores[at].saturating_add(V::Lane::LOWEST.into() - slack);
                let mut notable = in_use & !V::bits(V::of(cpu, wanted).gt(highest));
                if R::IS_EXACT {
                    notable &= V::bits(highest.gt(*best));
                }
                *best = best.max(highest);
                while notable != 0 {
                    let lane = notable.trailing_zeros() as usize;
                    notable &= notable - 1;
                    let end = batch.targets[lane].len().min(first + W);
                    areas[at * lanes + lane] = match R::IS_EXACT {
                        true => {
                            let rows = best_bands(&lanes_of(bands)[lane..], V::LANES);
                            Area {
                                query: rows.start..rows.end.min(query.len()),
                                target: first..end,
                            }
                        }
                        false => Area { query: 0..query.len(), target: 0..end },
                    };
                }
            }
        }
        self.report(lanes_of(best).chunks(V::LANES), areas, slack);
    }

    /// Reports the lanes that saturated, and those that reach their query's minimum score.
    fn report<'l, L: Lane>(self, best: impl Iterator<Item = &'l [L]>, areas: &[Area], slack: i64) {
        let targets = self.batch.targets.len();
        for (query, (lanes, &min_score)) in best.zip(self.min_scores).enumerate() {
            for (target, &stored) in lanes[..targets].iter().enumerate() {
                let value = stored.into() - L::LOWEST.into() + slack;
                if stored == L::HIGHEST {
                    (self.report)(query, target, None);
                } else if value >= min_score {
                    let area = areas[query * targets + target].clone();
                    (self.report)(query, target, Some((value, area)));
                }
            }
        }
    }
}
