//! The rows of one query, target by target.

use std::collections::HashMap;

use super::Row;
use super::coverage::Coverage;

/// The indices of each target's rows. Targets are in the order of their first rows.
pub(super) fn rows_by_target(rows: &[Row]) -> Vec<Vec<usize>> {
    let (mut targets, mut seen) = (Vec::<Vec<usize>>::new(), HashMap::new());
    for (at, row) in rows.iter().enumerate() {
        let target = *seen.entry((row.target_number, row.target.header)).or_insert(targets.len());
        match targets.get_mut(target) {
            Some(earlier) => earlier.push(at),
            None => targets.push(vec![at]),
        }
    }
    targets
}

/// For each row, how many of the query's letters its target's rows cover together.
pub(super) fn query_letters_covered(rows: &[Row]) -> Vec<usize> {
    let mut letters = vec![0; rows.len()];
    for of_target in rows_by_target(rows) {
        let mut coverage = Coverage::default();
        let alignments = of_target.iter().filter_map(|&at| rows[at].alignment);
        alignments.for_each(|alignment| coverage.add(alignment.query_range()));
        of_target.iter().for_each(|&at| letters[at] = coverage.positions());
    }
    letters
}
