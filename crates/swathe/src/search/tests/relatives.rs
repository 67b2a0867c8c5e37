//! Shared words change no hit of a search for the few best targets. The scalar back end counts none.

use swathe_core::{Alphabet, GapCosts, Mode, Scoring, alphabet};

use super::{input, search};
use crate::request::{Command, Job};
use crate::search::Search;
use crate::stage::tests::{dna, job};
use crate::{Backend, Runtime};

/// Copies of a gene, each with edits of one kind that lie so far apart as to break a word each.
fn family(gene: u64) -> impl Iterator<Item = Vec<u8>> {
    (0..30).map(move |number: usize| {
        let mut codes = dna(gene, 110);
        for at in (number % 11..100).step_by(11).take(number / 6 + 1).rev() {
            match number % 6 {
                0 => codes[at] ^= 1,
                1 => codes[at] = 4 + (at % 11) as u8,
                2 => codes.insert(at, codes[at] ^ 1),
                3 => drop(codes.drain(at..at + 2)),
                4 => codes = codes[1..codes.len() - 1].to_vec(),
                _ => codes.truncate(codes.len() - 5),
            }
        }
        if number % 7 == 3 { alphabet::reverse_complement(&codes) } else { codes }
    })
}

#[test]
fn the_best_hits_are_those_of_a_search_of_every_pair() {
    let targets = Vec::from_iter((1..4).flat_map(family));
    let queries = [dna(1, 110), targets[37].clone(), targets[82].clone(), dna(9, 60)];
    let cheap_gaps = Scoring::match_mismatch(Alphabet::Dna, 1, 9, GapCosts::new(0, 1).unwrap());
    let scorings = [
        (Scoring::dna(), Mode::Local, ""),
        (Scoring::dna(), Mode::Global, ""),
        (Scoring::dna(), Mode::Overlap, ""),
        (Scoring::dna().with_iupac().unwrap(), Mode::Semiglobal, ""),
        (Scoring::edit(Alphabet::Dna), Mode::Semiglobal, ""),
        (cheap_gaps.unwrap(), Mode::Local, ""),
        (Scoring::blosum62(), Mode::Local, "translate=both strand=plus"),
    ];
    for (scoring, mode, settings) in scorings {
        let mut filtered = 0;
        for limit in ["max_hits=1", "max_hits=5 keep_ties=true", "max_hits=13", "max_targets=2"] {
            let job = job(Command::Search, &format!("{limit} {settings}"));
            let job = Job { scoring: scoring.clone(), mode, ..job };
            let runtime = Runtime::default().with_backend(Backend::Scalar).unwrap();
            let plain = Search(Job { runtime, ..job.clone() });
            let expected = plain.run(&input(&queries), &[input(&targets)]).unwrap();
            let (found, notes) = search(job, &queries, &targets);
            for (found, expected) in found.iter().zip(&expected) {
                assert_eq!(found.hits(), expected.hits(), "{scoring}, {mode}, {limit}");
            }
            assert!(!found[0].hits().is_empty() && notes.count("letters indexed") > 0);
            filtered += notes.count("filtered");
        }
        assert!(filtered >= targets.len(), "{scoring}, {mode}: {filtered}");
    }
}
