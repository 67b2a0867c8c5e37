use proptest::prelude::*;
use swathe_core::matrix::blocks::{Blocks, Blosum, BlosumOptions};
use swathe_core::{ErrorKind, Matrix, Result};

use crate::assert_bad_input;

const EXAMPLE: &str = "BABA\nAAAC\nAACC\nAABA\nAACC\nAABC\n";
const PAIRS: [[char; 2]; 6] =
    [['A', 'A'], ['A', 'B'], ['A', 'C'], ['B', 'B'], ['B', 'C'], ['C', 'C']];

fn parse(text: &str) -> Result<Blocks> {
    Blocks::parse("blocks", text.as_bytes())
}

fn build(text: &str, cluster: Option<f64>, decimals: u8) -> Result<Blosum> {
    parse(text)?.blosum(BlosumOptions { cluster, decimals })
}

fn counts(text: &str, cluster: Option<f64>) -> [f64; 6] {
    PAIRS.map(|pair| parse(text).unwrap().pair_count(pair, cluster).unwrap())
}

#[test]
fn the_textbook_block() {
    assert_eq!(counts(EXAMPLE, None), [26.0, 8.0, 10.0, 3.0, 6.0, 7.0]);
    let scores = |blosum: &Blosum| PAIRS.map(|[a, b]| blosum.matrix.score(b, a).unwrap().to_f64());
    let blosum = build(EXAMPLE, None, 2).unwrap();
    assert_eq!(scores(&blosum), [0.70, -1.09, -1.61, 1.70, 0.53, 1.80]);
    assert_eq!(scores(&build(EXAMPLE, None, 0).unwrap()), [1.0, -1.0, -2.0, 2.0, 1.0, 2.0]);
    assert!(blosum.warnings.is_empty());
    assert_eq!(Matrix::parse("blocks", blosum.matrix.to_string().as_bytes()), Ok(blosum.matrix));
}

#[test]
fn fasta_and_untidy_files_are_the_same_blocks() {
    let expected = parse("AAB\nABB\n\nCC\nCA\n").unwrap();
    let forms = [
        "\u{FEFF}# two\r\naab\r\nA B B\r\n \r\n\r\nCC\r\nCA",
        ">1\nAA\nB\n>2\nABB\n\n>3\nCC\n>4\nCA\n",
    ];
    forms.iter().for_each(|text| assert_eq!(parse(text).unwrap(), expected, "{text:?}"));
    assert_eq!(parse(">1\nAAB\n\n>2\nABB\n\n").unwrap(), parse("AAB\nABB").unwrap());
}

#[test]
fn clusters_are_linked_through_their_members_and_count_as_one() {
    // The first and third are only 50% identical, but each is 75% identical to the second.
    let block = "AAAA\nAAAB\nAABB\nCCCC";
    assert_eq!(counts(block, Some(75.0)), [0.0, 0.0, 3.0, 0.0, 1.0, 0.0]);
    assert_eq!(counts(block, Some(75.1)), counts(block, None));
    let repeated = build(&format!("{EXAMPLE}{EXAMPLE}BABA"), Some(100.0), 3);
    assert_eq!(repeated, build("BABA\nAAAC\nAACC\nAABA\nAABC", None, 3));
}

#[test]
fn a_pair_never_seen_gets_the_floor_and_a_warning() {
    let blosum = build("AC\nAC", None, 0).unwrap();
    assert_eq!(blosum.matrix.to_string(), "   A  C\nA  2 -1\nC -1  2\n");
    assert_eq!(blosum.warnings, ["pairs never seen in the blocks get the floor of -1: AC"]);
    let blosum = build(&format!("{EXAMPLE}\nD\nD"), None, 0).unwrap();
    assert_eq!(blosum.matrix.score('A', 'C'), Some((-2).into()));
    assert_eq!(blosum.matrix.score('D', 'A'), Some((-3).into()));
}

#[test]
fn bad_blocks_and_options_are_refused() {
    let cases = [
        ("# nothing", "blocks: the file holds no blocks"),
        ("AB\nA-", "blocks, line 2: '-' is a gap, and a block has none"),
        ("s1 AB\ns2 AB", "blocks, line 1: '1' is not a letter from A to Z"),
        ("AB\nAB\nABC", "blocks, line 3: the sequence has 3 letters, but its block is 2 wide"),
        ("AB\nAB\n\nAB", "blocks, line 4: the block has only one sequence"),
        (">a\n>b", "blocks, line 1: the sequence is empty"),
        ("AB\n>a\nAB", "blocks, line 1: there is text above the first FASTA header"),
    ];
    cases.iter().for_each(|(text, message)| assert_bad_input(&parse(text).unwrap_err(), message));
    assert_bad_input(
        &build(EXAMPLE, Some(0.0), 0).unwrap_err(),
        "blocks: every block is one cluster, so there are no pairs to count",
    );
    assert_bad_input(
        &build(&"A\n".repeat(50_000), Some(62.0), 0).unwrap_err(),
        "blocks: clustering would compare over 5e10 pairs of letters",
    );
    for (cluster, decimals) in [(Some(101.0), 0), (Some(f64::NAN), 0), (None, 4)] {
        assert_eq!(build(EXAMPLE, cluster, decimals).unwrap_err().kind(), ErrorKind::Usage);
    }
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn counts_agree_with_enumeration(block in prop::collection::vec("[ABC]{5}", 2..9), same in 3..7_usize) {
        let columns = |i: usize, j: usize| block[i].chars().zip(block[j].chars());
        let pairs = || (0..block.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
        let mut cluster = Vec::from_iter(0..block.len());
        for (i, j) in pairs().filter(|&(i, j)| columns(i, j).filter(|(a, b)| a == b).count() >= same) {
            let (old, new) = (cluster[i], cluster[j]);
            cluster.iter_mut().filter(|label| **label == old).for_each(|label| *label = new);
        }
        let size = |i: usize| cluster.iter().filter(|&&label| label == cluster[i]).count() as f64;
        let percent = (same <= 5).then_some(20.0 * same as f64);
        for (pair, count) in PAIRS.into_iter().zip(counts(&block.join("\n"), percent)) {
            let seen = |i, j| columns(i, j).filter(|&(a, b)| [a.min(b), a.max(b)] == pair).count();
            let apart = pairs().filter(|&(i, j)| cluster[i] != cluster[j]);
            let expected: f64 = apart.map(|(i, j)| seen(i, j) as f64 / size(i) / size(j)).sum();
            prop_assert!((count - expected).abs() < 1e-9);
        }
    }
}
