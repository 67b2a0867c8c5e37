use swathe_core::{Alphabet, Mode, Scoring};

use crate::harness::{self, Case, Crowd, ProfileCase, Random};
use crate::{Engine, Pool, Serial};

/// Minimum scores are none, or just below, at or just above one of the query's scores. Gives the
/// number of areas that it checked.
fn check(random: &mut Random, crowd: &Crowd) -> usize {
    let mut min_score = |scores: &Vec<i64>| {
        let (any, best) = (random.pick(scores), *scores.iter().max().unwrap());
        random.pick(&[i64::MIN, any - 1, any, any + 1, best, best + 1])
    };
    let min_scores: Vec<i64> = crowd.scores.iter().map(&mut min_score).collect();
    let mut with_area = 0;
    for isa in harness::back_ends() {
        let mut found = vec![vec![None; crowd.targets().len()]; min_scores.len()];
        crowd.engine(isa).score_batch(
            &crowd.queries(),
            &min_scores,
            &crowd.targets(),
            &Serial,
            &mut |query, target, score, area| {
                assert_eq!(found[query][target].replace(score), None, "reported twice");
                if let Some(area) = area.filter(|_| score > 0) {
                    let end = crowd.ends[query][target];
                    assert!(
                        area.query.contains(&(end.query - 1))
                            && area.target.contains(&(end.target - 1)),
                        "{}, {area:?} for {end:?}: {}",
                        isa.name(),
                        crowd.case(query, target)
                    );
                    with_area += 1;
                }
            },
        );
        let all = crowd.engine(isa).score_all(&crowd.queries(), &crowd.targets(), &Serial);
        assert_eq!(all, crowd.scores.concat(), "{}: {}", isa.name(), crowd.case(0, 0));
        for (query, scores) in crowd.scores.iter().enumerate() {
            for (target, &score) in scores.iter().enumerate() {
                let (min_score, name) = (min_scores[query], isa.name());
                assert_eq!(
                    found[query][target],
                    Some(score).filter(|&score| score >= min_score),
                    "{name}, min_score {min_score}: {}",
                    crowd.case(query, target)
                );
            }
        }
    }
    with_area
}

#[test]
fn exactly_the_pairs_that_reach_their_minimum_scores_are_reported() {
    harness::for_each_seed(200, |random| {
        let (mode, most) = (random.mode(), random.pick(&[[2, 3], [3, 150], [100, 4]]));
        let crowd = Crowd::new(random, mode, most, 80);
        check(random, &crowd);
    });
}

#[test]
fn queries_that_move_to_a_later_stage_lose_nothing() {
    harness::for_each_seed(40, |random| {
        let crowd = Crowd::new(random, Mode::Local, [2, 500], 100);
        check(random, &crowd);
    });
}

#[test]
fn areas_hold_the_ends_in_queries_of_several_bands() {
    let with_area = std::cell::Cell::new(0);
    harness::for_each_seed(12, |random| {
        let crowd = Crowd::new(random, Mode::Local, [2, 70], 800);
        with_area.set(with_area.get() + check(random, &crowd));
    });
    assert!(with_area.get() > 200, "too few pairs came with an area to test anything");
}

#[test]
fn long_pairs_among_short_ones_lose_nothing() {
    let long = std::cell::Cell::new(0);
    harness::for_each_seed(24, |random| {
        let (mode, most) = (random.mode(), random.pick(&[[1, 3], [2, 9], [7, 2]]));
        let crowd = Crowd::new(random, mode, most, 1400);
        check(random, &crowd);
        let engine = crowd.engine(crate::Isa::model());
        for query in crowd.queries() {
            let is_long = |target: &&[u8]| engine.is_long_pair(query.len(), target.len());
            long.set(long.get() + crowd.targets().into_iter().filter(is_long).count());
        }
    });
    assert!(long.get() > 20, "too few pairs were long to test anything");
}

#[test]
fn a_pair_of_any_size_gets_the_scalar_end_and_path() {
    harness::for_each_seed(400, |random| {
        let longest = random.pick(&[2, 2, 60, 600]);
        let case = Case::new(random, longest);
        let pair @ [query, target] = [&case.query[..], &case.target[..]];
        let end = swathe_scalar::best_end(case.scoring.scheme(), case.mode, query, target);
        let path = swathe_scalar::align(case.scoring.scheme(), case.mode, query, target);
        let min_score = random.pick(&[i64::MIN, end.score - 1, end.score, end.score + 1]);
        let passes = end.score >= min_score;
        for isa in harness::back_ends() {
            let (engine, name) = (case.engine(isa), isa.name());
            assert!(engine.upper_bound(query.len(), target.len()) >= end.score, "{case}");
            let found = engine.best_end(pair, min_score, &Serial);
            assert_eq!(found, passes.then_some(end), "{name}, from {min_score}: {case}");
            let found = engine.best_path(pair, min_score, &Serial);
            assert_eq!(found.as_ref(), passes.then_some(&path), "{name}, from {min_score}: {case}");
        }
    });
}

