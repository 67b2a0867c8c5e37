//! `sam`: the Sequence Alignment/Map format, version 1.6.

use std::borrow::Cow;
use std::collections::HashSet;
use std::io::{self, Write};

use swathe_core::{Alphabet, Error, Strand, alphabet, sequences::id_of};

use super::row::Aligned;
use super::{Record, VERSION, mapping};

const UNMAPPED: u16 = 0x4;
const REVERSED: u16 = 0x10;
const SECONDARY: u16 = 0x100;
const LONGEST_QUERY_NAME: usize = 254;

/// An empty target is left out: SAM allows no length of 0, and nothing can be placed on it.
pub(super) fn header<'a>(
    out: &mut impl Write,
    references: impl Iterator<Item = (&'a str, usize)>,
) -> io::Result<()> {
    writeln!(out, "@HD\tVN:1.6\tSO:unsorted\tGO:query")?;
    let mut seen = HashSet::new();
    for (header, length) in references.filter(|&(_, length)| length > 0) {
        let name = reference_name(header)?;
        if !seen.insert(name.clone()) {
            return Err(refusal(format!("SAM cannot tell apart two targets named {name:?}")));
        }
        writeln!(out, "@SQ\tSN:{name}\tLN:{length}")?;
    }
    writeln!(out, "@PG\tID:swathe\tPN:swathe\tVN:{VERSION}")
}

/// One line for each placed alignment of a query, or else one that calls it unmapped.
pub(super) fn query(out: &mut impl Write, query: &Record, placed: &[Aligned]) -> io::Result<()> {
    let name = query_name(query.header)?;
    let Some(primary) = mapping::primary(placed) else {
        write!(out, "{name}\t{UNMAPPED}\t*\t0\t0\t*\t*\t0\t0\t")?;
        sequence(out, query, Strand::Plus)?;
        return writeln!(out);
    };
    for (at, &aligned) in placed.iter().enumerate() {
        let is_minus = aligned.row.is_minus();
        let flags = if is_minus { REVERSED } else { 0 } | if at == primary { 0 } else { SECONDARY };
        let reference = reference_name(aligned.row.target.header)?;
        let position = aligned.alignment.target_range().start + 1;
        write!(out, "{name}\t{flags}\t{reference}\t{position}\t255\t")?;
        let [before, after] = aligned.query_span().overhangs();
        mapping::run(out, if is_minus { after } else { before }, 'S')?;
        mapping::cigar(out, aligned)?;
        mapping::run(out, if is_minus { before } else { after }, 'S')?;
        write!(out, "\t*\t0\t0\t")?;
        sequence(out, query, aligned.row.strand)?;
        mapping::tags(out, aligned)?;
        writeln!(out)?;
    }
    Ok(())
}

/// The `SEQ` and `QUAL` fields.
fn sequence(out: &mut impl Write, query: &Record, strand: Strand) -> io::Result<()> {
    let (codes, quality): (Cow<[u8]>, Cow<[u8]>) = match strand {
        Strand::Plus => (query.codes.into(), query.quality.into()),
        Strand::Minus => (
            alphabet::reverse_complement(query.codes).into(),
            query.quality.iter().rev().copied().collect(),
        ),
    };
    let letters = alphabet::decode(Alphabet::Dna, &codes);
    write!(out, "{}\t", if letters.is_empty() { "*" } else { &letters })?;
    out.write_all(if quality.is_empty() { b"*" } else { &quality })
}

fn query_name(header: &str) -> io::Result<Cow<'_, str>> {
    let name = percent_encoded(id_of(header), |_, byte| byte != b'@');
    if name.len() > LONGEST_QUERY_NAME {
        return Err(refusal(format!(
            "the query ID {name:.30}... is longer than the {LONGEST_QUERY_NAME} characters of SAM"
        )));
    }
    Ok(if name.is_empty() { "*".into() } else { name })
}

fn reference_name(header: &str) -> io::Result<Cow<'_, str>> {
    let is_legal =
        |at, byte| !br#"\,"'`()[]{}<>"#.contains(&byte) && (at > 0 || !matches!(byte, b'*' | b'='));
    match id_of(header) {
        "" => Err(refusal("SAM cannot refer to a target that has no ID".into())),
        id => Ok(percent_encoded(id, is_legal)),
    }
}

/// The ID with `%XX` for each byte that is not visible ASCII, or is not legal at its index.
fn percent_encoded(id: &str, is_legal: impl Fn(usize, u8) -> bool) -> Cow<'_, str> {
    let keeps = |(at, byte): (usize, u8)| byte.is_ascii_graphic() && is_legal(at, byte);
    if id.bytes().enumerate().all(keeps) {
        return id.into();
    }
    let encode = |(at, byte)| {
        if keeps((at, byte)) { char::from(byte).to_string() } else { format!("%{byte:02X}") }
    };
    id.bytes().enumerate().map(encode).collect()
}

fn refusal(cause: String) -> io::Error {
    io::Error::other(Error::input(cause).with_hint("rename the record, or use --format paf or tsv"))
}
