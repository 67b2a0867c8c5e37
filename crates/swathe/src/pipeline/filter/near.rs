//! The pairs that are within the [limit on edits](EditLimit), among whole sequences.
//!
//! Words leave a few candidates, whose edit distances are then found one by one. Where words would
//! leave too many, the bit-parallel kernel checks whole tiles. Either way, equal letters match and
//! masks are ignored, so the job's own scores play no part.

use std::ops::Range;

use rayon::prelude::*;
use swathe_core::{Alphabet, FreeEnds, Mode, Scoring};
use swathe_simd::{EditFronts, Engine};

use super::cost::{self, Sizes};
use super::limit::{EditLimit, Edits};
use super::unmasked::{Unmasked, unmasker};
use super::words::{Bits, GROUP, MOST_MISSING, WordIndex};
use crate::pipeline::Pipeline;
use crate::pipeline::context::{Tile, Window};

/// Queries with so many letters pass over a group's words while those are in the cache.
const LETTERS_TOGETHER: usize = 1 << 17;

/// A pair that the filter has left, with its score if that is its edit distance.
pub(crate) struct NearPair<'a> {
    pub query: &'a Window<'a>,
    pub target: &'a Window<'a>,
    pub score: Option<i64>,
}

/// What some targets have at the least and the most.
#[derive(Clone, Copy)]
struct Extent {
    lengths: [usize; 2],
    unknown: usize,
    /// Whether the filter can compare them all.
    is_whole: bool,
}

/// The targets on one strand, by falling length.
pub(crate) struct Side<'a> {
    pub targets: Vec<Window<'a>>,
    words: WordIndex,
    groups: Vec<Extent>,
}

pub(crate) struct NearFilter<'a> {
    pipeline: &'a Pipeline<'a>,
    limit: EditLimit,
    /// By strand and record. Text with characters of several bytes has none, and always passes.
    sequences: [Vec<Option<Unmasked<'a>>>; 2],
    pub sides: Vec<Side<'a>>,
    /// Edit distance between bytes.
    edit: Scoring,
    /// Whether the score of a query without loose letters is its edit distance.
    is_exact: bool,
}

/// For some queries and one side, the targets that their words leave.
pub(crate) struct WordSurvivors {
    bits: Vec<Bits>,
    groups: usize,
    /// The nanoseconds that checking them saves, against tiles of all the pairs.
    pub saving: f64,
}

impl WordSurvivors {
    pub fn count(&self, query: usize) -> usize {
        self.row(query).iter().map(Bits::count).sum()
    }

    /// A query's survivors in a range of the targets, which starts at a multiple of 64.
    pub fn of(&self, query: usize, targets: Range<usize>) -> impl Iterator<Item = usize> {
        Bits::places(self.row(query), targets.start / 64..targets.end.div_ceil(64))
    }

    fn row(&self, query: usize) -> &[Bits] {
        &self.bits[query * self.groups..][..self.groups]
    }
}

