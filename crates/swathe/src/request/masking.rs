//! What a job needs to mask letters.

use swathe_core::mask::Repeats;
use swathe_core::{Alphabet, Error, Result};

use super::job::Job;
use super::mask::Mask;
use super::values::Translate;

/// A mask, checked against a scoring.
#[derive(Clone, Debug)]
pub(crate) struct Masking {
    pub repeats: Option<Repeats>,
    pub lowercase: bool,
}

impl Masking {
    /// If the job masks letters, gives its scoring the codes for them.
    pub fn apply(Job { settings, scoring, .. }: &mut Job) -> Result<Option<Self>> {
        // Tandem repeats in DNA need not be biased in composition. Under a scoring that rewards
        // nothing, `--calibrate` has its own refusal.
        let is_implied = settings.calibrate == Some(true)
            && scoring.alphabet() == Alphabet::Dna
            && scoring.scheme().max_score() > 0;
        let masks = settings.mask.into_iter().chain(is_implied.then_some(Mask::REPEATS));
        let Some(mask) = masks.reduce(|one, other| one | other) else { return Ok(None) };
        if scoring.alphabet() == Alphabet::Text {
            return Err(Error::usage("--mask is for protein and DNA, but the alphabet is text")
                .with_hint("leave it out, or name the alphabet with --alphabet"));
        }
        if scoring.scheme().max_score() <= 0 {
            let cause =
                format!("--mask would change nothing: no pair scores above zero under {scoring}");
            return Err(Error::usage(cause).with_hint("leave it out, or give --match a score"));
        }
        let translates_targets =
            matches!(settings.translate, Some(Translate::Target | Translate::Both));
        if mask.repeats && translates_targets && settings.circular == Some(true) {
            return Err(Error::usage(
                "--mask repeats cannot follow a translated circle across its origin",
            )
            .with_hint("leave out --circular, or mask the file and use --mask lowercase"));
        }
        *scoring = scoring.masked(mask.lowercase);
        let repeats = mask.repeats.then(|| Repeats::new(scoring.alphabet()));
        Ok(Some(Self { repeats, lowercase: mask.lowercase }))
    }
}
