//! The path of an alignment, as runs of operations.

use std::{fmt, str::FromStr};

use crate::{Error, Result};

/// What one column of an alignment holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operation {
    /// `=`: the same letter in both sequences.
    Match,
    /// `X`: two different letters.
    Mismatch,
    /// `I`: a query letter against a gap.
    Insertion,
    /// `D`: a target letter against a gap.
    Deletion,
}

impl Operation {
    #[doc(hidden)]
    pub fn pair(same: bool) -> Self {
        if same { Self::Match } else { Self::Mismatch }
    }

    /// The operation's character in a CIGAR string.
    pub fn symbol(self) -> char {
        match self {
            Self::Match => '=',
            Self::Mismatch => 'X',
            Self::Insertion => 'I',
            Self::Deletion => 'D',
        }
    }

    /// Whether the column has a query letter.
    pub fn consumes_query(self) -> bool {
        self != Self::Deletion
    }

    /// Whether the column has a target letter.
    pub fn consumes_target(self) -> bool {
        self != Self::Insertion
    }
}

/// The columns of an alignment. It prints as SAM writes it, such as `4=1X2D5=`, or `*` if empty.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Cigar {
    runs: Vec<(Operation, usize)>,
}

impl Cigar {
    /// The maximal runs, each with its length.
    pub fn runs(&self) -> impl DoubleEndedIterator<Item = (Operation, usize)> + Clone + '_ {
        self.runs.iter().copied()
    }

    /// The operation of each column.
    pub fn operations(&self) -> impl DoubleEndedIterator<Item = Operation> + Clone + '_ {
        self.runs().flat_map(|(operation, length)| std::iter::repeat_n(operation, length))
    }

    /// The number of columns.
    pub fn len(&self) -> usize {
        self.runs().map(|(_, length)| length).sum()
    }

    /// Whether there are no columns.
    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// The number of columns with this operation.
    pub fn count(&self, operation: Operation) -> usize {
        self.runs().filter(|run| run.0 == operation).map(|(_, length)| length).sum()
    }

    #[doc(hidden)]
    pub fn push(&mut self, operation: Operation, length: usize) {
        match self.runs.last_mut() {
            Some(last) if last.0 == operation => last.1 += length,
            _ if length > 0 => self.runs.push((operation, length)),
            _ => {}
        }
    }

    #[doc(hidden)]
    pub fn append(&mut self, other: &Self) {
        other.runs().for_each(|(operation, length)| self.push(operation, length));
    }

    /// The same gaps, with every pair as a match, which takes far fewer runs.
    #[doc(hidden)]
    #[must_use]
    pub fn outline(&self) -> Self {
        let is_pair = |run: &(Operation, usize)| run.0.consumes_query() && run.0.consumes_target();
        let joined = self.runs.chunk_by(|a, b| is_pair(a) && is_pair(b)).map(|all| {
            let operation = if is_pair(&all[0]) { Operation::Match } else { all[0].0 };
            (operation, all.iter().map(|run| run.1).sum())
        });
        Self { runs: joined.collect() }
    }

    pub(crate) fn into_runs(self) -> impl Iterator<Item = (Operation, usize)> {
        self.runs.into_iter()
    }

    #[doc(hidden)]
    pub fn reverse(&mut self) {
        self.runs.reverse();
    }
}

impl FromIterator<(Operation, usize)> for Cigar {
    fn from_iter<I: IntoIterator<Item = (Operation, usize)>>(runs: I) -> Self {
        let mut cigar = Self::default();
        runs.into_iter().for_each(|(operation, length)| cigar.push(operation, length));
        cigar
    }
}

impl FromStr for Cigar {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        use Operation::*;
        let run = |run: &str| {
            let mut operations = [Match, Mismatch, Insertion, Deletion].into_iter();
            let operation = operations.find(|operation| run.ends_with(operation.symbol()))?;
            Some((operation, run[..run.len() - 1].parse::<u32>().ok()? as usize))
        };
        let runs = if text == "*" { "" } else { text };
        let cigar: Option<Self> =
            runs.split_inclusive(|c: char| !c.is_ascii_digit()).map(run).collect();
        cigar.ok_or_else(|| Error::input(format!("{text:?} is not a CIGAR of =, X, I and D")))
    }
}

impl fmt::Display for Cigar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("*");
        }
        self.runs().try_for_each(|(operation, length)| write!(f, "{length}{}", operation.symbol()))
    }
}

impl fmt::Debug for Cigar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_merge_and_text_round_trips() {
        assert_eq!("2=3=0D1X".parse::<Cigar>().unwrap().to_string(), "5=1X");
        assert_eq!("*".parse::<Cigar>().unwrap().to_string(), "*");
        assert!(["3M", "=", "3", "1é"].iter().all(|text| text.parse::<Cigar>().is_err()));
    }
}
