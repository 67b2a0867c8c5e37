//! Every form of a file gives the records of the clean one.

use std::io::Write;

use swathe_core::{Alphabet, Encoding};
use swathe_io::read::{Source, Warnings};

use crate::support::*;

const CLEAN: &str = ">one first\nACGTAC\nGT\n>two\nTTGN\n";
const RECORDS: [&str; 2] = ["one first=ACGTACGT", "two=TTGN"];

const GENBANK: &str = "\
LOCUS       AB000001       12 bp    DNA     linear   BCT 01-JAN-2000
DEFINITION  A gene whose name
            takes two lines.
ACCESSION   AB000001 AB000009
VERSION     AB000001.2  GI:5
FEATURES             Location/Qualifiers
     CDS             1..12
                     /translation=\"MK\"
ORIGIN      
        1 acgtacgtac gt
//

LOCUS       plasmid        4 bp    DNA     circular
ACCESSION   .
ORIGIN
        1 ttgn
//
";

#[test]
fn line_ends_blanks_and_comments_change_nothing() {
    for file in [
        CLEAN,
        &CLEAN.replace('\n', "\r\n"),
        &CLEAN.replace('\n', "\r"),
        &CLEAN.replace('\n', "\r\r\n"),
        &CLEAN.replace('\n', "\n\n \n"),
        &CLEAN.replace('\n', " \t\n  "),
        &CLEAN.replace('\n', "\n; a comment with > in it\n#>another\n"),
        &CLEAN.replace('>', "> "),
        &CLEAN.replace('>', "\u{FEFF}>"),
        CLEAN.trim_end(),
        &format!("\n# made by hand\n;\n{CLEAN}\x1A"),
    ] {
        assert_eq!(dna(file), RECORDS, "{file:?}");
        assert!(warnings_of(file).is_empty(), "{file:?}");
    }
}

#[test]
fn case_uracil_spaces_and_numbers_change_nothing() {
    assert_eq!(dna(">one first\n 1 acgu\u{A0}ac 6\n7\tGU\n>two\nuugn\n"), RECORDS);
    assert_eq!(records(">p\nmuoBZJx*\n", Alphabet::Protein), ["p=MUOBZJX*"]);
}

#[test]
fn utf16_is_read_with_or_without_its_mark() {
    for mark in ["", "\u{FEFF}"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let text = format!("{mark}>β-globin 基因\r\nACGT\r\n");
            let file: Vec<u8> = text.replace('β', "bβ").encode_utf16().flat_map(order).collect();
            assert_eq!(dna(&file), ["bβ-globin 基因=ACGT"]);
            assert_eq!(dna(gzip(&file)), ["bβ-globin 基因=ACGT"]);
        }
    }
}

#[test]
fn headers_come_out_untouched() {
    assert_eq!(dna(b">caf\xE9 5\x92\nAC\n"), ["café 5’=AC"]);
    assert_eq!(dna(b">caf\xE9 caf\xC3\xA9\nAC\n"), ["café café=AC"]);
    assert_eq!(swathe_core::sequences::id_of("pasted\u{A0}from a page"), "pasted");
    assert_eq!(dna(">lcl|ген.1 A>G\t@x\nAC\n>>\nG"), ["lcl|ген.1 A>G\t@x=AC", ">=G"]);
    let huge = format!("WP_1.1{}", "\x01WP_2.1 hypothetical protein".repeat(50_000));
    let mut reader = open(format!(">{huge}\nACGT\n")).unwrap();
    let all = reader.read_all(&Encoding::new(Alphabet::Dna)).unwrap();
    assert_eq!((all.id(0), all.header(0)), ("WP_1.1", huge.as_str()));
}

#[test]
fn empty_records_are_kept() {
    assert_eq!(dna(">a\n>b\nAC\n>\n\n>d\nG\n>e"), ["a=", "b=AC", "=", "d=G", "e="]);
    assert_eq!(dna("@a\n\n+\n\n@b\nAC\n+\n@I\n@c\n+\n"), ["a=", "b=AC=@I", "c="]);
}

