//! A scoring as the algorithms want it: small integers, indexed by codes.

use crate::alignment::Parts;
use crate::alphabet::{self, COMPLEMENT, unmasked};
pub use crate::costs::{Costs, Gaps};
use crate::recipe::{Recipe, Substitution};
use crate::tabulate::{shared_bases, stands_for, tabulate};
use crate::{Cigar, Encoding, Operation, Result, Score, Trace};

/// How a scoring measures distance; see [`Alignment::distance`](crate::Alignment::distance).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Metric {
    /// Nothing scores above zero, so the distance is the score without its sign.
    Cost,
    /// The score is a common subsequence's length, and the distance counts the letters outside it.
    Indels,
    /// The distance counts the path's columns that are not matches.
    Columns,
}

/// The code that fills unused lanes. In [`ByteTables`] it scores nothing above zero.
pub const PADDING: u8 = 31;

/// A small scheme's scores, laid out for byte shuffles.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ByteTables {
    /// For each query code, its score against each target code.
    pub by_query: [[i8; 32]; 32],
    /// For each target code, the score of each query code against it.
    pub by_target: [[i8; 32]; 32],
}

/// Integer scores for pairs of codes.
///
/// Every score and cost is divided by their greatest common divisor, the scheme's unit, so that
/// decimals become integers and lanes stay as narrow as they can.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scheme {
    letters: usize,
    scores: Vec<i32>,
    bytes: Option<ByteTables>,
    range: (i64, i64),
    gaps: Gaps,
    /// The unit, in thousandths.
    unit: i64,
    iupac: bool,
    /// Whether a code in the target, other than N, matches too.
    has_ambiguous_targets: bool,
    /// What masking adds to a code, or 0 if there are no scores for masked letters.
    mask_offset: u8,
    metric: Metric,
    encoding: Encoding,
    pub(crate) wide_letters: Option<Vec<char>>,
}

pub(crate) fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

impl ByteTables {
    fn new(letters: usize, scores: &[i32]) -> Option<Self> {
        if letters > usize::from(PADDING) {
            return None;
        }
        let mut tables = Self { by_query: [[i8::MIN; 32]; 32], by_target: [[i8::MIN; 32]; 32] };
        for (at, &score) in scores.iter().enumerate() {
            let (query, target, score) = (at / letters, at % letters, i8::try_from(score).ok()?);
            (tables.by_query[query][target], tables.by_target[target][query]) = (score, score);
        }
        Some(tables)
    }
}

impl Scheme {
    pub(crate) fn new(recipe: &Recipe) -> Result<Self> {
        let table = tabulate(recipe)?;
        let [open, extend] = [recipe.gaps.open(), recipe.gaps.extend()].map(Score::thousandths);
        // Equal neighbours are taken once: a text table is 65,536 entries of two values.
        let runs =
            || table.scores.chunk_by(|a, b| a == b).map(|run| (run[0].thousandths(), run.len()));
        let unit = runs().fold(gcd(open, extend), |unit, (score, _)| gcd(score, unit)).max(1);
        let mut scores = Vec::with_capacity(table.scores.len());
        let mut range = (i64::MAX, i64::MIN);
        for (score, count) in runs().map(|(score, count)| (score / unit, count)) {
            scores.resize(scores.len() + count, score as i32);
            range = (range.0.min(score), range.1.max(score));
        }
        let is_uniform = matches!(recipe.substitution, Substitution::Uniform { .. });
        let metric = match (range, open, extend) {
            ((_, ..=0), ..) => Metric::Cost,
            ((0, 1), 0, 0) if is_uniform => Metric::Indels,
            _ => Metric::Columns,
        };
        Ok(Self {
            letters: table.letters,
            bytes: ByteTables::new(table.letters, &scores),
            scores,
            range,
            gaps: Gaps { open: open / unit, extend: extend / unit },
            unit,
            iupac: recipe.iupac,
            has_ambiguous_targets: false,
            mask_offset: 0,
            metric,
            encoding: table.encoding,
            wide_letters: table.wide_letters,
        })
    }

