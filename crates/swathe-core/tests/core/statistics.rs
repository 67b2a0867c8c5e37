use std::collections::HashSet;

use swathe_core::statistics::{DatabaseSize, Program, Statistics, supported};
use swathe_core::{Alphabet, GapCosts, Matrix, Score, Scoring};

/// The scoring for a matrix's name or `reward/penalty`, with gap costs.
pub fn scoring(scores: &str, open: &str, extend: &str) -> Scoring {
    let number = |text: &str| text.parse::<Score>().unwrap();
    let gaps = GapCosts::new(number(open), number(extend)).unwrap();
    if let Some((reward, penalty)) = scores.split_once('/') {
        return Scoring::match_mismatch(Alphabet::Dna, number(reward), number(penalty), gaps)
            .unwrap();
    }
    let matrix = Matrix::named(scores).unwrap();
    Scoring::matrix(matrix.alphabet().unwrap(), matrix, gaps).unwrap()
}

/// The cells of each row of what BLAST+ 2.12 reports.
pub fn blast_rows() -> impl Iterator<Item = [&'static str; 13]> {
    let rows = include_str!("blast_values.txt").lines().filter(|line| !line.starts_with('#'));
    rows.map(|row| Vec::from_iter(row.split(' ')).try_into().unwrap())
}

fn program(name: &str) -> Program {
    match name {
        "blastp" => Program::Blastp,
        "blastn" => Program::Blastn,
        "blastx" => Program::Blastx,
        "tblastn" => Program::Tblastn,
        _ => panic!("no program is called {name}"),
    }
}

#[test]
fn bit_scores_and_evalues_are_those_of_blast() {
    let mut faults = Vec::new();
    for row in blast_rows() {
        let [name, scores, open, extend, ..] = row;
        let number = |at: usize| row[at].parse::<f64>().unwrap();
        let [query, target, letters, records, query_frame, target_frame, score, bits, evalue] =
            std::array::from_fn(|at| number(at + 4));
        let statistics = Statistics::of(&scoring(scores, open, extend), program(name));
        let statistics = statistics.unwrap_or_else(|| panic!("{row:?} has no statistics"));
        let database = DatabaseSize { letters: letters as u64, records: records as u64 };
        let query = statistics.for_query(query as usize, database);
        let query = query.in_frames(query_frame as i8, target_frame as i8);
        let score = Score::from(score as i32);
        let ours = (statistics.bit_score(score), query.evalue(score, target as usize));
        // BLAST prints six digits, and 0 for an E-value below 1e-180.
        let agree = |a: f64, b: f64| (a / b - 1.0).abs() < 2e-5 || a.max(b) < 1e-180;
        if !(agree(ours.0, bits) && agree(ours.1, evalue)) {
            faults.push(format!("{}: {ours:?}", row.join(" ")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn proteins_have_statistics_for_exactly_the_gap_costs_that_blast_takes() {
    let rows = blast_rows().filter(|row| row[0] == "blastp");
    let blast: HashSet<_> = rows.map(|row| row[1..4].join(" ")).collect();
    let mut ours = HashSet::new();
    for name in Matrix::names().filter(|name| name.starts_with(['B', 'P'])) {
        for (open, extend) in (0..30).flat_map(|open| (0..5).map(move |extend| (open, extend))) {
            let scoring = scoring(name, &open.to_string(), &extend.to_string());
            if Statistics::of(&scoring, Program::Blastp).is_some() {
                ours.insert(format!("{name} {open} {extend}"));
            }
        }
    }
    assert_eq!((ours.len(), ours), (88, blast));
}

#[test]
fn a_matrix_is_known_by_its_scores() {
    let bits = |scoring, program| Statistics::of(&scoring, program).map(|s| s.bit_score(50.into()));
    let from_file = |text: &str| {
        let matrix = Matrix::parse("BLOSUM62", text.as_bytes()).unwrap();
        Scoring::matrix(Alphabet::Protein, matrix, GapCosts::new(11, 1).unwrap()).unwrap()
    };
    let text = Matrix::named("BLOSUM62").unwrap().to_string();
    let expected = bits(Scoring::blosum62(), Program::Blastp);
    assert!(expected.is_some());
    assert_eq!(bits(from_file(&text.to_lowercase()), Program::Blastp), expected);
    assert_eq!(bits(scoring("EBLOSUM62", "11", "1"), Program::Blastp), expected);
    assert_eq!(bits(from_file(&text.replace("11", "12")), Program::Blastp), None);

    let expected = bits(scoring("5/4", "10", "6"), Program::Blastn);
    assert!(expected.is_some());
    assert_eq!(bits(scoring("NUC.4.4", "10", "6"), Program::Blastn), expected);
}

#[test]
fn other_scorings_have_none() {
    let dna = [("2/3", "0", "0"), ("2/3", "5", "1"), ("3/7", "9", "9"), ("0.5/1", "1", "1")];
    let scorings = dna.map(|(scores, open, extend)| scoring(scores, open, extend));
    let others = [Scoring::edit(Alphabet::Dna), Scoring::lcs(Alphabet::Text), Scoring::blosum62()];
    for scoring in scorings.iter().chain(&others) {
        assert_eq!(Statistics::of(scoring, Program::Blastn), None, "{scoring}");
    }
    assert_eq!(Statistics::of(&Scoring::dna(), Program::Blastp), None);
}

#[test]
fn the_hint_lists_the_nearest_choices() {
    assert_eq!(
        supported(&scoring("BLOSUM90", "1", "1")),
        "with BLOSUM90, E-values are known for --gap-open/--gap-extend \
         9/1, 10/1, 11/1, 6/2, 7/2, 8/2, 9/2"
    );
    assert_eq!(
        supported(&scoring("2/10", "1", "1")),
        "with match 2 and mismatch -10, E-values are known for --gap-open/--gap-extend \
         6/6, 0/11, and from 6/6 up"
    );
    assert!(supported(&Scoring::edit(Alphabet::Protein)).contains("--matrix BLOSUM62, BLOSUM45"));
    assert!(supported(&Scoring::edit(Alphabet::Dna)).contains("--match/--mismatch 1/-1, 1/-2"));
}

#[test]
fn translating_both_is_blastp_on_a_third_of_each_length() {
    let evalue = |program, scale: usize| {
        let statistics = Statistics::of(&Scoring::blosum62(), program).unwrap();
        let database = DatabaseSize { letters: 50_000 * scale as u64, records: 100 };
        statistics.for_query(120 * scale, database).evalue(70.into(), 200 * scale)
    };
    assert_eq!(evalue(Program::Tblastx, 3), evalue(Program::Blastp, 1));
}

#[test]
fn extreme_sizes_give_numbers() {
    let programs = [(Scoring::blosum62(), Program::Tblastx), (Scoring::dna(), Program::Blastn)];
    for (scoring, program) in programs {
        let statistics = Statistics::of(&scoring, program).unwrap();
        for (length, size) in [(0, 0), (1, 1), (1, u64::MAX), (2_000_000_000, u64::MAX)] {
            let query = statistics.for_query(length, DatabaseSize { letters: size, records: size });
            for score in [0, 1, 5000, i32::MAX] {
                assert!((0.0..f64::INFINITY).contains(&query.evalue(score.into(), length)));
            }
            let lowest = |cut| statistics.lowest_passing_score(cut, length, size, length);
            assert_eq!(lowest(f64::INFINITY), 0);
            assert!(lowest(0.0) < 3000.into());
        }
    }
}
