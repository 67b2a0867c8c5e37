use swathe_core::{Alphabet, GapCosts, Mode, Scoring};

use super::Frame;
use crate::dispatch::AllPairs;
use crate::harness::{self, Case, Random};
use crate::interseq::longest;
use crate::{Engine, Serial, Width};

/// Every query against every target, under one scoring and mode.
struct Batch {
    scoring: Scoring,
    mode: Mode,
    queries: Vec<Vec<u8>>,
    targets: Vec<Vec<u8>>,
}

fn slices(sequences: &[Vec<u8>]) -> Vec<&[u8]> {
    sequences.iter().map(Vec::as_slice).collect()
}

impl Batch {
    fn new(random: &mut Random, scoring: Scoring, longest: usize) -> Self {
        let alphabet = scoring.alphabet();
        let mode = std::iter::repeat_with(|| random.mode()).find(|&mode| mode != Mode::Local);
        let (length, counts) = (random.length(longest), [1, 2, 3, 9, 17, 33, 64]);
        let ancestor = random.sequence(alphabet, length);
        let [queries, targets] = [1 + random.below(3), random.pick(&counts)].map(|count| {
            (0..count).map(|_| random.partner(alphabet, &ancestor, longest)).collect()
        });
        Self { scoring, mode: mode.unwrap(), queries, targets }
    }

    fn case(&self, query: usize, target: usize) -> Case {
        let (query, target) = (self.queries[query].clone(), self.targets[target].clone());
        Case { scoring: self.scoring.clone(), mode: self.mode, query, target }
    }

    fn engines(&self) -> impl Iterator<Item = Engine<'_>> {
        harness::back_ends().map(|isa| Engine::new(isa, self.scoring.scheme(), self.mode))
    }

    fn frames(&self, engine: &Engine) -> impl Iterator<Item = Frame> {
        let [m, n] = [&self.queries, &self.targets].map(|sequences| longest(&slices(sequences)));
        [Width::I8, Width::I16].into_iter().filter_map(move |width| Frame::new(engine, width, m, n))
    }

    /// Checks the entry point, and each width that fits.
    fn check_scores(&self) {
        let (queries, targets) = (slices(&self.queries), slices(&self.targets));
        let score = |query, target| {
            swathe_scalar::best_end(self.scoring.scheme(), self.mode, query, target).score
        };
        let expected: Vec<Vec<i64>> =
            queries.iter().map(|query| targets.iter().map(|t| score(query, t)).collect()).collect();
        for engine in self.engines() {
            for frame in self.frames(&engine).map(Some).chain([None]) {
                let lanes = engine.isa.lanes(frame.map_or(Width::I8, |frame| frame.width));
                let batch = &targets[..lanes.min(targets.len())];
                let mut seen = std::collections::HashSet::new();
                let mut report = |query: usize, target: usize, score| {
                    let (name, expected) = (engine.isa.name(), expected[query][target]);
                    assert_eq!(score, expected, "{name} {frame:?}: {}", self.case(query, target));
                    assert!(seen.insert((query, target)));
                };
                match frame {
                    Some(frame) => engine.scores_in_lanes(frame, &queries, batch, &mut report),
                    None => {
                        let min_scores = &vec![i64::MIN; queries.len()];
                        let pairs = AllPairs {
                            queries: &queries,
                            min_scores,
                            targets: batch,
                            pool: &Serial,
                        };
                        engine.global_scores(pairs, &mut report)
                    }
                }
                assert_eq!(seen.len(), queries.len() * batch.len());
            }
        }
    }

    /// The same for the first query's paths.
    fn check_paths(&self) {
        let (query, targets) = (&self.queries[0], slices(&self.targets));
        let align =
            |target: &&[u8]| swathe_scalar::align(self.scoring.scheme(), self.mode, query, target);
        let expected: Vec<_> = targets.iter().map(align).collect();
        for engine in self.engines() {
            let frames = self.frames(&engine).filter(|_| engine.traces_in_lanes());
            for frame in frames.map(Some).chain([None]) {
                let lanes = frame.map_or(usize::MAX, |frame| engine.isa.lanes(frame.width));
                let batch = &targets[..lanes.min(targets.len())];
                let traces = match frame {
                    Some(frame) => engine.paths_in_lanes(frame, query, batch),
                    None => engine
                        .trace_batch(query, batch, i64::MIN, &Serial)
                        .into_iter()
                        .flatten()
                        .collect(),
                };
                assert_eq!(traces.len(), batch.len());
                for (target, (trace, expected)) in traces.iter().zip(&expected).enumerate() {
                    let name = engine.isa.name();
                    assert_eq!(trace, expected, "{name} {frame:?}: {}", self.case(0, target));
                }
            }
        }
    }
}

/// Costs that leave 8-bit lanes little or no room to spare.
fn tight_scoring(random: &mut Random) -> Scoring {
    let [reward, penalty, open, extend] = [40, 128, 60, 8].map(|limit| {
        let limit = limit / random.pick(&[1, 2, 4]);
        random.below(limit) as i32
    });
    let gaps = GapCosts::new(open, extend).unwrap();
    Scoring::match_mismatch(Alphabet::Dna, reward, penalty, gaps).unwrap()
}

#[test]
fn scores_equal_the_scalar_ones() {
    harness::for_each_seed(200, |random| {
        let scoring = if random.below(3) == 0 { tight_scoring(random) } else { random.scoring() };
        let longest = random.pick(&[6, 20, 40, 70, 130]);
        Batch::new(random, scoring, longest).check_scores();
    });
}

#[test]
fn paths_equal_the_scalar_ones() {
    harness::for_each_seed(200, |random| {
        let scoring = if random.below(3) == 0 { tight_scoring(random) } else { random.scoring() };
        let longest = random.pick(&[6, 20, 70, 110, 210]);
        Batch::new(random, scoring, longest).check_paths();
    });
}

#[test]
fn scores_outgrow_their_lanes() {
    let tryptophan = swathe_core::alphabet::PROTEIN.iter().position(|&letter| letter == b'W');
    let run = |length| vec![tryptophan.unwrap() as u8; length];
    let (queries, targets) = (vec![run(3000), run(0), run(1)], vec![run(3001)]);
    Batch { scoring: Scoring::blosum62(), mode: Mode::Global, queries, targets }.check_scores();
}
