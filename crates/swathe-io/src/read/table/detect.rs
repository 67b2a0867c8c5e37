//! Telling from its first rows whether a text is a table, and which columns matter.

use std::collections::HashSet;

use swathe_core::Error;

use super::headings::{Direction, Heading, is_heading_row, starts_with_heading};
use super::rows::{Layout, Row, Table, rows};
use crate::read::likeness::{Likeness, has_long_run, is_dna, likeness};
use crate::read::lines::Fault;
use crate::read::messages::quoted;
use crate::read::vendor::{self, Reading};

/// How many rows and columns are looked at.
const SAMPLE: usize = 1000;
const COLUMNS: usize = 1000;
const LONGEST_PRIMER: usize = 120;

/// The table that `text` is, or why its sequences cannot be told. If the user says that it
/// `is_certain`, the sequences need not look like any.
pub fn find(text: &[u8], is_certain: bool) -> Option<Result<Table, Fault>> {
    let is_one_column = starts_with_heading(text) || text.starts_with(b"\"");
    let is_tried = |separator: &u8| text.contains(separator) || *separator == b',' && is_one_column;
    let samples = |separators: &'static [u8]| {
        let samples = separators.iter().copied().filter(is_tried);
        samples.map(|separator| Sample::new(text, separator)).collect::<Vec<_>>()
    };
    let (delimited, spaced) = (samples(b"\t,;"), || samples(b" "));
    let best = |samples: &[Sample], is_certain| {
        let tables =
            samples.iter().rev().filter_map(|sample| sample.table(is_certain, is_one_column));
        tables.max_by_key(|(rows, _)| *rows).map(|(_, table)| table)
    };
    best(&delimited, is_certain).or_else(|| best(&spaced(), is_certain))
}

/// The first rows, as one separator divides them.
struct Sample {
    separator: u8,
    /// Without comments.
    rows: Vec<Row>,
    /// Which of them names the columns, and the first that may hold a sequence.
    headings: Option<usize>,
    body: usize,
    /// How many more cells the rows have than the headings: R writes none for its row names.
    shift: usize,
}

impl Sample {
    fn new(text: &[u8], separator: u8) -> Self {
        let rows: Vec<_> =
            rows(text, separator).filter(|row| !row.is_comment).take(SAMPLE).collect();
        let is_wide = rows.iter().any(|row| filled(row) > 1);
        let has_sequence = |row: &Row| {
            (filled(row) > 1 || !is_wide)
                && !is_heading_row(row)
                && row.cells.iter().any(|cell| likeness(cell) >= Likeness::Likely)
        };
        let first = rows.iter().position(has_sequence);
        let above = &rows[..first.unwrap_or(rows.len())];
        let is_headings = |row: &Row| is_heading_row(row) && (filled(row) > 1 || !is_wide);
        let says_sequence = |row: &Row| {
            is_headings(row) && row.cells.iter().any(|cell| Heading::of(cell) == Heading::Sequence)
        };
        let headings = above.iter().position(says_sequence).or(above.iter().rposition(is_headings));
        let body = headings.map_or(first.unwrap_or(0), |row| row + 1);
        let is_shifted = headings.is_some_and(|at| {
            let is_longer = |row: &Row| {
                row.cells.len() == rows[at].cells.len() + 1
                    && row.cells.last().is_some_and(|cell| !cell.is_empty())
            };
            let is_row_name = |row: &Row| row.cell(0).parse::<u64>().is_ok();
            body < rows.len() && rows[body..].iter().all(|row| is_longer(row) && is_row_name(row))
        });
        Self { separator, rows, headings, body, shift: usize::from(is_shifted) }
    }

