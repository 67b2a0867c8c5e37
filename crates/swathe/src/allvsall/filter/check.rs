//! The second check of the filter: a pair's edit distance, or else a bound on its matches.

use std::ops::Range;
use std::sync::LazyLock;

use swathe_core::{Alphabet, Mode, Scheme, Scoring};
use swathe_simd::{EditFronts, Engine};

use super::cost::Sizes;
use super::limit::Unmasked;
use super::{CLASSES, Extent, NearFilter, NearPair};
use crate::stage::Run;
use crate::stage::tile::{LONG_SEQUENCE, Tile, Window};

/// Edit distance between bytes.
static EDIT: LazyLock<Scoring> = LazyLock::new(|| Scoring::edit(Alphabet::Text));

/// Few unrelated sequences have this local score, so the least bonus that asks for it is enough.
const TELLING_SCORE: i64 = 130;
/// Beyond so many edits, fronts take longer than a common subsequence, which says more.
const FEW_EDITS: usize = 64;

/// Some queries and targets, and then pairs of their numbers.
type Sides<'s, 'a> = [&'s [&'s Unmasked<'a>]; 2];
type Numbers = Vec<[usize; 2]>;

/// Where the empty alignment is allowed, the optimal one scores at least zero. With a bonus for each of
/// its matches it then scores at least that many bonuses, and so does the best local alignment.
pub(super) struct MatchBonus {
    /// The scheme with it, and that transposed.
    schemes: [Scheme; 2],
    bonus: i64,
}

impl MatchBonus {
    /// Those that are worth trying, rising. With a larger one, unrelated sequences would score much more.
    pub fn all(run: &Run) -> Vec<Self> {
        let free = run.mode.free_ends();
        let may_be_empty =
            free.query_start && free.target_end || free.target_start && free.query_end;
        if !may_be_empty || run.scheme.encoding().alphabet() == Alphabet::Text {
            return Vec::new();
        }
        // A mask never raises a score.
        let (unmasked, step) = (run.scheme.unmasked(), run.scheme.max_score() / 16 + 1);
        let with = |bonus| {
            let scheme = unmasked.as_ref().unwrap_or(run.scheme).with_bonus(bonus);
            Self { schemes: [scheme.clone(), scheme.transposed()], bonus }
        };
        (1..=3)
            .map(|steps| step * steps)
            .filter(|&bonus| bonus == step || 3 * bonus < run.scheme.max_score())
            .map(with)
            .collect()
    }
}

impl NearFilter<'_> {
    /// Those of a query's few targets that the check leaves.
    pub fn check<'t>(
        &self,
        query: &'t Window<'t>,
        targets: impl Iterator<Item = &'t Window<'t>>,
        fronts: &mut EditFronts,
        near: &mut Vec<NearPair<'t>>,
    ) {
        let mut others = Vec::new();
        for target in targets {
            let Some((own, other)) = self.unmasked(query).zip(self.unmasked(target)) else {
                near.push(NearPair { query, target, score: None });
                continue;
            };
            let sizes = self.sizes(own, other);
            if self.suits_fronts(sizes)
                && (sizes.edits <= FEW_EDITS || !self.limit.follows_from_matches())
            {
                let distance = fronts.distance([&own.letters, &other.letters], sizes.edits);
                near.extend(distance.map(|distance| {
                    let score = (self.is_exact && own.loose == 0).then_some(-(distance as i64));
                    NearPair { query, target, score }
                }));
            } else if query.length.abs_diff(target.length) <= sizes.edits {
                others.push(target);
            }
        }
        let unchecked = others.iter().map(|&target| NearPair { query, target, score: None });
        match self.in_lanes([&[query], &others]) {
            Some(mut checked) => near.append(&mut checked),
            None => near.extend(unchecked),
        }
    }

    /// The pairs of a tile that the check leaves; `None` if they are better scored all.
    pub fn check_tile<'t>(&self, tile: &Tile<'t>) -> Option<Vec<NearPair<'t>>> {
        let [queries, targets] = [tile.queries, tile.targets].map(Vec::from_iter);
        let is_few = |near: &Vec<_>| 2 * near.len() <= queries.len() * targets.len();
        self.in_lanes([&queries, &targets]).filter(is_few)
    }

    /// By the best check that applies to all of these, if any does.
    fn in_lanes<'t>(&self, windows: [&[&'t Window<'t>]; 2]) -> Option<Vec<NearPair<'t>>> {
        let extent = windows[1].first().map(|_| self.extent(windows[1].iter().copied()))?;
        let unmasked =
            |all: &[&Window]| all.iter().map(|one| self.unmasked(one)).collect::<Option<Vec<_>>>();
        let sides = [&unmasked(windows[0])?[..], &unmasked(windows[1])?];
        let by_edits = || {
            self.by_edits(windows[0], sides, extent)
                .or_else(|| self.by_cores(windows[0], sides, extent))
        };
        let mut near = match self.limit.follows_from_matches() {
            true => self.by_matches(sides).or_else(by_edits),
            false => by_edits().or_else(|| self.by_matches(sides)),
        }?;
        near.sort_unstable();
        let pair = |[row, column]: [usize; 2]| NearPair {
            query: windows[0][row],
            target: windows[1][column],
            score: None,
        };
        Some(near.into_iter().map(pair).collect())
    }

    /// By the edit distance of the whole sequences.
    fn by_edits(&self, queries: &[&Window], sides: Sides, extent: Extent) -> Option<Numbers> {
        let sizes = |query: &&Window| {
            let edits = self.edits(query, extent)?.whole;
            Some(Sizes { query: query.length, target: extent.lengths[1], edits })
                .filter(|&sizes| self.suits_bits(sizes))
        };
        let sizes: Vec<Sizes> = queries.iter().map(sizes).collect::<Option<_>>()?;
        let is_within = |&at: &usize| {
            sizes
                .iter()
                .any(|sizes| sizes.query.abs_diff(sides[1][at].letters.len()) <= sizes.edits)
        };
        let columns = Vec::from_iter((0..sides[1].len()).filter(is_within));
        let targets = Vec::from_iter(columns.iter().map(|&at| &*sides[1][at].letters));
        let min_scores = Vec::from_iter(sizes.iter().map(|sizes| -(sizes.edits as i64)));
        let mut near = Vec::new();
        let report = &mut |row: usize, at: usize, score: i64, _| {
            let edits = self.sizes(sides[0][row], sides[1][columns[at]]).edits;
            near.extend((-score as usize <= edits).then_some([row, columns[at]]));
        };
        let engine = self.engine(EDIT.scheme(), Mode::Global)?;
        engine.score_batch(&letters(sides[0]), &min_scores, &targets, self.run.runtime, report);
        Some(near)
    }

    /// By the edit distance of each core of a query, wherever it lies in the target. One class of them is
    /// quicker, and goes first.
    fn by_cores(&self, queries: &[&Window], sides: Sides, extent: Extent) -> Option<Numbers> {
        let (engine, mut near) = (self.engine(EDIT.scheme(), Mode::Semiglobal)?, Vec::new());
        let holding = |rows: Range<usize>, columns: &[usize], classes| {
            let (mut owners, mut cores, mut min_scores, mut near) =
                (vec![], vec![], vec![], vec![]);
            for row in rows {
                for (range, edits) in self.cores(queries[row], extent, classes)? {
                    owners.push(row);
                    cores.push(&sides[0][row].letters[range]);
                    min_scores.push(-(edits as i64));
                }
            }
            let targets = Vec::from_iter(columns.iter().map(|&at| &*sides[1][at].letters));
            // More cores at a time would change places with the targets, and lose their band.
            let together = 2 * targets.len().max(1);
            for (first, some) in (0..).step_by(together).zip(cores.chunks(together)) {
                let report = &mut |core: usize, at: usize, _, _| {
                    near.push([owners[first + core], columns[at]])
                };
                engine.score_batch(
                    some,
                    &min_scores[first..][..some.len()],
                    &targets,
                    self.run.runtime,
                    report,
                );
            }
            near.sort_unstable();
            near.dedup();
            Some(near)
        };
        let first = holding(0..queries.len(), &Vec::from_iter(0..sides[1].len()), 1)?;
        for pairs in first.chunk_by(|a, b| a[0] == b[0]) {
            let (row, columns) = (pairs[0][0], Vec::from_iter(pairs.iter().map(|pair| pair[1])));
            near.extend(holding(row..row + 1, &columns, CLASSES).unwrap_or_else(|| pairs.to_vec()));
        }
        Some(near)
    }

    /// The matches of an alignment are a common subsequence. A far longer sequence has a long one by
    /// chance, and is ruled out by the [`MatchBonus`].
    fn by_matches(&self, sides: Sides) -> Option<Numbers> {
        let [queries, targets] = sides.map(letters);
        let matches = |[row, column]: [usize; 2]| {
            self.limit.matches([queries[row].len(), targets[column].len()])
        };
        if queries.iter().chain(&targets).any(|one| one.len() > LONG_SEQUENCE)
            || matches([0; 2]) == 0
        {
            return None;
        }
        let needed = &|pair: [usize; 2]| matches(pair).saturating_sub(sides[0][pair[0]].loose);
        let (runtime, edit) = (self.run.runtime, self.engine(EDIT.scheme(), Mode::Global)?);
        let mut near = edit.with_common_subsequence([&queries, &targets], needed, runtime);
        let Some(largest) = self.bonuses.last() else { return Some(near) };

        // Each sequence that is the shorter of its pairs needs one score of them all.
        let is_turned = |&[row, column]: &[usize; 2]| targets[column].len() < queries[row].len();
        let key = |pair: &[usize; 2]| (is_turned(pair), pair[usize::from(is_turned(pair))]);
        near.sort_unstable_by_key(|pair| (key(pair), *pair));
        let mut left = Vec::new();
        for pairs in near.chunk_by(|a, b| key(a) == key(b)) {
            let (side, all) = (usize::from(is_turned(&pairs[0])), [&queries, &targets]);
            let others = Vec::from_iter(pairs.iter().map(|pair| all[1 - side][pair[1 - side]]));
            let is_telling =
                |one: &&MatchBonus| one.bonus * matches(pairs[0]) as i64 >= TELLING_SCORE;
            let MatchBonus { schemes, bonus } =
                self.bonuses.iter().find(is_telling).unwrap_or(largest);
            let least = |&pair: &[usize; 2]| bonus * matches(pair) as i64;
            let (own, lowest) = (all[side][pairs[0][side]], pairs.iter().map(least).min()?);
            let report = &mut |_, at: usize, score, _| {
                left.extend((score >= least(&pairs[at])).then_some(pairs[at]))
            };
            self.engine(&schemes[side], Mode::Local)?.score_batch(
                &[own],
                &[lowest],
                &others,
                runtime,
                report,
            );
        }
        Some(left)
    }

    fn engine<'s>(&self, scheme: &'s Scheme, mode: Mode) -> Option<Engine<'s>> {
        Some(Engine::new(self.run.runtime.isa?, scheme, mode))
    }
}

fn letters<'s>(all: &[&'s Unmasked]) -> Vec<&'s [u8]> {
    all.iter().map(|one| &*one.letters).collect()
}
