//! The letters of products, and products as a table or as FASTA.

use std::io::{self, Write};

use swathe_core::{Alphabet, Result, Sequences, Strand, alphabet};
use swathe_io::write::{Printable, csv_field};

use super::Product;
use crate::{Input, Runtime};

const CHUNK_BYTES: usize = 1 << 20;

/// Reads the targets again, as far as they have products.
pub(super) fn add_sequences(
    products: &mut [Product],
    targets: &[Input],
    runtime: &Runtime,
) -> Result<()> {
    let (mut all, scoring) = (Vec::from_iter(products), super::scoring());
    all.sort_by_key(|own| own.target);
    for some in all.chunk_by_mut(|a, b| a.target.input == b.target.input) {
        let (mut stream, mut left) =
            (targets[some[0].target.input].stream()?, some.iter_mut().peekable());
        while left.peek().is_some()
            && let Some(chunk) = stream.next(CHUNK_BYTES)?
        {
            runtime.check()?;
            let (first, records) =
                (chunk.position(), chunk.parse(scoring.scheme().encoding(), Sequences::default())?);
            while let Some(own) =
                left.next_if(|own| own.target.position < first + records.len() as u64)
            {
                let codes = records.codes((own.target.position - first) as usize);
                let codes = Vec::from_iter(own.range.clone().map(|at| codes[at % codes.len()]));
                let codes = if own.strand == Strand::Minus {
                    alphabet::reverse_complement(&codes)
                } else {
                    codes
                };
                own.sequence = alphabet::decode(Alphabet::Dna, &codes);
            }
        }
    }
    Ok(())
}

pub(super) fn products(out: &mut impl Write, format: &str, all: &[Product]) -> io::Result<()> {
    if format == "csv" {
        writeln!(out, "assay,target,start,end,strand,length,distance1,distance2,primer1,primer2")?;
    }
    for Product {
        assay,
        target_id,
        range,
        strand,
        primers,
        distances: [one, other],
        sequence,
        ..
    } in all
    {
        let [assay, target, first, second] =
            [assay, target_id, &primers[0], &primers[1]].map(|name| Printable(name).to_string());
        let (start, end, length) = (range.start + 1, range.end, range.len());
        match format {
            "fasta" => writeln!(
                out,
                ">{target}:{start}-{end} {assay} {strand} {first} {second}\n{sequence}"
            ),
            "csv" => {
                csv_field(out, &assay)?;
                write!(out, ",")?;
                csv_field(out, &target)?;
                write!(out, ",{start},{end},{strand},{length},{one},{other},")?;
                csv_field(out, &first)?;
                write!(out, ",")?;
                csv_field(out, &second)?;
                writeln!(out)
            }
            _ => writeln!(
                out,
                "{assay}\t{target}\t{start}\t{end}\t{strand}\t{length}\t{one}\t{other}"
            ),
        }?;
    }
    Ok(())
}
