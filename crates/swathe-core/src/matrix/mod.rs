//! Substitution matrices.

pub mod blocks;
mod built_in;
mod cells;
mod file;
mod lines;

use crate::alphabet::NO_LETTER;
use crate::{Alphabet, Encoding, Error, Result, Score};

/// The letter whose row and column, if a matrix has them, hold gap costs.
const GAP: char = '-';

/// A score for each pair of letters. Rows are query letters, and columns are target letters.
///
/// ```
/// # use swathe_core::Matrix;
/// assert_eq!(Matrix::named("pam30")?.score('W', 'W'), Some(13.into()));
///
/// let matrix = Matrix::parse("mine", b",A,B\nA,2,-1\nB,-3,1")?;
/// assert_eq!(matrix.score('B', 'A'), Some((-3).into()));
/// assert_eq!(matrix.to_string(), "   A  B\nA  2 -1\nB -3  1\n");
/// # Ok::<(), swathe_core::Error>(())
/// ```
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

    /// The alphabet that the letters suggest: DNA if they are all nucleotide codes, protein if they
    /// are all amino acids, and else text. A letter in both cases makes it text too.
    #[doc(hidden)]
    pub fn guess_alphabet(&self) -> Alphabet {
        let letters = || self.letters.iter().filter(|&&letter| letter != GAP);
        let has_both_cases = letters().any(|letter| {
            letter.is_ascii_lowercase() && self.letters.contains(&letter.to_ascii_uppercase())
        });
        let holds_all = |&alphabet: &Alphabet| {
            let codes = *Encoding::new(alphabet).table();
            // NCBI's nucleotide matrices have a `*` row, and some have an X for masked bases.
            let is_spare = |letter| matches!(letter, '*' | 'X' | 'x') && letters().count() < 20;
            letters().all(|&letter| {
                is_spare(letter) || letter.is_ascii() && codes[letter as usize] != NO_LETTER
            })
        };
        let guess = [Alphabet::Dna, Alphabet::Protein].into_iter().find(holds_all);
        self.alphabet.or(guess.filter(|_| !has_both_cases)).unwrap_or(Alphabet::Text)
    }

    /// The same matrix with every sign turned, which makes scores of costs.
    #[doc(hidden)]
    #[must_use]
    pub fn negated(&self) -> Self {
        Self { scores: self.scores.iter().map(|&score| -score).collect(), ..self.clone() }
    }

    pub(crate) fn entry(&self, row: usize, column: usize) -> Score {
        self.scores[row * self.letters.len() + column]
    }
}
