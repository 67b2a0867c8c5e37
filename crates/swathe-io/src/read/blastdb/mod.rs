//! BLAST databases of versions 4 and 5, as `makeblastdb` writes them.
//!
//! ```text
//! name -> locate -> alias -> volumes: index -> VolumeReader -> Slice -> letters, deflines -> Sequences
//! ```
//!
//! A volume is three files: an index, the headers and the letters. The other files of a database
//! only serve to look records up, and are not read.

mod alias;
mod ber;
mod deflines;
mod letters;
mod locate;
mod seq_id;
mod slice;
mod volume;
mod volume_reader;

use std::fmt::Display;
use std::path::PathBuf;
use std::sync::Arc;

use swathe_core::{Alphabet, Error, Result};

use super::chunk::Origin;
use super::member::{Content, Member};
use super::{Files, Guess, Source, Warnings};
use alias::Listing;
use locate::Stem;
pub(super) use slice::Slice;
pub(super) use volume::Volume;
pub(super) use volume_reader::VolumeReader;

/// What a BLAST database says of itself.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BlastDatabase {
    /// Its title. Those of several parts are joined by semicolons.
    pub title: String,
    /// When its first volume was built, in the words of `makeblastdb`.
    pub date: String,
    /// Protein or DNA.
    pub alphabet: Alphabet,
    /// The number of records in its volumes.
    pub records: u64,
    /// The number of letters in its volumes.
    pub letters: u64,
    /// The alias files, and then the files of each volume.
    pub(super) paths: Vec<PathBuf>,
}

impl Files {
    /// The databases of one kind that BLAST's `-db` would find for `names`, as one, whatever other
    /// files have those names. None if it would find none of them.
    pub fn of_blast_names(
        names: &str,
        alphabet: Alphabet,
        warnings: &Warnings,
    ) -> Result<Option<Self>> {
        let name = Source::Path(names.into());
        let stems = locate::by_names(names, alphabet).map_err(|error| error.at(&name))?;
        (!stems.is_empty()).then(|| open(&name, &stems, warnings)).transpose()
    }

    /// The database that a path names, unless a sequence file or nothing goes by that name.
    pub(super) fn of_blast_path(source: &Source, warnings: &Warnings) -> Result<Option<Self>> {
        let Source::Path(path) = source else { return Ok(None) };
        let stem = locate::by_path(path).map_err(|error| error.at(source))?;
        stem.map(|stem| open(source, &[stem], warnings)).transpose()
    }
}

fn open(source: &Source, stems: &[Stem], warnings: &Warnings) -> Result<Files> {
    let (Listing { title, aliases, volumes }, alphabet) =
        (Listing::of(stems, warnings)?, stems[0].alphabet);
    let volume_files = volumes.iter().flat_map(|volume| volume.paths());
    let database = BlastDatabase {
        title,
        date: volumes[0].date.clone(),
        alphabet,
        records: volumes.iter().map(|volume| volume.records).sum(),
        letters: volumes.iter().map(|volume| volume.letters).sum(),
        paths: aliases.into_iter().chain(volume_files).collect(),
    };
    let guess = if alphabet == Alphabet::Dna { Guess::Dna } else { Guess::Protein };
    let mut next =
        Origin { guess, is_empty: database.records == 0, ..Origin::new(source, warnings) };
    let member = |volume: Arc<Volume>| {
        let origin = Arc::new(next.clone());
        next.base += volume.records;
        Member { content: Content::Volume(volume), origin }
    };
    let members = volumes.into_iter().map(member).collect();
    Ok(Files { name: source.to_string(), guess, members, database: Some(database.into()) })
}

fn damaged(cause: impl Display) -> Error {
    Error::input(format!("the BLAST database is damaged: {cause}"))
        .with_hint("copy all of its files again, or rebuild it with makeblastdb")
}
