//! Where sequences come from: a file, a pipe or memory.

mod filter;
mod inspect;
mod open;
mod records;
mod stream;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use swathe_core::profile::Evidence;
use swathe_core::{Encoding, Error, Result, Sequences};
use swathe_io::part::{Digest, sample_files};
use swathe_io::read::{
    BlastDatabase, Files, Guess, InputFormat, Library, Reader, Warnings, no_sequences,
    skipped_empty, warn_of_duplicate_ids,
};

use crate::{Runtime, lock};
pub(crate) use records::{Cursor, Records};
pub(crate) use stream::{Stream, Unparsed};

/// Sequences to align, from a file or from memory. Clones share the same data.
///
/// A file may be FASTA, FASTQ, GenBank, EMBL, an alignment, a table or a bare sequence, plain or
/// compressed. A BLAST database goes by its name, or by that of one of its files. Warnings go to
/// the observer of the job that reads it.
#[derive(Clone)]
pub struct Input(Arc<Shared>);

struct Shared {
    name: String,
    guess: Guess,
    format: InputFormat,
    /// Whether it is a file or a pipe without records.
    is_empty: bool,
    lacks_header: bool,
    /// The path by which it was opened.
    path: Option<PathBuf>,
    content: Content,
    inbox: Inbox,
}

impl Shared {
    fn in_memory(name: String, guess: Guess, content: Content) -> Self {
        let (format, inbox) = (InputFormat::Auto, Inbox::new());
        let (is_empty, lacks_header, path) = Default::default();
        Self { name, guess, format, is_empty, lacks_header, path, content, inbox }
    }
}

/// A sink for warnings, and the list in which they wait for a job to report them.
#[derive(Clone)]
struct Inbox {
    warnings: Warnings,
    unreported: Arc<Mutex<Vec<String>>>,
}

impl Inbox {
    fn new() -> Self {
        let unreported = Arc::<Mutex<Vec<String>>>::default();
        let list = unreported.clone();
        let warnings = Warnings::new(move |warning| lock(&list).push(warning.into()));
        Self { warnings, unreported }
    }
}

enum Content {
    /// A regular file, a folder or a BLAST database, opened again for each pass.
    Files(Files),
    /// A pipe, until its one pass takes it.
    Pipe(Mutex<Option<Box<Reader>>>, Digest),
    /// Hidden Markov models, which only a search can take as its queries.
    Models(Box<Library>),
    /// Records as they were spelled, and as the last job wanted them.
    Memory {
        letters: Sequences,
        was_loaded: bool,
        encoded: Mutex<Option<(Box<Encoding>, Arc<Sequences>)>>,
        profiles: Option<Box<OfProfiles>>,
    },
}

/// What records that were read as profiles have beside their letters.
struct OfProfiles {
    evidence: Vec<Evidence>,
    made_for: Vec<[Option<String>; 3]>,
    paths: Vec<PathBuf>,
    fingerprint: String,
}

impl Content {
    fn memory(letters: Sequences, was_loaded: bool, profiles: Option<OfProfiles>) -> Self {
        let profiles = profiles.map(Box::new);
        Self::Memory { letters, was_loaded, encoded: Mutex::default(), profiles }
    }
}

impl Input {
    /// What the input is called in messages.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// What it reads from, and no output may replace.
    #[doc(hidden)]
    pub fn paths(&self) -> Vec<PathBuf> {
        match &self.0.content {
            Content::Files(files) => files.paths().into_iter().map(Path::to_path_buf).collect(),
            Content::Memory { profiles: Some(files), .. } => files.paths.clone(),
            Content::Models(library) => library.paths(),
            _ => self.0.path.iter().cloned().collect(),
        }
    }

    /// The BLAST database that it reads from, if it does.
    #[doc(hidden)]
    pub fn blast_database(&self) -> Option<&BlastDatabase> {
        let Content::Files(files) = &self.0.content else { return None };
        files.blast_database()
    }

