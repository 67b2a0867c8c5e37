//! Overlaps, circles, cuts and limits, against a reference that finds every HSP of every target on
//! the scalar crate, and only then selects.

use std::cmp::Reverse;
use std::num::NonZeroUsize;
use std::ops::Range;

use proptest::prelude::*;
use swathe::search::{MayOverlap, Search};
use swathe::{Alphabet, Backend, Mode, Operation, Runtime, Scoring, Strand};
use swathe_core::alphabet::{reverse_complement, reverse_complement_letters};
use swathe_core::{Trace, alphabet};
use swathe_scalar::{hsps, sites, waterman_eggert};

use crate::reference::Row;
use crate::{dna_scoring, input, letters, rows, seeded};

const ALL: usize = usize::MAX;

#[derive(Clone, Debug)]
struct Case {
    scoring: Scoring,
    may_overlap: MayOverlap,
    /// Whether the mode is semiglobal, and not local.
    finds_sites: bool,
    is_circular: bool,
    min_score: i64,
    /// Identity, and cover of the query and of the target.
    shares: [f64; 3],
    /// Of hits on a target, of hits, of targets, and of better hits around one.
    limits: [usize; 4],
    keeps_ties: bool,
}

impl Case {
    fn plain(scoring: Scoring, may_overlap: MayOverlap, min_score: i64) -> Self {
        Self {
            scoring,
            may_overlap,
            finds_sites: false,
            is_circular: false,
            min_score,
            shares: [0.0; 3],
            limits: [ALL; 4],
            keeps_ties: false,
        }
    }

    fn check(&self, query: &str, targets: &[String]) -> Vec<Row> {
        let [per_target, hits, most_targets, culling] = self.limits;
        let mut search = Search::new(self.scoring.clone())
            .with_mode(if self.finds_sites { Mode::Semiglobal } else { Mode::Local })
            .with_max_evalue(f64::INFINITY)
            .with_min_score(self.scoring.scheme().to_score(self.min_score))
            .with_may_overlap(self.may_overlap)
            .with_max_per_target(per_target)
            .with_max_hits(hits)
            .with_min_identity(self.shares[0])
            .with_min_query_cover(self.shares[1])
            .with_min_target_cover(self.shares[2]);
        search = if most_targets < ALL { search.with_max_targets(most_targets) } else { search };
        search = NonZeroUsize::new(culling)
            .filter(|_| culling < ALL)
            .into_iter()
            .fold(search, Search::with_culling_limit);
        search = if self.keeps_ties { search.with_ties() } else { search };
        search = if self.is_circular { search.with_circular_targets() } else { search };
        let expected = self.reference(query, targets);
        for (backend, threads) in Backend::available().into_iter().zip([2, 3, 1, 2]) {
            let runtime = Runtime::default().with_backend(backend).unwrap().with_threads(threads);
            let found = search
                .clone()
                .with_runtime(runtime)
                .run(&input(&[query.into()]), &[input(targets)]);
            assert_eq!(
                rows(&found.unwrap()[0]),
                expected,
                "{backend}: {self:?} {query} {targets:?}"
            );
        }
        expected
    }

    fn reference(&self, query: &str, targets: &[String]) -> Vec<Row> {
        let encode = |letters: &str| {
            let mut codes = Vec::new();
            self.scoring
                .scheme()
                .encoding()
                .encode(letters.as_bytes(), &mut codes)
                .map(|()| codes)
                .unwrap()
        };
        let mut all = Vec::new();
        for (number, target) in targets.iter().enumerate() {
            let pair = [encode(query), encode(target)];
            let mut found = if self.finds_sites { self.sites(&pair) } else { self.hsps(&pair) };
            found.retain(|(trace, _)| self.passes(trace, &pair));
            let order = |(trace, strand): &(Trace, Strand)| {
                (
                    Reverse(trace.score),
                    trace.target.start,
                    *strand,
                    trace.target.end,
                    trace.query.start,
                )
            };
            // Sites are all there at once, while HSPs are found one after another until there are enough.
            if self.finds_sites {
                found.sort_by_key(order);
            } else if self.limits[3] == ALL && !self.keeps_ties {
                found.truncate(self.limits[1]);
            }
            found.truncate(self.limits[0]);
            found.sort_by_key(order);
            all.extend(found.into_iter().map(|(trace, strand)| Row {
                score: self.scoring.scheme().to_score(trace.score),
                target: number,
                target_range: trace.target,
                query_range: trace.query,
                frames: [None; 2],
                strand,
                cigar: trace.cigar.to_string(),
            }));
        }
        all.sort_by_key(|row| Reverse(row.score));
        self.select(all)
    }

