//! Clusters as two columns and more, as CD-HIT's `.clstr`, or as the `.uc` of usearch and vsearch.

use std::io::{self, Write};

use swathe_core::{Alphabet, Error, Operation, Result, Score, Strand};
use swathe_io::write::{Format, Layout, Row, RunInfo, Writer};

use super::Clusters;
use crate::OutputFormat;
use crate::allvsall::Pair;
use crate::request::{Command, Detail, Job};

pub(super) enum Style {
    Rows(Layout),
    Clstr,
    Uc,
}

impl Style {
    /// Has the job work out what the format needs.
    pub fn new(format: &OutputFormat, job: &mut Job) -> Result<Self> {
        let name = format.checked_name(Command::Cluster)?;
        if format.outfmt.is_some() || format.value.is_some() {
            return Err(
                Error::usage("clusters have no --outfmt and no --value").with_hint("use --columns")
            );
        } else if name != "tsv" {
            format.check_no_columns(&format!("the {name} format"))?;
            job.detail = if name == "uc" { Detail::Alignment } else { Detail::Identity };
            return Ok(if name == "uc" { Self::Uc } else { Self::Clstr });
        }
        let columns = format!("sseqid qseqid {}", format.columns.as_deref().unwrap_or_default());
        let layout = Layout::new(Format::Tsv, None, &columns)?;
        crate::report::Style::Rows(layout.clone()).prepare(job, 1).map(|()| Self::Rows(layout))
    }

    /// Whether it needs the pair of each representative with itself.
    pub fn describes_representatives(&self) -> bool {
        matches!(self, Self::Rows(layout) if layout.columns.len() > 2)
    }

    /// Gives the warnings about the output.
    pub fn write(
        self,
        clusters: &Clusters,
        info: RunInfo,
        out: &mut impl Write,
    ) -> Result<Vec<String>> {
        match self {
            Self::Rows(layout) => return rows(clusters, Writer::new(layout, info)?, out),
            Self::Clstr => clstr(clusters, out)?,
            Self::Uc => uc(clusters, out)?,
        }
        Ok(Vec::new())
    }
}

fn rows(clusters: &Clusters, writer: Writer, out: &mut impl Write) -> Result<Vec<String>> {
    for cluster in clusters.iter() {
        let target = clusters.set.record(cluster.places[0]);
        for &place in &cluster.places[cluster.is_given().into()..] {
            let row = clusters
                .pair(place)
                .map_or(Row::new(target, Score::default()), |pair| pair.row(target));
            writer.row(out, clusters.set.record(place), &row)?;
        }
    }
    Ok(writer.warnings())
}

fn clstr(clusters: &Clusters, out: &mut impl Write) -> io::Result<()> {
    let (set, is_dna) = (&clusters.set, clusters.set.alphabet == Alphabet::Dna);
    for (number, cluster) in clusters.iter().enumerate() {
        writeln!(out, ">Cluster {number}")?;
        let mut members = Vec::from_iter(cluster.members().zip(cluster.places));
        members.sort_by_key(|&(_, &place)| (place >= set.given, set.entries[place].source));
        for (number, (member, &place)) in members.into_iter().enumerate() {
            let (length, unit) = (set.record(place).length, if is_dna { "nt" } else { "aa" });
            write!(out, "{number}\t{length}{unit}, >{}... ", member.id)?;
            match member.identity.map(|identity| 100.0 * identity) {
                None => writeln!(out, "*"),
                Some(percent) if is_dna => {
                    writeln!(out, "at {}/{percent:.2}%", sign(member.strand))
                }
                Some(percent) => writeln!(out, "at {percent:.2}%"),
            }?;
        }
    }
    Ok(())
}

fn uc(clusters: &Clusters, out: &mut impl Write) -> io::Result<()> {
    let (set, all) = (&clusters.set, clusters.iter().enumerate());
    let mut places = Vec::from_iter(
        all.flat_map(|(number, one)| one.places.iter().map(move |&place| (place, number))),
    );
    places.sort_unstable();
    for (place, number) in places {
        let (id, length) = (set.id(place), set.record(place).length);
        let Some(pair) = clusters.pair(place) else {
            writeln!(out, "S\t{number}\t{length}\t*\t*\t*\t*\t*\t{id}\t*")?;
            continue;
        };
        let (percent, centroid) = (100.0 * pair.identity.unwrap_or_default(), set.id(pair.target));
        let strand = if set.alphabet == Alphabet::Dna { sign(pair.strand) } else { '.' };
        let path = uc_path(pair, [length, set.record(pair.target).length]);
        writeln!(
            out,
            "H\t{number}\t{length}\t{percent:.1}\t{strand}\t0\t0\t{path}\t{id}\t{centroid}"
        )?;
    }
    for (number, cluster) in clusters.iter().enumerate() {
        let (size, id) = (cluster.size(), set.id(cluster.places[0]));
        writeln!(out, "C\t{number}\t{size}\t*\t*\t*\t*\t*\t{id}\t*")?;
    }
    Ok(())
}

/// The path through both whole sequences, with the centroid read forwards. Here `I` is a letter of the
/// centroid. It is `=` if only the end gaps differ.
fn uc_path(pair: &Pair, [m, n]: [usize; 2]) -> String {
    let Some(path) = &pair.alignment else { return "*".into() };
    if path.cigar().runs().map(|(operation, _)| operation).eq([Operation::Match]) {
        return "=".into();
    }
    let mut runs = Vec::from_iter(path.cigar().runs().map(|(operation, length)| match operation {
        Operation::Insertion => ('D', length),
        Operation::Deletion => ('I', length),
        _ => ('M', length),
    }));
    let (query, target) = (path.query_range(), path.target_range());
    let mut ends = [('D', query.start), ('D', m - query.end)];
    if pair.strand == Strand::Minus {
        runs.reverse();
        ends.reverse();
    }
    let mut all =
        [&[('I', target.start), ends[0]], &runs[..], &[ends[1], ('I', n - target.end)]].concat();
    all.retain(|&(_, length)| length > 0);
    let spelled =
        all.chunk_by(|a, b| a.0 == b.0).map(|same| match same.iter().map(|run| run.1).sum() {
            1_usize => same[0].0.to_string(),
            length => format!("{length}{}", same[0].0),
        });
    spelled.collect()
}

fn sign(strand: Strand) -> char {
    if strand == Strand::Plus { '+' } else { '-' }
}
