//! Telling DNA from protein.

use swathe_core::Alphabet;
use swathe_io::read::{Guess, agree, doubt_about_strings};

use crate::support::*;

const GENE: &str = "ATGAAACGCATTAGCACCACCATTACCACCACCATCACCATTACCACAGGTAACGGTGCG";
const PROTEIN: &str = "MKTAYIAKQRQISFVKSHFSRQLEERLGLIEVQAPILSRVGDGTQDNLSGAEKAVQVKVK";

fn guess(file: impl AsRef<[u8]>) -> Guess {
    open(file).unwrap().guess()
}

#[test]
fn letters_give_the_same_guess_in_a_file_and_as_a_string() {
    for (letters, expected) in [
        (GENE, Guess::Dna),
        (&GENE.to_lowercase().replace('t', "u"), Guess::Dna),
        (&format!("{GENE}E"), Guess::Dna),
        (&format!("{GENE}{}", "X".repeat(99)), Guess::Dna),
        (&"ACGTRYACGTKM".repeat(10), Guess::Dna),
        (&GENE[..20], Guess::Dna),
        (&GENE[..19], Guess::MaybeDna),
        ("GGACTACHVGGGTWTCTAAT", Guess::MaybeDna),
        ("AAAAAAAAAAAAAAAAFFCCCCCCCCCC", Guess::LikelyDna),
        (&"GA".repeat(15), Guess::LikelyDna),
        (&"GA".repeat(50), Guess::Dna),
        ("MKV", Guess::MaybeProtein),
        ("ACGTJACGT", Guess::MaybeProtein),
        ("PEPTIDE*", Guess::Protein),
        (PROTEIN, Guess::Protein),
    ] {
        assert_eq!(guess(format!(">a protein\n{letters}\n")), expected, "{letters}");
        assert_eq!(Guess::of_letters([letters.as_bytes()]), expected, "{letters}");
    }
}

#[test]
fn other_characters_make_text_of_a_string_but_not_of_a_file() {
    assert_eq!(Guess::of_letters([&b""[..]]), Guess::NoLetters);
    assert_eq!(Guess::of_letters([&b"ACGT"[..], b"a cat"]), Guess::Text);
    assert_eq!(guess(format!(">a\n{GENE}#\n")), Guess::Dna);
}

#[test]
fn only_sequences_count_and_many_of_them() {
    assert_eq!(guess(format!(">a\nGATTACA\n>b\n{PROTEIN}\n")), Guess::Protein);
    assert_eq!(guess(format!("@a\n{GENE}\n+\n{}\n", "F".repeat(GENE.len()))), Guess::Dna);
    assert_eq!(guess(format!(">{}\n{GENE}\n", PROTEIN.repeat(30_000))), Guess::Dna);
    let features = format!("     /translation={PROTEIN}\n").repeat(20_000);
    assert_eq!(guess(format!("LOCUS  a\nFEATURES\n{features}ORIGIN\n1 {GENE}\n//\n")), Guess::Dna);
}

#[test]
fn the_prefix_does_not_depend_on_compression() {
    let file = format!(">a\n{}\n>b\n{}\n", GENE.repeat(18_000), PROTEIN.repeat(18_000));
    assert_eq!(Saved::new("in.fa", &file).open().unwrap().guess(), Guess::Dna);
    assert_eq!(guess(zstd(file.as_bytes())), Guess::Dna);
}

#[test]
fn an_input_that_is_sure_decides() {
    for (guesses, expected) in [
        ([Guess::MaybeDna, Guess::Protein], Alphabet::Protein),
        ([Guess::MaybeDna, Guess::MaybeProtein], Alphabet::Protein),
        ([Guess::MaybeDna, Guess::NoLetters], Alphabet::Dna),
        ([Guess::MaybeProtein, Guess::Dna], Alphabet::Dna),
        ([Guess::LikelyDna, Guess::MaybeProtein], Alphabet::Dna),
        ([Guess::LikelyDna, Guess::Protein], Alphabet::Protein),
        ([Guess::NoLetters, Guess::NoLetters], Alphabet::Protein),
        ([Guess::Dna, Guess::Text], Alphabet::Text),
    ] {
        assert_eq!(agree(&guesses.map(|guess| ("in.fa", guess))), Ok(expected), "{guesses:?}");
    }
    let error = agree(&[("nr.fa", Guess::Protein), ("reads.fq", Guess::Dna)]).unwrap_err();
    assert_eq!(error.message(), "reads.fq looks like DNA, but nr.fa looks like protein");
    assert!(error.hint().unwrap().contains("--translate"));
}

#[test]
fn what_is_not_a_sequence_has_no_say() {
    let primer = &GENE[..20];
    assert_eq!(guess(format!("name,sequence\nforward_primer,{primer}\n")), Guess::Dna);
    assert_eq!(guess(format!(">a\n{primer}\n>b\nSequence unavailable\n")), Guess::Dna);
    assert_eq!(guess(format!(">a\n{primer}\nreverse\n{primer}\n")), Guess::Dna);
    assert_eq!(guess("gene,count\nPTEN,5\n"), Guess::NoLetters);
}

#[test]
fn a_record_that_differs_from_the_rest_gets_a_warning() {
    let mixed = format!(">p\n{PROTEIN}\n>g\n{GENE}\n");
    let expected = r#"in.fa: record "g" looks like DNA, but record "p" like protein"#;
    assert!(warning(&mixed, Alphabet::Protein).starts_with(expected));
    let far_down = format!(">long\n{}\n{mixed}", PROTEIN.repeat(18_000));
    assert!(warning(far_down, Alphabet::Protein).contains("some records look like DNA"));
    let poly_alanine = "A".repeat(60);
    let file = format!(">p\n{PROTEIN}\n>a\n{poly_alanine}\n");
    assert_clean(
        &file,
        Alphabet::Protein,
        &[&format!("p={PROTEIN}"), &format!("a={poly_alanine}")],
    );
}

#[test]
fn strings_that_are_guessed_on_thin_evidence_get_a_warning() {
    for (strings, expected) in [
        (["AABB", "AABBC"], Some("read as DNA")),
        (["ATG GCT AGC", "ATGGCAAGC"], Some("read as text")),
        (["5'-ACGTAC-3'", "AC-TAC"], Some("read as text")),
        (["ACGTJACGTA", "ACGTACGTAA"], Some("read as protein")),
        (["GATTACA", "GATTTACA"], None),
        (["GGACTACHVGGGTWTCTAAT", GENE], None),
        (["HEAGAWGHEE", "PAWHEAE"], None),
        (["the cat sat", "a cat"], None),
    ] {
        let strings = strings.map(str::as_bytes);
        let alphabet = agree(&strings.map(|string| ("", Guess::of_letters([string])))).unwrap();
        match (doubt_about_strings(strings.into_iter(), alphabet), expected) {
            (Some(doubt), Some(words)) => assert!(doubt.contains(words), "{doubt}"),
            (doubt, _) => assert_eq!(doubt, expected),
        }
    }
}
