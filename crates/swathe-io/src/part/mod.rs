//! Part files: what one shard of a job has found, kept for the merge.
//!
//! ```text
//! first line | head (JSON) | body (binary) | tail (JSON) | trailer
//! ```
//!
//! `docs/internals/parts.md` defines the format, and every later release must go on reading it. This
//! module has the frame and the values; the `swathe` crate lays out each command's body with them.

mod decoder;
mod description;
mod encoder;
mod fingerprint;
mod finished;
mod set;
mod settings;
mod stored;

use std::{fmt, str::FromStr};

use swathe_core::{Error, Operation, Result};

pub use decoder::Decoder;
pub use description::{Head, Tail};
pub use encoder::Encoder;
pub use fingerprint::{Digest, sample_files};
pub use finished::Finished;
pub use set::open_set;
pub use settings::Settings;
pub use stored::Part;

/// The first line is this, the version and a line feed.
const MAGIC: &str = "swathe part ";
/// The trailer is the tail's offset in 8 bytes, a checksum in 4, and this.
const END: &[u8] = b"end\n";
const TRAILER_BYTES: u64 = 16;
/// The operations of a CIGAR, in the order of their codes.
const OPERATIONS: [Operation; 4] =
    [Operation::Match, Operation::Mismatch, Operation::Insertion, Operation::Deletion];

/// The versions of the format. A part is written in the oldest that can hold it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    /// The part of a shard that worked alone.
    Alone = 1,
    /// The part of a search shard that learnt from others. Each query's hits end in a last place.
    Learnt = 2,
    /// The same body, for a search with a setting that the merge of an earlier release would ignore.
    Selected = 3,
    /// The part of a search with models, whose hits are domains.
    Domains = 4,
    /// The body of version 3, in which each alignment lists its changes of frame.
    Frameshifts = 5,
}

impl Version {
    const ALL: [Self; 5] =
        [Self::Alone, Self::Learnt, Self::Selected, Self::Domains, Self::Frameshifts];

    fn first_line(self) -> String {
        format!("{MAGIC}{}\n", self as u8)
    }
}

/// One of the shares of a job. It prints as and parses from `I/N`, where `I` counts from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u32,
    count: u32,
}

impl Shard {
    /// Which shard it is, from 0.
    pub fn index(self) -> usize {
        self.index as usize
    }

    /// How many shards the job has.
    pub fn count(self) -> usize {
        self.count as usize
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers = text.split_once('/').map(|(number, count)| (number.parse(), count.parse()));
        match numbers {
            Some((Ok(number @ 1..), Ok(count))) if number <= count => {
                Ok(Self { index: number - 1, count })
            }
            _ => Err(Error::usage("give I/N, with I from 1 to N, such as 3/16")),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index + 1, self.count)
    }
}

/// The error for a part that is not as it was written.
fn damaged(how: &str) -> Error {
    Error::input(format!("the part is damaged: {how}"))
        .with_hint("copy it again, or run its shard again")
}