    fn select(&self, all: Vec<Row>) -> Vec<Row> {
        let holds = |outer: &Range<usize>, inner: &Range<usize>| {
            outer.start <= inner.start && inner.end <= outer.end
        };
        let around = |at: usize| {
            all[..at]
                .iter()
                .filter(|better| holds(&better.query_range, &all[at].query_range))
                .count()
        };
        let all: Vec<Row> = (0..all.len())
            .filter(|&at| around(at) < self.limits[3])
            .map(|at| all[at].clone())
            .collect();
        let best = |rows: &[Row], count: usize| -> Vec<Row> {
            let is_tied = |row: &Row| self.keeps_ties && row.score == rows[count - 1].score;
            rows.iter()
                .enumerate()
                .filter(|&(at, row)| at < count || is_tied(row))
                .map(|(_, row)| row.clone())
                .collect()
        };
        let all = best(&all, self.limits[1]);
        if self.limits[2] == ALL {
            return all;
        }
        let is_first = |&at: &usize| all[..at].iter().all(|row| row.target != all[at].target);
        let firsts: Vec<Row> = (0..all.len()).filter(is_first).map(|at| all[at].clone()).collect();
        let of_target =
            |first: Row| all.iter().filter(move |row| row.target == first.target).cloned();
        best(&firsts, self.limits[2]).into_iter().flat_map(of_target).collect()
    }

    fn passes(&self, trace: &Trace, [query, target]: &[Vec<u8>; 2]) -> bool {
        let parts = [trace.cigar.count(Operation::Match), trace.query.len(), trace.target.len()];
        let wholes = [trace.cigar.len(), query.len(), target.len()];
        (0..3).all(|at| parts[at] as f64 / wholes[at] as f64 >= self.shares[at])
    }

    /// In the order that they are found.
    fn hsps(&self, pair @ [query, target]: &[Vec<u8>; 2]) -> Vec<(Trace, Strand)> {
        let (m, n, scheme) = (query.len(), target.len(), self.scoring.scheme());
        let turns =
            [target, &target[..if self.is_circular { n.saturating_sub(1) } else { 0 }]].concat();
        let strands =
            [(scheme.clone(), query.clone()), (scheme.complemented(), reverse_complement(query))];
        let (mut found, mut taken) = (Vec::new(), [Vec::new(), Vec::new()]);
        let mut earlier = [Vec::new(), Vec::new()];
        loop {
            let next = |at: usize| {
                let (scheme, query) = &strands[at];
                let trace = match self.may_overlap {
                    MayOverlap::Both => waterman_eggert::next(scheme, query, target, &earlier[at]),
                    _ => hsps::next(scheme, query, &turns, &taken[at]),
                };
                Some((trace?, at))
            };
            let best = (0..2).filter_map(next).min_by_key(|(trace, at)| {
                (Reverse(trace.score), self.passes(trace, pair), trace.target.start, *at)
            });
            let Some((mut trace, at)) = best.filter(|(trace, _)| trace.score >= self.min_score)
            else {
                return found;
            };
            earlier[at].push(trace.clone());
            let rows =
                if self.may_overlap == MayOverlap::Either { trace.query.clone() } else { 0..m };
            for turn in if self.is_circular { 0..3 } else { 1..2 } {
                let [start, end] = [trace.target.start, trace.target.end]
                    .map(|at| (at + turn * n).saturating_sub(n));
                taken[at].push([rows.clone(), start..end]);
            }
            if at == 1 {
                trace.query = m - trace.query.end..m - trace.query.start;
                trace.cigar.reverse();
            }
            found.push((trace, [Strand::Plus, Strand::Minus][at]));
        }
    }

