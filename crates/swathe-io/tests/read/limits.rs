//! Very long records are ordinary, and endless ones are refused.

use std::io::{self, Read};

use swathe_core::{Alphabet, Encoding, Error};
use swathe_io::read::{MAX_HEADER, Warnings};

use crate::support::*;

fn refusal_of_endless(start: &'static str, filler: u8) -> Error {
    open_stream(start.as_bytes().chain(io::repeat(filler)), &Warnings::default())
        .and_then(|reader| in_chunks(reader, Alphabet::Dna, 1 << 20))
        .unwrap_err()
}

#[test]
fn a_chromosome_on_one_line_does_not_disturb_its_neighbours() {
    const REPEATS: usize = 7_000_000;
    let letters = "ACGTN".repeat(REPEATS);
    let fasta = format!(">a\nAC\n>chr\n{letters}\n>b\nG\n>c\nE\n");
    let fastq = format!("@a\nAC\n+\nII\n@chr\n{letters}\n+\n{letters}\n@b\nG\n+\n@\n@c\nE\n");
    let saved = Saved::new("in.fa", &fasta);
    let (codes, encoding) = ([0, 1, 2, 3, 14].repeat(REPEATS), Encoding::new(Alphabet::Dna));
    for (reader, last_line) in [(saved.open(), 8), (open(fasta), 8), (open(fastq), 14)] {
        let mut reader = reader.unwrap();
        let mut next = || reader.next_chunk(10).unwrap().unwrap().parse(&encoding);
        assert_eq!(next().unwrap().codes(0), [0, 1]);
        assert!(next().unwrap().all_codes() == codes);
        let error = next().and_then(|_| next()).unwrap_err();
        assert!(error.message().contains(&format!(r#"line {last_line}, record "c""#)), "{error}");
    }
}

#[test]
fn a_header_may_reach_the_limit_but_not_pass_it() {
    let read = |length| {
        let file = format!(">a {}\nAC\n", "x".repeat(length - 2));
        in_chunks(open(file).unwrap(), Alphabet::Dna, 1).map(|records| records[0].len())
    };
    assert_eq!(read(MAX_HEADER), Ok(MAX_HEADER + "=AC".len()));
    assert_eq!(
        read(MAX_HEADER + 1).unwrap_err().message(),
        r#"in.fa, line 1, record "a": the header is longer than the limit of 16 MiB"#
    );
}

#[test]
fn an_endless_header_or_preamble_is_refused() {
    assert_eq!(
        refusal_of_endless(">a\nAC\n>b ", b'x').message(),
        r#"in.fa, line 3, record "b": the header is longer than the limit of 16 MiB"#
    );
    assert!(refusal_of_endless("#", b'x').message().contains("64 MiB"));
    assert!(refusal_of_endless("", 0).message().contains("binary"));
}

#[test]
fn an_endless_sequence_is_refused() {
    assert_eq!(
        refusal_of_endless(">a\nAC\n>b\n", b'A').message(),
        r#"in.fa, line 3, record "b": the record is longer than the limit of 2000000000 bytes"#
    );
}

/// A plain file is parsed in pieces, which may end anywhere in a line of any kind.
#[test]
fn lines_longer_than_a_piece_are_read_as_from_a_stream() {
    let long = |unit: &str| unit.repeat(300_000 / unit.len());
    let (words, letters, gapped) = (long("ab cd"), long("ACGTT"), long("AC-X"));
    let file = format!(">a {words}\r\n;{words}\r\n5'-{letters}-3'\r\n>b\r\n{letters}{gapped}\r\n");
    let second = format!("b={letters}{}", gapped.replace("-X", "N"));
    assert!(dna(&file) == [format!("a {words}={letters}"), second]);
    let error = refusal(format!("{file}{letters}!{letters}"));
    assert!(error.message().starts_with(r#"in.fa, line 6, record "b": '!'"#), "{error}");
}
