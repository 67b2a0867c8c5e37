//! Small jobs with every kind of setting, on sequences that are often related, equal or empty.

use std::num::NonZeroUsize;

use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::select;
use swathe::allvsall::{AllVsAll, Detail, Identity, Pairs};
use swathe::{Alphabet, Backend, Cutoff, GapCosts, Input, Mode, Runtime, Scoring, Strands};

#[derive(Clone, Debug)]
pub struct Case {
    pub scoring: Scoring,
    pub mode: Mode,
    pub strands: Strands,
    pub identity: Identity,
    pub detail: Detail,
    pub cutoff: Cutoff,
    pub min_identity: f64,
    pub min_cover: [f64; 2],
    pub min_shorter_cover: f64,
    pub nearest: Option<NonZeroUsize>,
    pub queries: Vec<String>,
    pub targets: Option<Vec<String>>,
    pub runtime: Runtime,
    pub block_bytes: usize,
}

pub fn input(sequences: &[String]) -> Input {
    Input::from_records("test", sequences.iter().map(|letters| ("id", letters)))
}

fn sequences(alphabet: Alphabet) -> impl Strategy<Value = Vec<String>> {
    let letters = match alphabet {
        Alphabet::Dna => "[ACGT]{0,25}|[AT]{0,3}|[ACN]{0,3}ACGGTCAT[GT]{0,4}",
        Alphabet::Protein => "[ACDEWXY]{0,25}|[AW]{0,3}|[AC]{0,3}MKTAYW[DE]{0,4}",
        _ => "[ab]{0,25}|[ab]{0,3}|[a\u{e4}\u{3b2}]{0,8}",
    };
    vec(letters, 0..24)
}

/// Each scoring, and whether it measures distance.
fn scorings() -> Vec<(Scoring, bool)> {
    let decimal = GapCosts::new(2, swathe::Score::from_thousandths(500)).unwrap();
    vec![
        (Scoring::dna(), false),
        (Scoring::dna().with_iupac().unwrap(), false),
        (Scoring::match_mismatch(Alphabet::Dna, 1, 1, decimal).unwrap(), false),
        (Scoring::blosum62(), false),
        (Scoring::edit(Alphabet::Dna), true),
        (Scoring::edit(Alphabet::Text), true),
        (Scoring::lcs(Alphabet::Text), true),
    ]
}

fn modes() -> Vec<Mode> {
    let free =
        ["qstart,sstart", "qend", "qstart,send"].map(|ends| Mode::FreeEnds(ends.parse().unwrap()));
    [&[Mode::Global, Mode::Global, Mode::Local, Mode::Semiglobal, Mode::Overlap], &free[..]]
        .concat()
}

fn runtimes() -> impl Strategy<Value = Runtime> {
    (select(Backend::available()), 1..4_usize).prop_map(|(backend, threads)| {
        Runtime::default().with_backend(backend).unwrap().with_threads(threads)
    })
}

fn cutoffs(has_distance: bool) -> impl Strategy<Value = Cutoff> {
    (weighted(0.3, -15..15), weighted(0.3, 0..8)).prop_map(move |(score, distance)| {
        let mut cutoff = Cutoff::default();
        cutoff.min_score = score.map(Into::into);
        cutoff.max_distance = distance.filter(|_| has_distance).map(Into::into);
        cutoff
    })
}

impl Case {
    pub fn any() -> impl Strategy<Value = Self> {
        select(scorings()).prop_flat_map(|(scoring, has_distance)| {
            let alphabet = scoring.alphabet();
            let strands = [Strands::Plus, Strands::Both, Strands::Minus];
            let strands = strands[..if alphabet == Alphabet::Dna { 3 } else { 1 }].to_vec();
            let identities =
                [Identity::Columns, Identity::Inner, Identity::Shorter, Identity::Longer];
            let details = [Detail::Score, Detail::Identity, Detail::Alignment];
            let settings = (
                select(modes()),
                select(strands),
                select(identities.to_vec()),
                select(details.to_vec()),
            );
            let nearest =
                weighted(0.3, 1..4_usize).prop_map(|count| count.and_then(NonZeroUsize::new));
            let cuts = (cutoffs(has_distance), select(&[0.0, 0.0, 0.0, 0.5, 0.75, 1.0]), nearest);
            let sets = (sequences(alphabet), weighted(0.3, sequences(alphabet)));
            let running = (runtimes(), select(&[300, 5000, 1 << 20]));
            (settings, cuts, sets, running).prop_map(move |(settings, cuts, sets, running)| {
                let ((mode, strands, identity, detail), (cutoff, min_identity, nearest)) =
                    (settings, cuts);
                let (scoring, (queries, targets), (runtime, block_bytes)) =
                    (scoring.clone(), sets, running);
                Self {
                    scoring,
                    mode,
                    strands,
                    identity,
                    detail,
                    cutoff,
                    min_identity,
                    min_cover: [0.0; 2],
                    min_shorter_cover: 0.0,
                    nearest,
                    queries,
                    targets,
                    runtime,
                    block_bytes,
                }
            })
        })
    }

    pub fn job(&self) -> AllVsAll {
        let mut job = AllVsAll::new(self.scoring.clone(), self.mode)
            .with_strands(self.strands)
            .with_identity(self.identity)
            .with_detail(self.detail)
            .with_cutoff(self.cutoff)
            .with_min_identity(self.min_identity)
            .with_min_query_cover(self.min_cover[0])
            .with_min_target_cover(self.min_cover[1])
            .with_min_shorter_cover(self.min_shorter_cover)
            .with_runtime(self.runtime.clone());
        job.0.block_bytes = self.block_bytes;
        self.nearest.into_iter().fold(job, AllVsAll::with_nearest)
    }

    pub fn pairs(&self) -> Pairs {
        match &self.targets {
            Some(targets) => self.job().between(&input(&self.queries), &input(targets)),
            None => self.job().within(&input(&self.queries)),
        }
        .unwrap()
    }
}
