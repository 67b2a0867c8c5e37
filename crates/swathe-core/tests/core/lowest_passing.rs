use proptest::prelude::*;
use proptest::sample::select;
use swathe_core::statistics::{DatabaseSize, Program, Statistics};
use swathe_core::{Score, Scoring};

use crate::seeded;
use crate::statistics::{blast_rows, scoring};

fn scorings(program: &'static str) -> impl Strategy<Value = Scoring> {
    let rows = blast_rows().filter(|row| row[0] == program);
    select(Vec::from_iter(rows)).prop_map(|row| scoring(row[1], row[2], row[3]))
}

/// Sizes spread evenly over the orders of magnitude.
fn sizes(digits: f64) -> impl Strategy<Value = usize> {
    (0.0..digits).prop_map(|exponent| 10_f64.powf(exponent) as usize)
}

fn cuts() -> impl Strategy<Value = f64> {
    prop_oneof![4 => -6.0..3.0, 1 => -200.0..0.0].prop_map(|exponent| 10_f64.powf(exponent))
}

/// The least E-value of a protein score over target lengths that can reach it: each of the first
/// 400, and then ever wider steps.
fn least_evalue(search: &Search, score: i32) -> f64 {
    let Search { scoring, program, query, letters, shortest } = search;
    let codon = if matches!(program, Program::Tblastn | Program::Tblastx) { 3 } else { 1 };
    let top = scoring.scheme().max_score() as usize;
    let needed = (score as usize).div_ceil(top).max(1) * codon;
    let first = needed.max(*shortest);
    let next =
        |&n: &usize| (n < 1 << 30).then_some(if n < first + 400 { n + 1 } else { n * 21 / 20 });
    let database = DatabaseSize { letters: *letters as u64, records: 1 };
    let statistics = Statistics::of(scoring, *program).unwrap().for_query(*query, database);
    let evalue = |length: usize| {
        let frame = if codon == 1 || length >= needed + 2 { -3 } else { 1 };
        let frames = [(1, 1), (3, 1), (-3, frame)];
        frames
            .map(|(query, target)| statistics.in_frames(query, target).evalue(score.into(), length))
    };
    let lengths = std::iter::successors(Some(first), next);
    lengths.flat_map(evalue).fold(f64::MAX, f64::min)
}

#[derive(Debug)]
struct Search {
    scoring: Scoring,
    program: Program,
    query: usize,
    letters: usize,
    shortest: usize,
}

fn searches() -> impl Strategy<Value = Search> {
    let programs = select(&[Program::Blastp, Program::Blastx, Program::Tblastn, Program::Tblastx]);
    (scorings("blastp"), programs, sizes(5.0), sizes(12.0), prop_oneof![Just(0), sizes(4.0)])
        .prop_map(|(scoring, program, query, letters, shortest)| Search {
            scoring,
            program,
            query,
            letters,
            shortest,
        })
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn for_proteins_it_is_safe_and_within_a_point_of_the_truth(
        search in searches(),
        cut in cuts(),
        fraction in 0.0..1.0,
    ) {
        let statistics = Statistics::of(&search.scoring, search.program).unwrap();
        let lowest = statistics
            .lowest_passing_score(cut, search.query, search.letters as u64, search.shortest)
            .to_f64() as i32;
        for score in [lowest - 1, lowest - 2, (f64::from(lowest) * fraction) as i32 - 1] {
            prop_assert!(score < 0 || least_evalue(&search, score) > cut, "{score} passes");
        }
        let best = least_evalue(&search, lowest).min(least_evalue(&search, lowest + 1));
        prop_assert!(best <= cut, "{lowest} is too low");
    }

    #[test]
    fn for_dna_it_is_safe_however_many_records_there_are(
        scoring in scorings("blastn"),
        cut in cuts(),
        (query, seen) in (sizes(7.0), sizes(11.0)),
        unseen in prop_oneof![Just(0), sizes(11.0)],
    ) {
        let statistics = Statistics::of(&scoring, Program::Blastn).unwrap();
        let lowest = statistics.lowest_passing_score(cut, query, seen as u64, 0);
        let below = Score::from_thousandths(lowest.thousandths() - 500);
        let letters = (seen + unseen) as u64;
        for records in (1..200).map(|length| letters / length).chain([1, 3 * letters]) {
            let evalue = statistics.for_query(query, DatabaseSize { letters, records }).evalue(below, 1);
            prop_assert!(lowest == 0 || evalue > cut, "{below} passes with {records} records");
        }
    }

    #[test]
    fn for_dna_in_a_known_database_it_is_the_first_score_that_passes(
        scoring in scorings("blastn"),
        cut in cuts(),
        (query, letters, length) in (sizes(7.0), sizes(11.0), sizes(7.0)),
    ) {
        let statistics = Statistics::of(&scoring, Program::Blastn).unwrap();
        let database = DatabaseSize { letters: letters as u64, records: letters.div_ceil(length) as u64 };
        let lowest = statistics.lowest_passing_score_in(cut, query, database);
        let evalue = |score| statistics.for_query(query, database).evalue(score, length);
        prop_assert!(lowest == 0 || evalue(Score::from_thousandths(lowest.thousandths() - 500)) > cut);
        prop_assert!(evalue(lowest) <= 1.00001 * cut);
    }
}

#[test]
fn for_dna_some_database_reaches_it() {
    let statistics = Statistics::of(&Scoring::dna(), Program::Blastn).unwrap();
    let lowest = statistics.lowest_passing_score(1e-3, 1500, 8_000_000, 0);
    let evalue = |records| {
        statistics.for_query(1500, DatabaseSize { letters: 8_000_000, records }).evalue(lowest, 20)
    };
    assert!((400_000..500_000).step_by(100).any(|records| evalue(records) <= 1e-3));
}
