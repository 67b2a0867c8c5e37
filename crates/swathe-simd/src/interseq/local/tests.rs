use swathe_core::Mode;

use super::{Bound, LocalBatch};
use crate::Width;
use crate::harness::{self, Crowd, ProfileCase};
use crate::interseq::Letters;

/// What a kernel reports for each query and each of the first `lanes` targets.
fn collect(
    crowd: &Crowd,
    lanes: usize,
    run: impl FnOnce(LocalBatch, &[i64], super::Report),
) -> Vec<(usize, usize, Option<i64>)> {
    let (queries, mut targets) = (crowd.queries(), crowd.targets());
    targets.truncate(lanes);
    let batch =
        LocalBatch { queries: &queries, letters: &Letters::of(&queries), targets: &targets };
    let mut results = Vec::new();
    run(batch, &vec![0; queries.len()], &mut |query, target, result| {
        results.push((query, target, result.map(|(score, _)| score)))
    });
    assert_eq!(results.len(), queries.len() * targets.len());
    results
}

#[test]
fn exact_scores_equal_the_scalar_ones_or_saturate_at_the_edge() {
    harness::for_each_seed(150, |random| {
        let crowd = Crowd::new(random, Mode::Local, [3, 64], 110);
        for engine in harness::back_ends().map(|isa| crowd.engine(isa)) {
            for width in [Width::I8, Width::I16, Width::I32]
                .into_iter()
                .filter(|&width| engine.fits(width, 110, 110))
            {
                let run = |batch: LocalBatch, min_scores: &[i64], report: super::Report| {
                    engine.local_scores(width, batch, min_scores, report)
                };
                for (query, target, score) in collect(&crowd, engine.isa.lanes(width), run) {
                    let expected = Some(crowd.scores[query][target])
                        .filter(|&score| score < (1 << width as u32) - 1);
                    assert_eq!(
                        score,
                        expected,
                        "{} {width:?}: {}",
                        engine.isa.name(),
                        crowd.case(query, target)
                    );
                }
            }
        }
    });
}

#[test]
fn the_bound_is_never_below_the_score() {
    let bounded = std::cell::Cell::new(0);
    harness::for_each_seed(600, |random| {
        let longest = random.pick(&[12, 40, 110]);
        let crowd = Crowd::new(random, Mode::Local, [3, 64], longest);
        for engine in harness::back_ends().map(|isa| crowd.engine(isa)) {
            let Some(bound) = Bound::new(&engine) else { continue };
            let run = |batch: LocalBatch, min_scores: &[i64], report: super::Report| {
                bound.run(batch, min_scores, report)
            };
            for (query, target, value) in collect(&crowd, engine.isa.lanes(Width::I8), run) {
                let Some(value) = value else { continue };
                assert!(
                    value >= crowd.scores[query][target],
                    "{}: {}",
                    engine.isa.name(),
                    crowd.case(query, target)
                );
                bounded.set(bounded.get() + 1);
            }
        }
    });
    assert!(bounded.get() > 1000, "too few lanes stayed unsaturated to test anything");
}

#[test]
fn a_profile_gets_the_scalar_scores_at_each_width_and_a_bound_above_them() {
    let bounded = std::cell::Cell::new(0);
    harness::for_each_seed(150, |random| {
        let longest = random.pick(&[12, 40, 110]);
        let case = ProfileCase::new(random, 64, longest);
        let (queries, targets) = ([&case.query[..]], case.targets());
        let engines = harness::back_ends().map(|isa| case.engine(isa));
        for engine in engines.filter(|engine| engine.scheme.byte_tables().is_some()) {
            let (letters, name) = (&Letters::of(&queries), engine.isa.name());
            let batch = |width| {
                let targets = &targets[..targets.len().min(engine.isa.lanes(width))];
                LocalBatch { queries: &queries, letters, targets }
            };
            let widths = [Width::I8, Width::I16, Width::I32].into_iter();
            for width in widths.filter(|&width| engine.fits(width, longest, longest)) {
                let mut found = Vec::new();
                engine.local_scores(width, batch(width), &[0], &mut |_, _, result| {
                    found.push(result.map(|(score, _)| score));
                });
                let expected = case.expected[..batch(width).targets.len()].iter();
                let expected = expected
                    .map(|path| Some(path.score).filter(|&score| score < (1 << width as u32) - 1));
                assert_eq!(found, Vec::from_iter(expected), "{name} {width:?}: {case}");
            }
            let Some(bound) = Bound::new(&engine) else { continue };
            bound.run(batch(Width::I8), &[0], &mut |_, target, result| {
                let Some((value, _)) = result else { return };
                assert!(value >= case.expected[target].score, "{name}, target {target}: {case}");
                bounded.set(bounded.get() + 1);
            });
        }
    });
    assert!(bounded.get() > 1000, "too few lanes stayed unsaturated to test anything");
}

#[test]
fn a_sum_that_would_wrap_counts_as_saturated() {
    // Each of these letters scores the most that any can, and the lengths pass the top of a lane.
    let (scoring, tryptophans) = (swathe_core::Scoring::blosum62(), [17; 40]);
    assert_eq!(scoring.scheme().row(17)[17], 11);
    let targets = Vec::from_iter((15..31).map(|length| &tryptophans[..length]));
    for isa in harness::back_ends() {
        let bound = Bound::new(&crate::Engine::new(isa, scoring.scheme(), Mode::Local)).unwrap();
        for before in 0..8 {
            let queries = [&[&[0; 8][..before], &tryptophans].concat()[..]];
            let batch = LocalBatch {
                queries: &queries,
                letters: &Letters::of(&queries),
                targets: &targets,
            };
            let mut values = Vec::new();
            bound.run(batch, &[0], &mut |_, _, value| values.push(value.map(|(value, _)| value)));
            assert!(values[0].is_some() && values[15].is_none(), "{}", isa.name());
            for (value, target) in values.iter().zip(&targets) {
                assert!(value.is_none_or(|value| value >= 11 * target.len() as i64));
            }
        }
    }
}
