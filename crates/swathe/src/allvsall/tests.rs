//! The tests of each stage of an all-against-all.

use std::collections::BTreeSet;

use swathe_core::{Mode, Sequences, Strand};

use super::filter::NearFilter;
use super::order::PairBlock;
use super::plan::{Plan, Stages};
use super::set::PairSet;
use super::table::{Entry, PairTable};
use super::tiles::{self, Tiling};
use crate::input::Records;
use crate::request::{Command, Detail};
use crate::stage::Run;
use crate::stage::context::Frame;
use crate::stage::tests::{dna, job, relatives};
use crate::stage::tile::Window;

fn plan(settings: &str) -> Plan {
    Plan::new(job(Command::AllVsAll, settings).with(|job| job.mode = Mode::Global)).unwrap()
}

fn set(plan: &Plan, all: &[Vec<u8>]) -> PairSet {
    let mut sequences = Sequences::default();
    all.iter().for_each(|codes| sequences.push("", codes, &[]));
    PairSet::new(&plan.job, Records::all(sequences.into()), None, true)
}

/// Of unequal lengths, and with every seventh a copy of the first.
fn mixed(count: usize) -> Vec<Vec<u8>> {
    (0..count)
        .map(|at| if at % 7 == 0 { dna(1, 30) } else { dna(at as u64 + 1, 20 + at % 50) })
        .collect()
}

/// Lends the distinct sequences, by rank.
fn with_windows(plan: &Plan, set: &PairSet, check: impl FnOnce(&Run, &[Vec<Window>; 2]) + Send) {
    let contexts = set.contexts(&plan.sides[1]);
    Run::start(&plan.job, |run| {
        let window = |(rank, context)| run.bounds.window(rank, context);
        check(run, &contexts.each_ref().map(|all| all.iter().enumerate().map(window).collect()));
        Ok(())
    })
    .unwrap();
}

#[test]
fn the_plan_works_out_no_more_than_the_cuts_and_the_output_need() {
    let stages = |settings| plan(settings).stages;
    assert_eq!(
        ["", "min_score=5", "nearest=2"].map(stages),
        [Stages::EveryScore, Stages::Scores, Stages::Scores]
    );
    assert_eq!(
        ["min_identity=90", "min_identity=90 strand=both"].map(stages),
        [Stages::Paths, Stages::ScoresThenPaths]
    );
    let traced = job(Command::AllVsAll, "").with(|job| job.detail = Detail::Identity);
    assert_eq!(Plan::new(traced).unwrap().stages, Stages::Paths);
}

#[test]
fn copies_share_a_rank_and_longer_sequences_come_first() {
    let (all, plan) = (mixed(30), plan(""));
    let distinct = set(&plan, &all).distinct;
    assert_eq!(distinct.len(), 26);
    assert!((0..30).all(|at| distinct.codes(distinct.ranks[0][at]) == all[at]));
    assert!((1..26).all(|rank| distinct.codes(rank - 1).len() >= distinct.codes(rank).len()));
    assert_eq!(distinct.targets(distinct.ranks[0][0]).len(), 5);
}

#[test]
fn shares_and_their_blocks_give_each_pair_once_and_in_order() {
    let set = set(&plan(""), &mixed(30));
    let (order, expected) =
        (set.order, (0..30).flat_map(|query| (query + 1..30).map(move |target| (query, target))));
    let pairs = |block: PairBlock| {
        block
            .queries
            .clone()
            .flat_map(move |query| order.row(&block, query).map(move |target| (query, target)))
    };
    for (count, limit) in [(1, 1000), (3, 50), (7, 4), (500, 1)] {
        let shares = (0..count).flat_map(|index| order.share(&set.cells, index, count));
        let blocks = shares.flat_map(|share| order.divide(share, &set.distinct, limit, |_| None));
        assert!(blocks.flat_map(pairs).eq(expected.clone()), "{count} shares, blocks of {limit}");
    }
}

#[test]
fn tiles_hold_each_wanted_pair_one_way_round_or_the_other() {
    let plan = plan("");
    let set = set(&plan, &mixed(400));
    let sides = set.sides(&set.order.whole());
    with_windows(&plan, &set, |run, [all, _]| {
        let tilings = [Tiling::new(all, all.clone(), |_| true)];
        let mut met = BTreeSet::new();
        for tile in
            tiles::divide(&tilings, run.solver(Frame::Plus), false, |rank| set.meets_itself(rank))
        {
            for query in tile.queries {
                met.extend(tile.targets.iter().map(|target| [query.record, target.record]));
            }
        }
        let pairs =
            (0..all.len()).flat_map(|query| (0..all.len()).map(move |target| [query, target]));
        let wanted = BTreeSet::from_iter(pairs.filter(|&pair| set.is_wanted(&sides, pair)));
        assert_eq!(wanted.len(), set.count_wanted(&sides));
        assert!(wanted.is_subset(&met) && 3 * met.len() < 5 * wanted.len());
    });
}

#[test]
fn the_filter_keeps_the_pairs_that_pass_and_drops_the_unrelated() {
    let plan = plan("min_identity=96");
    let unrelated = (0..40).map(|seed| dna(100 + seed, 100));
    let set = set(&plan, &Vec::from_iter(relatives(20, 100).into_iter().chain(unrelated)));
    with_windows(&plan, &set, |run, strands| {
        let filter = NearFilter::new(run, &plan.cuts, strands, &[Frame::Plus], |_| true).unwrap();
        let mut kept = Vec::new();
        for (query, target) in
            strands[0].iter().flat_map(|one| strands[0].iter().map(move |other| (one, other)))
        {
            let differing = query.codes.iter().zip(target.codes).filter(|(a, b)| a != b).count();
            let before = kept.len();
            filter.check(query, [target].into_iter(), &mut Default::default(), &mut kept);
            assert_eq!(kept.len() > before, differing <= 4);
        }
        assert_eq!(kept.len(), 20 * 20 + 40);
    });
}

#[test]
fn the_table_reports_the_better_strand_and_the_nearest_first() {
    let plan = plan("strand=both nearest=2");
    let set = set(&plan, &[40, 30, 20, 10].map(|length| dna(1, length)));
    let whole = set.order.whole();
    let mut table = PairTable::new(&plan, &set, whole.clone(), &set.sides(&whole), false);
    let (plus, minus) = (Strand::Plus, Strand::Minus);
    let scored = [(1, 5, plus), (1, 9, minus), (2, 7, minus), (2, 7, plus), (3, 8, plus)];
    let entry = |(target, score, strand)| Entry { target, score, strand, ..Entry::default() };
    table.add_scored(scored.map(entry).into());
    let mut rows = Vec::new();
    let outcome = table.report(|pair| {
        rows.push((pair.query, pair.target, pair.strand));
        Ok(())
    });
    outcome.unwrap();
    assert_eq!(rows, [(0, 1, minus), (0, 3, plus), (1, 0, minus), (2, 0, plus), (3, 0, plus)]);
}
