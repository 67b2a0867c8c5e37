//! Tables and lists give a record a row.

use swathe_core::Alphabet;
use swathe_io::read::InputFormat;

use crate::support::*;

const ONE: &str = "AGAGTTTGATCCTGGCTCAG";
const TWO: &str = "GGTTACCTTGTTACGACTT";

/// The text with `$1` and `$2` for the two primers.
fn with_primers(text: &str) -> String {
    text.replace("$1", ONE).replace("$2", TWO)
}

#[track_caller]
fn assert_named(file: &str, [one, two]: [&str; 2]) {
    let expected = [&format!("{one}={ONE}")[..], &format!("{two}={TWO}")];
    assert_clean(&with_primers(file), Alphabet::Dna, &expected);
}

fn read(file: &str, format: InputFormat, alphabet: Alphabet) -> Vec<String> {
    let (records, warnings) = read_as(file, format, alphabet).unwrap();
    assert!(warnings.is_empty(), "{warnings:?}");
    records
}

#[test]
fn any_separator_heading_title_and_order_of_columns_give_the_same_records() {
    for file in [
        "27F,$1\n1492R,$2",
        "$1,27F\n$2,1492R\n",
        "name,sequence\n27F,$1\n1492R,$2\n",
        "NAME,SEQUENCE,\n27F,$1,\n\n,,\n  \n1492R,$2,\n,,\n",
        "\"name\",\"sequence\"\n\"27F\",\"$1\"\n\"1492R\",\"$2\"\n",
        "\"name\", \"sequence\"\n\"27F\", \"$1\"\n 1492R , $2 \n",
        "PRIMERS\nOrdered,May\n\nOligo,,\nNo,Primer name,Sequence (5'-3')\n1,27F,$1\n2,1492R,$2\n",
        "Primer sequences,\nPrimer,Seq\n27F,$1\n1492R,$2\n",
        "Tm,seq,Note,ID\n55.1,$1,\"for 16S,\nV1\",27F\n52.0,$2,,1492R\n",
        "1,27F,$1,25nm,STANDARD\n2,1492R,$2,25nm,STANDARD\n",
        ",27F,$1\n,1492R,$2\n",
        ",primer,sequence\n0,27F,$1\n1,1492R,$2\n",
        "\"name\",\"sequence\"\n\"1\",\"27F\",\"$1\"\n\"2\",\"1492R\",\"$2\"\n",
        "#name,sequence\n27F,$1\n# the other end\n1492R,$2\n",
        "name,sequence\n27F,$1\n\u{FEFF}name,sequence\n1492R,$2\n",
        "id,sequence,probe\n27F,$1,ACGTACGTACGT\n1492R,$2,TTGCATTGCATT\n",
        "27F,5′-$1-3′\n1492R,5'-GG ttacc TTGTTACGACTT-3'\n",
    ] {
        for separator in [",", ";", "\t"] {
            for end in ["\n", "\r\n", "\r"] {
                assert_named(&file.replace(',', separator).replace('\n', end), ["27F", "1492R"]);
            }
        }
    }
    assert_named("sep=;\n27F;$1;55,1\n1492R;$2;52,0\n", ["27F", "1492R"]);
}

#[test]
fn spaces_may_separate_names_from_sequences() {
    for file in [
        "27F $1\n1492R   $2\n",
        "name sequence\n27F $1 55.1\n1492R $2 52\n",
        "27F 5' AGA GTT TGA TCC TGG CTC AG 3'\n1492R GG TTACC TTGTTACGACTT\n",
        "27F: $1\n1492R = $2\n",
        "$1 27F\n$2 1492R\n",
    ] {
        assert_named(file, ["27F", "1492R"]);
    }
    assert_named("fwd $1\nrev $2\n", ["fwd", "rev"]);
    assert_named("16S F $1\n16S R $2\n", ["16S_F", "16S_R"]);
    assert_named("1 $1\n2 $2\n", ["1", "2"]);
}

