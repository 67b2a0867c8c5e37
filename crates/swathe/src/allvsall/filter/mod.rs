//! The pairs that are within the [limit on edits](EditLimit), among whole sequences.
//!
//! Words leave a few candidates, which then get a second [`check`]. Where words would leave too many,
//! whole tiles get it. Masks are ignored.

mod check;
mod cost;
mod limit;
mod survivors;

use std::ops::Range;

use rayon::prelude::*;
use swathe_core::FreeEnds;

use crate::stage::Run;
use crate::stage::context::Frame;
use crate::stage::cuts::Cuts;
use crate::stage::tile::Window;
use crate::stage::words::{Bits, GROUP, MOST_MISSING, WordIndex};
use check::MatchBonus;
use cost::Sizes;
use limit::{Core, EditLimit, Edits, Unmasked, unmasker};
pub(super) use survivors::Survivors;

/// Queries with so many letters pass over a group's words while those are in the cache.
const LETTERS_TOGETHER: usize = 1 << 17;
/// The classes of [cores](EditLimit::cores) that words tell apart.
const CLASSES: usize = 4;

/// A pair that the filter has left, with its score if that is its edit distance.
pub(super) struct NearPair<'a> {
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

/// The targets of a group that are to be compared.
struct Wanted {
    bits: Bits,
    count: usize,
}

/// The targets on one strand, by falling length.
struct Side<'a> {
    pub targets: Vec<Window<'a>>,
    words: WordIndex,
    groups: Vec<Extent>,
}

pub(super) struct NearFilter<'a> {
    run: &'a Run<'a>,
    limit: EditLimit,
    /// By strand and record. Text with characters of several bytes has none, and always passes.
    sequences: [Vec<Option<Unmasked<'a>>>; 2],
    sides: Vec<Side<'a>>,
    bonuses: Vec<MatchBonus>,
    /// Whether the score of a query without loose letters is its edit distance.
    is_exact: bool,
}

/// For some queries and one side, the targets that their words leave.
struct WordSurvivors {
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
        run: &'a Run<'a>,
        cuts: &Cuts,
        strands: &[Vec<Window<'a>>; 2],
        frames: &[Frame],
        is_target: impl Fn(usize) -> bool,
    ) -> Option<Self> {
        let limit = run.runtime.isa.and_then(|_| EditLimit::new(run, cuts))?;
        let unmask = unmasker(run.scheme, cuts.identity);
        let mut filter = Self {
            run,
            limit,
            sequences: strands.each_ref().map(|all| all.par_iter().map(&unmask).collect()),
            sides: Vec::new(),
            bonuses: MatchBonus::all(run),
            is_exact: run.scheme.is_unit_cost() && run.mode.free_ends() == FreeEnds::NONE,
        };
        for frame in frames {
            let all = strands[usize::from(frame.is_minus())].iter().copied();
            let targets: Vec<_> = all.filter(|window| is_target(window.record)).collect();
            let letters = |window| filter.unmasked(window).map(|own| &*own.letters);
            let words = WordIndex::new(&Vec::from_iter(targets.iter().map(letters)));
            let groups = targets.chunks(GROUP).map(|group| filter.extent(group.iter())).collect();
            filter.sides.push(Side { targets, words, groups });
        }
        Some(filter)
    }

