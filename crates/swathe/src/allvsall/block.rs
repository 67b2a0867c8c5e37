//! A pair block on its way through the stages. Each pair has one alignment.

use std::cmp::Reverse;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use swathe_core::alignment::Parts;
use swathe_core::{Result, Strand};

use super::candidates::Candidates;
use super::nearest::BestScores;
use super::order::PairBlock;
use super::set::PairSet;
use super::table::{Entry, PairTable};
use super::tiles::{self, Tiling};
use crate::lock;
use crate::pipeline::context::{Context, Tile, Window};
use crate::pipeline::filter::{NearFilter, NearPair};
use crate::pipeline::score::{self, Scored};
use crate::pipeline::{self, Advance, Block, Pipeline, Stage, select, traceback};
use crate::request::{Detail, Frame};

/// The most targets that are traced in one task: a whole number of vectors.
const TRACED_TOGETHER: usize = 128;
/// A pair with more cells is a task of its own.
const TRACED_ALONE: u64 = 1 << 24;

/// The distinct sequences of a set by rank: on the plus strand, and if it is needed on the minus.
pub(super) type Strands<'a> = [Vec<Window<'a>>; 2];

/// What can rule out the pairs of a block.
#[derive(Clone, Copy, Default)]
pub(super) struct Filters<'a> {
    pub near: Option<&'a NearFilter<'a>>,
    /// What the words have left of a run that holds the block, if that is few.
    pub candidates: Option<&'a Candidates<'a>>,
}

impl PairSet {
    /// Lends `work` the windows that each block of the set needs.
    pub(super) fn with_windows<T>(
        &self,
        pipeline: &Pipeline,
        work: impl FnOnce(&Strands) -> T,
    ) -> T {
        let plan = pipeline.plan;
        let contexts = [Frame::Plus, Frame::Minus].map(|frame| {
            let ranks = (0..self.distinct.len())
                .filter(|_| frame == Frame::Plus || plan.frames[1].contains(&frame));
            Vec::from_iter(ranks.map(|rank| Context::new(plan, self.distinct.codes(rank), frame)))
        });
        let window = |(rank, context)| pipeline.bounds.window(rank, context);
        work(&contexts.each_ref().map(|all| all.iter().enumerate().map(window).collect()))
    }

    /// All the pairs as one block.
    pub fn compute_all<'a>(
        &'a self,
        pipeline: &'a Pipeline,
        advance: Advance,
    ) -> Result<PairTable<'a>> {
        self.with_windows(pipeline, |windows| {
            self.compute(pipeline, (windows, Filters::default()), self.order.whole(), advance)
        })
    }

    pub(super) fn compute<'a>(
        &'a self,
        pipeline: &'a Pipeline,
        (windows, filters): (&Strands, Filters),
        block: PairBlock,
        advance: Advance,
    ) -> Result<PairTable<'a>> {
        let plan = pipeline.plan;
        let sides = self.sides(&block);
        let table = PairTable::new(plan, self, block, (&sides, filters.candidates.is_some()));
        let on_side = |side: usize, strand: usize| {
            Vec::from_iter(
                windows[strand].iter().copied().filter(|window| sides[window.record][side]),
            )
        };
        // A pair that serves two rows would need the minimum score of both. Where few pairs do, it
        // pays to score those twice.
        let [height, width] = [0, 1].map(|side| sides.iter().filter(|sides| sides[side]).count());
        let is_by_row = filters.candidates.is_none()
            && (!self.is_symmetric || 2 * height <= width || !sides.contains(&[true; 2]));
        let best = BestScores::new(plan).filter(|_| is_by_row).map(Mutex::new);
        let tiling = |&frame: &Frame| {
            let is_shared = |window: &Window| {
                self.is_symmetric && best.is_none() && sides[window.record] == [true; 2]
            };
            let all_targets = on_side(1, frame.is_minus().into());
            let [(a, b), (c, d)] = [on_side(0, 0), all_targets.clone()]
                .map(|all| all.into_iter().partition(is_shared));
            Tiling { shared: [a, c], others: [b, d], all_targets }
        };
        let work = match filters.candidates {
            Some(candidates) => Work::Candidates(candidates, on_side(0, 0)),
            None => Work::Tilings(plan.frames[1].iter().map(tiling).collect()),
        };
        let advances = pipeline.meter.split(advance, plan.scores_first(), plan.needs_paths());
        let mut block = TableBlock {
            pipeline,
            set: self,
            windows,
            sides,
            work,
            best,
            filter: filters.near,
            checked: Default::default(),
            table: Mutex::new(table),
            advances,
        };
        pipeline::run(pipeline, &mut block)?;
        Ok(block.table.into_inner().unwrap_or_else(std::sync::PoisonError::into_inner))
    }
}

