use std::cell::Cell;

use swathe_core::{Alphabet, Scoring};
use swathe_scalar::frameshift::{best_end, rescore};

use super::Frameshifts;
use crate::Serial;
use crate::harness::{self, Random};

/// Codons that read as a relative of the protein, in changing frames.
fn codons(random: &mut Random, alphabet: Alphabet, protein: &[u8]) -> Vec<u8> {
    let (edits, flank) = (random.pick(&[0, 30, 200]), random.pick(&[0, 1, 40, 700]));
    let relative = random.mutate(alphabet, protein, edits);
    let mut all = random.sequence(alphabet, 2 * flank + 4 * relative.len());
    let (mut at, mut end) = (flank, 0);
    for letter in relative {
        (all[at], end) = (letter, at + 1);
        at += if random.below(25) == 0 { random.pick(&[2, 4]) } else { 3 };
    }
    all.truncate(end + flank);
    all
}

#[test]
fn scores_and_ends_are_the_scalar_ones_and_all_back_ends_give_one_path() {
    let (shifts, widest) = (Cell::new(0), Cell::new(0));
    harness::for_each_seed(250, |random| {
        let scorings = [Scoring::blosum62(), Scoring::blosum62().masked(false), random.scoring()];
        let scoring = &scorings[random.below(3)];
        let (scheme, length) = (scoring.scheme(), random.length(150));
        let protein = random.sequence(scoring.alphabet(), length);
        let pair = [&protein[..], &codons(random, scoring.alphabet(), &protein)];
        let cost = random.pick(&[0, 1, 15, 15, 15, 127, 128, 40_000]);
        let end = best_end(scheme, cost, pair[0], pair[1]);

        let paths = Vec::from_iter(harness::back_ends().map(|isa| {
            let table_bytes = random.pick(&[0, 1 << 20]);
            let kernel = Frameshifts { isa, scheme, cost, table_bytes, pool: &Serial };
            let low = kernel.low_score(pair);
            assert!(low.is_none_or(|low| low == end.score), "{low:?} {end:?}");
            assert!(low.is_some() || end.score > 254 || cost > 127 || *scoring != scorings[0]);
            assert_eq!(kernel.align(pair, end.score + 1), None);
            kernel.align(pair, end.score.max(1))
        }));
        assert!(paths.iter().all(|path| *path == paths[0]));
        let Some(path) = &paths[0] else { return assert_eq!(end.score, 0) };
        let trace = &path.trace;
        assert_eq!(
            (trace.score, trace.query.end, trace.target.end),
            (end.score, end.query, end.target)
        );
        assert_eq!(rescore(scheme, cost, pair, path), Some(end.score), "{path:?}");
        shifts.set(shifts.get() + path.shifts.len());
        widest.set(widest.get().max(end.score));
    });
    assert!(shifts.get() > 100 && widest.get() > 1 << 16, "{shifts:?} {widest:?}");
}
