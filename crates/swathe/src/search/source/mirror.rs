//! A set against itself: the table of a pair also gives its alignment the other way round, which waits
//! here until the other sequence is the query.

use std::sync::Mutex;

use rustc_hash::FxHashMap;
use swathe_core::Trace;
use swathe_simd::LocalPaths;

use crate::search::database::Scope;
use crate::search::plan::Plan;
use crate::{Input, lock};

/// With so many waiting, further pairs are aligned twice.
const MOST_WAITING: usize = 1 << 18;

/// What a pair's best alignment scores at most, and that alignment if it is known.
type Known = (i64, Option<Trace>);

/// By the numbers of a query and a target in their file.
#[derive(Default)]
pub(in crate::search) struct Mirror(Mutex<FxHashMap<[u64; 2], Known>>);

impl Mirror {
    /// If the queries are the targets, and are read and scored alike.
    pub fn new(
        plan: &Plan,
        queries: &Input,
        database: &[Input],
        scope: &dyn Scope,
    ) -> Option<Self> {
        let is_same = matches!(database, [only] if only.is_same(queries)) && scope.is_whole();
        let is_plain = plan.job.settings.translate.is_none() && !plan.sides[0].has_masks();
        (is_same && is_plain && plan.job.scoring.scheme().is_symmetric()).then(Self::default)
    }

    /// What the pair has from its turn the other way round, if that settles it.
    pub(super) fn take(&self, pair: [u64; 2], min_score: i64) -> Option<LocalPaths> {
        let (upper_bound, best) = lock(&self.0).remove(&pair)?;
        let paths = LocalPaths { upper_bound, best, beside: upper_bound, swapped: None };
        (paths.best.is_some() || upper_bound < min_score).then_some(paths)
    }

    /// Whether the pair's other turn is still to come, and there is room for it.
    pub(super) fn wants(&self, [query, target]: [u64; 2]) -> bool {
        query < target && lock(&self.0).len() < MOST_WAITING
    }

    pub(super) fn keep(&self, [query, target]: [u64; 2], paths: &mut LocalPaths) {
        lock(&self.0).insert([target, query], (paths.upper_bound, paths.swapped.take()));
    }
}
