//! The ways to find the alignments of a pair.

use swathe::classic::{self, Distinct, GapModel};
use swathe::{Aligner, Alignment, Cutoff, RecordPair, Result, Score};
use swathe_core::alphabet;

#[derive(PartialEq)]
pub enum Method {
    Plain,
    Gaps(GapModel),
    Circular,
    /// Up to so many of the optima.
    AllOptimal(usize, Distinct),
}

/// What becomes one row.
pub struct Found {
    pub score: Score,
    pub alignment: Option<Alignment>,
    /// For circles, the rotations of the query and the target that were aligned.
    pub rotations: Option<[usize; 2]>,
}

/// The rows of a pair, each made only when it is wanted.
pub type AllFound = Box<dyn Iterator<Item = Found> + Send>;

impl From<Alignment> for Found {
    fn from(alignment: Alignment) -> Self {
        Self { score: alignment.score(), alignment: Some(alignment), rotations: None }
    }
}

impl Method {
    /// The alignments that pass the cut-off.
    pub fn align(&self, aligner: &Aligner, pair: RecordPair, cutoff: Cutoff) -> Result<AllFound> {
        let passes = move |found: &Found| found.alignment.iter().all(|one| cutoff.passes(one));
        let found = match self {
            Self::Plain => {
                aligner.align_codes([pair.query.codes, pair.target.codes], cutoff)?.map(Found::from)
            }
            Self::Gaps(gaps) => {
                let [query, target] = letters(aligner, pair);
                Some(classic::align_with_gaps(aligner, gaps, query, target)?.into())
            }
            Self::Circular => {
                let [query, target] = letters(aligner, pair);
                let best = classic::circular(aligner, query, target)?;
                let rotations = Some([best.query_rotation, best.target_rotation]);
                Some(Found { rotations, ..best.alignment.into() })
            }
            &Self::AllOptimal(most, distinct) => {
                let [query, target] = letters(aligner, pair);
                let all = classic::all_optimal(aligner, distinct, query, target)?;
                return Ok(Box::new(all.take(most).map(Found::from).filter(passes)));
            }
        };
        Ok(Box::new(found.into_iter().filter(passes)))
    }
}

/// The letters of the query and the target.
pub fn letters(aligner: &Aligner, pair: RecordPair) -> [String; 2] {
    [pair.query, pair.target]
        .map(|record| alphabet::decode(aligner.scoring().alphabet(), record.codes))
}
