//! Hits that cross the origin of a circular target.

use swathe_core::alignment::Parts;
use swathe_core::{Alignment, Alphabet, Mode, Scoring, Strand, names::Named};
use swathe_io::part::Head;
use swathe_io::write::{Column, Command, Format, Layout, Record, Row, RunInfo, Writer};

use crate::support::{file, hit, lines, matches, named, warnings};

fn circular(scoring: Scoring, mode: Mode) -> RunInfo {
    RunInfo { is_circular: true, ..RunInfo::new(Command::Search, scoring, mode) }
}

fn query() -> Record<'static> {
    Record { length: 5, codes: &[0; 5], ..named("q") }
}

/// The query on positions 8 to 12 of a circle of 10.
fn print(layout: &str, info: &RunInfo, strand: Strand) -> String {
    file(layout, info, query(), &[Row { strand, ..hit("t", 10, &matches(0..5, 7)) }]).unwrap()
}

#[test]
fn positions_go_on_beyond_the_targets_length() {
    let info = circular(Scoring::dna(), Mode::Local);
    let both = |layout| [Strand::Plus, Strand::Minus].map(|strand| print(layout, &info, strand));
    assert_eq!(both("tsv sstart send scovhsp"), ["8\t12\t50\n", "12\t8\t50\n"]);
    for (layout, expected) in [
        ("pair", ["Target  8 AAAAA 12\n", "Target 12 AAAAA 8\n"]),
        ("paf", ["+\tt\t10\t7\t12\t", "-\tt\t10\t7\t12\t"]),
        ("sam", ["q\t0\tt\t8\t255\t5=\t", "q\t16\tt\t8\t255\t5=\t"]),
        (
            "emboss",
            ["\nt                  8 AAAAA     12\n", "\nt/rc               9 AAAAA     13\n"],
        ),
        ("fasta", [">t\nAAAAA\n"; 2]),
    ] {
        for (printed, expected) in both(layout).iter().zip(expected) {
            assert!(printed.contains(expected), "{printed}");
        }
    }
}

#[test]
fn sam_marks_circles_and_paf_warns() {
    let info = circular(Scoring::dna(), Mode::Local);
    assert!(print("sam", &info, Strand::Plus).contains("@SQ\tSN:t\tLN:10\tTP:circular\n"));
    let count =
        |start| warnings("paf", &info, query(), &[hit("t", 10, &matches(0..5, start))]).len();
    assert_eq!([count(5), count(6)], [0, 1]);
}

#[test]
fn the_rest_of_the_circle_is_the_overhang() {
    let info = RunInfo { count_end_gaps: true, ..circular(Scoring::dna(), Mode::Overlap) };
    assert_eq!(lines(&print("tsv length gaps", &info, Strand::Minus)), ["10 5"]);
    let found = matches(0..5, 7);
    let mut row = hit("t", 10, &found);
    row.target.codes = &[0, 0, 1, 1, 2, 2, 3, 0, 0, 0];
    let fasta = file("fasta", &info, query(), &[row]).unwrap();
    assert_eq!(fasta, ">q\n-----AAAAA\n>t\nCCGGTAAAAA\n");
}

#[test]
fn every_format_for_circles_takes_a_whole_turn_in_any_frame() {
    let columns = Vec::from_iter(Column::NAMES.iter().map(|(name, _)| *name)).join(",");
    let translated =
        RunInfo { target_alphabet: Alphabet::Dna, ..circular(Scoring::blosum62(), Mode::Overlap) };
    let plain = circular(Scoring::dna(), Mode::Overlap);
    for (info, frame, strand) in [
        (&plain, 0, Strand::Plus),
        (&plain, 0, Strand::Minus),
        (&translated, 3, Strand::Plus),
        (&translated, -2, Strand::Minus),
    ] {
        let length = if frame == 0 { 5 } else { 15 };
        let target = length - 1..2 * length - 1;
        let found = Alignment::from_parts(Parts { target, ..matches(0..5, 0).parts().clone() });
        let rows = [Row { strand, target_frame: frame, ..hit("t", length, &found) }];
        assert_eq!(file("tsv scovhsp", info, query(), &rows).unwrap(), "100\n");
        let mut refused = Vec::new();
        for &(name, format) in Format::NAMES {
            let layout = Layout::new(format, None, &columns).unwrap();
            let Ok(writer) = Writer::new(layout, info.clone()) else {
                refused.push(name);
                continue;
            };
            let mut out = Vec::new();
            writer.query(&mut out, query(), &rows).unwrap();
            assert!(!out.is_empty(), "{name}");
        }
        refused.sort_unstable();
        let expected = match frame {
            0 => "a3m blast0 blast5 domtblout supersequence svg tblout",
            _ => "blast0 blast5 domtblout paf sam supersequence svg tblout",
        };
        assert_eq!(refused.join(" "), expected);
    }
}

#[test]
fn a_part_remembers_that_targets_are_circles() {
    for is_circular in [false, true] {
        let info = RunInfo { is_circular, ..circular(Scoring::dna(), Mode::Local) };
        let head = Head::new("1/2".parse().unwrap(), &info);
        assert_eq!(head.info().unwrap().is_circular, is_circular);
    }
}
