//! The corrections for composition, and the bounds that let a calibrated search skip pairs.

use proptest::prelude::*;
use swathe_core::calibration::{Calibration, Composition};
use swathe_core::statistics::{DatabaseSize, Program};
use swathe_core::{Alphabet, Costs, Encoding, Scoring};

use crate::seeded;

/// A fit to ungapped scores along one diagonal. The bounds must hold for any fit.
fn calibration(program: Program) -> Calibration {
    let scoring = if program == Program::Blastn { Scoring::dna() } else { Scoring::blosum62() };
    let best = |query: &[u8], target: &[u8]| {
        let extend = |sum: &mut i64, (&a, &b)| {
            *sum = 0.max(*sum + scoring.scheme().score(a, b));
            Some(*sum)
        };
        query.iter().zip(target).scan(0, extend).max().unwrap()
    };
    Calibration::fit(&scoring, program, 2, |queries, targets| {
        Ok(queries
            .iter()
            .flat_map(|query| targets.iter().map(|target| best(query, target)))
            .collect())
    })
    .unwrap()
}

fn encode(alphabet: Alphabet, letters: &str) -> Vec<u8> {
    let mut codes = Vec::new();
    Encoding::new(alphabet).encode(letters.as_bytes(), &mut codes).unwrap();
    codes
}

#[test]
fn composition_explains_a_run_of_one_letter_and_little_of_an_ordinary_protein() {
    let composition = Composition::of(Scoring::blosum62().scheme()).unwrap();
    let bias = |letters: &str| {
        let codes = encode(Alphabet::Protein, letters);
        composition.bias(&codes, &codes)
    };
    // Forty glutamines score 200, of which the prior odds leave ln(256) / 0.318.
    assert!((bias(&"Q".repeat(40)) - 182.5).abs() < 5.0);
    assert!(
        bias("MQIFVKTLTGKTITLEVEPSDTIENVKAKIQDKEGIPPDQQRLIFAGKQLEDGRTLSDYNIQKESTLHLVLRLRGG") < 3.0
    );
}

#[test]
fn flanks_do_not_dilute_a_biased_run() {
    let composition = Composition::of(Scoring::blosum62().scheme()).unwrap();
    let [query, target] = ["RYFMDVGEKGWCPFPPPLGAHQEFHHSR", "EWCWNDWLEYASDGFLYFSEMEWFVPPG"]
        .map(|flank| encode(Alphabet::Protein, &format!("{flank}{}{flank}", "Q".repeat(20))));
    // The run scores 100, of which the prior odds leave ln(256 × 76) / 0.318.
    assert!((composition.bias(&query, &target) - 69.0).abs() < 3.0);
}

#[test]
fn a_score_is_worth_less_to_a_query_that_is_rich_in_a_and_t() {
    let calibration = calibration(Program::Blastn);
    let bound = |unit: &str| {
        let codes = encode(Alphabet::Dna, &unit.repeat(200));
        calibration.for_query(codes.len(), [&codes[..]]).upper_bound(60, 1000)
    };
    assert!(bound("AACCGGTT") > bound("AAACGTTT") + 3000);
}

#[test]
fn no_score_is_skipped_without_a_cut_or_before_anything_is_seen() {
    let calibration = calibration(Program::Blastp);
    let query = calibration.for_query(0, []);
    for (cut, records) in [(f64::INFINITY, 10), (f64::INFINITY, 0), (1e-3, 0)] {
        let needed = calibration.min_significance(cut, DatabaseSize { letters: records, records });
        assert!(query.min_score(needed, 0) <= 1);
    }
}

#[test]
fn a_hit_that_passes_a_cut_is_within_every_bound_for_that_cut() {
    for program in [Program::Blastp, Program::Blastn, Program::Blastx, Program::Tblastn] {
        let calibration = calibration(program);
        let codes = || (1..15_u8).prop_flat_map(|kinds| prop::collection::vec(0..kinds, 1..80));
        let lengths = || prop_oneof![0..100_usize, 0..1_000_000_usize];
        let cases = (codes(), codes(), 1..400_i64, [lengths(), lengths()], [1..1000_u64, 0..9_u64]);
        proptest!(seeded(500), |((query, target, raw, [shortest, more], [seen, unseen]) in cases)| {
            let own = calibration.for_query(3 * query.len(), [&query[..]]);
            let significance = own.rate(raw, [&query, &target], shortest + more).significance;
            assert!(significance <= own.upper_bound(raw, shortest + more));
            assert!(own.upper_bound(raw, shortest + more) <= own.upper_bound(raw + 1, shortest));

            let size = |records| DatabaseSize { letters: 300 * records, records };
            let cut = Calibration::evalue(program, significance, size(seen + unseen));
            let needed = calibration.min_significance(cut, size(seen));
            let min_score = own.min_score(needed, shortest);
            assert!(needed <= significance && min_score <= raw);
            assert!(own.upper_bound(min_score, shortest) >= needed);
            assert!(min_score == 1 || own.upper_bound(min_score - 1, shortest) < needed);
        });
    }
}
