//! The result of a clustering.

use std::io::Write;

use swathe_core::{Result, Strand};

use super::driver::Joins;
use super::set::{SequenceSet, size_field};
use crate::allvsall::Pair;

/// The clusters, in the order in which their representatives were taken. A representative that was given
/// has one only if some sequence joined it.
#[derive(Debug)]
pub struct Clusters {
    pub(super) set: SequenceSet,
    joins: Joins,
    /// The places of each cluster in turn, and where each starts.
    places: Vec<usize>,
    starts: Vec<usize>,
}

/// A representative and the sequences that joined it.
#[derive(Clone, Copy)]
pub struct Cluster<'a> {
    all: &'a Clusters,
    /// In the order in which they were taken.
    pub(super) places: &'a [usize],
}

/// A sequence of a cluster.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Member<'a> {
    /// The first word of its header.
    pub id: &'a str,
    /// The number of its input, from 0. Those with the given representatives follow the others.
    pub input: usize,
    /// Its place in that input, from 0.
    pub record: usize,
    /// Its identity with the representative, from 0 to 1, unless it is that.
    pub identity: Option<f64>,
    /// The strand of the representative that it matches.
    pub strand: Strand,
}

impl Clusters {
    pub(super) fn new(set: SequenceSet, joins: Joins) -> Self {
        let representative =
            |&place: &usize| joins[place].as_ref().map_or(place, |pair| pair.target);
        let mut sorted = Vec::from_iter(0..joins.len());
        sorted.sort_by_cached_key(representative);
        let (mut places, mut starts) = (Vec::new(), vec![0]);
        for own in sorted.chunk_by(|a, b| representative(a) == representative(b)) {
            if own.len() > 1 || own[0] >= set.given {
                places.extend(own);
                starts.push(places.len());
            }
        }
        Self { set, joins, places, starts }
    }

    /// Each cluster.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Cluster<'_>> {
        self.starts
            .windows(2)
            .map(|ends| Cluster { all: self, places: &self.places[ends[0]..ends[1]] })
    }

    /// Writes the representatives as FASTA, but for those that were given. If any name has `;size=N`, each
    /// of theirs gets the [size](Cluster::size) of its cluster.
    pub fn write_representatives(&self, mut out: impl Write) -> Result<()> {
        let has_sizes = self.set.entries.iter().any(|entry| entry.size.is_some());
        for cluster in self.iter().filter(|cluster| !cluster.is_given()) {
            let place = cluster.places[0];
            let (header, id, size) =
                (self.set.record(place).header, self.set.id(place), cluster.size());
            match size_field(id) {
                Some(field) => {
                    writeln!(out, ">{}{size}{}", &id[..field.start], &header[field.end..])
                }
                None if has_sizes => writeln!(
                    out,
                    ">{};size={size}{}",
                    id.trim_end_matches(';'),
                    &header[id.len()..]
                ),
                None => writeln!(out, ">{header}"),
            }?;
            out.write_all(self.set.letters(place))?;
            out.write_all(b"\n")?;
        }
        Ok(out.flush()?)
    }

    /// How many sequences, clusters and singletons there are.
    #[doc(hidden)]
    pub fn summary(&self) -> String {
        let counted = |count: usize, noun: &str| {
            format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
        };
        let own = self.set.entries.len() - self.set.given;
        let singletons = self.iter().filter(|cluster| cluster.places.len() == 1).count();
        let [own, clusters, singletons] =
            [(own, "sequence"), (self.iter().len(), "cluster"), (singletons, "singleton")]
                .map(|(count, noun)| counted(count, noun));
        let given = self.iter().filter(Cluster::is_given);
        let joined: usize = given.map(|cluster| cluster.places.len() - 1).sum();
        let given =
            (self.set.given > 0).then(|| format!("; {joined} joined a given representative"));
        format!("{own} in {clusters}, with {singletons}{}", given.unwrap_or_default())
    }

    /// The pair of a record and its representative, if it was aligned.
    pub(super) fn pair(&self, place: usize) -> Option<&Pair> {
        self.joins[place].as_deref()
    }
}

impl<'a> Cluster<'a> {
    /// The representative, and then the others in the order in which they were taken.
    pub fn members(&self) -> impl ExactSizeIterator<Item = Member<'a>> + use<'a> {
        let Self { all, places } = *self;
        places.iter().map(|&place| {
            let [input, record] = all.set.entries[place].source;
            let pair = all.pair(place).filter(|pair| pair.target != place);
            let (identity, strand) =
                pair.map_or((None, Strand::Plus), |pair| (pair.identity, pair.strand));
            Member { id: all.set.id(place), input, record, identity, strand }
        })
    }

    /// The sum of its members' abundances. One without `;size=N` in its name counts for 1.
    pub fn size(&self) -> u64 {
        let sizes = self.places.iter().map(|&place| self.all.set.entries[place].size.unwrap_or(1));
        sizes.fold(0, u64::saturating_add)
    }

    /// Whether its representative was [given](super::Clustering::against).
    pub fn is_given(&self) -> bool {
        self.places[0] < self.all.set.given
    }
}

impl std::fmt::Debug for Cluster<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.members()).finish()
    }
}
