//! What the defaults of a search have probably hidden, said in one line for each kind. A limit that
//! the user gave draws none.

mod bias;
mod codes;
mod copies;
mod made_for;
pub(super) mod slow;

use std::cell::OnceCell;
use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use swathe_core::scoring::Substitution;
use swathe_core::{Alphabet, Mode, alphabet};
use swathe_io::write::Printable;

use super::hit::{FurtherCopy, Ordinal};
use super::plan::Plan;
use super::results::QueryHits;
use crate::request::Limit;
use crate::stage::tile::LetterBounds;
pub(super) use bias::BiasCheck;
pub(super) use codes::CodeCheck;
pub(super) use copies::{CopyCheck, CopyFinder};
pub(super) use made_for::warn_of_other_scoring;

/// Up to this length a local query is taken for a primer or motif, in which N is meant as any base.
const LONGEST_MOTIF: usize = 50;
/// So many reported targets are remembered, to see whether two share an ID.
const REMEMBERED_IDS: usize = 1 << 18;
/// Any large set has a few odd queries. A best-hit job only notes what fewer than one in so many show.
const RARE: usize = 20;

#[derive(Default)]
pub(crate) struct Warnings {
    bounds: OnceCell<LetterBounds>,
    queries: usize,
    cut_short: usize,
    biased: usize,
    copy_in_query: Tally,
    copy_in_target: Tally,
    ambiguous: Tally,
    too_short: Tally,
    masked: Tally,
    /// Each reported target by the hash of its ID, and the first ID that two of them had.
    targets: HashMap<u64, Ordinal>,
    hasher: RandomState,
    duplicate: Option<String>,
}

/// A number of queries, and the ID of the first.
#[derive(Default)]
struct Tally(usize, String);

impl Tally {
    fn add_if(&mut self, applies: bool, results: &QueryHits) {
        if applies && self.0 == 0 {
            self.1 = Printable(results.query_id()).to_string();
        }
        self.0 += usize::from(applies);
    }

    fn line(&self, what: &str) -> (usize, String) {
        let more = if self.0 > 1 { format!(" and {} more", self.0 - 1) } else { String::new() };
        (self.0, format!("query \"{}\"{more}: {what}", self.1))
    }
}

impl Warnings {
    /// Takes note of a query's results, and passes them on.
    pub fn add(&mut self, plan: &Plan, given: QueryHits) -> QueryHits {
        let results = &given;
        let bounds = self.bounds.get_or_init(|| LetterBounds::new(plan.job.scoring.scheme()));
        self.cut_short +=
            usize::from(results.may_have_more && plan.job.settings.max_hits.is_none());
        self.queries += 1;
        self.biased += results.biased;
        let copy = results.hits.first().and_then(|hit| hit.further_copy);
        self.copy_in_query.add_if(copy == Some(FurtherCopy::InQuery), results);
        self.copy_in_target.add_if(copy == Some(FurtherCopy::InTarget), results);
        let codes = results.query_record().codes;
        self.ambiguous.add_if(has_idle_codes(plan, codes), results);
        self.masked.add_if(results.is_mostly_masked, results);
        self.too_short
            .add_if(!results.is_mostly_masked && is_too_short(plan, bounds, results), results);
        for hit in &results.hits {
            if self.duplicate.is_none() && self.targets.len() < REMEMBERED_IDS {
                let (id, ordinal) = (hit.target_id(), hit.target.ordinal);
                let first = self.targets.entry(self.hasher.hash_one(id)).or_insert(ordinal);
                self.duplicate = (*first != ordinal).then(|| Printable(id).to_string());
            }
        }
        given
    }

    /// Warns of what the results have shown.
    pub fn give(self, Plan { job, limits, .. }: &Plan) {
        let (count, queries) =
            (self.cut_short, if self.cut_short == 1 { "query" } else { "queries" });
        let rest = if self.biased == 1 { "hit rests" } else { "hits rest" };
        let all = [
            (self.biased, format!("{} {rest} on biased composition or repeats, and may be false; --calibrate corrects for that", self.biased)),
            (count, format!("{count} {queries} reached the default of --max-hits, so there may be more hits; raise it, or give `all`")),
            self.copy_in_query.line("it holds a further copy of its best hit; --may-overlap either reports every copy"),
            self.copy_in_target.line("its best target holds a further hit; --max-per-target all reports every one"),
            self.ambiguous.line("its ambiguity codes count as mismatches; with --iupac they match the bases that they stand for"),
            self.too_short.line("even a perfect match could not pass --evalue; raise that, or cut with --min-score and --evalue inf"),
        ];
        for (count, line) in all.iter().filter(|(count, _)| *count > 0) {
            match limits.hits == Limit::Most(1) && count * RARE < self.queries {
                true => job.runtime.note(line),
                false => job.runtime.warn(line),
            }
        }
        if let (1.., line) = self.masked.line("a mask hides most of it, so hits may be lost; search it without --mask, and DNA without --calibrate") {
            job.runtime.warn(&line);
        }
        if let Some(id) = self.duplicate {
            job.runtime.warn(&format!("the hits are on several targets with a duplicate ID, such as \"{id}\"; rename them, or add stitle to --columns"));
        }
    }
}

/// Whether a DNA query has ambiguity codes that the scoring makes nothing of. The Ns of a read or a
/// contig are unknown bases, which should not match.
fn has_idle_codes(plan: &Plan, codes: &[u8]) -> bool {
    let recipe = plan.job.scoring.recipe();
    let is_motif = plan.job.mode != Mode::Local || codes.len() <= LONGEST_MOTIF;
    let is_idle = |&code: &u8| {
        let code = alphabet::unmasked(code, alphabet::mask_offset(Alphabet::Dna));
        code >= 4 && (is_motif || alphabet::DNA.get(usize::from(code)) != Some(&b'N'))
    };
    recipe.alphabet == Alphabet::Dna
        && !recipe.iupac
        && matches!(recipe.substitution, Substitution::Uniform { .. })
        && codes.iter().any(is_idle)
}

/// Whether a perfect match, on a target of the mean length, would fail the E-value cut.
fn is_too_short(plan: &Plan, bounds: &LetterBounds, results: &QueryHits) -> bool {
    let (codes, size, cut) =
        (results.query_record().codes, results.database.size, plan.ranking.max_evalue);
    // A profile's letters do not say what it can score.
    let is_profile = plan.job.settings.profile == Some(true);
    let is_idle = !results.hits.is_empty() || codes.is_empty() || size.records == 0;
    if is_profile || is_idle || cut.is_infinite() {
        return false;
    }
    let query = plan.sides[0].contexts(codes);
    let perfect = query.iter().map(|context| bounds.of(&context.codes)).max().unwrap_or(0);
    let length = (size.letters / size.records) as usize;
    plan.ranking.for_query(&query, None).best_evalue(perfect, length, size) > Some(cut)
}
