//! What the formats are given, and the figures that they all derive from it.

use std::ops::Range;

use swathe_core::hmm::Domain;
use swathe_core::sequences::id_of;
use swathe_core::{Alignment, Alphabet, Mode, Operation, Score, Scoring, Sequences, Strand};

use super::BlastStyle;
use crate::labels::Labels;

/// One of the two sequences of a row.
#[derive(Clone, Copy, Debug, Default)]
pub struct Record<'a> {
    /// The whole header, without its `>`.
    pub header: &'a str,
    /// Its [labels](Self::labels), as text.
    pub seq_ids: &'a str,
    /// The number of letters; of nucleotides, if the sequence is translated.
    pub length: usize,
    /// The whole sequence. It is empty for the targets of a search.
    pub codes: &'a [u8],
    /// The FASTQ qualities, as the file has them; empty if there are none.
    pub quality: &'a [u8],
}

impl<'a> Record<'a> {
    /// One of some sequences, which has so many letters.
    pub fn of(all: &'a Sequences, at: usize, length: usize) -> Self {
        let (codes, quality) = (all.codes(at), all.quality(at));
        Self { header: all.header(at), seq_ids: all.seq_ids(at), length, codes, quality }
    }

    /// One whose letters are not at hand.
    pub fn named(header: &'a str, seq_ids: &'a str, length: usize) -> Self {
        Self { header, seq_ids, length, ..Self::default() }
    }
}

/// The result of one query against one target.
#[derive(Clone, Copy, Debug, Default)]
pub struct Row<'a> {
    /// The target.
    pub target: Record<'a>,
    /// The target's input and its position there. With the header, it tells targets apart.
    pub target_number: (usize, u64),
    /// The raw score.
    pub score: Score,
    /// The path, in BLAST's orientation: on the minus strand the query reads forwards and the
    /// target's letters are reverse-complemented. Its ranges ascend on the sequences as given.
    /// One that crosses the origin of a circle ends beyond the sequence's length.
    pub alignment: Option<&'a Alignment>,
    /// A distance that overrides the alignment's own.
    pub distance: Option<Score>,
    /// An identity, from 0 to 1, that overrides the alignment's own.
    pub identity: Option<f64>,
    /// The E-value, where one is defined.
    pub evalue: Option<f64>,
    /// The bit score, where one is defined.
    pub bit_score: Option<f64>,
    /// The target's strand. If either side is translated, the frames say it instead.
    pub strand: Strand,
    /// The query's frame, ±1 to ±3; 0 unless it is translated.
    pub query_frame: i8,
    /// The target's frame, ±1 to ±3; 0 unless it is translated.
    pub target_frame: i8,
    /// If the query is a hidden Markov model.
    pub domain: Option<&'a Domain>,
}

impl<'a> Row<'a> {
    /// A row on the plus strand with nothing but a score.
    pub fn new(target: Record<'a>, score: Score) -> Self {
        Self { target, score, ..Self::default() }
    }

    pub(super) fn is_translated(&self) -> bool {
        self.query_frame != 0 || self.target_frame != 0
    }

    /// Whether this is DNA against the target's other strand.
    pub(super) fn is_minus(&self) -> bool {
        self.strand == Strand::Minus && !self.is_translated()
    }
}

/// The command whose results are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    /// `swathe search`.
    Search,
    /// `swathe align`.
    Align,
    /// `swathe allvsall`.
    AllVsAll,
    /// `swathe cluster`.
    Cluster,
    /// `swathe pcr`.
    Pcr,
}

swathe_core::named!(Command, "command", {
    "search" => Search, "align" => Align, "allvsall" => AllVsAll, "cluster" => Cluster, "pcr" => Pcr,
});

/// What all the rows of one run share.
#[derive(Clone, Debug)]
pub struct RunInfo {
    /// The command that made the rows.
    pub command: Command,
    /// How they were scored.
    pub scoring: Scoring,
    /// The mode that they were aligned in.
    pub mode: Mode,
    /// The alphabet of the queries as given: DNA, if they are translated.
    pub query_alphabet: Alphabet,
    /// The alphabet of the targets as given: DNA, if they are translated.
    pub target_alphabet: Alphabet,
    /// The names of the database files, for BLAST's formats.
    pub databases: Vec<String>,
    /// Whether `pair` uses terminal colours.
    pub colour: bool,
    /// Whether length, gaps and identity count the free overhangs, as needle's do.
    pub count_end_gaps: bool,
    /// Whether the targets are circles.
    pub is_circular: bool,
    /// Whether the queries are hidden Markov models.
    pub has_models: bool,
    /// What else BLAST's formats need.
    pub blast: BlastStyle,
}

impl RunInfo {
    /// A run without translation, database names, colour, counted end gaps or circles.
    pub fn new(command: Command, scoring: Scoring, mode: Mode) -> Self {
        Self {
            command,
            mode,
            query_alphabet: scoring.alphabet(),
            target_alphabet: scoring.alphabet(),
            scoring,
            databases: Vec::new(),
            colour: false,
            count_end_gaps: false,
            is_circular: false,
            has_models: false,
            blast: BlastStyle::default(),
        }
    }

    /// Whether the queries, and whether the targets, are translated.
    pub(super) fn translated(&self) -> [bool; 2] {
        [self.query_alphabet, self.target_alphabet].map(|given| given != self.scoring.alphabet())
    }
}

