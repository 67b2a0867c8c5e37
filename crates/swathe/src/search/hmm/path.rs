//! The alignment of a domain: the one with the most letters that are expected to be placed rightly.
//!
//! A letter is before the domain, after it, inserted, or at one match state. So the alignment is the best
//! chain of the likely matches, and the gaps follow from that.

use swathe_core::hmm::{Decoding, Match};
use swathe_core::{Cigar, Operation, Trace};

/// The path, with every pair as a match, and the mean probability of its letters' places.
pub(super) fn most_accurate(
    Decoding { ends, matches, usage, .. }: &Decoding,
) -> Option<(Trace, f64)> {
    // For each number of letters, how many of them are expected before the domain, inserted, and after it.
    let (mut sums, mut begun, mut ended) = (vec![[0.0; 3]], 0.0, 0.0);
    let mut by_letter = matches.chunk_by(|a, b| a.letter == b.letter).peekable();
    for (letter, [begins, ends]) in ends.iter().enumerate() {
        let own = by_letter.next_if(|own| own[0].letter == letter).unwrap_or_default();
        let matched: f64 = own.iter().map(|own| own.probability).sum();
        begun += begins;
        let [before, inserted, after] = sums[letter];
        sums.push([before + 1.0 - begun, inserted + begun - ended - matched, after + ended]);
        ended += ends;
    }

    // A Fenwick tree gives the best chain that ends before a node. It counts all letters after that as inserted.
    let mut tree = vec![(f64::NEG_INFINITY, usize::MAX); usage.len() + 1];
    let (mut previous, mut best) = (vec![usize::MAX; matches.len()], (0.0, usize::MAX));
    let better = |a: (f64, usize), b: (f64, usize)| if b.0 > a.0 { b } else { a };
    let mut order = Vec::from_iter(0..matches.len());
    order.chunk_by_mut(|&a, &b| matches[a].letter == matches[b].letter).for_each(<[_]>::reverse);
    for at in order {
        let Match { letter, node, probability } = matches[at];
        let ([before, inserted, _], [_, inserted_with, after]) = (sums[letter], sums[letter + 1]);
        let lower = std::iter::successors(Some(node), |&at| (at > 0).then(|| at & (at - 1)));
        let (gain, from) = lower.map(|at| tree[at]).fold((before - inserted, usize::MAX), better);
        let gain = gain + inserted + probability;
        let higher =
            std::iter::successors(Some(node + 1), |at| Some(at + (1 << at.trailing_zeros())));
        for own in higher.take_while(|&own| own <= usage.len()) {
            tree[own] = better(tree[own], (gain - inserted_with, at));
        }
        (previous[at], best) = (from, better(best, (gain + sums[ends.len()][2] - after, at)));
    }

    let chain = std::iter::successors(Some(best.1), |&at| previous.get(at).copied());
    let chain = Vec::from_iter(chain.map_while(|at| matches.get(at)));
    let ([last, first], mut cigar) = ([chain.first()?, chain.last()?], Cigar::default());
    cigar.push(Operation::Match, 1);
    for pair in chain.windows(2).rev() {
        cigar.push(Operation::Insertion, pair[0].node - pair[1].node - 1);
        cigar.push(Operation::Deletion, pair[0].letter - pair[1].letter - 1);
        cigar.push(Operation::Match, 1);
    }
    let (query, target) = (first.node..last.node + 1, first.letter..last.letter + 1);
    Some((Trace { score: 0, query, target, cigar }, (best.0 / ends.len() as f64).min(1.0)))
}
