use std::cell::Cell;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use swathe_core::FreeEnds;

use super::*;

/// Any scores for three letters.
#[derive(Debug)]
struct ThreeLetterCosts([[i64; 3]; 3], Gaps);

impl Costs for ThreeLetterCosts {
    type Letter = usize;

    fn score(&self, query: usize, target: usize) -> i64 {
        self.0[query][target]
    }

    fn same(&self, query: usize, target: usize) -> bool {
        query == target || query == 0
    }

    fn gaps(&self) -> Gaps {
        self.1
    }
}

fn modes() -> impl Strategy<Value = Mode> {
    let free = any::<[bool; 4]>().prop_map(|[query_start, query_end, target_start, target_end]| {
        Mode::FreeEnds(FreeEnds { query_start, query_end, target_start, target_end })
    });
    prop_oneof![Just(Mode::Local), Just(Mode::Global), free]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 5000,
        rng_seed: RngSeed::Fixed(1988),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn paths_are_optimal_and_ends_are_the_tie_rules(
        scores in [[-9..6_i64, -9..3, -9..3], [-9..3, -9..6, -9..3], [-9..3, -9..3, -9..6]],
        (open, extend) in (0..7_i64, 0..3_i64),
        mode in modes(),
        query in vec(0..3_usize, 0..30),
        target in vec(0..3_usize, 0..30),
    ) {
        let costs = ThreeLetterCosts(scores, Gaps { open, extend });
        let end = crate::best_end(&costs, mode, &query, &target);
        prop_assert_eq!(best_end(&costs, mode, [&query, &target], &|| false), end);
        let trace = align(&costs, mode, [&query, &target], &|| false);
        prop_assert_eq!(trace.score, end.score);
        prop_assert_eq!(crate::rescore(&costs, mode, &query, &target, &trace), Ok(end.score));
    }
}

#[test]
fn a_cancelled_alignment_stops_at_the_first_question_of_each_pass() {
    let (costs, letters) =
        (ThreeLetterCosts([[1; 3]; 3], Gaps { open: 1, extend: 1 }), vec![0; 100_000]);
    let questions = Cell::new(0);
    align(&costs, Mode::Local, [&letters, &letters], &|| {
        questions.update(|count| count + 1);
        true
    });
    assert!((1..=3).contains(&questions.get()), "{questions:?}");
}
