//! The ways to align a pair, and the options that choose one.

use std::sync::Arc;

use swathe::classic::{self, GapModel};
use swathe::{Aligner, Alignment, Cutoff, Error, Options, Score};

use super::Pair;
use crate::error::Result;
use crate::keywords::Keywords;

/// What a cell of a classic variation may cost, in cells of the vector kernels.
pub const CLASSIC_CELL: u64 = 1 << 10;

#[derive(Clone, PartialEq)]
pub enum Method {
    Plain,
    Gaps(Arc<GapModel>),
    Circular,
}

/// An alignment, and the rotations of its two circles.
pub type Found = (Alignment, Option<[usize; 2]>);

impl Method {
    /// Takes `gap_cost` and `circular`, and any gap costs in the options' matrix.
    pub fn take(keywords: &Keywords, options: &mut Options) -> Result<Self> {
        let function: Option<GapModel> = keywords.parsed("gap_cost")?;
        let is_circular = keywords.take("circular")?.unwrap_or(false);
        let has_affine = options.gap_open.or(options.gap_first).or(options.gap_extend).is_some();
        let clash = match (function, GapModel::take_from(options)?, is_circular) {
            (None, None, false) => return Ok(Self::Plain),
            (None, None, true) => return Ok(Self::Circular),
            (Some(_), None, false) if has_affine => {
                "--gap-cost cannot be used with --gap-open, --gap-first or --gap-extend"
            }
            (Some(gaps), None, false) | (None, Some(gaps), false) => {
                return Ok(Self::Gaps(gaps.into()));
            }
            (Some(_), None, true) => "--gap-cost cannot be used with --circular",
            (Some(_), Some(_), _) => "--gap-cost cannot be used with gap costs per letter",
            (None, Some(_), true) => "--circular cannot be used with gap costs per letter",
        };
        Err(Error::usage(clash).with_hint("keep one of them").into())
    }

    /// What a cell of this method may cost, in cells of the vector kernels.
    pub fn weight(&self) -> u64 {
        if *self == Self::Plain { 1 } else { CLASSIC_CELL }
    }

    pub fn score(
        &self,
        aligner: &Aligner,
        pair: &Pair,
        cutoff: Cutoff,
    ) -> swathe::Result<Option<Score>> {
        match self {
            Self::Plain => aligner.score_within(&pair.0, &pair.1, cutoff),
            _ => Ok(self.align(aligner, pair, cutoff)?.map(|(path, _)| path.score())),
        }
    }

    pub fn align(
        &self,
        aligner: &Aligner,
        (query, target): &Pair,
        cutoff: Cutoff,
    ) -> swathe::Result<Option<Found>> {
        cutoff.check(aligner.scoring())?;
        let found = match self {
            Self::Plain => aligner.align_within(query, target, cutoff)?.map(|path| (path, None)),
            Self::Gaps(gaps) => {
                Some((classic::align_with_gaps(aligner, gaps, query, target)?, None))
            }
            Self::Circular => {
                let best = classic::circular(aligner, query, target)?;
                Some((best.alignment, Some([best.query_rotation, best.target_rotation])))
            }
        };
        Ok(found.filter(|(path, _)| cutoff.passes(path)))
    }

    pub fn score_all(
        &self,
        aligner: &Aligner,
        pairs: &[Pair],
        cutoff: Cutoff,
    ) -> swathe::Result<Vec<Option<Score>>> {
        match self {
            Self::Plain => aligner.score_batch(pairs, cutoff),
            _ => one_by_one(pairs, |pair| self.score(aligner, pair, cutoff)),
        }
    }

    pub fn align_all(
        &self,
        aligner: &Aligner,
        pairs: &[Pair],
        cutoff: Cutoff,
    ) -> swathe::Result<Vec<Option<Found>>> {
        if *self != Self::Plain {
            return one_by_one(pairs, |pair| self.align(aligner, pair, cutoff));
        }
        let paths = aligner.align_batch(pairs, cutoff)?;
        Ok(paths.into_iter().map(|path| Some((path?, None))).collect())
    }
}

fn one_by_one<T>(
    pairs: &[Pair],
    work: impl Fn(&Pair) -> swathe::Result<T>,
) -> swathe::Result<Vec<T>> {
    let numbered = pairs.iter().zip(1_usize..);
    numbered.map(|(pair, at)| work(pair).map_err(|error| error.at(format!("pair {at}")))).collect()
}
