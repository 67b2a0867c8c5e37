//! `tblout` and `domtblout`: the tables of hmmsearch, in which the query is the model.
//!
//! Fields have spaces between, `-` is a missing value, and the last field is free text.

use std::io::{self, Write};

use swathe_core::hmm::Domain;
use swathe_core::sequences::id_of;

use super::number::scientific;
use super::row::Aligned;
use super::value::{Text, description_of};
use super::{Format, Printable, VERSION};

pub(super) fn header(out: &mut impl Write, format: Format) -> io::Result<()> {
    let fields = match format {
        Format::Tblout => {
            "target accession query accession E-value score bias best-E-value best-score best-bias \
             exp reg clu ov env dom rep inc"
        }
        _ => {
            "target accession tlen query accession qlen E-value score bias # of c-Evalue i-Evalue score \
             bias hmm-from hmm-to ali-from ali-to env-from env-to acc"
        }
    };
    // As in HMMER's, three lines of comments come first.
    writeln!(out, "# swathe {VERSION}, {format}\n# {fields} description\n#")
}

pub(super) fn footer(out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "# [ok]")
}

/// One domain's row.
type Found<'a> = (Aligned<'a>, &'a Domain);

/// The rows of each target, with the best target first.
fn by_target<'a>(rows: &[Aligned<'a>]) -> Vec<Vec<Found<'a>>> {
    let own = |rows: &[Aligned<'a>]| {
        Vec::from_iter(rows.iter().filter_map(|&one| Some((one, one.row.domain?))))
    };
    let all = rows.chunk_by(|a, b| a.row.target_number == b.row.target_number).map(own);
    let mut all = Vec::from_iter(all.filter(|own| !own.is_empty()));
    all.sort_by(|a, b| b[0].1.full_bit_score.total_cmp(&a[0].1.full_bit_score));
    all
}

/// A row for each target of one model.
pub(super) fn targets(out: &mut impl Write, rows: &[Aligned]) -> io::Result<()> {
    for own in by_target(rows) {
        let best = own
            .iter()
            .fold(own[0], |best, &one| if one.0.row.score > best.0.row.score { one } else { best });
        whole(out, best, false)?;
        scores(out, best.0.row.evalue, best.0.row.bit_score, best.1.bias)?;
        let count = |is: fn(&Domain) -> bool| own.iter().filter(|one| is(one.1)).count();
        let regions = best.1.regions;
        write!(out, " {:5.1}", regions.expected)?;
        let more = [regions.counts[3], count(|one| one.is_reported), count(|one| one.is_included)];
        regions.counts.iter().chain(&more).try_for_each(|count| write!(out, " {count:3}"))?;
        description(out, best.0)?;
    }
    Ok(())
}

/// A row for each domain of one model.
pub(super) fn domains(out: &mut impl Write, rows: &[Aligned]) -> io::Result<()> {
    for own in by_target(rows) {
        for (number, &(aligned, domain)) in (1..).zip(&own) {
            whole(out, (aligned, domain), true)?;
            write!(out, " {number:3} {:3}", own.len())?;
            evalue(out, domain.conditional_evalue)?;
            scores(out, aligned.row.evalue, aligned.row.bit_score, domain.bias)?;
            let path = aligned.alignment;
            for range in [path.query_range(), path.target_range(), domain.envelope.clone()] {
                write!(out, " {:5} {:5}", range.start + 1, range.end)?;
            }
            write!(out, " {:4.2}", domain.accuracy)?;
            description(out, aligned)?;
        }
    }
    Ok(())
}

/// The names of the target and the model, and the scores of the whole target.
fn whole(out: &mut impl Write, (aligned, domain): Found, has_lengths: bool) -> io::Result<()> {
    let sides = [("", &aligned.row.target, ""), (" ", aligned.query, &domain.model_accession)];
    for (before, record, accession) in sides {
        let [id, accession] = [id_of(record.header), accession].map(or_dash);
        write!(out, "{before}{id:20} {accession:10}")?;
        if has_lengths {
            write!(out, " {:5}", record.length)?;
        }
    }
    scores(out, Some(domain.full_evalue), Some(domain.full_bit_score), domain.full_bias)
}

fn scores(
    out: &mut impl Write,
    expected: Option<f64>,
    bits: Option<f64>,
    bias: f64,
) -> io::Result<()> {
    evalue(out, expected.unwrap_or_default())?;
    write!(out, " {:6.1} {bias:5.1}", bits.unwrap_or_default())
}

/// With two digits.
fn evalue(out: &mut impl Write, value: f64) -> io::Result<()> {
    let mut text = Vec::new();
    match format!("{value:.1e}").parse().unwrap_or(value) {
        rounded if rounded == 0.0 || (1e-4..100.0).contains(&rounded) => write!(text, "{rounded}")?,
        _ => scientific(&mut text, value, 1)?,
    }
    write!(out, " {:>9}", String::from_utf8_lossy(&text))
}

fn description(out: &mut impl Write, aligned: Aligned) -> io::Result<()> {
    writeln!(out, " {}", or_dash(description_of(aligned.row.target.header)))
}

fn or_dash(text: &str) -> String {
    if text.is_empty() { "-".into() } else { Printable(Text::Title(text)).to_string() }
}
