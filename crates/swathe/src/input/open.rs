//! The ways to make an input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::{Arc, Mutex};

use swathe_core::{Alphabet, Error, Result, Sequences};
use swathe_io::part::Digest;
use swathe_io::read::{Files, Guess, InputFormat, ProfileFiles, Profiles, Reader, Source};
use swathe_io::write::Printable;

use super::{Content, Inbox, Input, OfProfiles, Shared};

impl Input {
    /// Opens a file, a folder or a named pipe, or standard input for `-`, and reads enough to tell
    /// what it is. A file that changes from then on is refused.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_as(path, InputFormat::Auto)
    }

    /// Like [`open`](Self::open), and says how to read a file that has no headers.
    pub fn open_as(path: impl AsRef<Path>, format: InputFormat) -> Result<Self> {
        let source = Source::from_argument(path.as_ref());
        let (inbox, digest) = (Inbox::new(), Digest::default());
        let reader = match open_pipe(&source) {
            Some(pipe) => {
                Reader::from_stream(&source, digest.watch(pipe), format, &inbox.warnings)?
            }
            None => Reader::open(&source, format, &inbox.warnings)?,
        };
        Ok(Self::of_reader(reader, path.as_ref(), format, digest, inbox))
    }

    /// Opens what BLAST's `-db` would, whatever other files go by these names, if it finds any.
    #[doc(hidden)]
    pub fn open_blast_database(names: &str, alphabet: Alphabet) -> Result<Option<Self>> {
        let inbox = Inbox::new();
        let Some(files) = Files::of_blast_names(names, alphabet, &inbox.warnings)? else {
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
        inbox: Inbox,
    ) -> Self {
        let (name, guess, is_empty) = (reader.name().into(), reader.guess(), reader.is_empty());
        let (path, lacks_header) = (Some(path.into()), reader.lacks_header());
        let content = match reader.files() {
            Some(files) => Content::Files(files.clone()),
            None => Content::Pipe(Mutex::new(Some(Box::new(reader))), digest),
        };
        Self(Arc::new(Shared { name, guess, format, is_empty, lacks_header, path, content, inbox }))
    }

    /// Opens protein families as the queries of a search: a library of HMMER 3's models, alignments, a PSSM,
    /// or a folder of such files. A search with alignments or PSSMs is calibrated.
    pub fn open_profiles(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_profiles_on(path, None)
    }

    /// The same, and names the row of each alignment whose letters are the profile's positions, in place of
    /// the first. `consensus` takes the columns that at least half of the rows fill.
    pub fn open_profiles_on(path: impl AsRef<Path>, row: Option<&str>) -> Result<Self> {
        let source = Source::from_argument(path.as_ref());
        let of = |content| Shared::in_memory(source.to_string(), Guess::Protein, content);
        let Profiles { all, paths, fingerprint } = match ProfileFiles::read(&source, row)? {
            ProfileFiles::Models(library) => {
                return Ok(Self(of(Content::Models(library.into())).into()));
            }
            ProfileFiles::Profiles(profiles) => profiles,
        };
        let mut letters = Sequences::default();
        all.iter().for_each(|profile| letters.push(&profile.header, &profile.letters, &[]));
        let mut lacking = all.iter().enumerate().filter_map(|(at, own)| Some((at, own.lacking?)));
        let warning = lacking.next().map(|(at, [lacked, filled])| {
            let more = Some(lacking.count()).filter(|&count| count > 0);
            format!(
                "profile \"{}\"{}: its first row lacks {lacked} of the {filled} columns that most rows fill, so \
                 relatives may be lost; give --profile-row consensus, or the name of a whole row",
                Printable(letters.id(at)),
                more.map_or(String::new(), |count| format!(" and {count} more")),
            )
        });
        let (evidence, made_for) = all.into_iter().map(|one| (one.evidence, one.made_for)).unzip();
        let files = OfProfiles { evidence, made_for, paths, fingerprint };
        let shared = of(Content::memory(letters, true, Some(files)));
        warning.inspect(|warning| shared.inbox.warnings.warn(warning));
        Ok(Self(shared.into()))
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
        let sources = paths.iter().map(|path| Source::from_argument(path.as_ref()));
        if sources.filter(|source| *source == Source::Stdin).count() > 1 {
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
        for (header, sequence) in records {
            letters.push(header.as_ref(), sequence.as_ref(), &[]);
        }
        let guess = Guess::of_letters((0..letters.len()).map(|record| letters.codes(record)));
        Self(Arc::new(Shared::in_memory(name.into(), guess, Content::memory(letters, false, None))))
    }
}

/// The bytes of a source that can be read only once. The reader explains whatever cannot be opened.
fn open_pipe(source: &Source) -> Option<Box<dyn Read + Send>> {
    match source {
        Source::Stdin => Some(Box::new(io::stdin())),
        Source::Path(path) if path.is_file() || path.is_dir() => None,
        Source::Path(path) => Some(Box::new(File::open(path).ok()?)),
    }
}
