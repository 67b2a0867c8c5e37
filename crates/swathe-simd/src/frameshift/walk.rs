//! The path back from the best cell. Of equal ways it takes a pair in the same frame, then one after a base that
//! is read twice or skipped, then the shortest gap in the protein, and then that in the DNA.

use swathe_core::frameshift::{Shift, ShiftedTrace};
use swathe_core::{Cigar, Costs, Operation, Trace};

use super::Frameshifts;
use super::rows::Rows;
use crate::Pair;
use crate::backend::Vector;

/// From the first cell with the best score, in the row that is given.
#[inline(always)]
pub(super) fn path<V: Vector>(
    rows: &mut Rows<V>,
    costs: &Frameshifts,
    [protein, codons]: Pair,
    (best, last_row): (i64, usize),
) -> Option<ShiftedTrace> {
    let (gaps, mut cigar, mut shifts) = (costs.scheme.gaps(), Cigar::default(), Vec::new());
    // `inserted` counts the letters of a gap that leads on from the cell, and `score` is that after them.
    let (mut row, mut score, mut inserted, mut columns) = (last_row, best, 0, 0);
    let (mut codon, mut end) = (0, None);
    loop {
        if row <= rows.first {
            rows.restore(row);
        }
        if end.is_none() {
            codon = (0..codons.len()).find(|&at| rows.cell(row, at) == best)?;
            end = Some(codon + 3);
        }
        if inserted > 0 && rows.cell(row, codon) - gaps.cost(inserted) != score {
            (row, inserted) = (row - 1, inserted + 1);
            continue;
        }
        cigar.push(Operation::Insertion, inserted);
        (score, columns, inserted) = (score + gaps.cost(inserted), columns + inserted, 0);

        let before = score - costs.scheme.score(protein[row - 1], codons[codon]);
        let leads_here = |&(back, cost): &(usize, i64)| {
            back <= codon && rows.cell(row - 1, codon - back) - cost == before
        };
        let step = [(3, 0), (2, costs.cost), (4, costs.cost)].into_iter().find(leads_here);
        if before == 0 || before > 0 && step.is_some() {
            cigar.push(Operation::Match, 1);
            (row, columns) = (row - 1, columns + 1);
            let Some((back, cost)) = step.filter(|_| before > 0) else { break };
            shifts.extend((back != 3).then_some((columns, back == 4)));
            (codon, score) = (codon - back, before + cost);
            continue;
        }
        let mut lengths = (1..=codon / 3).take_while(|&length| score + gaps.cost(length) <= best);
        match lengths
            .find(|&length| rows.cell(row, codon - 3 * length) - gaps.cost(length) == score)
        {
            Some(length) => {
                cigar.push(Operation::Deletion, length);
                (codon, score, columns) =
                    (codon - 3 * length, score + gaps.cost(length), columns + length);
            }
            None => (row, inserted) = (row - 1, 1),
        }
    }
    cigar.reverse();
    let shift = |(after, is_forward)| Shift { column: columns - after, is_forward };
    let trace = Trace { score: best, query: row..last_row, target: codon..end?, cigar };
    Some(ShiftedTrace { trace, shifts: shifts.into_iter().rev().map(shift).collect() })
}
