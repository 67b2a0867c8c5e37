use std::sync::atomic::{AtomicUsize, Ordering};

use swathe_core::{Alphabet, GapCosts, Matrix, Mode, Score, Scoring};
use swathe_scalar::{fronts, sites};

use crate::dispatch::AllPairs;
use crate::harness::{self, Case, Random};
use crate::{Area, Isa, Pool, Serial};

/// Claims three threads, runs the second task first, and gives up after some polls.
struct Backwards {
    polls_left: AtomicUsize,
}

impl Backwards {
    fn new(polls: usize) -> Self {
        Self { polls_left: polls.into() }
    }
}

impl Pool for Backwards {
    fn threads(&self) -> usize {
        3
    }

    fn join(&self, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
        second();
        first();
    }

    fn is_cancelled(&self) -> bool {
        let poll = |left: usize| left.checked_sub(1);
        self.polls_left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, poll).is_err()
    }
}

/// Three threads that really run at once.
struct Threads;

impl Pool for Threads {
    fn threads(&self) -> usize {
        3
    }

    fn join(&self, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
        std::thread::scope(|scope| {
            scope.spawn(second);
            first();
        });
    }

    fn is_cancelled(&self) -> bool {
        false
    }
}

/// A unit-cost scoring. In some, different codes match and equal ones do not.
fn scoring(random: &mut Random) -> Scoring {
    let gaps = GapCosts::new(0, 1).unwrap();
    let alphabet = random.pick(&[Alphabet::Dna, Alphabet::Dna, Alphabet::Protein, Alphabet::Text]);
    match random.below(6) {
        0 => Scoring::edit(Alphabet::Dna).with_iupac(),
        1 => Scoring::match_mismatch(alphabet, 0, 1, gaps),
        2 => {
            let score = |at: i32| if at < 2 { -at } else { random.pick(&[0, -1, -1]) };
            let matrix = Matrix::new("any", "ACGTN", (0..25).map(score).map(Score::from).collect());
            Scoring::matrix(Alphabet::Dna, matrix.unwrap(), gaps)
        }
        _ => Ok(Scoring::edit(alphabet)),
    }
    .unwrap()
}

fn mode(random: &mut Random) -> Mode {
    Some(random.mode()).filter(|&mode| mode != Mode::Local).unwrap_or(Mode::Global)
}

/// A pair that may be lopsided, or have a long gap in either sequence or both.
fn case(random: &mut Random, longest: usize) -> Case {
    let (scoring, mode, length) = (scoring(random), mode(random), random.length(longest));
    let alphabet = scoring.alphabet();
    let query = random.sequence(alphabet, length);
    let target = random.partner(alphabet, &query, longest);
    let mut pair = [query, target];
    for sequence in &mut pair {
        if random.below(4) == 0 {
            let (at, length) = (random.below(sequence.len() + 1), random.length(longest / 2));
            sequence.splice(at..at, random.sequence(alphabet, length));
        }
    }
    pair.rotate_left(random.below(2));
    let [query, target] = pair;
    Case { scoring, mode, query, target }
}

fn check_pair(case: &Case) {
    let (scheme, query, target) = (case.scoring.scheme(), &case.query[..], &case.target[..]);
    let trace = swathe_scalar::align(scheme, case.mode, query, target);
    let (score, threads) = (trace.score, Backwards::new(usize::MAX));
    let end = swathe_core::End { score, query: trace.query.end, target: trace.target.end };
    let runs: [(i64, &dyn Pool); 7] = [
        (i64::MIN, &Serial),
        (i64::MIN, &threads),
        (i64::MIN, &Threads),
        (score - 1, &threads),
        (score, &Serial),
        (score, &Threads),
        (score + 1, &Serial),
    ];
    for engine in harness::back_ends().map(|isa| case.engine(isa)) {
        for (min_score, pool) in runs {
            let (name, is_reached) = (engine.isa.name(), score >= min_score);
            let found = engine.edit_end([query, target], min_score, pool);
            assert_eq!(found, is_reached.then_some(end), "{name}, min_score {min_score}: {case}");
            let found = engine.edit_trace([query, target], min_score, pool);
            assert_eq!(found.as_ref(), is_reached.then_some(&trace), "{name}, {min_score}: {case}");
        }
    }
}

