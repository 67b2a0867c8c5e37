//! FASTA that has been typed, pasted, masked or through a spreadsheet.

use swathe_core::Alphabet;

use crate::support::*;

const PRIMER: &str = "AGAGTTTGATCCTGGCTCAG";

#[test]
fn the_marks_of_the_ends_are_dropped_in_any_typography() {
    let long = PRIMER.repeat(9);
    for (before, after) in [
        ("5'-", "-3'"),
        ("5′–", "–3′"),
        ("5’ ", " 3’"),
        ("5`", "3`"),
        (" 5´ - ", " - 3´ "),
        ("(5')", "(3')"),
        ("5'−", ""),
        ("", "‐3ʹ"),
        ("5'-\n", "\n-3'"),
    ] {
        for letters in [PRIMER, &long] {
            let file = format!(">a\n{before}{letters}{after}\n>b\n{long}\n");
            assert_clean(&file, Alphabet::Dna, &[&format!("a={letters}"), &format!("b={long}")]);
        }
    }
    assert_clean(&format!("5'-{PRIMER}-3'"), Alphabet::Dna, &[&format!("in={PRIMER}")]);
    assert_eq!(dna(b">a\n5\x92\x96ACGT\x963\x92"), ["a=ACGT"]);
    assert_eq!(records(">a\n5'-AC-3'", Alphabet::Text), ["a=5'-AC-3'"]);
}

#[test]
fn marks_that_change_the_meaning_are_refused() {
    assert!(refusal(format!(">a\n3'-{PRIMER}-5'")).message().contains("from 3' to 5'"));
    assert!(refusal(format!(">a\n5'-{PRIMER}-MYDYE-3'")).message().contains("dye"));
}

#[test]
fn a_spreadsheet_leaves_no_trace() {
    for file in [
        ">a\nAC\n\">b, \"\"new\"\"\"\nGT\n",
        "\">a\"\n\"AC\"\n\">b, \"\"new\"\"\"\n\"GT\"\n",
        ">a,,\r\nAC,,\r\n,,\r\n\">b, \"\"new\"\"\",,\r\nGT,,\r\n",
        ">a;\nAC;\n;\n>b, \"new\";\nGT;\n",
        ">a\t\nAC\t\n>b, \"new\"\t\nGT\t\n",
    ] {
        assert_clean(file, Alphabet::Dna, &["a=AC", "b, \"new\"=GT"]);
    }
    assert_eq!(dna(">a;size=2;\nAC\n"), ["a;size=2;=AC"]);
}

#[test]
fn a_name_that_has_lost_its_mark_is_not_dropped_or_joined_in_silence() {
    for file in [format!("27F\n{PRIMER}\n>b\nAC\n"), "OVA\nSIINFEKL\n>b\nMK\n".into()] {
        let expected = "in.fa, line 2: there is a sequence above the first header";
        assert_eq!(refusal(file).message(), expected);
    }
    assert!(warning("PEPTIDES\n>b\nMK\n", Alphabet::Protein).contains("skipped the text"));
    let error = refusal(format!(">a\n{PRIMER}\n27F\n{PRIMER}\n"));
    assert!(error.hint().unwrap().contains("start it with >"), "{error}");
    for name in ["pep2", "insulin", "Heavy chain of it"] {
        let warning = warning(format!(">a\nSIINFEKL\n{name}\nPEPTIDE\n"), Alphabet::Protein);
        assert!(warning.contains(&format!("\"{name}\" looks like a name")), "{warning}");
    }
    assert_clean(
        ">a\nsiin\nfekl\npep\n>b\nMKTA\nyie\n",
        Alphabet::Protein,
        &["a=SIINFEKLPEP", "b=MKTAYIE"],
    );
}

#[test]
fn masks_and_unknown_letters_are_read_with_a_warning() {
    let run = PRIMER.repeat(500);
    let masked = format!(">a\n{run}Xx{run}\n{run}X\n");
    assert!(dna(&masked) == [format!("a={run}NN{run}{run}N")]);
    assert_eq!(warning(masked, Alphabet::Dna), "in.fa: X in DNA is read as N");
    assert_eq!(dna("@a\nA?X\n+\nIII\n"), ["a=ANN=III"]);
    assert_eq!(protein(">a\nM?X~K\n"), ["a=MXXK"]);
    assert!(warning(">a\nM?XK\n", Alphabet::Protein).contains("'?'"));
}

#[test]
fn a_dot_in_a_protein_may_be_a_stop() {
    assert!(warning(">a\nMKF.W\n>b\nM-K\n", Alphabet::Protein).contains("gffread -S"));
    assert!(!warning(">a\nMKF-W\n", Alphabet::Protein).contains("gffread"));
    assert!(!warning(">a\nAC.GT\n", Alphabet::Dna).contains("gffread"));
}

#[test]
fn words_are_not_read_as_amino_acids() {
    for line in ["Met Lys Thr", "MET-LYS-THR", "MetLysThrTer", "1 Met Lys Thr"] {
        let error = refusal(format!(">a\nAC\n>b\n{line}\n"));
        assert_eq!(error.message(), "in.fa, line 4: the amino acids are in three-letter code");
    }
    assert_clean(">a\nALAALAALA\n", Alphabet::Protein, &["a=ALAALAALA"]);
    let biomart = ">a\nAC\n>b\nSequence unavailable\n";
    for alphabet in [Alphabet::Dna, Alphabet::Protein] {
        assert_eq!(records(biomart, alphabet), ["a=AC", "b="]);
        assert!(warning(biomart, alphabet).contains("Sequence unavailable"));
    }
}
