//! What each column holds for a row. Nothing here allocates.

use std::fmt::{self, Write};

use swathe_core::hmm::Domain;
use swathe_core::sequences::{ENDS_OF_ID, id_of};
use swathe_core::{Alignment, Alphabet, Cigar, Operation, Score, scheme::Metric};

use super::alignment_columns::{Side, columns, marked_columns};
use super::blast::whole;
use super::number::Number;
use super::row::{Aligned, percent};
use super::targets::percent_covered;
use super::{BlastTargets, Column, Defline, Record, Row, RunInfo};

/// One field of a table.
pub(super) enum Value<'a> {
    /// The first word of this header.
    Id(&'a str),
    Text(Text<'a>),
    Number(Number),
    /// No value, with the word that a table prints for that.
    Missing(&'static str),
}

/// A field of text, spelled out only as it is printed.
pub(super) enum Text<'a> {
    Word(&'static str),
    Title(&'a str),
    Gapped(&'a Alignment, Side),
    Btop(Aligned<'a>),
    Cigar(&'a Cigar),
    Frames([i8; 2]),
    /// A field of each defline, with this between them.
    Deflines(&'a Record<'a>, &'static str, fn(Defline) -> &str),
}

const NA: Value = Value::Missing("NA");

fn count(count: usize) -> Value<'static> {
    Value::Number(Number::Integer(count as i64))
}

fn decimal(score: Score) -> Value<'static> {
    Value::Number(Number::Score(score))
}

fn coverage(covered: usize, record: &Record) -> Value<'static> {
    count(percent_covered(covered, record.length))
}

/// BLAST tidies the end of a database's title before it takes an ID from it, as in `OTU1;size=5;`.
fn named<'a>(info: &RunInfo, target: Record<'a>) -> Record<'a> {
    if info.blast.targets != BlastTargets::Database || !target.labels().seq_ids.is_empty() {
        return target;
    }
    let tidied = target.header.trim_end_matches(['.', ',', ';', '~', ' ']);
    Record { header: if tidied.is_empty() { target.header } else { tidied }, ..target }
}

fn full_id<'a>(record: &Record<'a>) -> Value<'a> {
    let seq_ids = record.labels().seq_ids;
    Value::Id(if seq_ids.is_empty() { record.header } else { seq_ids })
}

fn first_gi<'a>(record: &Record<'a>) -> &'a str {
    record.deflines().next().map_or("0", |first| first.gi())
}

fn gi(record: &Record) -> Value<'static> {
    Value::Number(Number::Integer(first_gi(record).parse().unwrap_or(0)))
}

fn bare_accession<'a>(record: &Record<'a>) -> Value<'a> {
    Value::Id(record.deflines().next().map_or(record.header, |first| first.accession()))
}

fn title<'a>(record: &Record<'a>) -> Value<'a> {
    match record.deflines().next().map(|first| first.title) {
        Some("") => Value::Missing("N/A"),
        title => Value::Text(Text::Title(title.unwrap_or(record.header))),
    }
}

fn of_each<'a>(row: &'a Row, between: &'static str, field: fn(Defline) -> &str) -> Value<'a> {
    Value::Text(Text::Deflines(&row.target, between, field))
}

fn statistic(value: Option<f64>, style: fn(f64) -> Number) -> Value<'static> {
    value.filter(|value| value.is_finite()).map(style).map_or(NA, Value::Number)
}

/// `covered` counts the query's letters for `qcovs` and for `qcovus`. [Taxonomy](super::taxonomy) is
/// not among the values.
#[inline]
pub(super) fn value<'a>(
    column: Column,
    info: &'a RunInfo,
    query: &'a Record,
    row: &'a Row,
    covered: [usize; 2],
) -> Value<'a> {
    use Column::*;
    let has_aliases = || row.target.deflines().nth(1).is_some();
    if let Some(value) = row.domain.and_then(|domain| of_domain(column, query, domain)) {
        return value;
    }
    match (column, row.identity, row.distance) {
        (QueryAccession, ..) => Value::Id(query.header),
        (TargetAccession, ..) => Value::Id(named(info, row.target).header),
        (QueryId, ..) => full_id(query),
        (AllTargetIds, ..) if has_aliases() => of_each(row, ";", |one| one.seq_id),
        (AllTargetAccessions, ..) if has_aliases() => of_each(row, ";", |one| one.accession()),
        (AllTargetTitles, ..) if has_aliases() => of_each(row, "<>", |one| one.title),
        (AllTargetGis, ..) if has_aliases() => of_each(row, ";", |one| one.gi()),
        (AllTargetGis, ..) => Value::Id(first_gi(&row.target)),
        (QueryGi, ..) => gi(query),
        (TargetGi, ..) => gi(&row.target),
        (TargetId | AllTargetIds, ..) => full_id(&named(info, row.target)),
        (QueryBareAccession, ..) => bare_accession(query),
        (TargetBareAccession | AllTargetAccessions, ..) => bare_accession(&named(info, row.target)),
        (QueryTitle, ..) => title(query),
        (TargetTitle | AllTargetTitles, ..) if info.blast.targets == BlastTargets::Subject => {
            Value::Missing("N/A")
        }
        (TargetTitle | AllTargetTitles, ..) => title(&row.target),
        (QueryLength, ..) => count(query.length),
        (TargetLength, ..) => count(row.target.length),
        (Score, ..) if info.blast.has_whole_scores => {
            Value::Number(Number::Integer(whole(row.score)))
        }
        (Score, ..) => decimal(row.score),
        (Evalue, ..) => statistic(row.evalue, Number::Evalue),
        (BitScore, ..) => statistic(row.bit_score, Number::Bits),
        (TargetStrand, ..) => strand(info, row),
        (QueryFrame, ..) => Value::Number(Number::Integer(frames(row)[0].into())),
        (TargetFrame, ..) => Value::Number(Number::Integer(frames(row)[1].into())),
        (Frames, ..) => Value::Text(Text::Frames(frames(row))),
        (PercentIdentity, Some(share), _) => statistic(Some(100.0 * share), Number::identity),
        (QueryCoveragePerUniqueTarget, ..) if info.scoring.alphabet() != Alphabet::Dna => {
            Value::Missing("N/A")
        }
        (Distance, _, Some(distance)) => decimal(distance),
        _ => match row.alignment {
            Some(_) if column == QueryCoveragePerTarget => coverage(covered[0], query),
            Some(_) if column == QueryCoveragePerUniqueTarget => coverage(covered[1], query),
            Some(alignment) => of_path(column, Aligned { info, query, row, alignment }),
            None if column == Distance && info.scoring.scheme().metric() == Metric::Cost => {
                decimal(-row.score)
            }
            None => NA,
        },
    }
}

