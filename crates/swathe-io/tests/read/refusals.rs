//! What cannot be read is refused with its place, cause and remedy.

use std::io::Write;

use swathe_core::Alphabet;
use swathe_io::read::{Source, no_sequences};

use crate::support::*;

#[test]
fn a_foreign_letter_is_placed_by_line_and_record() {
    for end in ["\n", "\r\n", "\r"] {
        let file = ">a\nAC\n\n>contig_17 x\nACGT\nAC#T\n>c\nE\n".replace('\n', end);
        let expected = r#"in.fa, line 6, record "contig_17": '#' is not a DNA letter"#;
        assert_eq!(refusal(&file).message(), expected);
        assert_eq!(refusal(gzip(file.as_bytes())).message(), expected);
    }
    assert!(refusal(">a\nAC>b\nGT\n").hint().unwrap().contains("new line"));
    assert!(refusal("@a\nA.\n+\nII\n").message().ends_with("'.' is not a DNA letter"));
}

#[test]
fn a_sequence_above_the_first_header_is_not_skipped_as_a_title() {
    let file = format!("\x1B[31m>a\n{}\n>b\nACGT\n", "ACGT".repeat(15));
    let expected = "in.fa, line 2: there is a sequence above the first header";
    assert_eq!(refusal(file).message(), expected);
}

#[test]
fn no_byte_slips_through_the_fast_path() {
    let line = "ACGTacgt".repeat(10);
    for byte in 0..=u8::MAX {
        let file = [b">a\n", line.as_bytes(), &[byte], format!("A\n{line}\n").as_bytes()].concat();
        let is_taken = b"ACGTURYSWKMBDHVNX?*+0123456789-.~ \t\n\x0B\x0C\r\x1A\xA0";
        let read = in_chunks(open(file).unwrap(), Alphabet::Dna, 1);
        assert_eq!(read.is_ok(), is_taken.contains(&byte.to_ascii_uppercase()), "{byte}");
    }
}

#[test]
fn messages_are_short_and_printable() {
    let error = refusal(format!(">\x1B[2J{}\nAC\x07\n", "x".repeat(100_000)));
    assert!(error.message().len() < 150 && !error.message().contains(char::is_control), "{error}");
    assert_eq!(Source::from_argument("a\nb").to_string(), r"a\nb");
}

