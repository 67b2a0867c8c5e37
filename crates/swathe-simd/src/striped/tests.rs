use swathe_core::{Alphabet, Costs, GapCosts, Mode, Scoring, Trace};

use super::Wanted;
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
            }
            if engine.striped::<false>(width, query, target).is_some() {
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

/// Checks all that a local table says, and gives the back ends on which bytes sufficed.
fn check_paths(case: &Case) -> usize {
    let (scheme, pair @ [query, target]) = (case.scoring.scheme(), [&case.query[..], &case.target]);
    let best = |query, target| {
        let path = swathe_scalar::align(scheme, Mode::Local, query, target);
        Trace { cigar: path.cigar.outline(), ..path }
    };
    let (expected, swapped) = (best(query, target), scheme.is_symmetric());
    let beside = [&target[..expected.target.start], &target[expected.target.end..]];
    let (beside, other) = (beside.map(|part| best(query, part).score), best(target, query));
    let gain = |letter| query.iter().map(|&own| scheme.score(own, letter)).fold(0, i64::max);
    let gains = Vec::from_iter((0..scheme.letters()).map(|letter| gain(letter as u8)));
    let engines = harness::back_ends().map(|isa| case.engine(isa));
    let in_bytes = engines.filter(|engine| {
        let wanted = Wanted { min_score: expected.score, gains: Some(&gains), swapped };
        let paths = engine.local_paths(pair, wanted);
        assert_eq!(paths.best.as_ref(), Some(&expected), "{case}");
        assert!(beside.iter().all(|&score| score <= paths.beside), "{case}");
        assert!(paths.swapped.is_none_or(|path| swapped && path == other), "{case}");
        let above = engine.local_paths(pair, Wanted { min_score: expected.score + 1, ..wanted });
        assert!(above.best.is_none() && above.upper_bound == expected.score, "{case}");
        engine.local(Width::I8, pair, wanted).is_some()
    });
    in_bytes.count()
}

#[test]
fn a_local_table_gives_the_path_both_ways_round_and_bounds_its_rivals() {
    harness::for_each_seed(400, |random| {
        let longest = random.pick(&[6, 70, 260]);
        check_paths(&Case { mode: Mode::Local, ..Case::new(random, longest) });
    });
}

#[test]
fn bytes_hold_a_path_of_any_score_unless_a_rival_starts_from_their_floor() {
    let random = &mut harness::Random(1);
    let [long, short, between] =
        [300, 150, 400].map(|length| Vec::from_iter((0..length).map(|_| random.below(20) as u8)));
    let case =
        |query, target| Case { scoring: Scoring::blosum62(), mode: Mode::Local, query, target };
    let relative = case(long.clone(), random.mutate(Alphabet::Protein, &long, 200));
    assert_eq!(check_paths(&relative), harness::back_ends().count());
    let engine = relative.engine(crate::Isa::best());
    let paths = engine.local_paths(
        [&relative.query, &relative.target],
        Wanted { swapped: true, ..Wanted::default() },
    );
    assert!(paths.upper_bound > 510 && paths.swapped.is_some() && paths.beside < paths.upper_bound);

    let crossed = case([&short[..], &long].concat(), [long, between, short].concat());
    assert_eq!(check_paths(&crossed), 0);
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
