//! What SAM and PAF share: a path along the target's forward strand, and the tags.

use std::io::{self, Write};

use swathe_core::{Alphabet, Operation};

use super::cells::cells;
use super::row::Aligned;

/// Whether the alignment has letters of both sequences, without which it places the query nowhere.
pub(super) fn is_placed(aligned: &Aligned) -> bool {
    !aligned.alignment.query_range().is_empty() && !aligned.alignment.target_range().is_empty()
}

/// The index of the primary alignment: the first with the best score.
pub(super) fn primary(placed: &[Aligned]) -> Option<usize> {
    (0..placed.len()).rev().max_by_key(|&at| placed[at].row.score)
}

pub(super) fn cigar(out: &mut impl Write, aligned: Aligned) -> io::Result<()> {
    let mut runs = aligned.alignment.cigar().runs();
    let write = |(operation, length): (Operation, _)| run(out, length, operation.symbol());
    if aligned.row.is_minus() { runs.rev().try_for_each(write) } else { runs.try_for_each(write) }
}

/// One CIGAR operation, in pieces if it is longer than BAM's 28 bits can hold.
pub(super) fn run(out: &mut impl Write, length: usize, symbol: char) -> io::Result<()> {
    const LONGEST: usize = (1 << 28) - 1;
    (0..length)
        .step_by(LONGEST)
        .try_for_each(|done| write!(out, "{}{symbol}", LONGEST.min(length - done)))
}

/// `NM` and `AS`. The latter is a 32-bit integer, so any other score is given in `as` as well.
pub(super) fn tags(out: &mut impl Write, aligned: Aligned) -> io::Result<()> {
    write!(out, "\tNM:i:{}", differences(aligned))?;
    let score = aligned.row.score;
    let nearest = score.to_f64().round() as i32;
    write!(out, "\tAS:i:{nearest}")?;
    if score != nearest {
        write!(out, "\tas:f:{score}")?;
    }
    Ok(())
}

/// As samtools counts, two bases agree only if they are the same letter and that is not N.
fn differences(aligned: Aligned) -> usize {
    let is_dna = aligned.context.scoring.alphabet() == Alphabet::Dna;
    cells(aligned.alignment)
        .filter(|cell| cell.query != cell.target || is_dna && cell.query == Some('N'))
        .count()
}
