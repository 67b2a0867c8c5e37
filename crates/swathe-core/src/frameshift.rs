//! Alignments of DNA with a protein that may change frame, as DIAMOND's do.
//!
//! The DNA is given as its *codons*: the amino acid of the three bases from each place of a strand, so that the
//! three frames take turns. Between two pairs, an alignment may have gaps and one shift of the frame.

use crate::{Operation, Trace};

/// A change of frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shift {
    /// The number of columns before it. The next is a pair.
    pub column: usize,
    /// Whether a base is skipped, and not read twice.
    pub is_forward: bool,
}

impl Shift {
    /// What it adds to the place of the next codon.
    pub fn bases(self) -> isize {
        if self.is_forward { 1 } else { -1 }
    }

    /// What stands for it among the amino acids of the DNA.
    pub fn mark(self) -> char {
        if self.is_forward { '\\' } else { '/' }
    }
}

/// A local alignment in which the query is the protein. Its range on the target is in bases.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShiftedTrace {
    /// The path, in which every pair counts as a match.
    pub trace: Trace,
    /// In order.
    pub shifts: Vec<Shift>,
}

impl ShiftedTrace {
    /// The place of each codon that it reads.
    pub fn codons(&self) -> impl Iterator<Item = usize> {
        let (mut next, mut shifts) = (self.trace.target.start, self.shifts.iter().peekable());
        let read = self
            .trace
            .cigar
            .operations()
            .enumerate()
            .filter(|(_, own)| *own != Operation::Insertion);
        read.map(move |(column, _)| {
            let shift = shifts.next_if(|shift| shift.column == column);
            next = next.wrapping_add_signed(shift.map_or(0, |shift| shift.bases())) + 3;
            next - 3
        })
    }
}
