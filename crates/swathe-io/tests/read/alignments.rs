//! Alignments and PIR give their sequences.

use swathe_core::Alphabet;

use crate::support::*;

const CLUSTAL: &str = "\
CLUSTAL W (1.83) multiple sequence alignment


human    MKT-AY 5
mouse    MK--AW 4
         **  *:

human    IAK 8
mouse    --- 4
";

const STOCKHOLM: &str = "\
# STOCKHOLM 1.0
#=GF ID  family
#=GS human DE A protein

human    MKt-AY
#=GR human PP 99*.99
mouse    MK.-AW
#=GC RF  xx.xxx

human    IAK
mouse    ~~~
//
";

#[test]
fn interleaved_rows_are_joined_without_their_gaps() {
    for end in ["\n", "\r\n", "\r", " \n", "\n\n"] {
        for program in ["CLUSTAL W", "MUSCLE", "PROBCONS version"] {
            let file = CLUSTAL.replace("CLUSTAL W", program).replace('\n', end);
            assert_clean(&file, Alphabet::Protein, &["human=MKTAYIAK", "mouse=MKAW"]);
        }
        let file = STOCKHOLM.replace('\n', end);
        assert_clean(&file, Alphabet::Protein, &["human A protein=MKTAYIAK", "mouse=MKAW"]);
    }
    for file in [CLUSTAL, STOCKHOLM] {
        assert_eq!(protein(file.repeat(2)), [protein(file), protein(file)].concat());
    }
    assert_eq!(protein(CLUSTAL.replace("mouse", "human")), ["human=MKTAYIAK", "human=MKAW"]);
    assert_eq!(dna("MUSCLE multiple sequence alignment\n>a\nAC\n"), ["a=AC"]);
}

#[test]
fn a_damaged_alignment_is_refused() {
    let refusal = |file: &str| in_chunks(open(file).unwrap(), Alphabet::Protein, 1).unwrap_err();
    for (file, expected) in [
        (
            CLUSTAL.strip_suffix("- 4\n").unwrap(),
            r#"line 9, record "mouse": the row has 8 columns"#,
        ),
        (&CLUSTAL.replace("IAK", "I K"), "is not a name and its letters"),
        (&CLUSTAL.replace("IAK", "I!K"), r#"line 8, record "human": '!'"#),
        (STOCKHOLM.strip_suffix("//\n").unwrap(), "does not end with //"),
        (&(STOCKHOLM.replace("//\n", "") + STOCKHOLM), "does not end with //"),
        (&format!("{STOCKHOLM}>a\nMK\n"), "text after the //"),
    ] {
        assert!(refusal(file).message().contains(expected), "{}", refusal(file));
    }
}

#[test]
fn a_fault_is_not_placed_in_the_entry_before_it() {
    for file in ["# STOCKHOLM\na AC\n//\n# STOCKHOLM\nb\n//\n", ">DL;a\nits gene\nAC*\n\n>b\nAC\n"]
    {
        assert!(refusal(file).message().starts_with("in.fa, line 5: "), "{file}");
    }
}

#[test]
fn a3m_gives_its_sequences_without_separators_or_annotation() {
    let file = "#8\t1\n>a\nMKtaY\n\0>b\nMK\n\0";
    assert_clean(file, Alphabet::Protein, &["a=MKTAY", "b=MK"]);
    let annotated = ">ss_pred PSIPRED\nCCHH\n>ss_conf\n9876\n>a\nMKTF\n";
    assert_eq!(protein(annotated), ["a=MKTF"]);
    assert!(warning(annotated, Alphabet::Protein).contains("ss_pred"));
    assert!(refusal(">a\nAC\n\0\0\0>b\nAC\n").hint().unwrap().contains("damaged"));
}

#[test]
fn pir_has_a_line_of_description_and_a_last_star() {
    let file = ">P1;one\nA CHAIN\nMKTAYIAKQR QI\nSF*\nC;Species: duck\n\n>F1;two\n\nMK*T\n*\n";
    for end in ["\n", "\r\n", "\r"] {
        let expected = ["one A CHAIN=MKTAYIAKQRQISF", "two=MK*T"];
        assert_clean(&file.replace('\n', end), Alphabet::Protein, &expected);
    }
    assert_eq!(dna(">DL;a\nGENE\nACGT*\n"), ["a GENE=ACGT"]);
    assert!(refusal(">DL;a\na gene\nACGT\n").message().contains("last *"));
    let line = "MKTAYIAKQR".repeat(6);
    assert_eq!(protein(">P1;size=2\nMKT*\n"), ["P1;size=2=MKT*"]);
    assert_eq!(protein(format!(">P1;size=2\n{line}\nMK*\n")), [format!("P1;size=2={line}MK*")]);
}
