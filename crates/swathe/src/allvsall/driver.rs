//! The driver of an all-against-all. Each pair has one alignment, on its better strand.
//!
//! [`run`] cuts the pairs into blocks of bounded size, in the order of the output, and
//! [`Driver::compute`] takes each through the stages while the one before it is delivered.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;
use swathe_core::alignment::Parts;
use swathe_core::{Result, Strand};

use super::filter::{NearFilter, NearPair, Survivors};
use super::order::PairBlock;
use super::plan::{Plan, Stages};
use super::set::PairSet;
use super::table::{BestScores, Entry, PairTable};
use super::tiles::{self, Tiling};
use crate::lock;
use crate::request::Detail;
use crate::stage::context::{Context, Frame};
use crate::stage::progress::Advance;
use crate::stage::tile::{MinScore, Tile, Window};
use crate::stage::{Count, Run, score, traceback};

/// About what an alignment takes for itself, and for each letter of its target.
const ALIGNMENT_BYTES: [usize; 2] = [200, 10];
/// The most targets that are traced in one task: a whole number of vectors.
const TRACED_TOGETHER: usize = 128;
/// A pair with more cells is a task of its own.
const TRACED_ALONE: u64 = 1 << 24;

pub(super) type Deliver<'a> = dyn FnMut(&PairTable) -> Result<()> + Send + 'a;

/// Delivers the pairs of some parts of a set's order, a block at a time.
pub(super) fn run(
    plan: &Plan,
    set: &PairSet,
    parts: &[PairBlock],
    deliver: &mut Deliver,
) -> Result<()> {
    let (PairSet { distinct, order, cells, .. }, job) = (set, &plan.job);
    let targets = &distinct.sets[1].chunk;
    let [own, per_letter] = if job.detail == Detail::Alignment { ALIGNMENT_BYTES } else { [0; 2] };
    let path_bytes = own + per_letter * (targets.all_codes().len() / targets.len().max(1));
    let most_pairs =
        (job.block_bytes / (size_of::<Entry>() + size_of::<u32>() + path_bytes)).max(1);
    let (mut done, total) = (0, parts.iter().map(|part| cells.of_block(order, part)).sum::<u128>());
    Run::start(job, |run| {
        let contexts = set.contexts(&plan.sides[1]);
        let mut driver = Driver::new(run, plan, set, &contexts);
        let is_target = |rank| !distinct.targets(rank).is_empty();
        driver.filter =
            NearFilter::new(run, &plan.cuts, &driver.strands, &plan.sides[1].frames, is_target);
        // Words are counted for a long stretch at a time. What they leave takes a bit a pair, and so a
        // quarter of a block's memory. Its blocks are then cut by the number of those.
        let most_bits = 2 * job.block_bytes;
        let stretches = parts.iter().flat_map(|part| match driver.filter {
            Some(_) => Vec::from_iter(order.divide(part.clone(), distinct, most_bits, |_| None)),
            None => vec![part.clone()],
        });
        let mut blocks = stretches.flat_map(|stretch| {
            let survivors =
                |filter| Survivors::new(filter, &set.sides(&stretch), &driver.strands[0]);
            let survivors = driver.filter.as_ref().and_then(survivors).map(Arc::new);
            let counted = survivors.clone();
            let most = move |rank| Some(counted.as_ref()?.count(rank) + 1);
            let blocks = order.divide(stretch, distinct, most_pairs, most);
            blocks.map(move |block| (block, survivors.clone()))
        });
        let compute = || {
            let Some((block, survivors)) = blocks.next() else { return Ok(None) };
            let size = cells.of_block(order, &block);
            done += size;
            let advance =
                Advance { cells: size as u64, fraction: Some(done as f64 / total.max(1) as f64) };
            driver.compute(block, survivors.as_deref(), advance).map(Some)
        };
        run.overlapped(compute, |table| deliver(&table))
    })
}

