//! Local scores, with a pair of its own in each 16-bit lane.
//!
//! This is Gotoh's recurrence, column by column, with zero stored as the lowest value, so that a sum
//! that saturates downwards starts a path anew. Past its end a sequence has a letter that matches none,
//! and since a mismatch gains nothing, no score rises there. None passes the top of a lane, because
//! [`Scores::of`](super::banded::Scores::of) limits the rows.

use swathe_core::Costs;

use super::banded::{WORKSPACE, spread};
use crate::Engine;
use crate::backend::{Buffer, Kernel, Vector, split};
use crate::uniform::Uniform;

/// The best score of each pair. There are no more than lanes, and no mismatch scores above zero.
pub(crate) fn local_scores(engine: &Engine, uniform: &Uniform, pairs: &[[&[u8]; 2]]) -> Vec<i64> {
    WORKSPACE.with_borrow_mut(|buffer| {
        engine.isa.run::<i16, _>(Scores { engine, uniform, pairs, buffer })
    })
}

struct Scores<'a> {
    engine: &'a Engine<'a>,
    uniform: &'a Uniform,
    pairs: &'a [[&'a [u8]; 2]],
    buffer: &'a mut Buffer,
}

impl Kernel for Scores<'_> {
    type Output = Vec<i64>;

    #[inline(always)]
    fn run<V: Vector>(self, cpu: V::Cpu) -> Vec<i64> {
        let Self { engine, uniform, pairs, buffer } = self;
        let [m, n] =
            [0, 1].map(|side| pairs.iter().map(|pair| pair[side].len()).max().unwrap_or(0));
        let (zero, gaps) = (V::of(cpu, i64::MIN), engine.scheme.gaps());
        let (targets, rows) = buffer.filled(cpu, n + 3 * m, zero).split_at_mut(n);
        let [queries, column, deletions] = split(rows);
        targets.fill(V::of(cpu, -1));
        for (lane, [query, target]) in pairs.iter().enumerate() {
            spread(queries, lane, query.iter().map(|&code| uniform.recode(code).into()));
            spread(targets, lane, target.iter().map(|&code| code.into()));
        }

        let (reward, penalty) = (V::of(cpu, uniform.reward), V::of(cpu, uniform.penalty));
        let (first, extend, mut best) = (V::of(cpu, gaps.first()), V::of(cpu, gaps.extend), zero);
        for &letter in &*targets {
            let (mut diagonal, mut insertion) = (zero, zero);
            for ((own, cell), deletion) in queries.iter().zip(&mut *column).zip(&mut *deletions) {
                let paired = diagonal.adds(V::select(letter.eq(*own), reward, penalty));
                (diagonal, *cell) = (*cell, paired.max(*deletion).max(insertion));
                let opened = cell.subs(first);
                (*deletion, insertion) =
                    (opened.max(deletion.subs(extend)), opened.max(insertion.subs(extend)));
                best = best.max(paired);
            }
        }
        (0..pairs.len()).map(|lane| best.lane(lane) - i64::from(i16::MIN)).collect()
    }
}
