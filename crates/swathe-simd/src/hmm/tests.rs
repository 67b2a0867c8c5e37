use swathe_core::Alphabet;
use swathe_core::hmm::{Flanks, Match, Model, Node, Odds};

use super::{Hmm, Kept, Ungapped};
use crate::harness::{self, Random};

/// Costs whose probabilities add up to 1, with this weight on one of them.
fn costs<const N: usize>(random: &mut Random, favourite: usize, weight: usize) -> [f32; N] {
    let mut weights = [(); N].map(|()| (1 + random.below(9)) as f32);
    weights[favourite] = weight as f32;
    weights.map(|own| -(own / weights.iter().sum::<f32>()).ln())
}

fn model(random: &mut Random, length: usize) -> Model {
    let (sharpness, rigidity) = (random.pick(&[10, 100, 5000]), random.pick(&[10, 500]));
    let mut node = || {
        let favourite = random.below(20);
        let ([mm, mi, md], [im, ii], [dm, dd]) =
            (costs(random, 0, rigidity), costs(random, 1, 5), costs(random, 1, 40));
        let emissions = costs(random, favourite, sharpness);
        Node { emissions, transitions: [mm, mi, md, im, ii, dm, dd] }
    };
    let nodes = Vec::from_iter((0..length).map(|_| node()));
    Model { start: node().transitions, nodes, ..Model::default() }
}

#[test]
fn sums_over_paths_are_the_scalar_ones_and_have_the_same_bits_on_every_back_end() {
    let strongest = std::cell::Cell::new(0.0_f64);
    harness::for_each_seed(40, |random| {
        let length = random.pick(&[1, 2, 15, 16, 17, 33, 100, 170]);
        let (model, copies) = (model(random, length), random.below(3));
        let mut target = random.sequence(Alphabet::Protein, 1 + length % 7);
        for _ in 0..copies {
            let (mut copy, start) = (model.consensus(), random.below(length));
            let inserted = random.pick(&[0, 0, 5]);
            let lost = start..length.min(start + random.pick(&[0, 3, 40]));
            copy.splice(lost, random.sequence(Alphabet::Protein, inserted));
            target.extend([copy, random.sequence(Alphabet::Protein, 9)].concat());
        }
        let (odds, letters) = (Odds::new(&model), target.len());
        let flanks = random.pick(&[Flanks::of_many(letters), Flanks::of_one(letters + 50)]);
        let wanted = swathe_scalar::hmm::decode(&odds, flanks, &target);
        strongest.set(strongest.get().max(wanted.score));

        let all = Vec::from_iter(harness::back_ends().map(|isa| {
            let hmm = Hmm::new(isa, odds.clone());
            let [rows, matches, cells] = [Kept::Rows, Kept::Matches, Kept::Cells]
                .map(|kept| hmm.forward(&target, flanks, kept));
            let found = cells.decode();
            assert_eq!(matches.decode(), found);
            assert_eq!((rows.score(), &rows.decode().ends), (found.score, &found.ends));
            found
        }));
        assert!(all.iter().all(|found| *found == all[0]));
        let is_near = |a: &[f64], b: &[f64]| {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-3)
        };
        assert!(is_near(&[all[0].score], &[wanted.score]), "{} {}", all[0].score, wanted.score);
        assert!(is_near(all[0].ends.as_flattened(), wanted.ends.as_flattened()));
        assert!(is_near(&all[0].usage, &wanted.usage));
        for [some, others] in [[&all[0], &wanted], [&wanted, &all[0]]] {
            for own in some.matches.iter().filter(|own| own.probability > Match::LEAST + 1e-3) {
                let is_same = |other: &Match| {
                    (own.letter, own.node) == (other.letter, other.node)
                        && is_near(&[own.probability], &[other.probability])
                };
                assert!(others.matches.iter().any(is_same), "{own:?}");
            }
        }
    });
    assert!(strongest.get() > 300.0, "some scores must be far beyond single precision");
}

#[test]
fn ungapped_scores_are_the_scalar_ones_up_to_the_highest_that_is_told() {
    harness::for_each_seed(60, |random| {
        let length: usize = random.pick(&[1, 15, 16, 31, 32, 63, 64, 127, 128, 200, 383, 384, 800]);
        let (spread, letters) = (random.pick(&[6, 12, 60]), random.pick(&[0, 1, 30, 400]));
        let mut position = || [(); 32].map(|()| random.below(spread) as i8 - 2 * spread as i8 / 3);
        let positions = Vec::from_iter((0..length).map(|_| position()));
        let mut target = random.sequence(Alphabet::Protein, letters);
        // The last positions and then the first must not add up to one alignment.
        for at in (length.saturating_sub(4)..length).chain(0..length.min(4)) {
            target.extend((0..20).max_by_key(|&code| positions[at][usize::from(code)]));
        }
        let wanted = swathe_scalar::hmm::ungapped(&positions, &target).min(Ungapped::ENOUGH);
        for isa in harness::back_ends() {
            assert_eq!(Ungapped::new(isa, &positions).score(&target), wanted, "{}", isa.name());
        }
    });
}