/// Delivers those of some pairs of a query and a target that pass, on the plus strand.
pub(super) fn run_listed(
    plan: &Plan,
    set: &PairSet,
    pairs: &[[usize; 2]],
    deliver: &mut Deliver,
) -> Result<()> {
    Run::start(&plan.job, |run| {
        let contexts = set.contexts(&plan.sides[1]);
        let mut driver = Driver::new(run, plan, set, &contexts);
        driver.filter = NearFilter::new(run, &plan.cuts, &driver.strands, &[], |_| false);
        let ranks =
            pairs.iter().map(|pair| [0, 1].map(|side| set.distinct.ranks[side][pair[side]]));
        deliver(&driver.compute_listed(ranks.collect())?)
    })
}

pub(crate) struct Driver<'a> {
    run: &'a Run<'a>,
    plan: &'a Plan,
    set: &'a PairSet,
    /// The distinct sequences by rank: on the plus strand, and if it is needed on the minus.
    strands: [Vec<Window<'a>>; 2],
    filter: Option<NearFilter<'a>>,
}

impl<'a> Driver<'a> {
    /// Without a filter, for the set's [contexts](PairSet::contexts).
    pub fn new(
        run: &'a Run,
        plan: &'a Plan,
        set: &'a PairSet,
        contexts: &'a [Vec<Context>; 2],
    ) -> Self {
        let window = |(rank, context)| run.bounds.window(rank, context);
        let strands = contexts.each_ref().map(|all| all.iter().enumerate().map(window).collect());
        Self { run, plan, set, strands, filter: None }
    }