    fn sites(&self, [query, target]: &[Vec<u8>; 2]) -> Vec<(Trace, Strand)> {
        let (n, scheme) = (target.len(), self.scoring.scheme());
        let (turns, first) = if self.is_circular { (9, 4 * n) } else { (1, 0) };
        let mut found = Vec::new();
        for (strand, letters) in [
            (Strand::Plus, target.repeat(turns)),
            (Strand::Minus, reverse_complement(&target.repeat(turns))),
        ] {
            for site in sites::find(scheme, [query, &letters], self.min_score, sites::Rules::ANY) {
                let trace = site.path(scheme, [query, &letters], |costs, [query, target]| {
                    swathe_scalar::align(costs, Mode::Global, query, target)
                });
                assert_eq!(
                    swathe_scalar::rescore(scheme, Mode::Semiglobal, query, &letters, &trace),
                    Ok(site.score)
                );
                assert_eq!(
                    trace.cigar.count(Operation::Insertion)
                        + trace.cigar.count(Operation::Deletion),
                    site.gaps
                );
                let start = if strand == Strand::Plus {
                    site.target.start
                } else {
                    letters.len() - site.target.end
                };
                if (first..first + n).contains(&start) {
                    found.push((
                        Trace { target: start - first..start - first + site.target.len(), ..trace },
                        strand,
                    ));
                }
            }
        }
        found
    }
}

/// Sequences that are each a few pieces of a small stock, on either strand, so that there are
/// copies on both sides and many ties.
fn relatives(targets: Range<usize>) -> impl Strategy<Value = (String, Vec<String>)> {
    let pieces = |count| prop::collection::vec(0..8_usize, count);
    (
        prop::array::uniform4(letters("ACGT", 4..12)),
        pieces(1..5),
        prop::collection::vec(pieces(0..7), targets),
    )
        .prop_map(|(stock, query, targets)| {
            let piece = |&at: &usize| {
                if at < 6 {
                    stock[at % 4].clone()
                } else {
                    reverse_complement_letters(&stock[at % 4])
                }
            };
            (
                query.iter().map(piece).collect(),
                targets.iter().map(|pieces| pieces.iter().map(piece).collect()).collect(),
            )
        })
}

fn case(
    may_overlap: MayOverlap,
    scoring: impl Strategy<Value = (Scoring, i64)>,
) -> impl Strategy<Value = Case> {
    let share = || prop::sample::select(vec![0.0, 0.0, 0.0, 0.0, 0.3, 0.9]);
    let limit = |usual: &[usize]| prop::sample::select([usual, &[ALL; 3]].concat());
    let limits = [limit(&[1, 2]), limit(&[1, 3, 9]), limit(&[1, 2, 4]), limit(&[1, 2])];
    (scoring, [share(), share(), share()], limits, any::<[bool; 3]>()).prop_map(
        move |((scoring, min_score), shares, limits, flags)| Case {
            is_circular: flags[0] && flags[1],
            keeps_ties: flags[2],
            shares,
            limits,
            ..Case::plain(scoring, may_overlap, min_score)
        },
    )
}

fn local() -> impl Strategy<Value = (Scoring, i64)> {
    dna_scoring()
        .prop_filter("a match must gain", |scoring| scoring.scheme().max_score() > 0)
        .prop_map(|scoring| {
            let min_score = 5 * scoring.scheme().max_score();
            (scoring, min_score)
        })
}

