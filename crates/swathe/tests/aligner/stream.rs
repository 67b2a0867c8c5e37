use swathe::align::{Aligned, Method, PairStream, RecordPair};
use swathe::request::{Command, Job};
use swathe::{Aligner, ErrorKind, Input, Mode, Result, Scoring};

use crate::{bases, watched};

fn numbered(name: &str, count: usize) -> Input {
    Input::from_records(name, (0..count).map(|at| (at.to_string(), "ACGT")))
}

/// The number of each delivered query and target, with whether the pair ends its query.
type Delivered = Vec<(usize, usize, bool)>;

fn stream<'a>(aligner: &Aligner, inputs: &'a [Input; 2], is_paired: bool) -> PairStream<'a> {
    let job = Job::new(Command::Align, aligner.scoring().clone(), aligner.mode());
    PairStream::new(Job { runtime: aligner.runtime().clone(), ..job }, inputs, is_paired).unwrap()
}

fn run(aligner: &Aligner, inputs: [&Input; 2], is_paired: bool) -> (Delivered, Result<usize>) {
    let mut delivered = Vec::new();
    let work = |pair: RecordPair, _| Ok(pair.query.header.parse().unwrap());
    let outcome = stream(aligner, &inputs.map(Input::clone), is_paired).run(
        Some(&Method::Plain),
        work,
        |pair, query| {
            delivered.push((query, pair.target.header.parse().unwrap(), pair.ends_query));
            Ok(())
        },
    );
    (delivered, outcome)
}

#[test]
fn each_meets_each_in_order_across_batches_with_progress() {
    let (aligner, witness) = watched(None);
    let (delivered, queries) = run(&aligner, [&numbered("a", 150), &numbered("b", 333)], false);
    let expected = (0..150).flat_map(|query| (0..333).map(move |at| (query, at, at == 332)));
    assert_eq!((delivered, queries), (expected.collect(), Ok(150)));
    let progress = witness.progress.lock().unwrap();
    assert!(progress.len() > 2 && progress.is_sorted_by_key(|step| step.fraction));
    assert_eq!(
        progress.last().map(|end| (end.cells, end.fraction)),
        Some((150 * 333 * 16, Some(1.0)))
    );
}

#[test]
fn one_long_pair_reports_progress_on_its_way() {
    // Every tenth letter differs, which is too many for wavefronts.
    let query = bases(1, 20_000);
    let changed = |(at, letter)| if at % 10 == 0 { 'A' } else { letter };
    let target: String = query.chars().enumerate().map(changed).collect();
    let inputs = [query, target].map(|letters| Input::from_records("long", [("0", letters)]));
    let edit = watched(None).0.scoring().clone();
    for (scoring, mode) in
        [(edit, Mode::Global), (Scoring::dna(), Mode::Global), (Scoring::dna(), Mode::Local)]
    {
        let (aligner, witness) = watched(None);
        let aligner = Aligner::new(scoring, mode).with_runtime(aligner.runtime().clone());
        assert_eq!(run(&aligner, inputs.each_ref(), false).1, Ok(1));
        let progress = witness.progress.lock().unwrap();
        let shares = Vec::from_iter(progress.iter().map(|step| step.fraction.unwrap()));
        assert!(shares.is_sorted() && shares.last() == Some(&1.0), "{mode}: {shares:?}");
        for quarter in [0.0, 0.25, 0.5, 0.75] {
            let is_within = |&share: &f64| quarter < share && share < quarter + 0.25;
            assert!(shares.iter().any(is_within), "{mode}: {shares:?}");
        }
    }
}

#[test]
fn unequal_counts_are_refused_after_the_pairs_that_there_are() {
    let (long, short) = (numbered("long", 20_001), numbered("short", 20_000));
    for inputs in [[&long, &short], [&short, &long]] {
        let (delivered, outcome) = run(&watched(None).0, inputs, true);
        assert_eq!(delivered, Vec::from_iter((0..20_000).map(|at| (at, at, true))));
        assert_eq!(
            outcome.unwrap_err().message(),
            "short ends after record 20000, but long has more"
        );
    }
}

#[test]
fn a_stream_can_be_cancelled() {
    let input = numbered("a", 1000);
    let (delivered, outcome) = run(&watched(Some(50)).0, [&input, &input], false);
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
    assert!(delivered.len() <= 50);
}

#[test]
fn pairs_in_lanes_get_the_paths_that_they_get_alone() {
    let words = |count: usize| {
        (1..=count).map(|at| {
            format!("{:b}", at * at * 7919 % 100_003).replace('0', "AC").replace('1', "G")
        })
    };
    for ([queries, targets], mode) in
        [([3, 70], Mode::Global), ([70, 3], Mode::Overlap), ([2, 20_000], Mode::Local)]
    {
        let aligner = Aligner::new(Scoring::dna(), mode);
        let inputs = [queries, targets].map(|count| {
            Input::from_records("words", words(count).map(|word| (word.clone(), word)))
        });
        let mut pairs = 0;
        let alone = |pair: RecordPair, aligned: Option<Aligned>| {
            assert_eq!(
                aligned.unwrap().alignment,
                aligner.align(pair.query.header, pair.target.header).ok()
            );
            Ok(())
        };
        let count = |_: RecordPair, ()| {
            pairs += 1;
            Ok(())
        };
        stream(&aligner, &inputs, false).run(Some(&Method::Plain), alone, count).unwrap();
        assert_eq!(pairs, queries * targets);
    }
}