impl<'a> NearFilter<'a> {
    /// Takes every record on the plus strand, and on the minus if that is needed. `None` if the cuts
    /// rule nothing out, and for the scalar back end, which stays the plain reference.
    pub fn new(
        pipeline: &'a Pipeline<'a>,
        strands: &[Vec<Window<'a>>; 2],
        is_target: impl Fn(usize) -> bool,
    ) -> Option<Self> {
        let plan = pipeline.plan;
        let limit = plan.job.runtime.isa.and_then(|_| EditLimit::new(plan))?;
        let unmask = unmasker(plan);
        let mut filter = Self {
            pipeline,
            limit,
            sequences: strands.each_ref().map(|all| all.par_iter().map(&unmask).collect()),
            sides: Vec::new(),
            edit: Scoring::edit(Alphabet::Text),
            is_exact: plan.scheme().is_unit_cost() && plan.job.mode.free_ends() == FreeEnds::NONE,
        };
        for frame in &plan.frames[1] {
            let all = strands[usize::from(frame.is_minus())].iter().copied();
            let targets: Vec<_> = all.filter(|window| is_target(window.record)).collect();
            let letters = |window| filter.unmasked(window).map(|own| &*own.letters);
            let words = WordIndex::new(&Vec::from_iter(targets.iter().map(letters)));
            let groups = targets.chunks(GROUP).map(|group| filter.extent(group)).collect();
            filter.sides.push(Side { targets, words, groups });
        }
        Some(filter)
    }

    /// Counts the words of some queries in those of a side's targets that are wanted.
    pub fn count_words(
        &self,
        queries: &[Window],
        side: &Side,
        is_wanted: impl Fn(&Window) -> bool,
    ) -> WordSurvivors {
        let wanted = side.targets.chunks(GROUP).map(|group| Bits::of(group.iter().map(&is_wanted)));
        let wanted: Vec<_> = wanted.map(|bits| (bits, bits.count())).collect();
        let groups = wanted.len();
        let mut bits = vec![Bits::default(); queries.len() * groups];
        let longest = queries.iter().map(|query| query.length).max().unwrap_or(0);
        let together = (LETTERS_TOGETHER / (longest + 1))
            .min(queries.len() / rayon::current_num_threads())
            + 1;
        let rows = bits.par_chunks_mut(together * groups.max(1));
        let tasks = rows.zip(queries.par_chunks(together)).map(|(rows, queries)| {
            let cuts =
                |query| side.words.cuts(self.unmasked(query).map_or(&[], |own| &own.letters));
            let (cuts, mut saving) = (Vec::from_iter(queries.iter().map(cuts)), 0.0);
            for group in (0..groups).take_while(|_| self.pipeline.check().is_ok()) {
                for (at, query) in queries.iter().enumerate() {
                    let (left, saved) =
                        self.survivors((query, &cuts[at]), (side, group), wanted[group]);
                    (rows[at * groups + group], saving) = (left, saving + saved);
                }
            }
            saving
        });
        let saving = tasks.collect::<Vec<f64>>().into_iter().sum();
        WordSurvivors { bits, groups, saving }
    }

    /// What a query's words leave of a group's wanted targets, and the time that this saves.
    fn survivors(
        &self,
        (query, cuts): (&Window, &[Vec<u32>]),
        (side, group): (&Side, usize),
        (mut live, wanted): (Bits, usize),
    ) -> (Bits, f64) {
        let (plan, extent, word) = (self.pipeline.plan, side.groups[group], side.words.word);
        let Some(edits) = self.edits(query, extent) else {
            let sizes =
                Sizes { query: query.length, target: extent.lengths[1], edits: query.length };
            return (live, wanted as f64 * (sizes.in_lanes(plan) - sizes.alone(plan)));
        };
        if wanted == 0 || extent.is_whole && !extent.is_within(query.length, edits.whole) {
            return (Bits::default(), 0.0);
        }
        let sizes = Sizes { query: query.length, target: extent.lengths[1], edits: edits.whole };
        let each = if self.suits_fronts(sizes) { sizes.by_fronts() } else { sizes.alone(plan) };
        // The limit holds for each way to cut the query, and each may rule out more.
        let mut count = wanted;
        for hashes in cuts {
            live = side.words.survivors(group, live, hashes, edits.missing_words(word));
            let before = std::mem::replace(&mut count, live.count());
            if count == before || count as f64 * each < 4.0 * cost::of_words(hashes.len()) {
                break;
            }
        }
        let in_tiles = if self.suits_bits(sizes) { sizes.by_bits() } else { sizes.in_lanes(plan) };
        (live, wanted as f64 * in_tiles - count as f64 * each)
    }

    /// The pair, unless its edit distance rules it out.
    pub fn check<'t>(
        &self,
        [query, target]: [&'t Window<'t>; 2],
        fronts: &mut EditFronts,
    ) -> Option<NearPair<'t>> {
        let unchecked = NearPair { query, target, score: None };
        let (Some(own), Some(other)) = (self.unmasked(query), self.unmasked(target)) else {
            return Some(unchecked);
        };
        let sizes = self.sizes(own, other);
        if !self.suits_fronts(sizes) {
            return (query.length.abs_diff(target.length) <= sizes.edits).then_some(unchecked);
        }
        let distance = fronts.distance([&own.letters, &other.letters], sizes.edits)?;
        let score = (self.is_exact && own.loose == 0).then_some(-(distance as i64));
        Some(NearPair { score, ..unchecked })
    }

    /// The pairs of a tile that their edit distances leave; `None` if they are better scored all.
    pub fn check_tile<'t>(&self, tile: &Tile<'t>) -> Option<Vec<NearPair<'t>>> {
        let (runtime, extent) = (&self.pipeline.plan.job.runtime, self.extent(tile.targets));
        let sizes = |query: &Window| {
            let edits = self.edits(query, extent)?.whole;
            let sizes = Sizes { query: query.length, target: extent.lengths[1], edits };
            (extent.is_whole && self.suits_bits(sizes)).then_some(sizes)
        };
        let sizes: Vec<Sizes> = tile.queries.iter().map(sizes).collect::<Option<_>>()?;
        let is_within = |target: &&Window| {
            sizes.iter().any(|sizes| sizes.query.abs_diff(target.length) <= sizes.edits)
        };
        let windows =
            [tile.queries.iter().collect(), Vec::from_iter(tile.targets.iter().filter(is_within))];
        let own = windows
            .each_ref()
            .map(|all| Vec::from_iter(all.iter().flat_map(|window| self.unmasked(window))));
        let [queries, targets] =
            own.each_ref().map(|all| Vec::from_iter(all.iter().map(|own| &*own.letters)));
        let min_scores: Vec<i64> = sizes.iter().map(|sizes| -(sizes.edits as i64)).collect();

        let engine = Engine::new(runtime.isa?, self.edit.scheme(), Mode::Global);
        let mut near = Vec::new();
        engine.score_batch(
            &queries,
            &min_scores,
            &targets,
            runtime,
            &mut |row, column, score, _| {
                if -score as usize <= self.sizes(own[0][row], own[1][column]).edits {
                    near.push([row, column]);
                }
            },
        );
        near.sort_unstable();
        let pair = |[row, column]: [usize; 2]| NearPair {
            query: windows[0][row],
            target: windows[1][column],
            score: None,
        };
        (2 * near.len() <= tile.queries.len() * tile.targets.len())
            .then(|| near.into_iter().map(pair).collect())
    }

    fn suits_fronts(&self, sizes: Sizes) -> bool {
        (self.is_exact || sizes.is_selective())
            && sizes.edits <= MOST_MISSING
            && sizes.by_fronts() <= sizes.alone(self.pipeline.plan)
    }

    fn suits_bits(&self, sizes: Sizes) -> bool {
        sizes.is_selective() && 3.0 * sizes.by_bits() <= sizes.in_lanes(self.pipeline.plan)
    }

    fn unmasked(&self, window: &Window) -> Option<&Unmasked<'a>> {
        self.sequences[usize::from(window.frame.is_minus())][window.record].as_ref()
    }

    fn sizes(&self, own: &Unmasked, other: &Unmasked) -> Sizes {
        let (query, target) = (own.letters.len(), other.letters.len());
        let edits = self.limit.of(query, [target; 2], [own.loose, own.unknown + other.unknown]);
        Sizes { query, target, edits: edits.whole }
    }

    fn edits(&self, query: &Window, targets: Extent) -> Option<Edits> {
        let own = self.unmasked(query)?;
        Some(self.limit.of(
            query.length,
            targets.lengths,
            [own.loose, own.unknown + targets.unknown],
        ))
    }

    fn extent(&self, targets: &[Window]) -> Extent {
        let lengths = targets.iter().map(|target| target.length);
        let own = targets.iter().map(|target| self.unmasked(target));
        Extent {
            lengths: [lengths.clone().min().unwrap_or(0), lengths.max().unwrap_or(0)],
            unknown: own.clone().flatten().map(|own| own.unknown).max().unwrap_or(0),
            is_whole: own.clone().all(|own| own.is_some()),
        }
    }
}

impl Extent {
    /// Whether some length is within so many edits of this one.
    fn is_within(self, length: usize, edits: usize) -> bool {
        length <= self.lengths[1] + edits && self.lengths[0] <= length + edits
    }
}
