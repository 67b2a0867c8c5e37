//! `--word-size`, against a search without it.

use proptest::prelude::*;
use swathe::search::{MayOverlap, Search};
use swathe::{Backend, Runtime, Scoring};
use swathe_core::alphabet::reverse_complement_letters;

use crate::reference::Row;
use crate::selection::genome;
use crate::{input, rows, seeded};

fn run(word: usize, evalue: f64, queries: &[String], targets: &[String]) -> Vec<Row> {
    let search = Search::new(Scoring::dna()).with_may_overlap(MayOverlap::Either);
    let mut search = search.with_max_evalue(evalue).with_database_size(1_000_000);
    if let Ok(word) = word.try_into() {
        search = search.with_word_size(word);
    }
    let on = |backend| {
        let search = search.clone().with_runtime(Runtime::default().with_backend(backend).unwrap());
        search.run(&input(queries), &[input(targets)]).unwrap().iter().flat_map(rows).collect()
    };
    let backends =
        Backend::available().into_iter().rev().take(if word > 0 { usize::MAX } else { 1 });
    let mut all: Vec<Vec<Row>> = backends.map(on).collect();
    all.dedup();
    assert_eq!(all.len(), 1, "the back ends differ");
    all.remove(0)
}

/// Letters with every `step`th one changed, dropped or doubled, in turn from `kinds`.
fn edited(letters: &str, step: usize, kinds: &[usize]) -> String {
    let edit = |(at, letter): (usize, char)| match ((at + 1) % step, kinds[at / step % kinds.len()])
    {
        (1.., _) => letter.to_string(),
        (_, 0) => String::new(),
        (_, 1) => format!("{letter}{letter}"),
        _ => if letter == 'A' { "C" } else { "A" }.to_string(),
    };
    letters.chars().enumerate().map(edit).collect()
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn an_alignment_through_a_seed_is_found_whole(
        seed: u64,
        word in prop::sample::select(vec![7, 11, 12, 20, 28, 45, 70]),
        at in 0..300_usize,
        inserted in 0..40_usize,
        kinds in prop::collection::vec(0..5_usize, 1..9),
        gene_is_query: bool,
    ) {
        // Only `kept` has a word, and a long gap lies between it and one end.
        let (gene, kept) = (genome(seed, 500), at..at + word.max(20));
        let parts = [
            edited(&gene[..kept.start], 7, &kinds),
            gene[kept.clone()].to_string(),
            edited(&gene[kept.end..400], 7, &kinds),
            genome(!seed, inserted),
            edited(&gene[400..], 7, &[2]),
        ];
        let (copy, spacer) = (parts.concat(), genome(seed ^ 1 << 40, at * 30));
        let contig = [&copy[..], &spacer, &reverse_complement_letters(&copy), &copy].concat();
        let [queries, targets] = if gene_is_query { [[gene], [contig]] } else { [[contig], [gene]] };
        let expected = run(0, 1e-10, &queries, &targets);
        prop_assert!(expected.len() >= 3);
        prop_assert_eq!(run(word, 1e-10, &queries, &targets), expected);
    }
}

#[test]
fn a_hit_needs_the_whole_word_wherever_it_lies() {
    let gene = [genome(1, 300)];
    for word in [11, 12, 28, 33] {
        let copy = |shift| genome(2, shift) + &edited(&gene[0][..3 * word + 30], word + 1, &[2]);
        for copy in (0..33).map(|shift| [copy(shift)]) {
            let expected = run(0, 1e-6, &gene, &copy);
            assert_eq!((expected.len(), run(word, 1e-6, &gene, &copy)), (1, expected));
            assert_eq!(run(word + 6, 1e-6, &gene, &copy), []);
        }
    }
}

#[test]
fn chance_hits_do_not_depend_on_the_other_records() {
    let (gene, contig) = ([genome(3, 2000)], genome(4, 250_000));
    let of_first = |queries: &[String], targets: &[String]| {
        Vec::from_iter(run(11, 1000.0, queries, targets).into_iter().filter(|row| row.target == 0))
    };
    let alone = of_first(&gene, std::slice::from_ref(&contig));
    assert!(alone.len() > 1, "{alone:?}");
    // The larger side is looked up, in shorter words if it is small.
    assert_eq!(of_first(&gene, &[contig.clone(), "N".repeat(2_000_000)]), alone);
    assert_eq!(of_first(&[gene[0].clone(), "N".repeat(300_000)], &[contig]), alone);
}

#[test]
fn a_primer_with_a_mismatch_is_a_seed() {
    let contig = [genome(5, 5000)];
    let primer = [edited(&contig[0][700..718], 10, &[2])];
    let found = run(7, 10.0, &primer, &contig);
    assert_eq!(found[0].target_range, 700..718);
}
