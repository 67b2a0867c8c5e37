//! Pictures of the dynamic-programming table, with the query down the side.

mod grid;
mod plot;
mod svg;
mod table;

use std::io::{self, Write};

use swathe_core::scheme::Metric;
use swathe_core::sequences::id_of;
use swathe_core::{Alignment, Operation, Score, Scoring, alphabet};

use super::escape::printable;
use super::{Printable, Record};

/// Up to this many letters on each side, an SVG has room for every cell.
pub const LONGEST_GRID: usize = 40;

/// A pair and its alignment.
#[derive(Clone, Copy, Debug)]
pub struct Picture<'a> {
    /// The query and the target.
    pub records: [Record<'a>; 2],
    /// How they were scored. Where nothing scores above zero, numbers are shown as costs.
    pub scoring: &'a Scoring,
    /// The path to mark.
    pub alignment: &'a Alignment,
}

impl Picture<'_> {
    /// Prints the table as text, with the cells of the path in brackets.
    pub fn table(&self, out: &mut impl Write, scores: &[Vec<Score>]) -> io::Result<()> {
        table::write(out, self, scores)
    }

    /// Draws the table as an SVG. Each cell's arrows say whether a best path to it ends in a pair,
    /// in an insertion and in a deletion.
    pub fn grid(
        &self,
        out: &mut impl Write,
        scores: &[Vec<Score>],
        arrows: &[Vec<[bool; 3]>],
    ) -> io::Result<()> {
        grid::write(out, self, scores, arrows)
    }

    /// Draws the path alone as an SVG, on labelled axes.
    pub fn plot(&self, out: &mut impl Write) -> io::Result<()> {
        plot::write(out, self)
    }

    fn shows_costs(&self) -> bool {
        self.scoring.scheme().metric() == Metric::Cost
    }

    fn number(&self, score: Score) -> String {
        (if self.shows_costs() { -score } else { score }).to_string()
    }

    /// Such as `a against b: score 12`.
    fn caption(&self) -> String {
        let [query, target] = self.records.map(|record| Printable(id_of(record.header)));
        let measure = if self.shows_costs() { "distance" } else { "score" };
        format!("{query} against {target}: {measure} {}", self.number(self.alignment.score()))
    }

    /// The letters of the query and of the target.
    fn letters(&self) -> [Vec<char>; 2] {
        let spell = |codes| alphabet::decode(self.scoring.alphabet(), codes);
        self.records.map(|record| spell(record.codes).chars().map(printable).collect())
    }

    /// The row and column of each cell of the path, from its start.
    fn path(&self) -> Vec<[usize; 2]> {
        self.follow(self.alignment.cigar().operations().map(|operation| (operation, 1)))
    }

    /// The cell where the path starts, and the one after each of these runs.
    fn follow(&self, runs: impl Iterator<Item = (Operation, usize)>) -> Vec<[usize; 2]> {
        let start = [self.alignment.query_range().start, self.alignment.target_range().start];
        let after = runs.scan(start, |[i, j], (operation, length)| {
            *i += length * usize::from(operation.consumes_query());
            *j += length * usize::from(operation.consumes_target());
            Some([*i, *j])
        });
        [start].into_iter().chain(after).collect()
    }
}