    /// Counts the words of some queries in those of a side's targets that are wanted.
    fn count_words(
        &self,
        queries: &[Window],
        side: &Side,
        is_wanted: impl Fn(&Window) -> bool,
    ) -> WordSurvivors {
        let wanted = side.targets.chunks(GROUP).map(|group| Bits::of(group.iter().map(&is_wanted)));
        let wanted: Vec<_> = wanted.map(|bits| Wanted { bits, count: bits.count() }).collect();
        let groups = wanted.len();
        let mut bits = vec![Bits::default(); queries.len() * groups];
        let longest = queries.iter().map(|query| query.length).max().unwrap_or(0);
        let even_share = queries.len() / rayon::current_num_threads();
        let together = even_share.min(LETTERS_TOGETHER / (longest + 1)) + 1;
        let rows = bits.par_chunks_mut(together * groups.max(1));
        let tasks = rows.zip(queries.par_chunks(together)).map(|(rows, queries)| {
            let cuts =
                |query| side.words.cuts(self.unmasked(query).map_or(&[], |own| &own.letters));
            let (cuts, mut saving) = (Vec::from_iter(queries.iter().map(cuts)), 0.0);
            for group in (0..groups).take_while(|_| self.run.check().is_ok()) {
                for (at, query) in queries.iter().enumerate() {
                    let (left, saved) =
                        self.survivors(query, &cuts[at], side, group, &wanted[group]);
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
        query: &Window,
        cuts: &[Vec<u32>],
        side: &Side,
        group: usize,
        wanted: &Wanted,
    ) -> (Bits, f64) {
        let &Wanted { bits: mut live, count: wanted } = wanted;
        let (run, extent, word) = (self.run, side.groups[group], side.words.word);
        let Some(edits) = self.edits(query, extent) else {
            let sizes =
                Sizes { query: query.length, target: extent.lengths[1], edits: query.length };
            return (live, wanted as f64 * (sizes.in_lanes(run) - sizes.alone(run)));
        };
        if wanted == 0 || extent.is_whole && !extent.is_within(query.length, edits.whole) {
            return (Bits::default(), 0.0);
        }
        let sizes = Sizes { query: query.length, target: extent.lengths[1], edits: edits.whole };
        let each = if self.suits_fronts(sizes) { sizes.by_fronts() } else { sizes.alone(run) };
        // The limit holds for each way to cut the query, and each may rule out more.
        let within = |mut live: Bits, range: &Range<usize>, most: usize| {
            let mut count = live.count();
            for (hashes, first) in cuts.iter().zip(side.words.firsts()) {
                let end = hashes.len().min(range.end.saturating_sub(first) / word);
                let hashes =
                    &hashes[range.start.saturating_sub(first).div_ceil(word).min(end)..end];
                live = side.words.survivors(group, live, hashes, most);
                let before = std::mem::replace(&mut count, live.count());
                if count == before || count as f64 * each < 4.0 * cost::of_words(hashes.len()) {
                    break;
                }
            }
            live
        };
        live = within(live, &(0..query.length), edits.missing_words(word));
        if let Some(cores) = self.cores(query, extent, CLASSES) {
            let by_core = cores.iter().map(|(range, edits)| within(live, range, *edits));
            live = by_core.fold(Bits::default(), |all, own| all.with(&own, |a, b| a | b));
        }
        let count = live.count();
        let in_tiles = if self.suits_bits(sizes) { sizes.by_bits() } else { sizes.in_lanes(run) };
        (live, wanted as f64 * in_tiles - count as f64 * each)
    }

    fn suits_fronts(&self, sizes: Sizes) -> bool {
        (self.is_exact || sizes.is_selective())
            && sizes.edits <= MOST_MISSING
            && sizes.by_fronts() <= sizes.alone(self.run)
    }

    fn suits_bits(&self, sizes: Sizes) -> bool {
        sizes.is_selective() && 3.0 * sizes.by_bits() <= sizes.in_lanes(self.run)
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
        let unsure = [own.loose, own.unknown + targets.unknown];
        Some(self.limit.of(query.length, targets.lengths, unsure))
    }

    fn cores(&self, query: &Window, targets: Extent, classes: usize) -> Option<Vec<Core>> {
        let own = self.unmasked(query)?;
        self.limit.cores(
            query.length,
            targets.lengths,
            [own.loose, own.unknown + targets.unknown],
            classes,
        )
    }

    fn extent<'t>(&self, targets: impl Iterator<Item = &'t Window<'t>> + Clone) -> Extent {
        let lengths = targets.clone().map(|target| target.length);
        let own = targets.map(|target| self.unmasked(target));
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