#[test]
fn what_is_dropped_or_doubtful_gets_one_warning() {
    let titled = format!("My \x1B[1msequences\nof today\n{CLEAN}");
    assert_eq!(dna(&titled), RECORDS);
    assert_eq!(
        warnings_of(titled),
        [r#"in.fa: skipped the text above the first header: "My \u{1b}[1msequences""#]
    );
    let aligned = ">one first\nAC--GTAC\n.~GT\n>two\n-TTGN-\n";
    assert_eq!(dna(aligned), RECORDS);
    assert_eq!(warnings_of(aligned), ["in.fa: the gap characters '-', '.' and '~' are dropped"]);
    assert_eq!(dna(CLEAN.repeat(2)), RECORDS.repeat(2));
    assert_eq!(
        warnings_of(CLEAN.repeat(2)),
        [r#"in.fa: there are duplicate IDs, such as "one"; all are kept"#]
    );
    assert!(warnings_of(b">Gr\xF6\xDFe\nA").is_empty());
    assert_eq!(
        warnings_of(b">\xE3\xE5\xED\nA"),
        ["in.fa: headers that are not UTF-8 are read as Latin-1"]
    );
    let contig = "LOCUS       X\nCONTIG      join(A:1..9)\n//\nLOCUS  Y\nORIGIN\nac\n//";
    assert_eq!(dna(contig), ["X=", "Y=AC"]);
    assert_eq!(warnings_of(contig), ["in.fa: entries without a sequence are kept, empty"]);
}

#[test]
fn fastq_may_be_wrapped_and_its_qualities_may_start_with_anything() {
    let file = "@a x\nACGT\nAC\n+a x\n@III\n>+\n@b\nGG\n+\n#;\n@c\nT\n+\n+";
    for file in [file, &file.replace('\n', " \r\n\r\n"), &format!("\u{FEFF}# run 1\n{file}")] {
        assert_eq!(dna(file), ["a x=ACGTAC=@III>+", "b=GG=#;", "c=T=+"]);
    }
}

#[test]
fn flat_files_give_accession_description_and_sequence() {
    let expected = ["AB000001.2 A gene whose name takes two lines=ACGTACGTACGT", "plasmid=TTGN"];
    assert_eq!(dna(GENBANK), expected);
    assert_eq!(dna(format!("GBBCT1.SEQ  Release\n\n{GENBANK}").replace('\n', "\r\n")), expected);
    let embl = "ID   X00001; SV 3; linear; mRNA; STD; PLN; 6 BP.\nXX\nAC   X00001; S00002;\n\
        DE   Clover mRNA\nSQ   Sequence 6 BP;\n     acgtac         6\n//\n";
    assert_eq!(dna(embl.repeat(2)), ["X00001.3 Clover mRNA=ACGTAC"; 2]);
    let uniprot = "ID   CYC_HUMAN    Reviewed;    12 AA.\nAC   P99999; A4D166;\nAC   Q6NUR2;\n\
        DE   RecName: Full=Cytochrome c {ECO:1};\nDE   AltName: Full=Other;\n\
        SQ   SEQUENCE   12 AA;\n     MGDVEKGKKI FI\n//\n";
    assert_eq!(records(uniprot, Alphabet::Protein), ["P99999 Cytochrome c=MGDVEKGKKIFI"]);
}

#[test]
fn a_bare_sequence_is_named_after_its_file() {
    assert_eq!(dna("# pasted\n  1 acgt\n  5 ac\n"), ["in=ACGTAC"]);
    let saved = Saved::new("my gene.v2.txt.gz", gzip(b"ACGT"));
    assert_eq!(in_chunks(saved.open().unwrap(), Alphabet::Dna, 1).unwrap(), ["my_gene.v2=ACGT"]);
}

#[test]
fn text_keeps_its_spaces_digits_and_dashes() {
    assert_eq!(records(">a\r\n Größe 1-2.\r\nx > y\n", Alphabet::Text), ["a= Größe 1-2.x > y"]);
}

#[test]
fn every_member_of_an_archive_is_read_whatever_its_name() {
    let (head, tail) = CLEAN.as_bytes().split_at(14);
    for (name, compress) in COMPRESSORS {
        assert_eq!(dna([head, b"", tail].map(compress).concat()), RECORDS, "{name}");
        assert_eq!(dna(gzip(&compress(CLEAN.as_bytes()))), RECORDS, "{name} in gzip");
    }
    assert_eq!(dna([head, b"", tail, b""].map(bgzip_block).concat()), RECORDS);
    let skippable_frame = b"\x50\x2A\x4D\x18\x01\0\0\0!";
    assert_eq!(dna([&skippable_frame[..], &zstd(CLEAN.as_bytes())].concat()), RECORDS);
    let misnamed = Saved::new("plain.fa.gz", CLEAN);
    assert_eq!(in_chunks(misnamed.open().unwrap(), Alphabet::Dna, 1).unwrap(), RECORDS);
}

#[test]
fn zeros_after_the_members_of_an_archive_are_padding() {
    let (head, tail) = CLEAN.as_bytes().split_at(14);
    for (name, compress) in COMPRESSORS.into_iter().filter(|(name, _)| name.contains("zip")) {
        for zeros in [1, 512, 70_000].map(|length| vec![0; length]) {
            let file = [compress(head), zeros.clone(), compress(tail), zeros].concat();
            assert_eq!(dna(&file), RECORDS, "{name}");
            assert!(refusal([file, CLEAN.into()].concat()).message().contains("corrupt"), "{name}");
        }
    }
    let unended = [bgzip_block(CLEAN.as_bytes()), vec![0; 512]].concat();
    assert!(refusal(unended).message().contains("truncated"));
}

#[test]
fn gff_gives_its_sequences_however_long_its_annotation() {
    let feature = "one\tProkka\tCDS\t1\t6\t.\t+\t0\tID=a;product=A>G at 5'\n";
    for (version, features) in [("##gff-version 3\n", 0), ("", 1), ("##gff-version 3\n", 25_000)] {
        let annotation = format!("{version}{}", feature.repeat(features));
        assert_clean(&format!("{annotation}##FASTA\n{CLEAN}"), Alphabet::Dna, &RECORDS);
        assert!(refusal(&annotation).message().contains("no ##FASTA section"));
        let line = annotation.lines().count() + 3;
        let error = refusal(format!("{annotation}##FASTA\n>a\nAC!"));
        assert!(error.message().contains(&format!("line {line},")), "{error}");
    }
}

#[test]
fn a_pipe_may_deliver_a_byte_at_a_time() {
    let (output, mut input) = std::io::pipe().unwrap();
    let writer = std::thread::spawn(move || {
        gzip(CLEAN.as_bytes()).chunks(1).try_for_each(|byte| input.write_all(byte))
    });
    let reader = open_stream(output, &Warnings::default()).unwrap();
    assert_eq!(reader.progress().1, None);
    assert_eq!(in_chunks(reader, Alphabet::Dna, 1).unwrap(), RECORDS);
    writer.join().unwrap().unwrap();
}

#[cfg(target_os = "linux")]
#[test]
fn process_substitution_is_read_once() {
    use std::os::fd::AsRawFd;

    let (output, mut input) = std::io::pipe().unwrap();
    input.write_all(CLEAN.as_bytes()).unwrap();
    let source = Source::from_argument(format!("/dev/fd/{}", output.as_raw_fd()));
    assert!(!source.is_rereadable());
    drop(input);
    let reader = open_source(&source).unwrap();
    assert_eq!(in_chunks(reader, Alphabet::Dna, 1).unwrap(), RECORDS);
}

#[test]
fn a_dash_is_standard_input() {
    assert_eq!(Source::from_argument("-"), Source::Stdin);
    assert!(!Source::Stdin.is_rereadable());
    assert!(Saved::new("in.fa", CLEAN).source.is_rereadable());
}
