//! Alignments as rows.

use std::io::Write;

use swathe::{Aligner, Cutoff, PairStream, RecordPair, Result};
use swathe_io::write::{Output, Row, Writer};

pub fn write(
    aligner: &Aligner,
    cutoff: Cutoff,
    mut stream: PairStream,
    writer: &Writer,
    output: &mut Output,
) -> Result<()> {
    if writer.layout().needs_references() {
        let all = stream.load_targets()?;
        writer.header(output, (0..all.len()).map(|at| (all.header(at), all.codes(at).len())))?;
    } else {
        writer.header(output, [])?;
    }
    let work = |pair: RecordPair| {
        let mut bytes = Vec::new();
        if let Some(alignment) =
            aligner.align_codes([pair.query.codes, pair.target.codes], cutoff)?
        {
            let row =
                Row { alignment: Some(&alignment), ..Row::new(pair.target, alignment.score()) };
            writer.row(&mut bytes, pair.query, &row)?;
        }
        Ok(bytes)
    };
    let queries = stream.run(work, |_, bytes| Ok(output.write_all(&bytes)?))?;
    writer.footer(output, queries)
}