    /// The protein or DNA scheme that also has codes for [masked](crate::mask) letters.
    pub(crate) fn masked(&self, masks_lower_case: bool) -> Self {
        let (offset, encoding) = (alphabet::mask_offset(self.encoding.alphabet()), &self.encoding);
        let doubled = Self {
            letters: 2 * usize::from(offset),
            range: (self.range.0.min(0), self.range.1),
            mask_offset: offset,
            encoding: match masks_lower_case {
                true => encoding.clone().masking_lower_case(),
                false => encoding.clone(),
            },
            ..self.clone()
        };
        doubled.rearranged(|query, target| {
            let score = self.score(unmasked(query, offset), unmasked(target, offset));
            if query.max(target) >= offset { score.min(0) } else { score }
        })
    }

    /// The scheme in which an ambiguous letter scores zero against any other.
    pub(crate) fn neutral(&self) -> Self {
        let is_ambiguous = |code| alphabet::is_ambiguous(self.encoding.alphabet(), code);
        let widened = Self { range: (self.range.0.min(0), self.range.1.max(0)), ..self.clone() };
        widened.rearranged(|query, target| match is_ambiguous(query) || is_ambiguous(target) {
            true => 0,
            false => self.score(query, target),
        })
    }

    /// The DNA scheme in which a code in the target, other than N, scores as the best base that it shares with
    /// the query's letter.
    pub(crate) fn with_ambiguous_targets(&self) -> Self {
        Self { has_ambiguous_targets: true, ..self.clone() }.rearranged(|query, target| {
            let shared = shared_bases(query, target).map(|base| self.score(base, base));
            shared.fold(self.score(query, target), i64::max)
        })
    }

    /// The same scores, with a range that holds those of any profile too.
    pub(crate) fn for_profiles(&self) -> Self {
        let limit = i64::from(crate::profile::LIMIT);
        Self { range: (-limit, limit), ..self.clone() }
    }

    /// The same scores without the codes for masked letters, if it has those.
    pub fn unmasked(&self) -> Option<Self> {
        let letters = usize::from(self.mask_offset);
        let plain = || Self { letters, mask_offset: 0, ..self.clone() };
        (letters > 0).then(|| plain().rearranged(|query, target| self.score(query, target)))
    }

    /// The DNA scheme that scores the complements of a pair as this one scores the pair.
    #[must_use]
    pub fn complemented(&self) -> Self {
        let complement = |code: u8| COMPLEMENT[usize::from(code)];
        self.rearranged(|query, target| self.score(complement(query), complement(target)))
    }

    /// The scheme that gives the same scores when query and target change places. It is for scores
    /// alone: [`Costs::same`] is not swapped.
    #[must_use]
    pub fn transposed(&self) -> Self {
        self.rearranged(|query, target| self.score(target, query))
    }

    /// The scheme in which every match scores so many units more. It is for scores alone.
    #[must_use]
    pub fn with_bonus(&self, bonus: i64) -> Self {
        let score = |a, b| self.score(a, b) + if self.same(a, b) { bonus } else { 0 };
        Self { range: (self.range.0, self.range.1 + bonus), ..self.rearranged(score) }
    }

    fn rearranged(&self, score: impl Fn(u8, u8) -> i64) -> Self {
        let entry = |at| score((at / self.letters) as u8, (at % self.letters) as u8) as i32;
        let scores: Vec<i32> = (0..self.letters * self.letters).map(entry).collect();
        Self { bytes: ByteTables::new(self.letters, &scores), scores, ..self.clone() }
    }

    /// The scores as bytes, if there are few enough letters and every score fits.
    #[inline]
    pub fn byte_tables(&self) -> Option<&ByteTables> {
        self.bytes.as_ref()
    }

