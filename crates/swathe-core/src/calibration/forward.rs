//! The odds of a profile and a target summed over all their local alignments, as in HMMER's Forward.
//!
//! ```text
//! M(i,j) = odds(i,j) (1 + T(i-1,j-1))                     ends in a pair
//! I(i,j) = M(i,j-1) open(i) + I(i,j-1) extend(i)          ends in letters after position i
//! D(i,j) = M(i-1,j) open'(i) + D(i-1,j) extend'(i)        ends by skipping position i
//! T(i,j) = M(i,j) + I(i,j) + D(i,j)
//! ```
//!
//! The result is the logarithm of the sum of every M. Each step is one IEEE operation, in a fixed
//! order, so all machines agree. No factor is zero, so a sum that overflows stays infinite.

use super::composition::Odds;
use crate::alphabet::PROTEIN;
use crate::profile::GapWeights;

/// A position, as the sum takes it.
#[derive(Clone, Debug)]
pub(super) struct Step {
    odds: Odds,
    gaps: [f32; 4],
}

impl Step {
    /// A pair pays for some of the weight of the gaps beside it. Otherwise the sums of unrelated
    /// sequences would grow in proportion to their length, most of all where gaps are likely.
    pub fn new(odds: &Odds, weights: &GapWeights) -> Self {
        let gaps = weights.map(|thousandths| f32::from(thousandths) / 1000.0);
        let all_lengths = |open: f32, extend: f32| open / (1.0 - extend.min(0.8));
        let of_gaps = all_lengths(gaps[0], gaps[1]) + all_lengths(gaps[2], gaps[3]);
        Self { odds: odds.map(|odds| odds * (1.0 - 0.6 * of_gaps.min(0.6))), gaps }
    }
}

/// The sums for `N` targets of one length, which are given column by column. The query's codes only
/// say which positions are masked.
pub(super) fn log_odds<const N: usize>(
    steps: &[Step],
    query: &[u8],
    targets: &[[u8; N]],
) -> [f64; N] {
    let (mut columns, mut total) = (vec![[[0.0_f32; N]; 3]; targets.len()], [0.0_f32; N]);
    let mut by_code = [1.0; 256];
    for (Step { odds, gaps }, &own) in steps.iter().zip(query) {
        let masked = odds.map(|odds| odds.min(1.0));
        by_code[..odds.len()].copy_from_slice(if usize::from(own) < PROTEIN.len() {
            odds
        } else {
            &masked
        });
        by_code[odds.len()..][..odds.len()].copy_from_slice(&masked);
        let [mut diagonal, mut left, mut insertion] = [[0.0; N]; 3];
        for (codes, [pair, deletion, all]) in targets.iter().zip(&mut columns) {
            let odds = codes.map(|code| by_code[usize::from(code)]);
            for lane in 0..N {
                insertion[lane] = left[lane] * gaps[0] + insertion[lane] * gaps[1];
                deletion[lane] = pair[lane] * gaps[2] + deletion[lane] * gaps[3];
                left[lane] = odds[lane] * (1.0 + diagonal[lane]);
                (pair[lane], diagonal[lane]) = (left[lane], all[lane]);
                all[lane] = left[lane] + deletion[lane] + insertion[lane];
                total[lane] += left[lane];
            }
        }
    }
    total.map(|total| libm::log(total.clamp(f32::MIN_POSITIVE, f32::MAX).into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The odds of every alignment that starts by pairing the first of each.
    fn by_enumeration(steps: &[Step], target: &[u8]) -> f64 {
        let Some((first, &code)) = steps.first().zip(target.first()) else { return 0.0 };
        let mut rest = 1.0 + by_enumeration(&steps[1..], &target[1..]);
        for skipped in 1..target.len() {
            let weight = first.gaps[0] * first.gaps[1].powi(skipped as i32 - 1);
            rest += f64::from(weight) * by_enumeration(&steps[1..], &target[1 + skipped..]);
        }
        for skipped in 1..steps.len() {
            let weight: f32 = steps[2..=skipped].iter().map(|step| step.gaps[3]).product();
            rest += f64::from(steps[1].gaps[2] * weight)
                * by_enumeration(&steps[1 + skipped..], &target[1..]);
        }
        f64::from(first.odds[usize::from(code)]) * rest
    }

    #[test]
    fn the_sum_is_that_of_every_alignment() {
        let step = |at: u16| {
            let odds = std::array::from_fn(|code| 0.2 + ((code as u16 * 7 + at * 3) % 11) as f32);
            Step::new(&odds, &[10 + 40 * at, 300 + 90 * at, 250 - 30 * at, 900 - 70 * at])
        };
        let (steps, target) = (Vec::from_iter((0..6).map(step)), [3, 0, 19, 7, 7, 26, 1]);
        let starts = (0..6).flat_map(|i| (0..7).map(move |j| (i, j)));
        let expected: f64 = starts.map(|(i, j)| by_enumeration(&steps[i..], &target[j..])).sum();
        let [plain, masked] = log_odds(&steps, &[0; 6], &target.map(|code| [code, code + 27]));
        assert!((plain - expected.ln()).abs() < 1e-4, "{plain} for {}", expected.ln());
        assert_eq!([masked], log_odds(&steps, &[27; 6], &target.map(|code| [code])));
        assert!(masked < plain - 1.0);
    }
}
