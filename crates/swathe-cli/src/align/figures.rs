//! What is written in place of alignments: plain numbers, and pictures of the table.

use std::io::Write;

use swathe::classic::{self, Distinct, GapModel};
use swathe::{Aligner, Error, PairStream, RecordPair, Result};
use swathe_core::sequences::id_of;
use swathe_io::write::picture::{LONGEST_GRID, Picture};
use swathe_io::write::{Output, Printable};

use super::method::letters;

pub enum Figure {
    /// Lines of numbers, which start with the pair's IDs if it comes from files.
    Numbers {
        numbers: Numbers,
        with_ids: bool,
    },
    Table(Option<GapModel>),
    Svg(Option<GapModel>),
}

#[derive(Clone, Copy)]
pub enum Numbers {
    Count(Distinct),
    Rotations,
    Lazy,
}

impl Figure {
    pub fn write(
        &self,
        aligner: &Aligner,
        mut stream: PairStream,
        output: &mut Output,
    ) -> Result<()> {
        if !matches!(self, Self::Numbers { numbers: Numbers::Count(_) | Numbers::Lazy, .. }) {
            stream.keep_few_results();
        }
        let work = |pair: RecordPair| {
            let mut bytes = Vec::new();
            self.print(&mut bytes, aligner, pair).map(|()| bytes)
        };
        let (mut pairs, mut drawing) = (0, Vec::new());
        stream.run(work, |_, bytes| {
            pairs += 1;
            match self {
                Self::Svg(_) if pairs > 1 => {
                    return Err(Error::usage("the svg format draws one pair, but there are more")
                        .with_hint("give files of one record each"));
                }
                Self::Svg(_) => drawing = bytes,
                Self::Table(_) if pairs > 1 => output.write_all(&[b"\n", &bytes[..]].concat())?,
                _ => output.write_all(&bytes)?,
            }
            Ok(())
        })?;
        Ok(output.write_all(&drawing)?)
    }

    fn print(&self, out: &mut Vec<u8>, aligner: &Aligner, pair: RecordPair) -> Result<()> {
        let (records, [query, target]) = ([pair.query, pair.target], letters(aligner, pair));
        let picture = |alignment| Picture { records, scoring: aligner.scoring(), alignment };
        let is_short = records.iter().all(|record| record.length <= LONGEST_GRID);
        match self {
            Self::Numbers { numbers, with_ids } => {
                let ids = records.map(|record| format!("{}\t", Printable(id_of(record.header))));
                let prefix = if *with_ids { ids.concat() } else { String::new() };
                numbers.print(out, &prefix, aligner, [&query, &target])?;
            }
            Self::Table(gaps) => {
                let table = classic::table(aligner, gaps.as_ref(), query, target)?;
                picture(table.alignment()).table(out, &table.scores())?;
            }
            Self::Svg(gaps) if is_short => {
                let table = classic::table(aligner, gaps.as_ref(), query, target)?;
                picture(table.alignment()).grid(out, &table.scores(), &table.arrows())?;
            }
            Self::Svg(gaps) => {
                let alignment = match gaps {
                    Some(gaps) => classic::align_with_gaps(aligner, gaps, query, target)?,
                    None => aligner.align(query, target)?,
                };
                picture(&alignment).plot(out)?;
            }
        }
        Ok(())
    }
}

impl Numbers {
    fn print(
        self,
        out: &mut Vec<u8>,
        prefix: &str,
        aligner: &Aligner,
        [query, target]: [&str; 2],
    ) -> Result<()> {
        match self {
            Self::Count(distinct) => {
                writeln!(
                    out,
                    "{prefix}{}",
                    classic::count_optimal(aligner, distinct, query, target)?
                )?;
            }
            Self::Rotations => {
                for (i, row) in classic::all_rotations(aligner, query, target)?.iter().enumerate() {
                    for (j, score) in row.iter().enumerate() {
                        writeln!(out, "{prefix}{i}\t{j}\t{score}")?;
                    }
                }
            }
            Self::Lazy => {
                let lazy =
                    classic::lazy_edit_distance(aligner.scoring().alphabet(), query, target)?;
                writeln!(out, "{prefix}{}\t{}\t{}", lazy.distance, lazy.evaluated, lazy.entries)?;
            }
        }
        Ok(())
    }
}
