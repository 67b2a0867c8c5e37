//! The global score of every pair of rotations, for linear gap costs.
//!
//! With the table's opposite edges joined, an alignment of two rotations is a loop through the cell
//! where they are cut. Under linear costs a loop scores the same wherever it is cut, so the score of
//! two rotations is that of the best loop through their cell. Every loop also passes the query's
//! origin, at one of `n` target positions. For each of those, one table from the start and one from
//! the end give the best loop through every cell.

use swathe_core::Costs;

use crate::gotoh::IMPOSSIBLE;

/// For each rotation of the query, its score against each rotation of the target, in O(mn²) time
/// and O(mn) space. The opening cost is ignored. An empty sequence has one rotation.
pub fn all<C: Costs>(costs: &C, query: &[C::Letter], target: &[C::Letter]) -> Vec<Vec<i64>> {
    let (m, n) = (query.len(), target.len());
    let mut best = vec![vec![IMPOSSIBLE; n.max(1)]; m.max(1)];
    let reversed = |letters: &[C::Letter]| Vec::from_iter(letters.iter().rev().copied());
    for origin in 0..n.max(1) {
        let target = super::circular::rotated(target, origin);
        let forward = prefix_scores(costs, query, &target);
        let backward = prefix_scores(costs, &reversed(query), &reversed(&target));
        for (i, row) in best.iter_mut().enumerate() {
            let through = forward[i].iter().zip(backward[m - i].iter().rev());
            for ((before, after), j) in through.zip((0..n.max(1)).cycle().skip(origin)) {
                row[j] = row[j].max(before + after);
            }
        }
    }
    best
}

/// Needleman and Wunsch's table.
fn prefix_scores<C: Costs>(costs: &C, query: &[C::Letter], target: &[C::Letter]) -> Vec<Vec<i64>> {
    let gap = costs.gaps().extend;
    let mut table = vec![Vec::from_iter((0..=target.len() as i64).map(|j| -j * gap))];
    for (i, &query_letter) in query.iter().enumerate() {
        let mut left = table[i][0] - gap;
        let mut row = vec![left];
        row.extend(table[i].windows(2).zip(target).map(|(above, &target_letter)| {
            let pair = above[0] + costs.score(query_letter, target_letter);
            left = pair.max(above[1] - gap).max(left - gap);
            left
        }));
        table.push(row);
    }
    table
}
