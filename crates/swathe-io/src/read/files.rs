//! A regular file, the sequence files of a folder or the volumes of a BLAST database, as they were
//! when they were first opened.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use swathe_core::{Alphabet, Error, Result};

use super::blastdb::{self, Stem, Volume};
use super::file_reader::FileReader;
use super::format::InputFormat;
use super::member::{Content, Member};
use super::messages::{printable, quoted};
use super::open::{open, scanner_of};
use super::origin::Origin;
use super::source::uncompressed;
use super::stored::Stamp;
use super::{BlastDatabase, Filter, Guess, Source, Warnings};

/// A chunk's position is its file's number in the folder, above this many bits of offset.
const OFFSET_BITS: u32 = 43;
const MAX_FILES: usize = 1 << 20;

/// A file with one of these is meant to hold sequences, so whatever is wrong with it is reported.
const EXTENSIONS: &[&str] = &[
    "a2m", "a3m", "afa", "aln", "embl", "fa", "faa", "fas", "fasta", "fastq", "ffn", "fna", "fq",
    "frn", "fsa", "gb", "gbff", "gbk", "genbank", "mfa", "pep", "pir", "seq", "sto",
];

/// Files that can be read any number of times, and are refused once they have changed.
#[derive(Clone)]
pub struct Files {
    pub(super) name: String,
    pub(super) guess: Guess,
    pub(super) members: Arc<[Member]>,
    pub(super) database: Option<Arc<BlastDatabase>>,
}

impl Files {
    /// The paths of all that they are read from.
    pub fn paths(&self) -> Vec<&Path> {
        match &self.database {
            Some(database) => database.paths.iter().map(PathBuf::as_path).collect(),
            None => self.members.iter().filter_map(Member::path).collect(),
        }
    }

    /// The bytes that one pass goes through.
    pub fn size(&self) -> u64 {
        self.members.iter().map(Member::size).sum()
    }

    /// The BLAST database that they make up, if they do.
    pub fn blast_database(&self) -> Option<&BlastDatabase> {
        self.database.as_deref()
    }

    /// Their BLAST database, less what the filter hides. None if they are not one.
    pub fn filtered(&self, filter: &Filter) -> Option<Self> {
        let database = BlastDatabase { size: None, ..self.blast_database()?.clone() };
        let member = |Member { content, origin }: &Member| {
            let Content::Volume(volume) = content else { return None };
            let content = Content::Volume(volume.filtered(filter).into());
            Some(Member { content, origin: origin.clone() })
        };
        let members = self.members.iter().map(member).collect::<Option<_>>()?;
        Some(Self { members, database: Some(database.into()), ..self.clone() })
    }

    /// The databases of one kind that BLAST's `-db` would find for `names`, as one, whatever other
    /// files have those names. None if it would find none of them.
    pub fn of_blast_names(
        names: &str,
        alphabet: Alphabet,
        warnings: &Warnings,
    ) -> Result<Option<Self>> {
        let name = Source::Path(names.into());
        let stems = blastdb::by_names(names, alphabet).map_err(|error| error.at(&name))?;
        (!stems.is_empty()).then(|| Self::of_blast(&name, &stems, warnings)).transpose()
    }

    /// The database that a path names, unless a sequence file or nothing goes by that name.
    pub(super) fn of_blast_path(source: &Source, warnings: &Warnings) -> Result<Option<Self>> {
        let Source::Path(path) = source else { return Ok(None) };
        let stem = blastdb::by_path(path).map_err(|error| error.at(source))?;
        stem.map(|stem| Self::of_blast(source, &[stem], warnings)).transpose()
    }

    fn of_blast(source: &Source, stems: &[Stem], warnings: &Warnings) -> Result<Self> {
        let (database, volumes) = blastdb::open(stems, warnings)?;
        let guess = if database.alphabet == Alphabet::Dna { Guess::Dna } else { Guess::Protein };
        let mut next =
            Origin { guess, is_empty: database.records == 0, ..Origin::new(source, warnings) };
        let member = |volume: Arc<Volume>| {
            let origin = Arc::new(next.clone());
            next.base += volume.records;
            Member { content: Content::Volume(volume), origin }
        };
        let members = volumes.into_iter().map(member).collect();
        Ok(Self { name: source.to_string(), guess, members, database: Some(database.into()) })
    }