    /// The number of codes.
    #[inline]
    pub fn letters(&self) -> usize {
        self.letters
    }

    /// The scores of one query code against every target code.
    #[inline]
    pub fn row(&self, query: u8) -> &[i32] {
        &self.scores[usize::from(query) * self.letters..][..self.letters]
    }

    /// The lowest score of any pair.
    #[inline]
    pub fn min_score(&self) -> i64 {
        self.range.0
    }

    /// The highest score of any pair.
    #[inline]
    pub fn max_score(&self) -> i64 {
        self.range.1
    }

    /// Whether every pair scores 0 or -1 and every gap letter -1, as in edit distance.
    pub fn is_unit_cost(&self) -> bool {
        self.range == (-1, 0) && self.gaps == Gaps { open: 0, extend: 1 }
    }

    /// Whether swapping query and target changes neither a score nor a match.
    pub fn is_symmetric(&self) -> bool {
        let codes = || (0..self.letters).map(|code| code as u8);
        !self.iupac && codes().all(|a| codes().all(|b| self.score(a, b) == self.score(b, a)))
    }

    /// How distance is measured.
    pub fn metric(&self) -> Metric {
        self.metric
    }

    /// The letters that have scores, and their codes.
    pub fn encoding(&self) -> &Encoding {
        &self.encoding
    }

    /// A score in this scheme's units, as users see it.
    #[inline]
    pub fn to_score(&self, units: i64) -> Score {
        Score::from_thousandths(units.saturating_mul(self.unit))
    }

    /// The fewest units that are at least `score`.
    pub fn units_reaching(&self, score: Score) -> i64 {
        let thousandths = score.thousandths();
        thousandths.div_euclid(self.unit) + i64::from(thousandths.rem_euclid(self.unit) > 0)
    }

    /// The distance of a path with this score.
    pub fn distance(&self, score: i64, cigar: &Cigar) -> Score {
        let unmatched = || cigar.len() - cigar.count(Operation::Match);
        let count = match self.metric {
            Metric::Cost => return self.to_score(-score),
            Metric::Indels => unmatched() + cigar.count(Operation::Mismatch),
            Metric::Columns => unmatched(),
        };
        Score::from_thousandths(count as i64 * 1000)
    }

    /// Spells out a path through protein, DNA or ASCII codes.
    pub fn describe(&self, trace: Trace, query: &[u8], target: &[u8]) -> Parts {
        let alphabet = self.encoding.alphabet();
        let query_letters = alphabet::decode(alphabet, &query[trace.query.clone()]);
        let target_letters = alphabet::decode(alphabet, &target[trace.target.clone()]);
        let positives = trace.positives(self, query, target);
        self.assemble(trace, [query_letters, target_letters], positives)
    }

    pub(crate) fn assemble(&self, trace: Trace, letters: [String; 2], positives: usize) -> Parts {
        let [query_letters, target_letters] = letters;
        Parts {
            score: self.to_score(trace.score),
            distance: self.distance(trace.score, &trace.cigar),
            query: trace.query,
            target: trace.target,
            cigar: trace.cigar,
            query_letters,
            target_letters,
            positives,
            shifts: Box::default(),
        }
    }
}

impl Costs for Scheme {
    type Letter = u8;

    #[inline]
    fn score(&self, query: u8, target: u8) -> i64 {
        i64::from(self.scores[usize::from(query) * self.letters + usize::from(target)])
    }

    #[inline]
    fn same(&self, query: u8, target: u8) -> bool {
        let offset = self.mask_offset;
        (query == target) | (query.abs_diff(target) == offset)
            || self.iupac && stands_for(unmasked(query, offset), unmasked(target, offset))
            || self.has_ambiguous_targets
                && shared_bases(unmasked(query, offset), unmasked(target, offset)).next().is_some()
    }

    #[inline]
    fn gaps(&self) -> Gaps {
        self.gaps
    }
}
