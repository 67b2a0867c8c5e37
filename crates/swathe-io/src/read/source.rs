//! Where an input comes from.

use std::fmt;
use std::path::{Path, PathBuf};

use super::messages::printable;

/// A file, a folder, a pipe with a name, or standard input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    /// Anything that can be opened by name.
    Path(PathBuf),
    /// Standard input.
    Stdin,
}

impl Source {
    /// The source that a command-line argument names: `-` is standard input.
    pub fn from_argument(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        if path.as_os_str() == "-" { Self::Stdin } else { Self::Path(path) }
    }

    /// Whether opening it again gives the same bytes, as with a regular file and not with a pipe.
    pub fn is_rereadable(&self) -> bool {
        matches!(self, Self::Path(path) if path.is_file() || path.is_dir())
    }

    pub(super) fn path(&self) -> Option<PathBuf> {
        let Self::Path(path) = self else { return None };
        Some(path.clone())
    }

    /// The ID for a sequence without a header: the file's name less its extensions, as one word.
    pub(super) fn stem(&self) -> String {
        let Self::Path(path) = self else { return self.to_string() };
        let path = uncompressed(path);
        path.file_stem().unwrap_or_default().to_string_lossy().replace(char::is_whitespace, "_")
    }
}

/// The path without the extension that a compressor adds.
pub(super) fn uncompressed(path: &Path) -> PathBuf {
    let compressed = ["gz", "bgz", "zst", "bz2", "xz"].map(|known| Some(known.as_ref()));
    if compressed.contains(&path.extension()) { path.with_extension("") } else { path.into() }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Path(path) => f.write_str(&printable(&path.to_string_lossy())),
            Self::Stdin => f.write_str("stdin"),
        }
    }
}
