//! One pair whose query fits in a few ordinary registers: the whole table, a column at a time.

use std::cell::RefCell;

use swathe_core::{End, Trace};

use super::profile::{Letters, Profile, left_edge};
use super::step::{Carry, Deltas, step_word};
use super::walk::{CellBits, Walk, better};
use crate::{Engine, Pool, Serial, Width};

/// The longest target for which the whole table is kept.
pub(super) const LONGEST_TRACED: usize = 1 << 14;
const COLUMNS_BETWEEN_POLLS: usize = 1 << 20;

#[derive(Default)]
struct Workspace {
    profile: Profile,
    /// For each word of each column, its bits of [`CellBits::is_level`] and [`CellBits::rises`].
    table: Vec<[u64; 2]>,
}

thread_local!(static WORKSPACE: RefCell<Workspace> = RefCell::default());

/// Whether this is faster than strips, which gain little from two lanes.
pub(super) fn suits(engine: &Engine, query: &[u8]) -> bool {
    query.len() <= if engine.isa.lanes(Width::I64) > 2 { 128 } else { 384 }
}

pub(super) fn end(engine: &Engine, query: &[u8], target: &[u8], pool: &dyn Pool) -> End {
    WORKSPACE.with_borrow_mut(|workspace| workspace.fill::<false>(engine, query, target, pool))
}

pub(super) fn trace(engine: &Engine, query: &[u8], target: &[u8], min_score: i64) -> Option<Trace> {
    WORKSPACE.with_borrow_mut(|workspace| {
        let end = workspace.fill::<true>(engine, query, target, &Serial);
        if end.score < min_score {
            return None;
        }
        let words = query.len().div_ceil(64);
        let mut walk = Walk::new(engine, query, target, end);
        while !walk.is_at_edge() {
            let (bit, column) = (64 * words - query.len() + walk.at.query - 1, walk.at.target - 1);
            walk.step(|| {
                let bits = workspace.table[column * words + bit / 64];
                let [is_level, rises] = bits.map(|bits| bits >> (bit % 64) & 1 == 1);
                CellBits { is_level, rises }
            });
        }
        Some(walk.finish())
    })
}

impl Workspace {
    fn fill<const TRACE: bool>(
        &mut self,
        engine: &Engine,
        query: &[u8],
        target: &[u8],
        pool: &dyn Pool,
    ) -> End {
        match query.len().div_ceil(64) {
            0 | 1 => self.fill_words::<1, TRACE>(engine, query, target, pool),
            2 => self.fill_words::<2, TRACE>(engine, query, target, pool),
            3 => self.fill_words::<3, TRACE>(engine, query, target, pool),
            4 => self.fill_words::<4, TRACE>(engine, query, target, pool),
            5 => self.fill_words::<5, TRACE>(engine, query, target, pool),
            _ => self.fill_words::<6, TRACE>(engine, query, target, pool),
        }
    }

    fn fill_words<const WORDS: usize, const TRACE: bool>(
        &mut self,
        engine: &Engine,
        query: &[u8],
        target: &[u8],
        pool: &dyn Pool,
    ) -> End {
        let (m, free, padding) = (query.len(), engine.mode.free_ends(), 64 * WORDS - query.len());
        let in_target = Letters::of(&[target], engine.scheme.letters());
        let rows = self.profile.build::<WORDS>(engine, query, padding, &in_target);
        if TRACE && self.table.len() < WORDS * target.len() {
            self.table.resize(WORDS * target.len(), [0; 2]);
        }
        let table = self.table.as_chunks_mut::<WORDS>().0;
        let mut column: [_; WORDS] = std::array::from_fn(|word| left_edge(free, padding, word));
        let mut score = if free.query_start { 0 } else { -(m as i64) };
        let (mut best, mut j) = (End { score, query: m, target: 0 }, 0);
        for codes in target.chunks(COLUMNS_BETWEEN_POLLS) {
            if j > 0 && pool.is_cancelled() {
                break;
            }
            for &code in codes {
                let mut carry = Carry { no_rise: u64::from(free.target_start), fall: 0 };
                let matches = &rows[usize::from(code)];
                for word in 0..WORDS {
                    let level = step_word(&mut column[word], &mut carry, matches[word]);
                    if TRACE {
                        table[j][word] = [level, column[word].rises];
                    }
                }
                (score, j) = (score + (carry.no_rise + carry.fall) as i64 - 1, j + 1);
                if free.target_end && score > best.score {
                    (best.score, best.target) = (score, j);
                }
            }
        }
        let corner = End { score, query: m, target: j };
        let last =
            if free.query_end { best_in_column(corner, column.into_iter(), m) } else { corner };
        if free.target_end { better(best, last) } else { last }
    }
}

/// The best end among `bottom` and the `rows` cells above it, given the differences down to it.
pub(super) fn best_in_column(
    bottom: End,
    column: impl DoubleEndedIterator<Item = Deltas<u64>>,
    rows: usize,
) -> End {
    let (mut best, mut cell) = (bottom, bottom);
    let bits = column.rev().flat_map(|word| (0..64).rev().map(move |bit| (word, bit)));
    for (Deltas { rises, falls }, bit) in bits.take(rows) {
        cell.score += (rises >> bit & 1) as i64 - (falls >> bit & 1) as i64;
        cell.query -= 1;
        best = better(best, cell);
    }
    best
}
