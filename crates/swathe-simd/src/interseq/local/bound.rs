//! An upper bound on the local score, in 13 operations for four cells and in 8-bit lanes.
//!
//! The table is cut into tiles of `W` x `W` cells. Cell `(r, j)` of a tile, counted from 1,
//! carries an offset of `extend * (r + j)`, which is taken back on the way into the next tile. A pair
//! then scores `2 * extend` more, and extending a gap is free. Each block of 2 x 2 cells has one gap
//! state `G`: the highest pair score `M` in it, above it or to its left, less `open`.
//!
//! ```text
//! M = H(i-1,j-1) + score + 2 * extend            in cell (2,2), the two last terms add at least 0
//! I = max(G(above), G(left))                     H(1,1) = max(M(1,1), I)
//! G = max(I, max(M(1,2), M(2,1), M(2,2)) - open)     H = max(M, G) in the other three cells
//! ```
//!
//! Each block of a strip runs a step behind the one to its left, so that none waits for another.
//!
//! # Why it is never below the score
//!
//! Let `K = 2 * extend * W`, and count stored values from the *floor*. Along an optimal alignment, the
//! stored `M` is at least the score so far, plus the offset, minus `K`:
//!
//! - A tile's first `G` is raised to the floor, and reaches all its cells. So no `H` is below 0. The
//!   cell before the first pair has an offset of at most `K` in its own tile, so the claim holds there
//!   for a score of 0.
//! - A pair adds at least its score and the change of the offset.
//! - `M(2,2)` is at least `M(1,1)`, so a block's `G` is at least each of its four `M`, less `open`.
//! - Any run of gaps leads from a pair to a cell below it, to its right or both, and costs at least
//!   `open` and the growth of the offset. If that cell is a `(1,1)`, the pair lies in another block,
//!   and reaches it through `I`. Otherwise it reaches it through `G`.
//!
//! The alignment ends in a pair, whose offset is at least `2 * extend` and whose `M` reaches the last
//! `G` of its tile. So the score is at most the highest such `G`, plus `open + K - 2 * extend`.
//!
//! # Why no sum wraps unnoticed
//!
//! The sums do not saturate, because more of a core's ports can issue plain ones. What is taken from an
//! `H` or a `G` is `open`, half of `K`, or at most `K` and a score, of which the lowest are raised. The
//! floor lies that far above the lane's lowest value. No `H` is more than `open` above its block's `G`,
//! and a block adds at most two scores to one. So the first sum to pass the top comes after a `G` within
//! `open` and two scores of it. Maxima alone carry that to the result, which then counts as saturated.

use std::sync::atomic::{Ordering, compiler_fence};

use swathe_core::profile::Position;
use swathe_core::scheme::PADDING;
use swathe_core::{Alphabet, Costs, Scheme};

use super::rows::{Profile, StripScores};
use super::strips::{LocalBatch, Recurrence, Report, Strips};
use crate::backend::{Lane, MAX_LANES, Vector, unrolled};
use crate::interseq::{Columns, Letters};
use crate::{Engine, Isa};

/// The sides of the tiles. Large ones are quicker, but looser, and need more registers.
const LARGE: usize = 8;
const MEDIUM: usize = 6;
const SMALL: usize = 4;
/// Lower scores are raised to this, once they have the offset's growth.
const LOWEST_SCORE: i64 = -8;
/// With so many chance hits a pair, by a generous estimate, exact scores at once would be cheaper.
const TOLERABLE: f64 = 1.0;

/// The rows of a tile that score differently.
#[derive(Clone, Copy, PartialEq)]
enum Row {
    /// The upper one of a block, but for the top row.
    Upper,
    Lower,
    Top,
}

/// What the latest block of two columns has left behind.
#[derive(Clone, Copy)]
struct Block<V> {
    /// `H` on the two diagonals that go on into the next block down.
    above: [V; 2],
    /// `H` in its second column.
    right: [V; 2],
    gap: V,
}

impl<V: Vector> Block<V> {
    /// What the block to its right needs.
    #[inline(always)]
    fn edge(&self) -> [V; 3] {
        [self.right[0], self.right[1], self.gap]
    }

    /// Moves down by two rows, given the edge of the block to its left and the scores row by row.
    #[inline(always)]
    fn advance(&mut self, [upper_left, lower_left, gap]: [V; 3], scores: [V; 4], open: V) {
        let entering = self.gap.max(gap);
        let m22 = self.above[0].add(scores[0]).max(entering).add(scores[3]);
        let (m12, m21) = (self.above[1].add(scores[1]), upper_left.add(scores[2]));
        let gap = entering.max(m12.max(m21).max(m22).sub(open));
        *self =
            Self { above: [lower_left, m21.max(gap)], right: [m12.max(gap), m22.max(gap)], gap };
    }
}

