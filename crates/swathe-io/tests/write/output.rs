use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use swathe_core::{ErrorKind, Result};
use swathe_io::write::Output;
use tempfile::TempDir;

/// An empty folder.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn older(&self) -> PathBuf {
        fs::write(self.path("out"), "old").unwrap();
        self.path("out")
    }

    fn entries(&self) -> usize {
        fs::read_dir(&self.0).unwrap().count()
    }
}

fn started(path: &Path) -> Output {
    let mut output = Output::create(path, &[]).unwrap();
    output.write_all(b"new").unwrap();
    output.flush().unwrap();
    output
}

fn save(path: &Path) -> Result<()> {
    started(path).finish()
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap()
}

#[test]
fn an_older_file_is_replaced_only_by_finishing() {
    let folder = Folder::new();
    let path = folder.older();
    drop(started(&path));
    assert_eq!((read(&path).as_str(), folder.entries()), ("old", 1));
    let output = started(&path);
    assert_eq!((read(&path).as_str(), folder.entries()), ("old", 2));
    std::thread::spawn(|| output.finish()).join().unwrap().unwrap();
    assert_eq!((read(&path).as_str(), folder.entries()), ("new", 1));
}

#[test]
fn a_failed_rename_leaves_no_temporary_file() {
    let folder = Folder::new();
    let output = started(&folder.path("out"));
    fs::create_dir(folder.path("out")).unwrap();
    assert!(matches!(output.finish().unwrap_err().kind(), ErrorKind::Io(_)));
    assert_eq!(folder.entries(), 1);
}

#[test]
fn the_extension_chooses_the_compression() {
    let folder = Folder::new();
    let saved = |name| save(&folder.path(name)).map(|()| File::open(folder.path(name)).unwrap());
    let mut gunzipped = String::new();
    flate2::read::GzDecoder::new(saved("a.tsv.gz").unwrap())
        .read_to_string(&mut gunzipped)
        .unwrap();
    assert_eq!(gunzipped, "new");
    assert_eq!(zstd::decode_all(saved("a.zst").unwrap()).unwrap(), b"new");
}

#[test]
fn a_path_that_cannot_be_a_file_is_refused_at_once() {
    let folder = Folder::new();
    for name in ["missing/out", "missing/", "", "."] {
        let error = Output::create(folder.path(name), &[]).unwrap_err();
        assert!(error.message().starts_with(folder.path(name).to_str().unwrap()), "{error}");
        assert!(error.hint().unwrap().contains("folder"), "{error}");
    }
    assert_eq!(folder.entries(), 0);
}

#[cfg(unix)]
mod unix {
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
    use std::process::Command;

    use swathe_io::write::{Row, Writer};

    use super::*;
    use crate::support::{dna, named};

    fn descriptor(open: &impl AsRawFd) -> PathBuf {
        format!("/dev/fd/{}", open.as_raw_fd()).into()
    }

    #[test]
    fn permissions_are_the_older_files_or_the_usual_ones() {
        let folder = Folder::new();
        let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
        let (older, new) = (folder.older(), folder.path("new"));
        save(&new).unwrap();
        assert_eq!(mode(&new), mode(&older));
        fs::set_permissions(&older, fs::Permissions::from_mode(0o660)).unwrap();
        save(&older).unwrap();
        assert_eq!(mode(&older), 0o660);
    }

    #[test]
    fn a_link_is_written_through_even_if_it_dangles() {
        let folder = Folder::new();
        folder.older();
        for (link, target) in [("to-out", "out"), ("to-absent", "absent")] {
            symlink(target, folder.path(link)).unwrap();
            save(&folder.path(link)).unwrap();
            assert!(folder.path(link).is_symlink());
            assert_eq!(read(&folder.path(target)), "new");
        }
        symlink("loop", folder.path("loop")).unwrap();
        let error = Output::create(folder.path("loop"), &[]).unwrap_err();
        assert!(error.message().contains("symbolic links"), "{error}");
    }

    #[test]
    fn an_input_is_refused_under_any_name() {
        let folder = Folder::new();
        let inputs = ["-".into(), folder.older()];
        symlink("out", folder.path("soft")).unwrap();
        fs::hard_link(&inputs[1], folder.path("hard")).unwrap();
        for name in ["out", "./out", "soft", "hard"] {
            let error = Output::create(folder.path(name), &inputs).unwrap_err();
            assert!(error.message().ends_with("would overwrite an input"), "{error}");
        }
        assert_eq!((read(&inputs[1]).as_str(), folder.entries()), ("old", 3));
        Output::create("/dev/null", &["/dev/null".into()]).unwrap().finish().unwrap();
    }

    #[test]
    fn a_named_pipe_is_written_in_place() {
        let folder = Folder::new();
        let path = folder.path("pipe");
        assert!(Command::new("mkfifo").arg(&path).status().unwrap().success());
        std::thread::scope(|scope| {
            let reader = scope.spawn(|| read(&path));
            save(&path).unwrap();
            assert_eq!(reader.join().unwrap(), "new");
        });
        assert!(fs::metadata(&path).unwrap().file_type().is_fifo());
    }

    #[test]
    fn a_descriptor_open_for_appending_is_appended_to() {
        let folder = Folder::new();
        let file = File::options().append(true).open(folder.older()).unwrap();
        save(&descriptor(&file)).unwrap();
        assert_eq!(read(&folder.path("out")), "oldnew");
    }

    #[test]
    fn a_closed_pipe_is_recognisable_and_final() {
        // A child process of another test would hold the pipe open for a moment.
        let _turn = Folder::new();
        let (reader, pipe) = io::pipe().unwrap();
        let mut output = Output::create(descriptor(&pipe), &[]).unwrap();
        drop(reader);
        let writer = Writer::new("tsv sseqid".parse().unwrap(), dna()).unwrap();
        let rows = vec![Row::new(named("target"), 0.into()); 20_000];
        let error = writer.query(&mut output, named("q"), &rows).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Io(io::ErrorKind::BrokenPipe));
        assert_eq!(output.finish(), Err(error));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_full_disk_is_named_with_a_remedy() {
        let mut output = Output::create("/dev/full", &[]).unwrap();
        output.write_all(b"new").unwrap();
        let error = output.finish().unwrap_err();
        assert!(error.message().starts_with("/dev/full: cannot write: "), "{error}");
        assert!(error.hint().unwrap().contains("make room"), "{error}");
    }
}