    /// Whether it is a file or a pipe without records.
    #[doc(hidden)]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty
    }

    /// What each record's file says of its positions, if they are profiles.
    pub(crate) fn evidence(&self) -> Option<&[Evidence]> {
        let Content::Memory { profiles, .. } = &self.0.content else { return None };
        Some(&profiles.as_ref()?.evidence)
    }

    pub(crate) fn library(&self) -> Option<&Library> {
        let Content::Models(library) = &self.0.content else { return None };
        Some(library)
    }

    /// The ID of each profile, with the matrix and the gap costs that its file states.
    pub(crate) fn made_for(&self) -> Vec<(&str, &[Option<String>; 3])> {
        let Content::Memory { letters, profiles: Some(files), .. } = &self.0.content else {
            return Vec::new();
        };
        (0..letters.len()).map(|at| letters.id(at)).zip(&files.made_for).collect()
    }

    pub(crate) fn format(&self) -> InputFormat {
        self.0.format
    }

    /// The letters of each record, if they were given as strings.
    pub(crate) fn strings(&self) -> Option<impl Iterator<Item = &[u8]> + Clone> {
        let Content::Memory { letters, was_loaded: false, .. } = &self.0.content else {
            return None;
        };
        Some((0..letters.len()).map(|record| letters.codes(record)))
    }

    /// Its records as they were spelled, if they are in memory.
    pub(crate) fn letters(&self) -> Option<&Sequences> {
        let Content::Memory { letters, .. } = &self.0.content else { return None };
        Some(letters)
    }

    pub(crate) fn guess(&self) -> Guess {
        self.0.guess
    }

    /// See [`guess_of_many`].
    pub(crate) fn guess_of_many(&self) -> Guess {
        self.strings().map_or(self.guess(), guess_of_many)
    }

    /// Whether the sequences were given as strings, and not read from a file.
    pub(crate) fn is_strings(&self) -> bool {
        matches!(self.0.content, Content::Memory { was_loaded: false, .. })
    }

    /// Whether it is sure to give the same records as another. Two views of a BLAST database need not.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        let file = |input: &Self| {
            let path = input.0.path.as_ref().filter(|_| input.blast_database().is_none())?;
            Some((path.canonicalize().ok()?, input.format()))
        };
        match (&self.0.content, &other.0.content) {
            (Content::Files(_), Content::Files(_)) => {
                file(self).is_some_and(|own| Some(own) == file(other))
            }
            (Content::Memory { letters: own, .. }, Content::Memory { letters, .. }) => {
                own == letters
            }
            _ => false,
        }
    }

    /// Whether its records can be read more than once. Models are not records.
    pub(crate) fn is_rereadable(&self) -> bool {
        !matches!(self.0.content, Content::Pipe(..) | Content::Models(_))
    }

    /// The bytes that one pass reads, if that is known.
    pub(crate) fn size(&self) -> Option<u64> {
        match &self.0.content {
            Content::Files(files) => Some(files.size()),
            Content::Memory { letters, .. } => Some(letters.all_codes().len() as u64),
            _ => None,
        }
    }

    /// What tells it from other inputs in a part. That of a pipe or of models is whole once it has been read.
    pub(crate) fn fingerprint(&self) -> Result<String> {
        match &self.0.content {
            Content::Files(files) => sample_files(files).map_err(Error::from),
            Content::Pipe(_, digest) => Ok(digest.to_string()),
            Content::Models(library) => Ok(library.fingerprint()),
            Content::Memory { profiles: Some(files), .. } => Ok(files.fingerprint.clone()),
            _ => Err(Error::usage("a shard reads only files and pipes")),
        }
        .map_err(|error| error.at(self.name()))
    }

    /// Refuses a file in which a whole pass found no records.
    pub(crate) fn check_not_empty(&self, records: usize) -> Result<()> {
        if records == 0 && !self.is_strings() { Err(no_sequences(self.name())) } else { Ok(()) }
    }

    /// Warns of a file without records, or refuses it if all the files of its database are so.
    pub(crate) fn check_among(&self, database: &[Self]) -> Result<()> {
        if self.0.is_empty && database.iter().all(|input| input.0.is_empty) {
            return Err(no_sequences(self.name()));
        } else if self.0.is_empty {
            self.0.inbox.warnings.warn(&skipped_empty(self.name()));
        }
        Ok(())
    }

    /// Warns if IDs repeat among these of its records.
    pub(crate) fn warn_of_duplicate_ids(&self, sequences: &Sequences) {
        warn_of_duplicate_ids(self.name(), sequences, &self.0.inbox.warnings);
    }

    /// Hands the warnings that reading has given so far to the job's observer.
    pub(crate) fn report_warnings(&self, runtime: &Runtime) {
        let warnings = std::mem::take(&mut *lock(&self.0.inbox.unreported));
        warnings.iter().for_each(|warning| runtime.warn(warning));
    }
}

/// DNA or protein, by the letters alone. As with a file, a stray character in one of many sequences
/// is then refused, and does not turn them all into text.
pub(crate) fn guess_of_many<'a>(sequences: impl Iterator<Item = &'a [u8]>) -> Guess {
    let is_stray = |byte: &u8| !byte.is_ascii_alphabetic() && *byte != b'*';
    Guess::of_letters(sequences.flat_map(|letters| letters.split(is_stray)))
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Input").field(&self.name()).finish()
    }
}
