use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use swathe_io::write::{Layout, Record, Row};

use crate::support::{dna, file, hit, lines, matches, named};

/// The rows for a query of 100 letters.
fn print(layout: &str, rows: &[Row]) -> Vec<String> {
    let table = file(layout, &dna(), Record { length: 100, ..named("q") }, rows).unwrap();
    lines(&table).into_iter().filter(|line| !line.starts_with('#')).collect()
}

#[test]
fn only_blasts_tables_keep_a_targets_rows_adjacent() {
    let found = [50, 40, 30, 20, 10].map(|end| matches(0..end, 0));
    let rows: Vec<_> =
        "b a b c a".split(' ').zip(&found).map(|(id, one)| hit(id, 99, one)).collect();
    for layout in ["outfmt6 sseqid score", "blast7 sseqid score"] {
        assert_eq!(print(layout, &rows), ["b 50", "b 30", "a 40", "a 10", "c 20"]);
    }
    assert_eq!(print("tsv sseqid qcovs", &rows), ["b 50", "a 40", "b 50", "c 20", "a 40"]);
}

#[test]
fn targets_with_one_header_are_told_apart() {
    let found = [matches(0..50, 0), matches(60..100, 0), matches(40..70, 0), matches(0..5, 0)];
    let mut rows = found.each_ref().map(|alignment| hit("t", 99, alignment));
    (rows[1].target_number, rows[3].target_number) = ((0, 1), (1, 0));
    assert_eq!(print("outfmt6 score qcovs", &rows), ["50 70", "30 70", "40 40", "5 5"]);
}

#[test]
fn qcovs_needs_a_querys_rows_together() {
    let needs = |layout: &str| layout.parse::<Layout>().unwrap().needs_grouping();
    assert!(needs("tsv qcovs") && needs("jsonl sseqid qcovs") && !needs("tsv qcovhsp scovhsp"));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn qcovs_counts_each_letter_once(ranges in prop::collection::vec((0..100usize, 0..40usize), 1..12)) {
        let ranges = ranges.into_iter().map(|(start, length)| start..100.min(start + length));
        let found: Vec<_> = ranges.map(|range| matches(range, 0)).collect();
        let rows: Vec<_> = found.iter().map(|alignment| hit("t", 99, alignment)).collect();
        let covered = (0..100).filter(|at| found.iter().any(|one| one.query_range().contains(at)));
        prop_assert_eq!(print("tsv qcovs", &rows), vec![covered.count().to_string(); rows.len()]);
    }
}