/// Where an alignment lies on one of its sequences.
#[derive(Clone, Debug)]
pub(super) struct Span {
    pub range: Range<usize>,
    /// The length of the whole sequence.
    pub length: usize,
    /// How many positions an aligned letter takes: 3 if translated, else 1.
    pub step: usize,
    /// Whether the alignment runs from the range's end to its start.
    pub is_reversed: bool,
}

impl Span {
    /// The first and last position, 1-based and in the alignment's direction.
    pub fn ends(&self) -> [usize; 2] {
        let Range { start, end } = self.range;
        if self.is_reversed { [end, start + 1] } else { [start + 1, end] }
    }

    pub fn crosses_origin(&self) -> bool {
        self.range.end > self.length
    }

    /// The positions that the alignment leaves out before it, and those after it. What it leaves
    /// of a circle whose origin it crosses is one stretch, which counts as before.
    pub fn outside(&self) -> [Range<usize>; 2] {
        let Range { start, end } = self.range;
        match (self.crosses_origin(), self.is_reversed) {
            (true, _) => [end - self.length..start, 0..0],
            (false, true) => [end..self.length, 0..start],
            (false, false) => [0..start, end..self.length],
        }
    }

    /// How many letters or codons lie before the alignment, and how many after it.
    pub fn overhangs(&self) -> [usize; 2] {
        self.outside().map(|positions| positions.len() / self.step)
    }

    /// How many letters or codons lie between the start of its strand and the alignment.
    pub fn offset(&self) -> usize {
        let turns = if self.crosses_origin() { 2 } else { 1 };
        let from_end = (turns * self.length).saturating_sub(self.range.end);
        (if self.is_reversed { from_end } else { self.range.start }) / self.step
    }
}

/// A row with its query and its alignment.
#[derive(Clone, Copy)]
pub(super) struct Aligned<'a> {
    pub info: &'a RunInfo,
    pub query: &'a Record<'a>,
    pub row: &'a Row<'a>,
    pub alignment: &'a Alignment,
}

impl Aligned<'_> {
    pub fn query_span(&self) -> Span {
        span(self.alignment.query_range(), self.query, self.row.query_frame)
    }

    pub fn target_span(&self) -> Span {
        let span = span(self.alignment.target_range(), &self.row.target, self.row.target_frame);
        Span { is_reversed: span.is_reversed || self.row.is_minus(), ..span }
    }

    pub fn count(&self, operation: Operation) -> usize {
        self.alignment.cigar().count(operation)
    }

    pub fn length(&self) -> usize {
        self.alignment.cigar().len() + self.end_gaps()
    }

    pub fn gaps(&self) -> usize {
        self.count(Operation::Insertion) + self.count(Operation::Deletion) + self.end_gaps()
    }

    pub fn percent_identity(&self) -> f64 {
        let own = || percent(self.count(Operation::Match), self.length());
        self.row.identity.map_or_else(own, |identity| 100.0 * identity)
    }

    fn end_gaps(&self) -> usize {
        if !self.info.count_end_gaps || self.info.mode == Mode::Local {
            return 0;
        }
        [self.query_span(), self.target_span()].iter().flat_map(Span::overhangs).sum()
    }
}

fn span(range: Range<usize>, record: &Record, frame: i8) -> Span {
    let step = if frame == 0 { 1 } else { 3 };
    Span { range, length: record.length, step, is_reversed: frame < 0 }
}

/// A share from 0 to 100; 0 if the whole is empty.
pub(super) fn percent(part: usize, whole: usize) -> f64 {
    part as f64 / whole.max(1) as f64 * 100.0
}

/// One of the names of a record. Identical sequences may share a record, each with its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Defline<'a> {
    /// The ID in full, such as `gi|123|ref|NP_000001.2|`.
    pub seq_id: &'a str,
    /// Such as `NP_000001.2`.
    pub accession_version: &'a str,
    /// The words after the ID, if there are any.
    pub title: &'a str,
}

impl<'a> Defline<'a> {
    /// Its GI number, or else 0.
    pub(super) fn gi(&self) -> &'a str {
        self.seq_id.strip_prefix("gi|").and_then(|rest| rest.split('|').next()).unwrap_or("0")
    }

    /// The accession without its version. A local name such as `contig.1` has no version.
    pub fn accession(&self) -> &'a str {
        let is_field = self.seq_id.rsplit('|').skip(1).any(|field| field == self.accession_version);
        match self.accession_version.rsplit_once('.') {
            Some((accession, version)) if is_field && version.parse::<u64>().is_ok() => accession,
            _ => self.accession_version,
        }
    }
}

impl<'a> Record<'a> {
    /// Its IDs in full and its taxids, if it is from a BLAST database.
    #[inline]
    pub fn labels(&self) -> Labels<'a> {
        Labels::of(self.seq_ids)
    }

    /// Its deflines. There are none unless its IDs were parsed.
    pub fn deflines(&self) -> impl Iterator<Item = Defline<'a>> + use<'a> {
        self.labels().seq_ids.split_terminator(' ').zip(self.header.split('\x01')).map(
            |(seq_id, text)| {
                let accession_version = id_of(text);
                let title = text.split_once(' ').map_or("", |(_, title)| title);
                Defline { seq_id, accession_version, title }
            },
        )
    }
}
