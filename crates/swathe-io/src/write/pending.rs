//! A file under a temporary name, which either takes its real name whole or is deleted.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};

/// Every temporary file. Each is created, renamed or deleted only while this is locked.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    crate::lock(&UNFINISHED)
}

/// Deletes the temporary file of every unfinished [`Output`](super::Output), and so keeps any
/// older file. No output can be started or finished until `exit` has returned.
pub fn discard_unfinished(exit: impl FnOnce()) {
    let mut unfinished = unfinished();
    for path in unfinished.drain(..) {
        // The process is about to end, and has nobody left to tell of a failure.
        let _ = fs::remove_file(path);
    }
    exit();
}

#[derive(Debug)]
pub(super) struct Pending {
    file: File,
    temporary: PathBuf,
    destination: PathBuf,
}

impl Pending {
    /// Starts a file beside `destination`, an absolute path where an `older` file may be.
    pub fn create(destination: PathBuf, older: Option<&Metadata>) -> io::Result<Self> {
        let mut options = File::options();
        options.write(true).create_new(true);
        #[cfg(unix)]
        if older.is_some() {
            // Nobody else may open it before it has the older file's permissions.
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        }
        let folder = destination.parent().unwrap_or(Path::new("."));
        let mut unfinished = unfinished();
        let mut builder = tempfile::Builder::new();
        let named = builder.prefix(".swathe-").suffix(".tmp");
        let (file, temporary) = named.make_in(folder, |path| options.open(path))?.keep()?;
        unfinished.push(temporary.clone());
        older.inspect(|older| inherit(&file, older));
        Ok(Self { file, temporary, destination })
    }

    pub fn handle(&self) -> io::Result<File> {
        self.file.try_clone()
    }

    /// Gives the file its real name. The error is `Interrupted` if it has been discarded.
    pub fn commit(self) -> io::Result<()> {
        // A network file system may report a full disk no sooner than this.
        match self.file.sync_data() {
            Err(error) if !is_unsupported(&error) => return Err(error),
            _ => {}
        }
        let mut unfinished = unfinished();
        let at = self.index_in(&unfinished).ok_or(io::ErrorKind::Interrupted)?;
        fs::rename(&self.temporary, &self.destination)?;
        unfinished.swap_remove(at);
        Ok(())
    }

    fn index_in(&self, unfinished: &[PathBuf]) -> Option<usize> {
        unfinished.iter().position(|path| *path == self.temporary)
    }
}

impl Drop for Pending {
    fn drop(&mut self) {
        let mut unfinished = unfinished();
        if let Some(at) = self.index_in(&unfinished) {
            // The failure that led here is the one worth reporting.
            let _ = fs::remove_file(unfinished.swap_remove(at));
        }
    }
}

fn is_unsupported(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput)
}

/// Copies the group, owner and permissions, as far as the user's rights and the file system allow.
fn inherit(file: &File, older: &Metadata) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(file, None, Some(older.gid()));
        let _ = fchown(file, Some(older.uid()), None);
    }
    let _ = file.set_permissions(older.permissions());
}
