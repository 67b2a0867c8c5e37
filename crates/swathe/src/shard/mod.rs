//! A job in shards: each writes a part, and the parts merge into the results of one run.
//!
//! The frame of a part is in `swathe_io::part`. The body of a search's is in `search::shard`, and
//! that of an all-against-all's is here.

mod pairs;

use std::io::Write;

use swathe_core::{Error, Result};
use swathe_io::part::{Encoder, Head, Tail};

use crate::Input;
pub use pairs::{Sets, StoredPairs, write_pairs};

/// A part while it is written, with the inputs that it must answer for.
pub(crate) struct Recording<'a, W> {
    pub body: Encoder<W>,
    /// Each with its fingerprint from before the work.
    inputs: Vec<(&'a Input, String)>,
}

impl<'a, W: Write> Recording<'a, W> {
    pub fn start(output: W, head: &Head, inputs: impl Iterator<Item = &'a Input>) -> Result<Self> {
        let inputs =
            inputs.map(|input| Ok((input, input.fingerprint()?))).collect::<Result<_>>()?;
        Ok(Self { body: Encoder::new(output, head)?, inputs })
    }

    /// Ends the part, with the fingerprints added to its tail.
    pub fn finish(self, mut tail: Tail) -> Result<()> {
        for (input, before) in self.inputs {
            let after = input.fingerprint()?;
            if input.is_rereadable() && after != before {
                return Err(Error::input("the file changed while the shard ran")
                    .at(input.name())
                    .with_hint("run the shards on a copy that stays as it is"));
            }
            tail.inputs.push(after);
        }
        self.body.finish(&tail)
    }
}
