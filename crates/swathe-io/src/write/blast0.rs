//! `blast0`: BLAST's pairwise report.
//!
//! Parsers find their way by its labels and blank lines, so those are BLAST's. A title stays on one
//! line, since a reader cannot tell whether a break fell at a space.

use std::fmt;
use std::io::{self, Write};

use swathe_core::scoring::Substitution;
use swathe_core::statistics::DatabaseSize;
use swathe_core::{Alphabet, Operation};

use super::alignment_columns::{Ruler, Side, blocks, marked_columns};
use super::blast::{Hsp, Searched, midline, program, whole};
use super::number::Number;
use super::row::Aligned;
use super::targets::percent_covered;
use super::value::Text;
use super::{Printable, Record, RunInfo, VERSION};

/// The width of a title in the list of targets.
const TITLE_WIDTH: usize = 68;

/// One query, with the HSPs of each target. The report's head goes before the first.
pub(super) fn query(
    out: &mut impl Write,
    info: &RunInfo,
    searched: Searched,
    query: &Record,
    targets: &[Vec<Hsp>],
) -> io::Result<()> {
    if searched.queries == 1 {
        let DatabaseSize { letters, records } = searched.database;
        writeln!(out, "{} swathe-{VERSION}\n\n\n", program(info))?;
        writeln!(out, "Database: {}", Printable(info.databases.join(" ")))?;
        writeln!(out, "{:11}{} sequences; {} total letters\n\n\n", "", Big(records), Big(letters))?;
    }
    writeln!(out, "Query= {}\n\nLength={}", title(query.header), query.length)?;
    let style = info.blast;
    if targets.is_empty() {
        writeln!(out, "\n\n***** No hits found *****\n\n")?;
    } else if style.descriptions > 0 {
        list(out, &targets[..targets.len().min(style.descriptions)])?;
    }
    writeln!(out, "\n")?;
    for hsps in targets.iter().take(style.alignments) {
        let target = &hsps[0].aligned.row.target;
        writeln!(out, ">{}", target_title(target))?;
        for other in target.deflines().skip(1) {
            writeln!(out, " {} {}", Printable(other.accession_version), Printable(other.title))?;
        }
        writeln!(out, "Length={}\n", target.length)?;
        for hsp in hsps {
            figures(out, hsp)?;
            drawing(out, hsp.aligned)?;
        }
    }
    Ok(())
}

pub(super) fn footer(out: &mut impl Write, info: &RunInfo, size: DatabaseSize) -> io::Result<()> {
    writeln!(out, "\n  Database: {}", Printable(info.databases.join(" ")))?;
    writeln!(out, "    Posted date:  Unknown")?;
    writeln!(out, "  Number of letters in database: {}", Big(size.letters))?;
    writeln!(out, "  Number of sequences in database:  {}\n\n\n", Big(size.records))?;
    match &info.scoring.recipe().substitution {
        Substitution::Matrix(matrix) => writeln!(out, "Matrix: {}", Printable(matrix.name()))?,
        Substitution::Uniform { reward, penalty, .. } => {
            writeln!(out, "Matrix: blastn matrix {reward} {}", -*penalty)?;
        }
    }
    let gaps = info.scoring.gaps();
    writeln!(out, "Gap Penalties: Existence: {}, Extension: {}", gaps.open(), gaps.extend())
}

fn title(header: &str) -> Printable<Text<'_>> {
    Printable(Text::Title(header))
}

/// Of a target with several deflines, only the first.
fn target_title<'a>(target: &Record<'a>) -> Printable<Text<'a>> {
    let first = target.header.split_once('\x01').filter(|_| target.deflines().next().is_some());
    title(first.map_or(target.header, |(first, _)| first))
}

