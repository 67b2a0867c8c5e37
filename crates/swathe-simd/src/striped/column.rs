//! Gotoh's recurrence, a target letter at a time, with the query striped across the lanes.
//!
//! Lane `l` of vector `s` holds query row `l * segments + s`, so the vectors of a column depend on
//! each other only through insertions. One pass follows the insertions that stay within a lane.
//! Those that cross lanes are then found by a prefix maximum over the lanes, in place of Farrar's
//! lazy loop, whose time grows with the score. The next column's pass applies them as it reads.
//!
//! No score falls below the lane's lowest value, which serves local mode as its zero floor.

use swathe_core::Gaps;

use crate::backend::{Buffer, Lane, Vector, each_power_of_two, split};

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

/// What it costs an insertion to run down the lanes of a column.
#[derive(Clone, Copy)]
pub(super) struct Descent<V> {
    lowest: V,
    across_lanes: [Decay<V>; 6],
    /// Across fewer lanes than the first, it fits in a lane. From the second on, no score survives it.
    reach: [usize; 2],
    to_last_segment: Decay<V>,
}

impl<V: Vector> Descent<V> {
    #[inline(always)]
    pub fn new(cpu: V::Cpu, gaps: Gaps, segments: usize) -> Self {
        let down = |rows: usize| gaps.extend * rows as i64;
        let mut across_lanes = [Decay::new(cpu, 0); 6];
        each_power_of_two!(lanes below V::LANES => {
            across_lanes[lanes.ilog2() as usize] = Decay::new(cpu, down(lanes * segments));
        });
        let reach = [1, 2].map(|halves| match V::Lane::SATURATES && gaps.extend > 0 {
            true => (halves * V::Lane::HIGHEST.into() / down(segments)) as usize + 1,
            false => V::LANES,
        });
        let (lowest, to_last_segment) = (V::of(cpu, i64::MIN), Decay::new(cpu, down(segments - 1)));
        Self { lowest, across_lanes, reach, to_last_segment }
    }

    /// Lets the insertion that enters each lane run on into all the later lanes.
    #[inline(always)]
    pub fn across_lanes(&self, mut entering: V) -> V {
        each_power_of_two!(lanes below V::LANES => {
            let decay = &self.across_lanes[lanes.ilog2() as usize];
            if lanes < self.reach[0] {
                entering = entering.max(entering.shift_in(self.lowest, lanes).subs(decay.0[0]));
            } else if lanes < self.reach[1] {
                entering = entering.max(decay.apply(entering.shift_in(self.lowest, lanes)));
            }
        });
        entering
    }

    /// What is left of it in each lane's last row.
    #[inline(always)]
    pub fn in_last_segment(&self, entering: V) -> V {
        self.to_last_segment.apply(entering)
    }
}

/// The latest column of a table.
pub(crate) struct Column<'a, V> {
    /// `H`, but for the insertions that are still `entering`.
    pub cells: &'a mut [V],
    /// `D`.
    pub deletions: &'a mut [V],
    /// The insertion score that enters each lane's first row.
    entering: V,
    /// `I` of each lane's last row, but for the insertions that are still `entering`.
    inserted: V,
    first: V,
    extend: V,
    lowest: V,
    descent: Descent<V>,
    /// The lane and the segment of the query's last row, and the cost of extending a gap down to it.
    bottom: (usize, usize, Decay<V>),
}

/// `N` columns of the lowest score. They start half a page apart, or a multiple of that, because a
/// load is slow when it falls just short of a page beyond the latest store.
#[inline(always)]
pub(crate) fn empty_columns<V: Vector, const N: usize>(
    cpu: V::Cpu,
    memory: &mut Buffer,
    segments: usize,
) -> [&mut [V]; N] {
    let spacing = segments.next_multiple_of(2048 / size_of::<V>());
    let mut columns =
        split::<V, N>(memory.vectors(cpu, N * spacing)).map(|column| &mut column[..segments]);
    for column in &mut columns {
        column.fill(V::splat(cpu, V::Lane::LOWEST));
    }
    columns
}

