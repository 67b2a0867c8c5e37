//! Masked codes, and the repeats that get them.

use proptest::prelude::*;
use swathe_core::alphabet::{self, mask_offset};
use swathe_core::mask::{self, Repeats};
use swathe_core::translate::GeneticCode;
use swathe_core::{Alphabet, Encoding};

use crate::seeded;

fn encode(alphabet: Alphabet, letters: &str) -> Vec<u8> {
    let mut codes = Vec::new();
    Encoding::new(alphabet).masking_lower_case().encode(letters.as_bytes(), &mut codes).unwrap();
    codes
}

/// The letters, in lower case where they are masked.
fn spell(alphabet: Alphabet, codes: &[u8]) -> String {
    let case = |(letter, &code): (char, &u8)| match code >= mask_offset(alphabet) {
        true => letter.to_ascii_lowercase(),
        false => letter,
    };
    alphabet::decode(alphabet, codes).chars().zip(codes).map(case).collect()
}

#[test]
fn masks_follow_their_letters_to_the_other_strand_and_into_frames() {
    let dna = encode(Alphabet::Dna, "ATGaAATGGCr");
    assert_eq!(spell(Alphabet::Dna, &alphabet::reverse_complement(&dna)), "yGCCATTtCAT");
    let frame =
        |frame| spell(Alphabet::Protein, &mask::translate(GeneticCode::default(), &dna, frame));
    assert_eq!([1, 2, 3, -1, -3].map(frame), ["MkW", "*NG", "eMa", "xHf", "PfH"]);
}

/// For each base, the chance that it is in a repeat: the whole sequence at once, in doubles.
fn chances_in_repeats(bases: &[u8]) -> Vec<f64> {
    let total: f64 = (0..100).map(|k| 0.9_f64.powi(k)).sum();
    let entry: Vec<f64> = (0..=100).map(|k| 0.005 * 0.9_f64.powi(k - 1) / total).collect();
    let odds = |at: usize, period: usize| match at.checked_sub(period) {
        Some(before) if bases[before] == bases[at] => 3.0,
        Some(_) => 1.0 / 3.0,
        None => 0.0,
    };
    let scaled = |states: [f64; 101]| {
        let sum: f64 = states.iter().sum();
        states.map(|state| state / sum)
    };
    let mut last = std::array::from_fn(|state| f64::from(state == 0));
    let mut forward = Vec::new();
    for at in 0..bases.len() {
        last = scaled(std::array::from_fn(|state| match state {
            0 => 0.995 * last[0] + 0.05 * last[1..].iter().sum::<f64>(),
            k => (entry[k] * last[0] + 0.95 * last[k]) * odds(at, k),
        }));
        forward.push(last);
    }
    let mut rest: [f64; 101] = std::array::from_fn(|state| if state == 0 { 0.995 } else { 0.05 });
    let mut chances = vec![0.0; bases.len()];
    for at in (0..bases.len()).rev() {
        chances[at] =
            1.0 - scaled(std::array::from_fn(|state| forward[at][state] * rest[state]))[0];
        rest = scaled(std::array::from_fn(|state| match state {
            0 => 0.995 * rest[0] + (1..=100).map(|k| entry[k] * odds(at, k) * rest[k]).sum::<f64>(),
            k => 0.05 * rest[0] + 0.95 * odds(at, k) * rest[k],
        }));
    }
    chances
}

/// Random stretches, some of them repeated in tandem.
fn with_repeats(stretches: usize) -> impl Strategy<Value = Vec<u8>> {
    let stretch =
        (prop::collection::vec(0..4_u8, 1..60), prop_oneof![3 => Just(1), 1 => 2..12_usize]);
    prop::collection::vec(stretch, stretches)
        .prop_map(|all| all.iter().flat_map(|(unit, copies)| unit.repeat(*copies)).collect())
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn windows_and_single_precision_mask_what_the_whole_model_does(bases in with_repeats(400)) {
        assert!(bases.len() > Repeats::WINDOW);
        let mut codes = bases.clone();
        Repeats::new(Alphabet::Dna).mask(&mut codes);
        assert_eq!(mask::removed(Alphabet::Dna, &codes), bases);
        for (at, chance) in chances_in_repeats(&bases).into_iter().enumerate() {
            assert!((codes[at] != bases[at]) == (chance > 0.5) || (chance - 0.5).abs() < 1e-3, "{at}");
        }
    }
}

/// The expected masks are those of tantan 40.
#[test]
fn repeats_are_masked_and_lower_case_stays_masked() {
    let masked = |alphabet, letters: &str| {
        let mut codes = encode(alphabet, letters);
        Repeats::new(alphabet).mask(&mut codes);
        spell(alphabet, &codes)
    };
    assert_eq!(masked(Alphabet::Dna, ""), "");
    assert_eq!(
        masked(Alphabet::Dna, "gaTTCGAGCTTAGGCACACACACACACACACACACACACATGGATCCGTTA"),
        "gaTTCGAGCTTAGGCAcacacacacacacacacacacacaTGGATCCGTTA"
    );
    assert_eq!(
        masked(Alphabet::Protein, "MHGNIYPAAMSCQQQQQQQQQQQQQQQQRYFMDVGEKGW"),
        "MHGNIYPAAMSCqqqqqqqqqqqqqqqqryfMDVGEKGW"
    );
    let long = masked(Alphabet::Protein, &"W".repeat(3 * Repeats::WINDOW));
    assert!(long[1..].bytes().all(|letter| letter == b'w'));
}