/// Seeded bases, for sequences too long for a strategy.
pub fn genome(seed: u64, length: usize) -> String {
    let next = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    let codes = std::iter::successors(Some(seed), next).skip(1).map(|state| (state >> 62) as u8);
    alphabet::decode(Alphabet::Dna, &Vec::from_iter(codes.take(length)))
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn local_hits_equal_the_reference(
        case in prop_oneof![case(MayOverlap::Query, local()), case(MayOverlap::Either, local()), case(MayOverlap::Either, local())],
        (query, targets) in relatives(1..24),
    ) {
        case.check(&query, &targets);
    }

    #[test]
    fn hits_that_overlap_on_both_equal_the_reference(
        case in case(MayOverlap::Both, local()),
        (query, targets) in relatives(1..6),
    ) {
        Case { is_circular: false, ..case }.check(&query, &targets);
    }

    #[test]
    fn sites_equal_the_reference(
        case in case(MayOverlap::Both, (dna_scoring(), -3..1_i64).prop_filter("gaps must be bounded", |(scoring, _)| scoring.gaps().extend() != 0)),
        query in letters("ACGT", 3..9),
        targets in prop::collection::vec(letters("ACGT", 30..60), 1..20),
    ) {
        Case { finds_sites: true, ..case }.check(&query, &targets);
    }
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn sites_cross_the_cuts_of_a_long_target_and_mirror_on_its_other_strand(
        seed: u64,
        query in letters("ACGTRN", 7..10),
        is_circular: bool,
    ) {
        let scoring = Scoring::edit(Alphabet::Dna).with_iupac().unwrap();
        let (case, target) = (Case { is_circular, finds_sites: true, ..Case::plain(scoring, MayOverlap::Both, -2) }, genome(seed, 9000));
        let found = case.check(&query, std::slice::from_ref(&target));
        let mut mirrored = case.check(&query, &[reverse_complement_letters(&target)]);
        for row in &mut mirrored {
            let length = if row.target_range.end > 9000 { 18_000 } else { 9000 };
            row.target_range = length - row.target_range.end..length - row.target_range.start;
            row.strand = if row.strand == Strand::Plus { Strand::Minus } else { Strand::Plus };
        }
        prop_assert!(found.len() == mirrored.len() && found.len() > 20 && found.iter().all(|row| mirrored.contains(row)));
    }

    /// A long query is cut into windows of 4096 letters too, and the copies lie about their edges.
    #[test]
    fn a_genome_gives_its_copies_as_the_query_and_as_the_target(
        seed: u64,
        gene in letters("ACGT", 30..31),
        offsets in prop::array::uniform3(0..70_usize),
        most_targets in prop::sample::select(vec![1, ALL]),
    ) {
        let mut genome = genome(seed, 66_000);
        let copies = [gene.clone(), format!("{}AA{}", &gene[..15], &gene[15..]), reverse_complement_letters(&gene)];
        for ((start, offset), copy) in [4030, 8080, 61_880].into_iter().zip(offsets).zip(&copies) {
            genome.replace_range(start + offset..start + offset + copy.len(), copy);
        }
        let case = Case { limits: [ALL, ALL, most_targets, ALL], ..Case::plain(Scoring::dna(), MayOverlap::Either, 46) };
        prop_assert_eq!(case.check(&genome, std::slice::from_ref(&gene)).len(), 3);
        prop_assert_eq!(case.check(&gene, std::slice::from_ref(&genome)).len(), 3);
        prop_assert_eq!(Case { may_overlap: MayOverlap::Query, ..case }.check(&genome, &[gene]).len(), 2);
    }
}

proptest! {
    #![proptest_config(seeded(2))]

    /// A long side is cut into windows, and a table into strips. Tandem copies lie across both kinds of cut.
    #[test]
    fn repeats_within_a_hit_come_out_whole_and_once(
        seed: u64,
        unit in letters("ACGT", 14..15),
        offset in 0..70_usize,
    ) {
        let (short, mut long) = (unit.repeat(3), genome(seed, 4400));
        for start in [300 + offset, 4030 + offset] {
            long.replace_range(start..start + 58, &format!("{unit}{unit}GG{unit}{unit}"));
        }
        let case = Case::plain(Scoring::dna(), MayOverlap::Both, 27);
        prop_assert!(case.check(&short, std::slice::from_ref(&long)).len() >= 12);
        prop_assert!(case.check(&long, &[short]).len() >= 12);
    }
}
