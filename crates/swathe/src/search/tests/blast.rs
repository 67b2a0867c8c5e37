//! BLAST's rules give the same hits on the scalar definitions as on each back end, and in any blocks.

use swathe_core::{Alphabet, Scoring};

use super::input;
use crate::request::{Command, Job};
use crate::search::blast::{BlastRules, Extension, Rule, Word};
use crate::search::{QueryHits, Search};
use crate::stage::tests::{dna, job};
use crate::{Backend, Runtime};

/// Copies of a gene, with ever more changes, a gap and a code. Each lies between other letters.
fn family() -> Vec<Vec<u8>> {
    let member = |number: usize| {
        let mut codes = dna(1, 420);
        codes.iter_mut().skip(number).step_by(90 - 6 * number).for_each(|code| *code ^= 1);
        codes.drain(200..200 + 3 * (number % 4));
        codes[17 * number] = 4 + number as u8;
        [dna(number as u64 + 2, 9 * number), codes, dna(number as u64 + 20, 60)].concat()
    };
    (0..10).map(member).collect()
}

fn check(job: Job, rules: BlastRules) {
    let all = family();
    let hits = |backend, block_bytes| {
        let runtime = Runtime::default().with_backend(backend).unwrap();
        let job = Job { runtime, block_bytes, blast: Some(rules.clone()), ..job.clone() };
        let results = Search(job).run(&input(&all[..2]), &[input(&all)]).unwrap();
        Vec::from_iter(results.iter().map(QueryHits::hits).map(<[_]>::to_vec))
    };
    let expected = hits(Backend::Scalar, job.block_bytes);
    assert!(expected.iter().all(|hits| hits.len() >= 6), "{rules:?}");
    for backend in Backend::available() {
        assert!(hits(backend, 1024) == expected, "{backend}, {rules:?}");
    }
}

#[test]
fn blastn() {
    let linear = Scoring::match_mismatch(Alphabet::Dna, 2, 4, crate::GapCosts::new(0, 5).unwrap());
    let spaced = Word::Spaced { patterns: vec![0b1011_0110_1101_1011], window: 40 };
    for (scoring, word) in [
        (linear.unwrap(), Word::Run(28)),
        (Scoring::dna(), Word::Run(11)),
        (Scoring::dna(), spaced),
    ] {
        let extension = Some(Extension { word, is_greedy: true, separation: 6 });
        let rules = BlastRules { x_drops: [20.0, 25.0, 100.0], extension, ..Default::default() };
        check(Job { scoring, ..job(Command::Search, "max_targets=6") }, rules);
    }
}

#[test]
fn proteins() {
    for adjustment in [None, Some(Rule::Conditional)] {
        let translated = job(Command::Search, "translate=both evalue=1e-5 max_targets=6");
        let rules = BlastRules { x_drops: [7.0, 15.0, 25.0], adjustment, ..Default::default() };
        check(Job { scoring: Scoring::blosum62(), ..translated }, rules);
    }
}

#[test]
fn long_targets_that_fail_the_cut_do_not_keep_a_short_one_off_the_shortlist() {
    let query =
        "MKWVTFISLLFLFSSAYSRGVFRRDAHKSEVAHRFKDLGEENFKALVLIAFAQYLQQCPFEDHVKLVNEVTEFAKTCVADESAENCD";
    // These score 80 and 75. The second is the more significant, since its target has no room for more.
    let long = format!("{}{}", &query[10..26], "P".repeat(900));
    let long = (0..12).map(|number| (format!("long{number}"), long.clone()));
    let targets = long.chain([("short".into(), query[53..66].into())]);
    let inputs = [crate::Input::from_records("targets", targets)];
    let rules = BlastRules { x_drops: [7.0, 15.0, 25.0], ..Default::default() };
    let hits = |settings: &str| {
        let job = job(Command::Search, settings);
        let job = Job { scoring: Scoring::blosum62(), blast: Some(rules.clone()), ..job };
        let queries = crate::Input::from_records("queries", [("query", query)]);
        Search(job).run(&queries, &inputs).unwrap()[0].hits().to_vec()
    };
    let all = hits("evalue=1e-3");
    assert!(all.len() == 13 && all[0].target_id() == "short" && all[0].score() < all[1].score());
    assert!(all[1].evalue() > Some(1e-6));
    assert_eq!(hits("evalue=1e-6 max_targets=1"), all[..1]);
}
