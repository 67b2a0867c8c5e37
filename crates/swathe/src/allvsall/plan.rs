//! The settings of `allvsall` and `align`, checked, and what their defaults will probably distort.

use std::num::NonZeroUsize;

use swathe_core::alphabet::is_ambiguous;
use swathe_core::{Alphabet, Error, Result};
use swathe_io::write::Printable;

use crate::align::orientation::Words;
use crate::input::Records;
use crate::request::{Detail, Identity, Job, Settings, Strands};
use crate::stage::context::{Frame, Reading};
use crate::stage::cuts::Cuts;

/// The targets whose strand is compared with the first query's.
const COMPARED: usize = 1000;
/// More than one ambiguous letter in so many moves an identity by a point or more.
const TOLERATED: usize = 100;

/// What is worked out for the pairs. From `Paths` on, they are traced.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stages {
    /// Each pair's score, and nothing else.
    EveryScore,
    /// The scores of the pairs that are kept.
    Scores,
    Paths,
    /// The scores choose what is traced.
    ScoresThenPaths,
}

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub job: Job,
    /// Of the queries and of the targets, which alone are turned round for the minus strand.
    pub sides: [Reading; 2],
    pub cuts: Cuts,
    pub(super) nearest: Option<NonZeroUsize>,
    pub(super) keeps_ties: bool,
    pub(super) stages: Stages,
}

impl Plan {
    pub fn new(mut job: Job) -> Result<Self> {
        let Settings { identity, mask, nearest, keep_ties, .. } = job.settings;
        // As mismatches, two runs of N would draw the path away from the columns that are counted.
        if identity == Some(Identity::Known) {
            job.scoring = job.scoring.neutral_on_ambiguity();
        }
        let (strands, keeps_ties) = (job.strands(), keep_ties == Some(true));
        if mask.is_some_and(|mask| mask.dust || mask.seg) {
            return Err(Error::usage("--mask dust and seg are for the query of a search")
                .with_hint("use --mask repeats"));
        }
        let sides = Reading::both(&mut job, [vec![Frame::Plus], Frame::all(strands, false)], mask)?;
        if strands != Strands::Plus && job.scoring.alphabet() != Alphabet::Dna {
            return Err(Error::usage("only DNA has a minus strand").with_hint("leave out --strand"));
        } else if keeps_ties && nearest.is_none() {
            return Err(Error::usage("--keep-ties needs --nearest").with_hint("add --nearest K"));
        }
        let cuts = Cuts::new(&job)?;
        let scores_choose = cuts.min_score.is_some()
            || strands == Strands::Both
            || nearest.is_some() && !cuts.need_path;
        let stages = match (job.detail > Detail::Score || cuts.need_path, scores_choose) {
            (false, false) => Stages::EveryScore,
            (false, true) => Stages::Scores,
            (true, false) => Stages::Paths,
            (true, true) => Stages::ScoresThenPaths,
        };
        Ok(Self { job, sides, cuts, nearest, keeps_ties, stages })
    }

    /// The settings with their defaults spelled out, so that a part keeps its meaning if they change.
    pub fn spelled_out(&self) -> Settings {
        let (strand, identity) = (Some(self.job.strands()), Some(self.cuts.identity));
        Settings { strand, identity, ..self.job.settings.clone() }
    }

    pub fn warn(&self, sets @ [queries, targets]: &[Records; 2]) {
        let (job, alphabet) = (&self.job, self.job.scoring.alphabet());
        if alphabet == Alphabet::Dna && job.settings.strand.is_none() && queries.len() > 0 {
            let words = Words::new(queries.codes(0));
            if let Some(at) =
                (0..targets.len().min(COMPARED)).find(|&at| words.is_reversed(targets.codes(at)))
            {
                let (query, target) =
                    (Printable(queries.chunk.id(0)), Printable(targets.chunk.id(at)));
                job.runtime.warn(&format!(
                "\"{target}\" would align far better with \"{query}\" on its other strand; --strand both tries both"
            ));
            }
        }
        let has_identities = job.detail > Detail::Score || self.cuts.min_identity > 0.0;
        if has_identities && job.settings.identity != Some(Identity::Known) {
            let is_masked = |codes: &[u8]| {
                TOLERATED * codes.iter().filter(|&&code| is_ambiguous(alphabet, code)).count()
                    > codes.len()
            };
            let first = |set: &Records| {
                let at = (0..set.len()).find(|&at| is_masked(set.codes(at)))?;
                Some(Printable(set.chunk.id(at)).to_string())
            };
            if let Some(id) = sets.iter().find_map(first) {
                let letter = if alphabet == Alphabet::Dna { 'N' } else { 'X' };
                job.runtime.warn(&format!(
                "\"{id}\" has many ambiguous letters, such as {letter}, which inflate or deflate identities; \
                 --identity known leaves their columns out"
            ));
            }
        }
    }
}
