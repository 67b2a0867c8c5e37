//! Edit distances of many pairs: which targets share vectors, and which pairs are better off alone.

use super::limits::{EDIT_BATCH_BYTES, LONGEST_EDIT_QUERY};
use super::{AllPairs, ReportArea};
use crate::myers::{EditBatch, Letters};
use crate::{Engine, Width};

impl Engine<'_> {
    /// Reports at least the pairs that reach their minimum scores. It is fastest with targets sorted
    /// by falling length, and with many queries to share the work of laying the targets out.
    pub(crate) fn edit_scores(&self, pairs: AllPairs, report: ReportArea) {
        let AllPairs { queries, min_scores, targets, pool } = pairs;
        let in_queries = Letters::of(queries, self.scheme.letters());
        let lengths = queries.iter().map(|query| query.len());
        let longest_query = lengths.filter(|&m| m <= LONGEST_EDIT_QUERY).max();
        let (lowest, mut first) = (pairs.lowest_min_score(), 0);
        while first < targets.len() {
            let batch =
                longest_query.and_then(|m| self.edit_batch(&targets[first..], m, &in_queries));
            let targets = batch.map_or(&targets[first..=first], |(batch, _)| batch.targets);
            let report = &mut |query, lane, score, area| report(query, first + lane, score, area);
            if let (Some((batch, width)), Some(longest_query)) = (batch, longest_query) {
                batch.score(width, queries, longest_query, lowest, report);
            }
            for (index, query) in queries.iter().enumerate() {
                if batch.is_none() || query.len() > LONGEST_EDIT_QUERY {
                    let (queries, min_scores) = (&[*query], &[min_scores[index]]);
                    let alone = AllPairs { queries, min_scores, targets, pool };
                    self.score_each(alone, &mut |_, lane, score, _| {
                        report(index, lane, score, None)
                    });
                }
            }
            first += targets.len();
        }
    }

    /// As many of the first targets as share vectors, and the width of their lanes; `None` if the
    /// first is better off alone.
    fn edit_batch<'a>(
        &'a self,
        targets: &'a [&'a [u8]],
        longest_query: usize,
        in_queries: &'a Letters,
    ) -> Option<(EditBatch<'a>, Width)> {
        [Width::I16, Width::I32].into_iter().find_map(|width| {
            let lanes = self.isa.lanes(width);
            let targets = &targets[..lanes.min(targets.len())];
            let lengths = targets.iter().map(|target| target.len());
            let longest_target = lengths.clone().max()?;
            let fits = longest_query + longest_target < 1 << (width as u32 - 1)
                && (in_queries.codes().len() + 3) * longest_target * lanes / 8 <= EDIT_BATCH_BYTES;
            // A query of one word makes the least of a pair on its own.
            let emptiest = if longest_query <= 64 { 16 } else { 4 };
            let is_filled = lengths.sum::<usize>() * emptiest >= lanes * longest_target;
            let batch = EditBatch { engine: self, in_queries, targets, longest_target };
            (fits && is_filled).then_some((batch, width))
        })
    }
}