#[test]
fn short_pairs_equal_the_scalar_ones() {
    harness::for_each_seed(600, |random| {
        let longest = random.pick(&[6, 70, 200, 400]);
        check_pair(&case(random, longest));
    });
}

#[test]
fn pairs_of_several_strips_equal_the_scalar_ones() {
    harness::for_each_seed(120, |random| {
        let longest = random.pick(&[600, 1100, 1100, 2200, 3200]);
        check_pair(&case(random, longest));
    });
}

#[test]
fn lopsided_pairs_equal_the_scalar_ones() {
    harness::for_each_seed(30, |random| {
        let mut case = case(random, 70);
        let flanks = [(); 2].map(|()| random.sequence(case.scoring.alphabet(), 8200));
        case.target = [&flanks[0][..], &case.target, &flanks[1]].concat();
        if random.below(2) == 0 {
            std::mem::swap(&mut case.query, &mut case.target);
        }
        check_pair(&case);
    });
}

#[test]
fn the_remaining_edits_are_at_most_those_of_the_best_place_and_nearly_as_many() {
    let sums = [(); 2].map(|()| std::cell::Cell::new(0));
    harness::for_each_seed(150, |random| {
        let mut case = Case { mode: Mode::Semiglobal, ..case(random, 700) };
        let is_similar = random.below(2) == 0;
        if is_similar {
            case.scoring = Scoring::edit(Alphabet::Dna);
            case.query = Vec::from_iter((0..700).map(|_| random.below(4) as u8));
            case.target = random.mutate(Alphabet::Dna, &case.query, 20);
        }
        let (query, target, word) = (&case.query[..], &case.target[..], 4 + random.below(4));
        let all = case.engine(Isa::best()).remaining_edits([query, target], word, &Threads);
        let segments = query.rchunks_exact(super::remaining::SEGMENT);
        for (sums_around, segment) in all.windows(2).zip(segments) {
            let best = swathe_scalar::best_end(case.scoring.scheme(), case.mode, segment, target);
            let bound = sums_around[1] - sums_around[0];
            assert!(bound <= -best.score, "words of {word}: {case}");
            if is_similar && -best.score < 5 {
                sums[0].set(sums[0].get() + bound);
                sums[1].set(sums[1].get() - best.score);
            }
        }
    });
    let [bounds, edits] = sums.map(std::cell::Cell::into_inner);
    assert!(edits > 100 && 10 * bounds >= 9 * edits, "{bounds} of {edits}");
}

#[test]
fn similar_pairs_in_a_narrowed_band_equal_the_scalar_ones() {
    harness::for_each_seed(24, |random| {
        let query = Vec::from_iter((0..2400).map(|_| random.below(4) as u8));
        let per_mille = random.pick(&[10, 40, 100]);
        let mut target = query.clone();
        for _ in 0..2400 * per_mille / 1000 {
            let at = random.below(target.len());
            let new = Vec::from_iter((0..random.below(3)).map(|_| random.below(4) as u8));
            target.splice(at..at + random.below(2), new);
        }
        check_pair(&Case {
            scoring: Scoring::edit(Alphabet::Dna),
            mode: mode(random),
            query,
            target,
        });
    });
}

#[test]
fn diagonal_fronts_equal_the_whole_table() {
    harness::for_each_seed(1000, |random| {
        let longest = random.pick(&[3, 6, 40, 200]);
        let case = Case { mode: Mode::Global, ..case(random, longest) };
        let (scheme, query, target) = (case.scoring.scheme(), &case.query[..], &case.target[..]);
        let trace = swathe_scalar::align(scheme, case.mode, query, target);
        let edits = trace.score.unsigned_abs() as usize;
        for limit in [0, edits.saturating_sub(1), edits, edits + 1, usize::MAX] {
            let found = fronts::distance(scheme, query, target, limit);
            assert_eq!(found, (edits <= limit).then_some(edits), "limit {limit}: {case}");
            let found = fronts::align(scheme, query, target, limit);
            assert_eq!(found.as_ref(), (edits <= limit).then_some(&trace), "{limit}: {case}");
        }
    });
}

