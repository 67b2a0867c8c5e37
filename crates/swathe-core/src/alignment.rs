//! Results: the bare [`End`] and [`Trace`] of the algorithms, and the [`Alignment`] for users.

use std::ops::Range;

use crate::frameshift::Shift;
use crate::{Cigar, Costs, Operation, Score, alphabet};

/// The best score of a pair, in the scheme's units, and the cell where the tie rule ends it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct End {
    /// The optimal score.
    pub score: i64,
    /// The query letters up to the end of the alignment.
    pub query: usize,
    /// The target letters up to the end of the alignment.
    pub target: usize,
}

/// A path through the table, with its score in the scheme's units.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Trace {
    /// The score of the path.
    pub score: i64,
    /// The query letters that it covers.
    pub query: Range<usize>,
    /// The target letters that it covers.
    pub target: Range<usize>,
    /// Its columns.
    pub cigar: Cigar,
}

impl Trace {
    /// The same path, so many letters further on in the query and in the target.
    #[must_use]
    pub fn moved(self, [down, right]: [usize; 2]) -> Self {
        let moved = |range: Range<usize>, by| range.start + by..range.end + by;
        Self { query: moved(self.query, down), target: moved(self.target, right), ..self }
    }

    /// The letters of each column that pairs two of them, from the whole sequences.
    pub fn pairs<'a, L: Copy>(
        &'a self,
        query: &'a [L],
        target: &'a [L],
    ) -> impl Iterator<Item = (L, L)> + 'a {
        let runs = self.outline([query, target]);
        runs.flat_map(|(_, [query, target])| query.iter().copied().zip(target.iter().copied()))
    }

    /// Each gap, and each stretch between gaps, with its letters of the whole sequences.
    fn outline<'a, L>(
        &self,
        [query, target]: [&'a [L]; 2],
    ) -> impl Iterator<Item = (Operation, [&'a [L]; 2])> + use<'a, L> {
        let mut rest = [&query[self.query.start..], &target[self.target.start..]];
        self.cigar.outline().into_runs().map(move |(operation, length)| {
            let lengths = [operation.consumes_query(), operation.consumes_target()];
            let own = [0, 1].map(|side| rest[side].split_at(length * usize::from(lengths[side])));
            rest = own.map(|(_, rest)| rest);
            (operation, own.map(|(own, _)| own))
        })
    }

    /// The same columns, with `=` for just those pairs of the whole sequences that this calls the same.
    #[must_use]
    pub fn respelled(self, same: impl Fn(u8, u8) -> bool, [query, target]: [&[u8]; 2]) -> Self {
        let mut cigar = Cigar::default();
        for (operation, [query, target]) in self.outline([query, target]) {
            if operation != Operation::Match {
                cigar.push(operation, query.len() + target.len());
            }
            // Runs are read off a bit for each pair, since a branch on each would often be mispredicted.
            for (query, target) in query.chunks(64).zip(target.chunks(64)) {
                let pairs = query.iter().zip(target).rev();
                let bits = pairs.fold(0_u64, |bits, (&a, &b)| 2 * bits + u64::from(same(a, b)));
                let (mut ends, mut start) = (bits ^ bits >> 1 | 1 << (query.len() - 1), 0);
                while ends != 0 {
                    let last = ends.trailing_zeros() as usize;
                    cigar.push(Operation::pair(bits >> last & 1 == 1), last + 1 - start);
                    (ends, start) = (ends & (ends - 1), last + 1);
                }
            }
        }
        Self { cigar, ..self }
    }

    /// The number of pairs that score above zero.
    pub fn positives<C: Costs>(
        &self,
        costs: &C,
        query: &[C::Letter],
        target: &[C::Letter],
    ) -> usize {
        self.pairs(query, target).filter(|&(a, b)| costs.score(a, b) > 0).count()
    }
}

/// A strand of DNA.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Strand {
    /// The sequence as given.
    #[default]
    Plus,
    /// Its reverse complement.
    Minus,
}

crate::named!(Strand, "strand", { "plus" => Plus, "minus" => Minus });

/// The fields of an [`Alignment`], for the crates that build, store or move one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Parts {
    /// See [`Alignment::score`].
    pub score: Score,
    /// See [`Alignment::distance`].
    pub distance: Score,
    /// See [`Alignment::query_range`].
    pub query: Range<usize>,
    /// See [`Alignment::target_range`].
    pub target: Range<usize>,
    /// See [`Alignment::cigar`].
    pub cigar: Cigar,
    /// The query letters of the columns, without gaps.
    pub query_letters: String,
    /// The target letters of the columns, without gaps.
    pub target_letters: String,
    /// See [`Alignment::positives`].
    pub positives: usize,
    /// The changes of frame, on the side that is translated. They are not columns.
    pub shifts: Box<[Shift]>,
}

impl Parts {
    /// Reads a DNA alignment from the other strand. The ranges are left for the caller to set.
    pub fn reverse_complement(&mut self) {
        self.cigar.reverse();
        self.query_letters = alphabet::reverse_complement_letters(&self.query_letters);
        self.target_letters = alphabet::reverse_complement_letters(&self.target_letters);
    }
}

/// An optimal alignment of a query with a target.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alignment(Parts);

impl Alignment {
    #[doc(hidden)]
    pub fn from_parts(parts: Parts) -> Self {
        Self(parts)
    }

    #[doc(hidden)]
    pub fn parts(&self) -> &Parts {
        &self.0
    }

    /// The raw score.
    pub fn score(&self) -> Score {
        self.0.score
    }

    /// How far apart the aligned letters are.
    ///
    /// Where nothing scores above zero, as with edit distance, it is the score without its sign.
    /// Under [`Scoring::lcs`](crate::Scoring::lcs) it counts insertions and deletions, a mismatch
    /// being one of each. Otherwise it counts the columns that are not matches.
    pub fn distance(&self) -> Score {
        self.0.distance
    }

    /// The aligned part of the query: 0-based and half-open, on the sequence as it was given.
    pub fn query_range(&self) -> Range<usize> {
        self.0.query.clone()
    }

    /// The aligned part of the target: 0-based and half-open, on the sequence as it was given.
    pub fn target_range(&self) -> Range<usize> {
        self.0.target.clone()
    }

    /// The columns. Free overhangs are not among them.
    pub fn cigar(&self) -> &Cigar {
        &self.0.cigar
    }

    /// The share of the columns that are matches, from 0 to 1; 0 if there are none.
    pub fn identity(&self) -> f64 {
        self.0.cigar.count(Operation::Match) as f64 / self.0.cigar.len().max(1) as f64
    }

    /// The number of columns whose two letters score above zero.
    pub fn positives(&self) -> usize {
        self.0.positives
    }

    /// How often it changes frame, in a search that allows for frameshifts.
    pub fn frameshifts(&self) -> usize {
        self.0.shifts.len()
    }

    /// The query's row of the alignment, with `-` for gaps.
    pub fn gapped_query(&self) -> String {
        self.gapped(&self.0.query_letters, Operation::consumes_query)
    }

    /// The target's row of the alignment, with `-` for gaps.
    pub fn gapped_target(&self) -> String {
        self.gapped(&self.0.target_letters, Operation::consumes_target)
    }

    fn gapped(&self, letters: &str, consumes: fn(Operation) -> bool) -> String {
        let mut letters = letters.chars();
        let column = |operation| consumes(operation).then(|| letters.next()).flatten();
        self.0.cigar.operations().map(column).map(|letter| letter.unwrap_or('-')).collect()
    }
}
