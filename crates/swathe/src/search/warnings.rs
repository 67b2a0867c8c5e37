//! What the defaults of a search have probably hidden, said in one line for each kind.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use swathe_core::scoring::Substitution;
use swathe_core::statistics::DatabaseSize;
use swathe_core::{Alphabet, Mode, Result, alphabet};
use swathe_io::write::Printable;

use super::queries::Report;
use super::results::QueryHits;
use crate::pipeline::context::{Context, LetterBounds};
use crate::pipeline::hit::{FurtherCopy, Order};
use crate::pipeline::rescore;
use crate::request::Plan;

/// Up to this length a local query is taken for a primer or motif, in which N is meant as any base.
const LONGEST_MOTIF: usize = 50;
/// So many reported targets are remembered, to see whether two share an ID.
const REMEMBERED_IDS: usize = 1 << 18;

/// Passes the results of `search` on, and then warns.
pub(crate) fn with_warnings(
    plan: &Plan,
    report: &mut Report,
    search: impl FnOnce(&mut Report) -> Result<()>,
) -> Result<()> {
    let mut seen = Seen::default();
    let bounds = LetterBounds::new(plan.scheme());
    search(&mut |results: QueryHits| {
        seen.add(plan, &bounds, &results);
        report(results)
    })?;
    seen.warnings().iter().for_each(|warning| plan.job.runtime.warn(warning));
    Ok(())
}

#[derive(Default)]
struct Seen {
    cut_short: usize,
    biased: usize,
    copy_in_query: Tally,
    copy_in_target: Tally,
    ambiguous: Tally,
    too_short: Tally,
    /// Each reported target by the hash of its ID, and the first ID that two of them had.
    targets: HashMap<u64, Order>,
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

    fn line(&self, what: &str) -> Option<String> {
        match self.0 {
            0 => None,
            1 => Some(format!("query \"{}\": {what}", self.1)),
            count => Some(format!("query \"{}\" and {} more: {what}", self.1, count - 1)),
        }
    }
}

impl Seen {
    fn add(&mut self, plan: &Plan, bounds: &LetterBounds, results: &QueryHits) {
        self.cut_short += usize::from(results.may_have_more);
        self.biased += results.biased;
        let copy = results.hits.first().and_then(|hit| hit.further_copy);
        self.copy_in_query.add_if(copy == Some(FurtherCopy::InQuery), results);
        self.copy_in_target.add_if(copy == Some(FurtherCopy::InTarget), results);
        let codes = results.query_record().codes;
        self.ambiguous.add_if(has_idle_codes(plan, codes), results);
        self.too_short.add_if(
            results.hits.is_empty() && is_too_short(plan, bounds, codes, results.database.size),
            results,
        );
        for hit in &results.hits {
            if self.duplicate.is_none() && self.targets.len() < REMEMBERED_IDS {
                let first = self
                    .targets
                    .entry(self.hasher.hash_one(hit.target_id()))
                    .or_insert(hit.target.order);
                self.duplicate =
                    (*first != hit.target.order).then(|| Printable(hit.target_id()).to_string());
            }
        }
    }

    fn warnings(&self) -> Vec<String> {
        let (count, queries) =
            (self.cut_short, if self.cut_short == 1 { "query" } else { "queries" });
        let rest = if self.biased == 1 { "hit rests" } else { "hits rest" };
        let all = [
            (self.biased > 0).then(|| format!("{} {rest} on biased composition or repeats, and may be false; --calibrate corrects for that", self.biased)),
            (count > 0).then(|| format!("{count} {queries} reached --max-hits, so there may be more hits; raise it, or give `all`")),
            self.copy_in_query.line("it holds a further copy of its best hit; --may-overlap either reports every copy"),
            self.copy_in_target.line("its best target holds a further hit; --max-per-target all reports every one"),
            self.ambiguous.line("its ambiguity codes count as mismatches; with --iupac they match the bases that they stand for"),
            self.too_short.line("even a perfect match could not pass --evalue; raise that, or cut with --min-score and --evalue inf"),
            self.duplicate.as_ref().map(|id| {
                format!("the hits are on several targets with a duplicate ID, such as \"{id}\"; rename them, or add stitle to --columns")
            }),
        ];
        all.into_iter().flatten().collect()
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
fn is_too_short(plan: &Plan, bounds: &LetterBounds, codes: &[u8], database: DatabaseSize) -> bool {
    // A profile's letters do not say what it can score.
    let is_profile = plan.job.settings.profile == Some(true);
    if is_profile || codes.is_empty() || database.records == 0 || plan.max_evalue.is_infinite() {
        return false;
    }
    let query =
        Vec::from_iter(plan.frames[0].iter().map(|&frame| Context::new(plan, codes, frame)));
    let perfect = query.iter().map(|context| bounds.of(&context.codes)).max().unwrap_or(0);
    let length = (database.letters / database.records) as usize;
    let evalue = match rescore::for_query(plan, &query) {
        Some(own) => Some(rescore::evalue(plan, own.upper_bound(perfect, length), database)),
        None => plan.statistics.map(|all| {
            let own = all.for_query(codes.len(), plan.searched(database));
            own.evalue(plan.scheme().to_score(perfect), length)
        }),
    };
    evalue.is_some_and(|evalue| evalue > plan.max_evalue)
}
