//! Lists of pairs that are expected to be alike, such as the survivors of a filter.
//!
//! In global mode each pair is first scored in a narrow band. That gives a score which the optimum
//! reaches, and so a band that holds every optimal path. Pairs whose bands would be wide, and those
//! that the banded kernel cannot take, go to the other kernels, query by query.

use swathe_core::{Costs, FreeEnds, Trace};

use super::limits::BAND_CELLS;
use crate::interseq::banded::{self, Band, Filled};
use crate::myers::Letters;
use crate::uniform::Uniform;
use crate::{Engine, Pool, Width};

/// The first band's margin is this, and one more for so many letters of the query.
const FIRST_MARGIN: [usize; 2] = [4, 128];

/// A query and a target, with the lowest score that is of use.
pub type ListedPair<'a> = ([&'a [u8]; 2], i64);

impl Engine<'_> {
    /// The score of each pair that reaches its minimum. It is quickest with some dozens of pairs or
    /// more, and those of one query together.
    pub fn score_near(&self, pairs: &[ListedPair], pool: &dyn Pool) -> Vec<Option<i64>> {
        let mut scores = vec![None; pairs.len()];
        let left = self.in_bands(pairs, pool, &mut |at, filled| scores[at] = Some(filled.score()));
        for (run, query, targets, lowest) in by_query(pairs, &left) {
            self.score_batch(&[query], &[lowest], &targets, pool, &mut |_, target, score, _| {
                scores[run[target]] = (score >= pairs[run[target]].1).then_some(score);
            });
        }
        scores
    }

    /// The same, but what [`best_path`](Self::best_path) gives.
    pub fn trace_near(&self, pairs: &[ListedPair], pool: &dyn Pool) -> Vec<Option<Trace>> {
        let mut traces = vec![None; pairs.len()];
        let left = self.in_bands(pairs, pool, &mut |at, filled| traces[at] = Some(filled.trace()));
        for (run, query, targets, lowest) in by_query(pairs, &left) {
            for (&at, trace) in run.iter().zip(self.trace_batch(query, &targets, lowest, pool)) {
                traces[at] = trace.filter(|trace| trace.score >= pairs[at].1);
            }
        }
        traces
    }

    /// Lends the bands that hold the optimal paths of pairs that reach their minimum scores. Gives
    /// the pairs that bands could not settle, in order.
    pub(super) fn in_bands(
        &self,
        pairs: &[ListedPair],
        pool: &dyn Pool,
        lend: &mut dyn FnMut(usize, &Filled),
    ) -> Vec<usize> {
        if self.mode.free_ends() != FreeEnds::NONE {
            return (0..pairs.len()).collect();
        }
        let margin = |rows: usize| FIRST_MARGIN[0] + rows / FIRST_MARGIN[1];
        let first = pairs.iter().map(|&(pair, _)| Band { pair, margin: margin(pair[0].len()) });
        let mut waiting: Vec<_> = first.enumerate().collect();
        let mut is_settled = vec![false; pairs.len()];
        while !waiting.is_empty() && !pool.is_cancelled() {
            waiting.retain(|(_, band)| is_narrow(band));
            waiting.sort_by_key(|(_, band)| band.width());
            let (round, mut done) = (std::mem::take(&mut waiting), 0);
            while done < round.len() {
                let (places, bands): (Vec<_>, Vec<_>) = self.sharing(&round[done..]).unzip();
                done += bands.len();
                let Some(uniform) = self.uniform_of(&bands) else { continue };
                banded::fill(self, &uniform, &bands, &mut |lane, filled| {
                    let (at, band) = (places[lane], bands[lane]);
                    let score = filled.score();
                    let margin = self.margin(&uniform, band.pair, score.max(pairs[at].1));
                    is_settled[at] = margin <= band.margin;
                    if !is_settled[at] {
                        waiting.push((at, Band { margin, ..band }));
                    } else if score >= pairs[at].1 {
                        lend(at, &filled);
                    }
                });
            }
        }
        (0..pairs.len()).filter(|&at| !is_settled[at]).collect()
    }

    /// The first bands, by rising width, that can share vectors.
    fn sharing<'a>(&self, bands: &[(usize, Band<'a>)]) -> impl Iterator<Item = (usize, Band<'a>)> {
        let mut rows = 0;
        bands.iter().copied().take(self.isa.lanes(Width::I16)).take_while(move |(_, band)| {
            rows = band.rows().max(rows);
            rows * band.width() <= BAND_CELLS
        })
    }

    /// The two scores of the bands' letters, if they have no more and the lanes can hold them.
    fn uniform_of(&self, bands: &[Band]) -> Option<Uniform> {
        let [queries, targets] = [0, 1].map(|side| {
            let sequences: Vec<_> = bands.iter().map(|band| band.pair[side]).collect();
            Letters::of(&sequences, self.scheme.letters())
        });
        let rows = bands.iter().map(Band::rows).max()?;
        Uniform::new(self.scheme, [queries.codes(), targets.codes()])
            .filter(|uniform| banded::fits(self, uniform, rows))
    }

    /// The margin that holds every path with at least this score.
    ///
    /// A path that strays `w` diagonals from those between the corners has a gap in each sequence,
    /// with `2 w` letters more than the lengths demand, and so `w` fewer pairs than the shorter has.
    fn margin(&self, uniform: &Uniform, pair: [&[u8]; 2], score: i64) -> usize {
        let ([m, n], gaps) = (pair.map(|codes| codes.len() as i64), self.scheme.gaps());
        let reward = uniform.reward.max(0);
        let spare = reward * m.min(n) - 2 * gaps.open - gaps.extend * (m - n).abs() - score;
        let strayed = spare.max(0).checked_div(reward + 2 * gaps.extend).unwrap_or(i64::MAX);
        strayed.min(m.min(n)) as usize
    }
}

/// Whether a band costs less than its whole table would in lanes of bytes.
fn is_narrow(band: &Band) -> bool {
    band.width() <= band.pair[1].len() / 3 + 16
        && band.rows().saturating_mul(band.width()) <= BAND_CELLS
}

/// The runs of some pairs that share a query: their places, the query, the targets and the lowest
/// of their minimum scores.
fn by_query<'a>(
    pairs: &'a [ListedPair],
    places: &'a [usize],
) -> impl Iterator<Item = (&'a [usize], &'a [u8], Vec<&'a [u8]>, i64)> {
    let query = |at: usize| pairs[at].0[0];
    places.chunk_by(move |&a, &b| std::ptr::eq(query(a), query(b))).map(move |run| {
        let lowest = run.iter().map(|&at| pairs[at].1).min().unwrap_or(0);
        (run, query(run[0]), run.iter().map(|&at| pairs[at].0[1]).collect(), lowest)
    })
}
