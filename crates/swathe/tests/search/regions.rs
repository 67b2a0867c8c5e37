//! The filter of a DNA search under cuts, against a search without cuts whose hits are cut afterwards.

use std::sync::{Arc, Mutex};

use proptest::prelude::*;
use swathe::search::{MayOverlap, Search};
use swathe::{Alphabet, Backend, Mode, Observer, Operation, Runtime, Scoring};
use swathe_core::alphabet::reverse_complement_letters;

use crate::selection::genome;
use crate::{input, rows, seeded};

const GENE: usize = 200;

#[derive(Default)]
struct Notes(Mutex<String>);

impl Observer for Notes {
    fn note(&self, text: &str) {
        self.0.lock().unwrap().push_str(text);
    }
}

/// Some of a gene with an edit at every `step`th letter, which breaks the most words for so many.
fn copy(gene: &str, length: usize, step: usize, kind: usize) -> String {
    let letter = |(at, letter): (usize, char)| {
        let other = if letter == 'A' { 'C' } else { 'A' };
        match ((at + 1) % step == 0 && at + 5 < length).then_some(kind) {
            None => letter.to_string(),
            Some(0) => other.to_string(),
            Some(1) => String::new(),
            Some(2) => format!("{other}{letter}"),
            Some(_) => "N".to_string(),
        }
    };
    gene[..length].chars().enumerate().map(letter).collect()
}

/// Gives the number of hits that pass, and whether the filter ruled any pair out.
fn check(search: &Search, files: [&[String]; 2], side: usize, cuts: [f64; 2]) -> (usize, bool) {
    let search = search.clone().with_max_per_target(usize::MAX).with_max_hits(usize::MAX);
    let search = search.with_max_evalue(1e-12);
    let [queries, targets] = files.map(input);
    let run = |search: Search| search.run(&queries, std::slice::from_ref(&targets)).unwrap();
    let notes = Arc::new(Notes::default());
    let runtime = Runtime::default().with_observer(notes.clone());
    let cut = search.clone().with_min_identity(cuts[0]).with_runtime(runtime);
    let cut = [Search::with_min_query_cover, Search::with_min_target_cover][side](cut, cuts[1]);
    let mut count = 0;
    for (query, (all, found)) in run(search).iter().zip(run(cut)).enumerate() {
        let mut expected = rows(all);
        let mut cigars = all.hits().iter().map(|hit| hit.alignment().unwrap().cigar());
        expected.retain(|row| {
            let cigar = cigars.next().unwrap();
            let covered = [row.query_range.len(), row.target_range.len()][side];
            let length = files[side][[query, row.target][side]].len();
            cigar.count(Operation::Match) as f64 / cigar.len() as f64 >= cuts[0]
                && covered as f64 / length as f64 >= cuts[1]
        });
        assert_eq!(rows(&found), expected, "query {query}, side {side}, {cuts:?}");
        count += expected.len();
    }
    let is_unfiltered = notes.0.lock().unwrap().contains("pairs: 0 filtered");
    (count, !is_unfiltered)
}

/// Checks the genes as queries and as targets, under both rules of overlap.
fn check_both_ways(
    scoring: &Scoring,
    genes: &[String],
    contigs: &[String],
    cuts: [f64; 2],
) -> [(usize, bool); 4] {
    [
        (0, MayOverlap::Query),
        (0, MayOverlap::Either),
        (1, MayOverlap::Query),
        (1, MayOverlap::Either),
    ]
    .map(|(side, rule)| {
        let files = if side == 0 { [genes, contigs] } else { [contigs, genes] };
        check(&Search::new(scoring.clone()).with_may_overlap(rule), files, side, cuts)
    })
}

