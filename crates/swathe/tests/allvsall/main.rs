//! All against all, beside a plain loop over the scalar aligner.

mod case;
mod cluster;
mod filter;
mod oracle;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use swathe::allvsall::{AllVsAll, Detail, Pair, Pairs, Value};
use swathe::{
    Alphabet, Cutoff, Error, ErrorKind, Input, Mode, Observer, Progress, Runtime, Scoring,
};

use case::{Case, input};

fn collect(pairs: &Pairs) -> Vec<Pair> {
    let mut all = Vec::new();
    let outcome = pairs.for_each(|pair| {
        all.push(pair);
        Ok(())
    });
    outcome.map(|()| all).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(1970),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..ProptestConfig::default()
    })]

    #[test]
    fn pairs_equal_the_plain_loop_whole_or_in_shares(case in Case::any(), shares in 1..7_usize) {
        let expected = oracle::pairs(&case);
        prop_assert_eq!(&collect(&case.pairs()), &expected);
        let joined: Vec<_> =
            (0..shares).flat_map(|index| collect(&case.pairs().share(index, shares))).collect();
        prop_assert_eq!(&joined, &expected);
    }
}

fn words() -> Input {
    input(&["kitten", "sitting", "mitten", "k\u{e4}tten"].map(String::from))
}

fn edit() -> AllVsAll {
    AllVsAll::new(Scoring::edit(Alphabet::Text), Mode::Global)
}

#[test]
fn values_are_condensed_for_one_set_and_row_by_row_for_two() {
    let within = edit().within(&words()).unwrap();
    assert_eq!(within.values(Value::Distance).unwrap(), [3.0, 1.0, 1.0, 3.0, 4.0, 2.0]);
    let queries = input(&["mitten", ""].map(String::from));
    let between = edit().with_cutoff(Cutoff::max_distance(2)).between(&queries, &words()).unwrap();
    assert_eq!(between.shape(), [2, 4]);
    assert_eq!(
        format!("{:?}", between.values(Value::Distance).unwrap()),
        "[1.0, NaN, 0.0, 2.0, NaN, NaN, NaN, NaN]"
    );
}

#[test]
fn asymmetric_values_are_not_condensed() {
    let job = AllVsAll::new(Scoring::edit(Alphabet::Text), Mode::Semiglobal);
    let error = job.within(&words()).unwrap().values(Value::Score).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Usage);
}

#[test]
fn shares_have_about_equal_cells() {
    let lengths: Vec<usize> = (0..60).map(|at| 1 + at * at % 97).collect();
    let sequences: Vec<_> = lengths.iter().map(|&length| "A".repeat(length)).collect();
    let cells = |index| -> usize {
        let pairs = collect(&edit().within(&input(&sequences)).unwrap().share(index, 9));
        pairs.iter().map(|pair| (lengths[pair.query] + 1) * (lengths[pair.target] + 1)).sum()
    };
    let sizes: Vec<usize> = (0..9).map(cells).collect();
    assert!(sizes.iter().all(|size| size.abs_diff(sizes[0]) <= 2 * 98 * 98), "{sizes:?}");
}

/// Cancels at the first sign of progress.
#[derive(Default)]
struct Impatient(AtomicU64);

impl Observer for Impatient {
    fn progress(&self, progress: Progress) {
        self.0.fetch_max(progress.cells, Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed) > 0
    }
}

#[test]
fn the_observer_or_the_callback_can_stop_a_run() {
    let runtime = Runtime::default().with_observer(Arc::new(Impatient::default()));
    let pairs = edit().with_runtime(runtime).within(&words()).unwrap();
    assert_eq!(pairs.values(Value::Score).unwrap_err().kind(), ErrorKind::Cancelled);

    let (error, mut calls) = (Error::new(ErrorKind::Input, "enough"), 0);
    let mut job = edit().with_detail(Detail::Identity);
    job.0.block_bytes = 1;
    let pairs = job.within(&words()).unwrap();
    let outcome = pairs.for_each(|_| {
        calls += 1;
        Err(error.clone())
    });
    assert_eq!((outcome, calls), (Err(error), 1));
}