#[test]
fn a_name_is_one_id_and_a_row_without_one_is_named_by_its_line() {
    assert_named("\"Primer 1, new\",$1\nPrimer 2,$2\n", ["Primer_1,_new", "Primer_2"]);
    assert_named("1\t$1\n2\t$2\n", ["1", "2"]);
    // The word "primer" does not make a row of headings.
    assert_named("primer F,aga gtt tga tcc tgg ctc ag\nprimer R,$2\n", ["primer_F", "primer_R"]);
    assert_named("#1,$1\n@2,$2\n", ["#1", "@2"]);
    assert_named("#N/A\t$1\n2\t$2\n", ["1", "2"]);
    assert_named("@1,$1\n>2,$2\n", ["@1", "2"]);
    assert_named("name,sequence\n\n,$1\nb,$2\n", ["3", "b"]);
    assert_named("Sequence\r\n$1\r\n$2\r\n", ["2", "3"]);
    assert_named("\"$1\"\n\"$2\"\n", ["1", "2"]);
    assert_named("$1,55.1\n$2,52.0\n", ["1", "2"]);
}

#[test]
fn a_sequence_may_stand_on_the_line_of_its_header() {
    for separator in ["\t", " ", ","] {
        assert_named(&">27F 16S=$1\n>1492R=$2\n".replace('=', separator), ["27F 16S", "1492R"]);
    }
    let barcoded = with_primers(">a $1\nACGT\n>b $2\n");
    assert_eq!(dna(&barcoded), [format!("a {ONE}=ACGT"), format!("b {TWO}=")]);
    assert!(warning(barcoded, Alphabet::Dna).contains(r#"record "b" is empty"#));
}

#[test]
fn peptides_are_told_from_their_names() {
    for file in [
        "OVA,SIINFEKL\nKRAS,PEPTIDE\n",
        "OVA\tSIINFEKL\nKRAS\tPEPTIDE\n",
        "peptide,allele,name\nSIINFEKL,H-2-Kb,OVA\nPEPTIDE,HLA-A*02:01,KRAS\n",
        "name,sequence\nOVA,siinfekl\nKRAS,H-PEPTIDE-NH2\n",
    ] {
        assert_clean(file, Alphabet::Protein, &["OVA=SIINFEKL", "KRAS=PEPTIDE"]);
    }
    assert_clean(
        "a,MKV\nb,SIINFEKL\nc,PEPTIDE\n",
        Alphabet::Protein,
        &["a=MKV", "b=SIINFEKL", "c=PEPTIDE"],
    );
}

#[test]
fn a_row_that_is_left_out_gets_a_warning() {
    for (file, words) in [
        ("a,$1\nc,\nb,$2\n", "rows without a sequence"),
        ("a,$1\nc,NA\nb,$2\n", "rows without a sequence"),
        ("a,$1\n#c,$1\nb,$2\n", "start with #"),
        ("Bezeichnung;Sequenz\na;$1\nb;$2\n", "\"Bezeichnung;Sequenz\""),
    ] {
        assert_eq!(dna(with_primers(file)), [format!("a={ONE}"), format!("b={TWO}")]);
        assert!(warning(with_primers(file), Alphabet::Dna).contains(words), "{file}");
    }
}

#[test]
fn a_table_that_would_lose_a_sequence_is_refused() {
    for (file, expected) in [
        ("name,primer,probe\na,$1,$2\n", "line 2: columns 2 and 3 could both be"),
        ("$1\t$2\t$1\n", "line 1: columns 1 and 2 could both be"),
        ("a,$1\nb,new,$2\nc,$1\n", "line 2, record \"b\": the sequences are in column 2"),
        ("a,$1\n$2\nc,$1\n", "this row has one in column 1"),
        ("a,$1,\"new\nb,$2,old\n", "line 1, record \"a\": a quote opens"),
        ("a,/Phos$1\nb,$2\n", "line 1, record \"a\": '/' is not"),
        ("a,$1\nb,$2\nc,25\n", "line 3, record \"c\": '2' is not"),
        ("a,$1\nb,$2\nc,see above\n", "line 3: this row has words"),
        ("a1 $1\na2 $2\na3 $1 $2\n", "columns 2 and 3 could both be"),
    ] {
        let error = refusal(with_primers(file));
        assert!(error.message().contains(expected), "{file}: {error}");
    }
    assert!(open("name,sequence\n").unwrap().is_empty());
}

#[test]
fn a_bare_sequence_stays_one_and_warns_unless_it_is_evidently_wrapped() {
    let line = ONE.repeat(3);
    for (file, letters) in [
        (format!("{line}\n{line}\nAC\n"), format!("{line}{line}AC")),
        ("1 ACGT\n5 ACGT\n9 AC\n".into(), "ACGTACGTAC".into()),
        ("1\tacgtacgtac\tgtacgtacgt\t20\n21\tac\t22\n".into(), "ACGT".repeat(5) + "AC"),
        ("   10   20\nACGTACGTAC GTACGTACGT\n".into(), "ACGT".repeat(5)),
        ("ATG GCT AG\t\n".into(), "ATGGCTAG".into()),
    ] {
        assert_eq!(dna(&file), [format!("in={letters}")]);
        assert!(warnings_of(&file).is_empty(), "{file}");
    }
    for file in ["$1\n$2\n", "$2\n$1\n", "$1\n$1\n", "$1$1$1$1$1\n$2$2$2\n"].map(with_primers) {
        assert_eq!(dna(&file), [format!("in={}", file.replace('\n', ""))]);
        assert!(warning(file, Alphabet::Dna).contains("--input-format lines"));
    }
    // Neither odd spacing nor a title makes a list of it.
    assert_eq!(dna("7 ACGTRYA CGTKMACGTA"), ["in=ACGTRYACGTKMACGTA"]);
    assert_eq!(dna(format!("16S rRNA\n{line}\n{line}")), [format!("in=SRRNA{line}{line}")]);
    assert!(warning(with_primers("$1 $2"), Alphabet::Dna).contains("one sequence"));
    let prose = "Well, well; a cat\tand a hat";
    assert_clean(prose, Alphabet::Text, &[&format!("in={prose}")]);
}

#[test]
fn the_input_format_settles_what_cannot_be_told() {
    use Alphabet::{Dna, Protein, Text};
    use InputFormat::{Lines, Table};

    assert_eq!(read("\n# mine\nACGT\r\n\r\n5'-GG-3'\n", Lines, Dna), ["3=ACGT", "5=GG"]);
    assert_eq!(read("a cat, too\n@home\n", Lines, Text), ["1=a cat, too", "2=@home"]);
    assert_eq!(read("EGFR\tMKTA\nKRAS\tmk\n", Table, Protein), ["EGFR=MKTA", "KRAS=MK"]);
    assert_eq!(read("HEART,MKTAY\nLIVER,MKTAW\n", Table, Protein), ["HEART=MKTAY", "LIVER=MKTAW"]);
    assert_eq!(read("EGFR MKTAYW\nKRAS MK\n", Table, Protein), ["EGFR=MKTAYW", "KRAS=MK"]);
    assert_eq!(read("a,\"one, 2\"\nb,3!\n", Table, Text), ["a=one, 2", "b=3!"]);
    assert_eq!(read("ACGT\nGG\n", Table, Dna), ["1=ACGT", "2=GG"]);
    let titled = format!("Freezer\n{ONE}\n");
    assert!(read_as(&titled, Lines, Dna).unwrap_err().hint().unwrap().contains("start it with #"));
    assert!(
        read_as(&titled, Lines, Protein).unwrap().1[0].contains("\"Freezer\" looks like a name")
    );
    // The other file of the command keeps its own form.
    for format in [Lines, Table] {
        assert_eq!(read(">a\nAC\nGT\n", format, Dna), ["a=ACGT"]);
        assert_eq!(read("@a\nAC\n+\nII\n", format, Dna), ["a=AC=II"]);
        assert_eq!(read("name,sequence\na,ACGT\n", format, Dna), ["a=ACGT"]);
    }
}
