//! The body of a search's part, as `docs/internals/parts.md` defines it: the references, then for each
//! query its record, in the first part only, its hits and, from version 2 on, its last rank.

use std::cmp::Reverse;
use std::io::Write;
use std::sync::Arc;

use swathe_core::alignment::Parts;
use swathe_core::calibration::Rating;
use swathe_core::frameshift::Shift;
use swathe_core::{Alignment, Alphabet, Encoding, Result, Score, Sequences, Strand, alphabet};
use swathe_io::part::{Decoder, Encoder, Version};
use swathe_io::write::Record;

use crate::search::hit::{Hit, Ordinal, Target};
use crate::search::ranking::Rank;
use crate::search::results::{QueryHits, Reference};
use crate::search::{Plan, hmm};
use crate::stage::context::Frame;

pub fn write_references(body: &mut Encoder<impl Write>, references: &[Reference]) -> Result<()> {
    body.size(references.len());
    references.iter().try_for_each(|Reference { ordinal, id, length }| {
        write_target(body, *ordinal, Record::named(id, "", *length));
        body.end_entry()
    })
}

pub fn read_references(body: &mut Decoder, mut take: impl FnMut(Reference)) -> Result<()> {
    for _ in 0..body.number()? {
        let Target { ordinal, header, length, .. } = read_target(body)?;
        take(Reference { ordinal, id: header, length });
    }
    Ok(())
}

pub fn write_query(body: &mut Encoder<impl Write>, query: Record, alphabet: Alphabet) {
    body.header(query.header, query.seq_ids);
    body.bytes(alphabet::decode(alphabet, query.codes));
    body.bytes(query.quality);
}

/// A run of one record.
pub fn read_query(body: &mut Decoder, encoding: &Encoding) -> Result<Sequences> {
    let ([header, seq_ids], letters, quality) = (body.header()?, body.bytes()?, body.bytes()?);
    let mut query = Sequences::default();
    encoding.encode(&letters, query.codes_mut()).map_err(|_| body.malformed())?;
    query.finish_record(&header, &quality);
    query.set_seq_ids(&seq_ids);
    Ok(query)
}

pub fn write_hits(
    body: &mut Encoder<impl Write>,
    version: Version,
    results: &QueryHits,
) -> Result<()> {
    body.size(results.hits.len());
    for hit in &results.hits {
        write_target(body, hit.target.ordinal, hit.row().target);
        body.score(hit.score);
        body.flag(hit.strand() == Strand::Minus);
        hit.frames.iter().for_each(|frame| body.signed(frame.number().into()));
        body.alignment(hit.alignment());
        if let Some(path) = hit.alignment().filter(|_| version == Version::Frameshifts) {
            body.size(path.frameshifts());
            path.parts()
                .shifts
                .iter()
                .for_each(|own| body.size(2 * own.column + usize::from(own.is_forward)));
        }
        if let Some(Rating { significance, millibits }) = hit.rating {
            [significance, millibits].into_iter().for_each(|number| body.signed(number));
        }
        hit.domain.iter().for_each(|domain| hmm::write_domain(body, hit, domain));
        body.end_entry()?;
    }
    if version != Version::Alone {
        body.flag(results.last_rank.is_some());
        if let Some(rank) = results.last_rank {
            body.score(Score::from_thousandths(rank.merit.0));
            write_ordinal(body, rank.target);
        }
    }
    body.end_entry()
}

/// Hands over one query's hits. Gives the last rank, if the part relies on others to fill them all.
pub fn read_hits(
    body: &mut Decoder,
    plan: &Plan,
    query_length: usize,
    mut take: impl FnMut(Hit),
) -> Result<Option<Rank>> {
    for _ in 0..body.number()? {
        let (target, score, is_minus) = (read_target(body)?, body.score()?, body.flag()?);
        let frames = match [read_frame(body)?, read_frame(body)?] {
            [Frame::Plus, Frame::Plus] if is_minus => [Frame::Minus, Frame::Plus],
            frames => frames,
        };
        let turns = 1 + usize::from(plan.job.settings.circular == Some(true));
        let alignment = match body.alignment(score, [query_length, turns * target.length])? {
            Some(path) if body.head().version == Version::Frameshifts => {
                Some(with_shifts(body, path.parts())?.into())
            }
            path => path.map(Box::new),
        };
        let rating = match plan.ranking.calibration() {
            Some(_) => Some(Rating { significance: body.signed()?, millibits: body.signed()? }),
            None => None,
        };
        let hit = Hit { alignment, rating, ..Hit::new(Arc::new(target), score, frames) };
        take(if plan.job.has_models { hmm::read_domain(body, hit)? } else { hit });
    }
    if body.head().version != Version::Alone && body.flag()? {
        let merit = Reverse(body.score()?.thousandths());
        return Ok(Some(Rank { merit, target: read_ordinal(body)? }));
    }
    Ok(None)
}

fn with_shifts(body: &mut Decoder, path: &Parts) -> Result<Alignment> {
    let (columns, mut shifts) = (path.cigar.len(), Vec::new());
    for _ in 0..body.size(columns)? {
        let code = body.size(columns.saturating_mul(2))?;
        shifts.push(Shift { column: code / 2, is_forward: code % 2 == 1 });
    }
    Ok(Alignment::from_parts(Parts { shifts: shifts.into(), ..path.clone() }))
}

fn write_ordinal(body: &mut Encoder<impl Write>, ordinal: Ordinal) {
    body.size(ordinal.input);
    body.number(ordinal.position);
}

fn read_ordinal(body: &mut Decoder) -> Result<Ordinal> {
    Ok(Ordinal { input: body.size(usize::MAX)?, position: body.number()? })
}

fn write_target(body: &mut Encoder<impl Write>, ordinal: Ordinal, target: Record) {
    write_ordinal(body, ordinal);
    body.header(target.header, target.seq_ids);
    body.size(target.length);
}

fn read_target(body: &mut Decoder) -> Result<Target> {
    let (ordinal, [header, seq_ids]) = (read_ordinal(body)?, body.header()?);
    Ok(Target { ordinal, header, seq_ids, length: body.length()?, codes: Vec::new() })
}

fn read_frame(body: &mut Decoder) -> Result<Frame> {
    match body.signed()? {
        0 => Ok(Frame::Plus),
        base @ 1..=3 => Ok(Frame::PlusCodons(base as i8)),
        base @ -3..=-1 => Ok(Frame::MinusCodons(-base as i8)),
        _ => Err(body.malformed()),
    }
}
