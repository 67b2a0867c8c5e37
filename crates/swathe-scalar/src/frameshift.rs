//! The best local alignment of a protein with the [codons](swathe_core::frameshift) of a strand of DNA.
//!
//! ```text
//! H(i,p) = max(0, I(i,p), D(i,p), score(i,p) + max(H(i-1,p-3), H(i-1,p-2) - shift, H(i-1,p-4) - shift))
//! I(i,p) = max(I(i-1,p), H(i-1,p) - open) - extend
//! D(i,p) = max(D(i,p-3), H(i,p-3) - open) - extend
//! ```

use swathe_core::frameshift::ShiftedTrace;
use swathe_core::{Costs, End, Operation};

/// The best score, and the first cell that has it: by the protein's letter, and then by the codon. The end on
/// the target counts bases.
///
/// ```
/// use swathe_core::Scoring;
///
/// // The codes of W and of A. Two Ws lie in the first frame, and then two in the second.
/// let (w, a) = (17, 0);
/// let codons = [w, a, a, w, a, a, a, w, a, a, w];
/// let end = swathe_scalar::frameshift::best_end(Scoring::blosum62().scheme(), 15, &[w; 4], &codons);
/// assert_eq!((end.score, end.query, end.target), (4 * 11 - 15, 4, 13));
/// ```
pub fn best_end(costs: &impl Costs<Letter = u8>, shift: i64, protein: &[u8], codons: &[u8]) -> End {
    // Each row starts with four empty cells. No gap state below zero can matter.
    let [mut above, mut row, mut inserted, mut deleted] =
        [(); 4].map(|()| vec![0; codons.len() + 4]);
    let (gaps, mut best) = (costs.gaps(), End::default());
    for (letters, &letter) in (1..).zip(protein) {
        for (p, &codon) in (4..).zip(codons) {
            inserted[p] = inserted[p].max(above[p] - gaps.open) - gaps.extend;
            deleted[p] = deleted[p - 3].max(row[p - 3] - gaps.open) - gaps.extend;
            let before = above[p - 3].max(above[p - 2].max(above[p - 4]) - shift);
            row[p] = (before + costs.score(letter, codon)).max(inserted[p]).max(deleted[p]).max(0);
            if row[p] > best.score {
                best = End { score: row[p], query: letters, target: p - 1 };
            }
        }
        std::mem::swap(&mut above, &mut row);
    }
    best
}

/// What a path scores, unless its columns do not fill its ranges or a shift is not before a pair.
pub fn rescore(
    costs: &impl Costs<Letter = u8>,
    shift: i64,
    [protein, codons]: [&[u8]; 2],
    path: &ShiftedTrace,
) -> Option<i64> {
    let (trace, read) = (&path.trace, Vec::from_iter(path.codons().map(|at| codons[at])));
    let columns = Vec::from_iter(trace.cigar.operations());
    let is_whole = path.codons().last()? + 3 == trace.target.end
        && columns.iter().filter(|own| own.consumes_query()).count() == trace.query.len()
        && path.shifts.iter().all(|own| columns[own.column] == Operation::Match);
    let in_frame = swathe_core::Trace { target: 0..read.len(), ..trace.clone() };
    let pairs: i64 = in_frame.pairs(protein, &read).map(|(a, b)| costs.score(a, b)).sum();
    let gaps = trace.cigar.runs().filter(|run| run.0 != Operation::Match);
    let gaps: i64 = gaps.map(|(_, length)| costs.gaps().cost(length)).sum();
    is_whole.then_some(pairs - gaps - shift * path.shifts.len() as i64)
}