#[test]
fn a_batch_in_any_order_gets_the_scalar_paths() {
    harness::for_each_seed(80, |random| {
        let (mode, most) = (random.mode(), random.pick(&[1, 3, 40, 70]));
        let longest = random.pick(&[30, 100, 400]);
        let crowd = Crowd::new(random, mode, [1, most], longest);
        let (query, mut targets) = (crowd.queries()[0], crowd.targets());
        targets.sort_by_cached_key(|_| random.next());
        let any = random.pick(&crowd.scores[0]);
        let min_score = random.pick(&[i64::MIN, any, any + 1]);
        let scheme = crowd.engine(crate::Isa::model()).scheme;
        let paths = targets.iter().map(|target| swathe_scalar::align(scheme, mode, query, target));
        let expected: Vec<_> =
            paths.map(|path| (path.score >= min_score).then_some(path)).collect();
        for isa in harness::back_ends() {
            let found = crowd.engine(isa).trace_batch(query, &targets, min_score, &Serial);
            assert_eq!(found, expected, "{}, from {min_score}", isa.name());
        }
    });
}

/// A protein, and 200 targets of which the first five are copies of it and the rest are unrelated.
fn one_family() -> Vec<Vec<u8>> {
    let mut random = Random(7);
    let mut protein = || (0..100).map(|_| random.below(20) as u8).collect::<Vec<u8>>();
    let mut targets = vec![protein(); 5];
    targets.resize_with(200, protein);
    targets
}

#[test]
fn the_pairs_that_the_upper_bound_rejects_are_counted() {
    let (scoring, family) = (Scoring::blosum62(), one_family());
    let targets: Vec<&[u8]> = family.iter().map(Vec::as_slice).collect();
    for isa in harness::back_ends() {
        let engine = Engine::new(isa, scoring.scheme(), Mode::Local);
        let counts = |min_score, targets| {
            let mut reported = 0;
            let report = &mut |_, _, _, _| reported += 1;
            (engine.score_batch(&[&family[0]], &[min_score], targets, &Serial, report), reported)
        };
        assert_eq!(counts(200, &targets[..192]), (187, 5), "{}", isa.name());
        assert_eq!(counts(0, &targets[..192]), (0, 192), "{}", isa.name());
        assert_eq!(counts(200, &targets[4..7]), (0, 1), "{}", isa.name());
    }
}

#[test]
fn a_high_minimum_score_loses_no_pair_that_scores_all_it_can_in_the_last_rows() {
    let (scoring, family) = (Scoring::blosum62(), one_family());
    let ends = Vec::from_iter((0..64).map(|start| &family[0][start..]));
    for isa in harness::back_ends() {
        let engine = Engine::new(isa, scoring.scheme(), Mode::Local);
        for (last, end) in ends.iter().enumerate() {
            let min_score = swathe_scalar::best_end(engine.scheme, Mode::Local, end, end).score;
            let mut found = Vec::new();
            let report = &mut |_, target, _, _| found.push(target);
            engine.score_batch(&[&family[0]], &[min_score], &ends, &Serial, report);
            found.sort_unstable();
            assert_eq!(found, Vec::from_iter(0..=last), "{}", isa.name());
        }
    }
}

#[test]
fn a_cancelled_batch_starts_no_pair() {
    struct Cancelled;
    impl Pool for Cancelled {
        fn threads(&self) -> usize {
            1
        }
        fn join(&self, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
            Serial.join(first, second);
        }
        fn is_cancelled(&self) -> bool {
            true
        }
    }
    let family = one_family();
    let targets: Vec<&[u8]> = family.iter().map(Vec::as_slice).collect();
    for scoring in [Scoring::blosum62(), Scoring::edit(Alphabet::Protein)] {
        for (mode, count) in
            [Mode::Local, Mode::Global].into_iter().flat_map(|mode| [(mode, 2), (mode, 200)])
        {
            let engine = Engine::new(crate::Isa::model(), scoring.scheme(), mode);
            let (query, targets) = (targets[0], &targets[..count]);
            let report = &mut |_, _, _, _| panic!("a pair was scored");
            engine.score_batch(&[query], &[i64::MIN], targets, &Cancelled, report);
            assert_eq!(engine.trace_batch(query, targets, i64::MIN, &Cancelled), vec![None; count]);
        }
    }
}