    /// All the pairs as one block.
    pub fn compute_all(&self, advance: Advance) -> Result<PairTable<'a>> {
        self.compute(self.set.order.whole(), None, advance)
    }

    /// Takes a block through every stage. `survivors` are what the words have left of it, if that is few.
    fn compute(
        &self,
        block: PairBlock,
        survivors: Option<&Survivors>,
        advance: Advance,
    ) -> Result<PairTable<'a>> {
        let Self { run, plan: plan @ &Plan { ref cuts, stages, .. }, set, .. } = *self;
        let (sides, frames) = (set.sides(&block), &plan.sides[1].frames);
        let table = Mutex::new(PairTable::new(plan, set, block, &sides, survivors.is_some()));
        let [scoring, tracing] =
            run.meter.split(advance, stages != Stages::Paths, stages >= Stages::Paths);

        // Source: tiles of all the pairs, or of the survivors. A pair that serves two rows would need the
        // minimum score of both, so where few pairs do, it pays to score those twice.
        let on_side = |side: usize, strand: usize| {
            let all = self.strands[strand].iter().copied();
            Vec::from_iter(all.filter(|one| sides[one.record][side]))
        };
        let (queries, width) = (on_side(0, 0), sides.iter().filter(|sides| sides[1]).count());
        let is_by_row =
            !set.is_symmetric || 2 * queries.len() <= width || !sides.contains(&[true; 2]);
        let best =
            BestScores::new(plan).filter(|_| survivors.is_none() && is_by_row).map(Mutex::new);
        let is_shared =
            |one: &Window| set.is_symmetric && best.is_none() && sides[one.record] == [true; 2];
        let tiling =
            |frame: &Frame| Tiling::new(&queries, on_side(1, frame.is_minus().into()), is_shared);
        let tilings = Vec::from_iter(frames.iter().filter(|_| survivors.is_none()).map(tiling));
        let tiles = match survivors {
            Some(survivors) => survivors.tiles(&queries),
            None => {
                let is_checked = self.filter.is_some();
                tiles::divide(&tilings, run.solver(Frame::Plus), is_checked, |rank| {
                    set.meets_itself(rank)
                })
            }
        };

        // Filter and score, tile by tile. These count the pairs that the filter has checked, and left.
        let checked =
            AtomicUsize::new(survivors.map_or(0, |_| set.count_wanted(&sides) * frames.len()));
        let left = AtomicUsize::new(0);
        let min_score = |query: &Window| {
            let to_rank = best.as_ref().and_then(|best| lock(best).min_score(query.record));
            cuts.min_score.max(to_rank).unwrap_or(i64::MIN)
        };
        let score_tile = |tile @ Tile { queries, targets, .. }: &Tile| {
            if stages == Stages::EveryScore
                && let Some(scores) = score::all(run, tile)
            {
                lock(&table).set_scores(tile, &scores);
                return Ok(());
            }
            let near = match survivors {
                Some(all) => Some(all.check(tile, |ranks| set.is_wanted(&sides, ranks))),
                None => (self.filter.as_ref().and_then(|filter| filter.check_tile(tile)))
                    .inspect(|_| _ = checked.fetch_add(queries.len() * targets.len(), Relaxed)),
            };
            let mut entries = Vec::new();
            if let Some(near) = near {
                left.fetch_add(near.len(), Relaxed);
                entries = self.score_near(&near, &min_score)?;
            } else if stages == Stages::Paths {
                let targets = cuts.possible_targets(run, tile, cuts.lowest_score());
                for query in *queries {
                    entries.extend(targets.iter().map(|target| Entry::new([query, target], 0)));
                }
            } else {
                let take = |pair: [&Window; 2], score, _| entries.push(Entry::new(pair, score));
                score::tile(run, cuts, tile, &min_score, take)?;
            }
            best.iter().for_each(|best| lock(best).note(&entries));
            lock(&table).add_scored(entries);
            Ok(())
        };
        run.for_each(&tiles, |tile| tile.cells, scoring, score_tile)?;
        let (checked, left) = (checked.into_inner(), left.into_inner());
        run.count(Count::Filtered, checked - left);

        // Select: each pair's better strand, and what can be among the nearest.
        let mut table = table.into_inner().unwrap_or_else(PoisonError::into_inner);
        if survivors.is_some() && frames.len() > 1 {
            table.keep_better_strands();
        }
        if stages < Stages::Paths {
            return Ok(table);
        } else if plan.nearest.is_some() && !cuts.need_path {
            table.keep_reported();
        }

        self.trace_table(table, [checked, left], tracing)
    }

    /// Takes some pairs of ranks, on the plus strand, through the filter's second check and the traceback.
    fn compute_listed(&self, mut pairs: Vec<[usize; 2]>) -> Result<PairTable<'a>> {
        let (block, all) = (self.set.order.whole(), &self.strands[0]);
        let mut table =
            PairTable::new(self.plan, self.set, block.clone(), &self.set.sides(&block), true);
        pairs.par_sort_unstable();
        pairs.dedup();
        let check = |pairs: &[[usize; 2]]| {
            let (query, targets, mut near) =
                (&all[pairs[0][0]], pairs.iter().map(|pair| &all[pair[1]]), Vec::new());
            match &self.filter {
                Some(filter) => filter.check(query, targets, &mut Default::default(), &mut near),
                None => near.extend(targets.map(|target| NearPair { query, target, score: None })),
            }
            near.into_iter().map(|pair| Entry::new([pair.query, pair.target], 0))
        };
        let entries: Vec<_> =
            pairs.par_chunk_by(|a, b| a[0] == b[0]).flat_map_iter(check).collect();
        let left = entries.len();
        table.add_scored(entries);
        self.trace_table(table, [0, left], Advance { cells: 0, fraction: Some(1.0) })
    }

    /// The traceback, and the cuts on paths, given how many pairs the filter has checked and left. Those
    /// share lanes whatever their query.
    fn trace_table(
        &self,
        mut table: PairTable<'a>,
        [checked, left]: [usize; 2],
        tracing: Advance,
    ) -> Result<PairTable<'a>> {
        let (run, cuts, frames) = (self.run, &self.plan.cuts, &self.plan.sides[1].frames);
        let mut entries = table.take_all();
        entries.sort_unstable_by_key(|entry| (entry.query, entry.strand, entry.target));
        let side = |rank: usize| self.strands[0][rank].length as u64 + 1;
        let cells = |entry: &Entry| side(entry.query) * side(entry.target);
        let are_near = 2 * left > entries.len();
        let runs = entries.chunk_by(|a, b| {
            (are_near || (a.query, a.strand) == (b.query, b.strand))
                && cells(a).max(cells(b)) <= TRACED_ALONE
        });
        let batches = runs.flat_map(|run| run.chunks(TRACED_TOGETHER));
        let mut tasks = Vec::from_iter(batches.map(|all| (all.iter().map(cells).sum(), all)));
        tasks.sort_by_key(|&(cells, _)| Reverse(cells));
        let table = Mutex::new(table);
        let trace = |&(_, batch): &(u64, &[Entry])| {
            let mut passed = self.trace(batch, are_near)?;
            if frames.len() > 1 && cuts.need_path && checked > 0 {
                self.drop_outscored(&mut passed)?;
            }
            let mut table = lock(&table);
            passed.into_iter().for_each(|entry| table.add(entry));
            Ok(())
        };
        run.for_each(&tasks, |task| task.0, tracing, trace)?;
        Ok(table.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    /// Those of the filter's pairs that reach their minimum, or all if the plan goes straight to paths.
    fn score_near(&self, near: &[NearPair], min_score: &MinScore) -> Result<Vec<Entry>> {
        if self.plan.stages == Stages::Paths {
            return Ok(near.iter().map(|pair| Entry::new([pair.query, pair.target], 0)).collect());
        }
        self.run.count(Count::Scored, near.len());
        let unscored = near.iter().filter(|pair| pair.score.is_none());
        let unscored =
            unscored.map(|pair| ([pair.query.codes, pair.target.codes], min_score(pair.query)));
        let mut scores =
            score::listed(self.run.solver(Frame::Plus), &Vec::from_iter(unscored))?.into_iter();
        let passing = |pair: &NearPair| {
            let score = pair.score.or_else(|| scores.next().flatten())?;
            (score >= min_score(pair.query)).then(|| Entry::new([pair.query, pair.target], score))
        };
        Ok(near.iter().filter_map(passing).collect())
    }

    fn windows(&self, entry: &Entry, strand: Strand) -> [&Window<'a>; 2] {
        [&self.strands[0][entry.query], &self.strands[strand as usize][entry.target]]
    }

    /// Traces pairs, and gives those that pass every cut. Unless they are expected to be near, they
    /// have the same query.
    fn trace(&self, entries: &[Entry], are_near: bool) -> Result<Vec<Entry>> {
        let (run, cuts) = (self.run, &self.plan.cuts);
        let (solver, min_score) = (run.solver(Frame::Plus), cuts.lowest_score());
        let pairs =
            entries.iter().map(|entry| self.windows(entry, entry.strand).map(|one| one.codes));
        let paths = if are_near {
            traceback::listed(run, solver, &Vec::from_iter(pairs.map(|pair| (pair, min_score))))?
        } else {
            let (query, targets) =
                (self.strands[0][entries[0].query], Vec::from_iter(pairs.map(|pair| pair[1])));
            traceback::batch(run, solver, query.codes, &targets, min_score)?
        };
        let passing = |(entry, path): (&Entry, Option<Parts>)| {
            let (mut path, pair) = (path?, self.windows(entry, entry.strand));
            let lengths @ [_, length] = pair.map(|one| one.length);
            let identity =
                cuts.identity_if_passing(&path, lengths, Some(pair.map(|one| one.codes)))?;
            if entry.strand == Strand::Minus {
                path.target = length - path.target.end..length - path.target.start;
            }
            let score = run.scheme.units_reaching(path.score);
            let alignment = (run.detail == Detail::Alignment).then(|| Box::new(path));
            Some(Entry { score, identity, alignment, ..*entry })
        };
        Ok(entries.iter().zip(paths).filter_map(passing).collect())
    }

    /// Drops the entries whose other strand scores better. The filter must have ruled that strand
    /// out, or the table would have kept it, and so the pair fails the cuts.
    fn drop_outscored(&self, entries: &mut Vec<Entry>) -> Result<()> {
        let other = |entry: &Entry| {
            let is_plus = entry.strand == Strand::Plus;
            let pair = self.windows(entry, if is_plus { Strand::Minus } else { Strand::Plus });
            (pair.map(|one| one.codes), entry.score + i64::from(is_plus))
        };
        let others: Vec<_> = entries.iter().map(other).collect();
        let mut scores = score::listed(self.run.solver(Frame::Plus), &others)?.into_iter();
        entries.retain(|_| scores.next().flatten().is_none());
        Ok(())
    }
}
