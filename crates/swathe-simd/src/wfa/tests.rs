use std::cell::Cell;

use swathe_core::{Alphabet, End, Mode, Scoring};

use crate::harness::{self, Case};
use crate::{EditFronts, Isa};

#[test]
fn wavefronts_give_the_scalar_end_and_path() {
    let answered = Cell::new(0);
    harness::for_each_seed(1000, |random| {
        let scoring =
            if random.below(2) == 0 { random.scoring() } else { random.uniform_scoring() };
        let (length, per_mille) = (random.length(500), random.pick(&[0, 3, 10, 30]));
        let query = random.sequence(scoring.alphabet(), length);
        let target = random.mutate(scoring.alphabet(), &query, per_mille);
        let case = Case { scoring, mode: Mode::Global, query, target };
        let (engine, pair) = (case.engine(Isa::best()), [&case.query[..], &case.target[..]]);
        if let Some(trace) = engine.wavefront_trace(pair) {
            assert_eq!(
                trace,
                swathe_scalar::align(engine.scheme, case.mode, pair[0], pair[1]),
                "{case}"
            );
            let end = End { score: trace.score, query: trace.query.end, target: trace.target.end };
            assert_eq!(engine.wavefront_end(pair), Some(end), "{case}");
            answered.update(|count| count + usize::from(trace.cigar.runs().count() > 2));
        }
    });
    assert!(answered.get() > 50, "only {answered:?} pairs with differences were answered");
}

#[test]
fn edit_fronts_give_the_scalar_distance_up_to_their_limit() {
    let (scoring, fronts) = (Scoring::edit(Alphabet::Text), Cell::new(EditFronts::default()));
    harness::for_each_seed(1000, |random| {
        let length = random.length(150);
        let query = random.sequence(Alphabet::Text, length);
        let target = random.partner(Alphabet::Text, &query, 150);
        let case = Case { scoring: scoring.clone(), mode: Mode::Global, query, target };
        let end = swathe_scalar::best_end(scoring.scheme(), case.mode, &case.query, &case.target);
        let (distance, mut reused) = (-end.score as usize, fronts.take());
        for limit in [0, distance.saturating_sub(1), distance, distance + 1, usize::MAX] {
            let found = reused.distance([&case.query, &case.target], limit);
            assert_eq!(found, (distance <= limit).then_some(distance), "limit {limit}: {case}");
        }
        fronts.set(reused);
    });
}
