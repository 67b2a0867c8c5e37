use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};

use swathe_core::{Alphabet, End, Mode, Scoring, Trace};

use super::grid::TilePlan;
use super::windows::Windows;
use crate::harness::{self, Case, ProfileCase, Random};
use crate::{Isa, Pool, Serial};

/// Runs the second task first, and cancels after some questions.
struct Backwards {
    questions: AtomicUsize,
    patience: usize,
}

impl Backwards {
    fn new(patience: usize) -> Self {
        Self { questions: AtomicUsize::new(0), patience }
    }
}

impl Pool for Backwards {
    fn threads(&self) -> usize {
        5
    }

    fn join(&self, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
        Serial.join(second, first);
    }

    fn is_cancelled(&self) -> bool {
        self.questions.fetch_add(1, Ordering::Relaxed) >= self.patience
    }
}

/// Tiles and memory so small that short pairs cross many edges and levels of checkpoints.
fn small_plan(random: &mut Random) -> TilePlan {
    TilePlan {
        sides: [random.pick(&[64, 64, 128, 192]); 2],
        checkpoint_bytes: random.pick(&[0, 4000, usize::MAX]),
        chained_from: random.pick(&[0, 0, usize::MAX]),
        diagonal_from: random.pick(&[1, 1, 1, usize::MAX]),
    }
}

/// A pair whose alignment has long gaps, repeats and unrelated stretches.
fn rearranged(random: &mut Random, scoring: Scoring, longest: usize) -> Case {
    let (alphabet, length) = (scoring.alphabet(), 1 + random.below(longest));
    let query = random.sequence(alphabet, length);
    let mut target = random.sequence(alphabet, 1);
    for piece in query.chunks(1 + random.below(length)) {
        let (per_mille, other) = (random.pick(&[0, 10, 100]), random.below(longest / 3));
        match random.below(7) {
            0 => continue,
            1 => target.extend(random.sequence(alphabet, other)),
            2 => target.extend(piece),
            _ => {}
        }
        target.extend(random.mutate(alphabet, piece, per_mille));
    }
    Case { scoring, mode: random.mode(), query, target }
}

fn end_of(trace: &Trace) -> End {
    End { score: trace.score, query: trace.query.end, target: trace.target.end }
}

/// Checks each back end with a plan of its own, and with minimum scores around the optimum.
fn check_tiles(case: &Case, random: &mut Random) {
    let pair = [&case.query[..], &case.target[..]];
    let expected = swathe_scalar::align(case.scoring.scheme(), case.mode, pair[0], pair[1]);
    for engine in harness::back_ends().map(|isa| case.engine(isa)) {
        let (plan, score) = (small_plan(random), expected.score);
        let min_score =
            random.pick(&[i64::MIN, i64::MIN, score - 200, score - 1, score, score + 1]);
        let wanted = (score >= min_score).then_some(&expected);
        let context = format!("{} {plan:?} min_score {min_score}: {case}", engine.isa.name());
        engine.on_grid(pair, plan, &Backwards::new(usize::MAX), |grid| {
            assert_eq!(grid.end(min_score), wanted.map(end_of), "{context}");
            assert_eq!(grid.trace(min_score).as_ref(), wanted, "{context}");
        });
    }
}

#[test]
fn tiles_give_the_scalar_end_and_path_under_any_scoring() {
    harness::for_each_seed(400, |random| {
        let scoring = random.scoring();
        let case = if random.below(2) == 0 {
            Case::new(random, 400)
        } else {
            rearranged(random, scoring, 500)
        };
        if !case.query.is_empty() && !case.target.is_empty() {
            check_tiles(&case, random);
        }
    });
}

#[test]
fn differences_give_the_scalar_end_and_path() {
    harness::for_each_seed(300, |random| {
        let scoring = random.uniform_scoring();
        check_tiles(&rearranged(random, scoring, 800), random);
    });
}

/// Rival paths come and go across repeats, so the tiles that a goal needs lie in patches.
#[test]
fn patches_of_needed_tiles_can_be_traced_from_sparse_checkpoints() {
    harness::for_each_seed(40, |random| {
        let parts = [(); 3].map(|()| {
            (0..100 + random.below(200)).map(|_| random.below(4) as u8).collect::<Vec<_>>()
        });
        let mut shuffled = || (0..6).flat_map(|_| parts[random.below(3)].clone()).collect();
        let (query, target) = (shuffled(), shuffled());
        let case = Case { scoring: Scoring::dna(), mode: random.mode(), query, target };
        let (engine, pair) = (case.engine(Isa::best()), [&case.query[..], &case.target[..]]);
        let expected = engine.trace(pair[0], pair[1]);
        let plan = TilePlan { sides: [64; 2], checkpoint_bytes: 4000, ..TilePlan::USUAL };
        let trace = engine.on_grid(pair, plan, &Serial, |grid| grid.trace(expected.score));
        assert_eq!(trace, Some(expected), "{case}");
    });
}

