//! What `--word-size` asks of a seed, in the units of the scoring.

use std::f64::consts::LN_2;

use swathe_core::calibration::ungapped_lambda;
use swathe_core::{Alphabet, Error, Mode, Result};

use super::job::Job;

/// Shorter words are everywhere.
const SHORTEST_WORD: usize = 4;

/// A bit is `ln 2 / λ` of a score, with the λ of alignments without gaps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seeding {
    /// The equal bases in a row.
    pub word: usize,
    /// What they must score when extended without gaps, as in BLAST, to be aligned with their flanks.
    pub gap_trigger: i64,
    /// What the flanks must then hold, for the seed to be followed beyond them.
    pub trigger: i64,
    /// What a stretch of an alignment may lose.
    pub x_drop: i64,
}

impl Seeding {
    /// The letters on each side of a word that are its flanks.
    pub const FLANK: usize = 40;

    pub(super) fn of(job: &Job, has_evalues: bool) -> Result<Option<Self>> {
        let Some(word) = job.settings.word_size.map(usize::from) else { return Ok(None) };
        let is_dna = job.scoring.alphabet() == Alphabet::Dna && job.mode == Mode::Local;
        let (cause, hint) = match ungapped_lambda(job.scoring.scheme()).filter(|_| has_evalues) {
            _ if !is_dna => ("--word-size is for a local search of DNA with DNA", "leave it out"),
            _ if word < SHORTEST_WORD => {
                ("--word-size is too small to skip anything", "give 4 or more")
            }
            _ if job.settings.circular == Some(true) => {
                ("--word-size cannot follow a circle across its origin", "leave one of them out")
            }
            None => (
                "--word-size needs a scoring that has E-values",
                "add --calibrate, which fits them, or use the default scoring",
            ),
            Some(lambda) => {
                let [gap_trigger, trigger, x_drop] =
                    [25.5, 35.0, 105.0].map(|bits| (bits * LN_2 / lambda).round() as i64);
                return Ok(Some(Self { word, gap_trigger, trigger, x_drop }));
            }
        };
        Err(Error::usage(cause).with_hint(hint))
    }
}
