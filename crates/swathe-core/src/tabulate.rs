//! From a [`Recipe`] to a score for every pair of codes.

use crate::alphabet::{self, BASES};
use crate::recipe::{Recipe, Substitution};
use crate::score::check_range;
use crate::{Alphabet, Encoding, Error, Matrix, Result, Score};

/// The number of text codes.
const TEXT_CODES: usize = 255;
/// How many of them can stand for characters outside ASCII.
const WIDE_CODES: usize = 125;

/// The table of a recipe, before it is scaled to integers.
pub(crate) struct ScoreTable {
    pub letters: usize,
    pub scores: Vec<Score>,
    pub encoding: Encoding,
    /// For a text matrix, its letters outside ASCII, in code order.
    pub wide_letters: Option<Vec<char>>,
}

/// Whether a DNA code in the query stands for the base in the target.
#[inline]
pub(crate) fn stands_for(query: u8, target: u8) -> bool {
    target < 4 && BASES[usize::from(query)] & (1 << target) != 0
}

/// The bases that two DNA codes both stand for, unless the target's is N.
pub(crate) fn shared_bases(query: u8, target: u8) -> impl Iterator<Item = u8> {
    let is_known = BASES[usize::from(target)] != 0b1111;
    (0..4).filter(move |&base| is_known && stands_for(query, base) && stands_for(target, base))
}

pub(crate) fn tabulate(recipe: &Recipe) -> Result<ScoreTable> {
    let alphabet = recipe.alphabet;
    let letters = match alphabet::letters(alphabet) {
        [] => TEXT_CODES,
        letters => letters.len(),
    };
    let scores = Vec::with_capacity(letters * letters);
    let mut table =
        ScoreTable { letters, scores, encoding: Encoding::new(alphabet), wide_letters: None };
    match &recipe.substitution {
        Substitution::Matrix(matrix) => table.fill_from(matrix)?,
        &Substitution::Uniform { reward, penalty, literal } => {
            check_range("the match score", reward)?;
            check_range("the mismatch cost", penalty)?;
            let class = |code| if literal { Some(code) } else { match_class(alphabet, code) };
            table.fill(
                |a, b| if class(a).is_some() && class(a) == class(b) { reward } else { -penalty },
            );
        }
    }
    if recipe.iupac {
        if alphabet != Alphabet::Dna {
            return Err(Error::usage(format!(
                "--iupac is for DNA, but the alphabet is {alphabet}"
            ))
            .with_hint("leave it out, or add --alphabet dna"));
        }
        table.encoding.read_as(b'I', b'N');
        for (query, base) in (4..letters).flat_map(|query| (0..4).map(move |base| (query, base))) {
            if stands_for(query as u8, base as u8) {
                table.scores[query * letters + base] = table.scores[base * letters + base];
            }
        }
    }
    Ok(table)
}

/// What a code counts as under match/mismatch scoring; nothing, if it is ambiguous.
fn match_class(alphabet: Alphabet, code: usize) -> Option<usize> {
    match alphabet {
        Alphabet::Dna => (code < 4).then_some(code),
        Alphabet::Text => Some(code),
        Alphabet::Protein => match alphabet::PROTEIN[code] {
            b'B' | b'J' | b'Z' | b'X' | b'O' => None,
            b'U' => Some(usize::from(b'C')),
            letter => Some(usize::from(letter)),
        },
    }
}

impl ScoreTable {
    fn fill(&mut self, score: impl Fn(usize, usize) -> Score) {
        for query in 0..self.letters {
            self.scores.extend((0..self.letters).map(|target| score(query, target)));
        }
    }

    fn fill_from(&mut self, matrix: &Matrix) -> Result<()> {
        let alphabet = self.encoding.alphabet();
        if matrix.alphabet().is_some_and(|implied| implied != alphabet) {
            return Err(Error::usage(format!("{} is not a {alphabet} matrix", matrix.name()))
                .with_hint("leave out --alphabet, or choose another matrix"));
        }
        if matrix.letters().contains(&'-') {
            let cause =
                format!("{} has gap costs per letter, which only `align` takes", matrix.name());
            return Err(Error::usage(cause).with_hint("remove its `-` row and column"));
        }
        let rows = if alphabet == Alphabet::Text {
            self.text_rows(matrix)?
        } else {
            rows(alphabet, matrix)?
        };
        // Codes without a row never reach a kernel. Giving them another row keeps the range true.
        let Some(spare) = rows.iter().find_map(|&row| row) else {
            return Err(Error::input(format!("{}: no {alphabet} letter has a row", matrix.name()))
                .with_hint("to compare arbitrary characters, use --alphabet text"));
        };
        for (code, _) in rows.iter().enumerate().filter(|(code, row)| row.is_none() && *code < 128)
        {
            self.encoding.exclude(code as u8);
        }
        self.fill(|a, b| matrix.entry(rows[a].unwrap_or(spare), rows[b].unwrap_or(spare)));
        let largest = self.scores.iter().map(|score| score.abs()).max().unwrap_or_default();
        check_range("the score", largest).map(drop).map_err(|error| {
            Error::input(error.message()).at(matrix.name()).with_hint("scale the matrix down")
        })
    }

    fn text_rows(&mut self, matrix: &Matrix) -> Result<Vec<Option<usize>>> {
        let wide: Vec<char> = matrix.letters().iter().copied().filter(|c| !c.is_ascii()).collect();
        if wide.len() > WIDE_CODES {
            let cause = format!("more than {} letters outside ASCII", WIDE_CODES);
            return Err(Error::input(cause).at(matrix.name()).with_hint("use a smaller matrix"));
        }
        let row = |code: usize| {
            let letter = if code < 128 { char::from(code as u8) } else { *wide.get(code - 128)? };
            matrix.letters().iter().position(|&known| known == letter)
        };
        let rows = (0..self.letters).map(row).collect();
        self.wide_letters = Some(wide);
        Ok(rows)
    }
}

/// The matrix row that scores each protein or DNA code.
fn rows(alphabet: Alphabet, matrix: &Matrix) -> Result<Vec<Option<usize>>> {
    let upper: Vec<char> = matrix.letters().iter().map(char::to_ascii_uppercase).collect();
    if let Some(at) = (0..upper.len()).find(|&at| upper[..at].contains(&upper[at])) {
        return Err(Error::input(format!(
            "{}: {:?} is listed in both cases",
            matrix.name(),
            upper[at]
        ))
        .with_hint("keep one of them, or use --alphabet text, where case matters"));
    }
    let row = |&letter: &u8| {
        let choices: &[u8] = match (alphabet, letter) {
            (Alphabet::Dna, b'T') => b"TU",
            (Alphabet::Dna, b'A' | b'C' | b'G') => &[letter],
            (Alphabet::Dna, _) => &[letter, b'N'],
            (_, b'U') => b"UCX",
            _ => &[letter, b'X'],
        };
        choices
            .iter()
            .find_map(|&choice| upper.iter().position(|&known| known == char::from(choice)))
    };
    Ok(alphabet::letters(alphabet).iter().map(row).collect())
}
