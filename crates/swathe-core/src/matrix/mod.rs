//! Substitution matrices.

use crate::{Alphabet, Error, Result, Score};

/// A score for each pair of letters. Rows are query letters, and columns are target letters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix {
    name: String,
    letters: Vec<char>,
    scores: Vec<Score>,
    alphabet: Option<Alphabet>,
}

impl Matrix {
    /// A matrix over `letters`, with its scores row by row. It need not be symmetric.
    pub fn new(name: &str, letters: &str, scores: Vec<Score>) -> Result<Self> {
        let letters: Vec<char> = letters.chars().collect();
        if letters.is_empty() || scores.len() != letters.len() * letters.len() {
            let (letters, scores) = (letters.len(), scores.len());
            return Err(Error::input(format!("{name}: {scores} scores for {letters} letters"))
                .with_hint("give one score for each ordered pair of letters"));
        }
        if let Some(at) = (0..letters.len()).find(|&at| letters[..at].contains(&letters[at])) {
            return Err(Error::input(format!("{name}: {:?} is listed twice", letters[at]))
                .with_hint("give each letter one row and one column"));
        }
        Ok(Self { name: name.into(), letters, scores, alphabet: None })
    }

    /// The built-in matrix of that name, in either case.
    pub fn named(name: &str) -> Result<Self> {
        let text = include_str!("data/BLOSUM62");
        let mut rows = text.lines().filter(|line| !line.starts_with('#'));
        let letters: String = rows.next().unwrap().split_whitespace().collect();
        let scores =
            rows.flat_map(|row| row.split_whitespace().skip(1)).map(|s| s.parse().unwrap());
        Ok(Self {
            alphabet: Some(Alphabet::Protein),
            ..Self::new(name, &letters, scores.collect())?
        })
    }

    /// The name of a built-in matrix, or the name that this one was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The letters of the rows and columns.
    pub fn letters(&self) -> &[char] {
        &self.letters
    }

    /// The alphabet that a built-in matrix implies.
    pub fn alphabet(&self) -> Option<Alphabet> {
        self.alphabet
    }

    /// The score of a query letter against a target letter, both as the matrix spells them.
    pub fn score(&self, query: char, target: char) -> Option<Score> {
        let index = |letter| self.letters.iter().position(|&known| known == letter);
        Some(self.entry(index(query)?, index(target)?))
    }

    pub(crate) fn entry(&self, row: usize, column: usize) -> Score {
        self.scores[row * self.letters.len() + column]
    }
}
