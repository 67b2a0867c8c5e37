//! Scorings that only ask whether two letters match, at least for the letters of one pair.

use swathe_core::{Costs, Scheme};

/// One score for letters whose codes are equal, and a lower one for all others.
pub(crate) struct Uniform {
    pub reward: i64,
    pub penalty: i64,
    /// For each query code, the target code that it matches, or one that the target lacks.
    matches: [u8; 256],
}

/// The codes that occur, in order.
fn codes_in(sequence: &[u8]) -> Vec<u8> {
    let mut is_used = [false; 256];
    sequence.iter().for_each(|&code| is_used[usize::from(code)] = true);
    (0..=u8::MAX).filter(|&code| is_used[usize::from(code)]).collect()
}

impl Uniform {
    /// `None` if the letters have three scores between them, or a query letter matches two.
    pub fn new(scheme: &Scheme, pair: [&[u8]; 2]) -> Option<Self> {
        let [query, target] = pair.map(codes_in);
        let scores = || query.iter().flat_map(|&a| target.iter().map(move |&b| scheme.score(a, b)));
        let (reward, penalty) = (scores().max()?, scores().min()?);
        if scores().any(|score| score != reward && score != penalty) {
            return None;
        }
        let absent = (0..=u8::MAX).find(|code| !target.contains(code));
        let mut matches = [0; 256];
        for &a in &query {
            let mut matched = target.iter().copied().filter(|&b| scheme.score(a, b) > penalty);
            matches[usize::from(a)] =
                matched.next().or(absent).filter(|_| matched.next().is_none())?;
        }
        Some(Self { reward, penalty, matches })
    }

    /// The code that a query letter takes for its comparison with target letters.
    #[inline(always)]
    pub fn recode(&self, query: u8) -> u8 {
        self.matches[usize::from(query)]
    }
}
