//! `paf`: the pairwise mapping format of minimap2.

use std::io::{self, Write};

use swathe_core::{Operation, sequences::id_of};

use super::Printable;
use super::mapping::{self, Role};
use super::row::Aligned;
use super::warnings::Warnings;

/// One line for each placed alignment of a query.
pub(super) fn query(
    out: &mut impl Write,
    placed: &[Aligned],
    warnings: &Warnings,
) -> io::Result<()> {
    for (&aligned, role) in placed.iter().zip(mapping::roles(placed)) {
        if aligned.target_span().crosses_origin() {
            warnings.note_beyond_origin();
        }
        let [query, target] = [aligned.query, &aligned.row.target]
            .map(|record| format!("{}\t{}", Printable(id_of(record.header)), record.length));
        let [in_query, in_target] = [aligned.query_span(), aligned.target_span()]
            .map(|span| format!("{}\t{}", span.range.start, span.range.end));
        let strand = if aligned.row.is_minus() { '-' } else { '+' };
        let (matches, columns) = (aligned.count(Operation::Match), aligned.alignment.cigar().len());
        write!(out, "{query}\t{in_query}\t{strand}\t{target}\t{in_target}")?;
        write!(out, "\t{matches}\t{columns}\t255")?;
        mapping::tags(out, aligned)?;
        write!(out, "\ttp:A:{}\tcg:Z:", if role == Role::Secondary { 'S' } else { 'P' })?;
        mapping::cigar(out, aligned)?;
        writeln!(out)?;
    }
    Ok(())
}
