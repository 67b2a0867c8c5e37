//! An HSP of a search, and its target.

use std::cmp::Reverse;
use std::sync::Arc;

use swathe_core::calibration::Rating;
use swathe_core::hmm::Domain;
use swathe_core::sequences::id_of;
use swathe_core::{Alignment, Score, Strand, Trace};
use swathe_io::labels::Labels;
use swathe_io::write::{Record, Row};
use swathe_simd::Area;

use super::hsp::Rectangle;
use super::ranking::{Rank, merit};
use crate::stage::context::Frame;

/// A record's place in the database.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Ordinal {
    pub input: usize,
    pub position: u64,
}

/// A record of the database, shared by its hits.
#[derive(Debug, PartialEq)]
pub(crate) struct Target {
    pub ordinal: Ordinal,
    pub header: String,
    pub seq_ids: String,
    pub length: usize,
    /// Kept only for a traceback that is put off until the best hits are known.
    pub codes: Vec<u8>,
}

/// Where an alignment lies that is nearly as good as a hit, but that the defaults leave out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FurtherCopy {
    InQuery,
    InTarget,
}

/// What is known of where an alignment lies, in the positions of its contexts.
#[derive(Clone, Debug)]
pub(crate) enum Location {
    End(Area),
    /// `beside` is the most that another can score, if it shares no letter of the target with it.
    Path {
        path: Trace,
        beside: i64,
    },
    /// In one of these parts of the target's tables, each with its frames and its best score.
    Regions(Vec<([Frame; 2], Rectangle, i64)>),
}

/// One alignment of a query with a target.
#[derive(Clone, Debug)]
pub struct Hit {
    pub(crate) target: Arc<Target>,
    pub(crate) score: Score,
    /// Of the query and of the target.
    pub(crate) frames: [Frame; 2],
    pub(crate) alignment: Option<Box<Alignment>>,
    /// While the alignment is put off.
    pub(crate) location: Option<Box<Location>>,
    pub(crate) further_copy: Option<FurtherCopy>,
    pub(crate) distance: Option<Score>,
    /// Under a definition that was asked for.
    pub(crate) identity: Option<f64>,
    /// In a calibrated search.
    pub(crate) rating: Option<Rating>,
    /// The E-value and the bit score.
    pub(crate) significance: Option<(f64, f64)>,
    pub(crate) domain: Option<Box<Domain>>,
}

/// Hits are equal if all that can be read of them is.
impl PartialEq for Hit {
    fn eq(&self, other: &Self) -> bool {
        let key =
            |hit: &Self| (hit.rank(), hit.score, hit.target.length, hit.frames, hit.significance);
        key(self) == key(other)
            && self.domain == other.domain
            && self.target_taxids() == other.target_taxids()
            && (self.target_header(), self.alignment())
                == (other.target_header(), other.alignment())
    }
}

impl Hit {
    pub(crate) fn new(target: Arc<Target>, score: Score, frames: [Frame; 2]) -> Self {
        let (alignment, location, further_copy, distance, identity, rating, significance) =
            Default::default();
        Self {
            target,
            score,
            frames,
            alignment,
            location,
            further_copy,
            distance,
            identity,
            rating,
            significance,
            domain: None,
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

    /// The target's taxids, ascending. Only a record of a BLAST database can have any.
    pub fn target_taxids(&self) -> Vec<u32> {
        let mut taxids = Labels::of(&self.target.seq_ids).distinct_taxids();
        taxids.retain(|&taxid| taxid != 0);
        taxids
    }

    /// The target's length; in nucleotides, if it is translated.
    pub fn target_length(&self) -> usize {
        self.target.length
    }

    /// The raw score. That of a model's hit is its bit score.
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
        if self.frames[0].is_minus() == self.frames[1].is_minus() {
            Strand::Plus
        } else {
            Strand::Minus
        }
    }

    /// The query's frame, ±1 to ±3, if it is translated.
    pub fn query_frame(&self) -> Option<i8> {
        Some(self.frames[0].number()).filter(|&frame| frame != 0)
    }

    /// The target's frame, ±1 to ±3, if it is translated.
    pub fn target_frame(&self) -> Option<i8> {
        Some(self.frames[1].number()).filter(|&frame| frame != 0)
    }

    /// The alignment, unless the search was [without](crate::search::Search::without_alignments) them.
    ///
    /// As in BLAST, a DNA query reads forwards, and on the minus strand the target's letters are
    /// reverse-complemented. Both ranges ascend on the sequences as given, in nucleotides where
    /// those are translated.
    pub fn alignment(&self) -> Option<&Alignment> {
        self.alignment.as_deref()
    }

    /// The identity from 0 to 1, as the search [defines](crate::search::Search::with_identity) it, if the
    /// hit has its alignment.
    pub fn identity(&self) -> Option<f64> {
        self.identity.or(self.alignment().map(Alignment::identity))
    }

    /// The envelope, and the scores of the whole target, if the query is a hidden Markov model.
    pub fn domain(&self) -> Option<&Domain> {
        self.domain.as_deref()
    }

    pub(crate) fn rank(&self) -> Rank {
        Rank { merit: Reverse(merit(self.score, self.rating)), target: self.target.ordinal }
    }

    #[doc(hidden)]
    pub fn row(&self) -> Row<'_> {
        let Target { header, seq_ids, length, .. } = &*self.target;
        let mut row = Row::new(Record::named(header, seq_ids, *length), self.score);
        row.target_number = (self.target.ordinal.input, self.target.ordinal.position);
        (row.alignment, row.distance, row.identity) =
            (self.alignment(), self.distance, self.identity);
        (row.evalue, row.bit_score, row.domain) = (self.evalue(), self.bit_score(), self.domain());
        (row.strand, [row.query_frame, row.target_frame]) =
            (self.strand(), self.frames.map(Frame::number));
        row
    }
}
