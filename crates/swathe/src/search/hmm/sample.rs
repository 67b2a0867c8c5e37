//! Paths that are drawn by their probabilities, backwards, and from the same seed each time.

use std::ops::Range;

use swathe_core::hmm::{CODES, Odds, Steps};
use swathe_core::random::Random;
use swathe_simd::hmm::{Forward, Row};

pub(super) const SAMPLES: usize = 200;
/// The states of a node, as [`Forward::cell`] numbers them, and the one before a domain.
const MATCH: usize = 0;
const INSERT: usize = 1;
const DELETE: usize = 2;
const BEGIN: usize = 3;

/// A domain of one path.
pub(super) struct Sampled {
    pub letters: Range<usize>,
    pub nodes: Range<usize>,
    pub sample: usize,
}

/// The place of one of some weights, given their running sums.
fn pick(random: &mut Random, sums: &[f32]) -> usize {
    let drawn = random.share() * sums[sums.len() - 1];
    sums[..sums.len() - 1].partition_point(|&sum| sum <= drawn)
}

/// The domains of all the paths, and the mean odds of each letter under the second null model of the domain
/// that it is in.
pub(super) fn sample(forward: &Forward, odds: &Odds, target: &[u8]) -> (Vec<Sampled>, Vec<f64>) {
    let (mut random, mut all, mut mean_odds) = (Random(1), Vec::new(), vec![1.0; target.len()]);
    // For each code, by how much its odds exceed 1 at all the nodes before each.
    let mut sums = vec![[0.0; CODES]];
    for (node, own) in odds.emissions.iter().enumerate() {
        sums.push(std::array::from_fn(|code| sums[node][code] + f64::from(own[code]) - 1.0));
    }
    // For each letter with which a domain has ended, the running sums of the ways to end it.
    let mut exits = vec![Vec::new(); target.len() + 1];
    for sample in 0..SAMPLES {
        let mut letters = target.len();
        loop {
            let goes_on = |row: Row, share: f32| f64::from(share) * row.after >= row.end;
            while letters > 1 && goes_on(forward.row(letters), random.share()) {
                letters -= 1;
            }
            if exits[letters].is_empty() {
                let mut sum = 0.0;
                exits[letters].extend(odds.steps.iter().enumerate().map(|(node, own)| {
                    sum += forward.cell(letters, node, MATCH) * own.exit;
                    sum
                }));
            }
            let end = [letters, pick(&mut random, &exits[letters])];
            let (own, deleted) = domain(forward, &odds.steps, end, &mut random);
            let mut excess = [0.0; CODES];
            for (nodes, sign) in
                deleted.iter().map(|&node| (node..node + 1, -1.0)).chain([(own[1].clone(), 1.0)])
            {
                (0..CODES).for_each(|code| {
                    excess[code] += sign * (sums[nodes.end][code] - sums[nodes.start][code])
                });
            }
            let [within, nodes] = own;
            let share = 1.0 / (SAMPLES * within.len()) as f64;
            within.clone().for_each(|at| mean_odds[at] += share * excess[usize::from(target[at])]);
            letters = within.start;
            all.push(Sampled { letters: within, nodes, sample });
            let row = forward.row(letters);
            if letters == 0
                || f64::from(random.share()) * (row.before + row.after / 2.0) < row.before
            {
                break;
            }
        }
    }
    (all, mean_odds.into_iter().map(|odds: f64| odds.max(1e-6)).collect())
}

/// The letters and the nodes of a domain that ends after so many letters and with this node, and the nodes that it skips.
fn domain(
    forward: &Forward,
    steps: &[Steps],
    [end, last]: [usize; 2],
    random: &mut Random,
) -> ([Range<usize>; 2], Vec<usize>) {
    let (mut letters, mut node, mut state, mut deleted) = (end, last, MATCH, Vec::new());
    while letters > 0 {
        deleted.extend((state == DELETE).then_some(node));
        letters -= usize::from(state != DELETE);
        let before = node.saturating_sub(usize::from(state != INSERT));
        let (cell, Steps { insert, delete, .. }) =
            (|state| forward.cell(letters, before, state), &steps[before]);
        let (Steps { from, entry, .. }, begin) = (&steps[node], forward.row(letters).begin as f32);
        let [a, b, c, d] = match state {
            MATCH => [
                cell(MATCH) * from[0],
                cell(INSERT) * from[1],
                cell(DELETE) * from[2],
                begin * entry,
            ],
            INSERT => [cell(MATCH) * insert[0], cell(INSERT) * insert[1], 0.0, 0.0],
            _ => [cell(MATCH) * delete[0], 0.0, cell(DELETE) * delete[1], 0.0],
        };
        // Most steps are between matches, and a branch for them lets the next loads start early.
        let (drawn, sums) = (random.share() * (a + b + c + d), [a + b, a + b + c]);
        state = if drawn < a { MATCH } else { INSERT + sums.partition_point(|&sum| sum <= drawn) };
        if state == BEGIN {
            break;
        }
        node = before;
    }
    ([letters..end, node..last + 1], deleted)
}
