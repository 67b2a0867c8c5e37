//! What a search finds.

use std::sync::Arc;

use swathe_core::Sequences;
use swathe_core::statistics::DatabaseSize;
use swathe_io::write::Record;

use super::hit::{Hit, Ordinal};
use super::ranking::Rank;
use super::select::HitList;
use crate::input::Records;
use crate::request::Identity;
use crate::stage::cuts::Cuts;

/// How much was searched.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DatabaseSummary {
    pub(crate) size: DatabaseSize,
    pub(crate) references: Vec<Reference>,
}

/// A target, as a SAM header lists it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Reference {
    pub ordinal: Ordinal,
    pub id: String,
    pub length: usize,
}

impl DatabaseSummary {
    /// The letters of all records.
    pub fn letters(&self) -> u64 {
        self.size.letters
    }

    /// The number of records.
    pub fn records(&self) -> u64 {
        self.size.records
    }

    /// Each target's ID and length, if the search was asked to list them.
    #[doc(hidden)]
    pub fn references(&self) -> impl Iterator<Item = (&str, usize)> {
        self.references.iter().map(|reference| (reference.id.as_str(), reference.length))
    }

    pub(crate) fn add(&mut self, first: Ordinal, sequences: &Sequences, with_references: bool) {
        self.size.letters += sequences.all_codes().len() as u64;
        self.size.records += sequences.len() as u64;
        if with_references {
            let reference = |record| Reference {
                ordinal: Ordinal { position: first.position + record as u64, ..first },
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
    pub(crate) queries: Arc<Sequences>,
    pub(crate) record: usize,
    pub(crate) database: Arc<DatabaseSummary>,
    pub(crate) hits: Vec<Hit>,
    /// Of each target that passes a model's cut although none of its domains does, the best of those.
    pub(crate) unreported: Vec<Hit>,
    pub(crate) may_have_more: bool,
    /// How many of the hits rest on biased composition or repeats.
    pub(crate) biased: usize,
    pub(crate) is_mostly_masked: bool,
    /// If the limit was reached. In a shard, a hit of another may hold it.
    pub(crate) last_rank: Option<Rank>,
}

impl QueryHits {
    /// For one of some records.
    pub(crate) fn new(of: &Records, at: usize, all: &Arc<DatabaseSummary>, list: HitList) -> Self {
        let (queries, record) = (of.chunk.clone(), of.range.start + at);
        let (database, HitList { hits, last: last_rank, .. }) = (all.clone(), list);
        let (unreported, may_have_more, biased, is_mostly_masked) = Default::default();
        Self {
            queries,
            record,
            database,
            hits,
            unreported,
            may_have_more,
            biased,
            is_mostly_masked,
            last_rank,
        }
    }

    /// Gives the hits their identities, unless those are their alignments' own.
    pub(crate) fn set_identities(&mut self, cuts: &Cuts) {
        let length = self.query_length();
        for hit in self.hits.iter_mut().filter(|_| cuts.identity != Identity::Columns) {
            let lengths = [length, hit.target.length];
            hit.identity =
                hit.alignment().map(|path| cuts.identity_of(path.parts(), lengths, None));
        }
    }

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

    /// The hits by score, or by E-value if calibrated; then by database order, then position, then
    /// strand or frame. Those of a model go by the score of their whole target, and then along it.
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
        Record::of(&self.queries, self.record, self.query_length())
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
