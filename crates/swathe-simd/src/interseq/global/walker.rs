//! One lane's way back through the tiles, by the scalar crate's tie rule.

use swathe_core::{Cigar, Costs, End, FreeEnds, Operation, Scheme, Trace};

use super::strip::{Arrows, TILE_COLUMNS};

pub(super) struct Walker<'a> {
    /// The lane's bit in the arrows.
    bit: u64,
    sequences: [&'a [u8]; 2],
    end: End,
    cell: [usize; 2],
    /// The run that is being walked, which is not yet in `cigar`.
    run: (Operation, usize),
    cigar: Cigar,
}

impl<'a> Walker<'a> {
    pub fn new(lane: usize, end: End, sequences: [&'a [u8]; 2]) -> Self {
        let (cell, run) = ([end.query, end.target], (Operation::Match, 0));
        Self { bit: 1 << lane, sequences, end, cell, run, cigar: Cigar::default() }
    }

    /// The corner of the rightmost and then lowest tile that has a walker in it, and how far into
    /// it they reach. No other walker can come to it, and none is below and right of its corner.
    pub fn last_tile(walkers: &[Self], [height, width]: [usize; 2]) -> Option<[[usize; 2]; 2]> {
        let cells = || walkers.iter().map(|walker| walker.cell).filter(|&[i, j]| i > 0 && j > 0);
        let left = (cells().map(|[_, j]| j).max()? - 1) / width * width;
        let cells = || cells().filter(|&[_, j]| j > left);
        let lowest = cells().map(|[i, _]| i).max()?;
        let top = (lowest - 1) / height * height;
        let rightmost = cells().filter(|&[i, _]| i > top).map(|[_, j]| j).max()?;
        Some([[top, left], [lowest, rightmost]])
    }

    /// Walks until it is no longer below and right of the corner.
    pub fn cross(&mut self, scheme: &Scheme, [top, left]: [usize; 2], arrows: &[Arrows]) {
        let ([query, target], [mut i, mut j], bit) = (self.sequences, self.cell, self.bit);
        let (mut last, mut length) = self.run;
        while i > top && j > left {
            let here = &arrows[(i - top - 1) * TILE_COLUMNS + (j - left - 1)];
            let operation = match last {
                Operation::Insertion if here.insertion_passes & bit != 0 => last,
                Operation::Deletion if here.deletion_passes & bit != 0 => last,
                _ if here.from_pair & bit != 0 => {
                    Operation::pair(scheme.same(query[i - 1], target[j - 1]))
                }
                _ if here.from_insertion & bit != 0 => Operation::Insertion,
                _ => Operation::Deletion,
            };
            if operation != last {
                self.cigar.push(last, length);
                (last, length) = (operation, 0);
            }
            length += 1;
            i -= usize::from(operation != Operation::Deletion);
            j -= usize::from(operation != Operation::Insertion);
        }
        (self.cell, self.run) = ([i, j], (last, length));
    }

    /// The path of a walker that has come to the edge of the table.
    pub fn finish(self, free: FreeEnds) -> Trace {
        let Self { end, cell: [mut i, mut j], run, mut cigar, .. } = self;
        cigar.push(run.0, run.1);
        if !free.query_start {
            cigar.push(Operation::Insertion, std::mem::take(&mut i));
        }
        if !free.target_start {
            cigar.push(Operation::Deletion, std::mem::take(&mut j));
        }
        cigar.reverse();
        Trace { score: end.score, query: i..end.query, target: j..end.target, cigar }
    }
}
