//! The Forward and Backward algorithms of a profile hidden Markov model, in logarithms (Eddy 2008).
//!
//! A path has letters outside domains, then a domain, and perhaps more of both. A domain enters at any
//! match state, and ends at any match or delete state.

use swathe_core::hmm::{Decoding, Flanks, Match, Odds};
use swathe_core::profile::Position;

const NEVER: f64 = f64::NEG_INFINITY;

fn sum(terms: impl IntoIterator<Item = f64>) -> f64 {
    terms.into_iter().fold(NEVER, |a, b| match a.max(b) {
        NEVER => NEVER,
        most => most + (a.min(b) - most).exp().ln_1p(),
    })
}

fn ln(probability: f32) -> f64 {
    f64::from(probability).ln()
}

/// The score of all paths, and what they say of each letter.
pub fn decode(odds: &Odds, flanks: Flanks, target: &[u8]) -> Decoding {
    let (steps, nodes, length) = (&odds.steps, odds.steps.len(), target.len());
    let [leave, stay] = [flanks.leave, 1.0 - flanks.leave].map(f64::ln);
    let [again, last] = [flanks.again, 1.0 - flanks.again].map(f64::ln);
    let emission = |i: usize, k: usize| ln(odds.emissions[k][usize::from(target[i])]);

    // Row i has the match, insert and delete states after i letters.
    let mut forward = vec![vec![[NEVER; 3]; nodes]; length + 1];
    let (mut begun, mut ended) = (vec![leave; length + 1], vec![NEVER; length + 1]);
    let (mut outside, mut after) = (0.0, NEVER);
    for i in 1..=length {
        for k in 0..nodes {
            let own = steps[k];
            let diagonal = if k > 0 { forward[i - 1][k - 1] } else { [NEVER; 3] };
            let ways = (0..3).map(|state| diagonal[state] + ln(own.from[state]));
            let [m, above, _] = forward[i - 1][k];
            let deleted = k.checked_sub(1).map_or(NEVER, |k| {
                let ([m, _, d], delete) = (forward[i][k], steps[k].delete);
                sum([m + ln(delete[0]), d + ln(delete[1])])
            });
            forward[i][k] = [
                emission(i - 1, k) + sum(ways.chain([begun[i - 1] + ln(own.entry)])),
                sum([m + ln(own.insert[0]), above + ln(own.insert[1])]),
                deleted,
            ];
        }
        ended[i] = sum(forward[i].iter().flat_map(|&[m, _, d]| [m, d]));
        outside = sum([outside + stay, ended[i] + again]);
        after = sum([after + stay, ended[i] + last]);
        begun[i] = outside + leave;
    }
    let score = after + leave;

    let (mut ends, mut matches) = (vec![[0.0; 2]; length], Vec::new());
    let (mut usage, mut below) = (vec![0.0; nodes], vec![[NEVER; 3]; nodes + 1]);
    let (mut outside, mut after) = (NEVER, leave);
    for i in (1..=length).rev() {
        let (end, mut row) = (sum([outside + again, after + last]), vec![[NEVER; 3]; nodes + 1]);
        for k in (0..nodes).rev() {
            let (own, from) = (steps[k], steps.get(k + 1).map_or([0.0; 3], |next| next.from));
            let next = if i < length && k + 1 < nodes { emission(i, k + 1) } else { NEVER };
            let [m, insert, d] = from.map(|step| ln(step) + next + below[k + 1][0]);
            let inserted = own.insert.map(|step| ln(step) + below[k][1]);
            let deleted = own.delete.map(|step| ln(step) + row[k + 1][2]);
            row[k] = [
                sum([end, m, inserted[0], deleted[0]]),
                sum([insert, inserted[1]]),
                sum([end, d, deleted[1]]),
            ];
            let probability = (forward[i][k][0] + row[k][0] - score).exp();
            usage[k] += probability;
            let found = Match { letter: i - 1, node: k, probability };
            matches.extend((probability >= Match::LEAST).then_some(found));
        }
        let begin = sum((0..nodes).map(|k| ln(steps[k].entry) + emission(i - 1, k) + row[k][0]));
        ends[i - 1] = [begun[i - 1] + begin, ended[i] + end].map(|own| (own - score).exp());
        (outside, after, below) = (sum([outside + stay, begin + leave]), after + stay, row);
    }
    matches.reverse();
    Decoding { score, ends, matches, usage }
}

/// The best score of a stretch of one diagonal, which is the first filter before a model.
pub fn ungapped(positions: &[Position], target: &[u8]) -> i64 {
    let (mut row, mut best) = (vec![0; positions.len() + 1], 0);
    for &code in target {
        for (at, position) in positions.iter().enumerate().rev() {
            row[at + 1] = (row[at] + i64::from(position[usize::from(code)])).max(0);
            best = best.max(row[at + 1]);
        }
    }
    best
}