/// The pairs that a block's tiles are made of.
enum Work<'a> {
    /// All of them, for each strand.
    Tilings(Vec<Tiling<'a>>),
    /// The candidates of these queries.
    Candidates(&'a Candidates<'a>, Vec<Window<'a>>),
}

struct TableBlock<'a, 'w> {
    pipeline: &'a Pipeline<'a>,
    set: &'a PairSet,
    windows: &'w Strands<'w>,
    /// For each rank, whether it is among the queries, and whether among the targets.
    sides: Vec<[bool; 2]>,
    work: Work<'w>,
    best: Option<Mutex<BestScores>>,
    filter: Option<&'w NearFilter<'w>>,
    /// How many pairs the filter has checked, and how many of those it has left.
    checked: [AtomicUsize; 2],
    table: Mutex<PairTable<'a>>,
    /// Of scoring and of the traceback.
    advances: [Advance; 2],
}

impl TableBlock<'_, '_> {
    /// Whether some pair has this sequence on both sides.
    fn meets_itself(&self, rank: usize) -> bool {
        self.pipeline.plan.job.has_self_pairs || self.set.distinct.has_copies[rank]
    }

    /// Whether a query has a pair with a sequence, which is not scored the other way round.
    fn is_wanted(&self, [query, target]: [usize; 2]) -> bool {
        let is_shared = self.set.is_symmetric && self.sides[query][1] && self.sides[target][0];
        self.sides[target][1]
            && if query == target { self.meets_itself(query) } else { !is_shared || query < target }
    }

    /// How many pairs [are wanted](Self::is_wanted).
    fn count_wanted(&self) -> usize {
        let [queries, targets] =
            [0, 1].map(|side| self.sides.iter().filter(|sides| sides[side]).count());
        let shared = (0..self.sides.len()).filter(|&rank| self.sides[rank] == [true; 2]);
        let unwanted = |(earlier, rank)| {
            usize::from(self.set.is_symmetric) * earlier + usize::from(!self.meets_itself(rank))
        };
        queries * targets - shared.enumerate().map(unwanted).sum::<usize>()
    }

    fn codes(&self, entry: &Entry, strand: Strand) -> [&[u8]; 2] {
        [self.windows[0][entry.query].codes, self.windows[strand as usize][entry.target].codes]
    }

    /// Drops the entries whose other strand scores better. The filter must have ruled that strand
    /// out, or the table would have kept it, and so the pair fails the cuts.
    fn drop_outscored(&self, entries: &mut Vec<Entry>) -> Result<()> {
        let other = |entry: &Entry| match entry.strand {
            Strand::Plus => (self.codes(entry, Strand::Minus), entry.score + 1),
            _ => (self.codes(entry, Strand::Plus), entry.score),
        };
        let others: Vec<_> = entries.iter().map(other).collect();
        let mut scores = score::near(self.pipeline.solver(Frame::Plus), &others)?.into_iter();
        entries.retain(|_| scores.next().flatten().is_none());
        Ok(())
    }

    /// Traces pairs, and keeps those that pass every cut. Unless they are expected to be near, they
    /// have the same query.
    fn trace(&self, entries: &[Entry], are_near: bool) -> Result<()> {
        let (plan, solver) = (self.pipeline.plan, self.pipeline.solver(Frame::Plus));
        let pairs = entries.iter().map(|entry| self.codes(entry, entry.strand));
        let paths = if are_near {
            let pairs: Vec<_> = pairs.map(|pair| (pair, plan.min_score)).collect();
            traceback::near(self.pipeline, solver, &pairs)?
        } else {
            let (query, targets) =
                (self.windows[0][entries[0].query], Vec::from_iter(pairs.map(|pair| pair[1])));
            traceback::batch(self.pipeline, solver, (query.codes, &targets), plan.min_score)?
        };
        let passing = |(entry, path): (&Entry, Option<Parts>)| {
            let (query, target) =
                (&self.windows[0][entry.query], &self.windows[entry.strand as usize][entry.target]);
            let (mut path, length) = (path?, target.length);
            let identity = select::cut_by_path(
                plan,
                &path,
                [query.length, length],
                Some([query.codes, target.codes]),
            )?;
            if entry.strand == Strand::Minus {
                path.target = length - path.target.end..length - path.target.start;
            }
            let score = plan.scheme().units_reaching(path.score);
            let alignment = (plan.job.detail == Detail::Alignment).then(|| Box::new(path));
            Some(Entry { score, identity, alignment, ..*entry })
        };
        let mut passed: Vec<Entry> = entries.iter().zip(paths).filter_map(passing).collect();
        if plan.frames[1].len() > 1 && plan.cuts_by_path() && self.checked[0].load(Relaxed) > 0 {
            self.drop_outscored(&mut passed)?;
        }
        let mut table = lock(&self.table);
        passed.into_iter().for_each(|entry| table.add(entry));
        Ok(())
    }
}

impl Block for TableBlock<'_, '_> {
    fn tiles(&self) -> (Vec<Tile<'_>>, Advance) {
        let solver = self.pipeline.solver(Frame::Plus);
        let tiles = match &self.work {
            Work::Tilings(tilings) => {
                tiles::divide(tilings, solver, |rank| self.meets_itself(rank))
            }
            Work::Candidates(candidates, queries) => {
                self.checked[0]
                    .store(self.count_wanted() * self.pipeline.plan.frames[1].len(), Relaxed);
                candidates.tiles(queries)
            }
        };
        (tiles, self.advances[0])
    }

    fn near_pairs<'t>(&self, tile: &Tile<'t>) -> Option<Vec<NearPair<'t>>> {
        let near = if let Work::Candidates(candidates, _) = self.work {
            candidates.check(tile, |ranks| self.is_wanted(ranks))
        } else {
            let near = self.filter?.check_tile(tile)?;
            self.checked[0].fetch_add(tile.queries.len() * tile.targets.len(), Relaxed);
            near
        };
        self.checked[1].fetch_add(near.len(), Relaxed);
        Some(near)
    }

    fn min_score(&self, query: &Window) -> i64 {
        let by_rank =
            self.best.as_ref().map_or(i64::MIN, |best| lock(best).min_score(query.record));
        self.pipeline.plan.min_score.max(by_rank)
    }

    fn collect(&self, pairs: &mut Vec<Scored>) {
        self.best.iter().for_each(|best| lock(best).note(pairs));
        let mut table = lock(&self.table);
        for Scored { query, target, score, .. } in pairs.drain(..) {
            if let Some(matrix) = &mut table.matrix {
                matrix.set_one([query.record, target.record], score);
                continue;
            }
            let strand = if target.frame.is_minus() { Strand::Minus } else { Strand::Plus };
            let (query, target) = (query.record, target.record);
            let (query, target) = if self.set.is_symmetric && target < query {
                (target, query)
            } else {
                (query, target)
            };
            if query != target || self.meets_itself(query) {
                table.add(Entry { query, target, score, strand, ..Entry::default() });
            }
        }
    }

    fn collect_all(&self, tile: &Tile, scores: &[i64]) {
        lock(&self.table)
            .matrix
            .iter_mut()
            .for_each(|matrix| matrix.set([tile.queries, tile.targets], scores));
    }

    /// A pair's one HSP is on its better strand.
    fn find_hsps(&mut self) -> bool {
        let [checked, left] = self.checked.each_mut().map(|count| *count.get_mut());
        self.pipeline.count(Stage::Filtered, checked - left);
        if matches!(self.work, Work::Candidates(..)) && self.pipeline.plan.frames[1].len() > 1 {
            lock(&self.table).keep_better_strands();
        }
        false
    }

    fn select(&mut self) {
        let plan = self.pipeline.plan;
        if plan.needs_paths() && plan.job.settings.nearest.is_some() && !plan.cuts_by_path() {
            lock(&self.table).keep_reported();
        }
    }

    fn traceback(&mut self) -> Result<()> {
        if !self.pipeline.plan.needs_paths() {
            return Ok(());
        }
        let mut entries = lock(&self.table).take_all();
        entries.sort_unstable_by_key(|entry| (entry.query, entry.strand, entry.target));
        let side = |rank: usize| self.windows[0][rank].length as u64 + 1;
        let cells = |entry: &Entry| side(entry.query) * side(entry.target);
        let are_near = 2 * self.checked[1].load(Relaxed) > entries.len();
        let runs = entries.chunk_by(|a, b| {
            (are_near || (a.query, a.strand) == (b.query, b.strand))
                && cells(a).max(cells(b)) <= TRACED_ALONE
        });
        let batches = runs.flat_map(|run| run.chunks(TRACED_TOGETHER));
        let mut tasks: Vec<_> =
            batches.map(|batch| (batch.iter().map(cells).sum(), batch)).collect();
        tasks.sort_by_key(|&(cells, _)| Reverse(cells));
        self.pipeline.run_tasks(tasks, self.advances[1], |batch| self.trace(batch, are_near))
    }
}