/// The bound for one scheme.
pub(crate) struct Bound {
    isa: Isa,
    /// The scores with the offset's growth.
    tables: [[i8; 32]; 32],
    positions: Option<Vec<Position>>,
    open: i64,
    extend: i64,
    /// The lowest and the highest of those scores.
    range: [i64; 2],
    /// How fast the chance of a score falls with its size.
    lambda: f64,
}

impl Bound {
    /// The bound, if the scheme's numbers fit in bytes.
    pub fn new(engine: &Engine) -> Option<Self> {
        let (scheme, gaps) = (engine.scheme, engine.scheme.gaps());
        let growth = 2 * gaps.extend;
        let lowest = (scheme.min_score() + growth).clamp(LOWEST_SCORE, 0);
        let of_profile = engine.positions.and_then(|all| all.as_flattened().iter().max());
        let highest = of_profile.map_or(scheme.max_score(), |&score| score.into()).max(0) + growth;
        let largest = (gaps.open + 2 * highest).max(growth * LARGE as i64 - lowest);
        let tables = scheme.byte_tables().filter(|_| largest <= i8::MAX.into())?;
        let grown = |row: &Position| row.map(|score| (i64::from(score) + growth).max(lowest) as i8);
        Some(Self {
            isa: engine.isa,
            tables: tables.by_query.each_ref().map(grown),
            positions: engine.positions.map(|all| all.iter().map(grown).collect()),
            open: gaps.open,
            extend: gaps.extend,
            range: [lowest, highest],
            lambda: lambda(scheme),
        })
    }

    /// Whether few unrelated pairs with tables of so many cells should reach the minimum score.
    /// This is Karlin and Altschul's estimate, and decides only how long the answer takes.
    pub fn should_pay(&self, cells: f64, min_score: i64) -> bool {
        let room = min_score.min(255) as f64 - self.slack(MEDIUM) as f64;
        room > 0.0 && 0.1 * cells * (-self.lambda * room).exp() < TOLERABLE
    }

    /// Takes back the offset of the tile that a pair comes from, and raises the score of a cell (2,2).
    #[inline(always)]
    fn adjusted<V: Vector, const W: usize>(&self, cpu: V::Cpu, score: V, row: Row, j: usize) -> V {
        match usize::from(row == Row::Top) + usize::from(j == 0) {
            0 if row == Row::Lower && j % 2 == 1 => score.max(V::of(cpu, 0)),
            0 => score,
            sides => score.sub(V::of(cpu, self.extend * (sides * W) as i64)),
        }
    }

    /// The adjusted scores of the block whose first column is `j`. A plain query has them ready.
    #[inline(always)]
    fn block_scores<V: Vector, S: StripScores<V>, const W: usize>(
        &self,
        cpu: V::Cpu,
        scores: &S,
        rows: [&S::Row; 2],
        is_top: bool,
        j: usize,
    ) -> [V; 4] {
        let kinds = [if is_top { Row::Top } else { Row::Upper }, Row::Lower];
        let mut cells = [V::of(cpu, 0); 4];
        unrolled!(cell in [0 1 2 3] => {
            let (row, kind, j) = (rows[cell / 2], kinds[cell / 2], j + cell % 2);
            cells[cell] = match S::variant(row, kind as usize, j) {
                Some(ready) => ready,
                None => self.adjusted::<V, W>(cpu, scores.score(cpu, row, j), kind, j),
            };
        });
        cells
    }

    /// Reports the bounds that reach their minimum scores, and the lanes that saturated.
    pub fn run(&self, batch: LocalBatch, min_scores: &[i64], report: Report) {
        let recurrence = self;
        // A profile's look-ups take registers of their own.
        if self.positions.is_some() {
            Strips::<_, MEDIUM, SMALL, 3> { recurrence, batch, min_scores, report }
                .run::<i8>(self.isa);
        } else {
            Strips::<_, LARGE, MEDIUM, 3> { recurrence, batch, min_scores, report }
                .run::<i8>(self.isa);
        }
    }
}

/// The positive root of `mean(exp(lambda * score)) = 1` over the unambiguous letters, taken as
/// equally common; about 0 if the mean score is not negative.
fn lambda(scheme: &Scheme) -> f64 {
    let letters = if scheme.encoding().alphabet() == Alphabet::Dna { 4 } else { 20 };
    let mut scores: Vec<i32> =
        (0..letters).flat_map(|code| &scheme.row(code as u8)[..letters]).copied().collect();
    scores.sort_unstable();
    let runs: Vec<_> =
        scores.chunk_by(i32::eq).map(|run| (f64::from(run[0]), run.len() as f64)).collect();
    let (mut low, mut high) = (0.0, 4.0);
    for _ in 0..12 {
        let middle: f64 = (low + high) / 2.0;
        let sum: f64 = runs.iter().map(|(score, count)| count * (middle * score).exp()).sum();
        *(if sum < scores.len() as f64 { &mut low } else { &mut high }) = middle;
    }
    low
}

