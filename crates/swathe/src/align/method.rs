//! The ways to align a pair, and the settings that choose one.

use std::sync::Arc;

use swathe_core::{Alignment, Error, Result, Score};

use crate::classic::{self, GapModel};
use crate::request::Settings;
use crate::{Aligner, Cutoff, Options};

/// How a pair is aligned.
#[derive(Clone, Debug, PartialEq)]
pub enum Method {
    /// With affine gaps, on the kernels.
    Plain,
    /// Under a gap function, or gap costs per letter.
    Gaps(Arc<GapModel>),
    /// As two circles.
    Circular,
}

/// What becomes one row.
#[derive(Clone, Debug)]
pub struct Aligned {
    /// The optimal score.
    pub score: Score,
    /// The path, if it was wanted.
    pub alignment: Option<Alignment>,
    /// For circles, the rotations of the query and the target that were aligned.
    pub rotations: Option<[usize; 2]>,
}

impl From<Alignment> for Aligned {
    fn from(alignment: Alignment) -> Self {
        Self { score: alignment.score(), alignment: Some(alignment), rotations: None }
    }
}

impl From<Score> for Aligned {
    fn from(score: Score) -> Self {
        Self { score, alignment: None, rotations: None }
    }
}

impl Method {
    /// The method that the settings ask for. It takes any gap costs out of the options' matrix.
    pub fn new(settings: &Settings, options: &mut Options) -> Result<Self> {
        let function = settings.gap_cost.as_deref().map(str::parse::<GapModel>).transpose();
        let function = function.map_err(|error| error.at("--gap-cost"))?;
        let has_affine = options.gap_open.or(options.gap_first).or(options.gap_extend).is_some();
        let clash = match (function, GapModel::take_from(options)?, settings.circular == Some(true))
        {
            (None, None, false) => return Ok(Self::Plain),
            (None, None, true) => return Ok(Self::Circular),
            (Some(_), None, false) if has_affine => {
                "--gap-cost cannot be used with --gap-open, --gap-first or --gap-extend"
            }
            (Some(gaps), None, false) | (None, Some(gaps), false) => {
                return Ok(Self::Gaps(gaps.into()));
            }
            (Some(_), None, true) => "--gap-cost cannot be used with --circular",
            (Some(_), Some(_), _) => return Err(Self::per_letter_refusal("--gap-cost")),
            (None, Some(_), true) => return Err(Self::per_letter_refusal("--circular")),
        };
        Err(Error::usage(clash).with_hint("keep one of them"))
    }

    /// The error for a flag that needs affine gaps.
    pub fn per_letter_refusal(flag: &str) -> Error {
        Error::usage(format!("{flag} cannot be used with gap costs per letter"))
            .with_hint("remove the `-` row and column from the matrix")
    }

    /// The best alignment of two sequences, if it passes the cut-off. Its path may be left out
    /// unless it is wanted.
    pub fn align(
        &self,
        aligner: &Aligner,
        [query, target]: [&[u8]; 2],
        cutoff: Cutoff,
        wants_path: bool,
    ) -> Result<Option<Aligned>> {
        let aligned = match self {
            Self::Plain => {
                return aligner.with_codes([query, target], |codes| {
                    plain(aligner, codes, cutoff, wants_path)
                });
            }
            Self::Gaps(gaps) => classic::align_with_gaps(aligner, gaps, query, target)?.into(),
            Self::Circular => {
                let best = classic::circular(aligner, query, target)?;
                Aligned {
                    rotations: Some([best.query_rotation, best.target_rotation]),
                    ..best.alignment.into()
                }
            }
        };
        cutoff.check(aligner.scoring())?;
        Ok(Some(aligned).filter(|one| one.alignment.iter().all(|path| cutoff.passes(path))))
    }

    /// The same for each pair, in parallel. An error is that of the first bad pair.
    pub fn align_each(
        &self,
        aligner: &Aligner,
        pairs: &[(impl AsRef<[u8]> + Sync, impl AsRef<[u8]> + Sync)],
        cutoff: Cutoff,
        wants_paths: bool,
    ) -> Result<Vec<Option<Aligned>>> {
        cutoff.check(aligner.scoring())?;
        // The other methods keep whole tables, so they take one pair at a time.
        let threads = if *self == Self::Plain { aligner.runtime().threads() } else { 1 };
        aligner.batch(pairs, threads, |query, target| {
            self.align(aligner, [query, target], cutoff, wants_paths)
        })
    }
}

pub(super) fn plain(
    aligner: &Aligner,
    codes: [&[u8]; 2],
    cutoff: Cutoff,
    wants_path: bool,
) -> Result<Option<Aligned>> {
    Ok(match wants_path {
        true => aligner.align_codes(codes, cutoff)?.map(Aligned::from),
        false => aligner.score_codes(codes, cutoff)?.map(Aligned::from),
    })
}
