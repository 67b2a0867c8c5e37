//! The distinct sequences of a job, so that copies are aligned once.

use std::cmp::Reverse;

use crate::records::Records;

/// A distinct sequence is known by its rank: by falling length, and then by its letters.
#[derive(Debug)]
pub(super) struct Distinct {
    /// The queries and the targets, which may be the same set.
    pub sets: [Records; 2],
    /// The rank of each query, and of each target.
    pub ranks: [Vec<usize>; 2],
    /// For each rank, the set and record of one of its copies.
    originals: Vec<(usize, usize)>,
    /// For each rank, whether it has more than one.
    pub has_copies: Vec<bool>,
    /// The targets by rank, and where those of each rank start.
    targets: (Vec<usize>, Vec<usize>),
}

impl Distinct {
    pub fn new(queries: Records, targets: Option<Records>) -> Self {
        let own_sets = if targets.is_some() { 2 } else { 1 };
        let sets = [queries.clone(), targets.unwrap_or(queries)];
        let codes = |&(set, record): &(usize, usize)| sets[set].codes(record);
        let records_of = |set: usize| (0..sets[set].len()).map(move |record| (set, record));
        let mut records: Vec<_> = (0..own_sets).flat_map(records_of).collect();
        records.sort_unstable_by_key(|record| (Reverse(codes(record).len()), codes(record)));

        let mut ranks = sets.each_ref().map(|set| vec![0; set.len()]);
        let (mut originals, mut has_copies) = (Vec::new(), Vec::new());
        let mut targets = (Vec::new(), vec![0]);
        for (rank, copies) in records.chunk_by(|a, b| codes(a) == codes(b)).enumerate() {
            copies.iter().for_each(|&(set, record)| ranks[set][record] = rank);
            originals.push(copies[0]);
            has_copies.push(copies.len() > 1);
            targets
                .0
                .extend(copies.iter().filter(|copy| copy.0 == own_sets - 1).map(|copy| copy.1));
            targets.1.push(targets.0.len());
        }
        if own_sets == 1 {
            ranks[1] = ranks[0].clone();
        }
        Self { sets, ranks, originals, has_copies, targets }
    }

    pub fn len(&self) -> usize {
        self.originals.len()
    }

    /// The targets that are copies of a sequence, in any order.
    pub fn targets(&self, rank: usize) -> &[usize] {
        let (records, starts) = &self.targets;
        &records[starts[rank]..starts[rank + 1]]
    }

    pub fn codes(&self, rank: usize) -> &[u8] {
        let (set, record) = self.originals[rank];
        self.sets[set].codes(record)
    }
}
