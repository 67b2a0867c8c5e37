//! A pair block on its way through the stages. Each pair has one alignment.

use std::cmp::Reverse;
use std::sync::Mutex;

use swathe_core::alignment::Parts;
use swathe_core::{Result, Strand};

use super::order::PairBlock;
use super::set::PairSet;
use super::table::{Entry, PairTable};
use super::tiles::{self, Tiling};
use crate::lock;
use crate::pipeline::context::{Context, Tile, Window};
use crate::pipeline::score::Scored;
use crate::pipeline::{self, Advance, Block, Pipeline, select, traceback};
use crate::request::{Detail, Frame};

/// The most targets that are traced in one task: a whole number of vectors.
const TRACED_TOGETHER: usize = 128;
/// A pair with more cells is a task of its own.
const TRACED_ALONE: u64 = 1 << 24;

/// The distinct sequences of a set by rank: on the plus strand, and if it is needed on the minus.
pub(super) type Strands<'a> = [Vec<Window<'a>>; 2];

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
            self.compute(pipeline, windows, self.order.whole(), advance)
        })
    }

    pub(super) fn compute<'a>(
        &'a self,
        pipeline: &'a Pipeline,
        windows: &Strands,
        block: PairBlock,
        advance: Advance,
    ) -> Result<PairTable<'a>> {
        let plan = pipeline.plan;
        let table = PairTable::new(plan, self, block);
        let tiling = |&frame: &Frame| {
            let on_side = |side: usize, strand: usize| {
                let all = windows[strand]
                    .iter()
                    .copied()
                    .filter(|window| table.sides(window.record)[side]);
                Vec::from_iter(all)
            };
            let is_shared =
                |window: &Window| self.is_symmetric && table.sides(window.record) == [true; 2];
            let all_targets = on_side(1, frame.is_minus().into());
            let [(a, b), (c, d)] = [on_side(0, 0), all_targets.clone()]
                .map(|all| all.into_iter().partition(is_shared));
            Tiling { shared: [a, c], others: [b, d], all_targets }
        };
        let tilings = plan.frames[1].iter().map(tiling).collect();
        let advances = pipeline.meter.split(advance, plan.scores_first(), plan.needs_paths());
        let mut block = TableBlock {
            pipeline,
            set: self,
            windows,
            tilings,
            table: Mutex::new(table),
            advances,
        };
        pipeline::run(pipeline, &mut block)?;
        Ok(block.table.into_inner().unwrap_or_else(std::sync::PoisonError::into_inner))
    }
}

struct TableBlock<'a, 'w> {
    pipeline: &'a Pipeline<'a>,
    set: &'a PairSet,
    windows: &'w Strands<'w>,
    tilings: Vec<Tiling<'w>>,
    table: Mutex<PairTable<'a>>,
    /// Of scoring and of the traceback.
    advances: [Advance; 2],
}

impl TableBlock<'_, '_> {
    /// Whether some pair has this sequence on both sides.
    fn meets_itself(&self, rank: usize) -> bool {
        self.pipeline.plan.job.has_self_pairs || self.set.distinct.has_copies[rank]
    }

    /// Traces pairs with the same query and strand, and keeps those that pass every cut.
    fn trace(&self, entries: &[Entry]) -> Result<()> {
        let (plan, query) = (self.pipeline.plan, self.windows[0][entries[0].query]);
        let target = |entry: &Entry| &self.windows[entry.strand as usize][entry.target];
        let targets: Vec<&[u8]> = entries.iter().map(|entry| target(entry).codes).collect();
        let solver = self.pipeline.solver(Frame::Plus);
        let paths =
            traceback::batch(self.pipeline, solver, (query.codes, &targets), plan.min_score)?;
        let passing = |(entry, path): (&Entry, Option<Parts>)| {
            let (mut path, length) = (path?, target(entry).length);
            let identity = select::cut_by_path(
                plan,
                &path,
                [query.length, length],
                Some([query.codes, target(entry).codes]),
            )?;
            if entry.strand == Strand::Minus {
                path.target = length - path.target.end..length - path.target.start;
            }
            let score = plan.scheme().units_reaching(path.score);
            let alignment = (plan.job.detail == Detail::Alignment).then(|| Box::new(path));
            Some(Entry { score, identity, alignment, ..*entry })
        };
        let passed: Vec<Entry> = entries.iter().zip(paths).filter_map(passing).collect();
        let mut table = lock(&self.table);
        passed.into_iter().for_each(|entry| table.add(entry));
        Ok(())
    }
}

impl Block for TableBlock<'_, '_> {
    fn tiles(&self) -> (Vec<Tile<'_>>, Advance) {
        let solver = self.pipeline.solver(Frame::Plus);
        (tiles::divide(&self.tilings, solver, |rank| self.meets_itself(rank)), self.advances[0])
    }

    fn min_score(&self, _: &Window) -> i64 {
        self.pipeline.plan.min_score
    }

    fn collect(&self, pairs: &mut Vec<Scored>) {
        let mut table = lock(&self.table);
        for Scored { query, target, score, .. } in pairs.drain(..) {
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

    /// The table has kept the better strand of each pair.
    fn find_hsps(&mut self) -> bool {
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
        let runs = entries.chunk_by(|a, b| {
            (a.query, a.strand) == (b.query, b.strand) && cells(a) <= TRACED_ALONE
        });
        let batches = runs.flat_map(|run| run.chunks(TRACED_TOGETHER));
        let mut tasks: Vec<_> =
            batches.map(|batch| (batch.iter().map(cells).sum(), batch)).collect();
        tasks.sort_by_key(|&(cells, _)| Reverse(cells));
        self.pipeline.run_tasks(tasks, self.advances[1], |batch| self.trace(batch))
    }
}
