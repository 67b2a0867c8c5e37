use swathe_core::Alphabet;
use swathe_core::seeds::{self, BLANK, MARGIN, Shape};

use super::SeedIndex;
use crate::harness;

/// Some proteins as a text, and where each lies in it.
fn text(all: &[Vec<u8>], side: usize) -> (Vec<u8>, Vec<std::ops::Range<usize>>) {
    let (mut text, mut places, tags) = (vec![BLANK[side]; MARGIN], Vec::new(), seeds::tags(side));
    for codes in all {
        places.push(text.len()..text.len() + codes.len());
        text.extend(codes.iter().map(|&code| tags[usize::from(code)]).chain([BLANK[side]; MARGIN]));
    }
    (text, places)
}

#[test]
fn the_hits_in_texts_are_the_scalar_ones_of_each_pair() {
    let total = std::cell::Cell::new(0);
    harness::for_each_seed(60, |random| {
        let shape = random.pick(&[
            Shape { pattern: "10111", bits: 8 },
            Shape { pattern: "1101000000110110111", bits: 19 },
            Shape { pattern: "1011110111111101", bits: 26 },
        ]);
        let (likeness, longest) = (random.pick(&[0, 12, 31, 100]), random.pick(&[30, 200, 700]));
        let queries = [(); 3].map(|()| match random.length(longest) {
            length if random.below(8) == 0 => vec![10; length.min(60)],
            length => random.sequence(Alphabet::Protein, length),
        });
        let targets = queries.each_ref().map(|query| {
            let per_mille = random.pick(&[0, 100, 300]);
            random.mutate(Alphabet::Protein, query, per_mille)
        });
        let [(queries, rows), (targets, columns)] = [text(&queries, 0), text(&targets, 1)];
        let mut expected = Vec::new();
        for (rows, columns) in rows.iter().flat_map(|a| columns.iter().map(move |b| (a, b))) {
            let pair = [&queries[rows.clone()], &targets[columns.clone()]];
            let own = swathe_scalar::seeds::hits(shape, pair, likeness).into_iter();
            expected
                .extend(own.map(|[i, j]| [rows.start + i, columns.start + j].map(|at| at as u32)));
        }
        expected.sort_unstable();
        total.set(total.get() + expected.len());
        for isa in harness::back_ends() {
            let (index, mut found) = (SeedIndex::new(isa, shape, &queries), Vec::new());
            index.find([&queries, &targets], likeness, &mut |hits| found.extend_from_slice(hits));
            found.sort_unstable();
            assert_eq!(found, expected, "{} {shape:?} {likeness}", isa.name());
        }
    });
    assert!(total.get() > 10_000);
}
