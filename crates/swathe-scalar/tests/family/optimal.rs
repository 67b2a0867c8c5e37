use std::collections::BTreeSet;

use proptest::prelude::*;
use swathe_core::{Gaps, Mode, Operation, Trace};
use swathe_scalar::family::optimal::{Distinct, Optima};

use crate::brute::{Case, cases, seeded};

/// The cells that the alignment passes, with the overhangs as gaps unless it is local.
fn columns(case: &Case, trace: &Trace) -> Vec<[usize; 2]> {
    let mut cells = vec![[trace.query.start, trace.target.start]];
    for operation in trace.cigar.operations() {
        let [i, j] = cells[cells.len() - 1];
        cells.push([
            i + usize::from(operation.consumes_query()),
            j + usize::from(operation.consumes_target()),
        ]);
    }
    if case.mode == Mode::Local {
        return if trace.cigar.is_empty() { Vec::new() } else { cells };
    }
    let (first, last) = (cells[0], cells[cells.len() - 1]);
    cells.extend((0..=first[0]).flat_map(|i| (0..=first[1]).map(move |j| [i, j])));
    let (m, n) = (case.query.len(), case.target.len());
    cells.extend((last[0]..=m).flat_map(|i| (last[1]..=n).map(move |j| [i, j])));
    BTreeSet::from_iter(cells).into_iter().collect()
}

fn identity(case: &Case, trace: &Trace, distinct: Distinct) -> Vec<[usize; 2]> {
    let cells = columns(case, trace);
    let is_pair = |step: &&[[usize; 2]]| step[1] == step[0].map(|at| at + 1);
    match distinct {
        Distinct::Paths => cells,
        Distinct::Pairs => cells.windows(2).filter(is_pair).map(|step| step[0]).collect(),
    }
}

/// Whether no shorter start of the local alignment scores nothing, or as much as all of it.
fn is_trimmed(case: &Case, trace: &Trace) -> bool {
    let operations: Vec<Operation> = trace.cigar.operations().collect();
    let inside = (1..operations.len()).all(|length| {
        let cigar = operations[..length].iter().map(|&operation| (operation, 1)).collect();
        let score = case
            .price(&Trace { cigar, ..trace.clone() }, |gap, _| case.gaps.cost(gap.len()) as f64);
        0.0 < score && score < trace.score as f64
    });
    inside && (trace.score > 0 || operations.is_empty())
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn each_optimum_is_counted_and_listed_once(case in cases(4)) {
        let mut all = case.alignments();
        let best = all.iter().map(|one| one.score).max().unwrap();
        all.retain(|one| one.score == best && (case.mode != Mode::Local || is_trimmed(&case, one)));
        for distinct in [Distinct::Paths, Distinct::Pairs] {
            let expected = BTreeSet::from_iter(all.iter().map(|one| identity(&case, one, distinct)));
            let optima = Optima::new(&case, case.mode, case.pair(), distinct);
            prop_assert_eq!(optima.count(), expected.len().into(), "{:?}", distinct);
            let mut listed = Vec::new();
            for trace in optima.list() {
                prop_assert_eq!((trace.score, case.rescore(&trace)), (best, Ok(best)));
                listed.push(identity(&case, &trace, distinct));
            }
            listed.sort();
            prop_assert_eq!(listed, Vec::from_iter(expected));
        }
    }
}

#[test]
fn with_all_scores_zero_the_counts_are_binomial_and_delannoy_numbers() {
    let free = |m: usize, n: usize, distinct| {
        let (gaps, mode) = (Gaps { open: 0, extend: 0 }, Mode::Global);
        let case = Case { query: vec![0; m], target: vec![1; n], scores: [[0; 3]; 3], gaps, mode };
        Optima::new(&case, mode, case.pair(), distinct)
    };
    assert_eq!(free(3, 3, Distinct::Paths).count().to_string(), "63");
    assert_eq!(free(7, 3, Distinct::Pairs).count().to_string(), "120");
    assert_eq!(free(50, 50, Distinct::Pairs).count().to_string(), "100891344545564193334812497256");
    assert_eq!(free(200, 200, Distinct::Paths).list().take(1000).count(), 1000);
}