impl Recurrence<3> for Bound {
    const IS_EXACT: bool = false;

    #[inline(always)]
    fn positions(&self) -> Option<&[Position]> {
        self.positions.as_deref()
    }

    fn edges(rows: usize) -> usize {
        // They are read as many steps ahead of where they are written as the last block runs behind.
        3 * (rows / 2 + 2 * LARGE)
    }

    #[inline(always)]
    fn profile<V: Vector, const W: usize>(
        &self,
        cpu: V::Cpu,
        letters: &Letters,
        columns: &mut Columns,
        first: usize,
        profile: &mut Profile<V, W, 3>,
    ) {
        let strip: [[u8; MAX_LANES]; W] = *columns.strip::<W>(first);
        for &letter in letters.codes() {
            let (code, table) = (usize::from(letter), self.tables[usize::from(letter)]);
            for (j, codes) in strip.iter().enumerate() {
                let score = V::lookup(cpu, &table, codes);
                for row in [Row::Upper, Row::Lower, Row::Top] {
                    profile[code][row as usize][j] = self.adjusted::<V, W>(cpu, score, row, j);
                }
            }
        }
        // A padding row may be a block's lower row, and must then pass `M(1,1)` on like any other.
        let lowest = V::of(cpu, self.range[0]);
        let padding = &mut profile[usize::from(PADDING)];
        *padding = [[lowest; W]; 3];
        for (j, score) in padding[Row::Lower as usize].iter_mut().enumerate() {
            *score = self.adjusted::<V, W>(cpu, lowest, Row::Lower, j);
        }
    }

    #[inline(always)]
    fn sweep<V: Vector, S: StripScores<V>, const W: usize>(
        &self,
        cpu: V::Cpu,
        query: &[S::Letter],
        edges: &mut [V],
        scores: &S,
        _: &mut [V],
    ) -> V {
        let (zero, last) = (V::of(cpu, self.floor(W)), W / 2 - 1);
        // Read from memory, these leave three more registers for the blocks.
        let costs = [V::of(cpu, self.open), V::of(cpu, self.extend * W as i64), zero];
        let [open, side, floor] = std::hint::black_box(&costs);
        // The last block needs so many more steps to reach the query's end.
        let (tiles, rest) = query.as_chunks::<W>();
        let mut padded = [[S::padding(self.range[0] as i8); W]; 2];
        padded[0][..rest.len()].copy_from_slice(rest);
        let ends = &padded[..(rest.len() + 2 * last).div_ceil(W)];

        let mut rows = [[scores.row(&padded[1][0]); 2]; LARGE / 2];
        let mut blocks = [Block { above: [zero; 2], right: [zero; 2], gap: zero }; LARGE / 2];
        let (mut edges, mut best) = (edges.as_chunks_mut::<3>().0, zero);
        for tiles in [tiles, ends] {
            for letters in tiles {
                let own: &mut [_; W] = edges.first_chunk_mut().expect("they are padded");
                unrolled!(step in [0 1 2 3] => if step <= last {
                    let next = [scores.row(&letters[2 * step]), scores.row(&letters[2 * step + 1])];
                    rows = [next, rows[0], rows[1], rows[2]];
                    unrolled!(at in [3 2 1 0] => if at <= last {
                        let left = match at {
                            0 => own[step + last],
                            _ => blocks[at.saturating_sub(1)].edge(),
                        };
                        let (block, is_top) = (&mut blocks[at], step == at);
                        if is_top {
                            best = if at == last { best.max(block.gap) } else { best };
                            block.gap = block.gap.sub(*side);
                            block.gap = if at == 0 { block.gap.max(*floor) } else { block.gap };
                        }
                        // Otherwise the compiler loads for later blocks early, and has to spill.
                        compiler_fence(Ordering::SeqCst);
                        let j = 2 * at;
                        let cells = self.block_scores::<V, S, W>(cpu, scores, rows[at], is_top, j);
                        block.advance(left, cells, *open);
                        if at == last {
                            own[step] = [block.right[0], block.right[1], block.gap.sub(*side)];
                        }
                    });
                });
                edges = &mut edges[W / 2..];
            }
        }
        let (best, top) = (best.max(blocks[last].gap), V::splat(cpu, V::Lane::HIGHEST));
        let may_wrap = best.gt(V::of(cpu, i64::from(i8::MAX) - self.open - 2 * self.range[1]));
        V::select(may_wrap, top, best.add(*open).sub(zero.sub(V::splat(cpu, V::Lane::LOWEST))))
    }

    fn floor(&self, width: usize) -> i64 {
        i64::from(i8::MIN) + self.open.max(2 * self.extend * width as i64 - self.range[0])
    }

    fn slack(&self, width: usize) -> i64 {
        2 * self.extend * (width - 1) as i64
    }
}
