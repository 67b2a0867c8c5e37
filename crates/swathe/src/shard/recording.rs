//! What the parts of both commands share: the job's settings, and the inputs' fingerprints.

use std::io::Write;

use swathe_core::{Error, Result};
use swathe_io::part::{Encoder, Head, Tail};

use crate::request::{Job, Limit, Setting, Settings};
use crate::search::Plan;
use crate::{Input, InputFormat, Runtime};

/// Adds the job's settings to a part's head. A limit of `all` is left out, as is `auto` for
/// the format of the inputs.
pub(super) fn describe(settings: &Settings, inputs: &[Input], head: &mut Head) {
    let format = inputs.iter().map(Input::format).find(|&format| format != InputFormat::Auto);
    head.settings.set_if_given("input_format", format);
    let given = settings.given().filter(|(_, value)| value != "all");
    given.for_each(|(name, value)| head.settings.set(name, value));
}

/// The search that a head describes.
pub(super) fn described(head: &Head, runtime: &Runtime) -> Result<Plan> {
    let (info, all) = (head.info()?, Some(Limit::All));
    let mut settings = Settings { max_hits: all, max_per_target: all, ..Settings::default() };
    for &Setting { name, .. } in Settings::of(info.command) {
        if let Some(value) = head.settings.get_if_given::<String>(name)? {
            settings.set(name, &value).map_err(|error| Error::input(error.message()).at(name))?;
        }
    }
    let job = Job::new(info.command, info.scoring, info.mode);
    Plan::new(Job { settings, runtime: runtime.clone(), has_models: info.has_models, ..job })
}

/// A part while it is written, with the inputs that it must answer for.
pub(super) struct Recording<'a, W> {
    pub body: Encoder<W>,
    /// Each with its fingerprint from before the work.
    inputs: Vec<(&'a Input, String)>,
}

impl<'a, W: Write> Recording<'a, W> {
    pub fn start(output: W, head: &Head, inputs: &'a [Input]) -> Result<Self> {
        let inputs =
            inputs.iter().map(|input| Ok((input, input.fingerprint()?))).collect::<Result<_>>()?;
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
