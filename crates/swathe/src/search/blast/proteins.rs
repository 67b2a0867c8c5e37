//! One pass of blastp, blastx or tblastn. The search ranks the targets by their optimal scores. Those that
//! it lists get seeds from every diagonal of the regions that it aligned, and no word is asked of them.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

use rayon::prelude::*;
use swathe_core::alignment::Parts;
use swathe_core::statistics::{DatabaseSize, Statistics};
use swathe_core::{Alignment, Costs, Result, Score, Trace};
use swathe_simd::Diagonals;

use super::Blast;
use super::adjust::Adjuster;
use super::extend::{Extender, Table};
use super::preliminary::{self, Seed};
use crate::lock;
use crate::search::database::Database;
use crate::search::driver::{Driver, Queries};
use crate::search::hit::{Hit, Location, Ordinal};
use crate::search::hsp::{ContextPair, Rectangle};
use crate::search::results::DatabaseSummary;
use crate::search::select::HitList;
use crate::stage::Run;
use crate::stage::context::{Context, to_given};

/// A seed must score so many bits, unless the E-value cut asks for less.
const TRIGGER: f64 = 22.0;
/// An extension starts in the middle of a seed's best window of so many pairs.
const WINDOW: usize = 11;

pub(super) fn find(
    blast: &Blast,
    statistics: Statistics,
    driver @ Driver { run, plan, .. }: Driver,
    database: &mut Database,
    queries: Queries,
) -> Result<(Vec<HitList>, Arc<DatabaseSummary>)> {
    let without_gaps = Statistics::of_blast(&plan.job.scoring, plan.job.program(), true);
    let [ungapped, [gapped, _]] =
        [without_gaps.unwrap_or(statistics), statistics].map(|one| one.parameters());
    let (x_drops, trigger) = blast.rules.in_points(TRIGGER, ungapped, gapped, 1e6);
    let scheme = run.scheme;
    let table = &Table::new([scheme.letters() as u8; 2], scheme.gaps(), |a, b| scheme.score(a, b));
    let adjustment = blast.adjustment.as_ref();
    let adjuster =
        Adjuster { isa: run.runtime.isa, table, adjustment, lambda: gapped, x: x_drops[2] };
    let size = blast.searched(database.size()?);
    let aligner = Aligner { run, blast, statistics, size, adjuster, x_drops, trigger };

    // A target's letters are at hand only while its block is, so its final HSPs are found then.
    let finals =
        Vec::from_iter(queries.all.iter().map(|_| Mutex::<HashMap<Ordinal, Vec<Hit>>>::default()));
    let (mut lists, summary) = driver.find(database, queries, &|targets, lists| {
        lists.par_iter().zip(queries.all).zip(&finals).for_each(|((list, query), finals)| {
            let seeders =
                Vec::from_iter(query.contexts.iter().map(|context| aligner.seeder(context)));
            let found = list.hits.par_iter().filter_map(|best| {
                let contexts = targets.contexts(targets.find(best.target.ordinal)?);
                run.check().ok()?;
                Some((
                    best.target.ordinal,
                    aligner.hits(&seeders, [&query.contexts, contexts], best),
                ))
            });
            let (found, mut finals) = (found.collect::<Vec<_>>(), lock(finals));
            let mut all = std::mem::take(&mut *finals);
            finals.extend(list.hits.iter().filter_map(|hit| all.remove_entry(&hit.target.ordinal)));
            finals.extend(found);
        });
    })?;
    for (list, finals) in lists.iter_mut().zip(finals) {
        list.hits = lock(&finals).drain().flat_map(|(_, hits)| hits).collect();
    }
    Ok((lists, summary))
}

struct Aligner<'a> {
    run: &'a Run<'a>,
    blast: &'a Blast,
    statistics: Statistics,
    size: DatabaseSize,
    adjuster: Adjuster<'a>,
    x_drops: [i64; 3],
    trigger: i64,
}

/// A context of a query, in which softly masked letters are X.
struct Seeder {
    codes: Vec<u8>,
    /// For all of it.
    kernel: OnceLock<Option<Diagonals>>,
}

