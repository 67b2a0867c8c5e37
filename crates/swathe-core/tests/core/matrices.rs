use proptest::prelude::*;
use swathe_core::statistics::{Program, Statistics};
use swathe_core::{Alphabet, ErrorKind, GapCosts, Matrix, Result, Score, Scoring};

use crate::assert_bad_input;

fn parse(text: impl AsRef<[u8]>) -> Result<Matrix> {
    Matrix::parse("m", text.as_ref())
}

fn matrix(letters: &str, scores: &[f64]) -> Matrix {
    Matrix::new("m", letters, scores.iter().map(|&score| score.try_into().unwrap()).collect())
        .unwrap()
}

#[test]
fn built_in_matrices_are_symmetric_and_have_their_published_scores() {
    let tryptophan = [15, 15, 11, 11, 11, 13, 13, 17, 11, -1];
    assert_eq!(Matrix::names().count(), tryptophan.len());
    for (name, score) in Matrix::names().zip(tryptophan) {
        let matrix = Matrix::named(&name.to_lowercase()).unwrap();
        assert_eq!((matrix.name(), matrix.score('W', 'W')), (name, Some(score.into())));
        let gaps = GapCosts::new(1, 1).unwrap();
        let scoring = Scoring::matrix(matrix.alphabet().unwrap(), matrix, gaps).unwrap();
        assert!(scoring.scheme().is_symmetric(), "{name}");
    }
    let score = |name, a, b| Matrix::named(name).unwrap().score(a, b).map(Score::to_f64);
    assert_eq!([score("BLOSUM62", 'A', 'X'), score("BLOSUM62", 'J', 'L')], [Some(-1.0), Some(3.0)]);
    assert_eq!([score("EBLOSUM62", 'A', 'X'), score("EBLOSUM62", 'J', 'L')], [Some(0.0), None]);
    assert_eq!(Matrix::named("EDNAFULL"), Matrix::named("NUC.4.4"));
}

#[test]
fn usual_gaps_are_those_of_blastp_and_have_statistics() {
    let usual = [(14, 2), (13, 2), (11, 1), (10, 1), (10, 1), (9, 1), (10, 1), (14, 2), (11, 1)];
    for (name, (open, extend)) in Matrix::names().zip(usual) {
        let (matrix, gaps) = (Matrix::named(name).unwrap(), GapCosts::new(open, extend).unwrap());
        assert_eq!(matrix.usual_gaps(), Some(gaps), "{name}");
        let scoring = Scoring::matrix(Alphabet::Protein, matrix, gaps).unwrap();
        assert!(Statistics::of(&scoring, Program::Blastp).is_some(), "{name}");
    }
    assert_eq!(Matrix::named("NUC.4.4").unwrap().usual_gaps(), None);
    assert_eq!(Matrix::parse("PAM30", b"A\n1").unwrap().usual_gaps(), None);
}

#[test]
fn an_unknown_name_lists_the_known_ones() {
    let error = Matrix::named("BLOSUM63").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Usage);
    assert!(Matrix::names().all(|name| error.hint().unwrap().contains(name)));
}

#[test]
fn every_layout_gives_the_same_matrix() {
    let layouts = [
        "  A  C\nA  1 -2\nC -3  0.5\n",
        "# note, with; marks\n\nA C\nA 1 -2 # first\n# between\nC -3 .5",
        "A C\n1 -2\n-3 0.5",
        "A C\nc -3 0.5\na +1 -2.000",
        "\u{FEFF}A C\r\nA 1 -2\r\nC -3 0.5\r\n\u{1A}",
        "A C\rA 1 -2\rC -3 0.5\r",
        "\tA\tC\nA\t1\t-2\t\nC\t-3\t0,5\n",
        "query / target\tA\tC\nA\t1\t-2\nC\t-3\t0.5\n",
        "\"# a, b\",,\n,A,C\nA,1,-2\n,,\nC, -3, 0.5,\n",
        "sep=;\nletter;A;C\nA;1;-2\nC;-3;0,5\n",
        "\"\",\"A\",\"C\"\n\"A\",\"1\",\"-2\"\n\"C\",\"-3\",\"0,5\"\n",
        "\"A\" \"C\"\n\"A\" 1 -2\n\"C\" -3 0.5\n",
        "x,A,C\nA,1,-2\nC,-3,0.5",
        "My matrix, version 2\nA,C\n1.000e+00,-2e0\n\u{2212}3,5e-1",
        "Table 1\nA\u{A0}C\nA 1 -2\nC -3 0.5",
    ];
    let expected = Ok(matrix("AC", &[1.0, -2.0, -3.0, 0.5]));
    for text in layouts {
        assert_eq!(parse(text), expected, "{text:?}");
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let marked = ["\u{FEFF}", text].concat();
            assert_eq!(parse(Vec::from_iter(marked.encode_utf16().flat_map(order))), expected);
        }
    }
    assert_eq!(parse([b"# M\xFCller\n", layouts[0].as_bytes()].concat()), expected);
}

