//! Settings, resolved and checked once for the command, Python and part files.
//!
//! A front end fills in a [`Request`]. Its inputs then settle the alphabet, which makes it a
//! [`Job`]; the library's builders and a part file give a `Job` directly. Each driver makes its own
//! plan of that, with every default filled in and every conflict refused.

mod alphabet;
mod cutoff;
mod job;
mod options;
mod pam;
mod preset;
mod settings;
mod values;

pub use swathe_core::names::Named;
use swathe_core::{Alphabet, Error, Mode, Result};
pub use swathe_io::read::{Filter, Taxids, locate_list};
pub use swathe_io::write::Command;

use crate::{Input, Runtime};
pub use alphabet::alphabet_of_pairs;
pub use cutoff::Cutoff;
pub(crate) use job::DEFAULT_MAX_EVALUE;
pub use job::Job;
pub use options::{Options, load_matrix};
pub use pam::Pam;
pub use preset::Preset;
pub use settings::{Kind, Setting, Settings};
pub use values::{
    Detail, Evalue, Identity, Limit, Mask, MayOverlap, Order, Sensitivity, Share, Strands,
    Translate,
};

/// What a user asks for, under the names of the command's flags.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// The scoring and the mode.
    pub options: Options,
    /// Which hits to find and to keep.
    pub settings: Settings,
    /// How to run the work.
    pub runtime: Runtime,
}

impl Request {
    /// The job for these inputs. Under `--verbose` it says what the defaults came to.
    pub fn resolve(&self, command: Command, inputs: &[Input]) -> Result<Job> {
        // These may explain why the alphabets do not agree.
        inputs.iter().for_each(|input| input.report_warnings(&self.runtime));
        let alphabet = match self.settings.translate {
            Some(_) => self.options.implied_alphabet(false).unwrap_or(Alphabet::Protein),
            None => alphabet::of_inputs(&self.options, command, inputs, &self.runtime)?,
        };
        let has_models = inputs.first().is_some_and(|queries| queries.library().is_some());
        let job = Job { has_models, ..self.for_alphabet(command, alphabet)? };
        let (backend, threads) = (self.runtime.backend(), self.runtime.threads());
        self.runtime.note(&format!("alphabet {alphabet}; mode {}; {}", job.mode, job.scoring));
        self.runtime.note(&format!("back end {backend}; threads {threads}"));
        Ok(job)
    }

    /// The job for sequences of this alphabet.
    pub fn for_alphabet(&self, command: Command, alphabet: Alphabet) -> Result<Job> {
        let Self { options, mut settings, runtime } = self.clone();
        let mode =
            if command == Command::Search { options.search_mode() } else { options.pair_mode() };
        if options.preset == Some(Preset::Primer) {
            if command != Command::Search {
                return Err(Error::usage(
                    "--preset primer finds sites, so it is only for a search",
                )
                .with_hint("for the same scores, use --preset edit --iupac"));
            }
            settings.may_overlap.get_or_insert(MayOverlap::Both);
        }
        options.preset.inspect(|preset| preset.fill_in(&mut settings, command, alphabet));
        let counts_end_gaps = options.preset == Some(Preset::Needle) && mode != Mode::Local;
        Ok(Job {
            settings,
            runtime,
            counts_end_gaps,
            ..Job::new(command, options.scoring(alphabet)?, mode)
        })
    }
}
