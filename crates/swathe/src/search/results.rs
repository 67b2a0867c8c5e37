//! What a search finds.

use std::cmp::Reverse;
use std::sync::Arc;

use swathe_core::sequences::id_of;
use swathe_core::{Alignment, Score, Sequences, Strand};
use swathe_io::write::{Record, Row};
use swathe_simd::Area;

use super::view::Reading;

/// A record's place in the database.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Order {
    pub input: usize,
    pub position: u64,
}

/// Where a hit ranks among those on other records. The lesser place is the better one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    score: Reverse<Score>,
    pub order: Order,
}

impl Place {
    pub fn new(score: Score, order: Order) -> Self {
        Self { score: Reverse(score), order }
    }

    pub fn score(self) -> Score {
        self.score.0
    }
}

/// A record of the database, shared by its hits.
#[derive(Debug, PartialEq)]
pub(super) struct Target {
    pub order: Order,
    pub header: String,
    pub length: usize,
    /// Kept only for a traceback that is put off until the best hits are known.
    pub codes: Vec<u8>,
}

/// One alignment of a query with a target.
#[derive(Clone, Debug, PartialEq)]
pub struct Hit {
    pub(super) target: Arc<Target>,
    pub(super) score: Score,
    /// Of the query and of the target.
    pub(super) readings: [Reading; 2],
    pub(super) alignment: Option<Box<Alignment>>,
    /// Where the alignment ends, if that is known while its traceback is put off.
    pub(super) end: Option<Box<Area>>,
    pub(super) distance: Option<Score>,
    /// The E-value and the bit score.
    pub(super) significance: Option<(f64, f64)>,
}

impl Hit {
    pub(super) fn new(target: Arc<Target>, score: Score, readings: [Reading; 2]) -> Self {
        Self {
            target,
            score,
            readings,
            alignment: None,
            end: None,
            distance: None,
            significance: None,
        }
    }

    /// The first word of the target's header.
    pub fn target_id(&self) -> &str {
        id_of(&self.target.header)
    }

    /// The target's whole header.
    pub fn target_header(&self) -> &str {
        &self.target.header
    }

    /// The target's length; in nucleotides, if it is translated.
    pub fn target_length(&self) -> usize {
        self.target.length
    }

    /// The raw score.
    pub fn score(&self) -> Score {
        self.score
    }

    /// How many hits this good chance would give, where that is known.
    pub fn evalue(&self) -> Option<f64> {
        self.significance.map(|(evalue, _)| evalue)
    }

    /// The score in bits, where E-values are known.
    pub fn bit_score(&self) -> Option<f64> {
        self.significance.map(|(_, bits)| bits)
    }

    /// `Minus` if the query matches the target's other strand.
    pub fn strand(&self) -> Strand {
        if self.readings[0].is_reversed() == self.readings[1].is_reversed() {
            Strand::Plus
        } else {
            Strand::Minus
        }
    }

    /// The query's frame, ±1 to ±3, if it is translated.
    pub fn query_frame(&self) -> Option<i8> {
        Some(self.readings[0].frame()).filter(|&frame| frame != 0)
    }

    /// The target's frame, ±1 to ±3, if it is translated.
    pub fn target_frame(&self) -> Option<i8> {
        Some(self.readings[1].frame()).filter(|&frame| frame != 0)
    }

    /// The alignment, unless the search was [without](super::Search::without_alignments) them.
    ///
    /// As in BLAST, a DNA query reads forwards, and on the minus strand the target's letters are
    /// reverse-complemented. Both ranges ascend on the sequences as given, in nucleotides where
    /// those are translated.
    pub fn alignment(&self) -> Option<&Alignment> {
        self.alignment.as_deref()
    }

    pub(super) fn place(&self) -> Place {
        Place::new(self.score, self.target.order)
    }

    /// By score, then database order, then position, then strand or frame.
    pub(super) fn rank(&self) -> impl Ord + use<> {
        let start = self.alignment().map(|alignment| alignment.target_range().start);
        let readings = self.readings.map(|reading| (reading.is_reversed(), reading.frame().abs()));
        (self.place(), start, readings)
    }

    #[doc(hidden)]
    pub fn row(&self) -> Row<'_> {
        let target = Record {
            header: &self.target.header,
            length: self.target.length,
            codes: &[],
            quality: &[],
        };
        let mut row = Row::new(target, self.score);
        (row.alignment, row.distance) = (self.alignment(), self.distance);
        (row.evalue, row.bit_score) = (self.evalue(), self.bit_score());
        (row.strand, [row.query_frame, row.target_frame]) =
            (self.strand(), self.readings.map(Reading::frame));
        row
    }
}

/// How much was searched.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DatabaseSummary {
    pub(super) letters: u64,
    pub(super) records: u64,
    pub(super) references: Vec<Reference>,
}

/// A target, as a SAM header lists it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Reference {
    pub order: Order,
    pub id: String,
    pub length: usize,
}

impl DatabaseSummary {
    /// The letters of all records.
    pub fn letters(&self) -> u64 {
        self.letters
    }

    /// The number of records.
    pub fn records(&self) -> u64 {
        self.records
    }

    /// Each target's ID and length, if the search was asked to list them.
    #[doc(hidden)]
    pub fn references(&self) -> impl Iterator<Item = (&str, usize)> {
        self.references.iter().map(|reference| (reference.id.as_str(), reference.length))
    }

    pub(super) fn add(&mut self, (first, sequences): (Order, &Sequences), with_references: bool) {
        self.letters += sequences.all_codes().len() as u64;
        self.records += sequences.len() as u64;
        if with_references {
            let reference = |record| Reference {
                order: Order { position: first.position + record as u64, ..first },
                id: sequences.id(record).into(),
                length: sequences.codes(record).len(),
            };
            self.references.extend((0..sequences.len()).map(reference));
        }
    }
}

/// A query and its hits.
#[derive(Clone)]
pub struct QueryHits {
    pub(super) queries: Arc<Sequences>,
    pub(super) record: usize,
    pub(super) database: Arc<DatabaseSummary>,
    pub(super) hits: Vec<Hit>,
    pub(super) may_have_more: bool,
    /// If the limit was reached. In a shard, a hit of another may hold it.
    pub(super) last_place: Option<Place>,
}

impl QueryHits {
    /// The first word of the query's header.
    pub fn query_id(&self) -> &str {
        self.queries.id(self.record)
    }

    /// The query's whole header.
    pub fn query_header(&self) -> &str {
        self.queries.header(self.record)
    }

    /// The query's length; in nucleotides, if it is translated.
    pub fn query_length(&self) -> usize {
        self.queries.codes(self.record).len()
    }

    /// The hits by score, then database order, then position, then strand or frame.
    pub fn hits(&self) -> &[Hit] {
        &self.hits
    }

    /// Whether the last hit that the limit allows passed the cuts, so that others might have too.
    pub fn may_have_more(&self) -> bool {
        self.may_have_more
    }

    /// How much was searched.
    pub fn database(&self) -> &DatabaseSummary {
        &self.database
    }

    #[doc(hidden)]
    pub fn query_record(&self) -> Record<'_> {
        let (codes, quality) = (self.queries.codes(self.record), self.queries.quality(self.record));
        Record { header: self.query_header(), length: codes.len(), codes, quality }
    }
}

impl std::fmt::Debug for QueryHits {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("QueryHits")
            .field("query", &self.query_id())
            .field("hits", &self.hits)
            .finish_non_exhaustive()
    }
}
