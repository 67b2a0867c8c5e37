//! Finding the parts that other shards of a job have finished so far.

use std::path::{Path, PathBuf};
use std::{fs, io};

use swathe_core::{Error, Result};

use super::set::difference_at_start;
use super::{Head, Part};
use crate::read::Source;

/// How the name of a part ends, if it is to be found in a folder.
const ENDINGS: [&str; 3] = [".part", ".part.gz", ".part.zst"];

/// What a folder holds for a shard that is about to start.
#[derive(Default)]
pub struct Finished {
    /// Whole parts of the job, at most one for each of the other shards.
    pub parts: Vec<Part>,
    /// What is wrong with each file that is named like a part, but is damaged or of another job.
    pub unusable: Vec<Error>,
}

impl Finished {
    /// Looks for the parts of the job with this head, and these fingerprints of its inputs.
    pub fn in_folder(folder: &Path, head: &Head, inputs: &[String]) -> Result<Self> {
        let paths = named_like_parts(folder).map_err(|error| {
            Error::from(error)
                .at(folder.display())
                .with_hint("name the folder that the parts go to")
        })?;
        let (mut finished, mut spool) = (Self::default(), None);
        for path in paths {
            match Part::open(&Source::Path(path), &mut spool) {
                Ok(part) => match difference_at_start(&part, head, inputs) {
                    None if part.head.shard == head.shard => {}
                    None => finished.parts.push(part),
                    Some(how) => finished.unusable.push(
                        Error::input(format!("the part is from another job: {how}")).at(part.name),
                    ),
                },
                Err(error) => finished.unusable.push(error),
            }
        }
        // The hits of a copy must not count twice.
        finished.parts.sort_by_key(|part| part.head.shard.index());
        finished.parts.dedup_by_key(|part| part.head.shard);
        Ok(finished)
    }
}

fn named_like_parts(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| {
        ENDINGS.iter().any(|ending| path.to_string_lossy().ends_with(ending)) && path.is_file()
    });
    paths.sort();
    Ok(paths)
}
