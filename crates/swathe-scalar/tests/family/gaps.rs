use proptest::prelude::*;
use swathe_core::{Gaps, Trace};
use swathe_scalar::family::any_gaps::EveryStart;
use swathe_scalar::family::concave_gaps::Candidates;
use swathe_scalar::family::letter_gaps::PerLetter;
use swathe_scalar::family::{gap_runs, two_piece};

use crate::brute::{Case, cases, gaps, seeded};

fn tabulated(case: &Case, cost: impl Fn(usize) -> f64) -> [Vec<f64>; 2] {
    case.pair().map(|letters| (0..=letters.len()).map(&cost).collect())
}

fn every_start(case: &Case, cost: impl Fn(usize) -> f64) -> Trace {
    let costs = tabulated(case, cost);
    let lines = costs.each_ref().map(|costs| EveryStart::new(costs));
    gap_runs::align(case, case.mode, case.pair(), lines, |_| {})
}

fn candidates(case: &Case, cost: impl Fn(usize) -> f64) -> Trace {
    let costs = tabulated(case, cost);
    let lines = costs.each_ref().map(|costs| Candidates::new(costs));
    gap_runs::align(case, case.mode, case.pair(), lines, |_| {})
}

fn cheaper(pieces: [Gaps; 2], length: usize) -> f64 {
    pieces[0].cost(length).min(pieces[1].cost(length)) as f64
}

fn assert_optimal(case: &Case, found: &Trace, gap: impl Fn(&[u8], usize) -> f64) {
    let best = case.alignments().iter().map(|one| case.price(one, &gap)).fold(f64::MIN, f64::max);
    case.rescore(found).unwrap();
    assert!((case.price(found, gap) - best).abs() < 1e-9, "{found:?} is not worth {best}");
    assert!((found.score as f64 - best).abs() <= 0.5 + 1e-9);
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_table_of_costs_gives_the_optimum(case in cases(5), costs in prop::array::uniform6(0..7_i32)) {
        let found = every_start(&case, |length| costs[length].into());
        assert_optimal(&case, &found, |gap, _| costs[gap.len()].into());
    }

    #[test]
    fn logarithmic_costs_give_the_optimum(case in cases(5), once in 0.0..2.0_f64, factor in 0.0..5.0_f64) {
        let cost = |length: usize| -> f64 { once + factor * (length as f64).ln() };
        assert_optimal(&case, &candidates(&case, cost), |gap, _| cost(gap.len()));
    }

    #[test]
    fn candidate_lists_pick_the_same_path_as_trying_every_start(
        case in cases(50),
        first in 0..4_i32,
        mut steps in prop::collection::vec(0..9_i32, 0..12),
    ) {
        steps.sort_by_key(|step| -step);
        let cost = |length: usize| {
            f64::from(first) + f64::from(steps.iter().take(length.max(1) - 1).sum::<i32>()) / 2.0
        };
        prop_assert_eq!(candidates(&case, cost), every_start(&case, cost));
    }

    #[test]
    fn affine_costs_give_the_path_of_the_tie_rule(mut case in cases(20)) {
        case.gaps.open += 1;
        let expected = swathe_scalar::align(&case, case.mode, &case.query, &case.target);
        prop_assert_eq!(every_start(&case, |length| case.gaps.cost(length) as f64), expected);
    }

    #[test]
    fn costs_per_letter_give_the_optimum(case in cases(5), table in prop::array::uniform6(0..4_i32)) {
        let cost = |letter: u8, side: usize| f64::from(table[3 * side + usize::from(letter)]);
        let costs = [0, 1].map(|side| Vec::from_iter(case.pair()[side].iter().map(|&a| cost(a, side))));
        let open = case.gaps.open as f64;
        let lines = costs.each_ref().map(|costs| PerLetter::new(open, costs));
        let found = gap_runs::align(&case, case.mode, case.pair(), lines, |_| {});
        assert_optimal(&case, &found, |gap, side| gap.iter().fold(open, |sum, &a| sum + cost(a, side)));
    }

    #[test]
    fn two_pieces_give_the_optimum(case in cases(5), pieces in [gaps(3), gaps(3)]) {
        let found = two_piece::align(&case, pieces, case.mode, case.pair(), &|| false);
        assert_optimal(&case, &found, |gap, _| cheaper(pieces, gap.len()));
    }

    #[test]
    fn two_pieces_in_linear_space_match_the_table(case in cases(60), short in gaps(3), open in 0..12_i64) {
        let pieces = [short, Gaps { open, extend: short.extend / 2 }];
        let found = two_piece::align(&case, pieces, case.mode, case.pair(), &|| false);
        let best = every_start(&case, |length| cheaper(pieces, length)).score;
        let price = case.price(&found, |gap, _| cheaper(pieces, gap.len()));
        prop_assert_eq!((case.rescore(&found).is_ok(), found.score, price), (true, best, best as f64));
    }
}
