//! The law of chance scores, fitted to those of the decoys.
//!
//! Unrelated sequences of m and n letters hold, on average, so many alignments that score S or more:
//!
//! ```text
//! K room(m) room(n) exp(-λ S)        room(x) = x / (1 + u + u²),  u = a max(S - b, 0) / x
//! ```
//!
//! A chance alignment takes up about `a (S - b)` letters, so it has that many fewer than x places to
//! start in a long sequence. Unlike that difference, `room` stays positive. It never rises with S
//! and never falls with x, and nor does `room(x) / x`. The bounds on a search rest on that.

use std::cmp::Reverse;

use super::decoys::{LENGTHS, OF_EACH_LENGTH};

/// Among the 1,024 pairs of two lengths, the scores at these ranks are fitted. They cover the upper
/// tail, where hits lie, as far as it is known well.
const RANKS: [usize; 6] = [8, 16, 32, 64, 128, 256];
/// The most that doubling the longest decoys may add to the mean score, beside what doubling the
/// shortest adds. It is 1 where scores grow as the logarithm of length, and 4 where in proportion.
const STEEPEST_GROWTH: f64 = 1.5;

/// The constants of the law, with scores in the scheme's units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Law {
    pub ln_k: f64,
    pub lambda: f64,
    extent: Extent,
}

/// The letters that a chance alignment takes up: the a and b of the formula.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Extent {
    letters_per_unit: f64,
    onset: f64,
}

impl Extent {
    fn ln_area(self, score: f64, lengths: [f64; 2]) -> f64 {
        let [m, n] = lengths.map(|length| {
            let share = self.letters_per_unit * (score - self.onset).max(0.0) / length;
            length / (1.0 + share + share * share)
        });
        libm::log(m * n)
    }
}

/// How often the decoys of two lengths reached one score.
struct Point {
    lengths: [f64; 2],
    score: f64,
    /// The logarithm of the mean number of such alignments in a pair.
    ln_count: f64,
    /// The pairs that reached it. The variance of `ln_count` is about the inverse.
    weight: f64,
}

impl Law {
    /// From the score of each decoy query against each target, row by row. `None` if they grow too
    /// fast with length to follow the law.
    pub fn fit(scores: &[i64]) -> Option<Self> {
        let mean = |class| between(scores, [class, class]).sum::<i64>() as f64;
        let [longest, long, short, shortest] = [0, 1, 2, 3].map(mean);
        if longest - long > STEEPEST_GROWTH * (short - shortest) {
            return None;
        }
        let classes = (0..LENGTHS.len()).flat_map(|m| (0..LENGTHS.len()).map(move |n| [m, n]));
        let points: Vec<Point> = classes.flat_map(|classes| points(scores, classes)).collect();

        // Given a and b, the law is a straight line. So try each a, in steps of 5%, from that at which
        // the highest score would take up one letter to that at which it would take up a thousand,
        // and a few values of b below the lowest score.
        let highest = points.iter().map(|point| point.score).fold(1.0, f64::max);
        let lowest = points.iter().map(|point| point.score).fold(highest, f64::min);
        let slopes = std::iter::successors(Some(1.0 / highest), |a| Some(a * 1.05)).take(142);
        let extents = slopes.flat_map(|letters_per_unit| {
            [0.0, 0.25, 0.5, 0.75].map(|share| Extent { letters_per_unit, onset: share * lowest })
        });
        let lines = extents.map(|extent| line(&points, extent));
        let (law, _) = lines.min_by(|a, b| a.1.total_cmp(&b.1))?;
        (law.lambda > 0.0).then_some(law)
    }

    /// The logarithm of the mean number of chance alignments that reach a score of zero or more.
    pub fn ln_count(&self, score: f64, lengths: [f64; 2]) -> f64 {
        self.ln_k + self.extent.ln_area(score, lengths) - self.lambda * score
    }
}

