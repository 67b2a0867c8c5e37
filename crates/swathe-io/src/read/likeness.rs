//! Whether a line or a cell is a sequence, or a name or some words.

use super::marks::{self, is_blank, is_gap};
use super::vendor::{self, Reading};

const BASES: &[u8] = b"ACGTUN";
/// With the ambiguity codes, inosine and the mask.
const DNA_LETTERS: &[u8] = b"ACGTUNRYSWKMBDHVIX";
/// Letters that are common in words, and all but absent from proteins.
const WORD_LETTERS: &[u8] = b"BJOUZ";
const THREE_LETTER_CODES: &str = "Ala Arg Asn Asp Cys Gln Glu Gly His Ile Leu Lys Met Phe Pro Ser \
                                  Thr Trp Tyr Val Asx Glx Xle Sec Pyl Xaa Unk Ter";
/// What BioMart and others write in place of a sequence.
const PLACEHOLDERS: [&str; 4] = [
    "sequence unavailable",
    "sequence not available",
    "no sequence available",
    "no utr is annotated for this transcript",
];

/// How much a text is like a sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    /// It has other characters than a sequence, or is several words.
    None,
    /// It could be one, but so could any word.
    Possible,
    /// Four bases, or five amino acids in capitals.
    Likely,
    /// Ten bases, fifteen amino acids in capitals, or thirty letters.
    Sure,
}

pub fn likeness(text: &str) -> Likeness {
    if let Reading::Oligo(bases, _) = vendor::read(text.as_bytes(), false) {
        return likeness(&bases);
    }
    let Ok(text) = marks::strip(text) else {
        return if has_long_run(text) { Likeness::Sure } else { Likeness::None };
    };
    let is_allowed = |c: char| c.is_ascii_alphabetic() || is_blank(c) || is_gap(c) || is_sign(c);
    let letters = || text.bytes().filter(u8::is_ascii_alphabetic);
    if !text.chars().all(is_allowed) || letters().next().is_none() {
        return Likeness::None;
    }
    let (count, in_blocks) = (letters().count(), is_in_blocks(text));
    let bases = letters().filter(|&letter| is_in(BASES, letter)).count();
    let words = text.split_whitespace().count();
    // "A cat and a hat" has only DNA letters too.
    let is_dna = is_dna(text)
        && match in_blocks {
            true => count >= 6 || bases == count,
            false => count >= 10 && 5 * bases >= 4 * count && count >= 3 * words,
        };
    let is_protein = in_blocks
        && letters().all(|letter| letter.is_ascii_uppercase() && !is_in(WORD_LETTERS, letter));
    match count {
        10.. if is_dna => Likeness::Sure,
        15.. if is_protein => Likeness::Sure,
        30.. if in_blocks && text.matches('-').count() < 2 => Likeness::Sure,
        4.. if is_dna => Likeness::Likely,
        5.. if is_protein => Likeness::Likely,
        _ if in_blocks || bases == count => Likeness::Possible,
        _ => Likeness::None,
    }
}

/// A stop, or an unknown letter.
pub fn is_sign(letter: char) -> bool {
    letter == '*' || letter == '?'
}

fn is_in(set: &[u8], letter: u8) -> bool {
    set.contains(&letter.to_ascii_uppercase())
}

/// Whether DNA has all of its letters, and two thirds of them are plain bases.
pub fn is_dna(text: &str) -> bool {
    let letters = || text.bytes().filter(u8::is_ascii_alphabetic);
    letters().all(|letter| is_in(DNA_LETTERS, letter))
        && 3 * letters().filter(|&letter| is_in(BASES, letter)).count() >= 2 * letters().count()
}

pub fn is_bases(word: &str) -> bool {
    word.bytes().all(|letter| is_in(BASES, letter))
}

/// Whether it is one word, or words of one usual length with a last that is no longer.
pub fn is_in_blocks(text: &str) -> bool {
    let mut lengths = text.split(is_blank).map(str::len).filter(|&length| length > 0).rev();
    let (Some(last), Some(block)) = (lengths.next(), lengths.next()) else { return true };
    last <= block && (block >= 10 || block == 3 || block == 5) && lengths.all(|n| n == block)
}

/// Whether there is a sequence somewhere in it: ten bases or twenty capitals in a row.
pub fn has_long_run(text: &str) -> bool {
    let bytes = text.as_bytes();
    bytes.split(|&letter| !is_in(BASES, letter)).any(|run| run.len() >= 10)
        || bytes.split(|letter| !letter.is_ascii_uppercase()).any(|run| run.len() >= 20)
}

/// Whether a short line is like `27F`, `primer_2` or `forward`.
pub fn is_name(line: &[u8]) -> bool {
    let line = line.trim_ascii();
    let is_foreign = |letter: &u8| letter.is_ascii_alphabetic() && !is_in(DNA_LETTERS, *letter);
    let is_joined = |pair: &[u8]| match pair {
        [one, two] if one.is_ascii_digit() => two.is_ascii_alphabetic(),
        [one, two] => one.is_ascii_alphabetic() && (two.is_ascii_digit() || *two == b'_'),
        _ => false,
    };
    line.len() <= 30
        && line.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_-.| ".contains(byte))
        && (line.iter().any(|letter| letter.is_ascii_lowercase() && is_foreign(letter))
            || line.windows(2).any(is_joined) && !has_long_run(&String::from_utf8_lossy(line)))
}

/// Whether a line is words in small letters, such as a title or a remark.
pub fn is_words(line: &[u8]) -> bool {
    let is_foreign = |letter: &u8| letter.is_ascii_lowercase() && !is_in(DNA_LETTERS, *letter);
    line.iter().any(is_foreign) && {
        let text = String::from_utf8_lossy(line);
        !is_in_blocks(text.trim_matches(|letter: char| !letter.is_ascii_alphabetic()))
    }
}

pub fn is_placeholder(line: &[u8]) -> bool {
    PLACEHOLDERS.iter().any(|known| line.trim_ascii().eq_ignore_ascii_case(known.as_bytes()))
}

/// Whether a line is like `Met Lys Thr`, `MET-LYS-THR` or `MetLysThr`. `ALAALAALA` is a peptide.
pub fn is_three_letter(line: &[u8]) -> bool {
    let is_separator = |byte: &u8| b" \t-".contains(byte) || byte.is_ascii_digit();
    let words = || line.split(is_separator).filter(|word| !word.is_empty());
    let is_code = |code: &[u8], is_alone: bool| {
        let mut known = THREE_LETTER_CODES.split(' ').map(str::as_bytes);
        known.any(|known| known == code || is_alone && known.eq_ignore_ascii_case(code))
    };
    // Nearly every line of a file fails on its first four bytes.
    let is_candidate = match line.trim_ascii_start() {
        [one, two, _, four, ..] => {
            is_separator(one)
                || is_separator(four)
                || one.is_ascii_uppercase() && two.is_ascii_lowercase()
        }
        _ => false,
    };
    is_candidate
        && words().all(|word| word.chunks(3).all(|code| is_code(code, word.len() == 3)))
        && words().map(<[u8]>::len).sum::<usize>() >= 9
}
