//! The entries of `swathe::classic`. The scalar crate's tests compare the routines behind them
//! with brute force.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use swathe::classic::{self, Distinct, GapModel};
use swathe::{
    Aligner, Alphabet, Backend, GapCosts, Matrix, Mode, Options, Runtime, Score, Scoring,
};
use swathe_scalar::family::circular::{best_cut, rotated};

fn aligner(alphabet: Alphabet, [reward, penalty, open, extend]: [i32; 4], mode: Mode) -> Aligner {
    let gaps = GapCosts::new(open, extend).unwrap();
    Aligner::new(Scoring::match_mismatch(alphabet, reward, penalty, gaps).unwrap(), mode)
}

/// A circle, and either an unrelated one or a copy with one stretch replaced, cut elsewhere.
fn circles() -> impl Strategy<Value = [String; 2]> {
    let related = ("[ACGT]{0,40}", "[ACGT]{0,12}", "[ACGT]{0,12}", any::<[u8; 2]>()).prop_map(
        |(shared, of_query, of_target, turns)| {
            [(of_query, turns[0]), (of_target, turns[1])].map(|(own, turn)| {
                let letters = Vec::from_iter(shared.chars().chain(own.chars()));
                String::from_iter(rotated(&letters, usize::from(turn) % letters.len().max(1)))
            })
        },
    );
    prop_oneof![related, ["[ACGT]{0,40}", "[ACGT]{0,40}"], ["[AC]{0,40}", "[AC]{0,12}"]]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2500,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn the_search_over_rotations_finds_what_trying_them_all_does(
        [query, target] in circles(),
        costs in [0..4, 0..5, 0..9, 0..3],
    ) {
        let aligner = aligner(Alphabet::Text, costs, Mode::Global);
        let scheme = aligner.scoring().scheme();
        let expected = scheme.to_score(best_cut(scheme, query.as_bytes(), target.as_bytes()).score);
        let found = classic::circular(&aligner, &query, &target).unwrap();
        prop_assert_eq!(found.alignment.score(), expected);
        let query = rotated(query.as_bytes(), found.query_rotation);
        let target = rotated(target.as_bytes(), found.target_rotation);
        prop_assert_eq!(aligner.align(query, target).unwrap(), found.alignment);
    }

    #[test]
    fn the_chosen_rotation_is_the_same_on_every_back_end([query, target] in circles()) {
        let aligner = Aligner::new(Scoring::dna(), Mode::Global);
        let scalar = Runtime::default().with_backend(Backend::Scalar).unwrap();
        prop_assert_eq!(
            classic::circular(&aligner, &query, &target),
            classic::circular(&aligner.clone().with_runtime(scalar), &query, &target)
        );
    }
}

#[test]
fn a_gap_across_the_origin_is_opened_once() {
    let aligner = aligner(Alphabet::Text, [2, 3, 5, 2], Mode::Global);
    let cut = |query, target| {
        let found = classic::circular(&aligner, query, target).unwrap();
        assert_eq!(found.alignment.score(), 2 * 6 - (5 + 2 * 3));
        (found.query_rotation, found.target_rotation, found.alignment.cigar().to_string())
    };
    assert_eq!(cut("xäbcdefyz", "defäbc"), (7, 3, "3I6=".into()));
    assert_eq!(cut("defäbc", "xäbcdefyz"), (0, 4, "3=3D3=".into()));
}

#[test]
fn circular_text_may_share_more_characters_than_there_are_codes() {
    let query: Vec<char> = ('一'..).take(260).collect();
    let [query, target] = [0, 200].map(|turn| String::from_iter(rotated(&query, turn)));
    let edit = Aligner::new(Scoring::edit(Alphabet::Text), Mode::Global);
    let found = classic::circular(&edit, query, target).unwrap();
    assert_eq!((found.target_rotation, found.alignment.distance()), (60, Score::ZERO));
}

#[test]
fn each_function_prices_a_gap_as_documented() {
    let aligner = aligner(Alphabet::Text, [0, 99, 0, 0], Mode::Global);
    let cost = |spec: &str, length| {
        let found =
            classic::align_with_gaps(&aligner, &spec.parse().unwrap(), "", "é".repeat(length));
        found.unwrap().distance().to_string()
    };
    assert_eq!(cost("log:3,2", 10), "7.605");
    assert_eq!(cost("quadratic:1,0.5", 5), "13.5");
    assert_eq!([1, 2, 3, 5].map(|length| cost("table:1,5,-7", length)), ["1", "5", "7", "11"]);
    assert_eq!(cost("table:3", 4), "12");
    assert_eq!([3, 30].map(|length| cost("two-piece:4,2,24,1", length)), ["10", "54"]);
    for spec in ["log", "log:1", "log:1,x", "cubic:1,2", "table:", "table:5,1", "log:1,1000001"] {
        assert!(spec.parse::<GapModel>().is_err(), "{spec}");
    }
}

#[test]
fn gap_costs_per_letter_follow_the_side_the_case_and_the_stand_in() {
    let mut options = Options::default();
    let text = b"  a t n -\na 9 -9 -9 -1\nt -9 9 -9 -2\nn -9 -9 -9 -4\n- -10 -20 -40 0";
    (options.matrix, options.gap_open) = (Matrix::parse("mine", text).ok(), Some(100.into()));
    let gaps = GapModel::take_from(&mut options).unwrap().unwrap();
    let aligner = Aligner::new(options.scoring(Alphabet::Dna).unwrap(), Mode::Global);
    let score =
        |query, target| classic::align_with_gaps(&aligner, &gaps, query, target).unwrap().score();
    assert_eq!([score("AUR", ""), score("", "aTN")], [-107, -170]);
}

#[test]
fn a_pair_too_large_is_refused_with_the_limit() {
    let edit = Aligner::new(Scoring::edit(Alphabet::Dna), Mode::Global);
    let [some, many, most] = [3000, 8000, 300_000].map(|length| "A".repeat(length));
    let gaps = |spec: &str| spec.parse::<GapModel>().unwrap();
    let refusals = [
        (
            classic::align_with_gaps(&edit, &gaps("quadratic:1,1"), &some, &some).err(),
            "20000000000",
        ),
        (classic::align_with_gaps(&edit, &gaps("log:1,1"), &many, &many).err(), "50000000"),
        (classic::count_optimal(&edit, Distinct::Paths, &many, &many).err(), "50000000"),
        (classic::all_optimal(&edit, Distinct::Pairs, &many, &many).err(), "50000000"),
        (classic::lazy_edit_distance(Alphabet::Dna, &many, &many).err(), "50000000"),
        (classic::all_rotations(&edit, &some, &some).err(), "4000000000"),
        (classic::circular(&edit, &most, &most).err(), "50000000000"),
        (classic::table(&edit, None, &some, &some).err(), "1000000"),
    ];
    for (error, limit) in refusals {
        assert!(error.unwrap().message().ends_with(&format!("the limit is {limit}")));
    }
}
