use proptest::prelude::*;
use swathe_core::{Gaps, Mode};
use swathe_scalar::family::{lazy, subsequence};

use crate::brute::{Case, letters, seeded};

/// The least cost of any alignment, with 1 for each gap letter and this much for a mismatch.
fn distance(query: &[u8], target: &[u8], mismatch: i64) -> usize {
    let scores = [0, 1, 2].map(|a| [0, 1, 2].map(|b| if a == b { 0 } else { -mismatch }));
    let (gaps, mode) = (Gaps { open: 0, extend: 1 }, Mode::Global);
    let case = Case { query: query.into(), target: target.into(), scores, gaps, mode };
    case.alignments().iter().map(|one| -one.score as usize).min().unwrap()
}

fn is_within(part: &[u8], whole: &[u8]) -> bool {
    let mut rest = whole.iter();
    part.iter().all(|letter| rest.any(|other| other == letter))
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn subsequences_are_common_and_extreme(query in letters(5), target in letters(5)) {
        let pair = [&query[..], &target[..]];
        let path = subsequence::most_matches(pair);
        let (common, both) = (subsequence::common(&path, pair), subsequence::supersequence(&path, pair));
        prop_assert!(pair.iter().all(|one| is_within(&common, one) && is_within(one, &both)));
        let letters = query.len() + target.len();
        prop_assert_eq!(2 * common.len() + distance(&query, &target, 2), letters);
        prop_assert_eq!(both.len(), letters - common.len());
    }

    #[test]
    fn the_lazy_distance_is_the_edit_distance(query in letters(5), target in letters(5)) {
        prop_assert_eq!(lazy::edit_distance(&query, &target).distance, distance(&query, &target, 1));
    }
}

#[test]
fn only_the_entries_that_matter_are_evaluated() {
    let lazy = lazy::edit_distance(b"FREIZEIT", b"ZEITGEIST");
    assert_eq!((lazy.distance, lazy.evaluated), (5, 55));
    assert_eq!(lazy::edit_distance(&[7; 3000], &[7; 3000]).evaluated, 3001);
}
