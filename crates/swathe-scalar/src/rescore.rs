//! Checks a path against the sequences, with no dynamic programming.

use swathe_core::{Costs, Mode, Operation, Trace};

/// Adds up the score of a path, or says why it is no alignment of these sequences in this mode.
pub fn rescore<C: Costs>(
    costs: &C,
    mode: Mode,
    query: &[C::Letter],
    target: &[C::Letter],
    trace: &Trace,
) -> Result<i64, String> {
    let (mut i, mut j, mut score) = (trace.query.start, trace.target.start, 0);
    for (operation, length) in trace.cigar.runs() {
        if matches!(operation, Operation::Insertion | Operation::Deletion) {
            score -= costs.gaps().cost(length);
        } else {
            for (i, j) in (i..i + length).zip(j..) {
                let (&a, &b) =
                    query.get(i).zip(target.get(j)).ok_or("the path leaves the table")?;
                if Operation::pair(costs.same(a, b)) != operation {
                    return Err(format!("query {i} and target {j} are not {}", operation.symbol()));
                }
                score += costs.score(a, b);
            }
        }
        i += length * usize::from(operation.consumes_query());
        j += length * usize::from(operation.consumes_target());
    }
    if (i, j) != (trace.query.end, trace.target.end) || i > query.len() || j > target.len() {
        return Err(format!("the path ends at query {i} and target {j}, not where its ranges do"));
    }

    let free = mode.free_ends();
    let allowed = |overhangs: [bool; 2], free: [bool; 2]| match overhangs {
        [true, true] => mode == Mode::Local,
        [in_query, in_target] => (free[0] || !in_query) && (free[1] || !in_target),
    };
    let starts = [trace.query.start > 0, trace.target.start > 0];
    let ends = [i < query.len(), j < target.len()];
    if !allowed(starts, [free.query_start, free.target_start])
        || !allowed(ends, [free.query_end, free.target_end])
    {
        return Err(format!("the path leaves out letters that {mode} mode must cover"));
    }
    Ok(score)
}
