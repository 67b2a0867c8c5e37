//! An upper bound on the local score, in four operations a cell and 8-bit lanes.
//!
//! The table is cut into tiles of [`ROWS`] x `W` cells. Cell `(r, j)` of a tile, counted from 1,
//! carries an offset of `extend * (r + j)`, which is taken back at the tile's edges. A pair then
//! scores `2 * extend` more, and extending a gap is free. Two neighbouring columns share one gap
//! state `G`, the highest pair score `M` above them or to their left:
//!
//! ```text
//! M = H(i-1,j-1) + score + 2 * extend                       for both columns
//! P = max(G(above), G(left), M(first column))               G = max(P, M(second column))
//! H = max(M, P - open)                                      for both columns
//! ```
//!
//! # Why it is never below the score
//!
//! Let `K = extend * (ROWS + W - 2)`, and count stored values from the lane's lowest. Along an
//! optimal alignment, the stored `H` is at least the score so far, plus the offset, minus `K`:
//!
//! - Before the first pair the score is 0 and the offset at most `K`, and nothing stored is below 0.
//! - A pair adds its score and the growth of the offset.
//! - Any run of gaps leads from a pair to a cell below it, to its right or both, and costs at least
//!   `open` and the growth of the offset. `P` there is at least the `M` of that pair.
//! - Saturation at the bottom only raises a value. At the top it reaches `G`, and is reported.
//!
//! The alignment ends in a pair, whose offset is at least `2 * extend` and whose `M` reaches the
//! last `G` of its tile. So the score is at most the highest such `G`, plus `K - 2 * extend`.

use swathe_core::profile::Position;
use swathe_core::{Alphabet, Costs, Scheme};

use super::rows::StripScores;
use super::strips::{LocalBatch, Recurrence, Report, Strips};
use crate::backend::{Lane, Vector};
use crate::interseq::{Columns, Letters, look_up_profile};
use crate::{Engine, Isa};

/// The height of a tile. Taller tiles are quicker, but looser.
const ROWS: usize = 8;
/// The width of a tile with 32 vector registers, and with 16.
const WIDE: usize = 8;
const NARROW: usize = 6;
/// The share of unrelated pairs, about, that may pass before exact scores at once would be cheaper.
const TOLERABLE: f64 = 0.1;

/// The bound for one scheme.
pub(crate) struct Bound {
    isa: Isa,
    /// The scores with the offset's growth.
    tables: [[i8; 32]; 32],
    positions: Option<Vec<Position>>,
    open: i64,
    extend: i64,
    /// How fast the chance of a score falls with its size.
    lambda: f64,
}

impl Bound {
    /// The bound, if the scheme's numbers fit in bytes.
    pub fn new(engine: &Engine) -> Option<Self> {
        let (scheme, gaps) = (engine.scheme, engine.scheme.gaps());
        let growth = i8::try_from(2 * gaps.extend).ok()?;
        let largest = gaps
            .open
            .max(scheme.max_score() + 2 * gaps.extend)
            .max(gaps.extend * ROWS.max(WIDE) as i64);
        let tables = scheme.byte_tables().filter(|_| largest <= i8::MAX.into())?;
        let grown = |row: &Position| row.map(|score| score + growth);
        Some(Self {
            isa: engine.isa,
            tables: tables.by_query.each_ref().map(grown),
            positions: engine.positions.map(|all| all.iter().map(grown).collect()),
            open: gaps.open,
            extend: gaps.extend,
            lambda: lambda(scheme),
        })
    }

    /// Whether few unrelated pairs with tables of so many cells should reach the minimum score.
    /// This is Karlin and Altschul's estimate, and decides only how long the answer takes.
    pub fn should_pay(&self, cells: f64, min_score: i64) -> bool {
        let room = min_score.min(255) as f64 - self.slack(WIDE) as f64;
        room > 0.0 && 0.1 * cells * (-self.lambda * room).exp() < TOLERABLE
    }

    /// Reports the bounds that reach their minimum scores, and the lanes that saturated.
    pub fn run(&self, batch: LocalBatch, min_scores: &[i64], report: Report) {
        Strips::<_, WIDE, NARROW> { recurrence: self, batch, min_scores, report }
            .run::<i8>(self.isa);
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

impl Recurrence for Bound {
    const IS_EXACT: bool = false;

    #[inline(always)]
    fn positions(&self) -> Option<&[Position]> {
        self.positions.as_deref()
    }

    #[inline(always)]
    fn profile<V: Vector, const W: usize>(
        &self,
        cpu: V::Cpu,
        letters: &Letters,
        (columns, first): (&mut Columns, usize),
        profile: &mut [[V; W]; 256],
    ) {
        look_up_profile(cpu, &self.tables, letters, columns.strip::<W>(first), profile);
    }

    #[inline(always)]
    fn sweep<V: Vector, S: StripScores<V>, const W: usize>(
        &self,
        cpu: V::Cpu,
        query: &[S::Row],
        edges: &mut [[V; 2]],
        scores: &S,
        _: &mut [V],
    ) -> V {
        let open = V::of(cpu, self.open);
        let (width, height) =
            (V::of(cpu, self.extend * W as i64), V::of(cpu, self.extend * ROWS as i64));
        let zero = V::splat(cpu, V::Lane::LOWEST);
        // `above[j]` is used for even `j` only.
        let (mut diagonal, mut above, mut best) = ([zero; W], [zero; W], zero);
        for (rows, edges) in query.chunks(ROWS).zip(edges.chunks_mut(ROWS)) {
            for (row, edge) in rows.iter().zip(edges) {
                let [mut left, mut gap] = *edge;
                for pair in 0..W / 2 {
                    let j = 2 * pair;
                    let first = diagonal[j].adds(scores.score(cpu, row, j));
                    let second = diagonal[j + 1].adds(scores.score(cpu, row, j + 1));
                    let before = above[j].max(first).max(gap);
                    gap = before.max(second);
                    above[j] = gap;
                    let opened = before.subs(open);
                    (diagonal[j], diagonal[j + 1], left) =
                        (left, first.max(opened), second.max(opened));
                }
                *edge = [left.subs(width), gap.subs(width)];
            }
            best = best.max(above[W - 2]);
            for j in 0..W {
                (diagonal[j], above[j]) = (diagonal[j].subs(height), above[j].subs(height));
            }
        }
        best
    }

    fn slack(&self, width: usize) -> i64 {
        self.extend * (ROWS + width - 4) as i64
    }
}
