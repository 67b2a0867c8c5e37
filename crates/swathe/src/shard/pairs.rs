//! An all-against-all in shards. Each has a run of the pairs in output order, so the merge only
//! reads one part after another.
//!
//! The body, as `docs/cluster.md` defines it, is the sequences' headers and lengths, in the first
//! part only, and then the pairs.

use std::io::Write;

use swathe_core::{Result, Strand};
use swathe_io::part::{Decoder, Head, Part, Tail};
use swathe_io::write::Record;

use super::Recording;
use crate::Input;
use crate::allvsall::{Pair, Pairs};

/// Names the rule of [`Pairs::share`].
const DIVISION: &str = "cells";

/// Aligns the share of the pairs that the head names, and writes its part. The pairs are those of
/// the inputs, which are one set or two.
pub fn write_pairs(
    pairs: Pairs,
    inputs: &[Input],
    head: &Head,
    output: impl Write + Send,
) -> Result<()> {
    let pairs = pairs.share(head.shard.index(), head.shard.count());
    let mut part = Recording::start(output, head, inputs.iter())?;
    let (body, sets) = (&mut part.body, pairs.records());
    for set in sets.iter().take(if head.shard.index() == 0 { inputs.len() } else { 0 }) {
        body.size(set.len());
        for record in set {
            body.bytes(record.header);
            body.size(record.length);
            body.end_entry()?;
        }
    }
    let mut last = [0, 0];
    pairs.for_each(|pair| {
        for (last, place) in last.iter_mut().zip([pair.query, pair.target]) {
            body.signed(place as i64 - std::mem::replace(last, place) as i64);
        }
        body.score(pair.score);
        body.flag(pair.strand == Strand::Minus);
        body.float(pair.identity);
        body.alignment(pair.alignment.as_ref());
        body.end_entry()
    })?;
    part.finish(Tail {
        inputs: Vec::new(),
        division: DIVISION.into(),
        queries: sets[0].len() as u64,
        letters: sets[1].iter().map(|record| record.length as u64).sum(),
        records: sets[1].len() as u64,
    })
}

/// The headers and lengths of the sequences that an all-against-all compared.
pub struct Sets(Vec<Vec<(String, usize)>>);

impl Sets {
    /// The queries and the targets, without their letters.
    pub fn records(&self) -> [Vec<Record<'_>>; 2] {
        [self.0.first(), self.0.last()].map(|set| {
            let all = set.into_iter().flatten();
            all.map(|(header, length)| Record { header, length: *length, ..Record::default() })
                .collect()
        })
    }
}

/// The pairs in all the parts of a job.
pub struct StoredPairs<'a> {
    bodies: Vec<Decoder<'a>>,
}

impl<'a> StoredPairs<'a> {
    /// Reads the sequences' names from the parts, which are in order.
    pub fn open(parts: &'a [Part]) -> Result<(Self, Sets)> {
        let mut bodies = parts.iter().map(Decoder::new).collect::<Result<Vec<_>>>()?;
        let mut sets = Vec::new();
        if let Some((part, body)) = parts.first().zip(bodies.first_mut()) {
            for _ in &part.tail.inputs {
                let records = (0..body.number()?).map(|_| Ok((body.text()?, body.length()?)));
                sets.push(records.collect::<Result<_>>()?);
            }
        }
        Ok((Self { bodies }, Sets(sets)))
    }

    /// Delivers what [`Pairs::for_each`] would have, given the [records](Sets::records).
    pub fn for_each(
        self,
        records: &[Vec<Record>; 2],
        mut deliver: impl FnMut(Pair) -> Result<()>,
    ) -> Result<()> {
        for mut body in self.bodies {
            let mut places = [0, 0];
            while !body.is_at_end() {
                deliver(read_pair(&mut body, &mut places, records)?)?;
            }
            body.finish()?;
        }
        Ok(())
    }
}

/// Reads the pair after the one at `places`, and moves them on.
fn read_pair(
    body: &mut Decoder,
    places: &mut [usize; 2],
    records: &[Vec<Record>; 2],
) -> Result<Pair> {
    for (place, set) in places.iter_mut().zip(records) {
        let next =
            isize::try_from(body.signed()?).ok().and_then(|step| place.checked_add_signed(step));
        *place = next.filter(|&next| next < set.len()).ok_or_else(|| body.malformed())?;
    }
    let ([query, target], score) = (*places, body.score()?);
    let strand = if body.flag()? { Strand::Minus } else { Strand::Plus };
    let identity = body.float()?;
    let alignment = body.alignment(score, [records[0][query].length, records[1][target].length])?;
    Ok(Pair { query, target, score, strand, identity, alignment })
}
