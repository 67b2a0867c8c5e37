//! The scores of a pair block that keeps every one, and nothing else of a pair.

use super::index::{NONE, places};
use crate::pipeline::context::Window;

pub(super) struct ScoreMatrix {
    /// For the queries and the targets, each rank's row or column, or `NONE`.
    places: [Vec<u32>; 2],
    width: usize,
    scores: Vec<i64>,
    /// Whether a score serves a pair both ways round.
    is_symmetric: bool,
}

impl ScoreMatrix {
    /// `sides` says of each rank whether it is among the queries, and whether among the targets.
    pub fn new(sides: &[[bool; 2]], is_symmetric: bool) -> Self {
        let [(rows, height), (columns, width)] = places(sides);
        Self { places: [rows, columns], width, scores: vec![0; height * width], is_symmetric }
    }

    /// Takes the scores of some queries against some targets, row by row.
    pub fn set(&mut self, [queries, targets]: [&[Window]; 2], scores: &[i64]) {
        let ([rows, columns], width) = (&self.places, targets.len());
        let own = Vec::from_iter(targets.iter().map(|target| columns[target.record] as usize));
        for (query, scores) in queries.iter().zip(scores.chunks(width)) {
            let row = &mut self.scores[rows[query.record] as usize * self.width..];
            own.iter().zip(scores).for_each(|(&column, &score)| row[column] = score);
        }
        let placed = |windows: &[Window], places: &[u32]| {
            let all = windows.iter().map(|window| places[window.record]).enumerate();
            Vec::from_iter(all.filter(|&(_, place)| self.is_symmetric && place != NONE))
        };
        let mirrored = placed(queries, columns);
        for (target, row) in placed(targets, rows) {
            for &(query, column) in &mirrored {
                self.scores[row as usize * self.width + column as usize] =
                    scores[query * width + target];
            }
        }
    }

    /// Takes the score of one pair, by ranks.
    pub fn set_one(&mut self, [query, target]: [usize; 2], score: i64) {
        let mirrored = self.is_symmetric.then_some([target, query]);
        for [query, target] in [[query, target]].into_iter().chain(mirrored) {
            let (row, column) = (self.places[0][query], self.places[1][target]);
            if row != NONE && column != NONE {
                self.scores[row as usize * self.width + column as usize] = score;
            }
        }
    }

    /// The columns of some targets, by rank.
    pub fn columns(&self, targets: &[usize]) -> Vec<u32> {
        targets.iter().map(|&rank| self.places[1][rank]).collect()
    }

    /// The scores of a query, by rank.
    pub fn row(&self, query: usize) -> &[i64] {
        &self.scores[self.places[0][query] as usize * self.width..][..self.width]
    }
}
