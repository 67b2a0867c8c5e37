//! Longest common subsequences and shortest common supersequences, in linear space.
//!
//! If a match scores 1 and all else nothing, the matches of an optimal alignment are a longest
//! common subsequence. Its columns, with both letters of each mismatch, spell a supersequence of
//! m + n - LCS letters. None is shorter: the letters that serve both sequences are common to them.

use std::marker::PhantomData;

use swathe_core::{Cigar, Costs, Gaps, Mode, Operation};

struct Matches<L>(PhantomData<L>);

impl<L: Copy + PartialEq> Costs for Matches<L> {
    type Letter = L;

    fn score(&self, query: L, target: L) -> i64 {
        i64::from(query == target)
    }

    fn same(&self, query: L, target: L) -> bool {
        query == target
    }

    fn gaps(&self) -> Gaps {
        Gaps { open: 0, extend: 0 }
    }
}

/// A global path with the most matches, by Hirschberg's method in O(mn) time.
pub fn most_matches<L: Copy + PartialEq>(sequences: [&[L]; 2]) -> Cigar {
    crate::linear_space::align(&Matches(PhantomData), Mode::Global, sequences, &|| false).cigar
}

/// The letters that a global path matches.
pub fn common<L: Copy>(path: &Cigar, sequences: [&[L]; 2]) -> Vec<L> {
    let matches = columns(path, sequences).filter(|column| column.0 == Operation::Match);
    matches.filter_map(|(_, [query, _])| query).collect()
}

/// All letters of both sequences in the order of a global path, with the matched ones once.
pub fn supersequence<L: Copy>(path: &Cigar, sequences: [&[L]; 2]) -> Vec<L> {
    let distinct = |(operation, [query, target]): (_, [Option<L>; 2])| {
        [query, target.filter(|_| operation != Operation::Match)]
    };
    columns(path, sequences).flat_map(distinct).flatten().collect()
}

fn columns<L: Copy>(
    path: &Cigar,
    sequences: [&[L]; 2],
) -> impl Iterator<Item = (Operation, [Option<L>; 2])> {
    let [mut query, mut target] = sequences.map(|letters| letters.iter().copied());
    path.operations().map(move |operation| {
        let in_query = operation.consumes_query().then(|| query.next());
        let in_target = operation.consumes_target().then(|| target.next());
        (operation, [in_query.flatten(), in_target.flatten()])
    })
}