/// The scores of the queries of one class of length against the targets of another.
fn between(scores: &[i64], [query, target]: [usize; 2]) -> impl Iterator<Item = i64> {
    let rows = scores.chunks(LENGTHS.len() * OF_EACH_LENGTH).skip(query * OF_EACH_LENGTH);
    rows.take(OF_EACH_LENGTH)
        .flat_map(move |row| &row[target * OF_EACH_LENGTH..][..OF_EACH_LENGTH])
        .copied()
}

fn points(scores: &[i64], classes: [usize; 2]) -> impl Iterator<Item = Point> {
    let mut scores: Vec<i64> = between(scores, classes).collect();
    scores.sort_unstable_by_key(|&score| Reverse(score));
    RANKS.into_iter().filter_map(move |rank| {
        let score = scores[rank - 1];
        let reached = scores.partition_point(|&other| other >= score);
        // Alignments come as in a Poisson process, so a pair has none with chance exp(-count).
        let count = -libm::log1p(-(reached as f64) / scores.len() as f64);
        (reached < scores.len()).then(|| Point {
            lengths: classes.map(|class| LENGTHS[class] as f64),
            score: score as f64,
            ln_count: libm::log(count),
            weight: reached.min(scores.len() - reached) as f64,
        })
    })
}

/// The law with this extent that fits best by weighted least squares, and its sum of squares.
fn line(points: &[Point], extent: Extent) -> (Law, f64) {
    let height = |point: &Point| point.ln_count - extent.ln_area(point.score, point.lengths);
    let plotted: Vec<_> = points.iter().map(|at| (at.weight, at.score, height(at))).collect();
    let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
        plotted.iter().map(|&(weight, x, y)| weight * term(x, y)).sum()
    };
    let total = sum(&|_, _| 1.0);
    let (mean_x, mean_y) = (sum(&|x, _| x) / total, sum(&|_, y| y) / total);
    let lambda =
        -sum(&|x, y| (x - mean_x) * (y - mean_y)) / sum(&|x, _| (x - mean_x) * (x - mean_x));
    let ln_k = mean_y + lambda * mean_x;
    let squares = sum(&|x, y| (y - ln_k + lambda * x) * (y - ln_k + lambda * x));
    (Law { ln_k, lambda, extent }, squares)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The decoys' scores, if they lay exactly on the quantiles of a distribution.
    fn scores(quantile: impl Fn(f64, [f64; 2]) -> f64) -> Vec<i64> {
        let side = LENGTHS.len() * OF_EACH_LENGTH;
        let score = |at: usize| {
            let pair = [at / side, at % side];
            let [row, column] = pair.map(|decoy| decoy % OF_EACH_LENGTH);
            let share = ((row * OF_EACH_LENGTH + column) as f64 + 0.5) / 1024.0;
            quantile(share, pair.map(|decoy| LENGTHS[decoy / OF_EACH_LENGTH] as f64)) as i64
        };
        (0..side * side).map(score).collect()
    }

    #[test]
    fn the_fit_recovers_the_law_that_made_the_scores() {
        let extent = Extent { letters_per_unit: 1.2, onset: 10.0 };
        let law = Law { ln_k: -3.0, lambda: 0.25, extent };
        let fitted = Law::fit(&scores(|share, lengths| {
            let is_reached = |&score: &f64| law.ln_count(score, lengths) >= (-share.ln()).ln();
            (0..).map(f64::from).take_while(is_reached).last().unwrap_or(0.0)
        }));
        let error = fitted.unwrap().ln_count(90.0, [300.0; 2]) - law.ln_count(90.0, [300.0; 2]);
        assert!(error.abs() < 0.1, "{fitted:?}");
    }

    #[test]
    fn scores_in_proportion_to_length_or_all_alike_have_no_law() {
        assert_eq!(Law::fit(&scores(|share, [m, n]| m.min(n) + 20.0 * share)), None);
        assert_eq!(Law::fit(&scores(|_, _| 7.0)), None);
    }
}