    fn width(&self) -> usize {
        self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0).min(COLUMNS)
    }

    fn heading(&self, column: usize) -> Heading {
        let cell = self.headings.zip(column.checked_sub(self.shift));
        cell.map_or(Heading::Other, |(row, column)| Heading::of(self.rows[row].cell(column)))
    }

    /// The cells of a column that are not empty.
    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows[self.body..].iter().map(move |row| row.cell(column)).filter(|c| !c.is_empty())
    }

    /// What at least half the cells of a column come up to. None if it has none.
    fn likeness(&self, column: usize) -> Option<Likeness> {
        let of_cell = |cell| match likeness(cell) {
            // With a modification in it, it is to be refused in its row.
            Likeness::None if has_long_run(cell) && !cell.contains([',', ';', '\t', ' ', '"']) => {
                Likeness::Likely
            }
            likeness => likeness,
        };
        let mut all: Vec<_> = self.cells(column).map(of_cell).collect();
        all.sort();
        all.get(all.len() / 2).copied()
    }

    /// Whether some row has sequences in both columns.
    fn share_rows(&self, one: usize, other: usize) -> bool {
        let has_sequence = |row: &Row, column| {
            likeness(row.cell(column)) >= Likeness::Likely || has_long_run(row.cell(column))
        };
        self.rows[self.body..].iter().any(|row| has_sequence(row, one) && has_sequence(row, other))
    }

    /// The columns with the best claim to hold the sequences.
    fn candidates(&self, likenesses: &[Option<Likeness>], is_certain: bool) -> Vec<usize> {
        let claim = |column: usize| match (self.heading(column), likenesses[column]) {
            (Heading::Sequence, Some(Likeness::Possible | Likeness::Likely | Likeness::Sure)) => 7,
            (Heading::Name | Heading::MaybeName, _) => 0,
            (_, Some(Likeness::Sure)) => 6,
            (Heading::MaybeSequence, Some(Likeness::Likely)) => 5,
            (Heading::Sequence, _) => 4,
            (_, Some(Likeness::Likely)) => 3,
            (Heading::MaybeSequence, Some(Likeness::Possible)) if is_certain => 2,
            _ => 0,
        };
        let best = (0..likenesses.len()).map(claim).max().filter(|&best| best > 0);
        let mut candidates: Vec<_> =
            (0..likenesses.len()).filter(|&c| Some(claim(c)) == best).collect();
        // A few rows that have slipped by a column are refused in their place.
        if let Some(&fullest) = candidates.iter().rev().max_by_key(|&&c| self.cells(c).count()) {
            candidates.retain(|&column| column == fullest || self.share_rows(column, fullest));
        }
        let used: Vec<_> = (0..likenesses.len()).filter(|&c| likenesses[c].is_some()).collect();
        match used[..] {
            [_, second] if is_certain && candidates.len() != 1 => vec![second],
            _ if is_certain && candidates.is_empty() && used.len() > 2 => used[1..].into(),
            _ => candidates,
        }
    }

    /// The columns of the forward and the reverse primers, unless another has a better claim. Without headings,
    /// they are two columns of short DNA.
    fn primer_pair(&self, candidates: &[usize]) -> Option<[usize; 2]> {
        let has_primers = |&column: &usize| {
            let is_primer = |cell: &&str| {
                likeness(cell) >= Likeness::Likely && is_dna(cell) && cell.len() <= LONGEST_PRIMER
                    || matches!(vendor::read(cell.as_bytes(), false), Reading::Oligo(..))
            };
            2 * self.cells(column).filter(is_primer).count() >= self.cells(column).count().max(1)
        };
        let Some(row) = self.headings.map(|at| &self.rows[at]) else {
            let are_full =
                |pair: &[usize; 2]| self.cells(pair[0]).count() == self.cells(pair[1]).count();
            return <[usize; 2]>::try_from(candidates)
                .ok()
                .filter(are_full)
                .filter(|pair| pair.iter().all(has_primers));
        };
        let headed = |wanted| {
            let named = (self.shift..self.width())
                .filter(|&at| Direction::of_heading(row.cell(at - self.shift)) == Some(wanted));
            <[usize; 1]>::try_from(Vec::from_iter(named.filter(has_primers))).ok()
        };
        let ([forward], [reverse]) = (headed(Direction::Forward)?, headed(Direction::Reverse)?);
        Some([forward, reverse])
            .filter(|pair| candidates.len() > 1 || pair.iter().any(|own| candidates.contains(own)))
    }

    /// The table, and how many rows bear it out.
    fn table(
        &self,
        is_certain: bool,
        is_one_column: bool,
    ) -> Option<(usize, Result<Table, Fault>)> {
        let body = &self.rows[self.body..];
        let divided = body.iter().filter(|row| row.cells.len() > 1).count();
        let likenesses: Vec<_> = (0..self.width()).map(|column| self.likeness(column)).collect();
        let candidates = self.candidates(&likenesses, is_certain);
        let pair = self.primer_pair(&candidates);
        let sequence = pair.map_or(*candidates.first()?, |[forward, _]| forward);
        let is_sequence = |cell: &&str| likeness(cell) >= Likeness::Likely;
        let evidence = self.cells(sequence).filter(is_sequence).count();
        if 2 * divided < body.len() && !is_one_column
            || self.separator == b' ' && !is_certain && !self.is_list()
        {
            return None;
        }
        let evidence = 2 * evidence + usize::from(divided > 0);
        if let ([one, two, ..], None) = (&candidates[..], pair) {
            let cause = format!("columns {} and {} could both be the sequences", one + 1, two + 1);
            let hint = "head the column to be read \"sequence\", or two of primers \"forward\" and \"reverse\"";
            let error = Error::input(cause).with_hint(hint);
            return Some((evidence, Err(Fault { at: body.first()?.at, error })));
        }
        let (first, mut warning) = self.first_row(sequence, likenesses[sequence]);
        if let Some(third) = pair.and_then(|pair| candidates.iter().find(|own| !pair.contains(own)))
        {
            warning = Some(format!(
                "column {} holds sequences too, but only the forward and reverse primers are read",
                third + 1
            ));
        }
        let is_other = |column: usize| column != sequence && self.share_rows(column, sequence);
        let layout = Layout {
            separator: self.separator,
            start: self.rows.get(first).map(|row| row.at),
            sequence,
            reverse: pair.map(|[_, reverse]| reverse),
            name: self.name_column(sequence, &likenesses),
            is_only_sequence: !(0..likenesses.len()).any(is_other),
        };
        Some((evidence, Ok(Table { layout, warning })))
    }

    /// The first row to read, and a warning if the one above it might have been a sequence too.
    fn first_row(&self, sequence: usize, usual: Option<Likeness>) -> (usize, Option<String>) {
        let is_data = |row: &Row| {
            let cell = row.cell(sequence);
            let is_capitals = !cell.is_empty() && cell.bytes().all(|c| c.is_ascii_uppercase());
            let is_title = filled(row) == 1 && !has_long_run(cell) && self.width() > 1;
            row.cells.iter().any(|cell| has_long_run(cell))
                || !is_title
                    && !is_heading_row(row)
                    && (is_capitals && self.headings.is_none()
                        || likeness(cell) >= usual.unwrap_or(Likeness::None).min(Likeness::Likely))
        };
        let first = self.rows[..self.body].iter().position(is_data).unwrap_or(self.body);
        let is_unknown = |row: &&Row| self.headings.is_none() && !row.cells[0].starts_with("sep=");
        let warning = self.rows[..first].last().filter(is_unknown).map(|row| {
            let line = row.cells.join(&char::from(self.separator).to_string());
            format!("skipped the text above the first sequence: {}", quoted(&line))
        });
        (first, warning)
    }

    /// The column whose heading, or else whose values, best suit names.
    fn name_column(&self, sequence: usize, likenesses: &[Option<Likeness>]) -> Option<usize> {
        let merit = |column: usize| {
            let cells = || self.cells(column);
            let is_distinct = cells().collect::<HashSet<_>>().len() == cells().count();
            let is_numbers = cells().all(|cell| cell.replace(',', ".").parse::<f64>().is_ok());
            let heading = self.heading(column);
            let is_headed = matches!(heading, Heading::Name | Heading::MaybeName);
            let is_unfit = likenesses[column] == Some(Likeness::Sure) || is_numbers && column > 0;
            (column != sequence && likenesses[column].is_some() && (is_headed || !is_unfit))
                .then_some((
                    heading == Heading::Name,
                    is_headed,
                    column < sequence,
                    is_distinct,
                    !is_numbers,
                ))
        };
        let merits =
            (0..likenesses.len()).rev().filter_map(|column| Some((merit(column)?, column)));
        merits.max_by_key(|&(merit, _)| merit).map(|(_, column)| column)
    }

    /// Whether words that only spaces divide are names and sequences, and not one sequence or prose.
    fn is_list(&self) -> bool {
        let body = &self.rows[self.body..];
        let is_name = |(row, number): (&Row, usize)| {
            let (name, letters) = (row.cell(0).split(' ').next().unwrap_or_default(), row.cell(1));
            let has_small = |text: &str| text.contains(|letter: char| letter.is_ascii_lowercase());
            name.parse().map_or_else(
                |_| {
                    name.contains(|c: char| c.is_ascii_digit() || "_>|".contains(c))
                        && name.contains(char::is_alphabetic)
                        || has_small(name) && !has_small(letters) && !is_dna(name)
                        || is_dna(letters) && likeness(name) < Likeness::Likely && !is_dna(name)
                },
                |position: usize| position == number && number > 1,
            )
        };
        let has_sequence = |row: &&Row| {
            let is_long = row.cell(1).len() >= 8 && likeness(row.cell(1)) >= Likeness::Likely;
            has_long_run(row.cell(0)) || is_long && !row.cell(0).is_empty()
        };
        let has_headings = self.headings.is_some_and(|_| self.heading(1) == Heading::Sequence);
        2 * body.iter().filter(has_sequence).count() > body.len()
            && (has_headings || body.iter().zip(1..).any(is_name))
    }
}

fn filled(row: &Row) -> usize {
    row.cells.iter().filter(|cell| !cell.is_empty()).count()
}