fn genes(seed: u64) -> Vec<String> {
    (1..=12).map(|at| genome(seed ^ (at << 40), GENE)).collect()
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn copies_at_the_cuts_are_kept_and_blocked_as_without_the_filter(
        seed: u64,
        copies in prop::collection::vec((0..4_usize, 0..3_usize, 0..4_usize, 0..4_usize, any::<bool>(), 0..3_usize), 4..12),
        (identity, step) in prop::sample::select(vec![(0.9, 10), (0.95, 20), (0.96, 25)]),
        cover in prop::sample::select(vec![0.8, 1.0]),
    ) {
        let mut genes = genes(seed);
        let mut contig = [genome(seed, 80_000), genes[4].clone()].concat();
        for (at, (gene, length, spread, kind, is_minus, apart)) in copies.into_iter().enumerate() {
            let length = [GENE, (cover * GENE as f64) as usize, 150][length];
            let copy = copy(&genes[gene], length, [step - 1, step, step, GENE][spread], kind);
            contig += &genome(seed ^ (at as u64 + 1) << 50, [0, 30, 3000][apart]);
            contig += &if is_minus { reverse_complement_letters(&copy) } else { copy };
        }
        genes[3].replace_range(49..50, "N");
        let contigs = [contig, copy(&genes[0], GENE, step, 0), String::new()];
        for (count, is_filtered) in check_both_ways(&Scoring::dna(), &genes, &contigs, [identity, cover]) {
            prop_assert!(count >= 2 && is_filtered);
        }
    }
}

#[test]
fn repeats_and_ambiguity_codes_lose_no_hit() {
    let mut genes = genes(7);
    genes.extend(["AT".repeat(GENE / 2), [&genes[0][..100], &genes[0][..100]].concat()]);
    let repeats = ["AT".repeat(400), genes[0][..100].repeat(9), copy(&genes[1], GENE, 8, 3)];
    let contigs = [[genome(7, 80_000), repeats.concat(), genes[2].clone()].concat()];
    let plain = check_both_ways(&Scoring::dna(), &genes, &contigs, [0.95, 0.9]);
    assert!(plain.iter().all(|&(count, is_filtered)| count >= 3 && is_filtered), "{plain:?}");

    // The copy with an N in every word now matches.
    let contigs = [[genome(7, 80_000), copy(&genes[1], GENE, 8, 3)].concat()];
    let search = Search::new(Scoring::dna().with_iupac().unwrap());
    assert_eq!(check(&search, [&contigs, &genes], 1, [0.95, 0.9]), (1, false));
}

#[test]
fn sites_just_within_a_distance_are_those_of_the_scalar_back_end() {
    let genes = Vec::from_iter((1..=20).map(|at| genome(at << 40, GENE)));
    // At a step of 20 a copy has nine edits, at 19 ten, and at 17 eleven.
    let copies = (0..24).map(|at| {
        let copy = copy(&genes[at / 2], GENE, [20, 19, 17][at % 3], at % 4);
        let copy = if at % 5 == 0 { reverse_complement_letters(&copy) } else { copy };
        copy + &genome(at as u64, [0, 7, 500][at / 2 % 3])
    });
    let contigs = [copies.collect(), genome(99, 12_000), genes[19][4..].to_string()];
    let [queries, targets] = [input(&genes), input(&contigs)];
    for rule in [MayOverlap::Query, MayOverlap::Both] {
        let search = Search::new(Scoring::edit(Alphabet::Dna)).with_mode(Mode::Semiglobal);
        let search = search.with_max_distance(10).with_may_overlap(rule).with_max_per_target(9);
        let run = |runtime: Runtime| {
            let all =
                search.clone().with_runtime(runtime).run(&queries, std::slice::from_ref(&targets));
            Vec::from_iter(all.unwrap().iter().flat_map(rows))
        };
        let notes = Arc::new(Notes::default());
        let found = run(Runtime::default().with_observer(notes.clone()));
        assert!(found.len() >= 17 && !notes.0.lock().unwrap().contains("pairs: 0 filtered"));
        assert_eq!(found, run(Runtime::default().with_backend(Backend::Scalar).unwrap()));
    }
}