fn of_domain<'a>(column: Column, model: &Record<'a>, domain: &'a Domain) -> Option<Value<'a>> {
    let description = || Some(description_of(model.header)).filter(|text| !text.is_empty());
    Some(match column {
        Column::QueryBareAccession if !domain.model_accession.is_empty() => {
            Value::Id(&domain.model_accession)
        }
        Column::QueryTitle => Value::Text(Text::Title(description()?)),
        Column::EnvelopeStart => count(domain.envelope.start + 1),
        Column::EnvelopeEnd => count(domain.envelope.end),
        Column::FullEvalue => statistic(Some(domain.full_evalue), Number::Evalue),
        Column::FullBitScore => statistic(Some(domain.full_bit_score), Number::Bits),
        _ => return None,
    })
}

/// A header without its first word.
pub(super) fn description_of(header: &str) -> &str {
    header[id_of(header).len()..].trim_matches(ENDS_OF_ID)
}

fn of_path(column: Column, aligned: Aligned) -> Value {
    use Column::*;
    let alignment = aligned.alignment;
    let is_gap = |run: &(Operation, usize)| run.0.consumes_query() != run.0.consumes_target();
    match column {
        PercentIdentity => Value::Number(Number::identity(aligned.percent_identity())),
        PercentPositives => {
            Value::Number(Number::Fixed(percent(alignment.positives(), aligned.length()), 2))
        }
        Length => count(aligned.length()),
        Matches => count(aligned.count(Operation::Match)),
        Mismatches => count(aligned.count(Operation::Mismatch)),
        Positives => count(alignment.positives()),
        Gaps => count(aligned.gaps()),
        GapOpens => count(alignment.cigar().runs().filter(is_gap).count()),
        QueryStart => count(aligned.query_span().ends()[0]),
        QueryEnd => count(aligned.query_span().ends()[1]),
        TargetStart => count(aligned.target_span().ends()[0]),
        TargetEnd => count(aligned.target_span().ends()[1]),
        QueryCoverage => coverage(alignment.query_range().len(), aligned.query),
        TargetCoverage => coverage(alignment.target_range().len(), &aligned.row.target),
        QueryLetters => Value::Text(Text::Gapped(alignment, Side::Query)),
        TargetLetters => Value::Text(Text::Gapped(alignment, Side::Target)),
        Btop => Value::Text(Text::Btop(aligned)),
        Cigar => Value::Text(Text::Cigar(alignment.cigar())),
        Distance => decimal(alignment.distance()),
        Frameshifts => count(alignment.frameshifts()),
        _ => NA,
    }
}

fn strand(info: &RunInfo, row: &Row) -> Value<'static> {
    match info.scoring.alphabet() {
        Alphabet::Dna => Value::Text(Text::Word(if row.is_minus() { "minus" } else { "plus" })),
        _ => Value::Missing("N/A"),
    }
}

/// Without translation BLAST prints 1, or -1 for a target's minus strand.
pub(super) fn frames(row: &Row) -> [i8; 2] {
    if row.is_translated() {
        return [row.query_frame, row.target_frame];
    }
    [1, if row.is_minus() { -1 } else { 1 }]
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Word(word) => f.write_str(word),
            Self::Title(header) => header
                .split(['\t', '\x01'])
                .enumerate()
                .try_for_each(|(at, part)| write!(f, "{}{part}", if at == 0 { "" } else { " " })),
            Self::Gapped(alignment, side) => {
                columns(alignment).try_for_each(|column| f.write_char(column.shown(side)))
            }
            Self::Btop(aligned) => btop(f, aligned),
            Self::Cigar(cigar) => cigar.fmt(f),
            Self::Deflines(record, between, field) => {
                record.deflines().enumerate().try_for_each(|(at, one)| {
                    write!(f, "{}{}", if at == 0 { "" } else { between }, Text::Title(field(one)))
                })
            }
            Self::Frames([query, target]) => write!(f, "{query}/{target}"),
        }
    }
}

/// A run of matches is its length, and any other column its two letters.
fn btop(f: &mut fmt::Formatter<'_>, aligned: Aligned) -> fmt::Result {
    let mut matches = 0;
    for column in marked_columns(aligned) {
        if column.operation == Operation::Match {
            matches += 1;
            continue;
        } else if matches > 0 {
            write!(f, "{}", std::mem::take(&mut matches))?;
        }
        f.write_char(column.shown(Side::Query))?;
        f.write_char(column.shown(Side::Target))?;
    }
    if matches > 0 { write!(f, "{matches}") } else { Ok(()) }
}
