//! The names of a record whose IDs were parsed when its BLAST database was built.

use swathe_core::sequences::id_of;

use super::Record;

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
    /// Its deflines. There are none unless its IDs were parsed.
    pub fn deflines(&self) -> impl Iterator<Item = Defline<'a>> + use<'a> {
        self.seq_ids.split_terminator(' ').zip(self.header.split('\x01')).map(|(seq_id, text)| {
            let accession_version = id_of(text);
            let title = text.split_once(' ').map_or("", |(_, title)| title);
            Defline { seq_id, accession_version, title }
        })
    }
}