#[test]
fn any_character_can_be_a_letter() {
    let scores = [1.0, 2.0, 3.0, 4.0];
    let files = [
        ("aA", "a A\nA 3 4\na 1 2"),
        ("äß", "ä ß\nÄ 1 2\nß 3 4"),
        ("01", "0 1\n1 3 4\n0 1 2"),
        ("01", "0 1\n1 2\n3 4"),
        (" #", ",\" \",#\n\" \",1,2\n\"#\",3,4"),
        (",\"", ",\",\",\"\"\"\"\n\",\",1,2\n\"\"\"\",3,4"),
        (",;", ", ;\n, 1 2\n; 3 4"),
    ];
    for (letters, text) in files {
        assert_eq!(parse(text), Ok(matrix(letters, &scores)), "{text:?}");
    }
}

#[test]
fn only_the_cell_of_a_gap_against_a_gap_may_be_a_placeholder() {
    for cell in ["", "*", "-", "NA", "-inf", "0"] {
        let last = parse(format!("A -\nA 1 -2\n- -3 {cell}"));
        assert_eq!(last, Ok(matrix("A-", &[1.0, -2.0, -3.0, 0.0])), "{cell:?}");
        let first = parse(format!(",-,A\n-,{cell},-3\nA,-2,1"));
        assert_eq!(first, Ok(matrix("-A", &[0.0, -3.0, -2.0, 1.0])), "{cell:?}");
    }
    assert!(parse("A -\nA 1 *\n- -3 0").is_err());
}

#[test]
fn a_bad_file_is_refused_with_its_line() {
    let files: [(&[u8], &str); 16] = [
        (b"# nothing\n", "m: the file holds no matrix"),
        (b"PK\x03\x04\0\0", "m: this is not a plain text file"),
        (&[b' '; 9 << 20], "m: more than 8 MB is too large for a matrix"),
        (b"A CG\nA 1 2\nC 3 4", "m, line 1: \"CG\" is not a single letter"),
        (b"A \xFC\nA 1 2\n\xFC 3 4", "m, line 1: a letter is not in UTF-8"),
        (b"A A\nA 1 2\nA 3 4", "m, line 1: 'A' heads two columns"),
        (b"A C\nA 1 2\nA 3 4", "m, line 3: 'A' has a second row"),
        (b"A C\nA 1 2\nG 3 4", "m, line 3: the row starts with 'G', which heads no column"),
        (b"A C\n#\nA 1 2\n", "m, line 3: the file ends without a row for 'C'"),
        (b"A C\n1 2\n3 4\n5 6", "m, line 4: there are more rows than columns"),
        (b"A C\nA 1\nC 3 4", "m, line 2: 'A' has 1 scores for 2 columns"),
        (b",A,C\nA,,2\nC,3,4", "m, line 2: column 'A': \"\" is not a number"),
        (b"A C\nA 1 2\nC nan 4", "m, line 3: column 'A': \"nan\" is not a number"),
        (b"A\nA 0.0001", "m, line 2: column 'A': 0.0001 has more than three decimals"),
        (b"A\nA 2e6", "m, line 2: column 'A': the score 2000000 is past the limit of 1000000"),
        (b";A\nA;1,000", "m, line 2: column 'A': the comma in \"1,000\" is ambiguous"),
    ];
    files.iter().for_each(|(text, message)| assert_bad_input(&parse(text).unwrap_err(), message));
}

#[test]
fn the_letters_suggest_an_alphabet() {
    let guess = |letters: &str| {
        matrix(letters, &vec![0.0; letters.chars().count().pow(2)]).guess_alphabet()
    };
    assert_eq!(["ACGT", "acgun-", "ATGCSWRYKMBVHDN*"].map(guess), [Alphabet::Dna; 3]);
    assert_eq!(["ARNDCQEGHILKMFPSTWYVBZX*", "AEL"].map(guess), [Alphabet::Protein; 2]);
    assert_eq!(["aA", "01", "aä", "A C"].map(guess), [Alphabet::Text; 4]);
}

#[test]
fn costs_become_scores() {
    assert_eq!(
        matrix("ab", &[0.0, 1.5, 2.0, 0.0]).negated(),
        matrix("ab", &[0.0, -1.5, -2.0, 0.0])
    );
}

proptest! {
    #![proptest_config(crate::seeded(3000))]

    #[test]
    fn a_printed_matrix_reads_back(
        letters in prop::collection::btree_set(
            prop_oneof![any::<char>(), prop::char::range(' ', ';')],
            1..6,
        ),
        scores in prop::collection::vec(prop_oneof![-9999..9999_i64, Just(1000)], 25),
    ) {
        let scores = scores[..letters.len().pow(2)].iter().map(|&n| Score::from_thousandths(n));
        let matrix = Matrix::new("m", &String::from_iter(&letters), scores.collect()).unwrap();
        prop_assert_eq!(parse(matrix.to_string()), Ok(matrix));
    }

    #[test]
    fn any_text_is_read_or_refused_with_a_remedy(text in "[AC1,;\"#é \t\n\n-]{0,24}") {
        match parse(&text) {
            Ok(matrix) => prop_assert_eq!(parse(matrix.to_string()), Ok(matrix)),
            Err(error) => prop_assert!(error.kind() == ErrorKind::Input && error.hint().is_some()),
        }
    }
}
