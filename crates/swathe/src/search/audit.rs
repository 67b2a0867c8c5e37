//! `--audit`: what the seeds lost, measured by an exact search of some of the queries.

use std::collections::HashSet;

use swathe_core::{Error, Result, Score, alphabet};

use super::database::Scope;
use super::driver::Report;
use super::hit::{Hit, Ordinal};
use super::plan::Plan;
use super::results::QueryHits;
use crate::Input;

/// The number of queries is not known ahead. So every one is kept, and then every second one and so
/// on, whenever there are this many times too many.
const SPARE: usize = 8;

/// A hit counts as found if there is one on the same target with the same score.
type Key = (Ordinal, Score);

/// `Q` is what it takes to search with a query again.
pub(super) struct Audit<'a, Q> {
    plan: &'a Plan,
    wanted: usize,
    queries: usize,
    /// Every `step`th query, and its hits.
    kept: Vec<(Q, HashSet<Key>)>,
    step: usize,
}

impl<'a, Q: Sync> Audit<'a, Q> {
    /// If the plan asks for one.
    pub fn new(
        plan: &'a Plan,
        is_lossy: bool,
        database: &[Input],
        scope: &dyn Scope,
    ) -> Result<Option<Self>> {
        let Some(wanted) = plan.job.settings.audit.map(usize::from) else { return Ok(None) };
        let (cause, hint) = if !is_lossy {
            (
                "--audit measures what seeds lose, and this search has none",
                "leave it out, or give --sensitivity or --word-size",
            )
        } else if !scope.is_whole() {
            (
                "--audit needs the hits of the whole database, so it has no shards",
                "audit some of the queries in a run without --shard",
            )
        } else if !database.iter().all(Input::is_rereadable) {
            (
                "--audit reads the database again, but a pipe can be read only once",
                "save it to a file, which may be compressed",
            )
        } else {
            return Ok(Some(Self { plan, wanted, queries: 0, kept: Vec::new(), step: 1 }));
        };
        Err(Error::usage(cause).with_hint(hint))
    }

    /// Takes note of the next query's results.
    pub fn add(&mut self, results: &QueryHits, query: impl FnOnce() -> Q) {
        if self.queries.is_multiple_of(self.step) {
            self.kept.push((query(), results.hits.iter().map(key).collect()));
        }
        self.queries += 1;
        if self.kept.len() > self.wanted.saturating_mul(SPARE) {
            self.kept = std::mem::take(&mut self.kept).into_iter().step_by(2).collect();
            self.step *= 2;
        }
    }

    /// Searches with evenly spaced queries exactly, and says what share of their hits the `finders` found.
    pub fn finish(
        self,
        finders: &str,
        exactly: impl FnOnce(Vec<&Q>, &mut Report) -> Result<()>,
    ) -> Result<()> {
        let count = self.wanted.min(self.kept.len());
        let chosen = Vec::from_iter((0..count).map(|at| &self.kept[at * self.kept.len() / count]));
        let mut counts = [vec![], vec![]];
        exactly(chosen.iter().map(|own| &own.0).collect(), &mut |exact| {
            let found = &chosen[counts[0].len()].1;
            for (counts, hits) in
                counts.iter_mut().zip([&exact.hits, &exact.hits[..exact.hits.len().min(1)]])
            {
                counts.push([
                    hits.iter().filter(|hit| found.contains(&key(hit))).count(),
                    hits.len(),
                ]);
            }
            Ok(())
        })?;
        let ([all, best], queries) = (counts.map(|own| share(&own, self.queries)), self.queries);
        self.plan.job.runtime.warn(&format!(
            "audit of {count} of the {queries} queries: the {finders} found {all} hits, and {best} best hits"
        ));
        Ok(())
    }
}

fn key(hit: &Hit) -> Key {
    (hit.target.ordinal, hit.score)
}

/// A query's letters, with the masked ones in lower case.
pub(super) fn letters(plan: &Plan, results: &QueryHits) -> String {
    let (alphabet, codes) = (plan.sides[0].encoding.alphabet(), results.query_record().codes);
    let is_masked = codes.iter().map(|&code| code >= alphabet::mask_offset(alphabet));
    let case = |(letter, is_masked): (char, _)| {
        if is_masked { letter.to_ascii_lowercase() } else { letter }
    };
    alphabet::decode(alphabet, codes).chars().zip(is_masked).map(case).collect()
}

/// The share of some queries' hits that were found, from both counts for each, and a range that holds the
/// share of all the queries about 19 times in 20.
///
/// That is Wilson's interval, for as many independent hits as would vary as much as these do. A query's hits
/// tend to be lost together, and a few queries have most of them. The fewer those are, the less is known of
/// the variance, and the wider the interval is made.
fn share(counts: &[[usize; 2]], queries: usize) -> String {
    let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
        counts.iter().map(|own| term(own[0] as f64, own[1] as f64)).sum()
    };
    let (all, size) = (sum(&|_, hits| hits), counts.len() as f64);
    let share = sum(&|found, _| found) / all;
    if all == 0.0 {
        return "0 of 0".into();
    } else if counts.len() == queries {
        return format!("{:.1}% of {all}", 100.0 * share);
    }
    let squares = sum(&|found, hits| (found - share * hits).powi(2)) * size / (size - 1.0);
    let variance = (1.0 - size / queries as f64) * squares / (all * all);
    let weighty = all * all / sum(&|_, hits| hits * hits);
    let independent =
        if variance > 0.0 { all.min(share * (1.0 - share) / variance) } else { weighty };
    let spread = (2.0 + 10.0 / weighty).powi(2) / independent;
    let margin = (spread * share * (1.0 - share) + spread * spread / 4.0).sqrt();
    let [low, high] =
        [-margin, margin].map(|by| 100.0 * (share + spread / 2.0 + by).max(0.0) / (1.0 + spread));
    format!("{:.1}% ({low:.1} to {high:.1}) of {all}", 100.0 * share)
}
