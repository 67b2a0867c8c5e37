//! Alignments as the rows of a format.

use std::io::Write;

use swathe::{Aligner, Alignment, Alphabet, Cutoff, Mode, PairStream, RecordPair, Result};
use swathe_core::Sequences;
use swathe_core::statistics::{DatabaseSize, Program, Statistics};
use swathe_io::write::{Format, Output, Record, Row, Writer};

use super::method::{AllFound, Found, Method};

pub struct Rows<'a> {
    aligner: &'a Aligner,
    method: Method,
    cutoff: Cutoff,
    writer: Writer,
    statistics: Option<Statistics>,
}

/// What a worker makes of a pair: the bytes, unless its rows must wait for others or are many.
enum Done {
    Printed(Vec<u8>),
    Found(AllFound),
}

/// A row that waits for the rest of its query's, with its target's header and length.
type Waiting = (String, usize, Found);

impl<'a> Rows<'a> {
    pub fn new(aligner: &'a Aligner, method: Method, cutoff: Cutoff, writer: Writer) -> Self {
        let is_dna = aligner.scoring().alphabet() == Alphabet::Dna;
        let program = if is_dna { Program::Blastn } else { Program::Blastp };
        let is_defined = aligner.mode() == Mode::Local && !matches!(method, Method::Gaps(_));
        let statistics = Statistics::of(aligner.scoring(), program).filter(|_| is_defined);
        Self { aligner, method, cutoff, writer, statistics }
    }

    pub fn write(&self, mut stream: PairStream, output: &mut Output) -> Result<()> {
        let layout = self.writer.layout();
        let targets = layout.needs_references().then(|| stream.load_targets()).transpose()?;
        self.writer.header(output, targets.into_iter().flat_map(references))?;
        let is_many = matches!(self.method, Method::AllOptimal(..));
        if is_many {
            stream.keep_few_results();
        }
        let work = |pair: RecordPair| {
            let found = self.find(pair)?;
            if is_many || layout.needs_grouping() {
                return Ok(Done::Found(found));
            }
            let mut bytes = Vec::new();
            self.print_each(&mut bytes, pair, found).map(|()| Done::Printed(bytes))
        };
        let mut waiting = Vec::new();
        let queries = stream.run(work, |pair, done| match done {
            Done::Printed(bytes) => Ok(output.write_all(&bytes)?),
            Done::Found(found) if !layout.needs_grouping() => self.print_each(output, pair, found),
            Done::Found(found) => {
                waiting
                    .extend(found.map(|one| (pair.target.header.into(), pair.target.length, one)));
                match pair.ends_query {
                    true => self.print_group(output, pair.query, &std::mem::take(&mut waiting)),
                    false => Ok(()),
                }
            }
        })?;
        self.writer.footer(output, queries)
    }

    fn find(&self, pair: RecordPair) -> Result<AllFound> {
        let (layout, metric) = (self.writer.layout(), self.aligner.scoring().scheme().metric());
        if self.method == Method::Plain && !layout.needs_alignment(metric) {
            let score =
                self.aligner.score_codes([pair.query.codes, pair.target.codes], self.cutoff)?;
            let found = score.map(|score| Found { score, alignment: None, rotations: None });
            return Ok(Box::new(found.into_iter()));
        }
        let found = self.method.align(self.aligner, pair, self.cutoff)?;
        let has_positions = layout.format != Format::Fasta;
        Ok(if self.method == Method::Circular && has_positions {
            Box::new(found.map(on_original_circles))
        } else {
            found
        })
    }

    fn print_each(&self, out: &mut impl Write, pair: RecordPair, mut all: AllFound) -> Result<()> {
        all.try_for_each(|found| {
            let (mut query, mut target, headers) =
                (pair.query, pair.target, self.rotated_headers(pair, &found));
            if let Some([of_query, of_target]) = &headers {
                (query.header, target.header) = (of_query, of_target);
            }
            self.writer.row(out, query, &self.row(query, target, &found))
        })
    }

    fn print_group(&self, out: &mut impl Write, query: Record, all: &[Waiting]) -> Result<()> {
        let rows = all.iter().map(|(header, length, found)| {
            self.row(query, Record { header, length: *length, ..Record::default() }, found)
        });
        self.writer.query(out, query, &Vec::from_iter(rows))
    }

    /// Where people read them, the headers of circles say their rotations.
    fn rotated_headers(&self, pair: RecordPair, found: &Found) -> Option<[String; 2]> {
        let rotations = found.rotations.filter(|_| !self.writer.layout().format.has_columns())?;
        let headers = [pair.query.header, pair.target.header];
        Some([0, 1].map(|side| format!("{} rotation={}", headers[side], rotations[side])))
    }

    /// E-values take the one target as the whole database.
    fn row<'b>(&self, query: Record, target: Record<'b>, found: &'b Found) -> Row<'b> {
        let database = DatabaseSize { letters: target.length as u64, records: 1 };
        let statistics = self.statistics.filter(|_| query.length > 0 && target.length > 0);
        let of_query = statistics.map(|statistics| statistics.for_query(query.length, database));
        Row {
            alignment: found.alignment.as_ref(),
            evalue: of_query.map(|of_query| of_query.evalue(found.score, target.length)),
            bit_score: statistics.map(|statistics| statistics.bit_score(found.score)),
            ..Row::new(target, found.score)
        }
    }
}

/// The header and length of each target. One that is repeated whole, as under `--paired`, is one.
fn references(targets: &Sequences) -> impl Iterator<Item = (&str, usize)> {
    let mut seen = std::collections::HashSet::new();
    (0..targets.len())
        .filter(move |&at| seen.insert((targets.id(at), targets.codes(at))))
        .map(|at| (targets.header(at), targets.codes(at).len()))
}

/// Counts positions on the circles as they were given, going on past their ends as GFF does.
fn on_original_circles(mut found: Found) -> Found {
    if let Some((alignment, rotations)) = found.alignment.as_mut().zip(found.rotations) {
        let mut parts = alignment.parts().clone();
        for (range, rotation) in [&mut parts.query, &mut parts.target].into_iter().zip(rotations) {
            *range = range.start + rotation..range.end + rotation;
        }
        *alignment = Alignment::from_parts(parts);
    }
    found
}
