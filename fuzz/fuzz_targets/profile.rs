//! Any bytes give a printable refusal, profiles with evidence for each of their positions, or usable models.

#![no_main]

use swathe_core::hmm::Odds;
use swathe_core::profile::{Evidence, LIMIT};
use swathe_io::read::{Profile, Source, parse_models};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let refused = |error: swathe_core::Error| {
        assert!(!error.message().contains(char::is_control), "{error:?}")
    };
    for row in [None, Some("consensus")] {
        Profile::parse(&Source::Stdin, file, row)
            .map_or_else(refused, |all| all.into_iter().for_each(check));
    }
    for model in parse_models(file).map_err(refused).unwrap_or_default() {
        let Odds { steps, emissions } = Odds::new(&model);
        assert!(!steps.is_empty() && steps.iter().all(|own| (own.entry + own.exit).is_finite()));
        assert!(emissions.as_flattened().iter().all(|odds| odds.is_normal()));
    }
});

fn check(Profile { header, letters, evidence, .. }: Profile) {
    assert!(!header.is_empty() && !header.contains('\n') && !letters.is_empty());
    assert!(letters.iter().all(|letter| letter.is_ascii_alphabetic() || *letter == b'*'));
    match evidence {
        Evidence::Rows(rows) => {
            let positions =
                |row: &Vec<u8>| row.iter().filter(|one| !one.is_ascii_lowercase()).count();
            assert!(rows.iter().all(|row| positions(row) == letters.len()));
        }
        Evidence::Scores(all) => {
            assert_eq!(all.len(), letters.len());
            let mut scores = all.iter().flat_map(|(scores, _)| scores);
            assert!(scores.all(|score| (-LIMIT..=LIMIT).contains(score)));
        }
    }
}