#[test]
fn windows_give_the_scalar_end_and_path() {
    let answered = Cell::new(0);
    harness::for_each_seed(500, |random| {
        let (scoring, lengths) = (random.scoring(), [1 + random.below(12), random.below(1500)]);
        let [short, mut long] = lengths.map(|length| random.sequence(scoring.alphabet(), length));
        // Copies at the windows' seams, some of them with a long gap.
        for seam in (0..=5).map(|part| lengths[1] / 5 * part) {
            let (copy, gap) =
                (random.mutate(scoring.alphabet(), &short, 100), random.pick(&[0, 0, 9]));
            let places = (0..copy.len()).map(|at| at + if 2 * at < copy.len() { 0 } else { gap });
            let start = seam.saturating_sub(random.below(copy.len() + gap + 1));
            for (place, &code) in places.zip(&copy) {
                long.get_mut(start + place).into_iter().for_each(|letter| *letter = code);
            }
        }
        let mode = random.pick(&[Mode::Local, Mode::Semiglobal]);
        let case = match random.below(2) {
            0 => Case { scoring, mode, query: short, target: long },
            _ => Case {
                scoring,
                mode: swathe_core::mode::transposed(mode),
                query: long,
                target: short,
            },
        };
        let (engine, pair) = (case.engine(Isa::best()), [&case.query[..], &case.target[..]]);
        let pool = Backwards::new(usize::MAX);
        if let Some(windows) = Windows::new(engine, pair, small_plan(random), &pool) {
            let expected = swathe_scalar::align(engine.scheme, case.mode, pair[0], pair[1]);
            assert_eq!(windows.end(expected.score), Some(end_of(&expected)), "{case}");
            assert_eq!(windows.trace(expected.score + 1), None, "{case}");
            assert_eq!(windows.trace(i64::MIN), Some(expected), "{case}");
            answered.update(|count| count + 1);
        }
    });
    assert!(answered.get() > 100, "only {answered:?} pairs had room for windows");
}

/// Two related sequences of DNA that are many full-sized tiles long.
fn long_case(mode: Mode) -> Case {
    let random = &mut Random(7);
    let query: Vec<u8> = (0..20_000).map(|_| random.below(4) as u8).collect();
    let target = random.mutate(Alphabet::Dna, &[&query[..6000], &query[9000..]].concat(), 20);
    Case { scoring: Scoring::dna(), mode, query, target }
}

#[test]
fn the_chain_comes_close_to_the_optimum_of_a_related_pair() {
    for case in [Mode::Global, Mode::Local, Mode::Overlap].map(long_case) {
        let (engine, pair) = (case.engine(Isa::best()), [&case.query[..], &case.target[..]]);
        let trace = engine.tiled_trace(pair, i64::MIN, &Serial).unwrap();
        assert_eq!(end_of(&trace), engine.end(pair[0], pair[1]));
        assert_eq!(
            swathe_scalar::rescore(engine.scheme, case.mode, pair[0], pair[1], &trace),
            Ok(trace.score)
        );
        let feasible = engine.on_grid(pair, TilePlan::USUAL, &Serial, |grid| grid.feasible);
        let close = trace.score * 9 / 10..=trace.score;
        assert!(close.contains(&feasible), "{feasible:?} is not in {close:?}");
    }
}

#[test]
fn a_cancelled_trace_stops_wherever_it_is() {
    let mut case = long_case(Mode::Global);
    case.query.truncate(1500);
    case.target.truncate(1500);
    let (engine, pair) = (case.engine(Isa::best()), [&case.query[..], &case.target[..]]);
    let plan =
        TilePlan { sides: [64; 2], checkpoint_bytes: 4000, chained_from: 0, diagonal_from: 1 };
    let questions = |patience| {
        let pool = Backwards::new(patience);
        engine.on_grid(pair, plan, &pool, |grid| grid.trace(i64::MIN));
        pool.questions.into_inner()
    };
    let all = questions(usize::MAX);
    assert!(all > 200, "{all}");
    for patience in (0..all).step_by(7) {
        assert!(questions(patience) < patience + 40, "after {patience} of {all}");
    }
}

#[test]
fn tiles_give_a_profile_the_scalar_end_and_path() {
    harness::for_each_seed(100, |random| {
        let case = ProfileCase::new(random, 1, 500);
        let (pair, expected) = ([&case.query[..], case.targets()[0]], &case.expected[0]);
        for engine in
            harness::back_ends().map(|isa| case.engine(isa)).filter(|_| !pair[1].is_empty())
        {
            let min_score = random.pick(&[i64::MIN, expected.score]);
            engine.on_grid(pair, small_plan(random), &Backwards::new(usize::MAX), |grid| {
                assert_eq!(
                    grid.end(min_score),
                    Some(end_of(expected)),
                    "{}: {case}",
                    engine.isa.name()
                );
                assert_eq!(
                    grid.trace(min_score).as_ref(),
                    Some(expected),
                    "{}: {case}",
                    engine.isa.name()
                );
            });
        }
    });
}
