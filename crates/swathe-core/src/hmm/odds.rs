//! A model as the Forward algorithm takes it, and what that gives.

use super::{CODES, Model, ln};

/// The probabilities of the steps around one node.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Steps {
    /// That a domain starts at its match state.
    pub entry: f32,
    /// Into its match state, from the match, insert and delete states of the node before.
    pub from: [f32; 3],
    /// Into its insert state, from its match state and from itself.
    pub insert: [f32; 2],
    /// Into the next node's delete state, from its own match and delete states.
    pub delete: [f32; 2],
    /// The sum over the ways to end a domain from its match state: at once, or after deletions.
    pub exit: f32,
}

/// A model for local alignments.
#[derive(Clone, Debug, PartialEq)]
pub struct Odds {
    /// For each node.
    pub steps: Vec<Steps>,
    /// For each node and code, how much likelier the match state makes it than the background does.
    /// At insert states all are 1.
    pub emissions: Vec<[f32; CODES]>,
}

impl Odds {
    /// Each stretch of the model is equally likely as a domain, but for how often its first node is used.
    pub fn new(model: &Model) -> Self {
        let probabilities = |all: &[f32; 7]| all.map(|cost| libm::expf(-cost));
        let (mut before, mut steps) = (probabilities(&model.start), Vec::new());
        let (mut used, mut total) = (1.0, 0.0);
        for (node, left) in model.nodes.iter().zip((1..=model.nodes.len()).rev()) {
            let [mm, mi, _, im, _, dm, _] = before;
            used = (used * (mm + mi) + (1.0 - used) * dm).min(1.0);
            total += used * left as f32;
            before = if left > 1 { probabilities(&node.transitions) } else { [0.0; 7] };
            let from = if steps.is_empty() { [0.0; 3] } else { [mm, im, dm] };
            let [_, mi, md, _, ii, _, dd] = before;
            steps.push(Steps { entry: used, from, insert: [mi, ii], delete: [md, dd], exit: 0.0 });
        }
        let mut from_next_delete = 0.0;
        for own in steps.iter_mut().rev() {
            own.entry /= total.max(f32::MIN_POSITIVE);
            [own.exit, from_next_delete] = own.delete.map(|step| 1.0 + step * from_next_delete);
        }
        Self { steps, emissions: model.scores().map(|all| all.map(libm::expf)).collect() }
    }

    /// The model that gives a reversed sequence the same paths, each with the same odds. So its Forward
    /// values are this one's Backward values, with the emission of their own letter.
    pub fn reversed(&self) -> Self {
        let of = |node: usize| self.steps.get(node).copied().unwrap_or_default();
        let steps = (0..self.steps.len()).rev().map(|node| {
            let [before, own, after] = [node.wrapping_sub(1), node, node + 1].map(of);
            Steps {
                entry: own.exit,
                from: [after.from[0], own.insert[0], own.delete[0]],
                insert: [own.from[1], before.insert[1]],
                delete: [own.from[2], before.delete[1]],
                exit: own.entry,
            }
        });
        Self { steps: steps.collect(), emissions: self.emissions.iter().rev().copied().collect() }
    }
}

/// The model of the letters outside domains, which expects a sequence to be as long as it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Flanks {
    /// The probability that a stretch of them ends, before any letter.
    pub leave: f64,
    /// The probability that another domain follows one.
    pub again: f64,
}

impl Flanks {
    /// For any number of domains.
    pub fn of_many(length: usize) -> Self {
        Self { leave: 3.0 / (length as f64 + 3.0), again: 0.5 }
    }

    /// For one domain. A second costs 100 bits, which keeps every cell far enough from zero for
    /// single precision to stay quick.
    pub fn of_one(length: usize) -> Self {
        Self { leave: 2.0 / (length as f64 + 2.0), again: 1.0 / (1_u128 << 100) as f64 }
    }

    /// What so many letters outside domains score, in nats.
    pub fn score(self, letters: usize) -> f64 {
        letters as f64 * ln(1.0 - self.leave)
    }

    /// What a sequence of this length scores in nats if it has no domain at all.
    pub fn null_score(length: usize) -> f64 {
        let null = Self { leave: 1.0 / (length as f64 + 1.0), again: 0.0 };
        null.score(length) + ln(null.leave)
    }
}

/// A letter at a match state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Match {
    /// The letter's place in the sequence.
    pub letter: usize,
    /// The node, from 0.
    pub node: usize,
    /// The share of all paths that pair the two.
    pub probability: f64,
}

impl Match {
    /// Less likely ones are not listed.
    pub const LEAST: f64 = 0.01;
}

/// What all the paths of a sequence together say of its letters.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Decoding {
    /// The Forward score, in nats.
    pub score: f64,
    /// For each letter, the probability that it is the first of a domain, and that it is the last.
    pub ends: Vec<[f64; 2]>,
    /// If they were asked for: the likely matches, by letter.
    pub matches: Vec<Match>,
    /// Likewise, for each node, the expected number of letters at its match state.
    pub usage: Vec<f64>,
}