/// A line for each target, with the figures of its best HSP.
fn list(out: &mut impl Write, targets: &[Vec<Hsp>]) -> io::Result<()> {
    writeln!(out, "{:TITLE_WIDTH$}  Score     E", "")?;
    let heading = "Sequences producing significant alignments:";
    writeln!(out, "{heading:TITLE_WIDTH$} (Bits)  Value\n")?;
    for best in targets.iter().map(|hsps| &hsps[0]) {
        let mut title = target_title(&best.aligned.row.target).to_string();
        // Parsers match this line with the drawing by the ID, so that stays whole.
        let id_length = title.chars().take_while(|&letter| letter != ' ').count();
        if title.chars().count() > TITLE_WIDTH.max(id_length) {
            title = title.chars().take((TITLE_WIDTH - 3).max(id_length + 1)).collect();
            title.push_str("...");
        }
        let [bits, evalue] = statistics(best)?;
        writeln!(out, "{title:TITLE_WIDTH$}  {bits:7} {evalue}")?;
    }
    Ok(())
}

/// The bit score and the E-value, as they are printed.
fn statistics(hsp: &Hsp) -> io::Result<[String; 2]> {
    let text = |number: Number| {
        let mut bytes = Vec::new();
        number.write(&mut bytes).map(|()| String::from_utf8_lossy(&bytes).into_owned())
    };
    Ok([text(Number::Bits(hsp.bit_score))?, text(Number::ShortEvalue(hsp.evalue))?])
}

fn figures(out: &mut impl Write, hsp: &Hsp) -> io::Result<()> {
    let (aligned, [bits, evalue]) = (hsp.aligned, statistics(hsp)?);
    let (row, length) = (aligned.row, aligned.length());
    let is_dna = aligned.info.scoring.alphabet() == Alphabet::Dna;
    let share = |part| format!("{part}/{length} ({}%)", percent_covered(part, length));
    writeln!(out, " Score = {bits} bits ({}),  Expect = {evalue}", whole(row.score))?;
    write!(out, " Identities = {}", share(aligned.count(Operation::Match)))?;
    if !is_dna {
        write!(out, ", Positives = {}", share(aligned.alignment.positives()))?;
    }
    writeln!(out, ", Gaps = {}", share(aligned.gaps()))?;
    match [row.query_frame, row.target_frame] {
        _ if is_dna => {
            writeln!(out, " Strand=Plus/{}", if row.is_minus() { "Minus" } else { "Plus" })?;
        }
        [0, 0] => {}
        [frame, 0] | [0, frame] => writeln!(out, " Frame = {frame:+}")?,
        [query, target] => writeln!(out, " Frame = {query:+}/{target:+}")?,
    }
    writeln!(out)
}

fn drawing(out: &mut impl Write, aligned: Aligned) -> io::Result<()> {
    let (query, target) = (aligned.query_span(), aligned.target_span());
    let digits = query.range.end.max(target.range.end).to_string().len();
    let mut rulers = [Ruler::new(Side::Query, query), Ruler::new(Side::Target, target)];
    for block in blocks(marked_columns(aligned), aligned.info.blast.line_length) {
        let mut line = |label: &str, side: Side| {
            let letters: String = block.iter().map(|column| column.shown(side)).collect();
            let [first, last] = rulers[side as usize].advance(&block);
            match block.iter().any(|column| column.letter(side).is_some()) {
                true => format!("{label}  {first:<digits$}  {letters}  {last}"),
                false => format!("{label}  {:digits$}  {letters}  ", ""),
            }
        };
        let (above, below) = (line("Query", Side::Query), line("Sbjct", Side::Target));
        let between = block.iter().map(|&column| midline(column, &aligned.info.scoring));
        let between: String = between.collect();
        writeln!(out, "{above}\n       {:digits$}  {between}\n{below}\n", "")?;
    }
    writeln!(out)
}

/// A count with commas between its thousands.
struct Big(u64);

impl fmt::Display for Big {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            ..1000 => write!(f, "{}", self.0),
            count => write!(f, "{},{:03}", Self(count / 1000), count % 1000),
        }
    }
}