impl<'a, V: Vector> Column<'a, V> {
    /// Starts from a column of `rows` rows, given as its `H` and its `D`.
    #[inline(always)]
    pub fn new(cpu: V::Cpu, gaps: Gaps, rows: usize, [cells, deletions]: [&'a mut [V]; 2]) -> Self {
        let (segments, lowest) = (cells.len(), V::splat(cpu, V::Lane::LOWEST));
        let (lane, segment) = ((rows.max(1) - 1) / segments, (rows.max(1) - 1) % segments);
        Self {
            cells,
            deletions,
            entering: lowest,
            inserted: lowest,
            first: V::of(cpu, gaps.first()),
            extend: V::of(cpu, gaps.extend),
            lowest,
            descent: Descent::new(cpu, gaps, segments),
            bottom: (lane, segment, Decay::new(cpu, gaps.extend * segment as i64)),
        }
    }

    /// Lets an insertion that has this score in the first row run down the column.
    #[inline(always)]
    pub fn insert(&mut self, from_top: V) {
        self.entering = self.descent.across_lanes(self.lowest.shift_in(from_top, 1));
    }

    /// Moves to the next column, given the `H` above this one and the `I` of the next one's first
    /// row. With `RECORD`, this column's finished `H` goes to `recorded`.
    ///
    /// Returns each lane's highest `H` that does not end in an insertion.
    #[inline(always)]
    pub fn advance<const RECORD: bool>(
        &mut self,
        scores: &[V],
        [corner, from_top]: [V; 2],
        recorded: &mut [V],
    ) -> V {
        let Self { first, extend, lowest, mut entering, .. } = *self;
        let segments = self.cells.len();
        let (scores, deletions) = (&scores[..segments], &mut self.deletions[..segments]);
        let recorded = if RECORD { &mut recorded[..segments] } else { recorded };
        let last = self.cells[segments - 1].max(self.descent.in_last_segment(entering));
        let mut diagonal = last.shift_in(corner, 1);
        let (mut insertion, mut highest) = (lowest, lowest);
        for s in 0..segments {
            let left = self.cells[s].max(entering);
            entering = entering.subs(extend);
            if RECORD {
                recorded[s] = left;
            }
            deletions[s] = deletions[s].subs(extend).max(left.subs(first));
            let mut cell = diagonal.adds(scores[s]).max(deletions[s]);
            if !V::Lane::SATURATES {
                cell = cell.max(lowest);
            }
            highest = highest.max(cell);
            self.cells[s] = cell.max(insertion);
            self.inserted = insertion;
            insertion = insertion.subs(extend).max(cell.subs(first));
            diagonal = left;
        }
        self.entering = self.descent.across_lanes(insertion.shift_in(from_top, 1));
        highest
    }

    /// `H` of the last row.
    #[inline(always)]
    pub fn bottom(&self) -> i64 {
        let (lane, segment, decay) = self.bottom;
        self.cells[segment].max(decay.apply(self.entering)).lane(lane)
    }

    /// `I` of the last row, if the rows fill the vectors.
    #[inline(always)]
    pub fn bottom_insertion(&self) -> i64 {
        self.inserted.max(self.descent.in_last_segment(self.entering)).lane(V::LANES - 1)
    }

    /// Applies the last insertions, so that `cells` is `H`.
    #[inline(always)]
    pub fn finish(&mut self) {
        for cell in self.cells.iter_mut() {
            *cell = cell.max(self.entering);
            self.entering = self.entering.subs(self.extend);
        }
    }
}

/// The first row of a striped column that holds the value.
#[inline(always)]
pub(crate) fn first_row_with<V: Vector>(column: &[V], value: V) -> usize {
    let mut first = usize::MAX;
    for (segment, cells) in column.iter().enumerate() {
        let lane = V::bits(cells.eq(value)).trailing_zeros() as usize;
        first = first.min(lane * column.len() + segment);
    }
    first
}

/// Where each row lies among the lanes of a striped column, in the order of the rows.
#[inline(always)]
pub(crate) fn places<V: Vector>(segments: usize) -> impl Iterator<Item = usize> {
    let (mut place, last) = (0, segments * V::LANES - 1);
    std::iter::repeat_with(move || {
        let next = place + V::LANES;
        std::mem::replace(&mut place, if next > last { next - last } else { next })
    })
}
