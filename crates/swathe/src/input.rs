//! Where sequences come from: a file, a pipe or memory.

use std::borrow::Cow;
use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use swathe_core::profile::Seed;
use swathe_core::{Alphabet, Encoding, Error, Result, Sequences, alphabet};
use swathe_io::part::{Digest, sample_files};
use swathe_io::read::{
    BlastDatabase, Chunk, Files, Guess, InputFormat, MASKED, Profiles, Reader, Source, Warnings,
    no_sequences, skipped_empty, warn_of_duplicate_ids,
};
use swathe_io::write::Printable;

use crate::{Runtime, lock};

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
    /// The path by which it was opened.
    path: Option<PathBuf>,
    content: Content,
    warnings: Warnings,
    unreported: Arc<Mutex<Vec<String>>>,
}

enum Content {
    /// A regular file, a folder or a BLAST database, opened again for each pass.
    Files(Files),
    /// A pipe, until its one pass takes it.
    Pipe(Mutex<Option<Box<Reader>>>, Digest),
    /// Records as they were spelled, and as the last job wanted them.
    Memory {
        letters: Sequences,
        was_loaded: bool,
        encoded: Mutex<Option<(Box<Encoding>, Arc<Sequences>)>>,
        profiles: Option<ProfileFiles>,
    },
}

/// What records that were read as profiles have beside their letters.
struct ProfileFiles {
    seeds: Vec<Seed>,
    paths: Vec<PathBuf>,
    fingerprint: String,
}

impl Content {
    fn memory(letters: Sequences, was_loaded: bool, profiles: Option<ProfileFiles>) -> Self {
        Self::Memory { letters, was_loaded, encoded: Mutex::default(), profiles }
    }
}