#[test]
fn lists_of_similar_pairs_get_the_scalar_scores_and_paths() {
    let in_bands = [(); 2].map(|()| std::cell::Cell::new(0));
    harness::for_each_seed(300, |random| {
        let scoring =
            if random.below(2) == 0 { random.scoring() } else { random.uniform_scoring() };
        let mode = if random.below(5) == 0 {
            random.mode()
        } else {
            random.pick(&[Mode::Global, Mode::Overlap])
        };
        let (alphabet, length, count) = (scoring.alphabet(), random.length(200), random.below(40));
        let original = random.sequence(alphabet, length);
        let mut relative = |_| {
            let per_mille = random.pick(&[0, 10, 30, 100]);
            let [start, end] =
                [(); 2].map(|()| random.pick(&[0, 0, 1, length / 10]).min(length / 2));
            random.mutate(alphabet, &original[start..length - end], per_mille)
        };
        let mut sequences: Vec<_> = (0..count).map(&mut relative).collect();
        let scoring = random.mask(scoring, &mut sequences);
        let (mut pairs, mut expected) = (Vec::new(), Vec::new());
        for (at, target) in sequences.iter().enumerate() {
            let pair = [&sequences[at / 3][..], target];
            let trace = swathe_scalar::align(scoring.scheme(), mode, pair[0], pair[1]);
            let min_score = random.pick(&[i64::MIN, trace.score - 1, trace.score, trace.score + 1]);
            pairs.push((pair, min_score));
            expected.push((trace.score >= min_score).then_some(trace));
        }
        for isa in harness::back_ends() {
            let engine = Engine::new(isa, scoring.scheme(), mode);
            let (scores, traces) =
                (engine.score_near(&pairs, &Serial), engine.trace_near(&pairs, &Serial));
            for (at, (pair, min_score)) in pairs.iter().enumerate() {
                let [query, target] = pair.map(Vec::from);
                let case = Case { scoring: scoring.clone(), mode, query, target };
                let score = expected[at].as_ref().map(|trace| trace.score);
                let (found, name) = ((scores[at], &traces[at]), isa.name());
                assert_eq!(found, (score, &expected[at]), "{name}, min_score {min_score}: {case}");
            }
        }
        let engine = Engine::new(crate::Isa::best(), scoring.scheme(), mode);
        let count = &in_bands[usize::from(mode == Mode::Global)];
        engine.in_bands(&pairs, &Serial, &mut |_, _| count.update(|count| count + 1));
    });
    assert!(
        in_bands.iter().all(|count| count.get() > 200),
        "only {in_bands:?} pairs were settled in bands"
    );
}

#[test]
fn a_profile_gets_the_scalar_scores_and_paths_by_every_route() {
    harness::for_each_seed(120, |random| {
        let (most, longest) = random.pick(&[(150, 80), (150, 80), (20, 300), (4, 1200)]);
        let case = ProfileCase::new(random, most, longest);
        let (query, targets) = (&case.query[..], case.targets());
        let any = case.expected[random.below(targets.len())].score;
        let min_score = random.pick(&[
            0,
            any,
            any + 1,
            case.expected.iter().map(|path| path.score).max().unwrap(),
        ]);
        let paths = Vec::from_iter(
            case.expected.iter().map(|path| (path.score >= min_score).then(|| path.clone())),
        );
        let scores = Vec::from_iter(paths.iter().map(|path| Some(path.as_ref()?.score)));
        for engine in harness::back_ends().map(|isa| case.engine(isa)) {
            let (mut found, name) = (vec![None; targets.len()], engine.isa.name());
            let report = &mut |_, target: usize, score, _| found[target] = Some(score);
            engine.score_batch(&[query], &[min_score], &targets, &Serial, report);
            assert_eq!(found, scores, "{name}, min_score {min_score}: {case}");
            let few = targets.len().min(4);
            assert_eq!(
                engine.trace_batch(query, &targets[..few], min_score, &Serial),
                paths[..few],
                "{name}: {case}"
            );
        }
    });
}

#[test]
fn local_pairs_of_different_queries_get_the_scalar_scores_in_shared_lanes() {
    let in_lanes = std::cell::Cell::new(0);
    harness::for_each_seed(150, |random| {
        let scoring =
            if random.below(4) == 0 { random.scoring() } else { random.uniform_scoring() };
        let (alphabet, longest) = (scoring.alphabet(), random.pick(&[3, 40, 170]));
        let mut sequences = Vec::new();
        for _ in 0..random.below(70) {
            let length = random.length(longest);
            let query = random.sequence(alphabet, length);
            sequences.extend([random.partner(alphabet, &query, longest), query]);
        }
        let scoring = random.mask(scoring, &mut sequences);
        let (mut pairs, mut expected) = (Vec::new(), Vec::new());
        for [target, query] in sequences.as_chunks().0 {
            let score = swathe_scalar::best_end(scoring.scheme(), Mode::Local, query, target).score;
            let min_score = random.pick(&[i64::MIN, score - 1, score, score + 1]);
            pairs.push(([&query[..], target], min_score));
            expected.push((score >= min_score).then_some(score));
        }
        for isa in harness::back_ends() {
            let engine = Engine::new(isa, scoring.scheme(), Mode::Local);
            for (at, found) in engine.score_near(&pairs, &Serial).into_iter().enumerate() {
                let [query, target] = pairs[at].0.map(Vec::from);
                let case = Case { scoring: scoring.clone(), mode: Mode::Local, query, target };
                assert_eq!(
                    found,
                    expected[at],
                    "{}, min_score {}: {case}",
                    isa.name(),
                    pairs[at].1
                );
            }
        }
        let engine = Engine::new(crate::Isa::best(), scoring.scheme(), Mode::Local);
        let left = engine.in_own_lanes(&pairs, &mut expected).len();
        in_lanes.update(|count| count + pairs.len() - left);
    });
    assert!(in_lanes.get() > 500, "only {in_lanes:?} pairs had lanes of their own");
}
