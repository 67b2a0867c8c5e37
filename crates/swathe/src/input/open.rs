//! The ways to make an input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::{Arc, Mutex};

use swathe_core::{Alphabet, Error, Result, Sequences};
use swathe_io::part::Digest;
use swathe_io::read::{Files, Guess, InputFormat, Profiles, Reader, Source, Warnings};

use crate::lock;

use super::{Content, Input, ProfileFiles, Shared};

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
