//! Lists of pairs that are expected to be alike, such as the survivors of a filter.
//!
//! In global and overlap mode each pair is first scored in a narrow band. That gives a score which the optimum
//! reaches, and so a band that holds every optimal path. In local mode short pairs take a lane each
//! for their whole tables. The pairs that these kernels cannot take go to the others, query by query.

use swathe_core::{Costs, FreeEnds, Mode, Trace};

use super::limits::{BAND_CELLS, LONGEST_LANE_PAIR};
use crate::interseq::banded::{self, Band, Filled, Scores};
use crate::interseq::pairs::local_scores;
use crate::uniform::Uniform;
use crate::{Engine, Pair, Pool, Width};

/// The first band's margin is this, and one more for so many letters of the query: in global mode, and where
/// ends are free, so that it takes no gap to stray.
const FIRST_MARGIN: [usize; 3] = [4, 128, 12];

/// A query and a target, with the lowest score that is of use.
pub type ListedPair<'a> = (Pair<'a>, i64);

impl Engine<'_> {
    /// The score of each pair that reaches its minimum. It is quickest with some dozens of pairs or
    /// more, and those of one query together.
    pub fn score_near(&self, pairs: &[ListedPair], pool: &dyn Pool) -> Vec<Option<i64>> {
        let mut scores = vec![None; pairs.len()];
        let left = match self.mode {
            Mode::Local => self.in_own_lanes(pairs, &mut scores),
            _ => self.in_bands(pairs, pool, &mut |at, filled| scores[at] = Some(filled.end.score)),
        };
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

    /// Scores the short pairs of queries that have too few to fill lanes alone. Gives the others, in order.
    pub(super) fn in_own_lanes(&self, pairs: &[ListedPair], out: &mut [Option<i64>]) -> Vec<usize> {
        let (lanes, mut left) = (self.isa.lanes(Width::I16), Vec::from_iter(0..pairs.len()));
        let lengths = |&at: &usize| pairs[at].0.map(<[u8]>::len);
        let few = left.chunk_by(same_query(pairs)).filter(|run| run.len() < lanes);
        let is_short = |at: &usize| lengths(at).iter().all(|&length| length <= LONGEST_LANE_PAIR);
        let mut short = Vec::from_iter(few.flatten().copied().filter(is_short));
        short.sort_by_key(lengths);
        let mut is_scored = vec![false; pairs.len()];
        for places in short.chunks(lanes).filter(|places| 2 * places.len() >= lanes) {
            let own = Vec::from_iter(places.iter().map(|&at| pairs[at].0));
            let suits = |uniform: &Uniform| uniform.penalty <= 0 && self.positions.is_none();
            let uniform = Scores::of(self, &own).and_then(|scores| scores.uniform);
            let Some(uniform) = uniform.filter(suits) else { continue };
            for (&at, score) in places.iter().zip(local_scores(self, &uniform, &own)) {
                (out[at], is_scored[at]) = ((score >= pairs[at].1).then_some(score), true);
            }
        }
        left.retain(|&at| !is_scored[at]);
        left
    }

    /// Lends the bands that hold the optimal paths of pairs that reach their minimum scores. Gives
    /// the pairs that bands could not settle, in order.
    pub(super) fn in_bands(
        &self,
        pairs: &[ListedPair],
        pool: &dyn Pool,
        lend: &mut dyn FnMut(usize, &Filled),
    ) -> Vec<usize> {
        let is_overlap = self.mode != Mode::Local
            && self.mode.free_ends() == FreeEnds::ALL
            && self.scheme.max_score() > 0;
        if self.mode.free_ends() != FreeEnds::NONE && !is_overlap {
            return (0..pairs.len()).collect();
        }
        let margin =
            |rows: usize| FIRST_MARGIN[0] + rows / FIRST_MARGIN[1 + usize::from(is_overlap)];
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
                let own = Vec::from_iter(bands.iter().map(|band| band.pair));
                let Some(scores) = Scores::of(self, &own) else { continue };
                banded::fill(self, &scores, &bands, &mut |lane, filled| {
                    let (at, band) = (places[lane], bands[lane]);
                    let score = filled.end.score;
                    let margin = self.margin(&scores, band.pair, score.max(pairs[at].1));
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

    /// The margin that holds every path with at least this score.
    ///
    /// A path that strays `w` diagonals from those between the corners has `w` fewer pairs than the shorter
    /// sequence has letters. In global mode it also has a gap in each, with `2 w` letters more than the
    /// lengths demand.
    fn margin(&self, scores: &Scores, pair: [&[u8]; 2], score: i64) -> usize {
        let ([m, n], gaps) = (pair.map(|codes| codes.len() as i64), self.scheme.gaps());
        // Each of the query's letters counts for at least this, and each that has no pair loses it.
        let best = pair[0].iter().map(|&code| scores.best[usize::from(code)]);
        let least = best.clone().filter(|&best| best > 0).min().unwrap_or(0);
        let spare = best.map(|best| best.max(least)).sum::<i64>() - least * (m - m.min(n)) - score;
        let [forced, step] = match self.mode.free_ends() {
            FreeEnds::NONE => [2 * gaps.open + gaps.extend * (m - n).abs(), 2 * gaps.extend],
            _ => [0, 0],
        };
        let strayed = (spare - forced).max(0).checked_div(least + step).unwrap_or(i64::MAX);
        strayed.min(m.min(n)) as usize
    }
}

/// Whether a band costs less than its whole table would in lanes of bytes.
fn is_narrow(band: &Band) -> bool {
    band.width() <= band.pair[1].len() / 3 + 16
        && band.rows().saturating_mul(band.width()) <= BAND_CELLS
}

fn same_query(pairs: &[ListedPair]) -> impl Fn(&usize, &usize) -> bool {
    |&a, &b| std::ptr::eq(pairs[a].0[0], pairs[b].0[0])
}

/// The runs of some pairs that share a query: their places, the query, the targets and the lowest
/// of their minimum scores.
fn by_query<'a>(
    pairs: &'a [ListedPair],
    places: &'a [usize],
) -> impl Iterator<Item = (&'a [usize], &'a [u8], Vec<&'a [u8]>, i64)> {
    places.chunk_by(same_query(pairs)).map(move |run| {
        let lowest = run.iter().map(|&at| pairs[at].1).min().unwrap_or(0);
        (run, pairs[run[0]].0[0], run.iter().map(|&at| pairs[at].0[1]).collect(), lowest)
    })
}
