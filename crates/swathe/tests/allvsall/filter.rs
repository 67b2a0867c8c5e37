//! Jobs whose cuts let the filter work, on families with a pair just at the cut.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};
use swathe::allvsall::{Detail, Identity};
use swathe::{
    Alphabet, Backend, Cutoff, GapCosts, Mode, Observer, Runtime, Score, Scoring, Strand, Strands,
};

use crate::case::Case;
use crate::{collect, oracle};

pub struct Random(TestRng);

impl Random {
    pub fn new(seed: u16) -> Self {
        let mut bytes = [7; 32];
        bytes[..2].copy_from_slice(&seed.to_le_bytes());
        Self(TestRng::from_seed(RngAlgorithm::ChaCha, &bytes))
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0.next_u32() as usize % limit
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// Letters at random, or now and then a short repeat.
    fn sequence(&mut self, letters: &[char], length: usize) -> Vec<char> {
        let period = self.pick(&[length, length, length, length, 1, 5]);
        let unit: Vec<char> = (0..period).map(|_| self.pick(letters)).collect();
        unit.into_iter().cycle().take(length).collect()
    }

    /// A copy with edits at even steps, where each breaks words of its own.
    fn relative(&mut self, letters: &[char], original: &[char], edits: usize) -> Vec<char> {
        let (mut copy, step, kinds) = (
            original.to_vec(),
            original.len() / edits.max(1),
            self.pick(&[0..1, 0..3, 1..2, 2..3]),
        );
        let first = self.below(step);
        for at in (0..edits).rev().map(|edit| first + edit * step) {
            let others: Vec<char> =
                letters.iter().copied().filter(|&letter| letter != copy[at]).collect();
            match kinds.start + self.below(kinds.len()) {
                0 => copy[at] = self.pick(&others),
                1 => copy.insert(at, self.pick(&others)),
                _ => _ = copy.remove(at),
            }
        }
        copy
    }
}

/// Counts the pairs that `--verbose` would call filtered.
#[derive(Default)]
struct Filtered(AtomicUsize);

impl Observer for Filtered {
    fn note(&self, message: &str) {
        if let Some(counts) = message.strip_prefix("pairs: ") {
            self.0.fetch_add(counts.split(' ').next().unwrap().parse().unwrap(), Relaxed);
        }
    }
}

/// Each scoring, and whether it measures distance.
fn scorings() -> Vec<(Scoring, bool)> {
    let uniform = |reward, penalty, open, extend| {
        Scoring::match_mismatch(
            Alphabet::Dna,
            reward,
            penalty,
            GapCosts::new(open, extend).unwrap(),
        )
        .unwrap()
    };
    vec![
        (Scoring::dna(), false),
        (Scoring::dna(), false),
        (Scoring::dna().with_iupac().unwrap(), false),
        (Scoring::dna().masked(true), false),
        (Scoring::blosum62(), false),
        (uniform(0, 1, 0, 1), true),
        (uniform(0, 3, 1, 2), true),
        (uniform(0, 2, 3, 0), true),
        (Scoring::edit(Alphabet::Dna), true),
        (Scoring::edit(Alphabet::Dna).with_iupac().unwrap(), true),
        (Scoring::edit(Alphabet::Text), true),
        (Scoring::lcs(Alphabet::Text), true),
    ]
}

/// Two families of sequences of about this length. The first two are relatives.
fn families(
    random: &mut Random,
    (alphabet, strands): (Alphabet, Strands),
    length: usize,
    count: usize,
) -> Vec<String> {
    let (usual, rare) = match alphabet {
        Alphabet::Dna => ("ACGT", "ACGTNNRacgt"),
        Alphabet::Protein => ("ACDEFGHIKLMNPQRSTVWY", "ACUXB"),
        _ => ("abcdefgh", "abcdAB\u{e4}"),
    };
    let [usual, rare] = [usual, rare].map(|letters| Vec::from_iter(letters.chars()));
    let edits = length / random.pick(&[5, 8, 12, 20, 40]);
    let roots = [(); 2].map(|()| random.sequence(&usual, length));
    let member = |at: usize| {
        let (letters, edits) =
            (random.pick(&[&usual, &usual, &rare]), (edits + random.below(3)).saturating_sub(1));
        let mut member =
            random.relative(letters, &roots[at / 2 % 2], if at == 0 { 0 } else { edits });
        if random.below(5) == 0 {
            member.drain(..random.below(length / 6));
        }
        let member = String::from_iter(member);
        let is_turned = strands != Strands::Plus && random.below(2) == 0;
        if is_turned { oracle::reverse_complement(&member) } else { member }
    };
    (0..count).map(member).collect()
}

/// A job with a cut at, or just beyond, what its first two sequences have.
pub fn case(random: &mut Random, length: usize, count: usize) -> Case {
    let (scoring, has_distance) = random.pick(&scorings());
    let strands = match scoring.alphabet() {
        Alphabet::Dna => {
            random.pick(&[Strands::Plus, Strands::Plus, Strands::Both, Strands::Minus])
        }
        _ => Strands::Plus,
    };
    let other_mode = random.pick(&[Mode::Local, Mode::Semiglobal, Mode::Overlap]);
    let other_identity =
        random.pick(&[Identity::Inner, Identity::Shorter, Identity::Longer, Identity::Known]);
    let sequences = families(random, (scoring.alphabet(), strands), length, count);
    let backend = *Backend::available()[1..].get(random.below(2)).unwrap_or(&Backend::Portable);
    let mut case = Case {
        scoring,
        mode: random.pick(&[Mode::Global, other_mode]),
        strands,
        identity: random.pick(&[Identity::Columns, other_identity]),
        detail: Detail::Alignment,
        cutoff: Cutoff::default(),
        min_identity: 0.0,
        min_cover: [0.0; 2],
        min_shorter_cover: 0.0,
        nearest: None,
        queries: sequences[..2].to_vec(),
        targets: None,
        runtime: Runtime::default()
            .with_backend(backend)
            .unwrap()
            .with_threads(1 + random.below(2)),
        block_bytes: random.pick(&[20, 5000, 1 << 20]),
    };
    let pair = oracle::pairs(&case).remove(0);
    let (identity, alignment) = (pair.identity.unwrap(), pair.alignment.unwrap());
    let (distance, [query, target]) =
        (alignment.distance(), oracle::covers(&alignment, [&sequences[0], &sequences[1]]));
    case.min_cover =
        random.pick(&[[0.0; 2], [query, 0.0], [query, target], [query.min(target); 2]]);
    if has_distance && random.below(4) > 0 {
        let lower = Score::from_thousandths((distance.thousandths() - 1).max(0));
        case.cutoff = Cutoff::max_distance(random.pick(&[distance, distance, lower]));
    } else {
        case.min_identity = random.pick(&[identity, identity, identity.next_up().min(1.0)]);
    }
    case.detail = random.pick(&[Detail::Score, Detail::Identity, Detail::Alignment]);
    case.nearest = NonZeroUsize::new(random.pick(&[0, 0, 0, 2]));
    case.queries = sequences;
    case
}

/// Compares a job with the plain loop. Gives the numbers of pairs that passed and that were filtered.
fn check(mut case: Case, shares: usize) -> [usize; 2] {
    let (expected, filtered) = (oracle::pairs(&case), Arc::new(Filtered::default()));
    case.runtime = case.runtime.with_observer(filtered.clone());
    let found: Vec<_> =
        (0..shares).flat_map(|index| collect(&case.pairs().share(index, shares))).collect();
    assert_eq!(found, expected, "{case:?}");
    [expected.len(), filtered.0.load(Relaxed)]
}

#[test]
fn pairs_at_the_cut_are_those_of_the_plain_loop() {
    let mut well_filtered = 0;
    for seed in 0..250 {
        let random = &mut Random::new(seed);
        let length = random.pick(&[20, 48, 70, 130]);
        let mut case = case(random, length, 8);
        if random.below(3) == 0 {
            case.targets = Some(case.queries[1..].to_vec());
            case.queries.truncate(4);
        }
        let [passed, filtered] = check(case, random.pick(&[1, 1, 3]));
        well_filtered += usize::from(passed > 0 && filtered >= 12);
    }
    assert!(well_filtered > 50, "the filter did its work in only {well_filtered} jobs");
}

/// Pieces of two sequences, of which the first two have just the identity and the cover that are asked.
#[test]
fn fragments_and_staggered_ends_at_the_cut_are_those_of_the_plain_loop() {
    let mut well_filtered = 0;
    for seed in 0..200 {
        let random = &mut Random::new(seed);
        let (scoring, letters) = random.pick(&[
            (Scoring::dna(), "ACGT"),
            (Scoring::dna().with_iupac().unwrap(), "ACGTACGTACGTACGTR"),
            (Scoring::blosum62(), "ACDEFGHIKLMNPQRSTVWY"),
        ]);
        let letters = Vec::from_iter(letters.chars());
        let roots = [(); 2].map(|()| random.sequence(&letters, 200));
        let piece = |at: usize| {
            let (range, edits) = (random.below(70)..200 - random.below(70), random.below(5));
            String::from_iter(random.relative(&letters, &roots[at / 2 % 2][range], edits))
        };
        let pieces = Vec::from_iter((0..8).map(piece));
        let mut case = Case {
            scoring,
            mode: random.pick(&[Mode::Overlap, Mode::Overlap, Mode::Local, Mode::Global]),
            strands: Strands::Plus,
            identity: random.pick(&[
                Identity::Columns,
                Identity::Columns,
                Identity::Inner,
                Identity::Shorter,
            ]),
            detail: Detail::Alignment,
            cutoff: Cutoff::default(),
            min_identity: 0.0,
            min_cover: [0.0; 2],
            nearest: None,
            queries: pieces[..2].to_vec(),
            ..case(random, 20, 2)
        };
        let pair = oracle::pairs(&case).remove(0);
        case.min_shorter_cover =
            oracle::shorter_cover(&pair.alignment.unwrap(), [&pieces[0], &pieces[1]]);
        (case.min_identity, case.targets) =
            (pair.identity.unwrap(), (seed % 2 == 0).then(|| pieces.clone()));
        let [passed, filtered] = check(Case { queries: pieces, ..case }, 1);
        well_filtered += usize::from(passed > 0 && filtered >= 12);
    }
    assert!(well_filtered > 80, "the filter did its work in only {well_filtered} jobs");
}

#[test]
fn targets_in_several_groups_lose_nothing() {
    let mut totals = [0; 2];
    for seed in 0..12 {
        let random = &mut Random::new(seed);
        let mut case = Case { block_bytes: 1 << 16, ..case(random, 36, 1200) };
        case.targets = Some(case.queries.clone());
        case.queries.truncate(3);
        let counts = check(case, 1);
        totals = [0, 1].map(|at| totals[at] + counts[at]);
    }
    assert!(totals.iter().all(|&total| total > 1000), "passed and filtered: {totals:?}");
}

/// The minus strand has two mismatches and passes the cut. The plus strand has one long gap in each
/// sequence, which the filter rules out, but it scores higher, and so it is the pair's strand.
#[test]
fn a_filtered_strand_still_outscores_the_other() {
    let random = &mut Random::new(0);
    let half: String = (0..60).map(|_| random.pick(&['A', 'C', 'G', 'T'])).collect();
    let middle = format!("{}A{}", &half[..30], &half[30..]);
    let other = format!("{}C{}", &half[..30], &half[30..]);
    let near_palindrome = middle + &oracle::reverse_complement(&other);
    let query = format!("AAAAAAAA{near_palindrome}");
    let target = format!("{near_palindrome}TTTTTTTT");
    let scoring =
        Scoring::match_mismatch(Alphabet::Dna, 1, 20, GapCosts::new(12, 0).unwrap()).unwrap();
    let mut case = Case {
        scoring,
        mode: Mode::Global,
        strands: Strands::Minus,
        identity: Identity::Columns,
        cutoff: Cutoff::default(),
        min_identity: 0.95,
        min_cover: [0.0; 2],
        min_shorter_cover: 0.0,
        nearest: None,
        queries: vec![query, target],
        ..case(random, 20, 2)
    };
    assert_eq!(collect(&case.pairs())[0].strand, Strand::Minus);
    case.strands = Strands::Both;
    assert_eq!(check(case, 1), [0, 1]);
}

/// There are targets for several tiles, so the minimum scores rise between those.
#[test]
fn the_nearest_of_many_targets_are_those_of_the_plain_loop() {
    for seed in 0..6 {
        let random = &mut Random::new(seed);
        let mut sequence = |_| {
            String::from_iter((0..8 + random.below(5)).map(|_| random.pick(&['A', 'C', 'G', 'T'])))
        };
        let targets: Vec<String> = (0..9000).map(&mut sequence).collect();
        let case = Case {
            scoring: Scoring::dna(),
            strands: [Strands::Plus, Strands::Both][usize::from(seed % 2)],
            cutoff: Cutoff::default(),
            min_identity: 0.0,
            min_cover: [0.0; 2],
            min_shorter_cover: 0.0,
            nearest: NonZeroUsize::new(random.pick(&[1, 3, 40])),
            queries: targets[..2].to_vec(),
            targets: Some(targets),
            block_bytes: 1 << 27,
            ..case(random, 20, 2)
        };
        let count = case.nearest.map_or(0, NonZeroUsize::get);
        assert_eq!(check(case, 1)[0], 2 * count);
    }
}

#[test]
fn ambiguity_codes_that_match_are_no_edits() {
    let random = &mut Random::new(1);
    let mut sequence = |_| (0..200).map(|_| random.pick(&['A', 'C', 'G', 'T'])).collect();
    let targets: Vec<String> = (0..20).map(&mut sequence).collect();
    let blurred = |(at, letter)| if at % 25 == 5 { 'N' } else { letter };
    let query: String = targets[0].chars().enumerate().map(blurred).collect();
    for (scoring, cutoff, min_identity) in [
        (Scoring::dna(), Cutoff::default(), 1.0),
        (Scoring::edit(Alphabet::Dna), Cutoff::max_distance(0), 0.0),
    ] {
        let case = Case {
            scoring: scoring.with_iupac().unwrap(),
            mode: Mode::Global,
            strands: Strands::Plus,
            identity: Identity::Columns,
            cutoff,
            min_identity,
            queries: vec![query.clone()],
            targets: Some(targets.clone()),
            ..case(random, 20, 2)
        };
        assert_eq!(check(case, 1), [1, 19]);
    }
}
