//! Matrix files: a line of the columns' letters, then a row of scores for each letter.

use std::{borrow::Cow, fmt};

use super::cells::{self, Row};
use super::{GAP, lines};
use crate::{Error, Matrix, Result, Score};

/// Some eight times what the largest matrix that can be used takes up.
const MAX_BYTES: usize = 8 << 20;
const MAX_LETTERS: usize = 256;

impl Matrix {
    /// Reads the contents of a matrix file, in NCBI's layout or as a spreadsheet saves it.
    ///
    /// The first line that is not a title or a `#` comment lists the letters. Each further line
    /// holds the scores of one query letter; if the lines start with their letters, they may come in
    /// any order. Spaces, tabs, commas or semicolons separate the cells, and case is kept.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self> {
        if bytes.len() > MAX_BYTES {
            return Err(Error::input("more than 8 MB is too large for a matrix")
                .at(name)
                .with_hint("check that this is the matrix file"));
        }
        let text = lines::decode(name, bytes)?;
        let rows = cells::rows(&text);
        let Some((header, rows)) = rows[titles(&rows)..].split_first() else {
            return Err(Error::input("the file holds no matrix")
                .at(name)
                .with_hint("write a line of letters, then a row of scores for each"));
        };
        let at = |line| move |error| lines::locate(&error, name, line);
        let mut table = PartialMatrix::new(header, rows).map_err(at(header.line))?;
        rows.iter().try_for_each(|row| table.add(row).map_err(at(row.line)))?;
        let scores = table.scores().map_err(at(rows.last().unwrap_or(header).line))?;
        Self::new(name, &String::from_iter(table.letters), scores)
    }
}

/// How many lines stand above the header, which is mostly letters or has scores right below it.
fn titles(rows: &[Row]) -> usize {
    let is_header = |at: usize| {
        let letters = rows[at].cells.iter().filter(|cell| cells::letter(cell).is_ok()).count();
        let has_scores =
            |row: &Row| row.cells.iter().take(2).any(|cell| cells::score(cell).is_ok());
        2 * letters > rows[at].cells.len() || rows.get(at + 1).is_some_and(has_scores)
    };
    (0..rows.len()).find(|&at| is_header(at)).unwrap_or(0)
}

/// A matrix whose rows are still arriving.
struct PartialMatrix {
    letters: Vec<char>,
    is_labelled: bool,
    rows: Vec<Option<Vec<Score>>>,
}

impl PartialMatrix {
    fn new(header: &Row, rows: &[Row]) -> Result<Self> {
        let names = &header.cells[corner(header, rows)..];
        if names.len() > MAX_LETTERS {
            return Err(Error::input(format!("more than {MAX_LETTERS} columns"))
                .with_hint("use a smaller matrix"));
        }
        let letters = names.iter().map(|cell| cells::letter(cell)).collect::<Result<Vec<_>>>()?;
        if let Some(at) = (0..letters.len()).find(|&at| letters[..at].contains(&letters[at])) {
            return Err(Error::input(format!("{:?} heads two columns", letters[at]))
                .with_hint("start with a line that lists each letter once"));
        }
        let is_labelled = rows.first().is_some_and(|row| {
            uncommented(&row.cells).len() > letters.len() || cells::score(&row.cells[0]).is_err()
        });
        Ok(Self { rows: vec![None; letters.len()], letters, is_labelled })
    }

    fn add(&mut self, row: &Row) -> Result<()> {
        let cells = uncommented(&row.cells);
        let (index, cells) = if self.is_labelled {
            (self.index_of(&cells[0])?, &cells[1..])
        } else {
            let next = self.rows.iter().position(Option::is_none).ok_or_else(|| {
                Error::input("there are more rows than columns")
                    .with_hint("give each letter one row and one column")
            })?;
            (next, cells)
        };
        if self.rows[index].is_some() {
            return Err(Error::input(format!("{:?} has a second row", self.letters[index]))
                .with_hint("give each letter one row and one column"));
        }
        self.rows[index] = Some(self.read(index, cells)?);
        Ok(())
    }