impl Input {
    /// Opens a file, a folder or a named pipe, or standard input for `-`, and reads enough to tell
    /// what it is. A file that changes from then on is refused.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_as(path, InputFormat::Auto)
    }

    /// Like [`open`](Self::open), and says how to read a file that has no headers.
    pub fn open_as(path: impl AsRef<Path>, format: InputFormat) -> Result<Self> {
        let source = Source::from_argument(path.as_ref());
        let (warnings, unreported) = inbox();
        let digest = Digest::default();
        let reader = match open_pipe(&source) {
            Some(pipe) => Reader::from_stream(&source, digest.watch(pipe), format, &warnings)?,
            None => Reader::open(&source, format, &warnings)?,
        };
        Ok(Self::of_reader(reader, path.as_ref(), format, digest, (warnings, unreported)))
    }

    /// Opens what BLAST's `-db` would, whatever other files go by these names, if it finds any.
    #[doc(hidden)]
    pub fn open_blast_database(names: &str, alphabet: Alphabet) -> Result<Option<Self>> {
        let inbox = inbox();
        let Some(files) = Files::of_blast_names(names, alphabet, &inbox.0)? else {
            return Ok(None);
        };
        let (reader, digest) = (Reader::reopen(&files)?, Digest::default());
        Ok(Some(Self::of_reader(reader, names.as_ref(), InputFormat::Auto, digest, inbox)))
    }

    fn of_reader(
        reader: Reader,
        path: &Path,
        format: InputFormat,
        digest: Digest,
        (warnings, unreported): Inbox,
    ) -> Self {
        let (name, guess, is_empty) = (reader.name().into(), reader.guess(), reader.is_empty());
        let content = match reader.files() {
            Some(files) => Content::Files(files.clone()),
            None => Content::Pipe(Mutex::new(Some(Box::new(reader))), digest),
        };
        let path = Some(path.into());
        Self(Arc::new(Shared {
            name,
            guess,
            format,
            is_empty,
            path,
            content,
            warnings,
            unreported,
        }))
    }

    /// Reads a protein alignment or a PSSM, or a folder of them, as the queries of a search. Each
    /// file is one query with position-specific scores, and the search is calibrated.
    pub fn open_profiles(path: impl AsRef<Path>) -> Result<Self> {
        let source = Source::from_argument(path.as_ref());
        let Profiles { all, paths, fingerprint } = Profiles::read(&source)?;
        let mut letters = Sequences::default();
        all.iter().for_each(|profile| letters.push(&profile.header, &profile.letters, &[]));
        let seeds = all.into_iter().map(|profile| profile.seed).collect();
        let (warnings, unreported) = inbox();
        Ok(Self(Arc::new(Shared {
            name: source.to_string(),
            guess: Guess::Protein,
            format: InputFormat::Auto,
            is_empty: false,
            path: None,
            content: Content::memory(
                letters,
                true,
                Some(ProfileFiles { seeds, paths, fingerprint }),
            ),
            warnings,
            unreported,
        })))
    }

    /// Opens several inputs, of which only one may be standard input.
    #[doc(hidden)]
    pub fn open_all(
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        format: InputFormat,
    ) -> Result<Vec<Self>> {
        let paths: Vec<_> = paths.into_iter().collect();
        Self::check_stdin(&paths)?;
        paths.iter().map(|path| Self::open_as(path, format)).collect()
    }

    /// Refuses paths of which more than one is standard input.
    #[doc(hidden)]
    pub fn check_stdin(paths: &[impl AsRef<Path>]) -> Result<()> {
        if paths.iter().filter(|path| Source::from_argument(path.as_ref()) == Source::Stdin).count()
            > 1
        {
            return Err(Error::usage("standard input can be read only once")
                .with_hint("give - for one input only, and save the other to a file"));
        }
        Ok(())
    }

    /// Records from memory, each a header and its letters. `name` stands for them in messages.
    pub fn from_records(
        name: &str,
        records: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<[u8]>)>,
    ) -> Self {
        let mut letters = Sequences::default();
        records
            .into_iter()
            .for_each(|(header, sequence)| letters.push(header.as_ref(), sequence.as_ref(), &[]));
        let guess = Guess::of_letters((0..letters.len()).map(|record| letters.codes(record)));
        let content = Content::memory(letters, false, None);
        let (warnings, unreported) = inbox();
        let (name, format, is_empty) = (name.into(), InputFormat::Auto, false);
        Self(Arc::new(Shared {
            name,
            guess,
            format,
            is_empty,
            path: None,
            content,
            warnings,
            unreported,
        }))
    }

    /// Reads a file of protein or DNA into memory, so that many jobs can share one reading.
    pub fn load(&self) -> Result<Self> {
        let Stream::File(mut reader) = self.stream()? else { return Ok(self.clone()) };
        // Every DNA letter is a protein letter too, so this keeps what either would need, and the
        // case that a mask would.
        let mut letters =
            reader.read_all(&Encoding::new(Alphabet::Protein).masking_lower_case())?;
        let spelled = [alphabet::PROTEIN, &alphabet::PROTEIN.to_ascii_lowercase()].concat();
        letters.codes_mut().iter_mut().for_each(|code| *code = spelled[usize::from(*code)]);
        let content = Content::memory(letters, true, None);
        let Shared { ref name, guess, format, is_empty, ref warnings, ref unreported, .. } =
            *self.0;
        let (name, warnings, unreported) = (name.clone(), warnings.clone(), unreported.clone());
        Ok(Self(Arc::new(Shared {
            name,
            guess,
            format,
            is_empty,
            path: None,
            content,
            warnings,
            unreported,
        })))
    }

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
    pub(crate) fn seeds(&self) -> Option<&[Seed]> {
        let Content::Memory { profiles, .. } = &self.0.content else { return None };
        Some(&profiles.as_ref()?.seeds)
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

    /// Whether it can be read more than once.
    pub(crate) fn is_rereadable(&self) -> bool {
        !matches!(self.0.content, Content::Pipe(..))
    }

    /// The bytes that one pass reads, if that is known.
    pub(crate) fn size(&self) -> Option<u64> {
        match &self.0.content {
            Content::Files(files) => Some(files.size()),
            Content::Memory { letters, .. } => Some(letters.all_codes().len() as u64),
            _ => None,
        }
    }

    /// What tells it from other inputs in a part. That of a pipe is whole once it has been read.
    pub(crate) fn fingerprint(&self) -> Result<String> {
        match &self.0.content {
            Content::Files(files) => sample_files(files).map_err(Error::from),
            Content::Pipe(_, digest) => Ok(digest.to_string()),
            Content::Memory { profiles: Some(files), .. } => Ok(files.fingerprint.clone()),
            _ => Err(Error::usage("a shard reads only files and pipes")),
        }
        .map_err(|error| error.at(self.name()))
    }

    /// Starts a pass over the records.
    pub(crate) fn stream(&self) -> Result<Stream> {
        Ok(match &self.0.content {
            Content::Files(files) => Stream::File(Box::new(Reader::reopen(files)?)),
            Content::Pipe(reader, _) => Stream::File(lock(reader).take().ok_or_else(|| {
                Error::usage("a pipe can be read only once")
                    .at(self.name())
                    .with_hint("save it to a file")
            })?),
            Content::Memory { .. } => Stream::Memory(Some(self.clone())),
        })
    }

    /// Every record. A file with none is refused.
    pub(crate) fn read_all(
        &self,
        encoding: &Encoding,
        runtime: &Runtime,
    ) -> Result<Arc<Sequences>> {
        let sequences = match self.stream()? {
            Stream::File(mut reader) => reader.read_all(encoding).map(Arc::new),
            Stream::Memory(_) => self.encoded(encoding),
        };
        self.report_warnings(runtime);
        sequences.and_then(|sequences| self.check_not_empty(sequences.len()).map(|()| sequences))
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
            self.0.warnings.warn(&skipped_empty(self.name()));
        }
        Ok(())
    }

    /// Warns if IDs repeat among these of its records.
    pub(crate) fn warn_of_duplicate_ids(&self, sequences: &Sequences) {
        warn_of_duplicate_ids(self.name(), sequences, &self.0.warnings);
    }

    /// Hands the warnings that reading has given so far to the job's observer.
    pub(crate) fn report_warnings(&self, runtime: &Runtime) {
        let warnings = std::mem::take(&mut *lock(&self.0.unreported));
        warnings.iter().for_each(|warning| runtime.warn(warning));
    }

    /// The letters with N for X, if they are DNA.
    fn unmasked<'a>(&self, letters: &'a [u8], alphabet: Alphabet) -> Cow<'a, [u8]> {
        if alphabet != Alphabet::Dna || !(letters.contains(&b'X') || letters.contains(&b'x')) {
            return letters.into();
        }
        self.0.warnings.warn(&format!("{}: {MASKED}", self.name()));
        letters
            .iter()
            .map(|&letter| if matches!(letter, b'X' | b'x') { b'N' } else { letter })
            .collect()
    }

    fn encoded(&self, encoding: &Encoding) -> Result<Arc<Sequences>> {
        let Content::Memory { letters, encoded, .. } = &self.0.content else {
            return Ok(Arc::default());
        };
        if let Some((_, sequences)) =
            lock(encoded).as_ref().filter(|(known, _)| **known == *encoding)
        {
            return Ok(sequences.clone());
        }
        let mut sequences = Sequences::default();
        for record in 0..letters.len() {
            let spelled = self.unmasked(letters.codes(record), encoding.alphabet());
            encoding.encode(&spelled, sequences.codes_mut()).map_err(|error| {
                error.at(format_args!(
                    "{}, record \"{}\"",
                    self.name(),
                    Printable(letters.id(record))
                ))
            })?;
            sequences.finish_record(letters.header(record), letters.quality(record));
            sequences.set_seq_ids(letters.seq_ids(record));
        }
        Ok(lock(encoded).insert((encoding.clone().into(), Arc::new(sequences))).1.clone())
    }
}

