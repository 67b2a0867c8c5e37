use swathe_core::Mode;

use crate::harness::{self, Crowd, Random};

/// Floors are none, or just below, at or just above one of the query's scores. Gives the number
/// of areas that it checked.
fn check(random: &mut Random, crowd: &Crowd) -> usize {
    let mut floor = |scores: &Vec<i64>| {
        let (any, best) = (random.pick(scores), *scores.iter().max().unwrap());
        random.pick(&[i64::MIN, any - 1, any, any + 1, best, best + 1])
    };
    let floors: Vec<i64> = crowd.scores.iter().map(&mut floor).collect();
    let mut located = 0;
    for isa in harness::back_ends() {
        let mut found = vec![vec![None; crowd.targets().len()]; floors.len()];
        crowd.engine(isa).locate(
            &crowd.queries(),
            &floors,
            &crowd.targets(),
            &mut |query, target, score, area| {
                assert_eq!(found[query][target].replace(score), None, "reported twice");
                if let Some(area) = area.filter(|_| score > 0) {
                    let end = crowd.ends[query][target];
                    assert!(
                        area.query.contains(&(end.query - 1))
                            && area.target.contains(&(end.target - 1)),
                        "{}, {area:?} for {end:?}: {}",
                        isa.name(),
                        crowd.case(query, target)
                    );
                    located += 1;
                }
            },
        );
        for (query, scores) in crowd.scores.iter().enumerate() {
            for (target, &score) in scores.iter().enumerate() {
                let (floor, name) = (floors[query], isa.name());
                assert_eq!(
                    found[query][target],
                    Some(score).filter(|&score| score >= floor),
                    "{name}, floor {floor}: {}",
                    crowd.case(query, target)
                );
            }
        }
    }
    located
}

#[test]
fn exactly_the_pairs_that_reach_their_floors_are_reported() {
    harness::for_each_seed(200, |random| {
        let (mode, most) = (random.mode(), random.pick(&[[2, 3], [3, 150], [100, 4]]));
        let crowd = Crowd::new(random, mode, most, 80);
        check(random, &crowd);
    });
}

#[test]
fn queries_that_move_up_a_rung_lose_nothing() {
    harness::for_each_seed(40, |random| {
        let crowd = Crowd::new(random, Mode::Local, [2, 500], 100);
        check(random, &crowd);
    });
}

#[test]
fn areas_hold_the_ends_in_queries_of_several_bands() {
    let located = std::cell::Cell::new(0);
    harness::for_each_seed(12, |random| {
        let crowd = Crowd::new(random, Mode::Local, [2, 70], 800);
        located.set(located.get() + check(random, &crowd));
    });
    assert!(located.get() > 200, "too few pairs came with an area to test anything");
}
