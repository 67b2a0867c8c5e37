use proptest::prelude::*;
use swathe_core::{Mode, Trace};
use swathe_scalar::family::circular::{best_cut, rotated};
use swathe_scalar::family::rotations;

use crate::brute::{Case, cases, seeded};

fn turned(case: &Case, [of_query, of_target]: [usize; 2]) -> Case {
    let (query, target) = (rotated(&case.query, of_query), rotated(&case.target, of_target));
    Case { query, target, mode: Mode::Global, ..case.clone() }
}

fn scores_of_rotations(case: &Case, score: impl Fn(&Case) -> i64) -> Vec<Vec<i64>> {
    let [m, n] = case.pair().map(|letters| letters.len().max(1));
    (0..m).map(|i| (0..n).map(|j| score(&turned(case, [i, j]))).collect()).collect()
}

fn global(case: &Case) -> i64 {
    swathe_scalar::best_end(case, Mode::Global, &case.query, &case.target).score
}

/// The best score of any alignment whose ends are joined, so that a gap at both is opened once.
fn best_joined(case: &Case) -> i64 {
    let joined = |trace: &Trace| {
        let runs: Vec<_> = trace.cigar.runs().map(|run| run.0).collect();
        let is_one_gap = matches!(runs[..], [first, .., last]
            if first == last && first.consumes_query() != first.consumes_target());
        trace.score + i64::from(is_one_gap) * case.gaps.open
    };
    case.alignments().iter().map(joined).max().unwrap()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_best_cut_is_the_best_closed_alignment(case in cases(4)) {
        let best = scores_of_rotations(&case, best_joined).concat().into_iter().max().unwrap();
        prop_assert_eq!(best_cut(&case, &case.query, &case.target).score, best);
    }

    #[test]
    fn the_best_cut_is_the_best_pair_of_rotations(case in cases(12), open in 0..9_i64) {
        let mut case = case;
        case.gaps.open = open;
        let best = scores_of_rotations(&case, global).concat().into_iter().max().unwrap();
        let cut = best_cut(&case, &case.query, &case.target);
        prop_assert_eq!((cut.score, global(&turned(&case, cut.rotations))), (best, best));
    }

    #[test]
    fn all_rotations_score_as_each_does_alone(mut case in cases(9)) {
        case.gaps.open = 0;
        let expected = scores_of_rotations(&case, global);
        prop_assert_eq!(rotations::all(&case, &case.query, &case.target), expected);
    }
}
