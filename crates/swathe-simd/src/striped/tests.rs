use swathe_core::{Alphabet, GapCosts, Mode, Scoring};

use crate::Width;
use crate::harness::{self, Case, ProfileCase};

/// Checks every back end and width, and returns the narrowest width that answered.
fn check(case: &Case) -> Width {
    let (scheme, query, target) = (case.scoring.scheme(), &case.query[..], &case.target[..]);
    let expected = swathe_scalar::align(scheme, case.mode, query, target);
    let rescored = swathe_scalar::rescore(scheme, case.mode, query, target, &expected);
    assert_eq!(rescored, Ok(expected.score), "{case}");
    let end = swathe_scalar::best_end(scheme, case.mode, query, target);

    let mut narrowest = Width::I64;
    for engine in harness::back_ends().map(|isa| case.engine(isa)) {
        let name = engine.isa.name();
        assert_eq!(engine.trace(query, target), expected, "{name}: {case}");
        for width in Width::ALL {
            assert_eq!(engine.end_from(width, query, target), end, "{name} {width:?}: {case}");
            if let Some(trace) = engine.striped::<true>(width, query, target) {
                assert_eq!(trace, expected, "{name} {width:?}: {case}");
                narrowest = narrowest.min(width);
            }
        }
    }
    narrowest
}

#[test]
fn scores_ends_and_paths_equal_the_scalar_ones() {
    harness::for_each_seed(1500, |random| {
        let longest = random.pick(&[6, 40, 70, 260]);
        check(&Case::new(random, longest));
    });
}

#[test]
fn each_width_gives_way_at_its_edge() {
    let edges = [
        (2, 127, Width::I8),
        (5, 51, Width::I16),
        (14, 4681, Width::I16),
        (15, 4369, Width::I32),
        (100, 999_999, Width::I32),
    ];
    for (length, reward, width) in edges {
        let scoring =
            Scoring::match_mismatch(Alphabet::Dna, reward, 1, GapCosts::new(1, 1).unwrap());
        let (query, target) = (vec![0; length], vec![0; length]);
        assert_eq!(
            check(&Case { scoring: scoring.unwrap(), mode: Mode::Local, query, target }),
            width
        );
    }
    let gaps = GapCosts::new(1, "0.001".parse::<swathe_core::Score>().unwrap()).unwrap();
    let scoring = Scoring::match_mismatch(Alphabet::Dna, 1_000_000, 1, gaps).unwrap();
    let case = Case { scoring, mode: Mode::Global, query: vec![0; 9], target: vec![0; 9] };
    assert_eq!(check(&case), Width::I64);
}

#[test]
fn a_profile_gets_the_scalar_path_at_each_width() {
    harness::for_each_seed(300, |random| {
        let longest = random.pick(&[6, 70, 260]);
        let case = ProfileCase::new(random, 1, longest);
        for engine in harness::back_ends().map(|isa| case.engine(isa)) {
            for width in Width::ALL {
                let trace = engine.escalate::<true>(width, &case.query, case.targets()[0]);
                assert_eq!(trace, case.expected[0], "{} {width:?}: {case}", engine.isa.name());
            }
        }
    });
}
