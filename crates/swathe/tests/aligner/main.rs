//! The `Aligner`: cut-offs, batches, streams, threads and allocation.

mod allocation;
mod stream;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use swathe::{
    Aligner, Alphabet, Backend, Cutoff, ErrorKind, Mode, Observer, Progress, Runtime, Scoring,
};

/// Seeded bases.
fn bases(seed: u64, length: usize) -> String {
    let step = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    let states = std::iter::successors(Some(seed), step).skip(2).take(length);
    states.map(|state| char::from(b"ACGT"[(state >> 62) as usize])).collect()
}

/// Records what a job tells it, and cancels once it has been asked `patience` times.
#[derive(Default)]
struct Witness {
    patience: Option<usize>,
    asked: AtomicUsize,
    asked_in_pool: AtomicUsize,
    progress: Mutex<Vec<Progress>>,
}

impl Observer for Witness {
    fn progress(&self, progress: Progress) {
        self.progress.lock().unwrap().push(progress);
    }

    fn is_cancelled(&self) -> bool {
        self.asked_in_pool.fetch_add(rayon::current_thread_index().is_some().into(), Relaxed);
        let asked = self.asked.fetch_add(1, Relaxed);
        self.patience.is_some_and(|patience| asked >= patience)
    }
}

fn watched(patience: Option<usize>) -> (Aligner, Arc<Witness>) {
    let witness = Arc::new(Witness { patience, ..Witness::default() });
    let runtime = Runtime::default().with_threads(2).with_observer(witness.clone());
    (Aligner::new(Scoring::edit(Alphabet::Dna), Mode::Global).with_runtime(runtime), witness)
}

#[test]
fn every_back_end_gives_the_same_alignment() {
    let (query, target) = (bases(1, 200), bases(2, 170));
    for mode in [Mode::Local, Mode::Global, Mode::Semiglobal, Mode::Overlap] {
        let on = |backend| {
            let runtime = Runtime::default().with_backend(backend).unwrap();
            Aligner::new(Scoring::dna(), mode).with_runtime(runtime)
        };
        let expected = on(Backend::Scalar).align(&query, &target).unwrap();
        for aligner in Backend::available().into_iter().map(on) {
            assert_eq!(aligner.align(&query, &target).unwrap(), expected);
            assert_eq!(aligner.score(&query, &target).unwrap(), expected.score());
        }
    }
}

#[test]
fn cut_offs_pass_the_optimum_and_nothing_better() {
    let passes = |scoring: &Scoring, cutoff| {
        let aligner = Aligner::new(scoring.clone(), Mode::Global);
        let alignment = aligner.align_within("kitten", "sitting", cutoff).unwrap();
        let score = aligner.score_within("kitten", "sitting", cutoff).unwrap();
        assert_eq!(alignment.map(|alignment| alignment.score()), score);
        score.is_some()
    };
    let (edit, lcs) = (Scoring::edit(Alphabet::Text), Scoring::lcs(Alphabet::Text));
    let expected = [false, true, true];
    assert_eq!([2, 3, 4].map(|most| passes(&edit, Cutoff::max_distance(most))), expected);
    assert_eq!([4, 5, 6].map(|most| passes(&lcs, Cutoff::max_distance(most))), expected);
    assert_eq!([-2, -3, -4].map(|least| passes(&edit, Cutoff::min_score(least))), expected);
    assert_eq!([5, 4, 3].map(|least| passes(&lcs, Cutoff::min_score(least))), expected);
}

#[test]
fn a_batch_keeps_its_order_and_names_its_first_bad_pair() {
    let aligner = Aligner::new(Scoring::dna(), Mode::Local);
    let mut pairs: Vec<_> = (0..3000).map(|at| (bases(at, 30), bases(at + 1, 20))).collect();
    let cutoff = Cutoff::min_score(10);
    let alone = pairs.iter().map(|(query, target)| aligner.align_within(query, target, cutoff));
    let alone: Vec<_> = alone.map(Result::unwrap).collect();
    assert_eq!(aligner.align_batch(&pairs, cutoff).unwrap(), alone);
    let scores: Vec<_> = alone.iter().map(|one| one.as_ref().map(|one| one.score())).collect();
    assert_eq!(aligner.score_batch(&pairs, cutoff).unwrap(), scores);

    (pairs[1499].1, pairs[1500].0) = ("AC#".into(), "?".into());
    let error = aligner.score_batch(&pairs, cutoff).unwrap_err();
    assert_eq!(error.message(), "pair 1500: target: position 3: '#' is not a DNA letter");
}

#[test]
fn only_a_large_pair_starts_threads() {
    let (aligner, witness) = watched(None);
    aligner.align(bases(1, 300), bases(2, 300)).unwrap();
    aligner.score_batch(&[("AC", "AG"); 10], Cutoff::default()).unwrap();
    assert_eq!(witness.asked_in_pool.load(Relaxed), 0);
    assert_eq!(aligner.score(bases(1, 17_000), bases(1, 17_002)).unwrap(), -2);
    assert!(witness.asked_in_pool.load(Relaxed) > 0);
}

#[test]
fn a_cancelled_job_gives_no_result() {
    let (aligner, _) = watched(Some(1));
    assert_eq!(aligner.align("ACGT", "AGT").unwrap_err().kind(), ErrorKind::Cancelled);
    let (aligner, witness) = watched(Some(100));
    let error = aligner.score_batch(&vec![("ACGT", "AGT"); 50_000], Cutoff::default());
    assert_eq!(error.unwrap_err().kind(), ErrorKind::Cancelled);
    assert!(witness.asked.load(Relaxed) < 1000);
}