impl Aligner<'_> {
    fn seeder(&self, context: &Context) -> Seeder {
        let codes = swathe_core::mask::removed(swathe_core::Alphabet::Protein, context.seedable());
        Seeder { codes, kernel: OnceLock::new() }
    }

    /// The final HSPs on the target of an optimal hit. Adjusted scores have fractions.
    fn hits(&self, seeders: &[Seeder], contexts: [&[Context]; 2], best: &Hit) -> Vec<Hit> {
        let (scheme, [query, target]) = (self.run.scheme, contexts.map(|all| all[0].given_length));
        let least = self.statistics.lowest_passing_score(
            self.blast.preliminary_evalue,
            query,
            self.size.letters,
            target,
        );
        let (least, optimal) =
            (scheme.units_reaching(least).max(1), scheme.units_reaching(best.score));
        let mut extender =
            Extender::x_drop(self.adjuster.isa, self.adjuster.table, self.x_drops[1]);
        let mut hits = Vec::new();
        for (query, seeder) in contexts[0].iter().zip(seeders).filter(|_| optimal >= least) {
            for target in contexts[1] {
                let (codes, frames) =
                    ([&*query.codes, &*target.codes], [query.frame, target.frame]);
                let pair = ContextPair::new(self.run, contexts, frames);
                let regions = match best.location.as_deref() {
                    Some(Location::Regions(all)) => {
                        let own = all.iter().filter(|one| one.0 == frames && one.2 >= least);
                        own.map(|one| one.1.clone()).collect()
                    }
                    _ => vec![pair.whole()],
                };
                if regions.is_empty() {
                    continue;
                }
                let seeds = self.seeds(seeder, codes, &regions, least.min(self.trigger));
                let paths = if self.blast.rules.is_ungapped {
                    let path = |seed: &Seed| Trace { score: 1000 * seed.score, ..seed.path(codes) };
                    preliminary::ungapped(seeds, least).iter().map(path).collect()
                } else {
                    let mut all =
                        preliminary::gapped(&mut extender, codes, seeds, least, usize::MAX, |_| {
                            self.x_drops[1]
                        });
                    // The optimal alignment may hold no seed. It is then found from its end.
                    if all.is_empty() && frames == best.frames && seeder.codes == codes[0] {
                        let ends = regions.iter().filter_map(|within| pair.end(within, optimal));
                        let of_end = ends.min_by_key(|end| (end.target, end.query)).map(|end| {
                            let anchor = [end.query, end.target];
                            let (score, within) = extender.extent(codes, anchor, self.x_drops[1]);
                            Seed { score, within, anchor }
                        });
                        all.extend(of_end.filter(|hsp| hsp.score >= least));
                    }
                    self.adjuster.finals(codes, frames.map(|frame| frame.number() != 0), &all)
                };
                hits.extend(paths.into_iter().map(|path| {
                    let score = Score::from_thousandths(path.score);
                    let path = path.respelled(|a, b| a == b, codes);
                    let path = to_given(
                        scheme,
                        [query, target],
                        scheme.describe(path, codes[0], codes[1]),
                    );
                    let alignment = Some(Box::new(Alignment::from_parts(Parts { score, ..path })));
                    Hit { alignment, ..Hit::new(best.target.clone(), score, frames) }
                }));
            }
        }
        hits
    }

    /// The diagonals of a region on which a stretch reaches the least score, each with its rows there.
    fn diagonals(
        &self,
        seeder: &Seeder,
        target: &[u8],
        Rectangle { rows, columns }: &Rectangle,
        least: i64,
    ) -> impl Iterator<Item = (isize, Range<usize>)> {
        let (table, letters) = (self.adjuster.table, self.run.scheme.letters() as u8);
        let (query, target) = (&seeder.codes[rows.clone()], &target[columns.clone()]);
        let kernel =
            if query.len() == seeder.codes.len() { &seeder.kernel } else { &OnceLock::new() };
        let new = || Diagonals::new(self.adjuster.isa?, table, letters, query);
        let all = match kernel.get_or_init(new) {
            Some(kernel) if least <= Diagonals::MOST => kernel.find(target, least),
            _ => swathe_scalar::extend::diagonals(table, [query, target], least),
        };
        all.into_iter().map(|diagonal| {
            let [row, column] = [-diagonal, diagonal].map(|at| at.max(0) as usize);
            let (first, length) =
                (rows.start + row, (rows.len() - row).min(columns.len() - column));
            (diagonal + columns.start as isize - rows.start as isize, first..first + length)
        })
    }

    /// The stretches without gaps that reach the least score within some regions. One ends where its sum
    /// has dropped by X.
    fn seeds(
        &self,
        seeder: &Seeder,
        [query, target]: [&[u8]; 2],
        regions: &[Rectangle],
        least: i64,
    ) -> Vec<Seed> {
        let table = self.adjuster.table;
        let diagonals =
            regions.iter().flat_map(|within| self.diagonals(seeder, target, within, least));
        let mut diagonals = Vec::from_iter(diagonals);
        diagonals.sort_by_key(|(diagonal, rows)| (*diagonal, rows.start));
        diagonals.dedup_by(|(diagonal, rows), (last, joined)| {
            let meets = diagonal == last && rows.start <= joined.end;
            joined.end = if meets { joined.end.max(rows.end) } else { joined.end };
            meets
        });
        let mut all = Vec::new();
        for (diagonal, rows) in diagonals {
            let (row, column) = (rows.start, rows.start.wrapping_add_signed(diagonal));
            let pairs = query[rows].iter().zip(&target[column..]);
            let scores = Vec::from_iter(pairs.map(|(&a, &b)| table.score(a, b)));
            all.extend(segments(&scores, self.x_drops[0]).filter(|own| own.0 >= least).map(
                |(score, own)| {
                    let width = WINDOW.min(own.len());
                    let sums = scores[own.clone()]
                        .windows(width)
                        .map(|window| Reverse(window.iter().sum::<i64>()));
                    let middle =
                        sums.zip(own.start + width / 2..).min().map_or(own.start, |best| best.1);
                    let [rows, columns] =
                        [row, column].map(|first| first + own.start..first + own.end);
                    Seed {
                        score,
                        within: Rectangle { rows, columns },
                        anchor: [row + middle, column + middle],
                    }
                },
            ));
        }
        all
    }
}

/// The best stretch from each start, until the sum is down to zero or has dropped by X.
fn segments(scores: &[i64], x: i64) -> impl Iterator<Item = (i64, Range<usize>)> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let start = next + scores[next..].iter().position(|&score| score > 0)?;
        let (mut sum, mut best) = (0, (0, start..start));
        for (end, score) in (start + 1..).zip(&scores[start..]) {
            (sum, next) = (sum + score, end);
            if sum > best.0 {
                best = (sum, start..end);
            } else if sum <= 0 || sum < best.0 - x {
                break;
            }
        }
        Some(best)
    })
}
