//! Clusters, beside the scalar crate's definition over the plain loop's pairs.

use std::cmp::Reverse;
use std::collections::HashMap;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use swathe::allvsall::Detail;
use swathe::cluster::{Clustering, Order};

use crate::case::{Case, input};
use crate::filter::{Random, case};
use crate::oracle;

/// The case's queries are clustered, and its targets are given. Gives the numbers of members that are not
/// representatives, and of clusters.
fn check(case: Case, order: Order) -> [usize; 2] {
    let case = Case { nearest: None, detail: Detail::Identity, ..case };
    let (given, own) = (case.targets.clone().unwrap_or_default(), &case.queries);
    let mut taken = Vec::from_iter(0..own.len());
    if order == Order::Length {
        taken.sort_by_key(|&at| Reverse(own[at].chars().count()));
    }
    let all = Vec::from_iter(given.iter().chain(taken.iter().map(|&at| &own[at])).cloned());
    let every_pair = Case { queries: all.clone(), targets: Some(all.clone()), ..case.clone() };
    let pairs = oracle::pairs(&every_pair).into_iter();
    let passing: HashMap<_, _> =
        pairs.map(|pair| ([pair.query, pair.target], pair.identity.unwrap())).collect();
    let identity = |member, earlier| passing.get(&[member, earlier]).copied();
    let expected = swathe_scalar::cluster::representatives(all.len(), given.len(), identity);

    let mut clustering = Clustering::new(case.job()).with_order(order);
    if case.targets.is_some() {
        clustering = clustering.against(&input(&given));
    }
    let clusters = clustering.run(&[input(own)]).unwrap();
    let place = |input, record| match input {
        0 => given.len() + taken.iter().position(|&at| at == record).unwrap(),
        _ => record,
    };
    let (mut found, mut new) = (vec![None; all.len()], Vec::new());
    for cluster in clusters.iter() {
        let members = Vec::from_iter(
            cluster.members().map(|one| (place(one.input, one.record), one.identity)),
        );
        let first = members[0].0;
        for &(member, own) in &members {
            assert_eq!(found[member].replace(first), None, "{member} appears twice: {case:?}");
            assert!(member == first || own.is_some() && own == identity(member, first), "{case:?}");
        }
        if !cluster.is_given() {
            let mut earlier = (0..given.len()).chain(new.iter().copied());
            assert!(earlier.all(|earlier| identity(first, earlier).is_none()), "{case:?}");
            new.push(first);
        }
    }
    let expected = Vec::from_iter(expected.into_iter().map(Some));
    assert_eq!(found[given.len()..], expected[given.len()..], "{order:?}: {case:?}");
    [own.len() - new.len(), new.len()]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(1970),
        failure_persistence: None,
        max_shrink_iters: 100,
        ..ProptestConfig::default()
    })]

    #[test]
    fn clusters_are_those_of_the_definition(case in Case::any(), is_by_length: bool) {
        check(case, if is_by_length { Order::Length } else { Order::Input });
    }
}

#[test]
fn so_are_those_of_families_with_copies_and_pairs_at_the_cut() {
    let mut totals = [0; 2];
    for seed in 0..40 {
        let random = &mut Random::new(seed);
        let mut case = case(random, 36, 36);
        for _ in 0..12 {
            let (copy, at) = (random.pick(&case.queries), random.below(case.queries.len()));
            case.queries.insert(at, copy);
        }
        case.targets = (random.below(3) == 0).then(|| case.queries[5..8].to_vec());
        let counts = check(case, random.pick(&[Order::Length, Order::Input]));
        totals = [0, 1].map(|at| totals[at] + counts[at]);
    }
    assert!(totals.iter().all(|&total| total > 300), "members and clusters: {totals:?}");
}
