use std::cell::{Cell, RefCell};
use std::ops::Range;

use swathe_core::{Alphabet, Costs, End, Flank, GapCosts, Mode, Scoring, Trace};
use swathe_scalar::extend;

use crate::harness::{self, Case, Random};
use crate::{Diagonals, Greedy, XDrop};

/// Relatives that start alike, perhaps with unrelated tails.
fn relatives(random: &mut Random, scoring: Scoring) -> Case {
    let (alphabet, length) = (scoring.alphabet(), random.length(200));
    let (mut query, per_mille) =
        (random.sequence(alphabet, length), random.pick(&[0, 10, 50, 200]));
    let mut target = random.mutate(alphabet, &query, per_mille);
    for codes in [&mut query, &mut target] {
        let tail = random.pick(&[0, 0, 1, 70]);
        codes.extend(random.sequence(alphabet, tail));
    }
    Case { scoring, mode: Mode::Global, query, target }
}

/// Shows the pair forwards, and then backwards.
fn both_ways(case: &Case, mut test: impl FnMut([Flank; 2])) {
    test([&case.query, &case.target].map(|codes| Flank { codes, is_backward: false }));
    let reversed =
        [&case.query, &case.target].map(|codes| Vec::from_iter(codes.iter().rev().copied()));
    test(reversed.each_ref().map(|codes| Flank { codes, is_backward: true }));
}

fn end_of(trace: &Trace) -> End {
    End { score: trace.score, query: trace.query.end, target: trace.target.end }
}

fn gaps_of(trace: &Trace) -> usize {
    trace.cigar.runs().filter(|run| run.0.consumes_query() != run.0.consumes_target()).count()
}

#[test]
fn x_drop_gives_the_scalar_path_and_reach() {
    let gapped = Cell::new(0);
    harness::for_each_seed(500, |random| {
        let scoring = random.scoring();
        let (case, x) = (relatives(random, scoring), random.pick(&[0, 5, 30, 110, 1000, 16_383]));
        let (scheme, period) = (case.scoring.scheme(), 1 + random.below(60));
        let restarts = || {
            let mut last = 0;
            move |row: usize, live: Range<usize>| {
                let is_due = row.is_multiple_of(period) && std::mem::replace(&mut last, row) < row;
                is_due.then(|| live.start + row % live.len())
            }
        };
        let flanks = Flank::pair([&case.query, &case.target], [0, 0], false);
        let expected = extend::x_drop(scheme, flanks, x);
        let reach = extend::reach(scheme, flanks, x, &mut restarts());
        let ends = [&case.query[expected.query.clone()], &case.target[expected.target.clone()]];
        assert_eq!(
            swathe_scalar::rescore(scheme, Mode::Global, ends[0], ends[1], &expected),
            Ok(expected.score)
        );
        for isa in harness::back_ends() {
            let Some(mut kernel) = XDrop::new(isa, scheme, scheme.letters(), x) else { return };
            gapped.update(|count| count + gaps_of(&expected).min(1));
            both_ways(&case, |flanks| {
                assert_eq!(kernel.path(flanks, x), expected, "{isa:?}, X {x}: {case}");
                assert_eq!(kernel.end(flanks, x), end_of(&expected), "{isa:?}, X {x}: {case}");
                assert_eq!(
                    kernel.reach(flanks, x, &mut restarts()),
                    reach,
                    "{isa:?}, X {x}: {case}"
                );
            });
        }
    });
    assert!(gapped.get() > 50, "only {gapped:?} paths had gaps");
}

#[test]
fn the_diagonals_with_seeds_are_the_scalar_ones() {
    let found = Cell::new(0);
    harness::for_each_seed(200, |random| {
        let scoring = random.scoring();
        let (mut case, least) = (relatives(random, scoring), random.pick(&[1, 12, 41, 255]));
        let length = random.pick(&[0, 300]);
        case.target.splice(0..0, random.sequence(case.scoring.alphabet(), length));
        let scheme = case.scoring.scheme();
        for [query, target] in [[&case.query, &case.target], [&case.target, &case.query]] {
            let expected = extend::diagonals(scheme, [query, target], least);
            for isa in harness::back_ends() {
                let Some(kernel) = Diagonals::new(isa, scheme, scheme.letters() as u8, query)
                else {
                    return;
                };
                assert_eq!(kernel.find(target, least), expected, "{isa:?}, {least}: {case}");
                found.update(|count| count + expected.len().min(1));
            }
        }
    });
    assert!(found.get() > 100, "only {found:?} pairs had seeds");
}

#[test]
fn greedy_extension_gives_the_scalar_path() {
    let pairs = [[2, 4], [2, 3], [4, 5], [2, 2]];
    let kernels = RefCell::new(pairs.map(Greedy::new));
    harness::for_each_seed(1000, |random| {
        let (case, x) = (relatives(random, Scoring::dna()), random.pick(&[0, 5, 26, 108, 300]));
        let at = random.below(pairs.len());
        let kernel = &mut kernels.borrow_mut()[at];
        both_ways(&case, |flanks| {
            let expected = extend::greedy(pairs[at], flanks, x);
            assert_eq!(kernel.path(flanks, x), expected, "{:?}, X {x}: {case}", pairs[at]);
            assert_eq!(kernel.end(flanks, x), end_of(&expected), "{:?}, X {x}: {case}", pairs[at]);
        });
    });
}

/// With a cost of one thousandth for each gap, the full table counts the fewest that a best path has.
#[test]
fn without_a_drop_both_extensions_are_optimal_and_the_greedy_one_has_the_fewest_gaps() {
    let costs = |open| GapCosts::new(open, 5000).unwrap();
    let [linear, counting] =
        [0, 1].map(|open| Scoring::match_mismatch(Alphabet::Dna, 2000, 4000, costs(open)).unwrap());
    harness::for_each_seed(300, |random| {
        let case = relatives(random, linear.clone());
        let flanks = Flank::pair([&case.query, &case.target], [0, 0], false);
        let greedy = Greedy::new([2, 4]).path(flanks, 10_000);
        assert_eq!(greedy.score, extend::x_drop(linear.scheme(), flanks, 10_000).score, "{case}");
        let ends = [&case.query[greedy.query.clone()], &case.target[greedy.target.clone()]];
        let best = swathe_scalar::best_end(counting.scheme(), Mode::Global, ends[0], ends[1]);
        assert_eq!(best.score, 1000 * greedy.score - gaps_of(&greedy) as i64, "{case}");
        let path = greedy.clone().respelled(|a, b| linear.scheme().same(a, b), ends);
        assert_eq!(
            swathe_scalar::rescore(linear.scheme(), Mode::Global, ends[0], ends[1], &path),
            Ok(path.score)
        );
    });
}