/// DNA or protein, by the letters alone. As with a file, a stray character in one of many sequences
/// is then refused, and does not turn them all into text.
pub(crate) fn guess_of_many<'a>(sequences: impl Iterator<Item = &'a [u8]>) -> Guess {
    let is_stray = |byte: &u8| !byte.is_ascii_alphabetic() && *byte != b'*';
    Guess::of_letters(sequences.flat_map(|letters| letters.split(is_stray)))
}

/// A sink for warnings, and the list in which they wait for a job to report them.
type Inbox = (Warnings, Arc<Mutex<Vec<String>>>);

fn inbox() -> Inbox {
    let unreported = Arc::<Mutex<Vec<String>>>::default();
    let inbox = unreported.clone();
    (Warnings::new(move |warning| lock(&inbox).push(warning.into())), unreported)
}

/// The bytes of a source that can be read only once. The reader explains whatever cannot be opened.
fn open_pipe(source: &Source) -> Option<Box<dyn Read + Send>> {
    match source {
        Source::Stdin => Some(Box::new(io::stdin())),
        Source::Path(path) if path.is_file() || path.is_dir() => None,
        Source::Path(path) => Some(Box::new(File::open(path).ok()?)),
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Input").field(&self.name()).finish()
    }
}

/// One pass over an input.
pub(crate) enum Stream {
    File(Box<Reader>),
    /// Records in memory come as one run.
    Memory(Option<Input>),
}

impl Stream {
    /// The next run of records, of about so many bytes if they come from a file.
    pub fn next(&mut self, about_bytes: usize) -> Result<Option<Run>> {
        Ok(match self {
            Self::File(reader) => reader.next_chunk(about_bytes)?.map(Run::File),
            Self::Memory(input) => input.take().map(Run::Memory),
        })
    }

    /// How much of the pass the runs so far make up, from 0 to 1; 0 if that is not known.
    pub fn fraction(&self) -> f64 {
        let Self::File(reader) = self else { return 1.0 };
        let (consumed, total) = reader.progress();
        total.map_or(0.0, |total| (consumed as f64 / total.max(1) as f64).min(1.0))
    }
}

/// A run of records that any thread can encode.
pub(crate) enum Run {
    File(Chunk),
    Memory(Input),
}

impl Run {
    /// Added to a record's index in the run, this rises strictly through the input.
    pub fn position(&self) -> u64 {
        match self {
            Self::File(chunk) => chunk.position(),
            Self::Memory(_) => 0,
        }
    }

    /// How much memory the run takes, about.
    pub fn bytes(&self) -> usize {
        match self {
            Self::File(chunk) => chunk.bytes(),
            Self::Memory(input) => input.size().unwrap_or(0) as usize,
        }
    }

    pub fn parse(&self, encoding: &Encoding) -> Result<Arc<Sequences>> {
        self.parse_reusing(encoding, Sequences::default())
    }

    /// Parses into the memory of records that are no longer needed.
    pub fn parse_reusing(
        &self,
        encoding: &Encoding,
        mut spent: Sequences,
    ) -> Result<Arc<Sequences>> {
        spent.clear();
        match self {
            Self::File(chunk) => chunk.parse_into(encoding, &mut spent).map(|()| Arc::new(spent)),
            Self::Memory(input) => input.encoded(encoding),
        }
    }
}