    /// The sequence files in a folder, in the byte order of their names.
    pub(super) fn in_folder(path: &Path, format: InputFormat, warnings: &Warnings) -> Result<Self> {
        let name = Source::Path(path.into()).to_string();
        let (mut members, mut skipped) = (Vec::new(), Vec::new());
        for path in visible_entries(path).map_err(|error| error.at(&name))? {
            match examine(&path, format, warnings)? {
                None => skipped.push(path),
                Some((origin, _)) if origin.is_empty => warnings.warn(&skipped_empty(&origin.name)),
                Some((mut origin, stamp)) => {
                    origin.give_remarks();
                    Arc::make_mut(&mut origin).base = (members.len() as u64) << OFFSET_BITS;
                    members.push(Member { content: Content::File(path, stamp), origin });
                }
            }
        }
        if members.is_empty() {
            return Err(Error::input("there are no sequence files in this folder")
                .at(name)
                .with_hint("name the files themselves; folders within it are not read"));
        } else if members.len() > MAX_FILES {
            return Err(Error::input(format!("the folder has more than {MAX_FILES} files"))
                .at(name)
                .with_hint("join them into fewer"));
        }
        if let Some(first) = skipped.first().and_then(|path| path.file_name()) {
            let first = quoted(&printable(&first.to_string_lossy()));
            let others = match skipped.len() - 1 {
                0 => String::new(),
                count => format!(" and {count} more"),
            };
            warnings.warn(&format!("{name}: skipped what is not a sequence file: {first}{others}"));
        }
        let origins = || members.iter().map(|member| &member.origin);
        let with =
            |guess| origins().find(|origin| origin.guess == guess).map(|origin| &origin.name);
        if let (Some(dna), Some(protein)) = (with(Guess::Dna), with(Guess::Protein)) {
            warnings.warn(&format!(
                "{dna} looks like DNA, but {protein} like protein, and both are read in one \
                 alphabet; keep them in separate folders"
            ));
        }
        let guess = Guess::of_all(origins().map(|origin| origin.guess));
        Ok(Self { name, guess, members: members.into(), database: None })
    }
}

/// The warning for an input, called `name`, that has no records while others have.
pub fn skipped_empty(name: &str) -> String {
    format!("{name}: there are no sequences in it, so it is skipped")
}

pub(super) fn open_path(
    path: &Path,
    format: InputFormat,
    warnings: &Warnings,
) -> Result<(FileReader, Option<Stamp>)> {
    let source = Source::Path(path.into());
    let (scanner, stamp) = scanner_of(path).map_err(|error| error.at(&source))?;
    Ok((open(&source, scanner, format, warnings)?, stamp))
}

pub(super) fn visible_entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        if !entry.file_name().as_encoded_bytes().starts_with(b".") {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths)
}

/// What an entry of a folder holds, if its name or else its content shows it to be a sequence file.
fn examine(
    path: &Path,
    format: InputFormat,
    warnings: &Warnings,
) -> Result<Option<(Arc<Origin>, Stamp)>> {
    let inner = uncompressed(path);
    let extension = inner.extension().unwrap_or_default();
    let is_named = EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known));
    // To open a named pipe would be to wait for its writer. A workbook beside sequence files describes them.
    if path.exists() && !path.is_file() || extension.eq_ignore_ascii_case("xlsx") {
        return Ok(None);
    }
    let (reader, stamp) = match open_path(path, format, warnings) {
        Ok(opened) => opened,
        Err(error) if is_named => return Err(error),
        Err(_) => return Ok(None),
    };
    let origin = reader.origin;
    let is_evident = origin.is_evident && !origin.is_empty && origin.refusal.is_none();
    Ok(stamp.filter(|_| is_named || is_evident).map(|stamp| (origin, stamp)))
}