    /// The column of a row's label, which may be in the other case if no column is spelled like it.
    fn index_of(&self, label: &str) -> Result<usize> {
        let label = cells::letter(label)?;
        let in_any_case = |known: &char| known.to_lowercase().eq(label.to_lowercase());
        let exact = self.letters.iter().position(|&known| known == label);
        exact.or_else(|| self.letters.iter().position(in_any_case)).ok_or_else(|| {
            Error::input(format!("the row starts with {label:?}, which heads no column"))
                .with_hint("start each row with its letter, and list the same letters on top")
        })
    }

    /// A gap never faces a gap, so that cell may hold anything, or be left off the end.
    fn read(&self, index: usize, cells: &[Cow<str>]) -> Result<Vec<Score>> {
        let (letter, width) = (self.letters[index], self.letters.len());
        let is_unused = |column| letter == GAP && column == index;
        if cells.len() != width && !(cells.len() + 1 == width && is_unused(cells.len())) {
            let cause = format!("{letter:?} has {} scores for {width} columns", cells.len());
            return Err(Error::input(cause).with_hint("fill in the whole square, one row a line"));
        }
        let score = |column| match cells::score(cells.get(column).map_or("", Cow::as_ref)) {
            Err(_) if is_unused(column) => Ok(Score::ZERO),
            read => {
                read.map_err(|error| error.at(format_args!("column {:?}", self.letters[column])))
            }
        };
        (0..width).map(score).collect()
    }

    fn scores(&self) -> Result<Vec<Score>> {
        if let Some(missing) = self.rows.iter().position(Option::is_none) {
            let cause = format!("the file ends without a row for {:?}", self.letters[missing]);
            return Err(Error::input(cause)
                .with_hint("give each letter a row; as a label, # needs double quotes"));
        }
        Ok(self.rows.iter().flatten().flatten().copied().collect())
    }
}

/// How many cells of the header stand above the row labels. Words are never letters, and a single
/// character is not one if the other cells head all the rows and all the scores.
fn corner(header: &Row, rows: &[Row]) -> usize {
    let first_letter = header.cells.iter().position(|cell| cells::letter(cell).is_ok());
    let extra = header.cells.len().saturating_sub(rows.len());
    let is_square = rows.first().is_some_and(|row| uncommented(&row.cells).len() == rows.len() + 1);
    let heads_a_column = |row: &Row| {
        header.cells[extra..].iter().any(|cell| cell.eq_ignore_ascii_case(&row.cells[0]))
    };
    if is_square && rows.len() <= MAX_LETTERS && rows.iter().all(heads_a_column) {
        extra
    } else {
        first_letter.unwrap_or(0)
    }
}

/// A row of scores without the comment at its end.
fn uncommented<'a>(cells: &'a [Cow<'a, str>]) -> &'a [Cow<'a, str>] {
    &cells[..1 + cells[1..].iter().take_while(|cell| !cell.starts_with('#')).count()]
}

/// Writes NCBI's layout, which [`Matrix::parse`] reads back.
impl fmt::Display for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let labels: Vec<String> = self.letters.iter().copied().map(cells::spelled).collect();
        let scores: Vec<String> = self.scores.iter().map(Score::to_string).collect();
        let widest =
            |cells: &[String]| cells.iter().map(|cell| cell.chars().count()).fold(0, Ord::max);
        let (margin, width) = (widest(&labels), widest(&labels).max(widest(&scores)));
        let rows = labels.iter().map(String::as_str).zip(scores.chunks(labels.len()));
        for (label, cells) in [("", &labels[..])].into_iter().chain(rows) {
            write!(f, "{label:margin$}")?;
            cells.iter().try_for_each(|cell| write!(f, " {cell:>width$}"))?;
            writeln!(f)?;
        }
        Ok(())
    }
}