#[test]
fn text_must_be_utf8() {
    let error = in_chunks(open(b">a\ncaf\xE9\n").unwrap(), Alphabet::Text, 1).unwrap_err();
    assert_eq!(error.message(), r#"in.fa, line 2, record "a": the text is not UTF-8"#);
}

#[test]
fn a_damaged_record_is_refused() {
    for (file, line, cause) in [
        ("@b\nACGT\n", 6, "has no + line"),
        ("@b\nACGT\n@c\nAC\n+\nII\n", 7, "has no + line"),
        ("@b\nACGT\n+\nII", 8, "4 letters but 2 qualities"),
        ("@b\nACGT\n+\nIIIII\n@c\n", 8, "4 letters but 5 qualities"),
        ("@b\nACGT\n+\nII\n@c\nAC\n+\nII\n", 10, "should start here"),
        ("@b\nAC\n+\nII\n\0\0\0\n@c\nA\n+\nI\n", 9, "should start here"),
        ("@b\nAC\n+\nI\x7F\n", 8, "not a FASTQ quality"),
        ("@b \0\0\nAC\n+\nII\n", 5, "NUL"),
    ] {
        let error = refusal(format!("@a\nAC\n+\nII\n{file}"));
        let place = format!(r#"in.fa, line {line}, record "b": "#);
        assert!(error.message().starts_with(&place) && error.message().contains(cause), "{error}");
    }
    for rest in ["", "ORIGIN\n 1 ac\n", "ORIGIN\n 1 ac\nLOCUS  c\nORIGIN\n//\n", "LOCUS  c\n//\n"] {
        let error = refusal(format!("LOCUS  a\nORIGIN\n//\nLOCUS  b\n{rest}"));
        assert_eq!(error.message(), r#"in.fa, line 4, record "b": the entry does not end with //"#);
    }
    assert!(refusal("LOCUS  a\nORIGIN\n//\n>b\nAC\n").message().contains("line 4"));
}

#[test]
fn an_archive_is_refused_wherever_it_is_cut_or_when_it_is_corrupt() {
    let text = b">a\nACGTTGCA\n>b\nGGATCCAT\n";
    for (name, compress) in COMPRESSORS {
        let mut archive = compress(text);
        for length in 6..archive.len() {
            let error = refusal(&archive[..length]);
            assert!(error.message().contains(&format!("{name} data is truncated")), "{error}");
        }
        let middle = archive.len() / 2;
        archive[middle] ^= 0x10;
        assert!(refusal(archive).message().contains(&format!("the {name} data is")));
    }
    let expected = r#"in.fa, line 5, record "b": the gzip data is truncated"#;
    assert_eq!(refusal(bgzip_block(text)).message(), expected);
    assert!(refusal([&gzip(text)[..], text].concat()).message().contains("corrupt"));
}

#[test]
fn a_file_without_records_yields_none() {
    for file in [&b""[..], b"\n \n", b"\xEF\xBB\xBF", b"# nothing\n", &gzip(b"")] {
        assert!(dna(file).is_empty());
    }
    assert_eq!(no_sequences("db.fa").message(), "db.fa: there are no sequences in it");
}

#[test]
fn a_file_with_records_but_no_letters_is_refused() {
    for file in [">a\n>b\n \n", "@a\n\n+\n\n", ">a\n---\n>b\n12\n", "LOCUS  a\nCONTIG  x\n//\n"] {
        assert_eq!(refusal(file).message(), "in.fa: none of its records has any letters");
    }
    assert!(open(">a\n").is_err());
    assert_eq!(records(">a\n12\n", Alphabet::Text), ["a=12"]);
}

#[test]
fn an_archive_that_needs_too_much_memory_is_not_called_corrupt() {
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.window_log(28).unwrap();
    encoder.write_all(b">a\nACGT\n").unwrap();
    encoder.flush().unwrap();
    let error = refusal(encoder.finish().unwrap());
    assert!(error.message().contains("more than the limit of 128 MiB"), "{error}");
    assert!(error.hint().unwrap().contains("zstd -dc --long=31"));

    // To compress with a dictionary of 512 MiB would take gigabytes, so only the header asks for it.
    let mut xz = COMPRESSORS[3].1(b">a\nACGT\n");
    assert_eq!(xz[12..16], [2, 0, 0x21, 1]);
    xz[16] = 34;
    let checksum = crc32fast::hash(&xz[12..20]);
    xz[20..24].copy_from_slice(&checksum.to_le_bytes());
    let error = refusal(xz);
    assert!(error.message().contains("more than the limit of 260 MiB"), "{error}");
    assert!(error.hint().unwrap().contains("xz -dc"));
}

#[test]
fn other_kinds_of_file_are_named() {
    let tar = [&b"in.fa"[..], &[0; 252], b"ustar"].concat();
    for (file, words) in [
        (&b"\x7FELF\x02\x01\x01\0"[..], "a binary file"),
        (b"{\\rtf1\\ansi\n>a\\par\n", "RTF"),
        (b"PK\x03\x04\x14\0[Content_Types].xml", "Word"),
        (b"\xD0\xCF\x11\xE0\xA1\xB1", "Word"),
        (b"PK\x03\x04\x14\0in.fa", "zip"),
        (&gzip(&tar), "tar"),
        (&gzip(b"BAM\x01"), "samtools fastq"),
        (b"\x6D\x18\xEE\x15\xA4\xF8\x4A\x02\0", "diamond getseq"),
        (b"\0\0\0\x05\0\0\0\x01", "one file of a BLAST database"),
        (b"<!DOCTYPE html>\n", "web page"),
        (b" 2 4\na ACGT\nc ACGT\n", "PHYLIP"),
        (b"10 20\na ACGT\nc ACGT\n", "PHYLIP"),
        (b"gene,count\nBRCA,5\n", "no header"),
        (b"{\"id\": \"ACGT\"}\n", "no header"),
    ] {
        let error = refusal(file);
        assert!(error.to_string().contains(words), "{error}");
    }
}