#[test]
fn giving_up_at_any_moment_gives_no_wrong_path() {
    let random = &mut Random(7);
    let query = random.sequence(Alphabet::Protein, 5000);
    let target = random.mutate(Alphabet::Protein, &query, 100);
    let case =
        Case { scoring: Scoring::edit(Alphabet::Protein), mode: Mode::Global, query, target };
    let engine = case.engine(Isa::best());
    let trace = |pool: &dyn Pool| engine.edit_trace([&case.query, &case.target], i64::MIN, pool);
    let (polls, found) = (0..).find_map(|n| Some((n, trace(&Backwards::new(n))?))).unwrap();
    assert!(polls > 5);
    assert_eq!(Some(found), trace(&Serial));
}

/// Checks every pair, with no minimum score and with minimum scores around one pair's score.
fn check_many(case: &Case, queries: &[Vec<u8>], targets: &[Vec<u8>], random: &mut Random) {
    let [queries, targets] =
        [queries, targets].map(|all| Vec::from_iter(all.iter().map(|s| &s[..])));
    let mut all = Vec::new();
    for (q, query) in queries.iter().enumerate() {
        for (t, target) in targets.iter().enumerate() {
            let end = swathe_scalar::best_end(case.scoring.scheme(), case.mode, query, target);
            all.push((q, t, end.score));
        }
    }
    let score = random.pick(&all).2;
    for engine in harness::back_ends().map(|isa| case.engine(isa)) {
        let scores = Vec::from_iter(all.iter().map(|pair| pair.2));
        assert_eq!(
            engine.score_all(&queries, &targets, &Serial),
            scores,
            "{}: {case}",
            engine.isa.name()
        );
        for min_score in [i64::MIN, score - 1, score, score + 1] {
            let mut found = Vec::new();
            let min_scores = &vec![min_score; queries.len()];
            let pairs =
                AllPairs { queries: &queries, min_scores, targets: &targets, pool: &Serial };
            engine.edit_scores(pairs, &mut |q, t, s, area| {
                found.push((q, t, s));
                let Some(Area { target: within, .. }) = area else { return };
                let (pair, least) = ([pairs.queries[q], pairs.targets[t]], pairs.min_scores[q]);
                for site in sites::find(engine.scheme, pair, least, sites::Rules::ANY) {
                    assert!(
                        within.start <= site.target.start && site.target.end <= within.end,
                        "{site:?} {within:?}"
                    );
                }
            });
            found.sort_unstable();
            let expected = Vec::from_iter(all.iter().copied().filter(|pair| pair.2 >= min_score));
            assert_eq!(found, expected, "{}, min_score {min_score}: {case}", engine.isa.name());
        }
    }
}

#[test]
fn many_pairs_equal_the_scalar_ones() {
    harness::for_each_seed(150, |random| {
        let longest = random.pick(&[6, 20, 70, 70, 200, 200, 750]);
        let case = case(random, longest);
        let (alphabet, count) = (case.scoring.alphabet(), random.pick(&[1, 5, 16, 32, 33, 50]));
        let mut partner = |_| random.partner(alphabet, &case.query, longest);
        let mut targets = Vec::from_iter((0..count).map(&mut partner));
        if random.below(4) > 0 {
            targets.sort_by_key(|target| std::cmp::Reverse(target.len()));
        }
        check_many(&case, &[case.query.clone(), case.target.clone()], &targets, random);
    });
}

#[test]
fn similar_queries_are_found_anywhere_in_a_narrowed_band() {
    harness::for_each_seed(60, |random| {
        let (length, count) = (40 + random.below(160), random.pick(&[4, 16, 33]));
        let query = Vec::from_iter((0..length).map(|_| random.below(4) as u8));
        let plant = |_| {
            let (per_mille, cut) = (random.pick(&[0, 20, 50, 100]), random.pick(&[0, 0, 3]));
            let flanks = [(); 2].map(|()| random.pick(&[0, 5, 30, 90]));
            let [before, after] = flanks.map(|length| random.sequence(Alphabet::Dna, length));
            [before, random.mutate(Alphabet::Dna, &query[cut..length - cut], per_mille), after]
                .concat()
        };
        let targets = Vec::from_iter((0..count).map(plant));
        let case = Case {
            scoring: Scoring::edit(Alphabet::Dna),
            mode: Mode::Semiglobal,
            query,
            target: Vec::new(),
        };
        check_many(&case, std::slice::from_ref(&case.query), &targets, random);
    });
}

