use std::ops::Range;
use std::sync::{Arc, Mutex};

use crate::lock;
use crate::request::Command;
use crate::search::Plan;
use crate::search::source::{Batch, PairSource};
use crate::stage::Run;
use crate::stage::tests::{Notes, dna, job, relatives};
use crate::stage::tile::Window;

const METHODS: [&str; 3] = ["", "min_identity=95 min_query_cover=95", "word_size=16"];

/// A query, a target, and the columns that were scored.
type Found = (usize, usize, Range<usize>);

/// Takes the queries through the source and the score stage, against each block of targets in turn.
/// Gives the pairs that reach 150, and the size of each batch.
fn scored(
    settings: &str,
    queries: &[Vec<u8>],
    blocks: &[&[Vec<u8>]],
    most_pairs: usize,
) -> (Vec<Found>, Vec<usize>, Arc<Notes>) {
    let mut job = job(Command::Search, &format!("strand=plus {settings}"));
    let notes = Notes::of(&mut job);
    let plan = &Plan::new(job).unwrap();
    let (found, mut sizes) = (Mutex::new(Vec::new()), Vec::new());
    Run::start(&plan.job, |run| {
        let own = Vec::from_iter(queries.iter().flat_map(|codes| plan.sides[1].contexts(codes)));
        let mut source = PairSource::new(plan.method, own.iter());
        for targets in blocks {
            let theirs =
                Vec::from_iter(targets.iter().flat_map(|codes| plan.sides[1].contexts(codes)));
            let windows = [&own, &theirs].map(|all| {
                Vec::from_iter(all.iter().enumerate().map(|(at, one)| run.bounds.window(at, one)))
            });
            let mut batches = vec![Batch::new([&windows[0], &windows[1]], most_pairs)];
            while let Some(batch) = batches.pop() {
                let Some(pairs) = source.pairs(run, &batch, &|_| 150) else {
                    batches.extend(batch.halves());
                    continue;
                };
                sizes.push(batch.queries().len() * batch.targets().count());
                pairs.score(
                    run,
                    &plan.cuts,
                    None,
                    &|_, _| 150,
                    None,
                    |[query, target]: [&Window; 2], _, _| {
                        let columns = target.start..target.start + target.length;
                        lock(&found).push((query.record, target.record, columns));
                    },
                )?;
            }
        }
        Ok(())
    })
    .unwrap();
    let mut found = found.into_inner().unwrap();
    found.sort_by_key(|(query, target, columns)| (*query, *target, columns.start));
    (found, sizes, notes)
}

/// Genes of 100 bases, and contigs that hold every second one from column 9,000 on.
fn genes_and_contigs() -> [Vec<Vec<u8>>; 2] {
    let genes = Vec::from_iter((0..120).map(|seed| dna(1000 + seed, 100)));
    let contig = |at: usize| {
        [&dna(at as u64 + 1, 9000), &genes[2 * at][..], &dna(at as u64 + 500, 9000)].concat()
    };
    let contigs = (0..60).map(contig).collect();
    [genes, contigs]
}

#[test]
fn each_method_finds_the_planted_genes_and_words_spare_the_rest() {
    let [genes, contigs] = genes_and_contigs();
    for method in METHODS {
        let (mut found, _, notes) = scored(method, &genes, &[&contigs], 1 << 19);
        found.retain(|(.., columns)| columns.start <= 9000 && 9100 <= columns.end);
        found.dedup_by_key(|&mut (query, target, _)| (query, target));
        let pairs = Vec::from_iter(found.iter().map(|&(query, target, _)| (query, target)));
        assert_eq!(pairs, Vec::from_iter((0..60).map(|at| (2 * at, at))), "{method}");
        let met = notes.count("scored") + notes.count("bounded");
        assert!(if method.is_empty() { met >= 120 * 60 } else { met < 100 }, "{method}: {met}");
    }
}

#[test]
fn the_seeds_of_a_block_of_queries_are_indexed_once() {
    let [genes, contigs] = genes_and_contigs();
    let (found, _, notes) =
        scored(METHODS[2], &genes, &Vec::from_iter(contigs.chunks(20)), 1 << 19);
    assert_eq!((found.len(), notes.count("letters indexed")), (60, 120 * 100));
}

#[test]
fn a_batch_with_too_many_pairs_is_halved_until_each_part_has_few() {
    let all = relatives(40, 100);
    for method in METHODS {
        let (whole, sizes, _) = scored(method, &all, &[&all], 1 << 19);
        assert_eq!((whole.len(), sizes), (1600, vec![1600]), "{method}");
        for most_pairs in [20, 200] {
            let (found, sizes, _) = scored(method, &all, &[&all], most_pairs);
            assert_eq!(found, whole, "{method}");
            assert!(sizes.iter().all(|&size| size <= most_pairs), "{method}: {sizes:?}");
        }
    }
}
