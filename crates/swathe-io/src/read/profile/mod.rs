//! Files of profiles: alignments, or a PSSM as a table or as ASN.1.
//!
//! They are small beside a database, so each is read whole.

mod aligned;
mod asn;
mod table;

use std::io;
use std::path::PathBuf;

use swathe_core::profile::{Evidence, LIMIT};
use swathe_core::{Alphabet, Encoding, Error, Result};

use super::files::visible_entries;
use super::lines::{BOM, Fault, LineCount, lines};
use super::messages::{place, too_long};
use super::open::scanner_of;
use super::scanner::Scanner;
use super::{Library, MAX_RECORD, Source, alignment, fasta, foreign, hmm};

const FORMATS: &str = "give HMMER's models, an alignment as aligned FASTA, A3M, Clustal or Stockholm, \
                       or a PSSM from psiblast or --write-profile";
/// What hmmpress leaves beside a library.
const PRESSED: [&str; 5] = ["h3f", "h3i", "h3m", "h3p", "ssi"];

/// One alignment or PSSM.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Profile {
    /// It is empty until a file that names no query lends it its own name.
    pub header: String,
    /// The protein letter of each position.
    pub letters: Vec<u8>,
    /// The matrix, and the costs to open and to extend a gap, where the file states them.
    pub made_for: [Option<String>; 3],
    /// If an alignment's first row lacks many of the columns that the others fill: how many, and of how many.
    pub lacking: Option<[usize; 2]>,
    /// The rest.
    pub evidence: Evidence,
}

/// The profiles of a file, a pipe or a folder.
#[derive(Debug)]
pub struct Profiles {
    /// In the byte order of their files' names.
    pub all: Vec<Profile>,
    /// The files.
    pub paths: Vec<PathBuf>,
    /// What tells them from others in a part.
    pub fingerprint: String,
}

/// What `--profile` was given.
pub enum ProfileFiles {
    /// Alignments and PSSMs.
    Profiles(Profiles),
    /// Hidden Markov models.
    Models(Library),
}

impl ProfileFiles {
    /// Every visible file of a folder must be of one of the two kinds. `row` is `--profile-row`.
    pub fn read(source: &Source, row: Option<&str>) -> Result<Self> {
        let sources = match source {
            Source::Path(path) if path.is_dir() => {
                let mut paths = visible_entries(path).map_err(|error| error.at(source))?;
                let is_pressed = |path: &PathBuf| {
                    PRESSED.iter().any(|own| path.extension() == Some(own.as_ref()))
                };
                paths.retain(|path| !path.exists() || path.is_file() && !is_pressed(path));
                paths.into_iter().map(Source::Path).collect()
            }
            _ => vec![source.clone()],
        };
        if sources.is_empty() {
            return Err(Error::input("there are no profiles in this folder")
                .at(source)
                .with_hint("name a file; folders within it are not read"));
        }
        let (mut all, mut checksum) = (Vec::new(), crc32fast::Hasher::new());
        for source in &sources {
            let placed = |error: Error| error.at(source);
            let mut scanner = scanner(source).map_err(placed)?;
            if all.is_empty() && hmm::is_start(scanner.peek(0..4096).map_err(placed)?) {
                check_no_row(row).map_err(placed)?;
                return Ok(Self::Models(Library::new(sources, scanner)));
            }
            let text = whole(&mut scanner).map_err(placed)?;
            let own = Profile::parse(source, text, row)?;
            own.iter().for_each(|profile| checksum.update(profile.header.as_bytes()));
            checksum.update(text);
            all.extend(own);
        }
        let fingerprint = format!("profiles {} {:08x}", all.len(), checksum.finalize());
        let paths = sources.iter().filter_map(Source::path).collect();
        Ok(Self::Profiles(Profiles { all, paths, fingerprint }))
    }
}

fn check_no_row(row: Option<&str>) -> Result<()> {
    let refusal = Error::usage("--profile-row chooses a row of an alignment, and this is none");
    row.map_or(Ok(()), |_| Err(refusal.with_hint("leave it out")))
}

pub(super) fn scanner(source: &Source) -> Result<Scanner> {
    match source {
        Source::Stdin => Scanner::of_stream(Box::new(io::stdin()), None),
        Source::Path(path) => Ok(scanner_of(path)?.0),
    }
}

fn whole(scanner: &mut Scanner) -> Result<&[u8]> {
    let text = scanner.peek(0..MAX_RECORD + 1)?;
    if text.len() > MAX_RECORD {
        return Err(too_long(true).with_hint("keep fewer rows"));
    }
    Ok(text.strip_prefix(BOM).unwrap_or(text))
}

impl Profile {
    /// The profiles in a text. Its format is told from its content, and only Stockholm's holds several.
    pub fn parse(source: &Source, text: &[u8], row: Option<&str>) -> Result<Vec<Self>> {
        let refusal = |cause: &str| Error::input(cause).at(source).with_hint(FORMATS);
        let mut said = lines(text).filter(|line| !line.trimmed().is_empty());
        let first = said.next().ok_or_else(|| refusal("it is empty"))?;
        let (one, is_no_alignment) =
            (|profile| vec![profile], || check_no_row(row).map_err(|error| error.at(source)));
        let parsed = if first.trimmed().starts_with(alignment::STOCKHOLM) {
            aligned::stockholm(text, row)
        } else if lines(text).find(|line| !line.says_nothing()).is_some_and(fasta::is_header) {
            aligned::fasta(text, row).map(one)
        } else if first.trimmed().starts_with(asn::START) {
            is_no_alignment()?;
            asn::parse(text).map(one)
        } else if let Some(heading) = [first].into_iter().chain(said.next()).find(table::is_heading)
        {
            is_no_alignment()?;
            table::parse(text, first, heading).map(one)
        } else if alignment::opens_clustal(first) {
            aligned::clustal(text, row).map(one)
        } else if hmm::is_start(text) {
            return Err(refusal("this is a hidden Markov model, among files that are not")
                .with_hint("keep models in a folder of their own"));
        } else {
            let unknown = || refusal("this is neither an alignment nor a PSSM");
            return Err(
                foreign::refusal(source, text).map_or_else(unknown, |error| error.at(source))
            );
        };
        let mut all = parsed.map_err(|Fault { at, error }| {
            let line = LineCount::default().after(&text[..at]).line();
            error.at(place(&source.to_string(), line, None))
        })?;
        for profile in &mut all {
            if profile.letters.is_empty() {
                return Err(refusal("the profile has no positions"));
            } else if profile.header.is_empty() {
                profile.header = source.stem();
            }
        }
        Ok(all)
    }
}

type Parsed<T = Profile> = std::result::Result<T, Fault>;

fn check_letter(letter: u8) -> Result<u8> {
    if letter.is_ascii_alphabetic() || letter == b'*' {
        return Ok(letter);
    }
    let refusal = Encoding::new(Alphabet::Protein).refusal(letter.into());
    Err(refusal.with_hint("write an unknown residue as X, and a gap as -"))
}

fn check_score(score: i64) -> Result<i8> {
    let refusal = || {
        Error::input(format!("the score {score} is not from -{LIMIT} to {LIMIT}"))
            .with_hint("scale the scores to the units of the matrix and the gap costs")
    };
    i8::try_from(score).ok().filter(|score| (-LIMIT..=LIMIT).contains(score)).ok_or_else(refusal)
}
