//! The best global alignment of two circular sequences.
//!
//! Cut open between two of its runs, a circular alignment is an ordinary one of two rotations, with
//! the same score. So the answer is the best score of any pair of rotations.
//!
//! Only the target's rotations need be tried. Cut the alignment just before the query's first
//! letter, with any deletion there left whole on one side. Either that is between two runs or
//! within a run of pairs, and the score is the ordinary one, or it splits an insertion.

use swathe_core::{Costs, Mode};

use crate::gotoh::IMPOSSIBLE;

/// Where two circles are cut open, and the global score of what results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cut {
    /// The score.
    pub score: i64,
    /// How many letters of the query, and of the target, move from the start to the end.
    pub rotations: [usize; 2],
}

/// The sequence with its first letters moved to its end.
pub fn rotated<L: Copy>(letters: &[L], rotation: usize) -> Vec<L> {
    [&letters[rotation..], &letters[..rotation]].concat()
}

/// The best cut, in O(mn²) time and O(m + n) space.
pub fn best_cut<C: Costs>(costs: &C, query: &[C::Letter], target: &[C::Letter]) -> Cut {
    let mut best = Cut { score: IMPOSSIBLE, rotations: [0, 0] };
    for rotation in 0..target.len().max(1) {
        let target = rotated(target, rotation);
        let plain = (crate::best_end(costs, Mode::Global, query, &target).score, 0);
        for (score, of_query) in [plain, across_origin(costs, query, &target, &|| false)] {
            if score > best.score {
                best = Cut { score, rotations: [of_query, rotation] };
            }
        }
    }
    best
}

/// The best score with an insertion that spans the query's origin and is opened once, and the
/// query letter at which that insertion begins. It takes O(mn) time, or ends soon after `stop`.
pub fn across_origin<C: Costs>(
    costs: &C,
    query: &[C::Letter],
    target: &[C::Letter],
    stop: &dyn Fn() -> bool,
) -> (i64, usize) {
    let gaps = costs.gaps();
    // Gotoh's H and D from row 1 on. Without a row 0, every path starts with an insertion.
    let mut column: Vec<_> = (1..query.len()).map(|i| (-gaps.cost(i), IMPOSSIBLE)).collect();
    for &target_letter in target.iter().take_while(|_| !stop()) {
        let (mut diagonal, mut above, mut insertion) = (IMPOSSIBLE, IMPOSSIBLE, IMPOSSIBLE);
        for ((left, deletion), &query_letter) in column.iter_mut().zip(query) {
            insertion = insertion.max(above - gaps.open) - gaps.extend;
            *deletion = (*deletion).max(*left - gaps.open) - gaps.extend;
            let pair = diagonal + costs.score(query_letter, target_letter);
            above = pair.max(*deletion).max(insertion);
            diagonal = std::mem::replace(left, above);
        }
    }
    let joined = |(&(score, _), i)| (score - (query.len() - i) as i64 * gaps.extend, i);
    column.iter().zip(1..).map(joined).max().unwrap_or((IMPOSSIBLE, 0))
}