#[test]
fn common_subsequences_are_as_long_as_the_scalar_ones() {
    let (edit, lcs) = (Scoring::edit(Alphabet::Text), Scoring::lcs(Alphabet::Text));
    harness::for_each_seed(100, |random| {
        let (alphabet, longest) =
            (random.pick(&[Alphabet::Dna, Alphabet::Protein]), random.pick(&[9, 70, 260]));
        let length = random.length(longest);
        let first = random.sequence(alphabet, length);
        let all = Vec::from_iter((0..21).map(|_| random.partner(alphabet, &first, longest)));
        let all = Vec::from_iter(all.iter().map(Vec::as_slice));
        let pairs =
            Vec::from_iter((0..3).flat_map(|query| (0..21).map(move |target| [query, target])));
        let length = |&[a, b]: &[usize; 2]| {
            swathe_scalar::best_end(lcs.scheme(), Mode::Global, all[a], all[b]).score
        };
        let lengths = Vec::from_iter(pairs.iter().map(length));
        let beyond = Vec::from_iter(pairs.iter().map(|_| random.pick(&[-9, -1, 0, 0, 1, 1, 9])));
        let needed =
            |[a, b]: [usize; 2]| (lengths[21 * a + b] + beyond[21 * a + b]).max(0) as usize;
        let expected =
            Vec::from_iter(pairs.iter().copied().filter(|[a, b]| beyond[21 * a + b] <= 0));
        for isa in harness::back_ends() {
            let engine = crate::Engine::new(isa, edit.scheme(), Mode::Global);
            let mut found = engine.with_common_subsequence([&all[..3], &all], &needed, &Serial);
            found.sort_unstable();
            assert_eq!(found, expected, "{}", isa.name());
        }
    });
}

#[test]
fn words_of_every_length_equal_the_scalar_ones() {
    harness::for_each_seed(20, |random| {
        let case = Case { mode: Mode::Global, ..case(random, 20) };
        let alphabet = case.scoring.alphabet();
        let words = Vec::from_iter((0..70).rev().map(|at| random.sequence(alphabet, at / 2)));
        check_many(&case, &words[20..], &words, random);
    });
}

#[test]
fn short_queries_are_found_across_slices() {
    harness::for_each_seed(60, |random| {
        let (scoring, length) = (scoring(random), random.pick(&[0, 1, 7, 23, 31, 32, 127, 128]));
        let alphabet = scoring.alphabet();
        let query = random.sequence(alphabet, length);
        let plant = |_| {
            let size = 32 * length + random.below(40);
            let mut target = random.sequence(alphabet, size);
            // Deletions alone make the longest site for its distance.
            let (mut site, at) = (query.clone(), random.below(length + 1));
            let gap = random.below(length / 4 + 1);
            site.splice(at..at, random.sequence(alphabet, gap));
            let at = random.below(size + 1);
            let at = random.pick(&[0, at, at, at, size]);
            target.splice(at..at, site);
            target
        };
        let targets = Vec::from_iter((0..if length < 100 { 33 } else { 8 }).map(plant));
        let queries = [query.clone(), random.partner(alphabet, &query, length)];
        let case = Case { scoring, mode: Mode::Semiglobal, query, target: Vec::new() };
        check_many(&case, &queries, &targets, random);
    });
}

#[test]
fn sixteen_bits_give_way_at_their_edge() {
    let random = &mut Random(16);
    for (mode, length) in
        [(Mode::Global, 32_700), (Mode::Global, 32_800), (Mode::Semiglobal, 32_790)]
    {
        let query = random.sequence(Alphabet::Dna, 67);
        let targets = Vec::from_iter((0..8).map(|k| random.sequence(Alphabet::Dna, length - k)));
        let case = Case { scoring: Scoring::edit(Alphabet::Dna), mode, query, target: Vec::new() };
        check_many(&case, std::slice::from_ref(&case.query), &targets, random);
    }
}
